"""A life that gives warning of its end (the P-F interval), watched by periodic inspections.

A defect can be seen for the last `warning` days of the life. Each inspection then finds it with the
same chance, and the item is renewed at once. The inspections keep to the calendar, so they fall at
a random point in the warning, unless the item is so young that it was renewed at the last one.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from plantopt.base.arrays import Floats, floats
from plantopt.life.distributions import Life

_HAZARDS = np.geomspace(1e-9, 30, 400)
_CELLS = 48


@dataclass(frozen=True)
class Warned:
    life: Life
    warning: float
    detection: float

    def outcome(self, intervals: Floats) -> tuple[Floats, Floats]:
        """The chance that the item fails unwarned, and its mean time in service."""
        # A life shorter than the warning is defective from new, so it is exposed for less.
        edges = np.linspace(0, self.warning, _CELLS + 1)
        exposures = np.concatenate([[0.0], (edges[:-1] + edges[1:]) / 2, [self.warning]])
        failed = self.life.failure_chance(self.unwatched(intervals)[..., None] + edges)
        chances = np.diff(failed, prepend=0.0, append=1.0)
        unseen, days_unseen = self.unseen(exposures, intervals[..., None])
        cut_short = ((exposures - days_unseen) * chances).sum(axis=-1)
        return (unseen * chances).sum(axis=-1), self.life.mean - cut_short

    def unwatched(self, interval: ArrayLike) -> Floats:
        """How much longer a new item waits for its first inspection than it would at random.

        One that was renewed at an inspection waits a whole interval, where others wait half.
        """
        return floats(interval) / 2 * (1 - self.unseen(floats(self.warning), interval)[0])

    def unseen(self, days: Floats, interval: ArrayLike) -> tuple[Floats, Floats]:
        """The chance that a defect is unseen after so many days, and its integral over them."""
        found = self.detection
        whole, part = np.divmod(days / floats(interval), 1)
        missed = (1 - found) ** whole
        rounds = (1 - missed) / found * (1 - found / 2) + missed * part * (1 - found * part / 2)
        return missed * (1 - found * part), floats(interval) * rounds


@dataclass(frozen=True)
class Watched(Life):
    """The time until the item fails or its defect is found."""

    warned: Warned
    interval: float

    def cumulative_hazard(self, time: ArrayLike) -> Floats:
        times, hazards = self._table
        return _extended(floats(time), times, hazards)

    def time_at_hazard(self, cumulative_hazard: ArrayLike) -> Floats:
        times, hazards = self._table
        return _extended(floats(cumulative_hazard), hazards, times)

    @cached_property
    def unwarned(self) -> float:
        """The share of these lives that end in a failure."""
        return float(self.warned.outcome(floats(self.interval))[0])

    @cached_property
    def _table(self) -> tuple[Floats, Floats]:
        life, warning = self.warned.life, self.warned.warning
        ends = life.time_at_hazard(_HAZARDS)
        shifted = np.concatenate([ends, ends - warning / 2, ends - warning])
        times = np.union1d(shifted[shifted > 0], np.linspace(0, min(2 * warning, ends[-1]), _CELLS))
        # An item is still in service if it would fail later, and any defect has not been seen.
        failures = times[:, None] + np.linspace(0, warning, _CELLS + 1)
        survival = life.survival(failures)
        onsets = (failures[:, :-1] + failures[:, 1:]) / 2 - warning
        exposed = times[:, None] - np.maximum(onsets, self.warned.unwatched(self.interval))
        unseen = self.warned.unseen(np.maximum(exposed, 0), self.interval)[0]
        in_service = survival[:, -1] - (np.diff(survival) * unseen).sum(axis=1)
        hazards = -np.log(in_service.clip(1e-300, 1))
        rising = np.diff(np.maximum.accumulate(hazards), prepend=-1) > 0
        return times[rising], hazards[rising]


def _extended(at: Floats, knots: Floats, values: Floats) -> Floats:
    """Linear between the knots, and straight on beyond the last."""
    slope = (values[-1] - values[-2]) / (knots[-1] - knots[-2])
    return floats(np.interp(at, knots, values) + slope * np.maximum(at - knots[-1], 0))
