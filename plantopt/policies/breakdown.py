"""What must be done now, and Kabir's rules for whether a unit stops for it."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass

from plantopt.base.quantities import show_days
from plantopt.network.compiled import Network
from plantopt.network.stops import Hours, longest
from plantopt.plant.model import Equipment, Job
from plantopt.plant.state import limits
from plantopt.policies.outage import outage, risk_of_running


@dataclass(frozen=True)
class ForcedJob:
    item: Equipment
    job: Job
    reason: str
    is_repair: bool
    is_test: bool
    needs_stop: bool


@dataclass(frozen=True)
class Shutdown:
    """Whether to stop a unit while its failed protective devices are repaired."""

    unit: str
    devices: tuple[str, ...]
    risk: float
    """The expected hazard cost of repairing them on line."""
    stop_cost: float
    """What stopping for them adds to any stop that there is anyway."""
    hours: float | None
    """How long the unit stops for them, if it does."""
    risk_left: float
    must_stop: bool


@dataclass(frozen=True)
class Breakdown:
    jobs: tuple[ForcedJob, ...]
    shutdowns: tuple[Shutdown, ...]
    own_hours: Hours
    cost: float
    """The forced jobs, and the part of the stop that was not given from outside."""


def breakdown(network: Network, failed: Collection[str], given: Hours) -> Breakdown:
    """`given` is a stop from outside, in hours by unit."""
    jobs = tuple(_forced_jobs(network, failed))
    own = longest([*given.items(), *_stop_work(jobs)])
    shutdowns: list[Shutdown] = []
    for unit in network.stops.order:
        if shutdown := _shutdown(network, unit, jobs, given, shutdowns):
            shutdowns.append(shutdown)
            if shutdown.hours is not None:
                own = longest([*own.items(), (unit, shutdown.hours)])
    cost = sum(forced.job.cost for forced in jobs) + network.stops.extra(given, own)
    return Breakdown(jobs, tuple(shutdowns), own, cost)


def _stop_work(jobs: Iterable[ForcedJob]) -> list[tuple[str, float]]:
    return [(forced.item.unit, forced.job.hours) for forced in jobs if forced.needs_stop]


def _forced_jobs(network: Network, failed: Collection[str]) -> Iterator[ForcedJob]:
    equipment = network.plant.equipment
    for item in (equipment[name] for name in failed):
        needs_stop = network.is_repaired_off_line(item)
        yield ForcedJob(item, item.repair, "failed", True, False, needs_stop)
    for item in equipment.values():
        for limit in limits(item):
            if item.name in failed or not limit.is_due:
                continue
            reason = f"due: at its {limit}"
            if limit.is_overdue:
                reason = f"overdue: {show_days(limit.elapsed - limit.longest)} past its {limit}"
            is_test = item.test is not None and limit.job is item.test.job
            if item.test and is_test:
                needs_stop = item.test.offline
            else:
                needs_stop = outage(network, item, limit.job.hours, as_stated=True).stops
            yield ForcedJob(item, limit.job, reason, False, is_test, needs_stop)


def _shutdown(
    network: Network,
    unit: str,
    jobs: Iterable[ForcedJob],
    given: Hours,
    upstream: Iterable[Shutdown],
) -> Shutdown | None:
    """Stop where the risk of running on is more than the stop would cost (Kabir's 8.3.6)."""
    safeguards = [each for each in network.safeguards if each.protection.unit == unit]
    repairs = {
        forced.item.name: forced
        for forced in jobs
        if forced.is_repair and any(forced.item.name in each.devices for each in safeguards)
    }
    if not repairs:
        return None
    anyway = longest([
        *given.items(),
        *_stop_work(forced for forced in jobs if repairs.get(forced.item.name) is not forced),
        *((each.unit, each.hours) for each in upstream if each.hours is not None),
    ])  # fmt: skip
    hours_out = {name: forced.job.hours for name, forced in repairs.items()}
    down_anyway = network.stops.down_hours(anyway).get(unit, 0.0)

    def risk(hours: float | None) -> float:
        return sum(
            risk_of_running(
                each,
                {name: out for name, out in hours_out.items() if name in each.devices},
                start=max(hours or 0.0, down_anyway),
            )
            for each in safeguards
        )

    def stop_cost(hours: float | None) -> float:
        return 0.0 if hours is None else network.stops.extra(anyway, {unit: hours})

    # Stopping for the quickest repairs only may revive the protection, so each length is weighed.
    least = longest(_stop_work(repairs.values())).get(unit)
    lengths = sorted(hours for hours in hours_out.values() if hours > max(least or 0, down_anyway))
    best = min([least, *lengths], key=lambda hours: stop_cost(hours) + risk(hours))
    compared = max(hours_out.values()) if best is None else best
    return Shutdown(
        unit=unit,
        devices=tuple(repairs),
        risk=risk(None),
        stop_cost=stop_cost(compared),
        hours=best,
        risk_left=risk(best),
        must_stop=least is not None,
    )
