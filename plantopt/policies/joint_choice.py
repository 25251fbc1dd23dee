"""Today's choice on a plant that has been solved exactly: the cheapest of all the sets of jobs."""

from itertools import chain, combinations

from plantopt.base.quantities import show_days
from plantopt.network.compiled import Network
from plantopt.network.workload import Workload
from plantopt.plant.model import Equipment
from plantopt.policies.breakdown import Breakdown
from plantopt.policies.gains import Opportunity
from plantopt.policies.joint import COST_TO_GO, URGENCY, Joint, joint_items
from plantopt.policies.prices import whole_cost

_DELAY_REVIEWS = 10


def choose_jointly(
    joint: Joint, network: Network, forced: Breakdown, may_start: bool
) -> tuple[list[Opportunity], list[Opportunity], float]:
    """Each job's benefit given the others, those that are taken, and what they save."""
    items, stops = joint_items(network), network.stops
    free = {item.name: item for item in items if item.name not in forced.settled}

    def future(chosen: frozenset[str], layer: int = COST_TO_GO) -> float:
        new = chosen | forced.renewed
        return joint.at(layer, [0.0 if item.name in new else item.age for item in items])

    def stop(chosen: frozenset[str]) -> Workload:
        work = [(free[name].unit, free[name].job) for name in free if name in chosen]
        return Workload(stops, [*forced.work, *work], forced.own_hours)

    def beside_stop(chosen: frozenset[str]) -> float:
        idle = stops.down_hours(stop(chosen).own_hours).get(items[0].unit, 0.0)
        jobs = sum(item.job.cost for name, item in free.items() if name in chosen)
        return jobs + future(chosen) - joint.idle_credit * idle

    sets = chain.from_iterable(combinations(free, size) for size in range(len(free) + 1))
    costs = {each: beside_stop(each) + stop(each).cost for each in map(frozenset, sets)}
    nothing, against = frozenset[str](), ""
    if forced.own_hours:
        best = min(costs, key=costs.__getitem__)
    elif may_start and future(nothing, URGENCY) > 0:
        best = min(filter(None, costs), key=costs.__getitem__)
        # Waiting an instant costs nothing, so the saving is against a real delay.
        delay = _DELAY_REVIEWS * joint.review
        beyond = (
            _risk_beyond(network, *pair, delay) for pair in zip(items, joint.tops, strict=True)
        )
        costs[nothing] = costs[best] + future(nothing, URGENCY) * delay + sum(beyond)
        against = f"; against waiting {show_days(delay)}"
    else:
        best = nothing
    # The table's rounding must not show a choice as a loss, or a job that is left as a gain.
    gains = {}
    for name, item in free.items():
        gain = costs[best - {name}] - costs[best | {name}]
        gain = max(gain, 0.0) if name in best else min(gain, 0.0)
        extra = stop(best | {name}).cost - stop(best - {name}).cost
        gains[name] = Opportunity(
            item, item.job, gain + extra, _basis(item) + against * (name in best)
        )
    taken = [each for name, each in gains.items() if name in best]
    return list(gains.values()), taken, max(costs[nothing] - costs[best], 0.0)


def _risk_beyond(network: Network, item: Equipment, top: float, days: float) -> float:
    """What the delay costs more because the item is older than any age in the table."""
    if item.life is None or item.age <= top:
        return 0.0
    now, then = (float(item.life.after(age).failure_chance(days)) for age in (item.age, top))
    dearer = whole_cost(network, item, item.repair) - whole_cost(network, item, item.job)
    return max((now - then) * dearer, 0.0)


def _basis(item: Equipment) -> str:
    life = f", against a mean life of {show_days(item.life.mean)}" if item.life else ""
    return f"{show_days(item.age)} old{life}"
