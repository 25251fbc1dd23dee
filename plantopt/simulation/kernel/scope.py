"""Which of the offered jobs to take: the model of `optimise.one_stop`, solved by search.

Each trial gives every unit a length, and fills the stop with the jobs that gain and fit. The search
changes one unit's length at a time, from the shortest stop and from the longest. Crews and a budget
are filled greedily.
"""

import math

from plantopt.base.quantities import HOURS_A_DAY
from plantopt.simulation.kernel import step
from plantopt.simulation.kernel.jobs import queue
from plantopt.simulation.kernel.rows import IDLE, IN_STOP, NONE, RUNS
from plantopt.simulation.kernel.stops import SAME_HOURS, cost_with, price, spread
from plantopt.simulation.kernel.world import World

LEAST_GAIN = 1e-6


@step
def offer(w: World, number: int, benefit: float, fault_chance: float) -> None:
    if benefit > LEAST_GAIN:
        w.jobs[number].benefit, w.jobs[number].fault_chance = benefit, fault_chance
        w.offers[w.offers_end] = number
        w.offers_end += 1


@step
def is_allowed(w: World, number: int) -> bool:
    """Parts can be ordered in time for any stop but a breakdown."""
    job = w.jobs[number]
    if job.lead_time and (w.is_breakdown or w.now < job.lead_time):
        return False
    return job.forbidden == NONE or not w.is_forbidden[w.day, job.forbidden]


@step
def withdraw(w: World, end: int) -> None:
    """Cut the work back to its first jobs."""
    for index in range(end, w.work_end):
        w.jobs[w.work[index]].place = IDLE
    w.work_end = end


@step
def _overrun(w: World, number: int, cost: float) -> float:
    """What the repair of a fault that the test may find is expected to add to the stop."""
    job = w.jobs[number]
    hours = w.jobs[w.items[job.owner].repair].hours
    if job.fault_chance == 0 or hours <= w.units[job.unit].target_hours:
        return 0.0
    return job.fault_chance * (cost_with(w, job.unit, hours) - cost)


@step
def _take_ration(w: World, number: int, budget: float) -> float:
    """The budget that is left after the job, or -1 if that or a crew has no room for it."""
    job = w.jobs[number]
    hours = w.units[job.unit].target_hours
    for index in range(job.labour, job.labour_end):
        crew = w.crews[w.labour[index].crew]
        if crew.busy_hours + w.labour[index].hours > min(crew.most_hours, hours) + SAME_HOURS:
            return -1.0
    budget -= job.cost
    for index in range(job.fees, job.fees_end):
        fee = w.fees[w.links[index]]
        budget -= 0.0 if fee.is_paid or fee.earned else fee.cost
    for index in range(job.labour, job.labour_end if budget >= 0 else 0):
        crew = w.crews[w.labour[index].crew]
        crew.busy_hours += w.labour[index].hours
        crew.most_hours = min(crew.most_hours, hours)
    return budget


@step
def _fill(w: World, cost: float) -> None:
    """Queue the offers that fit the `target_hours`, and that pay for their set-ups together."""
    forced, budget = w.work_end, max(w.budget_left, 0.0)
    for number in range(len(w.fees)):
        w.fees[number].earned = 0.0
    for number in range(len(w.crews)):
        w.crews[number].most_hours = math.inf
    for index in range(forced):
        job = w.jobs[w.work[index]]
        for each in range(job.labour, job.labour_end if job.place == IN_STOP else 0):
            crew = w.crews[w.labour[each].crew]
            crew.most_hours = min(crew.most_hours, w.units[job.unit].target_hours)
    for index in range(w.offers_end):
        number = w.offers[index]
        job = w.jobs[number]
        job.net = 0.0
        if job.hours > w.units[job.unit].target_hours + SAME_HOURS:
            continue
        net = job.benefit - _overrun(w, number, cost)
        left = _take_ration(w, number, budget) if w.is_rationed and net > LEAST_GAIN else budget
        if net > LEAST_GAIN and left >= 0:
            job.net, budget = net, left
            for each in range(job.fees, job.fees_end):
                w.fees[w.links[each]].earned += net
    for index in range(w.offers_end):
        job = w.jobs[w.offers[index]]
        pays = job.net > 0
        for each in range(job.fees, job.fees_end):
            fee = w.fees[w.links[each]]
            pays = pays and (fee.is_paid or fee.earned > fee.cost)
        if pays:
            queue(w, w.offers[index], IN_STOP)


@step
def _try(w: World, forced: int, forced_cost: float, to_beat: float) -> float:
    """The saving with the `tried_hours`, or minus infinity if it cannot beat the best so far."""
    withdraw(w, forced)
    for number in range(len(w.units)):
        unit = w.units[number]
        unit.own_hours = max(unit.forced_hours, unit.tried_hours)
    cost = spread(w)
    for number in range(len(w.units)):
        unit = w.units[number]
        unit.target_hours = unit.down_hours
        if unit.down_hours > unit.room_hours + SAME_HOURS:
            return -math.inf
    hope = forced_cost - cost
    for index in range(w.offers_end):
        job = w.jobs[w.offers[index]]
        hope += job.benefit if job.hours <= w.units[job.unit].target_hours + SAME_HOURS else 0.0
    if hope <= to_beat:
        return -math.inf
    price(w)
    saving = forced_cost + w.fees_due
    for number in range(len(w.units)):
        w.units[number].own_hours = w.units[number].target_hours
    _fill(w, cost)
    cost = price(w)
    saving -= cost + w.fees_due
    for number in range(len(w.units)):
        w.units[number].target_hours = w.units[number].down_hours
    for index in range(forced, w.work_end):
        saving += w.jobs[w.work[index]].benefit - _overrun(w, w.work[index], cost)
    return saving


