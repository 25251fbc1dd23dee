"""From a sample to a fitted life, by any method, or to the reason why there is none."""

import math
from dataclasses import replace

from plantopt.base.errors import InputError, Problem, quoted, suggest
from plantopt.life import linear
from plantopt.life.cautions import PLANNABLE
from plantopt.life.families import FAMILIES, TIMES, exp
from plantopt.life.fitted import LifeFit, NoFit, Uncertainty
from plantopt.life.likelihood import fails_at_one_age, fit_family, fit_weibull, log_exposure
from plantopt.life.sample import Sample
from plantopt.life.seqlim import seqlim_estimate

__all__ = [
    "DISTRIBUTIONS",
    "METHODS",
    "PLANNABLE",
    "TIMES",
    "LifeFit",
    "NoFit",
    "Uncertainty",
    "fit_life",
    "fit_modes",
]

_LINEAR = {
    "blie": linear.blie,
    "glue": linear.glue,
    "least_squares": linear.least_squares,
    "hazard_plot": linear.hazard_plot,
}
METHODS = ("auto", "mle", "seqlim", *_LINEAR)
DISTRIBUTIONS = (*FAMILIES, "best")
# With up to this many failures, planning on a constant rate loses least: benchmarks/thin_data.py.
THIN = 2
_OFFER = "Give a shape from experience with like items, or use the method seqlim."


def fit_life(
    sample: Sample,
    method: str = "auto",
    distribution: str = "weibull",
    *,
    shape: float | None = None,
    confidence: float = 0.9,
) -> LifeFit | NoFit:
    """Fit a life to a sample. Only a wrong argument raises an error: thin data give a `NoFit`.

    `auto` is maximum likelihood, with a constant rate as `stand_in` at one or two failures. The
    distribution `best` is the one of least AIC among those that a plant file can hold. `shape`
    fixes the shape of a Weibull (Weibayes).
    """
    _check(method, distribution, shape, confidence)
    if not sample.failures:
        return _no_failures(sample, shape, confidence)
    if method not in ("auto", "mle"):
        return _by_estimator(sample, method, confidence)
    if distribution == "best":
        fit = _best(sample, confidence)
    else:
        fit = _by_likelihood(sample, distribution, shape, confidence)
    if method == "auto" and shape is None and sample.failures <= THIN:
        constant = _by_likelihood(sample, "exponential", None, confidence)
        is_constant = isinstance(fit, LifeFit) and fit.distribution == "exponential"
        if isinstance(constant, LifeFit) and not is_constant:
            return replace(fit, stand_in=constant)
    return fit


def fit_modes(
    sample: Sample,
    method: str = "auto",
    distribution: str = "weibull",
    *,
    shape: float | None = None,
    confidence: float = 0.9,
) -> dict[str, LifeFit | NoFit]:
    """One fit for each failure mode, taking the modes to be independent."""
    return {
        mode: fit_life(
            sample.of_mode(mode), method, distribution, shape=shape, confidence=confidence
        )
        for mode in sample.modes
    }


def _check(method: str, distribution: str, shape: float | None, confidence: float) -> None:
    problems = []

    def refuse(subject: str, cause: str, remedy: str) -> None:
        problems.append(Problem(cause, remedy, subject=subject))

    if method not in METHODS:
        refuse("method", f"There is no method {quoted(method)}.", suggest(str(method), METHODS))
    elif method not in ("auto", "mle") and (distribution != "weibull" or shape is not None):
        cause = f"{method} estimates both parameters of a Weibull, and nothing else."
        refuse("method", cause, "Use mle for another distribution or a given shape.")
    if distribution not in DISTRIBUTIONS:
        cause = f"There is no distribution {quoted(distribution)}."
        refuse("distribution", cause, suggest(str(distribution), DISTRIBUTIONS))
    elif shape is not None and distribution != "weibull":
        refuse("shape", "Only a Weibull can be given a shape.", "Leave out one of the two.")
    if shape is not None and not 0.1 <= shape <= 100:
        refuse("shape", f"{shape:g} is not between 0.1 and 100.", "Most lie between 0.5 and 5.")
    if not 0.5 <= confidence <= 0.999:
        cause = f"{confidence:g} is not between 0.5 and 0.999."
        refuse("confidence", cause, "Write 90% as 0.9.")
    if problems:
        raise InputError(problems)


def _no_failures(sample: Sample, shape: float | None, confidence: float) -> NoFit:
    if not sample.lives:
        return NoFit(sample, "There are no lives to fit.", "Check the records.")
    power = shape or 1.0
    above = exp((log_exposure(sample, power, 1) - math.log(-math.log1p(-confidence))) / power)
    remedy = "Plan on the lower limit, or on the life of like items, until one does."
    return NoFit(sample, "Nothing has failed, so no life can be fitted.", remedy, above)


def _by_likelihood(
    sample: Sample, distribution: str, shape: float | None, confidence: float
) -> LifeFit | NoFit:
    family = FAMILIES[distribution]
    found = fit_weibull(sample, shape) if shape else fit_family(sample, distribution)
    if not found:
        return _no_maximum(sample, held=distribution == "exponential" or shape is not None)
    typical, spread = family.names
    if distribution == "exponential":
        parameters = {typical: found.typical}
    elif spread == "shape":
        parameters = {spread: shape or found.spread, typical: found.typical}
    else:
        parameters = {typical: found.typical, spread: found.spread}
    method = "mle" if shape is None else "weibayes"
    return LifeFit(sample, distribution, method, parameters, confidence, found)


def _no_maximum(sample: Sample, held: bool) -> NoFit:
    start = "The likelihood has no finite maximum: "
    if not (sample.last_good > sample.entry).any():
        cause = "every item had failed by its first inspection, so any shorter life fits better."
        return NoFit(sample, start + cause, "Inspect sooner, or add items that were found working.")
    if not held and fails_at_one_age(sample):
        cause = "the failures could all be at one age, and no item is known to have outlived it."
        return NoFit(sample, start + cause, _OFFER)
    cause = "these ages do not fix the parameters of this distribution."
    return NoFit(sample, start + cause, "Try another distribution, or a Weibull of a given shape.")


def _best(sample: Sample, confidence: float) -> LifeFit | NoFit:
    fits = {name: _by_likelihood(sample, name, None, confidence) for name in FAMILIES}
    found = {name: fit.aic for name, fit in fits.items() if isinstance(fit, LifeFit)}
    ranked = sorted((aic, name) for name, aic in found.items() if aic is not None)
    aics = {name: aic for aic, name in ranked}
    best = fits[next((name for name in aics if name in PLANNABLE), "weibull")]
    return replace(best, aics=aics) if isinstance(best, LifeFit) else best


def _by_estimator(sample: Sample, method: str, confidence: float) -> LifeFit | NoFit:
    window = None
    try:
        if method == "seqlim":
            shape, scale, window = seqlim_estimate(sample)
        else:
            shape, scale = _LINEAR[method](sample)
    except InputError as error:
        return NoFit(sample, error.problems[0].cause, error.problems[0].remedy)
    if not 0 < scale < math.inf:
        return NoFit(sample, "The estimate of the scale is beyond all bounds.", _OFFER)
    parameters = {"shape": shape, "scale": scale}
    return LifeFit(sample, "weibull", method, parameters, confidence, next_failure=window)
