"""Kabir's gain functions G1 to G4 (1980, section 8.3): what a job is worth in today's stop."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace

from plantopt.base.quantities import show_days
from plantopt.life.competing import first_chances, pairwise_first_chances
from plantopt.life.distributions import Fixed, Life, Remaining
from plantopt.network.calendar import Calendar
from plantopt.network.compiled import Network
from plantopt.network.roles import Role
from plantopt.plant.model import Equipment, Job, ProofTest
from plantopt.plant.state import Limit, age_limit, interval_limit
from plantopt.policies.cleaning_gain import cleaning_benefit, next_turn
from plantopt.policies.known_stops import KnownStops
from plantopt.policies.outage import outage


@dataclass(frozen=True)
class Opportunity:
    """A job that could be done in the stop. Its gain is `benefit` less what it adds to the stop."""

    item: Equipment
    job: Job
    benefit: float
    basis: str
    """The facts behind the benefit, in a few words."""
    needs_stop: bool = True
    fault_chance: float = 0.0
    """For a test, the chance that it finds a fault, whose repair may outlast the stop."""
    offered: bool = True


def with_rules(today: Calendar, opportunity: Opportunity, lead_time: float) -> Opportunity:
    """Withdraw a job that is forbidden today, or whose parts take longer than `lead_time`."""
    job = opportunity.job
    if not opportunity.offered:
        return opportunity
    if job.lead_time > lead_time:
        why = f"its parts take {show_days(job.lead_time)}"
    elif not today.allowed(replace(job, lead_time=0.0))[0]:
        why = "forbidden today"
    else:
        return opportunity
    return replace(opportunity, benefit=0.0, basis=why, offered=False)


def kabir_gains(
    network: Network, renewed: Collection[str], is_exact: bool = False
) -> list[Opportunity]:
    """One opportunity for each item. Those in `renewed` count as new, and get none."""
    chances = _first_chances(network, renewed, is_exact)

    def opportunity(item: Equipment) -> Opportunity:
        if item.fouling and item.fouling.bank:
            return replace(_no_gain(item), basis=next_turn(network, item))
        if item.fouling:
            benefit, basis = cleaning_benefit(network, item)
            return Opportunity(item, item.job, benefit, basis, network.is_needed(item))
        if item.name in chances:
            return _avoided_stop(network, item, chances[item.name])
        if item.test and network.roles[item.name] is not Role.ON_LINE:
            return _test_gain(network, item, item.test)
        return _no_gain(item)

    equipment = network.plant.equipment
    return [opportunity(item) for name, item in equipment.items() if name not in renewed]


def _first_chances(network: Network, renewed: Collection[str], is_exact: bool) -> dict[str, float]:
    """P for each item that will one day need a stop: that no other item stops its unit first."""
    waits: dict[str, dict[str, Life]] = {unit: {} for unit in network.plant.units}
    rivals: dict[str, list[Life]] = {unit: [] for unit in network.plant.units}
    for name, item in network.plant.equipment.items():
        if network.roles[name] is Role.STOPS_UNIT:
            age = 0.0 if name in renewed else item.age
            life = item.life if name in renewed else item.present_life
            wait = Remaining(life, age) if life else Fixed(item.max_age - age)
            for unit in network.stops.down_hours({item.unit: item.repair.hours}):
                rivals[unit].append(wait)
        elif network.roles[name] is Role.TESTED_OFF_LINE and item.test:
            wait = Fixed(max(item.test.interval - item.test.since, 0.0))
        else:
            continue
        waits[item.unit][name] = wait
    ending_first, known = first_chances if is_exact else pairwise_first_chances, KnownStops(network)
    return {
        name: float(chance) * _in_time(known, network.plant.equipment[name], lives[name])
        for unit, lives in waits.items()
        for name, chance in zip(
            lives, ending_first(list(lives.values()), rivals[unit]), strict=True
        )
    }


def _in_time(known: KnownStops, item: Equipment, wait: Life) -> float:
    """The chance that the wait ends before a fixed stop or a pinned date would take the job."""
    ahead = known.days(item, item.test.job if item.test else item.job)
    return float(wait.failure_chance(ahead[0])) if ahead else 1.0


def avoided_stop_cost(network: Network, item: Equipment, job: Job) -> float:
    return network.stops.alone(item.unit, job.hours) + network.stops.setup_cost([(item.unit, job)])


def _avoided_stop(network: Network, item: Equipment, first_chance: float) -> Opportunity:
    """G1 = stop(h) P - c S. An off-line test counts as a life that ends when it is due."""
    limit = interval_limit(item) or age_limit(item)
    unused = _share_unused(item, limit)
    stop, rate = avoided_stop_cost(network, item, limit.job), network.plant.discount_rate
    benefit = stop * first_chance * math.exp(-rate * _time_left(item, limit) if rate else 0.0)
    what = "fail" if item.life and not item.test else "fall due"
    return Opportunity(
        item,
        limit.job,
        benefit - limit.job.cost * unused,
        f"{percent(first_chance)} to {what} first, {unused:.0%} unused",
        fault_chance=_fault_chance(item, item.unchecked_for),
    )


def _share_unused(item: Equipment, limit: Limit) -> float:
    """S = (mu - age) / mu, with mu the mean age at failure of those that fail within the limit."""
    left = _time_left(item, limit)
    return left / (limit.elapsed + left) if left else 0.0


def _time_left(item: Equipment, limit: Limit) -> float:
    left, life = max(limit.left, 0.0), item.present_life
    return life.after(item.age).mean_before(left) if life and not item.test else left


def _test_gain(network: Network, item: Equipment, test: ProofTest) -> Opportunity:
    """G2 = (c + stop(h)) Pt - c Pl.  G3, G4 = c Pt + stop(h) Pt Ps + risk (1 - Ps) - c Pl."""
    in_interval = _fault_chance(item, test.interval)
    by_now = _fault_chance(item, item.unchecked_for)
    repair = outage(network, item, item.repair, as_stated=True)
    benefit = (item.repair.cost + repair.production_cost) * in_interval + repair.hazard_cost
    return Opportunity(
        item,
        test.job,
        benefit - item.repair.cost * by_now,
        f"{percent(by_now)} to be faulty by now",
        needs_stop=False,
        fault_chance=by_now,
    )


def _no_gain(item: Equipment) -> Opportunity:
    job, basis = (
        (item.test.job, "keeps its on-line test") if item.test else (item.job, "needs no stop")
    )
    return Opportunity(item, job, 0.0, basis, needs_stop=False, offered=False)


def _fault_chance(item: Equipment, days: float) -> float:
    life = item.life_since_check()
    return float(life.failure_chance(days)) if life else 0.0


def percent(chance: float) -> str:
    return "under 0.1%" if chance < 0.001 else f"{chance:.1%}" if chance < 0.1 else f"{chance:.0%}"
