"""The gains of `policies.gains`, from tabulated lives."""

import math

from plantopt.simulation.kernel import step
from plantopt.simulation.kernel.curves import curve_at, wait_for_known_stop
from plantopt.simulation.kernel.jobs import age_of, is_renewed_now
from plantopt.simulation.kernel.rows import KABIR, NONE, TEST
from plantopt.simulation.kernel.scope import is_allowed, offer
from plantopt.simulation.kernel.timers import reading
from plantopt.simulation.kernel.world import World

SURVIVAL, TIME_LEFT = range(2)
CLEANING_BENEFIT = TIME_LEFT
# An item is taken to be no older than this share of its curves, so that some chance is left.
_OLDEST = 0.98


@step
def _course(w: World, number: int) -> int:
    return number if is_renewed_now(w, w.jobs[number].owner) else w.jobs[number].curves


@step
def _survival(w: World, number: int, age: float, wait: float) -> float:
    """Of the item whose renewal has this number."""
    course = _course(w, number)
    age = min(age, _OLDEST * w.courses[course].top)
    return curve_at(w, course, SURVIVAL, age + wait) / curve_at(w, course, SURVIVAL, age)


@step
def _age(w: World, number: int) -> float:
    job = w.jobs[number]
    is_as_new = is_renewed_now(w, job.owner) or not _ages(w, number)
    return 0.0 if is_as_new and job.kind != TEST else age_of(w, number)


@step
def _ages(w: World, number: int) -> bool:
    item = w.items[w.jobs[number].owner]
    return item.ages or item.life == NONE or item.life != item.usual_life


@step
def _is_fixed(w: World, number: int) -> bool:
    """Whether the job falls due, and has no failure to forestall."""
    return w.jobs[number].kind == TEST or w.items[w.jobs[number].owner].life == NONE


@step
def _fixed_wait(w: World, number: int) -> float:
    return max(w.jobs[number].interval - _age(w, number), 0.0)


@step
def _outlasts(w: World, number: int, wait: float) -> float:
    if _is_fixed(w, number):
        return 1.0 if wait <= _fixed_wait(w, number) else 0.0
    return _survival(w, number, _age(w, number), wait)


@step
def _tabulate(w: World, unit: int) -> None:
    """Each rival's chance of lasting each of the `waits`. The last row is their product."""
    all_last = len(w.survivals) - 1
    for node in range(len(w.waits)):
        w.survivals[all_last, node] = 1.0
    for index in range(w.units[unit].rivals, w.units[unit].rivals_end):
        rival = w.links[index]
        if _is_fixed(w, rival):
            continue
        course = _course(w, rival)
        age = min(_age(w, rival), _OLDEST * w.courses[course].top)
        scale, chance = 1 / curve_at(w, course, SURVIVAL, age), 1.0
        for node in range(len(w.waits)):
            chance = scale * curve_at(w, course, SURVIVAL, age + w.waits[node]) if chance else 0.0
            chance = chance if chance > 1e-7 else 0.0
            w.survivals[rival, node] = chance
            w.survivals[all_last, node] *= chance


@step
def _count_early_ends(w: World, unit: int) -> float:
    """The number of rivals that are expected to fail within `World.probe`."""
    count = 0.0
    for index in range(w.units[unit].rivals, w.units[unit].rivals_end):
        count += 1 - _outlasts(w, w.links[index], w.probe)
    return count


@step
def _pairwise_chance(w: World, number: int, least: float) -> float:
    """It gives up once the chance is below `least`."""
    unit, is_fixed, chance = w.units[w.jobs[number].unit], _is_fixed(w, number), 1.0
    own = w.survivals[number]
    for index in range(unit.rivals, unit.rivals_end):
        rival = w.links[index]
        if rival == number:
            continue
        if is_fixed:
            chance *= _outlasts(w, rival, _fixed_wait(w, number))
        elif _is_fixed(w, rival):
            chance *= 1 - _outlasts(w, number, _fixed_wait(w, rival))
        else:
            other, total = w.survivals[rival], 0.0
            for node in range(1, len(w.waits)):
                total += (own[node - 1] - own[node]) * (other[node - 1] + other[node])
            chance *= total / 2
        if chance <= least:
            return 0.0
    return chance


