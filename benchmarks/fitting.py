"""The speed of a censored Weibull fit with standard errors, beside surpyval and relife.

    pip install surpyval relife    # best in a virtual environment of its own
    python -m benchmarks.fitting

All data are synthetic. Each fitter starts from the same two arrays. They take turns, are timed by
the processor's clock, and must agree.
"""

import os
import time
import warnings
from importlib.metadata import version

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # idle threads would count as the peers' time

import numpy as np
import surpyval
from relife.lifetime_models import Weibull

from plantopt.life import Sample, fit_life

TURNS = 4


def ours(ages, failed):
    fit = fit_life(Sample.of(ages, failed))
    return *fit.parameters.values(), *fit.standard_errors.values()


def ours_in_full(ages, failed):
    fit = fit_life(Sample.of(ages, failed))
    assert fit.limits and fit.wear_out and fit.cautions is not None
    return *fit.parameters.values(), *fit.standard_errors.values()


def by_surpyval(ages, failed):
    fit = surpyval.Weibull.fit(x=ages, c=(~failed).astype(int))
    return *fit.params[::-1], *np.sqrt(np.diag(fit.hess_inv))[::-1]


def by_relife(ages, failed):
    fit = Weibull().fit(ages, event=failed)
    shape, rate = np.ravel(fit.fitting_results.optimal_params)
    errors = np.sqrt(np.diag(fit.fitting_results.covariance_matrix))
    return shape, 1 / rate, errors[0], errors[1] / rate**2


FITTERS = {
    "plantopt": ours,
    "plantopt, with limits, verdict and cautions": ours_in_full,
    "surpyval": by_surpyval,
    "relife": by_relife,
}


def samples(count, size):
    random = np.random.default_rng(size)
    lives, ends = 1000 * random.weibull(2, (count, size)), random.uniform(0, 2500, (count, size))
    return list(zip(np.minimum(lives, ends), lives <= ends, strict=True))


def race(title, data, fits):
    """Each turn takes a share of the samples. The seconds are scaled to this number of fits."""
    seconds, answers = {name: [] for name in FITTERS}, {name: [] for name in FITTERS}
    for fitter in FITTERS.values():
        fitter(*samples(1, 50)[0])
    for turn in range(TURNS):
        share = data[turn::TURNS]
        for name, fitter in FITTERS.items():
            start = time.process_time()
            answers[name] += [fitter(*sample) for sample in share]
            seconds[name].append((time.process_time() - start) * fits / len(share))
    print(f"\n| {title} | CPU seconds | Times plantopt's | Estimates, errors within 1% |")
    print("|---|---|---|---|")
    for name, taken in seconds.items():
        ratios = np.array(taken) / seconds["plantopt"]
        close = np.isclose(answers[name], answers["plantopt"], rtol=0.01)
        agreed = f"{close[:, :2].all(axis=1).mean():.1%}, {close[:, 2:].all(axis=1).mean():.1%}"
        print(f"| {name} | {with_error(taken)} | {with_error(ratios)} | {agreed} |", flush=True)


def with_error(values):
    return f"{np.mean(values):.3g} ± {np.std(values, ddof=1) / np.sqrt(len(values)):.1g}"


def main():
    warnings.simplefilter("ignore")
    print(", ".join(f"{name} {version(name)}" for name in ("surpyval", "relife", "numpy")))
    race("1,000 fits of 20 lives", samples(1000, 20), 1000)
    race("One fit of 100,000 lives", samples(TURNS, 100_000), 1)


if __name__ == "__main__":
    main()
