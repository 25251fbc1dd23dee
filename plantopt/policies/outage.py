"""Taking a protective device out of service: the risk of running on, against stopping."""

from collections.abc import Mapping
from dataclasses import dataclass

from plantopt.network.compiled import Network
from plantopt.network.safeguard import Safeguard
from plantopt.plant.model import Equipment


@dataclass(frozen=True)
class Outage:
    risk: float
    """The expected hazard cost of running while the device is out."""
    stop_cost: float
    must_stop: bool

    @property
    def stops(self) -> bool:
        return self.must_stop or self.risk > self.stop_cost

    @property
    def production_cost(self) -> float:
        return self.stop_cost if self.stops else 0.0

    @property
    def hazard_cost(self) -> float:
        return 0.0 if self.stops else self.risk


def outage(network: Network, item: Equipment, hours: float, *, as_stated: bool = False) -> Outage:
    """Any item out for `hours` at an average moment. `as_stated` lets its overrides count."""
    safeguards = network.safeguards_of(item)
    stated_chance = item.backup_failure_chance if as_stated else None
    risk = sum(
        safeguard.risk(hours, item.demand_rate if as_stated else None)
        * (safeguard.backup_failure_chance(item.name) if stated_chance is None else stated_chance)
        for safeguard in safeguards
    )
    if network.is_repaired_off_line(item):
        return Outage(risk, network.stops.alone(item.unit, hours), must_stop=True)
    protected = {safeguard.protection.unit: hours for safeguard in safeguards}
    return Outage(risk, network.stops.cost(protected), must_stop=False)


def risk_of_running(safeguard: Safeguard, out_hours: Mapping[str, float], start: float) -> float:
    """The risk of running from hour `start`, with devices that failed now out until their hours.

    The repairs run side by side, so the set that is out shrinks as each one ends.
    """
    risk = 0.0
    for end in sorted({hours for hours in out_hours.values() if hours > start}):
        out = [safeguard.devices[name] for name, hours in out_hours.items() if hours >= end]
        usual_rate = safeguard.protection.demand_rate
        rate = max(usual_rate if item.demand_rate is None else item.demand_rate for item in out)
        risk += safeguard.risk(end - start, rate) * _dead_chance(safeguard, out, end)
        start = end
    return risk


def _dead_chance(safeguard: Safeguard, out: list[Equipment], hours: float) -> float:
    stated = [item.backup_failure_chance for item in out if item.backup_failure_chance is not None]
    # A stated chance assumes that nothing else is known to be out.
    if stated and len(out) == 1:
        return stated[0]
    return max([safeguard.backup_failure_chance_today([item.name for item in out], hours), *stated])
