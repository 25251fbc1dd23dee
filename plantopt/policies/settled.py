"""The plant with every `auto` interval chosen, and with intervals cut to meet its targets."""

import math
from collections.abc import Mapping
from dataclasses import replace

from plantopt.base.quantities import HOURS_A_DAY, whole_days
from plantopt.network.compiled import Network
from plantopt.network.safeguard import Safeguard
from plantopt.plant.model import Equipment, ProofTest
from plantopt.plant.upkeep_build import banks
from plantopt.policies.protective.choosing import Tests
from plantopt.policies.protective.dead_time import Intervals
from plantopt.policies.steady.monitoring import best_interval
from plantopt.policies.steady.wear import part_of

# The multiples of its best interval to which an off-line `auto` test might wait for a stop.
_WAITS = (math.inf, 2.0, 1.3)


def settled(network: Network) -> Network:
    """Its intervals are then numbers, which every policy keeps.

    Raises `InfeasibleError` if a target cannot be met.
    """
    return _with_turns(_with_inspections(_with_tests_chosen(network)))


def with_tests(network: Network, tests: Mapping[str, ProofTest]) -> Network:
    equipment = network.plant.equipment
    return _with(network, {name: replace(equipment[name], test=tests[name]) for name in tests})


def with_intervals(network: Network, intervals: Intervals) -> Network:
    tests = _tests_of(network)
    return with_tests(
        network, {name: replace(tests[name], interval=intervals[name]) for name in intervals}
    )


def _with_tests_chosen(network: Network) -> Network:
    stated = _tests_of(network)
    automatic = {name for name, test in stated.items() if test.is_auto}
    chosen = [each for each in network.safeguards if automatic & each.devices.keys()]
    targeted = [each for each in network.safeguards if each.protection.target_fdt]
    if not (chosen or targeted):
        return network
    tests = Tests(network, [*chosen, *targeted])
    best = tests.cheapest(chosen)
    # A stated interval stays as it is, unless a target needs it shorter.
    intervals = tests.stated | {name: best[name] for name in automatic}
    for safeguard in chosen:
        if not tests.meets_target(safeguard, intervals):
            intervals |= {name: best[name] for name in best.keys() & safeguard.devices}
    intervals = tests.within_targets(targeted, intervals)
    longest = _waiting_for_stops(tests, targeted, intervals, stated)
    changed = {name: stated[name].cut_to(interval) for name, interval in intervals.items()}
    for name in automatic:
        changed[name] = replace(changed[name], slack=longest[name] - intervals[name])
    return with_tests(network, changed)


def _waiting_for_stops(
    tests: Tests, targeted: list[Safeguard], intervals: Intervals, stated: Mapping[str, ProofTest]
) -> dict[str, float]:
    """An off-line `auto` test has no limit but its targets. Its best interval is only advice."""
    longest = dict(intervals)
    for name in (name for name in intervals if stated[name].is_auto and stated[name].offline):
        homes = [each for each in targeted if name in each.devices]
        if any(tests.is_at_target(each, longest) for each in homes):
            continue
        for multiple in _WAITS:
            tried = longest | {name: min(multiple * intervals[name], tests.stated[name])}
            # A longer interval would lengthen the target's window too, which must earn nothing.
            if all(tests.meets_target(each, tried, window_as=intervals) for each in homes):
                longest = tried
                break
    return longest


def _with_inspections(network: Network) -> Network:
    plant, changed = network.plant, {}
    for name, item in plant.equipment.items():
        if item.inspection and item.inspection.is_auto and item.life:
            part = part_of(network, item, item.life)
            best = best_interval(part, item.inspection, plant.discount_rate)
            interval = max(whole_days(best), 1) if math.isfinite(best) else best
            changed[name] = replace(item, inspection=replace(item.inspection, interval=interval))
    return _with(network, changed)


def _with_turns(network: Network) -> Network:
    changed = {}
    for members in banks(network.plant.equipment).values():
        (item, fouling), *partners = sorted(members, key=lambda member: -member[0].age)
        left = min(each.carries_until - other.age for other, each in partners)
        if math.isfinite(left):
            age = item.age + whole_days(left - item.job.hours / HOURS_A_DAY)
            changed[item.name] = replace(item, fouling=replace(fouling, turn_age=age))
    return _with(network, changed)


def _tests_of(network: Network) -> dict[str, ProofTest]:
    return {name: item.test for name, item in network.plant.equipment.items() if item.test}


def _with(network: Network, changed: Mapping[str, Equipment]) -> Network:
    if not changed:
        return network
    plant = network.plant
    return network.in_state(replace(plant, equipment={**plant.equipment, **changed}))