@step
def _sort_offers(w: World) -> None:
    """Most gain first, for the money if that is short, or else for the labour. A Shell sort."""
    spent = 0.0
    for index in range(w.offers_end):
        spent += w.jobs[w.offers[index]].cost
    for index in range(w.offers_end):
        job = w.jobs[w.offers[index]]
        hours = 0.0
        for each in range(job.labour, job.labour_end):
            hours += w.labour[each].hours
        job.priority = job.benefit / (1e-9 + (job.cost if spent > w.budget_left else hours))
    gap = w.offers_end
    while gap > 1:
        gap = gap // 3 + 1 if gap > 2 else 1
        for index in range(gap, w.offers_end):
            number, at = w.offers[index], index
            while at >= gap and w.jobs[w.offers[at - gap]].priority < w.jobs[number].priority:
                w.offers[at] = w.offers[at - gap]
                at -= gap
            w.offers[at] = number


@step
def is_too_soon(w: World) -> bool:
    """For a stop that nothing forces."""
    is_near = w.days[w.day].is_near_fixed or w.now - w.last_planned < w.min_gap
    return is_near or w.now < w.notice


@step
def room_for(w: World, number: int) -> float:
    """The most hours for which the blackouts and the longest stop let the unit go down now."""
    free = w.free_hours[w.day, number] - (w.now % 1) * HOURS_A_DAY
    return float(min(free, w.longest_hours)) if free > 0 else RUNS


@step
def _open_lengths(w: World) -> int:
    """Mark the lengths worth a trial, and count the units that have any."""
    is_stopping = False
    for number in range(len(w.units)):
        is_stopping = is_stopping or w.units[number].down_hours >= 0
    has_room = is_stopping or not is_too_soon(w)
    for number in range(len(w.units)):
        unit = w.units[number]
        unit.forced_hours, unit.best_hours, unit.kept_hours = unit.down_hours, RUNS, RUNS
        unit.room_hours = max(room_for(w, number) if has_room else RUNS, unit.down_hours)
    for index in range(len(w.lengths)):
        w.lengths[index].is_wanted = False
    for index in range(w.offers_end):
        job = w.jobs[w.offers[index]]
        unit = w.units[job.unit]
        if job.needs_stop or unit.forced_hours >= 0:
            # The crews may need any length beyond the job's own.
            end = unit.lengths_end if job.labour < job.labour_end else job.length + 1
            for each in range(job.length, end):
                hours = w.lengths[each].hours
                if unit.forced_hours + SAME_HOURS < hours <= unit.room_hours + SAME_HOURS:
                    w.lengths[each].is_wanted = True
                    unit.kept_hours = max(unit.kept_hours, hours)
    count = 0
    for number in range(len(w.units)):
        count += w.units[number].kept_hours >= 0
    return count


@step
def choose_scope(w: World) -> None:
    """Queue the best of the offers."""
    if w.offers_end == 0:
        return
    forced, forced_cost = w.work_end, price(w)
    open_units = _open_lengths(w)
    if w.is_rationed:
        _sort_offers(w)
    best = LEAST_GAIN / 2
    for from_longest in range(2 if open_units > 1 else 1):
        for number in range(len(w.units)):
            unit = w.units[number]
            unit.tried_hours = unit.kept_hours if from_longest else RUNS
        reached = _try(w, forced, forced_cost, -math.inf if from_longest else 0.0)
        reached, is_moving = reached if from_longest else max(reached, 0.0), open_units > 0
        while is_moving:
            is_moving = False
            for number in range(len(w.units)):
                unit = w.units[number]
                start = kept = unit.tried_hours
                for index in range(unit.lengths - 1, unit.lengths_end):
                    is_length = index >= unit.lengths
                    unit.tried_hours = w.lengths[index].hours if is_length else RUNS
                    if unit.tried_hours == start or (is_length and not w.lengths[index].is_wanted):
                        continue
                    saving = _try(w, forced, forced_cost, reached)
                    if saving > reached + LEAST_GAIN:
                        reached, kept, is_moving = saving, unit.tried_hours, open_units > 1
                unit.tried_hours = kept
        if reached > best:
            best = reached
            for number in range(len(w.units)):
                w.units[number].best_hours = w.units[number].tried_hours
    withdraw(w, forced)
    if best > LEAST_GAIN / 2:
        for number in range(len(w.units)):
            w.units[number].tried_hours = w.units[number].best_hours
        _try(w, forced, forced_cost, -math.inf)
    w.offers_end = 0
