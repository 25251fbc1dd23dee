"""Doing jobs: taking an item out, testing it, and putting it back."""

import math

from plantopt.base.quantities import HOURS_A_DAY, TIME_TOLERANCE
from plantopt.simulation.kernel import step
from plantopt.simulation.kernel.backups import check_guards, reveal
from plantopt.simulation.kernel.chance import begin_life, end_life
from plantopt.simulation.kernel.rows import (
    FAILURES,
    IDLE,
    IN_STOP,
    LOST_PRODUCTION,
    ON_LINE,
    REPAIR,
    TEST,
    WORK,
)
from plantopt.simulation.kernel.stops import charge, slowed
from plantopt.simulation.kernel.timers import reading, set_timer
from plantopt.simulation.kernel.world import World

# A planned job that waits its turn for no longer than this is still in step with the plan.
_DAYS_LATE = 2.0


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
    if not (job.kind == REPAIR and w.items[job.owner].is_minimal):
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
    job.is_owed = False
    set_job_timers(w, number)


@step
def put_back(w: World, number: int, time: float) -> None:
    """The item's job ends at `time`, which may be a little ahead."""
    item = w.items[number]
    item.is_out, item.back = False, -math.inf
    item.born = reading(w, item.clock, time) - item.age_when_out
    begin_life(w, number, item.age_when_out)
    if not (item.ending == item.repair and item.is_minimal):
        _restart(w, item.renewal, time)


@step
def come_back(w: World, number: int) -> None:
    """An on-line job or test has ended."""
    item = w.items[number]
    if item.is_out and item.back <= w.now + TIME_TOLERANCE:
        if item.rate_loss:
            hours = (reading(w, item.unit, w.now) - item.out_from) * HOURS_A_DAY
            cost = slowed(w, item.unit, item.rate_loss * hours)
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
    if job.place == ON_LINE:
        reveal(w, job.owner, end)
    is_exposed = job.place == ON_LINE or not item.is_local
    if job.hours and is_exposed and item.guards < item.guards_end:
        item.tested_until = end
        set_timer(w, item.fails + 1, end)
        check_guards(w, job.owner)


@step
def _renew(w: World, number: int, end: float) -> None:
    """A renewal or a repair."""
    job = w.jobs[number]
    item = w.items[job.owner]
    age = 0.0 if item.is_out else reading(w, item.clock, w.now) - item.born
    end_life(w, job.owner, age, 0.0)
    keeps_age = job.kind == REPAIR and item.is_minimal
    item.age_when_out, item.ending, item.is_faulty = age if keeps_age else 0.0, number, False
    if job.kind == REPAIR and not keeps_age:
        w.jobs[item.renewal].is_off_plan = True
    if item.is_plain or (item.is_local and job.place == IN_STOP and not item.is_out):
        if item.life < 0 or item.hazard_share == 0:
            set_timer(w, item.fails, math.inf)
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
            reveal(w, w.links[index], w.now)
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
    else:
        _renew(w, number, end)
