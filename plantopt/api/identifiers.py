"""Identifiers for a plan's stops and jobs, by which other tools know them again.

The nth job of a kind on an item has the same identifier in any plan for a plant of that name. A
plan that keeps an earlier one hands on that one's identifiers instead, as its day 0 may be later.
"""

import datetime as dt
import hashlib
import json
from collections import Counter
from typing import TypeVar

from plantopt.report.results.plan import Plan, PlannedJob, dated_jobs

_Job = TypeVar("_Job", bound=PlannedJob)
_Event = tuple[dt.date, str | None, str]
"""The date, the item or None for a stop, and the action."""


def identified(plan: Plan, earlier: Plan | None) -> Plan:
    """If there is an earlier plan, `plan.changes` holds the differences from it."""
    revision = earlier.revision + 1 if earlier else 1
    known = _events(earlier) if earlier else {}
    withdrawn = dict(earlier.withdrawn) if earlier else {}
    for change in plan.changes or ():
        if change.before and (old := known.pop((change.before, change.equipment, change.action))):
            if change.after:
                known[change.after, change.equipment, change.action] = old
            else:
                withdrawn[old] = change.before
    counts: Counter[tuple[str | None, str]] = Counter()
    given = {}
    for event in sorted(_events(plan), key=lambda event: event[0]):
        counts[kind := event[1:]] += 1
        number = str(counts[kind]) if revision == 1 else f"R{revision}-{counts[kind]}"
        given[event] = known.get(event) or f"{_stem(plan.plant, *kind)}-{number}"

    uses: Counter[str] = Counter()

    def named(job: _Job, date: dt.date) -> _Job:
        # An item's job may be called `test`, and fall on the day of its test.
        uses[name := given[date, job.equipment, job.action]] += 1
        return job.model_copy(update={"id": name + f".{uses[name]}" * (uses[name] > 1)})

    stops = [
        stop.model_copy(
            update={
                "id": given[stop.date, None, "stop"],
                "jobs": [named(job, stop.date) for job in stop.jobs],
            }
        )
        for stop in plan.stops
    ]
    return plan.model_copy(
        update={
            "revision": revision,
            "stops": stops,
            "online_jobs": [named(job, job.date) for job in plan.online_jobs],
            "withdrawn": {name: date for name, date in withdrawn.items() if date >= plan.as_of},
        }
    )


def _events(plan: Plan) -> dict[_Event, str]:
    events: dict[_Event, str] = {(stop.date, None, "stop"): stop.id for stop in plan.stops}
    for date, job, _ in dated_jobs(plan):
        events.setdefault((date, job.equipment, job.action), job.id)
    return events


def _stem(plant: str, equipment: str | None, action: str) -> str:
    """Short and plain whatever the names are, since other systems' key fields are."""
    digest = hashlib.sha256(json.dumps([plant, equipment, action]).encode()).hexdigest().upper()
    return f"STOP-{digest[:6]}" if equipment is None else f"J{digest[:11]}"
