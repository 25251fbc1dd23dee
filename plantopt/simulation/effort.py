"""About how much work a simulation is, before it starts."""

from plantopt.network.compiled import Network
from plantopt.plant.model import Equipment


def events_a_day(network: Network, horizon: float = 0.0) -> float:
    plant = network.plant
    demands = sum(protection.demand_rate for protection in plant.protections.values())
    return demands + sum(_events(item, horizon) for item in plant.equipment.values()) + 1e-3


def _events(item: Equipment, horizon: float) -> float:
    rate = 1 / item.max_age + (1 / item.test.interval if item.test else 0.0)
    rate += 1 / item.inspection.interval if item.inspection else 0.0
    if item.life is None:
        return rate
    failures = 1 / item.life.mean
    if item.minimal_repair and (span := min(horizon, item.max_age)):
        failures = max(float(item.life.after(item.age).cumulative_hazard(span)) / span, failures)
    # An item cannot fail again until its repair has ended.
    return rate + 1 / (1 / failures + item.repair.hours / 24)
