"""Doing jobs: taking an item out, testing it, and putting it back."""

import math

from plantopt.base.quantities import HOURS_A_DAY, TIME_TOLERANCE
from plantopt.simulation.kernel import step
from plantopt.simulation.kernel.backups import check_guards, reveal
from plantopt.simulation.kernel.chance import begin_life, end_life, look_up, toss
from plantopt.simulation.kernel.rows import (
    FAILURES,
    FOULING,
    IDLE,
    IN_STOP,
    INSPECT,
    LOST_PRODUCTION,
    NONE,
    ON_LINE,
    REPAIR,
    TEST,
    WORK,
)
from plantopt.simulation.kernel.stops import charge, slowed
from plantopt.simulation.kernel.timers import reading, set_for, set_timer
from plantopt.simulation.kernel.world import World

# A planned job that waits its turn for no longer than this is still in step with the plan.
_DAYS_LATE = 2.0
# Fouling is charged in arrears, and discounted as if paid this share of the period sooner.
_FOULING_LAG = 0.45


@step
def queue(w: World, number: int, place: int) -> None:
    """Add a job to this moment's work."""
    job = w.jobs[number]
    if job.place == IDLE:
        w.work[w.work_end] = number
        w.work_end += 1
    job.place = max(job.place, place)


@step
def force(w: World, number: int) -> None:
    """Queue a job that must be done. The rule then leaves its item alone."""
    job = w.jobs[number]
    queue(w, number, IN_STOP if job.needs_stop else ON_LINE)
    if not (job.kind == INSPECT or (job.kind == REPAIR and w.items[job.owner].is_minimal)):
        w.items[job.owner].settled = w.moment


@step
def age_of(w: World, number: int) -> float:
    """The time since the job was last done, by its own clock."""
    job = w.jobs[number]
    return max(reading(w, job.clock, w.now) - job.started, 0.0)


@step
def is_renewed_now(w: World, number: int) -> bool:
    item = w.items[number]
    is_replaced = w.jobs[item.repair].place != IDLE and not item.is_minimal
    return is_replaced or w.jobs[item.renewal].place != IDLE


@step
def set_job_timers(w: World, number: int) -> None:
    job = w.jobs[number]
    set_timer(w, job.at_limit, job.deadline)
    keeps_to_plan = w.replans and not job.is_off_plan
    set_timer(w, job.at_limit + 1, math.inf if keeps_to_plan else job.started + job.best_age)


@step
def _restart(w: World, number: int, time: float) -> None:
    job = w.jobs[number]
    job.started, job.deadline = reading(w, job.clock, time), time + job.longest
    job.is_owed, job.best_age, job.curves = False, job.usual_best_age, number
    set_job_timers(w, number)


@step
def put_back(w: World, number: int, time: float) -> None:
    """The item's job ends at `time`, which may be a little ahead."""
    item = w.items[number]
    item.is_out, item.back = False, -math.inf
    item.born = reading(w, item.clock, time) - item.age_when_out
    if not (item.ending == item.repair and item.is_minimal):
        item.life, item.fouled, item.fouled_on = item.usual_life, 0.0, time
        _restart(w, item.renewal, time)
    begin_life(w, number, item.age_when_out)


@step
def charge_fouling(w: World, number: int) -> None:
    """What it has cost since this was last done."""
    item = w.items[number]
    age = reading(w, item.clock, w.now) - item.born
    if item.fouling == NONE or item.is_out or age <= 0:
        return
    cost = look_up(w, item.fouling, age) - item.fouled
    charge(w, FOULING, cost)
    early = w.discount_rate * (w.now - item.fouled_on) * _FOULING_LAG
    w.runs[w.run].present_cost += cost * math.exp(-w.discount_rate * w.now) * math.expm1(early)
    item.cost += cost
    item.fouled, item.fouled_on = item.fouled + cost, w.now


@step
def come_back(w: World, number: int) -> None:
    """An on-line job or test has ended."""
    item = w.items[number]
    if item.is_out and item.back <= w.now + TIME_TOLERANCE:
        if item.rate_loss or item.bypassed:
            hours = (reading(w, item.unit, w.now) - item.out_from) * HOURS_A_DAY
            cost = slowed(w, item.unit, item.rate_loss * hours)
            cost += item.bypassed * hours / HOURS_A_DAY
            charge(w, FAILURES if item.ending == item.repair else LOST_PRODUCTION, cost)
            item.cost += cost
        put_back(w, number, w.now)
    later = max(item.back, item.tested_until)
    if later > w.now + TIME_TOLERANCE:
        set_timer(w, item.fails + 1, later)
    check_guards(w, number)


