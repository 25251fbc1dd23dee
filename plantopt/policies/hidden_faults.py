"""The exact chance of a hidden fault through a series of dated tests and renewals."""

from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

import numpy as np

from plantopt.base.arrays import Floats, floats
from plantopt.life.distributions import Life
from plantopt.life.quadrature import gauss
from plantopt.network.safeguard import Safeguard

_PIECES = 32
_NEGLIGIBLE = 1e-14


class _Known(NamedTuple):
    """The item works on `day`. It has one of these ages then, with these chances."""

    day: float
    ages: Floats
    chances: Floats


class FaultHistory:
    def __init__(
        self,
        life: Life,
        age: float,
        unchecked_for: float,
        tests: Collection[int],
        renewals: Collection[int],
        minimal_repair: bool = False,
    ) -> None:
        self._life = life
        self._states = [_Known(-unchecked_for, floats([age - unchecked_for]), floats([1.0]))]
        self.found: dict[int, float] = {}
        """The chance that each test finds a fault, by day."""
        for day in sorted({*tests, *renewals}):
            last = self._states[-1]
            faulty = last.chances * self._fails(last, floats([day]))[0]
            self.found[day] = float(faulty.sum())
            ages = np.append(last.ages + day - last.day, 0.0)
            chances = np.append(last.chances - faulty, self.found[day])
            if minimal_repair:
                ages, chances = ages[:-1], last.chances
            if day in renewals or not life.ages:
                ages, chances = floats([0.0]), floats([1.0])
            likely = chances > _NEGLIGIBLE
            self._states.append(_Known(day, ages[likely], chances[likely]))

    def dead_chance(self, times: Floats) -> Floats:
        """At times in rising order."""
        pieces = np.split(times, np.searchsorted(times, [state.day for state in self._states[1:]]))
        return np.concatenate([
            self._fails(state, piece) @ state.chances
            for state, piece in zip(self._states, pieces, strict=True)
        ])  # fmt: skip

    def _fails(self, state: _Known, times: Floats) -> Floats:
        hazard = self._life.cumulative_hazard
        gained = hazard(state.ages + (times[:, None] - state.day)) - hazard(state.ages)
        return floats(-np.expm1(-gained))


def dead_days(safeguard: Safeguard, histories: Mapping[str, FaultHistory], horizon: int) -> float:
    """The expected time that hidden faults leave the protection dead."""
    return float(dead_spans(safeguard, histories, horizon)[1].sum())


def dead_spans(
    safeguard: Safeguard,
    histories: Mapping[str, FaultHistory],
    horizon: int,
    cuts: Iterable[int] = (),
) -> tuple[Floats, Floats]:
    """The same in pieces, each with a time within it. No piece straddles one of the `cuts`."""
    tested = {name: histories[name] for name in safeguard.devices if name in histories}
    checks = [day for history in tested.values() for day in history.found]
    edges = np.union1d(np.linspace(0, horizon, _PIECES + 1), [*checks, *cuts])
    nodes, weights = gauss(4)
    widths = np.diff(edges)[:, None]
    times = (edges[:-1, None] + widths * nodes).ravel()
    chances: dict[str, Floats] = {name: np.zeros_like(times) for name in safeguard.devices}
    chances |= {name: history.dead_chance(times) for name, history in tested.items()}
    return times, safeguard.structure.dead_chance(chances) * (widths * weights).ravel()
