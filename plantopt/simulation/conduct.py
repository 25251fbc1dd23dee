"""How the plant is run: each policy, as changes to the tables of a `Layout`."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from plantopt.base.arrays import Floats, floats
from plantopt.life.distributions import Life
from plantopt.life.quadrature import tanh_sinh
from plantopt.network.roles import Role
from plantopt.network.stops import Hours
from plantopt.plant.model import Equipment, Job
from plantopt.policies.cleaning_gain import cleaning_benefits
from plantopt.policies.courses import age_grid
from plantopt.policies.gains import avoided_stop_cost
from plantopt.policies.joint import Joint
from plantopt.policies.known_stops import KnownStops
from plantopt.policies.lookahead import Outlook
from plantopt.policies.outage import outage
from plantopt.policies.tasks import Placement
from plantopt.policies.turnaround import Turnaround
from plantopt.simulation.kernel import rows
from plantopt.simulation.kernel.kabir import CLEANING_BENEFIT, SURVIVAL, TIME_LEFT
from plantopt.simulation.kernel.world import World
from plantopt.simulation.layout import Layout

_KABIR_NODES, _KABIR_HAZARD, _WAITS = 257, 40.0, 64
_MOST_WORTH = 1000.0
REVIEWS_BETWEEN_STOPS = 6


class Dated(NamedTuple):
    """A job of a plan."""

    day: int
    item: Equipment
    job: Job
    in_stop: bool


class Programme(NamedTuple):
    """What a simulation needs of a plan."""

    horizon: int
    jobs: Sequence[Dated]
    stops: Mapping[int, Hours]


def at_best_ages(layout: Layout, alone: Outlook, in_stops: bool = True) -> World:
    """Tests keep their intervals. Without `in_stops`, only for the jobs that are done on line."""
    world = layout.world.copy()
    for index, task in enumerate(alone.tasks):
        row = world.jobs[layout.job_number(task.item, task.job)]
        if row.needs_stop and not in_stops:
            continue
        if row.kind != rows.TEST:
            _set_best_ages(row, alone, index)
        elif row.interval < row.longest:
            row.usual_best_age = row.first_best_age = row.interval
    return world


def by_turnarounds(layout: Layout, alone: Outlook, turnaround: Turnaround) -> World:
    world = at_best_ages(layout, alone, in_stops=False)
    world.turnaround, world.turnaround_hours = turnaround.interval, turnaround.hours
    # Where crews or money are short, the jobs that would cost most to leave out go first.
    worths = {task: task.long_run_rate * every for task, every in turnaround.every.items()}
    usual = np.median([each for each in worths.values() if 0 < each < math.inf] or 1.0)
    for task, every in turnaround.every.items():
        row = world.jobs[layout.job_number(task.item, task.job)]
        row.every, row.worth = every, min(worths[task] / usual, _MOST_WORTH)
    return world


def by_kabir(layout: Layout, alone: Outlook, is_exact: bool) -> World:
    world, network = at_best_ages(layout, alone), layout.network
    world.rule = rows.KABIR_EXACT if is_exact else rows.KABIR
    tables = [_kabir_curves(layout, item, item.life, item.max_age) for item in layout.items]
    for number, (item, job, kind, _) in enumerate(layout.jobs[: layout.recurring]):
        role, row = network.roles[item.name], world.jobs[number]
        if kind == rows.RENEW:
            row.is_cleaning = bool(item.fouling and not item.fouling.bank)
            row.is_offered = row.is_cleaning or role is Role.STOPS_UNIT
            if item.present_condition:
                row.first_curves = len(tables)
                limit = min(item.max_age, item.condition_age)
                tables.append(_kabir_curves(layout, item, item.present_life, limit))
        elif kind == rows.TEST:
            repair = outage(network, item, item.repair, as_stated=True)
            mending = world.jobs[world.items[row.owner].repair]
            mending.worth = item.repair.cost + repair.production_cost
            row.is_offered, row.worth = role is not Role.ON_LINE, repair.hazard_cost
        row.avoids_stop = role in (Role.STOPS_UNIT, Role.TESTED_OFF_LINE)
        if row.avoids_stop:
            row.worth = avoided_stop_cost(network, item, job)
    world.courses = rows.table(rows.Course, [{"top": top} for top, _ in tables])
    world.curves = floats([curves for _, curves in tables])
    _add_rivals(layout, world)
    _add_known_stops(layout, world, KnownStops(network))
    return world


def by_outlook(
    layout: Layout, outlook: Outlook, stops: Mapping[int, Hours] | None = None, reviews: bool = True
) -> World:
    """Without `reviews`, a job gets a stop of its own at its best age instead."""
    world, count = layout.world.copy(), len(outlook.tasks)
    numbers = [layout.job_number(task.item, task.job) for task in outlook.tasks]
    numbers += range(layout.recurring, layout.recurring + len(outlook.curves) - count)
    world.rule, size = rows.CURVES, layout.recurring + len(numbers) - count
    world.curves, world.courses = np.zeros((size, *outlook.curves.shape[1:])), _courses(size)
    world.curves[numbers] = outlook.curves
    rows.column(world.courses, "top")[numbers] = outlook.ages[:, -1]
    rows.column(world.courses, "longest")[numbers] = outlook.limits
    for index, task in enumerate(outlook.tasks):
        row = world.jobs[numbers[index]]
        row.is_offered = task.placement is not Placement.ON_LINE
        row.first_curves = numbers[outlook.first_rows[index]]
        if not (row.needs_stop and stops is not None):
            _set_best_ages(row, outlook, index)
    if outlook.stops_a_day and reviews:
        world.review = 1 / (REVIEWS_BETWEEN_STOPS * outlook.stops_a_day)
    _add_known_stops(layout, world, KnownStops(layout.network, stops))
    return world


def jointly(layout: Layout, joint: Joint) -> World:
    world = layout.world.copy()
    world.rule, world.joint = rows.JOINT, np.ascontiguousarray(joint.table)
    world.review, world.idle_credit = joint.review, joint.idle_credit
    world.courses = rows.table(rows.Course, [{"top": top} for top in joint.tops])
    return world


def by_plan(layout: Layout, programme: Programme, outlook: Outlook | None = None) -> World:
    """With an outlook, the lookahead rule is used at each breakdown."""
    world = by_outlook(layout, outlook, programme.stops) if outlook else layout.world.copy()
    world.replans, world.review = outlook is not None, math.inf
    numbers = [layout.job_number(each.item, each.job) for each in programme.jobs]
    world.diary = layout.diary(
        {"day": each.day, "job": number, "in_stop": each.in_stop, "is_planned": True}
        for number, each in zip(numbers, programme.jobs, strict=True)
    )
    # A plan does an overdue job at its first chance, which may be later than the notice.
    for number, each in sorted(zip(numbers, programme.jobs, strict=True), key=_latest_first):
        if (limit := layout.jobs[number].limit) and limit.is_due:
            world.jobs[number].first_deadline = each.day
        if limit and each.item.fouling:
            world.jobs[number].longest = limit.longest
    return world


def _latest_first(pair: tuple[int, Dated]) -> int:
    return -pair[1].day


def _courses(count: int) -> rows.Table[rows.Course]:
    return rows.table(rows.Course, [{}] * count)


def _set_best_ages(row: rows.Job, outlook: Outlook, index: int) -> None:
    row.usual_best_age, row.first_best_age = outlook.best_ages[[index, outlook.first_rows[index]]]


def _kabir_curves(
    layout: Layout, item: Equipment, life: Life | None, longest: float
) -> tuple[float, Floats]:
    """Survival, and the mean time left to those that fail within the limit. First, their top."""
    curves = np.zeros((_KABIR_NODES, 2))
    if item.fouling and not item.fouling.bank:
        interval = cleaning_benefits(layout.network, item, floats([0.0]))[1]
        ages = age_grid(min(interval, layout.horizon + item.age), _KABIR_NODES)
        curves[:, CLEANING_BENEFIT] = cleaning_benefits(layout.network, item, ages)[0]
        return ages[-1], curves
    if life is None:
        return 1.0, curves
    ages = age_grid(float(life.time_at_hazard(_KABIR_HAZARD)), _KABIR_NODES)
    used = life.cumulative_hazard(ages)
    curves[:, SURVIVAL] = np.exp(-used)
    if not item.test:
        nodes, weights = tanh_sinh(41)
        limit = float(life.cumulative_hazard(min(longest, 10 * ages[-1])))
        chance = -np.expm1(-np.maximum(limit - used, 0))
        ends = life.time_at_hazard(used[:, None] - np.log1p(-chance[:, None] * nodes))
        left = np.where(chance > 0, ends @ weights - ages, longest - ages)
        curves[:, TIME_LEFT] = np.maximum(left, 0)
    return ages[-1], curves


def _add_rivals(layout: Layout, world: World) -> None:
    """For each unit, the items whose failure or limit stops it."""
    network, links = layout.network, world.links.tolist()
    rivals = [item for item in layout.items if network.roles[item.name] is Role.STOPS_UNIT]
    stopped = [network.stops.down_hours({item.unit: item.repair.hours}) for item in rivals]
    for name, number in layout.units.items():
        world.units[number].rivals = len(links)
        pairs = zip(rivals, stopped, strict=True)
        links += [layout.item_numbers[item.name] for item, down in pairs if name in down]
        world.units[number].rivals_end = len(links)
    world.links = np.array(links, np.int64)
    lives = [item.life for item in rivals if item.life]
    first = 0.02 / sum(1 / life.mean for life in lives) if lives else 1.0
    last = max((float(life.time_at_hazard(16.0)) for life in lives), default=2.0)
    world.probe = float(np.median([life.mean for life in lives] or 1.0)) / 5
    world.waits = np.append(0.0, np.geomspace(first, last, _WAITS - 1))
    world.survivals = np.zeros((layout.recurring + 1, _WAITS))


def _add_known_stops(layout: Layout, world: World, known: KnownStops) -> None:
    starts: dict[Iterable[int], int] = {}
    days: list[int] = []
    for number, (item, job, *_) in enumerate(layout.jobs[: layout.recurring]):
        if (ahead := tuple(known.days(item, job))) not in starts:
            starts[ahead] = len(days)
            days += ahead
        world.jobs[number].known = starts[ahead]
        world.jobs[number].known_end = starts[ahead] + len(ahead)
    world.known_days = floats(days)
