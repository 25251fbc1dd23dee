"""Taking an item out of service: the risk and loss of running on, against stopping."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from plantopt.base.quantities import HOURS_A_DAY
from plantopt.network.compiled import Network
from plantopt.network.safeguard import Safeguard
from plantopt.plant.model import Equipment, Job

Monthly = tuple[float, ...]
"""An amount for each of `Stops.months`."""


@dataclass(frozen=True)
class Outage:
    risk: float
    """The expected hazard cost of running while the item is out."""
    losses: Monthly
    """The production that is expected to be lost meanwhile."""
    stop_costs: Monthly
    """With the crews' call-outs."""
    access: float
    must_stop: bool

    @property
    def stop_cost(self) -> float:
        return sum(self.stop_costs) / len(self.stop_costs)

    @property
    def loss(self) -> float:
        return sum(self.losses) / len(self.losses)

    @property
    def stops(self) -> bool:
        return self.must_stop or self.risk > self.stop_cost

    @property
    def production_costs(self) -> Monthly:
        return self.stop_costs if self.stops else self.losses

    @property
    def production_cost(self) -> float:
        return self.stop_cost if self.stops else self.loss

    @property
    def hazard_cost(self) -> float:
        return 0.0 if self.stops else self.risk

    def mixed(self, other: "Outage", share: float) -> "Outage":
        """The mean, if `share` of the outages are of the other kind."""

        def mean(one: float, another: float) -> float:
            return one + share * (another - one)

        losses = tuple(map(mean, self.production_costs, other.production_costs))
        risk, access = mean(self.hazard_cost, other.hazard_cost), mean(self.access, other.access)
        return Outage(risk, losses, (math.inf,), access, must_stop=False)


def outage(network: Network, item: Equipment, job: Job, *, as_stated: bool = False) -> Outage:
    """Any item out for one job at an average moment. `as_stated` lets its overrides count."""
    safeguards, stops, hours = network.safeguards_of(item), network.stops, job.hours
    stated_chance = item.backup_failure_chance if as_stated else None
    risk = sum(
        safeguard.risk(hours, item.demand_rate if as_stated else None)
        * (safeguard.backup_failure_chance(item.name) if stated_chance is None else stated_chance)
        for safeguard in safeguards
    )
    must_stop = network.is_repaired_off_line(item)
    protected = {safeguard.protection.unit: hours for safeguard in safeguards}
    call_outs = stops.call_outs([job])
    stop_costs = tuple(
        call_outs + (month.alone(item.unit, hours) if must_stop else month.cost(protected))
        for month in stops.months
    )
    bypassed = item.fouling.bypassed * hours / HOURS_A_DAY if item.fouling else 0.0
    losses = tuple(bypassed + loss for loss in _losses(network, item, job))
    return Outage(risk, losses, stop_costs, stops.access([job]), must_stop)


def _losses(network: Network, item: Equipment, job: Job) -> Monthly:
    """A test leaves the item in production. Other jobs cut the rate, or lean on its partners."""
    months, standby = network.stops.months, network.standby.get(item.name)
    if (item.test and job is item.test.job) or not (standby or item.rate_loss):
        return (0.0,) * len(months)
    if standby is None:
        return tuple(month.slowed(item.unit, item.rate_loss, job.hours) for month in months)
    loss = standby.loss(network.plant.equipment, {item.name: job.hours})
    common = standby.common_share(item.name) if job is item.repair else 0.0
    return tuple(
        loss.chance * month.cost({item.unit: loss.hours})
        + common * month.alone(item.unit, job.hours)
        for month in months
    )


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
