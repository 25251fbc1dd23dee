"""What a reader should know before trusting a fit."""

from collections.abc import Iterator, Mapping

import numpy as np

from plantopt.base.arrays import floats
from plantopt.base.errors import Problem
from plantopt.life.distributions import Life
from plantopt.life.goodness import BANDS, band_test
from plantopt.life.likelihood import Maximum
from plantopt.life.sample import Sample, name_rows
from plantopt.life.wear_out import ENOUGH_FAILURES

PLANNABLE = ("weibull", "exponential", "lognormal", "normal", "gamma")
"""The distributions that a plant file can hold."""


def about_rows(sample: Sample, method: str) -> Iterator[Problem]:
    if sample.zero_lives:
        cause = "A failure after no time in service is no life, and was set aside."
        remedy = "If the item did run, give its age."
        yield Problem(cause, remedy, subject=name_rows(sample.zero_lives))
    if sample.has_intervals and method not in ("mle", "weibayes"):
        cause = f"{method} dates each failure at the inspection that found it, which is too late."
        yield Problem(cause, "The method mle uses the whole interval.")


def about_life(sample: Sample, life: Life, maximum: Maximum | None) -> Iterator[Problem]:
    if (failures := sample.failures) < ENOUGH_FAILURES:
        cause = f"The fit rests on {failures} failure{'s' * (failures > 1)}: too thin to plan on."
        yield Problem(cause, "Pool the records of like items, or compare with a handbook life.")
    with np.errstate(over="ignore"):
        early, late = life.quantile([0.1, 0.9])
    if late / 1.15 < early and not (maximum and maximum.is_held):
        cause = "The fitted lives are nearly all alike, which real failures seldom are."
        yield Problem(cause, "Check that planned renewals are not counted as failures.")
    if (reached := float(life.failure_chance(sample.time.max()))) < 0.25:
        cause = (
            f"By the oldest age on record only {100 * reached:.2g}% have failed, so the mean and "
            "the typical life lie far beyond the data."
        )
        yield Problem(cause, "Trust the fit only for the ages that were seen.")
    if sample.entry.min() > 0 and (unseen := float(life.failure_chance(sample.entry.min()))) > 0.5:
        cause = f"By this fit, {unseen:.0%} fail before the youngest age at which any was watched."
        yield Problem(cause, "Do not trust it for new items.")
    if maximum:
        yield from _about_form(maximum)


def about_choice(distribution: str, aics: Mapping[str, float]) -> Iterator[Problem]:
    if not aics:
        return
    best = next(iter(aics))
    if aics[best] < aics[distribution] - 2:
        cause = f"{best} fits better than {distribution}, but a plant file cannot hold it."
        yield Problem(cause, "Ask for it by name to see its figures.")
    elif distribution != "weibull" and aics.get("weibull", np.inf) < aics[distribution] + 2:
        cause = f"The data cannot tell {distribution} from weibull: their AICs differ by under 2."
        yield Problem(cause, "Prefer the one that the cause of failure suggests.")


def _about_form(maximum: Maximum) -> Iterator[Problem]:
    sample = maximum.likelihood.sample
    if (negative := float(maximum.failure_chance(floats([0]))[0])) > 0.01:
        cause = f"This distribution gives {negative:.0%} of lives a negative length."
        yield Problem(cause, "A plan cuts it off at zero. A Weibull or lognormal needs no cut.")
    testable = sample.failures >= 4 * BANDS and not sample.has_intervals
    if testable and band_test(maximum).p_value < 0.005:
        cause = "The failures do not follow this distribution: some ages have far too many."
        remedy = "Look at the probability plot. Fit each failure mode or kind of item by itself."
        yield Problem(cause, remedy)
