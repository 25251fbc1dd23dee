"""A plan as an iCalendar file: an all-day event for each stop and for each on-line job."""

import datetime as dt
import re
from collections.abc import Iterable

from icalendar import Calendar, Event

from plantopt.report.figures import counted, hours_by_unit, with_currency
from plantopt.report.results.plan import OnlineJob, Plan, PlannedStop
from plantopt.report.tables import last_day

# A calendar takes a known event anew only if its sequence number has risen. The clock always has.
_FIRST_SEQUENCE = dt.datetime(2024, 1, 1, tzinfo=dt.UTC)
_FORBIDDEN = re.compile("[\x00-\x08\x0b-\x1f\x7f]")


def calendar(plan: Plan, now: dt.datetime | None = None) -> bytes:
    now = now or dt.datetime.now(dt.UTC)
    made = Calendar()
    made.add("prodid", f"-//plantopt//plantopt {plan.version}//EN")
    made.add("version", "2.0")
    made.add("method", "PUBLISH")
    for event in (
        *(_stop(plan, stop) for stop in plan.stops),
        *(_on_line(plan, job) for job in plan.online_jobs),
        *(_withdrawn(plan, name, date) for name, date in plan.withdrawn.items()),
    ):
        event.add("dtstamp", now)
        event.add("last-modified", now)
        event.add("sequence", max(int((now - _FIRST_SEQUENCE).total_seconds()), 0))
        made.add_component(event)
    return bytes(made.to_ical())


def _stop(plan: Plan, stop: PlannedStop) -> Event:
    lines = [f"Down: {hours_by_unit(stop.down_hours)}."]
    if stop.worst_case_hours != stop.down_hours:
        lines.append(f"If the tests find faults: up to {hours_by_unit(stop.worst_case_hours)}.")
    lines.append(f"Cost: {with_currency(stop.work + stop.lost_production, plan.currency)}.")
    lines += ["", *(f"{job.action} {job.equipment} ({job.id})" for job in stop.jobs)]
    title = f"{', '.join(stop.fixed) or 'Stop'}: {plan.plant}, {stop.hours:.4g} h"
    title += f", {counted(len(stop.jobs), 'job')}"
    return _event(stop.id, stop.date, stop.hours, title, lines, "Stop")


def _on_line(plan: Plan, job: OnlineJob) -> Event:
    lines = [
        plan.inputs.equipment[job.equipment].description,
        f"{plan.plant}, with {job.unit} running ({job.id}).",
        f"Cost: {with_currency(job.cost, plan.currency)}.",
        f"Order its parts by {job.order_by}." if job.order_by else "",
    ]
    title = f"{job.action} {job.equipment}"
    return _event(job.id, job.date, job.hours, title, filter(None, lines), "On-line job")


def _withdrawn(plan: Plan, name: str, date: dt.date) -> Event:
    event = _event(name, date, 0, f"Cancelled: {name}", [plan.plant], "Cancelled")
    event.add("status", "CANCELLED")
    return event


def _event(
    name: str, date: dt.date, hours: float, title: str, lines: Iterable[str], category: str
) -> Event:
    event = Event()
    event.add("uid", f"{name}@plantopt")
    event.add("dtstart", date)
    event.add("dtend", last_day(date, hours) + dt.timedelta(days=1))
    event.add("summary", _FORBIDDEN.sub(" ", title))
    event.add("description", _FORBIDDEN.sub(" ", "\n".join(lines)))
    event.add("categories", [category])
    event.add("transp", "TRANSPARENT")
    return event
