"""The plant's calendar as tables."""

import math
from collections.abc import Sequence

import numpy as np

from plantopt.base.arrays import Bools, Floats
from plantopt.base.quantities import HOURS_A_DAY
from plantopt.network.calendar import Calendar
from plantopt.network.compiled import Network
from plantopt.plant.site import ALWAYS, Period
from plantopt.simulation.kernel import rows
from plantopt.simulation.kernel.history import CYCLE

_MOST_DAYS = 300 * 365


def calendar_of(network: Network, horizon: float) -> Calendar:
    """It ends a cycle of leap years after the last date in the file, and that cycle repeats."""
    plant, rules = network.plant, network.plant.stop_rules
    jobs = [
        job
        for item in plant.equipment.values()
        for job in (item.job, *([item.test.job] if item.test else []))
    ]
    periods = [each.period for each in rules.blackouts] + [p for j in jobs for p in j.forbidden]
    dates = [stop.date for stop in rules.fixed] + [date for job in jobs for date in job.pinned]
    dates += [period.last for period in periods if period != ALWAYS]
    years = [date.year for date in dates] + [year for year in rules.budgets if year]
    dated = (max([plant.as_of.year, *years]) - plant.as_of.year + 2) * 366 + rules.min_gap
    return network.calendar(math.ceil(min(horizon, min(dated, _MOST_DAYS) + CYCLE)))


def day_table(calendar: Calendar) -> rows.Table[rows.Day]:
    days = rows.table(rows.Day, [{}] * len(calendar.month))
    rows.column(days, "month")[:] = calendar.month
    rows.column(days, "year")[:] = calendar.year
    for year in np.unique(calendar.year):
        rows.column(days, "budget")[calendar.year == year] = calendar.rules.budget(int(year))
    for stop in calendar.rules.fixed:
        apart = np.abs(np.arange(len(days)) - (stop.date - calendar.plant.as_of).days)
        rows.column(days, "is_near_fixed")[apart < calendar.rules.min_gap] = True
    return days


def free_hours(calendar: Calendar) -> Floats:
    """By day and unit, up to the next blackout."""
    days = np.arange(len(calendar.month) + 366)
    free = np.full((len(calendar.month), len(calendar.stops.order)), np.inf)
    for blackout in calendar.rules.blackouts:
        covered = np.where(blackout.period.covers(calendar.plant.as_of, len(days)), days, np.inf)
        hours = (np.minimum.accumulate(covered[::-1])[::-1] - days)[: len(free)] * HOURS_A_DAY
        for unit in map(calendar.stops.order.index, blackout.units):
            free[:, unit] = np.minimum(free[:, unit], hours)
    return free


def forbidden_days(calendar: Calendar, patterns: Sequence[Sequence[Period]]) -> Bools:
    """By day and pattern."""
    forbidden = np.zeros((len(calendar.month), len(patterns)), bool)
    for index, periods in enumerate(patterns):
        for period in periods:
            forbidden[:, index] |= period.covers(calendar.plant.as_of, len(forbidden))
    return forbidden
