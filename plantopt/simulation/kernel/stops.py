"""The length and cost of this moment's stop. It is `network.stops` on tables, with overlaps.

As there, a unit's hours all count from the start of the stop, although a buffer delays them.
"""

import math

from plantopt.base.quantities import HOURS_A_DAY
from plantopt.simulation.kernel import step
from plantopt.simulation.kernel.rows import IN_STOP, REPAIR, RUNS
from plantopt.simulation.kernel.world import World

SAME_HOURS = 1e-6


@step
def charge(w: World, kind: int, cost: float) -> None:
    w.split[kind] += cost
    w.year_cost += cost
    run = w.runs[w.run]
    run.cost += cost
    run.present_cost += cost * math.exp(-w.discount_rate * w.now) if w.discount_rate else cost


@step
def charge_jobs(w: World, kind: int, cost: float, first: int) -> None:
    """Charge a part of the stop to the jobs from `first` on, by their hours."""
    if cost == 0:
        return
    charge(w, kind, cost)
    total = 0.0
    for sharing in range(2):
        for index in range(first, w.work_end):
            job = w.jobs[w.work[index]]
            if job.place == IN_STOP or job.kind == REPAIR:
                if sharing:
                    w.items[job.owner].cost += cost * (job.hours + SAME_HOURS) / total
                else:
                    total += job.hours + SAME_HOURS


@step
def take_stock(w: World) -> None:
    """What is left of earlier stops, and so of the buffers."""
    for number in range(len(w.units)):
        unit = w.units[number]
        unit.left_hours = (unit.until - w.now) * HOURS_A_DAY if unit.until > w.now else RUNS
        unit.lost_per_hour = w.lost_per_hour[w.month, number]
    for number in range(len(w.feeds)):
        feed = w.feeds[number]
        feeder, feed.cover_hours = w.units[feed.feeder], feed.buffer_hours
        if feeder.held_until > w.now:
            left = max(feeder.left_hours, 0.0)
            undrawn = feed.buffer_hours - (feeder.spell_hours - left)
            feed.cover_hours = min(feed.buffer_hours, max(left, undrawn))


@step
def is_lengthened(w: World, number: int) -> bool:
    """Whether this moment stops the unit, or keeps it down longer."""
    return w.units[number].down_hours > w.units[number].left_hours + SAME_HOURS


@step
def spread(w: World) -> float:
    """From `own_hours` to `down_hours`. The cost is what that adds to earlier stops."""
    cost = 0.0
    for number in range(len(w.units)):
        unit = w.units[number]
        hours = max(unit.own_hours, unit.left_hours)
        for index in range(unit.feeds, unit.feeds_end):
            feed = w.feeds[index]
            beyond = w.units[feed.feeder].down_hours - feed.cover_hours
            if beyond > SAME_HOURS and is_lengthened(w, feed.feeder):
                hours = max(hours, beyond)
        unit.down_hours = hours
        if hours >= 0:
            cost += unit.lost_per_hour * (hours - max(unit.left_hours, 0.0))
            cost += 0.0 if unit.held_until > w.now else unit.startup_cost
    return cost


@step
def cost_with(w: World, number: int, hours: float) -> float:
    """What `spread` would give if one unit had work of these hours. It spoils `down_hours`."""
    unit = w.units[number]
    own, unit.own_hours = unit.own_hours, max(unit.own_hours, hours)
    cost = spread(w)
    unit.own_hours = own
    return cost


@step
def price(w: World) -> float:
    """The stop that the work and the `least_hours` make. Its set-ups go to `fees_due`."""
    for number in range(len(w.units)):
        w.units[number].own_hours = w.units[number].least_hours
    for number in range(len(w.crews)):
        w.crews[number].busy_hours = 0.0
    for number in range(len(w.fees)):
        w.fees[number].is_paid = False
    w.fees_due = 0.0
    for index in range(w.work_end):
        job = w.jobs[w.work[index]]
        if job.place == IN_STOP:
            unit = w.units[job.unit]
            unit.own_hours = max(unit.own_hours, job.hours)
            for each in range(job.labour, job.labour_end):
                w.crews[w.labour[each].crew].busy_hours += w.labour[each].hours
            for each in range(job.fees, job.fees_end):
                fee = w.fees[w.links[each]]
                w.fees_due += 0.0 if fee.is_paid else fee.cost
                fee.is_paid = True
    for index in range(w.work_end if len(w.crews) else 0):
        job = w.jobs[w.work[index]]
        unit = w.units[job.unit]
        for each in range(job.labour, job.labour_end if job.place == IN_STOP else 0):
            unit.own_hours = max(unit.own_hours, w.crews[w.labour[each].crew].busy_hours)
    return spread(w)


@step
def shut_down(w: World) -> None:
    """Make `down_hours` happen."""
    was_running, starts = True, False
    for number in range(len(w.units)):
        unit = w.units[number]
        if not is_lengthened(w, number):
            continue
        more = unit.down_hours - max(unit.left_hours, 0.0)
        if unit.held_until > w.now:
            was_running = False
        else:
            unit.spell_hours, starts = 0.0, True
            unit.stops += 1
        unit.spell_hours += more
        unit.paused += more / HOURS_A_DAY
        unit.until = w.now + unit.down_hours / HOURS_A_DAY
        unit.held_until = max(unit.held_until, unit.until)
        for index in range(unit.feeds, unit.feeds_end):
            feeder = w.units[w.feeds[index].feeder]
            if feeder.spell_hours > w.feeds[index].buffer_hours + SAME_HOURS:
                unit.held_until = max(unit.held_until, feeder.held_until)
    if starts and was_running:
        if w.is_breakdown:
            w.breakdowns += 1
        else:
            w.planned_stops += 1
            w.last_planned = w.now


@step
def slowed(w: World, slow: int, hours: float) -> float:
    """The cost of a shortfall of so many hours' production, which drains the buffers too."""
    cost = 0.0
    for number in range(slow, len(w.units)):
        unit = w.units[number]
        unit.target_hours = hours if number == slow else 0.0
        for index in range(unit.feeds, unit.feeds_end):
            feed = w.feeds[index]
            if feed.feeder >= slow:
                beyond = w.units[feed.feeder].target_hours - feed.buffer_hours
                unit.target_hours = max(unit.target_hours, beyond)
        cost += w.lost_per_hour[w.month, number] * unit.target_hours
    return cost
