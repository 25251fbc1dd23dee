"""Fitting a policy to a plant, on random numbers of its own."""

import datetime as dt
import hashlib
import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from plantopt.base.arrays import Floats, floats
from plantopt.base.clock import Clock
from plantopt.base.errors import InfeasibleError, Place
from plantopt.network.compiled import Network
from plantopt.plant.model import Equipment, Job, Plant
from plantopt.plant.site import ALWAYS, StopRules
from plantopt.policies.joint import Joint, joint_items, solve_jointly
from plantopt.policies.lookahead import Lookahead, Tuning
from plantopt.policies.settled import settled
from plantopt.simulation import conduct
from plantopt.simulation.cache import recall, remember
from plantopt.simulation.effort import events_a_day
from plantopt.simulation.kernel.world import World
from plantopt.simulation.layout import Layout
from plantopt.simulation.tallies import run_batch, warm_up

SEED = 2**62
"""Beyond the seeds that a user can give, so that the rule is never judged on its own tuning."""
_TRIALS = [
    Tuning(),
    *(
        Tuning(rate * scale, job_share, failure_share)
        for job_share, failure_share, rate in [(0.3, 1, 1), (1, 0.3, 1), (1, 0.6, 2), (1, 1, 3)]
        for scale in (1, 2, 4)
    ),
    *(Tuning(rate, 0.6, 0.6) for rate in (0.7, 4)),
]
# Each round of the race: how many trials go into it, and how long its run is.
_ROUNDS = ((len(_TRIALS), 1), (5, 3), (2, 6))
_MOST_STOPS, _FEWEST_STOPS = 4000, 250
# The work allowed for each trial's first run, in jobs weighed. It comes to a few seconds in all.
_WORK = 1e6
_MOST_EVENTS, _MOST_RUNS = 2e5, 1000
# How much of a run's luck is taken out of its cost. Any figure is unbiased; this one is quiet.
_LUCK_SHARE = 0.6
_DAY_ZERO, _NOWHERE = dt.date(2001, 1, 1), Place("")


def tuned(network: Network, clock: Clock) -> Tuning | Joint:
    """It depends on no age or date, so it stays in the cache as the plant gets older."""
    is_joint = bool(joint_items(network))
    if not is_joint and _stops_affordable(network) < _FEWEST_STOPS:
        return Tuning()
    plant = _timeless(network.plant)
    key = hashlib.sha256(f"{_code_digest()}{is_joint}{plant}".encode()).hexdigest()[:32]
    if (found := recall(key)) is None:
        clock.say("Fitting the rule to this plant, which is done once")
        timeless = Network(plant)
        found = _solve(timeless) if is_joint else {"tuning": floats(_race(timeless, clock))}
        remember(key, found)
    if is_joint:
        return Joint(found["tops"], found["table"], *found["figures"].tolist())
    return Tuning(*found["tuning"].tolist())


def cheapest(layout: Layout, worlds: Sequence[World], clock: Clock) -> int:
    """Which of these costs least over the horizon. The first, if there is no time to tell."""
    days = min(_MOST_EVENTS / 5, _WORK * 30 / len(layout.items)) / events_a_day(layout.network)
    horizon = min(layout.horizon, days)
    if len(worlds) == 1 or not _stops_affordable(layout.network) > _FEWEST_STOPS / 10:
        return 0
    warm_up(layout.world, clock)
    runs = range(min(int(days / horizon), _MOST_RUNS))
    return int(np.argmin([_quiet_cost(world, horizon, runs) for world in worlds]))


def _quiet_cost(world: World, horizon: float, runs: range) -> float:
    world = replace(world, horizon=horizon, counts_luck=True, most_moments=25 * _MOST_EVENTS)
    tally = run_batch(world, SEED, runs)
    assert tally
    return float(np.sum(tally.costs - _LUCK_SHARE * tally.luck))


def _solve(network: Network) -> dict[str, Floats]:
    tops, table, *figures = solve_jointly(network, joint_items(network))
    return {"tops": tops, "table": table, "figures": floats(figures)}


def _stops_affordable(network: Network) -> float:
    plant = network.plant
    searched = len(plant.equipment) * math.sqrt(len(plant.units)) * (2 if plant.crews else 1)
    return min(_WORK / (searched * (1 + conduct.REVIEWS_BETWEEN_STOPS)), _MOST_STOPS)


def _race(network: Network, clock: Clock) -> Tuning:
    """All the trials meet the same lives, and the cheapest go on to longer runs."""
    try:
        network = settled(network)
    except InfeasibleError:  # A target rests on staggered tests, and here they are in step.
        return Tuning()
    lookahead = Lookahead(network)
    stops_a_day = lookahead.outlook(Tuning()).stops_a_day
    if not stops_a_day:
        return Tuning()
    days = min(_stops_affordable(network) / stops_a_day, _MOST_EVENTS / events_a_day(network))
    if days * stops_a_day < _FEWEST_STOPS / 2:
        return Tuning()
    layout = Layout(network, days * _ROUNDS[-1][1])
    warm_up(layout.world, clock)
    worlds = {trial: conduct.by_outlook(layout, lookahead.outlook(trial)) for trial in _TRIALS}
    costs = dict.fromkeys(_TRIALS, 0.0)
    for run, (count, length) in enumerate(_ROUNDS):
        clock.say(f"Fitting the rule to this plant, round {run + 1} of {len(_ROUNDS)}")
        costs = {trial: costs[trial] for trial in sorted(costs, key=costs.__getitem__)[:count]}
        for trial in costs:
            costs[trial] += _quiet_cost(worlds[trial], days * length, range(run, run + 1))
    return min(costs, key=costs.__getitem__)


def _timeless(plant: Plant) -> Plant:
    """With every item new, nothing that has a date, and no words that do not count."""
    rules = plant.stop_rules
    return replace(
        plant,
        name="",
        currency="",
        as_of=_DAY_ZERO,
        notice=0.0,
        units={name: replace(unit, place=_NOWHERE) for name, unit in plant.units.items()},
        equipment={name: _as_new(item) for name, item in plant.equipment.items()},
        protections={n: replace(each, place=_NOWHERE) for n, each in plant.protections.items()},
        stop_rules=StopRules(
            blackouts=tuple(
                replace(b, place=_NOWHERE) for b in rules.blackouts if b.period.every_year
            ),
            min_gap=rules.min_gap,
            longest_hours=rules.longest_hours,
            budgets={None: rules.budgets[None]} if None in rules.budgets else {},
        ),
        plan_defaults=type(plant.plan_defaults)(),
        sources=(),
        warnings=(),
    )


def _as_new(item: Equipment) -> Equipment:
    test = item.test and replace(item.test, since=0.0, job=_undated(item.test.job))
    return replace(
        item,
        age=0.0,
        job=_undated(item.job),
        repair=_undated(item.repair),
        test=test,
        inspection=item.inspection and replace(item.inspection, since=0.0),
        condition=None,
        description="",
        place=_NOWHERE,
    )


def _undated(job: Job) -> Job:
    lasting = tuple(each for each in job.forbidden if each.every_year or each == ALWAYS)
    return replace(job, pinned=(), forbidden=lasting)


@cache
def _code_digest() -> str:
    """A tuning holds only for the code that made it."""
    package = Path(__file__).parent.parent
    paths = sorted([*package.glob("simulation/**/*.py"), *package.glob("policies/**/*.py")])
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()
