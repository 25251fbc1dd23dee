"""The failures of a repaired item as a stream in time: its trend, and the spares that it needs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import Literal, NamedTuple

import numpy as np

from plantopt.base.arrays import Floats, floats
from plantopt.life.checks import check_share, require
from plantopt.life.families import exp
from plantopt.life.likelihood import log_exposure
from plantopt.life.newton import climb
from plantopt.life.sample import Sample

LEAST_FAILURES = 4


class History(NamedTuple):
    """The ages at which one item failed and was repaired, and the span over which it was watched.

    With no `end`, observation stopped at the last failure.
    """

    failures: Sequence[float]
    end: float | None = None
    start: float = 0.0


@dataclass(frozen=True)
class Trend:
    """Whether failures come faster as repaired items grow older. If so, or if they come slower, the
    gaps between them are not lives of one distribution."""

    verdict: Literal["worsening", "improving", "none shown", "too little data"]
    laplace: float | None = None
    """Laplace's score: about standard normal at a steady rate, and positive if it worsens."""
    p_value: float | None = None
    """Two-sided. Gaps that scatter more than random ones shrink the score (Lewis and Robinson)."""
    shape: float | None = None
    """Of the power law: the failures expected by age t are (t / scale)^shape."""
    scale: float | None = None


def trend_test(histories: Sequence[History], significance: float = 0.05) -> Trend:
    """Laplace's test and the power-law process, for one repaired item or several like ones."""
    check_share(significance=significance)
    excess, variance, counted = 0.0, 0.0, 0
    failures, gaps, spans = [], [], []
    for history in histories:
        ages, start = np.sort(floats(history.failures)), history.start
        end = ages.max(initial=start) if history.end is None else history.end
        inside = 0 <= start <= end < math.inf and ((ages >= start) & (ages <= end)).all()
        require(inside, "A failure lies outside its item's span.", "Check start and end.")
        free = ages[:-1] if history.end is None else ages
        excess += float((free - (start + end) / 2).sum())
        variance += len(free) * (end - start) ** 2 / 12
        counted += len(free)
        failures.append(ages)
        spans.append((start, end))
        gaps.append(np.diff([start, *free, end]))
    if counted < LEAST_FAILURES or not variance:
        return Trend("too little data")
    score = excess / math.sqrt(variance)
    every = np.concatenate(gaps)
    scatter = float((every / every.mean()).std(ddof=1))
    p_value = 2 * NormalDist().cdf(-abs(score) / max(scatter, 1))
    power_law = _power_law(np.concatenate(failures), floats(spans))
    if p_value >= significance:
        return Trend("none shown", score, p_value, *power_law)
    return Trend("worsening" if score > 0 else "improving", score, p_value, *power_law)


def spares_needed(expected_failures: float, service_level: float = 0.95) -> int:
    """The fewest spares that cover a period with this chance, if failures come at random."""
    from scipy.stats import poisson

    check_share(service_level=service_level)
    require(0 <= expected_failures < 1e15, "That is no number of failures.", "Give rate x time.")
    return int(poisson.ppf(service_level, expected_failures))


def _power_law(ages: Floats, spans: Floats) -> tuple[float | None, float | None]:
    if not ages.all():
        return None, None
    watched, unit = Sample.of(spans[:, 1], entry=spans[:, 0]), float(spans.max())
    mean_log = float(np.log(ages / unit).mean())

    def height(at: Floats) -> float:
        if abs(at[0]) > 20:
            return -math.inf
        shape = math.exp(at[0])
        return len(ages) * (float(at[0]) + shape * mean_log - log_exposure(watched, shape, unit))

    top = climb(height, floats([0]))
    if not top.is_peak:
        return None, None
    shape = math.exp(top.at[0])
    return shape, unit * exp((log_exposure(watched, shape, unit) - math.log(len(ages))) / shape)
