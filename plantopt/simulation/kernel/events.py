"""What each timer does when it rings. Jobs are only queued here; `moment` then settles them."""

import math

from plantopt.base.quantities import HOURS_A_DAY, TIME_TOLERANCE
from plantopt.simulation.kernel import rows, step
from plantopt.simulation.kernel.backups import check_guards, meet_demand
from plantopt.simulation.kernel.chance import begin_life, end_life, exponential, toss
from plantopt.simulation.kernel.jobs import come_back, force, queue
from plantopt.simulation.kernel.scope import is_allowed, is_too_soon
from plantopt.simulation.kernel.timers import reading, set_for, set_timer
from plantopt.simulation.kernel.world import World

_RECHECKS = 16


@step
def _fail(w: World, number: int, by_itself: float, kind: float) -> None:
    """`kind`, from 0 to 1, says whether a tested item's fault shows, can be found, or neither."""
    item = w.items[number]
    age = reading(w, item.clock, w.now) - item.born
    end_life(w, number, age, by_itself)
    item.failures += 1
    if not item.is_hidden or kind < item.diagnosed_share:
        item.is_faulty = True
        force(w, item.repair)
    else:
        is_missed = kind >= item.diagnosed_share + item.tested_share
        item.is_faulty = item.is_faulty or not is_missed
        item.has_missed_fault = item.has_missed_fault or is_missed
        # A further fault matters only if it might come to light sooner.
        if item.diagnosed_share or not item.is_faulty:
            begin_life(w, number, max(age, 0.0))
    check_guards(w, number)


@step
def await_shock(w: World, number: int) -> None:
    shock = w.shocks[number]
    set_timer(w, shock.timer, w.now + exponential(w, shock.stream, shock.draws) / shock.rate)
    shock.draws += 1


@step
def _strike(w: World, number: int) -> None:
    await_shock(w, number)
    kind = math.exp(-exponential(w, ~w.shocks[number].stream, w.shocks[number].draws))
    for index in range(w.shocks[number].items, w.shocks[number].items_end):
        item = w.items[w.links[index]]
        is_at_rest = not item.is_hidden and w.units[item.unit].until > w.now
        if not (item.is_out or is_at_rest or (item.is_faulty and not item.diagnosed_share)):
            set_timer(w, item.fails, math.inf)
            _fail(w, w.links[index], 0.0, kind)


@step
def _reach_best_age(w: World, number: int) -> None:
    """If the job is not allowed today, it is asked for again tomorrow."""
    job = w.jobs[number]
    set_timer(w, job.at_limit + 1, reading(w, job.clock, w.now) + 1)
    if job.needs_stop and w.rule == rows.CURVES and w.review < math.inf:
        # The rule weighs the stop, and is asked more often while a job is this old.
        w.is_review = not is_too_soon(w)
        left = w.courses[job.curves].top - job.best_age
        wait = min(max(min(left, job.best_age) / _RECHECKS, w.review / 100), w.review)
        set_timer(
            w,
            job.at_limit + 1,
            reading(w, job.clock, w.now) + wait if wait < w.review else math.inf,
        )
    elif job.needs_stop:
        job.is_wanted = w.has_wanted = True
    elif is_allowed(w, number):
        set_timer(w, job.at_limit + 1, math.inf)
        force(w, number)


@step
def _turn_around(w: World) -> None:
    w.turnarounds += 1
    set_timer(w, w.site_timers + 1, w.now + w.turnaround)
    for number in range(w.recurring):
        job = w.jobs[number]
        falls_due = job.deadline < w.now + w.turnaround - TIME_TOLERANCE
        if job.every and (w.turnarounds % job.every == 0 or falls_due or job.is_owed):
            job.is_wanted = job.is_owed = w.has_wanted = True


@step
def _call_turnaround(w: World) -> None:
    """It waits out a blackout, and moves to a fixed stop that is less than half an interval off."""
    for index in range(w.next_entry, len(w.diary)):
        if w.diary[index].job == rows.NONE and w.diary[index].day < w.now + w.turnaround / 2:
            set_timer(w, w.site_timers + 1, w.diary[index].day + 0.5)
            return
    is_barred = is_too_soon(w)
    for number in range(len(w.units)):
        is_barred = is_barred or w.free_hours[w.day, number] < w.turnaround_hours + HOURS_A_DAY
    if is_barred:
        set_timer(w, w.site_timers + 1, w.now + 1)
    else:
        _turn_around(w)


@step
def _read_diary(w: World) -> None:
    has_fixed_stop = False
    while w.next_entry < len(w.diary) and w.diary[w.next_entry].day <= w.now + TIME_TOLERANCE:
        entry = w.diary[w.next_entry]
        w.next_entry += 1
        w.is_scheduled = w.is_scheduled or entry.job == rows.NONE or entry.in_stop
        if entry.job == rows.NONE:
            w.units[entry.unit].least_hours, has_fixed_stop = entry.hours, True
            continue
        w.is_review = w.is_review or (w.replans and entry.in_stop)
        w.jobs[entry.job].last_planned = w.now
        if not (entry.is_planned and w.replans and w.jobs[entry.job].is_off_plan):
            force(w, entry.job)
            if entry.in_stop and not w.replans:
                queue(w, entry.job, rows.IN_STOP)
    if w.next_entry < len(w.diary):
        set_timer(w, w.site_timers, w.diary[w.next_entry].day)
    if has_fixed_stop and set_for(w, w.site_timers + 1) < w.now + w.turnaround / 2:
        _turn_around(w)


@step
def ring(w: World, number: int) -> None:
    kind, subject = w.timers[number].kind, w.timers[number].subject
    set_timer(w, number, math.inf)
    if kind == rows.FAILS:
        _fail(w, subject, 1.0, toss(w, subject) if w.items[subject].tested_share < 1 else 0.5)
    elif kind == rows.IS_FOUND:
        force(w, w.items[subject].repair)
    elif kind == rows.IS_BACK:
        come_back(w, subject)
    elif kind == rows.AT_LIMIT:
        force(w, subject)
    elif kind == rows.AT_BEST_AGE:
        _reach_best_age(w, subject)
    elif kind == rows.DEMAND:
        meet_demand(w, subject)
    elif kind == rows.SHOCK:
        _strike(w, subject)
    elif kind == rows.DIARY:
        _read_diary(w)
    elif kind == rows.TURNAROUND:
        _call_turnaround(w)
    else:
        w.is_review = not is_too_soon(w)
        set_timer(w, number, w.now + w.review)
