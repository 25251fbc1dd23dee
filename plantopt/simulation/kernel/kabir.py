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
# An item is taken to be no older than this share of its curves, so that some chance is left.
_OLDEST = 0.9


@step
def _survival(w: World, number: int, age: float, wait: float) -> float:
    """Of the item whose renewal has this number."""
    age = min(age, _OLDEST * w.jobs[number].top)
    return curve_at(w, number, SURVIVAL, age + wait) / curve_at(w, number, SURVIVAL, age)


@step
def _age(w: World, number: int) -> float:
    job = w.jobs[number]
    item = w.items[job.owner]
    is_as_new = is_renewed_now(w, job.owner) or not (item.ages or item.life == NONE)
    return 0.0 if is_as_new and job.kind != TEST else age_of(w, number)


@step
def _fixed_wait(w: World, number: int) -> float:
    """For a job that falls due and has no failure to forestall. Otherwise infinity."""
    job = w.jobs[number]
    if job.kind != TEST and w.items[job.owner].life != NONE:
        return math.inf
    return max(job.longest - _age(w, number), 0.0)


@step
def _outlasts(w: World, number: int, wait: float) -> float:
    fixed = _fixed_wait(w, number)
    return (
        _survival(w, number, _age(w, number), wait) if fixed == math.inf else 1.0 * (wait <= fixed)
    )


@step
def _tabulate(w: World, unit: int) -> None:
    """Each rival's chance of lasting each of the `waits`. The last row is their product."""
    all_last = len(w.survivals) - 1
    for node in range(len(w.waits)):
        w.survivals[all_last, node] = 1.0
    for index in range(w.units[unit].rivals, w.units[unit].rivals_end):
        rival = w.links[index]
        if _fixed_wait(w, rival) < math.inf:
            continue
        age = min(_age(w, rival), _OLDEST * w.jobs[rival].top)
        scale, chance = 1 / curve_at(w, rival, SURVIVAL, age), 1.0
        for node in range(len(w.waits)):
            chance = scale * curve_at(w, rival, SURVIVAL, age + w.waits[node]) if chance else 0.0
            chance = chance if chance > 1e-7 else 0.0
            w.survivals[rival, node] = chance
            w.survivals[all_last, node] *= chance


@step
def _pairwise_chance(w: World, number: int, least: float) -> float:
    """It gives up once the chance is below `least`."""
    unit, fixed, chance = w.units[w.jobs[number].unit], _fixed_wait(w, number), 1.0
    own = w.survivals[number]
    for index in range(unit.rivals, unit.rivals_end):
        rival = w.links[index]
        if rival == number:
            continue
        if fixed < math.inf:
            chance *= _outlasts(w, rival, fixed)
        elif w.items[w.jobs[rival].owner].life == NONE:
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
    if _fixed_wait(w, number) < math.inf:
        return _pairwise_chance(w, number, 0.0)
    unit, end, chance = w.units[w.jobs[number].unit], math.inf, 0.0
    for index in range(unit.rivals, unit.rivals_end):
        if w.items[w.jobs[w.links[index]].owner].life == NONE:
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
def _avoided_stop(w: World, number: int) -> float:
    job, age, left = w.jobs[number], age_of(w, number), _fixed_wait(w, number)
    if left == math.inf:
        left = curve_at(w, number, TIME_LEFT, age)
    wasted = job.cost * left / (age + left) if left > 0 else 0.0
    worth = job.worth * math.exp(-w.discount_rate * left)
    wait = wait_for_known_stop(w, number)
    if wait < math.inf:
        worth *= 1 - _outlasts(w, number, wait)
    if worth <= wasted:
        return 0.0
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
    tabulated = NONE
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
            checked_at = age - unchecked if item.ages else 0.0
            faulty = 1 - _survival(w, item.renewal, checked_at, unchecked)
            repair = w.jobs[item.repair]
            in_interval = 1 - _survival(w, item.renewal, checked_at, job.longest)
            benefit = repair.worth * in_interval + job.worth - repair.cost * faulty
        if job.avoids_stop:
            if job.unit != tabulated:
                tabulated = job.unit
                _tabulate(w, tabulated)
            benefit = _avoided_stop(w, number)
        offer(w, number, benefit, faulty)
