"""The choices of `policies.lookahead` and `policies.joint`, from their tables."""

import math

from plantopt.policies.joint import COST_TO_GO, URGENCY
from plantopt.policies.stopping import AT_KNOWN_STOP, FAULT, HAZARD, UNAIDED, VALUE
from plantopt.simulation.kernel import step
from plantopt.simulation.kernel.curves import curve_at, locate, wait_for_known_stop
from plantopt.simulation.kernel.jobs import age_of, is_renewed_now, queue
from plantopt.simulation.kernel.rows import IDLE, IN_STOP, TEST
from plantopt.simulation.kernel.scope import is_allowed, offer, withdraw
from plantopt.simulation.kernel.stops import price
from plantopt.simulation.kernel.world import World


@step
def _value(w: World, number: int, age: float, wait: float) -> float:
    """The cheaper of the usual course, and waiting for the known stop."""
    value = curve_at(w, number, VALUE, age)
    if wait == math.inf or age + wait > w.courses[number].longest + 1e-6:
        return value
    hazard = curve_at(w, number, HAZARD, age + wait) - curve_at(w, number, HAZARD, age)
    then = math.exp(-hazard) * curve_at(w, number, AT_KNOWN_STOP, age + wait)
    return min(value, curve_at(w, number, UNAIDED, age) + then)


@step
def offer_curves(w: World) -> None:
    for number in range(w.recurring):
        job = w.jobs[number]
        item = w.items[job.owner]
        if not job.is_offered or job.place != IDLE or item.settled == w.moment or item.is_out:
            continue
        if w.replans and not (w.is_breakdown or job.is_off_plan):
            continue
        age, wait = age_of(w, number), wait_for_known_stop(w, number)
        faulty = curve_at(w, number, FAULT, age) if job.kind == TEST else 0.0
        benefit = _value(w, job.curves, age, wait) - job.cost - faulty * w.jobs[item.repair].cost
        benefit -= _value(w, number, 0.0, wait) if wait < math.inf else w.curves[number, 0, VALUE]
        if benefit > 0 and is_allowed(w, number):
            offer(w, number, benefit, faulty)


@step
def _joint_at(w: World, layer: int) -> float:
    """With the ages that this moment's work would leave."""
    cell_0 = cell_1 = cell_2 = 0
    part_0 = part_1 = part_2 = 0.0
    for number in range(w.recurring):
        age = 0.0 if is_renewed_now(w, w.jobs[number].owner) else age_of(w, number)
        cell, part = locate(age, w.courses[number].top, w.joint.shape[1])
        if number == 0:
            cell_0, part_0 = cell, part
        elif number == 1:
            cell_1, part_1 = cell, part
        else:
            cell_2, part_2 = cell, part
    total = 0.0
    for corner in range(1 << w.recurring):
        up_0, up_1, up_2 = corner & 1, corner >> 1 & 1, corner >> 2
        weight = (part_0 if up_0 else 1 - part_0) * (part_1 if up_1 else 1 - part_1)
        weight *= part_2 if up_2 else 1 - part_2
        total += weight * w.joint[layer, cell_0 + up_0, cell_1 + up_1, cell_2 + up_2]
    return total


@step
def _queue_set(w: World, members: int) -> float:
    cost = 0.0
    for number in range(w.recurring):
        if members >> number & 1 and w.items[w.jobs[number].owner].settled != w.moment:
            queue(w, number, IN_STOP)
            cost += w.jobs[number].cost
    return cost


@step
def choose_jointly(w: World, is_stopping: bool) -> None:
    """Try every set of the two or three jobs."""
    if not is_stopping and _joint_at(w, URGENCY) <= 0:
        return
    forced, best, least = w.work_end, 0, math.inf
    for members in range(0 if is_stopping else 1, 1 << w.recurring):
        cost = _queue_set(w, members) + price(w) + w.fees_due + _joint_at(w, COST_TO_GO)
        cost -= w.idle_credit * max(w.units[w.jobs[0].unit].down_hours, 0.0)
        if cost < least:
            best, least = members, cost
        withdraw(w, forced)
    _queue_set(w, best)
