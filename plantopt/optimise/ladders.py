"""The best length of stop for every unit and period, when each level has a price of its own.

A unit's state is the number of its levels that the stop reaches. Each unit is tied to its closest
feeder, which makes a forest, and a forest is solved exactly by dynamic programming.
"""

from typing import NamedTuple

import numpy as np

from plantopt.base.arrays import Floats, Ints
from plantopt.optimise.stop_space import StopSpace


class _Unit(NamedTuple):
    levels: slice
    barred: Floats
    """By period and state: infinite where a fixed stop is longer, or there is no room."""
    feeder: int | None
    least_state: Ints
    """By the feeder's state."""


class Ladders:
    def __init__(self, space: StopSpace) -> None:
        levels, stops = space.levels, space.levels.stops
        names = [name for name in stops.order if levels.of[name]]
        self._units: list[_Unit] = []
        tied = set()
        for name in names:
            ladder = levels.of[name]
            span = slice(ladder[0].number, ladder[-1].number + 1)
            fits = np.array([space.grid.fits(name, level.hours) for level in ladder]).T
            is_open = np.insert(fits, 0, True, axis=1)
            is_open[:, :-1] &= ~space.forced[:, span]
            buffers = {
                each: hours
                for each, hours in stops.units[name].buffer_hours.items()
                if levels.of[each]
            }
            feeder = min(buffers, key=buffers.__getitem__, default=None)
            hours = [level.hours for level in ladder]
            knocked = [
                stops.knock_on(each.unit, each.hours).get(name, -1)
                for each in levels.of.get(feeder or "", [])
            ]
            least_state = np.searchsorted(hours, [-1, *knocked], side="right")
            self._units.append(
                _Unit(
                    span,
                    np.where(is_open, 0, np.inf),
                    names.index(feeder) if feeder else None,
                    least_state,
                )
            )
            tied.add((feeder, name))
        self.loose = [
            pair
            for pair in levels.knock_ons
            if tuple(levels.all[each].unit for each in pair) not in tied
        ]
        """The knock-ons that are not kept here."""

    def best(self, price: Floats) -> Floats:
        """1 for the levels that are reached, by period and level."""
        below, _ = self._below(price)
        reached = np.zeros_like(price)
        states: list[Ints] = []
        for unit, cost in zip(self._units, below, strict=True):
            rungs = np.arange(cost.shape[1])
            if unit.feeder is not None:
                cost[rungs < unit.least_state[states[unit.feeder]][:, None]] = np.inf
            states.append(cost.argmin(axis=1))
            reached[:, unit.levels] = rungs[1:] <= states[-1][:, None]
        return reached

    def regret(self, price: Floats) -> Floats:
        """By period and level: how much dearer the best stop is that reaches it."""
        below, at_least = self._below(price)
        regret = np.zeros_like(price)
        totals: list[Floats] = []
        for unit, cost, least in zip(self._units, below, at_least, strict=True):
            if unit.feeder is not None:
                # The rest of the tree at its best, for each state of the feeder that allows this.
                with np.errstate(invalid="ignore"):
                    rest = np.nan_to_num(
                        totals[unit.feeder] - least[:, unit.least_state], nan=np.inf, posinf=np.inf
                    )
                allowing = np.searchsorted(unit.least_state, np.arange(cost.shape[1]), "right") - 1
                totals.append(cost + np.minimum.accumulate(rest, axis=1)[:, allowing])
            else:
                totals.append(cost)
            from_here = _from_here(totals[-1])
            regret[:, unit.levels] = from_here[:, 1:] - from_here[:, :1]
        return regret

    def _below(self, price: Floats) -> tuple[list[Floats], list[Floats]]:
        """Each unit with those that it feeds, at their best: in each state, and in it or above."""
        costs = [unit.barred.copy() for unit in self._units]
        at_least = []
        for unit, cost in zip(reversed(self._units), reversed(costs), strict=True):
            cost[:, 1:] += np.cumsum(price[:, unit.levels], axis=1)
            at_least.append(_from_here(cost))
            if unit.feeder is not None:
                costs[unit.feeder] += at_least[-1][:, unit.least_state]
        return costs, at_least[::-1]


def _from_here(cost: Floats) -> Floats:
    return np.minimum.accumulate(cost[:, ::-1], axis=1)[:, ::-1]