@step
def _exact_chance(w: World, number: int) -> float:
    if _is_fixed(w, number):
        return _pairwise_chance(w, number, 0.0)
    unit, end, chance = w.units[w.jobs[number].unit], math.inf, 0.0
    for index in range(unit.rivals, unit.rivals_end):
        if _is_fixed(w, w.links[index]):
            end = min(end, _fixed_wait(w, w.links[index]))
    own, every = w.survivals[number], w.survivals[len(w.survivals) - 1]
    for node in range(1, len(w.waits)):
        start, width = w.waits[node - 1], w.waits[node] - w.waits[node - 1]
        if start >= end or own[node - 1] == 0:
            break
        before = every[node - 1] / own[node - 1]
        after = every[node] / own[node] if own[node] else before
        part = min((end - start) / width, 1.0)
        chance += part * (own[node - 1] - own[node]) * (before + part * (after - before) / 2)
    return chance


@step
def _avoided_stop(w: World, number: int, early_ends: float) -> float:
    job, age = w.jobs[number], age_of(w, number)
    if _is_fixed(w, number):
        left = max(job.longest - age, 0.0)
    else:
        left = curve_at(w, job.curves, TIME_LEFT, age)
    wasted = job.cost * left / (age + left) if left > 0 else 0.0
    worth = job.worth * math.exp(-w.discount_rate * left)
    wait = wait_for_known_stop(w, number)
    if wait < math.inf:
        worth *= 1 - _outlasts(w, number, wait)
    # It loses to each rival that ends within the probe if it does not. That rules most jobs out.
    most = math.exp(-_outlasts(w, number, w.probe) * max(early_ends - 1, 0.0))
    if worth * (most if w.rule == KABIR else 1.0) <= wasted:
        return 0.0
    if w.tabulated != job.unit:
        w.tabulated = job.unit
        _tabulate(w, job.unit)
    if w.rule == KABIR:
        return worth * _pairwise_chance(w, number, wasted / worth) - wasted
    return worth * _exact_chance(w, number) - wasted


@step
def offer_kabir(w: World) -> None:
    """Only the units that are down, and those that they feed, are within the rule's reach."""
    for number in range(len(w.units)):
        unit = w.units[number]
        unit.is_reached = unit.down_hours >= 0
        for index in range(unit.feeds, unit.feeds_end):
            unit.is_reached = unit.is_reached or w.units[w.feeds[index].feeder].is_reached
    w.tabulated, counted, early_ends = NONE, NONE, 0.0
    for number in range(w.recurring):
        job = w.jobs[number]
        item = w.items[job.owner]
        if not (job.is_offered and w.units[job.unit].is_reached and is_allowed(w, number)):
            continue
        if item.settled == w.moment or item.is_out:
            continue
        faulty = benefit = 0.0
        if job.kind == TEST:
            age = max(reading(w, item.clock, w.now) - item.born, 0.0)
            unchecked = min(age_of(w, number), age)
            checked_at = age - unchecked if _ages(w, number) else 0.0
            faulty = 1 - _survival(w, item.renewal, checked_at, unchecked) ** item.tested_share
            repair = w.jobs[item.repair]
            in_interval = (
                1 - _survival(w, item.renewal, checked_at, job.interval) ** item.tested_share
            )
            benefit = repair.worth * in_interval + job.worth - repair.cost * faulty
        if job.is_cleaning:
            benefit = curve_at(w, number, CLEANING_BENEFIT, age_of(w, number))
        elif job.avoids_stop:
            if job.unit != counted:
                counted, early_ends = job.unit, _count_early_ends(w, job.unit)
            benefit = _avoided_stop(w, number, early_ends)
        offer(w, number, benefit, faulty)
