"""Tests of whether the failure rate rises with age. They take lives counted from new."""

import math
from statistics import NormalDist

import numpy as np

from plantopt.base.arrays import Floats, floats
from plantopt.life.checks import require
from plantopt.life.goodness import Finding
from plantopt.life.likelihood import needed_fit
from plantopt.life.profile import ratio_p_value
from plantopt.life.sample import Sample

_MOST_EXACT = 100
_MOST_FAILURES = 50_000


def constant_rate_test(sample: Sample) -> Finding:
    """The likelihood ratio of a Weibull to a constant rate. Two-sided; rough with few failures."""
    drop = max(needed_fit(sample, "weibull").height - needed_fit(sample, "exponential").height, 0)
    return Finding(2 * drop, ratio_p_value(drop))


def spacings_test(sample: Sample, falling: bool = False) -> Finding:
    """Proschan and Pyke's test for a rising rate (or a `falling` one), whatever the distribution.

    It counts the pairs of failures in which the earlier took more running time, over all items,
    to arrive. Equal times count against the claim.
    """
    require(not sample.has_intervals, "This needs the age of each failure.", "Use the Weibull fit.")
    failures = sample.failures
    cause = f"This test needs 2 to {_MOST_FAILURES:,} failures."
    require(2 <= failures <= _MOST_FAILURES, cause, "Use constant_rate_test.")
    gaps = spacings(sample) * (-1 if falling else 1)
    equal = 1e-9 * np.abs(gaps).mean()
    pairs = sum(int((gaps[:later] > gaps[later] + equal).sum()) for later in range(failures))
    if failures > _MOST_EXACT:
        deviation = math.sqrt(failures * (failures - 1) * (2 * failures + 5) / 72)
        excess = pairs - 0.5 - failures * (failures - 1) / 4
        return Finding(pairs, NormalDist().cdf(-excess / deviation))
    law = floats([1])
    for size in range(2, failures + 1):
        law = np.convolve(law, np.full(size, 1 / size))
    return Finding(pairs, min(float(law[pairs:].sum()), 1.0))


def spacings(sample: Sample) -> Floats:
    """The running time of all items between one age at failure and the next."""
    ages = np.concatenate([sample.entry, sample.time])
    order = np.argsort(ages, kind="stable")
    at_risk = np.cumsum(np.concatenate([sample.count, -sample.count])[order])
    running = np.append(0, np.cumsum(at_risk[:-1] * np.diff(ages[order])))
    by_failure = running[np.searchsorted(ages[order], sample.ordered_failures())]
    return floats(np.diff(by_failure, prepend=0))