@step
def _turn_comes(w: World, number: int) -> float:
    """A planned on-line job waits until the item and those that back it are in service."""
    job = w.jobs[number]
    item = w.items[job.owner]
    time = max(item.back, item.tested_until)
    for index in range(item.partners, item.partners_end if job.hours else 0):
        partner = w.items[w.links[index]]
        time = max(time, partner.back, partner.tested_until)
    return time


@step
def _test(w: World, number: int, end: float) -> None:
    job = w.jobs[number]
    item = w.items[job.owner]
    _restart(w, number, w.now)
    errs = item.error_chance > 0 and toss(w, job.owner) < item.error_chance
    if item.is_faulty:
        set_timer(w, item.fails + 2, end)
    item.stays_faulty, item.is_faulty = errs and item.is_faulty, errs or item.is_faulty
    is_exposed = job.place == ON_LINE or not item.is_local
    if job.hours and is_exposed and item.guards < item.guards_end:
        item.tested_until = end
        set_timer(w, item.fails + 1, max(end, item.back))
    check_guards(w, job.owner)


@step
def _inspect(w: World, number: int) -> None:
    """A defect that is seen gets the item's planned job at once."""
    job = w.jobs[number]
    item = w.items[job.owner]
    _restart(w, number, w.now)
    running = reading(w, item.clock, w.now)
    is_in_service = item.is_alive and item.born <= running
    has_defect = is_in_service and set_for(w, item.fails) - running <= item.warning
    if has_defect and toss(w, job.owner) < item.detection:
        set_timer(w, w.jobs[item.renewal].at_limit, w.now)


@step
def _renew(w: World, number: int, end: float) -> None:
    """A renewal or a repair."""
    job = w.jobs[number]
    item = w.items[job.owner]
    age = 0.0 if item.is_out else reading(w, item.clock, w.now) - item.born
    end_life(w, job.owner, age, 0.0)
    charge_fouling(w, job.owner)
    set_timer(w, item.fails + 2, math.inf)
    keeps_age = job.kind == REPAIR and item.is_minimal
    item.age_when_out, item.ending = age if keeps_age else 0.0, number
    item.is_faulty, item.stays_faulty = item.stays_faulty, False
    item.has_missed_fault = item.has_missed_fault and keeps_age
    if job.kind == REPAIR and not keeps_age:
        w.jobs[item.renewal].is_off_plan = True
    if item.is_plain or (item.is_local and job.place == IN_STOP and not item.is_out):
        put_back(w, job.owner, end)
    else:
        if not item.is_out:
            item.is_out, item.out_from = True, reading(w, item.unit, w.now)
        item.back = max(item.back, end)
        set_timer(w, item.fails, math.inf)
        set_timer(w, item.fails + 1, item.back)
        for timer in range(0 if keeps_age else 2):
            set_timer(w, w.jobs[item.renewal].at_limit + timer, math.inf)
        for index in range(item.partners, item.partners_end if item.gates < item.gates_end else 0):
            reveal(w, w.links[index])
    check_guards(w, job.owner)


@step
def carry_out(w: World, number: int) -> None:
    """Once the stop, if there is one, has been fixed."""
    job = w.jobs[number]
    if job.place == ON_LINE and job.kind != REPAIR:
        turn = _turn_comes(w, number)
        if turn > w.now + TIME_TOLERANCE:
            set_timer(w, job.at_limit, turn)
            return
    cost = job.cost + (job.access_cost if job.place == ON_LINE else 0.0)
    charge(w, FAILURES if job.kind == REPAIR else WORK, cost)
    if job.place == IN_STOP and job.kind != REPAIR:
        w.budget_left -= cost
    w.items[job.owner].cost += cost
    job.done += 1
    job.is_off_plan = w.now - job.last_planned > _DAYS_LATE
    end = w.now + job.hours / HOURS_A_DAY
    if job.kind == TEST:
        _test(w, number, end)
    elif job.kind == INSPECT:
        _inspect(w, number)
    else:
        _renew(w, number, end)
