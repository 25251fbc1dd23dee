"""Equipment with a spare: the chance of losing the unit while some of it is out."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from plantopt.base.arrays import Floats, floats
from plantopt.base.quantities import HOURS_A_DAY
from plantopt.life.distributions import Exponential, Life
from plantopt.life.quadrature import gauss
from plantopt.life.renewal import time_failed
from plantopt.life.thinned import thinned
from plantopt.network.safeguard import fault_chance_today
from plantopt.network.structure import Structure
from plantopt.plant.model import Equipment, Group


class Loss(NamedTuple):
    chance: float
    hours: float
    """How long the unit is down on average, if it is lost."""


class Standby:
    """Groups with a spare, all of which one unit needs."""

    def __init__(self, groups: Sequence[Group]) -> None:
        self._top = Group(len(groups), tuple(groups))
        self.names = list(dict.fromkeys(self._top.names()))
        self._structure = Structure(self._top)

    def loss(
        self, equipment: Mapping[str, Equipment], out: Mapping[str, float], today: bool = False
    ) -> Loss:
        """`out` gives the hours that each item is out. The others may fail meanwhile, or turn out
        to have a hidden fault: at their long-run rates, or `today` at their present ages."""
        partners = [equipment[name] for name in self.names if name not in out]
        state = {item.name: (_today if today else _usual)(item) for item in partners}
        ends = floats(sorted(out.values()))
        edges = np.union1d([0, *ends], [min(item.repair.hours, ends[-1]) for item in partners])
        nodes, weights = gauss(2)
        widths = np.diff(edges)[:, None]
        times = (edges[:-1, None] + widths * nodes).ravel()
        at_once = {name: floats(times < hours) for name, hours in out.items()}
        by_then = {name: floats(ends <= hours) for name, hours in out.items()}
        for item in partners:
            hidden, life = state[item.name]
            mended = np.maximum(times - item.repair.hours, 0)
            fails = _fails(life, times) - _fails(life, mended)
            at_once[item.name] = hidden * (mended == 0) + (1 - hidden) * fails
            by_then[item.name] = hidden + (1 - hidden) * _fails(life, ends)
        chance = float(self._structure.dead_chance(by_then).max())
        hours = float(self._structure.dead_chance(at_once) @ (widths * weights).ravel())
        return Loss(chance, hours / chance if chance else 0.0)

    def common_share(self, name: str) -> float:
        """The stops from a common cause for each failure of this item. Its group shares them."""
        share = 0.0
        for group in self._top.groups():
            struck = set(group.names())
            if group.common_cause and group.has_spare and name in struck:
                dead = self._structure.dead_chance({each: each in struck for each in self.names})
                share += group.common_cause / len(struck) * float(dead)
        return share


def spared_groups(needs: Group) -> Iterator[Group]:
    """The outermost groups that have a spare."""
    if needs.has_spare:
        yield needs
        return
    for member in needs.members:
        if isinstance(member, Group):
            yield from spared_groups(member)


def _usual(item: Equipment) -> tuple[float, Life | None]:
    """The chance of a hidden fault, and the life from now."""
    if item.life is None:
        return 0.0, None
    life = Exponential(1 / item.life.mean)
    gap = item.test.interval if item.test else 0.0
    hidden = float(time_failed(thinned(life, item.tested_share), gap)) / gap if gap else 0.0
    return hidden + (1 - hidden) * item.dead_despite_test(item.max_age / 2), life


def _today(item: Equipment) -> tuple[float, Life | None]:
    life = item.present_life
    return fault_chance_today(item), life.after(item.age) if life else None


def _fails(life: Life | None, hours: Floats) -> Floats:
    return life.failure_chance(hours / HOURS_A_DAY) if life else np.zeros_like(hours)
