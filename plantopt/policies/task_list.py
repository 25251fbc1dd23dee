"""The tasks that a plant has, and where each may be done."""

from collections.abc import Iterator

from plantopt.life.distributions import Exponential, Life
from plantopt.life.thinned import thinned
from plantopt.life.warning import Watched
from plantopt.network.compiled import Network
from plantopt.network.roles import Role
from plantopt.plant.model import Equipment
from plantopt.plant.state import age_limit, inspection_limit, interval_limit
from plantopt.plant.upkeep import Fouling
from plantopt.policies.outage import Outage, outage
from plantopt.policies.rota import rotas
from plantopt.policies.steady.cleaning import cleaning_advice
from plantopt.policies.tasks import (
    Cleaning,
    Inspecting,
    Overhaul,
    Placement,
    Renewal,
    Task,
    Testing,
    failure_count,
    watched,
)

_NO_OUTAGE = Outage(0.0, (0.0,), (0.0,), 0.0, must_stop=False)


def tasks_of(network: Network, horizon: float) -> list[Task]:
    """The network's `auto` intervals must have been settled."""
    turns, tasks = rotas(network, horizon), list[Task]()
    for name, item in network.plant.equipment.items():
        if item.fouling:
            tasks.append(_cleaning(network, item, item.fouling, horizon, turns.get(name)))
        else:
            tasks += _tasks(network, item, horizon)
    return tasks


def _tasks(network: Network, item: Equipment, horizon: float) -> Iterator[Task]:
    repair = outage(network, item, item.repair)
    if item.has_age_limit or item.job.pinned or not item.test:
        yield _renewal(network, item, repair, horizon)
    if inspections := inspection_limit(item):
        yield Inspecting(inspections, Placement.ON_LINE, _NO_OUTAGE, _NO_OUTAGE, horizon)
    limit, first_life = interval_limit(item), item.life_since_check()
    if limit and item.test and item.life and first_life:
        planned = outage(network, item, limit.job)
        placement = _placement(network, item, planned, item.test.offline)
        if item.test.keeps_step and placement is Placement.EITHER:
            placement = Placement.ON_LINE
        steady = _steady_life(item, item.life, horizon)
        yield Testing(
            limit,
            placement,
            planned,
            repair,
            horizon,
            cost_per_dead_day=_cost_per_dead_day(network, item),
            first_life=first_life,
            later_life=thinned(steady, item.tested_share),
            diagnosed_rate=item.diagnostic_coverage * float(steady.cumulative_hazard(1.0)),
        )


def _renewal(network: Network, item: Equipment, repair: Outage, horizon: float) -> Renewal:
    planned, limit = outage(network, item, item.job), age_limit(item)
    placement = _placement(network, item, planned, planned.must_stop)
    if not (item.has_age_limit or item.job.pinned or (item.life and item.life.ages)):
        placement = Placement.NEVER
    if item.test and item.test.coverage < 1 and item.life:
        price, missed = _cost_per_dead_day(network, item), thinned(item.life, item.missed_share)
        return Overhaul(limit, placement, planned, repair, horizon, price, missed)
    if isinstance(life := watched(item, item.life), Watched):
        repair = planned.mixed(repair, life.unwarned)
    return Renewal(limit, placement, planned, repair, horizon)


def _cleaning(
    network: Network, item: Equipment, fouling: Fouling, horizon: float, rota: list[int] | None
) -> Cleaning:
    planned = outage(network, item, item.job)
    placement = _placement(network, item, planned, planned.must_stop)
    placement = Placement.ON_LINE if fouling.bank else placement
    best = cleaning_advice(network, [(item, fouling)])[0].best.interval
    return Cleaning(age_limit(item), placement, planned, planned, horizon, fouling, best, rota)


def _cost_per_dead_day(network: Network, item: Equipment) -> float:
    return sum(
        safeguard.cost_per_dead_day * safeguard.backup_failure_chance(item.name)
        for safeguard in network.safeguards_of(item)
    )


def _placement(network: Network, item: Equipment, planned: Outage, off_line: bool) -> Placement:
    if off_line:
        return Placement.STOP
    # A stop of the item's unit takes away no risk from a protection of another unit.
    if any(each.protection.unit != item.unit for each in network.safeguards_of(item)):
        return Placement.ON_LINE
    if planned.risk > planned.stop_cost:
        return Placement.STOP
    gains_by_a_stop = network.roles[item.name] is not Role.ON_LINE or planned.loss or planned.access
    return Placement.EITHER if gains_by_a_stop else Placement.ON_LINE


def _steady_life(item: Equipment, life: Life, horizon: float) -> Life:
    """The item's mean rate of faults over the horizon, or between renewals if it has a max_age."""
    if not life.ages:
        return life
    span, age = (item.max_age, 0.0) if item.max_age < item.age + horizon else (horizon, item.age)
    return Exponential(float(failure_count(item, life, span)(span, age)) / span)
