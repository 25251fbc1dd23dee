"""The least long-run cost a day of a few wearing items on one unit, by value iteration.

It shares no code with plantopt. Time goes in equal steps over the whole grid of joint ages, and the
error, which is in proportion to the step, is taken out by Richardson's extrapolation.
"""

import itertools
from typing import NamedTuple

import numpy as np


class Part(NamedTuple):
    shape: float
    scale: float
    cost: float
    hours: float
    failure_cost: float
    failure_hours: float


def optimum(parts, lost_per_hour, startup, steps_in_shortest_life=10):
    step = min(part.scale for part in parts) / steps_in_shortest_life
    coarse, fine = (_iterate(parts, lost_per_hour, startup, each) for each in (step, step / 2))
    return 2 * fine - coarse


def _iterate(parts, lost_per_hour, startup, step):
    count = len(parts)
    sizes = [int(part.scale * 6 ** (1 / part.shape) / step) + 2 for part in parts]
    hazards = np.meshgrid(
        *(
            np.diff((np.arange(size + 1) * step / part.scale) ** part.shape)
            for part, size in zip(parts, sizes, strict=True)
        ),
        indexing="ij",
    )
    total = sum(hazards)
    lasts, fails = np.exp(-total), [each / total * -np.expm1(-total) for each in hazards]
    older = np.ix_(*(np.minimum(np.arange(size) + 1, size - 1) for size in sizes))
    sets = list(itertools.product([False, True], repeat=count))[1:]

    def cheapest(running, failed, rate):
        best = np.inf
        for chosen in (each for each in sets if failed is None or each[failed]):
            jobs = [
                (part.failure_cost, part.failure_hours) if n == failed else (part.cost, part.hours)
                for n, part in enumerate(parts)
                if chosen[n]
            ]
            hours = max(hours for _, hours in jobs)
            cost = sum(cost for cost, _ in jobs) + startup + (lost_per_hour - rate / 24) * hours
            best = np.minimum(
                best, cost + running[tuple(slice(1 if new else None) for new in chosen)]
            )
        return best

    running, rate = np.zeros(sizes), 0.0
    for _ in range(20_000):
        later = lasts * np.minimum(running, cheapest(running, None, rate))[older]
        for failed in range(count):
            after = np.broadcast_to(cheapest(running, failed, rate), sizes)
            later += fails[failed] * after[older]
        change = later - running
        rate += 0.1 * (change.mean() / step - rate)
        running += 0.9 * (change - change.flat[0])
        if np.ptp(change) < 1e-4 * change.mean() and abs(change.mean() / step - rate) < 1e-4 * rate:
            return change.mean() / step
    raise AssertionError("the iteration did not settle")


def plant_of(parts, lost_per_hour, startup):
    return {
        "units": {"line": {"lost_production": f"{lost_per_hour} / h", "startup_cost": startup}},
        "equipment": {
            f"E{number}": {
                "life": {"weibull": {"shape": part.shape, "scale": f"{part.scale} d"}},
                "age": "0 d",
                "job": {"cost": part.cost, "duration": f"{part.hours} h"},
                "on_failure": {"cost": part.failure_cost, "duration": f"{part.failure_hours} h"},
            }
            for number, part in enumerate(parts)
        },
    }


def random_case(draw, count):
    """Parts, lost production and start-up cost. The figures are synthetic."""
    parts = []
    for _ in range(count):
        cost, hours = draw.randint(100, 5000), draw.choice([2, 8, 24, 72])
        life = round(draw.uniform(1.5, 4.5), 2), draw.randint(100, 250)
        failure = round(cost * draw.choice([1, 2, 5, 12])), hours * draw.choice([1, 1, 2])
        parts.append(Part(*life, cost, hours, *failure))
    return parts, draw.choice([20, 100, 500]), draw.choice([0, 2000, 20_000])


COPIER = (
    [
        Part(1.994, 9542 / 500, 18.36, 7 / 60, 18.36, 7 / 60),
        Part(2.794, 14082 / 500, 57.48, 0.75, 57.48, 0.75),
        Part(1.281, 31639 / 500, 17.67, 1 / 3, 17.67, 1 / 3),
    ],
    0,
    10,
)
