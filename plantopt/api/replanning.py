"""Planning again: what an earlier plan holds, and what has changed since."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import product

from plantopt.base.dates import date_of
from plantopt.base.errors import InputError, Problem, quoted
from plantopt.base.quantities import first_day_from
from plantopt.optimise.keeping import Earlier
from plantopt.plant.model import Plant
from plantopt.report.results.plan import Change, Plan

_Dates = dict[tuple[str | None, str], list[dt.date]]


def earlier_plan(plan: Plan, plant: Plant, freeze: float, move_cost: float) -> Earlier:
    def day(date: dt.date) -> int:
        return (date - plant.as_of).days

    jobs = {(name, action): dates for (name, action), dates in _dates(plan).items() if name}
    names = {name for name, _ in jobs}
    if names and names.isdisjoint(plant.equipment):
        cause = f"That plan is for {quoted(plan.plant)}, and this plant has none of its items."
        raise InputError([Problem(cause, "Give a plan for this plant.", subject="keep")])
    return Earlier(
        jobs={key: list(map(day, dates)) for key, dates in jobs.items()},
        stops={
            day(stop.date): {job.unit for job in stop.jobs if job.unit in plant.units}
            for stop in plan.stops
        },
        # Nothing can be frozen before that plan starts, or beyond its end.
        freeze=max(min(first_day_from(freeze), day(plan.as_of) + plan.horizon), 0),
        move_cost=move_cost,
    )


def changes(earlier: Plan, plan: Plan) -> list[Change]:
    """Within the days that both plans cover. Stops come first."""
    first = max(earlier.as_of, plan.as_of)
    end = min(date_of(each.as_of, each.horizon) for each in (earlier, plan))
    before, after = _dates(earlier), _dates(plan)
    found = [
        Change(equipment=key[0], action=key[1], before=old, after=new)
        for key in {**before, **after}
        for old, new in _paired(
            *([date for date in dates[key] if first <= date < end] for dates in (before, after))
        )
    ]
    return sorted(found, key=lambda each: (each.equipment is not None, each.before or each.after))


def _dates(plan: Plan) -> _Dates:
    dates: _Dates = defaultdict(list)
    for stop in plan.stops:
        dates[None, "stop"].append(stop.date)
        for job in stop.jobs:
            dates[job.equipment, job.action].append(stop.date)
    for each in plan.online_jobs:
        dates[each.equipment, each.action].append(each.date)
    return dates


def _paired(
    before: Iterable[dt.date], after: Iterable[dt.date]
) -> Iterator[tuple[dt.date | None, dt.date | None]]:
    """The dates that differ. The nearest count as moved, and the rest as dropped or new."""
    gone, new = set(before) - set(after), set(after) - set(before)
    for old, date in sorted(product(gone, new), key=lambda pair: (abs(pair[0] - pair[1]), pair)):
        if old in gone and date in new:
            gone.remove(old)
            new.remove(date)
            yield old, date
    yield from ((old, None) for old in sorted(gone))
    yield from ((None, date) for date in sorted(new))
