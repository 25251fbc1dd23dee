"""SEQLIM (Kabir, 1980): a Weibull from very few failures, by a sequential test and rank limits."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from plantopt.base.arrays import Floats, floats
from plantopt.life.checks import refusal
from plantopt.life.likelihood import log_exposure
from plantopt.life.ranks import rank_quantile
from plantopt.life.sample import Sample

SHAPES = (*(step / 40 for step in range(18, 40)), *(step / 10 for step in range(10, 31)), 3.4)
# The lower ends of the limits, in the order tried. Kabir's own stop at 5%.
TAILS = (0.4, 0.3, 0.2, 0.1, 0.05, 0.025, 0.01, 0.005, 0.001)
MOST_FAILURES = 1_000
_PRODUCER_RISK, _CONSUMER_RISK = 0.1, 0.05


class Window(NamedTuple):
    """The ages between which the next failure in order of age is due.

    Every failure lies within its limits from `tail` to 1 - `tail`, and the window is at that level.
    """

    tail: float
    earliest: float
    latest: float


class Seqlim(NamedTuple):
    shape: float
    scale: float
    next_failure: Window


def seqlim_estimate(sample: Sample, shapes: Sequence[float] = SHAPES, ratio: float = 2.0) -> Seqlim:
    """The smallest of `shapes` that puts each failure within the narrowest limits of its rank.

    Each shape takes the scale that a sequential test with this discrimination ratio would just
    accept. If all have failed, the window counts on one new item.
    """
    failures, lives = sample.failures, sample.lives
    if sample.has_late_entry:
        raise refusal("SEQLIM needs lives that were watched from new.", "Use the method mle.")
    if not 1 <= failures <= MOST_FAILURES:
        cause = f"SEQLIM needs 1 to {MOST_FAILURES:,} failures."
        raise refusal(cause, "Use the method mle.")
    if not (ratio > 1 and len(shapes) and min(shapes) > 0):
        raise refusal("The ratio must be above 1, and the shapes above 0.", "Correct them.")
    grid, unit = np.sort(floats(shapes)), float(sample.time.max())
    exposures = floats([log_exposure(sample, shape, unit) for shape in grid])
    log_scales = (exposures - np.log(acceptance_points(failures, grid, ratio))) / grid
    logs = np.log(sample.ordered_failures()) - math.log(unit)
    chances = -np.expm1(-np.exp(grid[:, None] * (logs - log_scales[:, None])))
    ranks = np.arange(1, failures + 1)
    for tail in TAILS:
        low, high = (rank_quantile(ranks, lives, level) for level in (tail, 1 - tail))
        fitting = np.flatnonzero(((chances >= low) & (chances <= high)).all(axis=1))
        if len(fitting):
            shape, scale = float(grid[fitting[0]]), unit * math.exp(log_scales[fitting[0]])
            due = rank_quantile(failures + 1, max(lives, failures + 1), [tail, 1 - tail])
            earliest, latest = (scale * (-np.log1p(-due)) ** (1 / shape)).tolist()
            return Seqlim(shape, scale, Window(tail, earliest, latest))
    cause = (
        f"No shape from {grid[0]:g} to {grid[-1]:g} puts every failure within SEQLIM's limits, "
        f"even those from {TAILS[-1]:.1%} to {1 - TAILS[-1]:.1%}."
    )
    raise refusal(cause, "Use the method mle, or give a shape.")


def acceptance_points(failures: int, shapes: Floats, ratio: float) -> Floats:
    """The sum of (t / scale)^shape at which Wald's test accepts a scale."""
    boundary = math.log(_CONSUMER_RISK / (1 - _PRODUCER_RISK))
    return floats((failures * shapes * math.log(ratio) - boundary) / (ratio**shapes - 1))
