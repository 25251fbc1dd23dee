"""Tests of whether lives follow a distribution, and whether one of them belongs with the rest."""

import math
from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

import numpy as np

from plantopt.base.arrays import Floats, floats
from plantopt.base.errors import quoted, suggest
from plantopt.life.checks import require
from plantopt.life.distributions import Life
from plantopt.life.families import FAMILIES
from plantopt.life.likelihood import Maximum, fit_family, needed_fit
from plantopt.life.ranks import risk_table
from plantopt.life.sample import Sample

BANDS = 5
_MOST_RESAMPLED = 5_000


class Finding(NamedTuple):
    """The outcome of a test. A small `p_value` speaks against what was assumed."""

    statistic: float
    p_value: float


def ks_test(sample: Sample, life: Life) -> Finding:
    """Kolmogorov and Smirnov's test of a complete sample against a life that was fixed beforehand.

    For a life fitted to the same sample it is far too lenient: use `goodness_of_fit`.
    """
    from scipy.stats import kstwo

    _need_complete(sample)
    distance = _distance(sample, life.failure_chance)
    return Finding(distance, float(kstwo.sf(distance, sample.lives)))


def goodness_of_fit(
    sample: Sample, distribution: str = "weibull", draws: int = 1000, seed: int = 0
) -> Finding:
    """The largest gap between Kaplan-Meier and the fitted distribution, judged by simulating
    samples from the fit, suspending them alike, and fitting each afresh.

    With late entry or over 5,000 lives it gives the chi-square of failures in bands of age instead.
    """
    require(
        distribution in FAMILIES,
        f"There is no distribution {quoted(distribution)}.",
        suggest(distribution, FAMILIES),
    )
    require(not sample.has_intervals, "This needs the age of each failure.", "Compare the AICs.")
    require(sample.failures > 2, "A test of fit needs three failures.", "Pool like items.")
    fit = needed_fit(sample, distribution)
    if sample.has_late_entry or sample.lives > _MOST_RESAMPLED:
        require(sample.failures >= 4 * BANDS, f"This needs {4 * BANDS} failures.", "Add lives.")
        return band_test(fit)
    seen, random = _distance(sample, fit.failure_chance), np.random.default_rng(seed)
    resample = _resampler(sample, fit.likelihood.family.life(fit.typical, fit.spread), random)
    fits = [fit_family(resample(), distribution) for _ in range(draws)]
    distances = floats([_distance(f.likelihood.sample, f.failure_chance) for f in fits if f])
    return Finding(seen, (1 + int((distances >= seen).sum())) / (1 + len(distances)))


def chi_square_test(sample: Sample, life: Life, edges: Sequence[float], fitted: int = 2) -> Finding:
    """Pearson's test of a complete sample in bins that end at `edges`, and one beyond.

    `fitted` is how many of the life's parameters came from this sample.
    """
    from scipy.special import chdtrc

    _need_complete(sample)
    ends = np.sort(floats(edges))
    seen = np.bincount(np.searchsorted(ends, sample.time), sample.count, len(ends) + 1)
    expected = sample.lives * np.diff([0, *life.failure_chance(ends), 1])
    require(len(ends) > fitted, "There are too few bins to test anything.", "Add an edge.")
    require(expected.min() >= 5, "A bin expects fewer than five failures.", "Use wider bins.")
    statistic = float(((seen - expected) ** 2 / expected).sum())
    return Finding(statistic, float(chdtrc(len(ends) - fitted, statistic)))


def band_test(fit: Maximum) -> Finding:
    """The chi-square of the failures in bands of age that the fit expects to hold equal numbers.

    It allows late entry and suspensions, and its p-value errs on the high side.
    """
    from scipy.special import chdtrc

    sample = fit.likelihood.sample
    end, start = fit.cumulative_hazard(sample.time), np.zeros(len(sample.time))
    start[sample.entry > 0] = fit.cumulative_hazard(sample.entry[sample.entry > 0])
    # Each life adds its count to the failures expected, per unit of H, from entry to end.
    levels = np.concatenate([start, end])
    order = np.argsort(levels)
    at_risk = np.cumsum(np.concatenate([sample.count, -sample.count])[order])
    expected = np.concatenate([[0], np.cumsum(at_risk[:-1] * np.diff(levels[order]))])
    each = expected[-1] / BANDS
    edges = np.interp(each * np.arange(1, BANDS), expected, levels[order])
    bands = np.searchsorted(edges, end[sample.failed])
    seen = np.bincount(bands, sample.count[sample.failed], BANDS)
    statistic = float(((seen - each) ** 2).sum() / each)
    return Finding(statistic, float(chdtrc(BANDS - 1, statistic)))


def outlier_test(
    suspect: float, life: Life, others: int, side: Literal["early", "late"]
) -> Finding:
    """The chance that one of `others` lives is as early, or as late, as the suspect one.

    `life` is fitted without the suspect. The statistic is the share that has failed by its age.
    """
    require(side in ("early", "late"), f"There is no side {quoted(side)}.", "Use early or late.")
    require(others >= 20, "The fit must rest on 20 other lives or more.", "Keep the life in.")
    require(0 < suspect < math.inf, "The suspect is not a life.", "Give an age above zero.")
    chance = float(life.failure_chance(suspect))
    return Finding(chance, 1 - (1 - chance if side == "early" else chance) ** others)


def _need_complete(sample: Sample) -> None:
    complete = sample.failures and sample.is_plain and not sample.suspensions
    require(complete, "This test needs the whole life of every item.", "Use goodness_of_fit.")


def _distance(sample: Sample, failure_chance: Callable[[Floats], Floats]) -> float:
    ages, at_risk, failures = risk_table(sample)
    steps = np.append(0, 1 - np.cumprod(1 - failures / at_risk))
    chance = failure_chance(ages)
    return float(max((steps[1:] - chance).max(), (chance - steps[:-1]).max()))


def _resampler(sample: Sample, life: Life, random: np.random.Generator) -> Callable[[], Sample]:
    """A suspended item keeps its date. One that failed gets a later date, drawn from the rest."""
    count = sample.count.astype(np.int64)
    time, failed = np.repeat(sample.time, count), np.repeat(sample.failed, count)
    dates, at_risk, suspended = risk_table(Sample.of(time, ~failed))
    watched = np.append(1, np.cumprod(1 - suspended / at_risk))
    still_watched = watched[np.searchsorted(dates, time)]

    def resample() -> Sample:
        lives = np.maximum(life.time_at_hazard(random.standard_exponential(len(time))), 1e-300)
        if sample.ends_at_a_failure:
            ends = np.full(len(time), np.sort(lives)[sample.failures - 1])
        else:
            later = np.searchsorted(-watched[1:], -still_watched * random.random(len(time)))
            ends = np.where(failed, np.append(dates, np.inf)[later], time)
        return Sample.of(np.minimum(lives, ends), lives <= ends)

    return resample
