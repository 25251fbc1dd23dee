"""Which estimate to plan on with one to five failures, and whether 2 is SEQLIM's best ratio.

    python -m benchmarks.thin_data [samples for each cell]

All data are synthetic. Each estimate is judged by the money that it loses: an item is replaced at
the age that the estimate makes best, and the true cost rate is compared with the least possible.
Where a method gives no estimate, it is scored as a constant rate, which means running to failure.
"""

import math
import sys

import numpy as np
from scipy.special import gamma, gammainc

from plantopt.base.errors import InputError
from plantopt.life.likelihood import fit_weibull
from plantopt.life.sample import Sample
from plantopt.life.seqlim import seqlim_estimate

SHAPES = (0.7, 1, 1.5, 2, 3, 4.5)  # the last lies beyond SEQLIM's grid
FAILURE_COSTS = (3, 10)  # in planned jobs
RATIOS = (1.25, 1.5, 2, 3, 4)
FAILURES = (1, 2, 3, 4, 5, 10)
AGES = np.append(np.geomspace(1e-3, 8, 400), np.inf)


def stopped_test(lives):
    def draw(random, shape, failures):
        times = np.sort(random.weibull(shape, max(lives, failures)))
        return Sample.of(np.minimum(times, times[failures - 1]), times <= times[failures - 1])

    return draw


def plant_records(random, shape, failures):
    """Six places, started at different dates and renewed on failure, read between two failures."""
    starts = random.uniform(0, 0.5, (6, 1))
    dates = np.hstack([starts, starts + np.cumsum(random.weibull(shape, (6, failures + 1)), 1)])
    today = random.uniform(*np.sort(dates[:, 1:], axis=None)[failures - 1 : failures + 1])
    begun = dates[:, :-1] < today
    return Sample.of(np.diff(np.minimum(dates, today))[begun], (dates[:, 1:] < today)[begun])


DESIGNS = (stopped_test(5), stopped_test(20), plant_records)


def likelihood(shape=None):
    def estimate(sample):
        found = fit_weibull(sample, shape)
        return found and (found.spread, found.typical)

    return estimate


def by_seqlim(ratio):
    def estimate(sample):
        try:
            return seqlim_estimate(sample, ratio=ratio)[:2]
        except InputError:
            return None

    return estimate


METHODS = {
    "likelihood": likelihood(),
    **{f"SEQLIM, ratio {ratio}": by_seqlim(ratio) for ratio in RATIOS},
    "constant rate": likelihood(1),
    "shape 1.5": likelihood(1.5),
    "shape 2": likelihood(2),
}


def cost_rates(ages, shape):
    """Of age replacement with a scale of one: a row for each cost of failure."""
    with np.errstate(over="ignore"):
        hazards = ages**shape
    cycle = np.where(hazards < 1e-12, ages, gamma(1 + 1 / shape) * gammainc(1 / shape, hazards))
    return (1 - (np.array(FAILURE_COSTS)[:, None] - 1) * np.expm1(-hazards)) / cycle


def judged(estimate, true_shape, least):
    """The share of cost lost, and the errors in ln(B10 life) and in ln(mean life)."""
    shape, scale = estimate
    ages = scale * AGES[cost_rates(AGES, shape).argmin(axis=1)] if shape > 1 else AGES[[-1, -1]]
    lost = (cost_rates(ages, true_shape).diagonal() / least - 1).mean()
    b10 = math.log(scale) + math.log(-math.log(0.9)) * (1 / shape - 1 / true_shape)
    mean = math.log(scale) + math.lgamma(1 + 1 / shape) - math.lgamma(1 + 1 / true_shape)
    return lost, abs(b10), abs(mean)


def study(failures, samples):
    """For each method, a row for each sample: its three errors, and whether it had no estimate."""
    random = np.random.default_rng([1980, failures])
    scores = {name: [] for name in METHODS}
    for shape in SHAPES:
        least = cost_rates(AGES, shape).min(axis=1)
        for draw in DESIGNS * samples:
            sample = draw(random, shape, failures)
            for name, method in METHODS.items():
                found = method(sample)
                estimate = found or METHODS["constant rate"](sample)
                scores[name].append((*judged(estimate, shape, least), not found))
    return {name: np.array(rows) for name, rows in scores.items()}


def main(samples=200):
    results = [study(failures, samples) for failures in FAILURES]
    for title, cell in (
        ("Mean cost lost, %", mean_lost),
        ("The same on plant records alone", lambda s: mean_lost(s[2 :: len(DESIGNS)])),
        ("Median cost lost, %", lambda s: f"{100 * np.median(s[:, 0]):.1f}"),
        ("Cost lost in the worst 5%, %", lambda s: f"{100 * np.quantile(s[:, 0], 0.95):.0f}"),
        ("Typical factor of error in B10", lambda s: f"{math.exp(s[:, 1].mean()):.2f}"),
        ("Typical factor of error in the mean", lambda s: f"{math.exp(s[:, 2].mean()):.2f}"),
        ("No estimate, %", lambda s: f"{100 * s[:, 3].mean():.1f}"),
    ):
        print(f"\n| {title} | " + " | ".join(map(str, FAILURES)) + " |")
        print("|---" * (len(FAILURES) + 1) + "|")
        for name in METHODS:
            print(f"| {name} | " + " | ".join(cell(result[name]) for result in results) + " |")


def mean_lost(scores):
    lost = 100 * scores[:, 0]
    return f"{lost.mean():.0f} ± {lost.std(ddof=1) / math.sqrt(len(lost)):.0f}"


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
