"""The plant with every `auto` interval chosen, and with intervals cut to meet its targets."""

from dataclasses import replace

from plantopt.network.compiled import Network
from plantopt.plant.model import Equipment
from plantopt.policies.protective.choosing import Tests
from plantopt.policies.protective.dead_time import Intervals
from plantopt.policies.steady.monitoring import best_interval
from plantopt.policies.steady.wear import part_of

SLACK = 1.5
"""A plan may put an `auto` test off to this many times its best interval, within the targets."""


def settled(network: Network, slack: float = 1.0) -> Network:
    """Its intervals are then numbers, which every policy keeps as limits.

    Raises `InfeasibleError` if a target cannot be met.
    """
    automatic = {name for name, item in network.plant.equipment.items() if _is_auto(item)}
    safeguards = [
        each
        for each in network.safeguards
        if each.protection.target_fdt or automatic & each.devices.keys()
    ]
    if safeguards:
        tests = Tests(network)
        best = tests.cheapest(each for each in safeguards if automatic & each.devices.keys())
        longest = {
            name: min(slack * best[name], stated) if name in automatic else stated
            for name, stated in tests.stated.items()
        }
        # Where a target set the best intervals, they are the cheapest that meet it.
        for each in safeguards:
            if automatic & each.devices.keys() and tests.is_at_target(each, best):
                longest |= {name: best[name] for name in best.keys() & each.devices}
        network = with_test_intervals(network, tests.within_targets(safeguards, longest))
    return _with_inspections(network)


def with_test_intervals(network: Network, intervals: Intervals) -> Network:
    equipment = network.plant.equipment
    changed = {
        name: replace(item, test=replace(item.test, interval=intervals[name]))
        for name, item in equipment.items()
        if item.test and name in intervals
    }
    return network.in_state(replace(network.plant, equipment={**equipment, **changed}))


def _with_inspections(network: Network) -> Network:
    plant, changed = network.plant, {}
    for name, item in plant.equipment.items():
        if item.inspection and item.inspection.is_auto and item.life:
            part = part_of(network, item, item.life)
            interval = best_interval(part, item.inspection, plant.discount_rate)
            changed[name] = replace(item, inspection=replace(item.inspection, interval=interval))
    if not changed:
        return network
    return network.in_state(replace(plant, equipment={**plant.equipment, **changed}))


def _is_auto(item: Equipment) -> bool:
    return item.test is not None and item.test.is_auto
