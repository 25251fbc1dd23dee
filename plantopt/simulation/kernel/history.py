"""Whole runs: from today's state, moment by moment, to the horizon."""

import math

from plantopt.base.quantities import DAYS_A_YEAR, TIME_TOLERANCE
from plantopt.simulation.kernel import step
from plantopt.simulation.kernel.backups import await_demand, check_protection
from plantopt.simulation.kernel.chance import begin_life, end_life, hazard_at, look_up, toss
from plantopt.simulation.kernel.events import await_shock, ring
from plantopt.simulation.kernel.jobs import charge_fouling, force, set_job_timers
from plantopt.simulation.kernel.rows import NONE, RUNS
from plantopt.simulation.kernel.scope import withdraw
from plantopt.simulation.kernel.timers import first_timer, reading, set_timer
from plantopt.simulation.kernel.world import LEAST_YEAR_COST, YEAR_BIN, World

CYCLE = 4 * 365 + 1
"""Past the end of `World.days`, its last so many days repeat."""


@step
def _inherit_faults(w: World, number: int) -> None:
    """Those that its tests so far have missed, or that the last one made."""
    item = w.items[number]
    missed = max(1 - item.diagnosed_share - item.tested_share, 0.0)
    if missed > 1e-12 or item.error_chance:
        hazard = missed * hazard_at(w, item.life, item.first_age - item.unchecked_for)
        item.has_missed_fault = toss(w, number) > math.exp(-hazard)
        item.is_faulty = toss(w, number) < item.error_chance


@step
def begin(w: World, run: int) -> None:
    w.run, w.has_begun = run, False
    w.now = w.year_cost = 0.0
    w.next_entry = w.turnarounds = w.year = w.years = 0
    w.last_planned = -math.inf
    for node in range(len(w.tree_times)):
        w.tree_times[node] = math.inf
    for number in range(len(w.units)):
        unit = w.units[number]
        unit.until = unit.held_until = unit.paused = unit.spell_hours = 0.0
        unit.least_hours = RUNS
    for number in range(len(w.items)):
        item = w.items[number]
        item.draws, item.born, item.is_faulty, item.is_out = 0, -item.first_age, False, False
        item.back = item.tested_until = -math.inf
        item.is_alive = item.has_missed_fault = item.stays_faulty = False
        item.life, item.tosses, item.fouled, item.fouled_on = item.first_life, 0, 0.0, 0.0
        if item.fouling != NONE and item.first_age:
            item.fouled = look_up(w, item.fouling, item.first_age)
        if item.is_hidden and item.life != NONE:
            _inherit_faults(w, number)
        begin_life(w, number, item.first_age - item.unchecked_for)
    for number in range(w.recurring):
        job = w.jobs[number]
        job.started, job.deadline = -job.first_elapsed, job.first_deadline
        job.next_known, job.is_off_plan, job.last_planned = job.known, False, -math.inf
        job.is_owed, job.best_age, job.curves = False, job.first_best_age, job.first_curves
        set_job_timers(w, number)
    for number in range(len(w.protections)):
        w.protections[number].draws, w.protections[number].is_dead = 0, False
        check_protection(w, number)
        await_demand(w, number)
    for number in range(len(w.shocks)):
        w.shocks[number].draws = 0
        await_shock(w, number)
    set_timer(w, w.site_timers, w.diary[0].day if len(w.diary) else math.inf)
    set_timer(w, w.site_timers + 1, w.turnaround)
    set_timer(w, w.site_timers + 2, w.notice if w.review < math.inf else math.inf)


@step
def end(w: World) -> None:
    w.now = w.horizon
    for number in range(len(w.protections)):
        check_protection(w, number)
    for number in range(len(w.items)):
        charge_fouling(w, number)
        end_life(w, number, reading(w, w.items[number].clock, w.now) - w.items[number].born, 0.0)
    for number in range(len(w.units)):
        w.units[number].days_down += w.now - reading(w, number, w.now)


@step
def _close_year(w: World) -> None:
    w.now, bins = max(w.now, (w.years + 1) * DAYS_A_YEAR), len(w.year_counts)
    for number in range(len(w.items) if w.has_fouling else 0):
        charge_fouling(w, number)
    if bins:
        size = math.log(max(w.year_cost, LEAST_YEAR_COST) / LEAST_YEAR_COST) / YEAR_BIN
        index = min(int(size), bins - 1)
        w.year_least[index] = min(w.year_least[index], w.year_cost)
        w.year_counts[index] += 1
    w.years += 1
    w.year_cost = 0.0


@step
def _open_moment(w: World, time: float) -> None:
    w.now = max(w.now, time)
    w.moment += 1
    w.is_review = w.is_scheduled = w.is_breakdown = w.has_wanted = False
    day, days = int(w.now + TIME_TOLERANCE), len(w.days)
    w.day = day if day < days else days - CYCLE + (day - days) % CYCLE
    today = w.days[w.day]
    year = today.year + (day - w.day) // CYCLE * 4
    if year != w.year:
        w.year, w.budget_left = year, today.budget
    w.month = today.month


@step
def find_work(w: World) -> bool:
    """Ring the timers up to the next moment that has work to settle. False at the horizon."""
    withdraw(w, 0)
    number, time = first_timer(w)
    while not w.cancel[0] and w.moment < w.most_moments:
        start = time if w.has_begun else 0.0
        while (w.years + 1) * DAYS_A_YEAR <= min(start, w.horizon) + TIME_TOLERANCE:
            _close_year(w)
        if start >= w.horizon - TIME_TOLERANCE:
            return False
        _open_moment(w, start)
        for item in range(0 if w.has_begun else len(w.items)):
            if w.items[item].starts_failed:
                force(w, w.items[item].repair)
        w.has_begun, entry = True, w.next_entry
        while time <= w.now + TIME_TOLERANCE:
            ring(w, number)
            number, time = first_timer(w)
        if w.work_end or w.has_wanted or w.is_review or w.next_entry > entry:
            return True
    return False
