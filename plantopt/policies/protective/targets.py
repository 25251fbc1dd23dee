"""Keeping a plan within its targets: the limits that it gets, and the exact check of its dates."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from plantopt.base.errors import InfeasibleError, Problem
from plantopt.network.compiled import Network
from plantopt.network.safeguard import Safeguard
from plantopt.plant.model import Equipment
from plantopt.plant.state import limits, with_ages
from plantopt.policies.protective.choosing import Tests
from plantopt.policies.protective.dead_time import DeadTime, window_of
from plantopt.policies.protective.history import Check, Device, dated_history, steady_checks
from plantopt.policies.settled import with_tests

_MARGIN = 0.98


@dataclass(frozen=True)
class Protected:
    """A protection's exact dead time under a plan."""

    safeguard: Safeguard
    dead_time: DeadTime
    fdt: float
    """The mean up to the horizon."""
    worst_fdt: float
    window: float
    from_day: float
    """The windows start once the work that was overdue on day 0 has had its first chance."""
    worst_day: float

    @property
    def misses_target(self) -> bool:
        target = self.safeguard.protection.target_fdt
        return target is not None and self.worst_fdt > target

    def problem(self) -> Problem:
        protection, start = self.safeguard.protection, self.worst_day

        def within(days: np.ndarray) -> np.ndarray:
            return (start <= days) & (days < start + self.window)

        name = min(self.safeguard.devices, key=lambda each: self.dead_time.total(within, each))
        cause = (
            f"No plan was found that meets its target_fdt of {protection.target_fdt:g}: the dead "
            f"time is {self.worst_fdt:.3g} from day {start:.0f}. The limiting device is {name}."
        )
        remedy = "Shorten its test `interval` or its `max_age`, or test it before the plan starts."
        return Problem(cause, remedy, protection.place, f"protections.{protection.name}")


def planned_protection(
    network: Network, safeguard: Safeguard, checks: Mapping[str, Sequence[Check]], horizon: int
) -> Protected:
    """Where a window outlasts the horizon, the tests are taken to go on at their intervals."""
    devices = safeguard.devices
    window = window_of({name: item.test.interval for name, item in devices.items() if item.test})
    caught_up = max(_caught_up(item, checks.get(name, ())) for name, item in devices.items())
    end = max(horizon, caught_up + window)
    histories = {}
    for name, item in devices.items():
        planned = checks.get(name, ())
        beyond = _beyond(item, planned, horizon, end)
        histories[name] = dated_history(Device.of(network, item), item, [*planned, *beyond], end)
    dead = DeadTime(safeguard, histories, end, cuts=[horizon])
    mean = min(dead.total(lambda days: days < horizon) / horizon, 1.0)
    worst, day = dead.worst(window, caught_up)
    return Protected(safeguard, dead, mean, worst, window, caught_up, day)


def _caught_up(item: Equipment, checks: Sequence[Check]) -> float:
    firsts = (
        min((each.day for each in checks if each.renews == (limit.job is item.job)), default=0.0)
        for limit in limits(item)
        if limit.is_due
    )
    return max(firsts, default=0.0)


def _beyond(item: Equipment, checks: Sequence[Check], horizon: int, end: float) -> list[Check]:
    if end <= horizon or item.test is None:
        return []
    renewed = max((each.day for each in checks if each.renews), default=None)
    tested = max((each.day for each in checks), default=-item.unchecked_for)
    then = replace(item, test=replace(item.test, since=-tested))
    if renewed is not None:
        then = replace(then, age=-renewed, condition=None)
    return steady_checks(then, item.test.interval, horizon, end)


def for_any_stagger(network: Network) -> Network:
    """A plan moves tests, so a target must not rest on their being staggered today.

    Intervals are cut until it holds with all tests in step. Failing that, they keep their step.
    """
    for index, safeguard in enumerate(network.safeguards):
        protection = safeguard.protection
        if protection.target_fdt and any(group.has_spare for group in protection.needs.groups()):
            since = {name: 0.0 for name, item in safeguard.devices.items() if item.test}
            in_step = network.in_state(with_ages(network.plant, {}, since))
            network = _cut(network, in_step, index)
    return network


def tightened(network: Network, missed: Iterable[Protected]) -> Network:
    """For another try, after a plan whose dates missed these targets."""
    names = list(network.plant.protections)
    for each in missed:
        protection = each.safeguard.protection
        tests, index = Tests(network, [each.safeguard]), names.index(protection.name)
        steady = tests.steady(network.safeguards[index], _longest(network.safeguards[index]))
        target = steady.worst_fdt * _MARGIN * (protection.target_fdt or 0) / each.worst_fdt
        protections = {**network.plant.protections}
        protections[protection.name] = replace(protection, target_fdt=target)
        stricter = network.in_state(replace(network.plant, protections=protections))
        network = _cut(network, stricter, index)
    return network


def _cut(network: Network, model: Network, index: int) -> Network:
    """With the intervals of one protection cut so that it meets its target in `model`."""
    safeguard = model.safeguards[index]
    longest = _longest(safeguard)
    tests = {name: test for name in longest if (test := network.plant.equipment[name].test)}
    try:
        cut = Tests(model, [safeguard]).within_targets([safeguard], longest)
    except InfeasibleError:
        return with_tests(
            network, {name: replace(each, keeps_step=True) for name, each in tests.items()}
        )
    return with_tests(network, {name: each.cut_to(cut[name]) for name, each in tests.items()})


def _longest(safeguard: Safeguard) -> dict[str, float]:
    return {name: item.test.longest for name, item in safeguard.devices.items() if item.test}
