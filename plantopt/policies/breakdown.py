"""What must be done now, and Kabir's rules for whether a unit stops for it."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass

from plantopt.base.quantities import show_days
from plantopt.network.compiled import Network
from plantopt.network.graph import lost_with
from plantopt.network.stops import Hours, Work, longest
from plantopt.plant.model import Equipment, Job
from plantopt.plant.state import age_limit, limits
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
class RunningOn:
    """Items that are out while their unit runs: on its spares, or at a lower rate."""

    unit: str
    equipment: tuple[str, ...]
    partners: tuple[str, ...]
    stop_chance: float
    """That the partners cannot keep the unit running until the jobs are done."""
    expected_loss: float


@dataclass(frozen=True)
class Breakdown:
    jobs: tuple[ForcedJob, ...]
    shutdowns: tuple[Shutdown, ...]
    running_on: tuple[RunningOn, ...]
    work: Sequence[Work]
    """The jobs that are done in the stop."""
    own_hours: Hours
    cost: float
    """The forced jobs, a cut in rate, and the part of the stop that was not given."""

    @property
    def settled(self) -> frozenset[str]:
        """The items for which nothing is left to choose."""
        return frozenset(each.item.name for each in self._lasting)

    @property
    def renewed(self) -> frozenset[str]:
        return frozenset(each.item.name for each in self._lasting if not each.is_test)

    @property
    def _lasting(self) -> list[ForcedJob]:
        return [each for each in self.jobs if not (each.is_repair and each.item.minimal_repair)]


def breakdown(network: Network, failed: Collection[str], given: Hours) -> Breakdown:
    """`given` is a stop from outside, in hours by unit. A stop fixed for today counts as one."""
    stops, jobs = network.stops_today, tuple(_forced_jobs(network, failed))
    given = longest([*given.items(), *network.calendar(1).fixed.get(0, {}).items()])
    least = longest([*given.items(), *_without_spares(network, jobs)])
    own = longest([*least.items(), *_stop_work(jobs)])
    shutdowns: list[Shutdown] = []
    for unit in network.stops.order:
        if shutdown := _shutdown(network, unit, jobs, least, shutdowns):
            shutdowns.append(shutdown)
            if shutdown.hours is not None:
                own = longest([*own.items(), (unit, shutdown.hours)])
    in_stop = [each for each in jobs if each.job.hours <= own.get(each.item.unit, -1)]
    on_line = [each for each in jobs if each.job.hours > own.get(each.item.unit, -1)]
    work = [(each.item.unit, each.job) for each in in_stop]
    own = stops.own_hours(work, own)
    running_on = tuple(_running_on(network, jobs, stops.down_hours(own)))
    cost = sum(each.job.cost for each in jobs) + stops.extra(given, own) + stops.setup_cost(work)
    cost += sum(stops.access([each.job]) for each in on_line)
    cost += sum(each.expected_loss for each in running_on if not each.partners)
    return Breakdown(jobs, tuple(shutdowns), running_on, work, own, cost)


def needs_stop(network: Network, item: Equipment, job: Job) -> bool:
    """For a planned job: its unit cannot run meanwhile, or the risk is more than a stop costs."""
    planned = outage(network, item, job)
    is_test = item.test is not None and job is item.test.job
    if item.test.offline if item.test and is_test else planned.must_stop:
        return True
    is_local = all(each.protection.unit == item.unit for each in network.safeguards_of(item))
    return is_local and planned.risk > planned.stop_cost


def _without_spares(network: Network, jobs: Iterable[ForcedJob]) -> Iterator[tuple[str, float]]:
    """A unit that has lost more than it has spares for is down until enough repairs have ended."""
    out = {
        each.item.name: each.job.hours
        for each in jobs
        if each.is_repair and each.item.name in network.standby
    }
    for end in set(out.values()):
        still_out = [name for name, hours in out.items() if hours >= end]
        yield from ((unit, end) for unit in lost_with(network.graph, still_out, "unit"))


def _running_on(network: Network, jobs: Iterable[ForcedJob], down: Hours) -> Iterator[RunningOn]:
    stops, equipment = network.stops_today, network.plant.equipment
    out = {
        each.item.name: left
        for each in jobs
        if not each.is_test and (left := each.job.hours - down.get(each.item.unit, 0.0)) > 0
    }
    for item in (equipment[name] for name in out if equipment[name].rate_loss):
        loss = stops.slowed(item.unit, item.rate_loss, out[item.name])
        yield RunningOn(item.unit, (item.name,), (), 0.0, loss)
    for standby in dict.fromkeys(network.standby[name] for name in out if name in network.standby):
        members = {name: out[name] for name in standby.names if name in out}
        # Jobs that are only due can be done in turn, so one of them is out at a time.
        if lost_with(network.graph, members, "unit"):
            members = {max(members, key=members.__getitem__): sum(members.values())}
        unit = equipment[standby.names[0]].unit
        chance, hours = standby.loss(equipment, members, today=True)
        partners = tuple(name for name in standby.names if name not in members)
        yield RunningOn(unit, tuple(members), partners, chance, chance * stops.cost({unit: hours}))


def _stop_work(jobs: Iterable[ForcedJob]) -> list[tuple[str, float]]:
    return [(forced.item.unit, forced.job.hours) for forced in jobs if forced.needs_stop]


def _forced_jobs(network: Network, failed: Collection[str]) -> Iterator[ForcedJob]:
    equipment = network.plant.equipment
    for item in (equipment[name] for name in failed):
        stops = network.is_repaired_off_line(item)
        yield ForcedJob(item, item.repair, "failed", True, False, stops)
    today = network.plant.as_of
    for item in equipment.values():
        if item.name in failed and not item.minimal_repair:
            continue
        pinned_only = [age_limit(item)] if item.job.pinned and not item.has_age_limit else []
        for limit in [*pinned_only, *limits(item)]:
            if not limit.is_due and today not in limit.job.pinned:
                continue
            reason = f"due: at its {limit}" if limit.is_due else "pinned for today"
            if limit.is_overdue:
                reason = f"overdue: {show_days(-limit.left)} past its {limit}"
            if limit.is_due and limit.job.lead_time:
                reason += f"; its parts take {show_days(limit.job.lead_time)}"
            is_test = item.test is not None and limit.job is item.test.job
            stops = needs_stop(network, item, limit.job)
            yield ForcedJob(item, limit.job, reason, False, is_test, stops)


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
        return 0.0 if hours is None else network.stops_today.extra(anyway, {unit: hours})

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
