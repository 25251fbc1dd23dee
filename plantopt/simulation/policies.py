"""The policies by name."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from plantopt.base.clock import Clock
from plantopt.base.quantities import finite
from plantopt.network.compiled import Network
from plantopt.network.roles import Role
from plantopt.plant.model import Equipment
from plantopt.policies.joint import Joint
from plantopt.policies.lookahead import Lookahead, Outlook, Tuning
from plantopt.policies.stopping import VALUE
from plantopt.policies.turnaround import turnarounds
from plantopt.simulation import conduct
from plantopt.simulation.conduct import Programme
from plantopt.simulation.kernel.world import World
from plantopt.simulation.layout import Layout
from plantopt.simulation.tuning import cheapest, tuned

_FINE_NODES = 513


class Policy(NamedTuple):
    world: World
    interval: float | None = None
    critical_ages: dict[str, float | None] | None = None


class Policies:
    """Each method makes the policy of its name. What several need is worked out once."""

    def __init__(
        self,
        stated: Network,
        layout: Layout,
        programme: Programme | None,
        interval: float | None,
        clock: Clock,
    ) -> None:
        self._stated, self._layout, self._network = stated, layout, layout.network
        self._programme, self._interval, self._clock = programme, interval, clock

    def failure(self) -> Policy:
        return Policy(self._layout.world)

    def age(self) -> Policy:
        return Policy(conduct.at_best_ages(self._layout, self._alone))

    def turnaround(self) -> Policy:
        offered = turnarounds(self._network, self._interval)
        worlds = [conduct.by_turnarounds(self._layout, self._alone, each) for each in offered]
        best = cheapest(self._layout, worlds, self._clock)
        return Policy(worlds[best], interval=finite(offered[best].interval))

    def kabir(self) -> Policy:
        return Policy(conduct.by_kabir(self._layout, self._alone, is_exact=False))

    def kabir_exact(self) -> Policy:
        return Policy(conduct.by_kabir(self._layout, self._alone, is_exact=True))

    def radner_jorgenson(self) -> Policy:
        """With one wearing part among random ones, its own stopping problem is the whole one."""
        outlook = Lookahead(self._network, _FINE_NODES).outlook(Tuning(1.0, 1.0, 1.0))
        world = conduct.by_outlook(self._layout, outlook, reviews=False)
        return Policy(world, critical_ages=dict(_critical_ages(self._network, outlook)))

    def lookahead(self) -> Policy:
        if isinstance(self._tuned, Joint):
            return Policy(conduct.jointly(self._layout, self._tuned))
        return Policy(conduct.by_outlook(self._layout, self._outlook))

    def plan(self) -> Policy:
        assert self._programme
        return Policy(conduct.by_plan(self._layout, self._programme))

    def plan_and_decide(self) -> Policy:
        assert self._programme
        return Policy(conduct.by_plan(self._layout, self._programme, self._outlook))

    @cached_property
    def _tuned(self) -> Tuning | Joint:
        return tuned(self._stated, self._clock)

    @cached_property
    def _outlook(self) -> Outlook:
        tuning = self._tuned if isinstance(self._tuned, Tuning) else Tuning()
        return Lookahead(self._network).outlook(tuning)

    @cached_property
    def _alone(self) -> Outlook:
        return Lookahead(self._network, _FINE_NODES).alone()


POLICIES: dict[str, Callable[[Policies], Policy]] = {
    "failure": Policies.failure,
    "age": Policies.age,
    "turnaround": Policies.turnaround,
    "kabir": Policies.kabir,
    "kabir-exact": Policies.kabir_exact,
    "radner-jorgenson": Policies.radner_jorgenson,
    "lookahead": Policies.lookahead,
    "plan": Policies.plan,
    "plan+decide": Policies.plan_and_decide,
}
USUAL = ("failure", "age", "turnaround", "kabir", "lookahead")
PLANNED = ("plan", "plan+decide")


def lone_wearing_part(network: Network) -> Equipment | None:
    """The one item that wears, if the rest fail at random and each stops a unit."""
    items = network.plant.equipment.values()
    wearing = [item for item in items if item.has_max_age or (item.life and item.life.ages)]
    all_stop = all(role is Role.STOPS_UNIT for role in network.roles.values())
    all_stop &= not any(item.fouling or item.inspection or item.condition for item in items)
    return wearing[0] if all_stop and len(wearing) == 1 else None


def _critical_ages(network: Network, outlook: Outlook) -> Iterator[tuple[str, float | None]]:
    """N for the wearing part, and for each other the n from which its failure is worth using."""
    for row, task in enumerate(outlook.tasks):
        part, stops = task.item, network.stops
        latest = min(float(outlook.best_ages[row]), part.max_age)
        gains = outlook.curves[row, :, VALUE] - part.job.cost
        for item in network.plant.equipment.values():
            extra = stops.extra({item.unit: item.repair.hours}, {part.unit: part.job.hours})
            pays = np.append(outlook.ages[row][gains > extra], latest)
            yield item.name, finite(latest if item is part else float(pays.min()))
