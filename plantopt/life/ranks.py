"""Estimates that assume no distribution: Kaplan-Meier, Turnbull, and median ranks."""

from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from plantopt.base.arrays import Floats, floats
from plantopt.life.checks import check_share, refusal
from plantopt.life.sample import Sample

MOST_RANKED = 2_000_000


class Points(NamedTuple):
    """Ages, and the share estimated to have failed by each."""

    time: Floats
    chance: Floats


class SurvivalCurve(NamedTuple):
    """The share that survives each age at which some failed, with pointwise limits."""

    time: Floats
    survival: Floats
    lower: Floats
    upper: Floats
    at_risk: Floats
    failures: Floats


def rank_quantile(rank: ArrayLike, lives: int, level: ArrayLike = 0.5) -> Floats:
    """The quantile of the share failed at the failure of this rank. 0.5 gives the median rank."""
    from scipy.special import betaincinv

    return floats(betaincinv(floats(rank), lives - floats(rank) + 1, level))


def risk_table(sample: Sample) -> tuple[Floats, Floats, Floats]:
    """Each age at failure, the items at risk just before it, and the failures at it.

    An item suspended at that very age is still at risk, and one that enters at it is not yet.
    """
    ages, rows = np.unique(sample.time[sample.failed], return_inverse=True)

    def below(column: Floats) -> Floats:
        order = np.argsort(column)
        totals = np.concatenate([[0], np.cumsum(sample.count[order])])
        return floats(totals[np.searchsorted(column[order], ages)])

    failures = floats(np.bincount(rows, sample.count[sample.failed]))
    return ages, below(sample.entry) - below(sample.time), failures


def kaplan_meier(sample: Sample, confidence: float = 0.9) -> SurvivalCurve:
    """The product-limit estimate, with Greenwood's limits on the scale of ln H."""
    if sample.has_intervals:
        cause = "Kaplan-Meier needs the age of each failure, not an interval."
        raise refusal(cause, "Use plotting_positions, which gives Turnbull's curve.")
    check_share(confidence=confidence)
    ages, at_risk, failures = risk_table(sample)
    survival = np.cumprod(1 - failures / at_risk)
    with np.errstate(all="ignore"):
        error = np.sqrt(np.cumsum(failures / (at_risk * (at_risk - failures)))) / -np.log(survival)
        factor = np.exp(NormalDist().inv_cdf((1 + confidence) / 2) * error)
    lower = np.where(survival > 0, survival**factor, 0)
    # Where none is left Greenwood's formula gives nothing, and the last upper limit still holds.
    upper = np.where(survival > 0, survival ** (1 / factor), 1)
    upper = np.where(survival > 0, upper, np.minimum.accumulate(upper))
    return SurvivalCurve(ages, survival, lower, upper, at_risk, failures)


def adjusted_ranks(sample: Sample) -> Floats:
    """Johnson's rank of each failure in order of age, which allows for earlier suspensions."""
    return (sample.lives + 1) * (1 - np.cumprod(1 - 1 / (each_at_risk(sample) + 1)))


def each_at_risk(sample: Sample) -> Floats:
    """The items at risk before each single failure, with ties taken one after another."""
    if sample.failures > MOST_RANKED:
        cause = f"More than {MOST_RANKED:,} failures cannot be ranked one by one."
        raise refusal(cause, "Use the method mle.")
    _, at_risk, failures = risk_table(sample)
    earlier = np.cumsum(failures) - failures
    return floats(
        np.repeat(at_risk + earlier, failures.astype(np.int64)) - np.arange(sample.failures)
    )


def median_ranks(sample: Sample, exact: bool = False) -> Points:
    """Each failure with its median rank: by Benard's formula, or from the beta distribution."""
    if sample.has_late_entry:
        raise refusal("Ranks need lives that were watched from new.", "Use the method mle.")
    ranks = adjusted_ranks(sample)
    chance = rank_quantile(ranks, sample.lives) if exact else (ranks - 0.3) / (sample.lives + 0.4)
    return Points(sample.ordered_failures(), chance)


def plotting_positions(sample: Sample) -> Points:
    """Points for a probability plot of any sample, each with a chance strictly between 0 and 1.

    Median ranks where they exist, Turnbull's estimate for inspection data, and under late entry
    the Nelson-Aalen hazard at the middle of each step, which unlike Kaplan-Meier never reaches 1.
    """
    if not sample.failures:
        return Points(floats([]), floats([]))
    if sample.has_intervals:
        ages, chance = _turnbull(sample)
    elif sample.has_late_entry or sample.failures > MOST_RANKED:
        from scipy.special import digamma

        ages, at_risk, failures = risk_table(sample)
        steps = digamma(at_risk + 1) - digamma(at_risk - failures + 1)
        chance = -np.expm1(steps / 2 - np.cumsum(steps))
    else:
        return median_ranks(sample)
    inside = (chance > 0) & (chance < 1 - 1e-9)
    return Points(ages[inside], chance[inside])


def _turnbull(sample: Sample) -> Points:
    """Each life is shared among the ages that it could have had, until the shares settle."""
    ages = np.unique(sample.time[sample.failed])
    cells = len(ages) + 1  # the last holds all that outlive the oldest failure
    exact = sample.failed & (sample.last_good == sample.time)
    first = np.searchsorted(ages, sample.last_good, side="right") - exact
    end = np.where(sample.failed, np.searchsorted(ages, sample.time, side="right"), cells)
    unseen = np.searchsorted(ages, sample.entry, side="right")
    spans, rows = np.unique(np.stack([first, end, unseen]), axis=1, return_inverse=True)
    (first, end, unseen), count = spans, np.bincount(rows.ravel(), sample.count)
    mass = np.full(cells, 1 / cells)
    for _ in range(min(5_000, max(200, 50_000_000 // len(count)))):
        left = np.concatenate([np.cumsum(mass[::-1])[::-1], [0]])
        seen = count / np.maximum(left[first] - left[end], 1e-200)
        missed = count / np.maximum(left[unseen], 1e-200)
        changes = np.bincount(first, seen, cells + 1) - np.bincount(end, seen, cells + 1)
        ghosts = np.cumsum(np.bincount(unseen, missed, cells + 1)[::-1])[::-1][1:]
        shares = mass * (np.maximum(np.cumsum(changes)[:-1], 0) + ghosts)
        mass, before = shares / shares.sum(), mass
        if np.abs(mass - before).max() < 1e-9:
            break
    steps = mass[:-1] > 1e-3 / sample.lives
    return Points(ages[steps], np.cumsum(mass)[:-1][steps])
