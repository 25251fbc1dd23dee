"""How often the stated 90% limits hold the truth, and how often wear-out is claimed falsely.

    python -m benchmarks.limit_coverage [samples for each row]

All data are synthetic. Samples that give no fit are left out, and their share is shown.
"""

import math
import sys

import numpy as np

from plantopt.life import LifeFit, Sample, compare_lives, fit_life, weibull_limits
from plantopt.life.comparison import Comparison
from plantopt.life.distributions import (
    Exponential,
    Gamma,
    Lognormal,
    Normal,
    SmallestExtremeValue,
    Weibull,
)
from plantopt.life.wear_out import judge_wear_out

WEIBULL = Weibull(2, 1)
OTHERS = {
    "exponential": (Exponential(1), {"mtbf": 1}),
    "lognormal": (Lognormal(1, 0.5), {"median": 1, "sigma": 0.5}),
    "normal": (Normal(1, 0.15), {"mean": 1, "sd": 0.15}),
    "gamma": (Gamma(3, 1), {"scale": 1, "shape": 3}),
    "extreme_value": (SmallestExtremeValue(1, 0.08), {"location": 1, "scale": 0.08}),
}


def stopped(size, failures):
    def draw(random, life):
        lives = np.sort(life.quantile(random.random(size)))
        return Sample.of(np.minimum(lives, lives[failures - 1]), np.arange(size) < failures)

    return draw


def dated(size, share):
    def draw(random, life):
        lives, end = life.quantile(random.random(size)), life.quantile(share)
        return Sample.of(np.minimum(lives, end), lives <= end)

    return draw


def suspended(size):
    def draw(random, life):
        lives, ends = life.quantile(random.random((2, size)))
        return Sample.of(np.minimum(lives, ends), lives <= ends)

    return draw


def late(random, life):
    entry = life.quantile(0.5 * random.random(20))
    lives = life.time_at_hazard(life.cumulative_hazard(entry) + random.standard_exponential(20))
    end = entry + life.quantile(0.4)
    return Sample.of(np.minimum(lives, end), lives <= end, entry=entry)


def inspected(random, life):
    step = life.quantile(0.5) / 2
    before = np.floor(life.quantile(random.random(20)) / step)
    return Sample.of(np.minimum(before + 1, 4) * step, before < 4, last_good=before * step)


DESIGNS = {
    "3, all failed": stopped(3, 3),
    "10, all failed": stopped(10, 10),
    "60, all failed": stopped(60, 60),
    "20, stopped at the 5th failure": stopped(20, 5),
    "6, half suspended at random": suspended(6),
    "10, half suspended at random": suspended(10),
    "20, half suspended at random": suspended(20),
    "100, half suspended at random": suspended(100),
    "20, stopped when half are due": dated(20, 0.5),
    "500, stopped when 1% are due": dated(500, 0.01),
    "20, entering late": late,
    "20, inspected four times": inspected,
}


def fits(draw, life, samples, distribution="weibull"):
    random = np.random.default_rng(1968)
    found = [fit_life(draw(random, life), "mle", distribution) for _ in range(samples)]
    return [fit for fit in found if isinstance(fit, LifeFit)]


def held(interval, truth):
    return interval.lower <= truth <= interval.upper


def row(*cells):
    shown = (cell if isinstance(cell, str) else f"{100 * cell:.1f}" for cell in cells)
    print("| " + " | ".join(shown) + " |", flush=True)


def weibull_row(name, draw, samples):
    found = fits(draw, WEIBULL, samples)
    b10, hits = float(WEIBULL.quantile(0.1)), []
    for fit in found:
        limits = weibull_limits(fit.sample)
        hits.append(
            (
                held(limits.shape(), 2),
                held(limits.scale(), 1),
                held(limits.life(0.1), b10),
                held(limits.mean(), math.gamma(1.5)),
            )
        )
    random = np.random.default_rng(1)
    verdicts = [judge_wear_out(draw(random, Exponential(1))).verdict for _ in range(samples)]
    kinds = [fit.sample.ends_at_a_failure for fit in found]
    kind = "exact" if all(kinds) else "approximate"
    false_alarms = verdicts.count("shown") / samples
    row(name, kind, *np.mean(hits, axis=0), false_alarms, 1 - len(found) / samples)


def main(samples=2000):
    row("Weibull lives", "Limits", "Shape", "Scale", "B10", "Mean", "False wear-out", "No fit")
    for name, draw in DESIGNS.items():
        weibull_row(name, draw, samples)
    row("Other lives", "Sample", "Limits", "Typical life", "Spread")
    for distribution, (life, truths) in OTHERS.items():
        for name in ("10, all failed", "20, half suspended at random"):
            found = [fit.limits for fit in fits(DESIGNS[name], life, samples, distribution)]
            shares = [
                np.mean([held(limits.parameters[key], truth) for limits in found])
                for key, truth in truths.items()
            ]
            row(distribution, name, "exact" if found[0].exact else "approximate", *shares)
    row("Two equal groups", "Shapes said to differ", "Scales said to differ")
    random = np.random.default_rng(2)
    for name in ("10, all failed", "10, half suspended at random", "20, half suspended at random"):
        draw = DESIGNS[name]
        pairs = [compare_lives(*(draw(random, WEIBULL) for _ in "ab")) for _ in range(samples)]
        said = [(p.shapes_differ, p.longer is not None) for p in pairs if isinstance(p, Comparison)]
        row(name, *np.mean(said, axis=0))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
