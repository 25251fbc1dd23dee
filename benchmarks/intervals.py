"""The speed of `intervals`, beside peers and baselines: `python -m benchmarks.intervals`.

The peers are not among plantopt's dependencies: `pip install relife repyability` first.
Times are of the processor, so that other work on the machine tells less.
"""

import os
import statistics
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np
import yaml

import plantopt
from benchmarks.commands import ROOT, process
from plantopt.life.distributions import Weibull
from plantopt.policies.steady.replacement import AgeReplacement, Part

ITEMS = 2_000
SITE = ROOT / "plants" / "ammonia_site" / "plant.yaml"


def timed(work, repeats=1):
    """The median seconds, and the last result."""

    def clock():
        return time.process_time() + os.times().children_user + os.times().children_system

    times = []
    for _ in range(repeats):
        started = clock()
        result = work()
        times.append(clock() - started)
    return statistics.median(times), result


def fleet():
    """Synthetic shapes, scales and costs of a failure over a planned job."""
    rng = np.random.default_rng(0)
    return [rng.uniform(low, high, ITEMS).tolist() for low, high in ((1.5, 4), (20, 200), (3, 30))]


def ours(shapes, scales, ratios):
    parts = map(Part, map(Weibull, shapes, scales), [1.0] * ITEMS, ratios)
    return [best.interval for best in AgeReplacement(list(parts)).best()]


def relife():
    from relife.lifetime_models import Weibull as Model
    from relife.policies import AgeReplacementPolicy

    def age(shape, scale, ratio):
        return AgeReplacementPolicy(Model(shape, 1 / scale)).compute_optimal_ar(cp=1.0, cf=ratio)

    return age


def repyability():
    import surpyval
    from repyability.non_repairable import NonRepairable

    def age(shape, scale, ratio):
        item = NonRepairable(surpyval.Weibull.from_params([scale, shape]))
        item.set_costs_planned_and_unplanned(1.0, ratio)
        return item.find_optimal_replacement()

    return age


def tried(age, *figures):
    try:
        return float(np.squeeze(age(*figures)))
    except RuntimeError:
        return np.nan


def replacement_ages():
    items = fleet()
    seconds, ages = timed(lambda: ours(*items), 7)
    print(f"Best ages of {ITEMS:,} items: {seconds:.3g} s")
    for peer in (relife, repyability):
        try:
            age = peer()
        except ImportError:
            print(f"  {peer.__name__} is not installed")
            continue
        with warnings.catch_warnings(action="ignore"):
            theirs, found = timed(
                lambda age=age: [tried(age, *each) for each in zip(*items, strict=True)]
            )
        agree = np.isclose(found, ages, rtol=1e-3).sum()
        print(
            f"  {peer.__name__}: {theirs:.3g} s, {theirs / seconds:.0f} times; {agree:,} ages agree"
        )


def protection(automatic):
    """Ten synthetic groups of two out of three, no two devices alike."""
    rng = np.random.default_rng(0)
    groups = [[f"D{group}{n}" for n in range(3)] for group in range(10)]
    equipment = {
        name: {
            "life": {"rate": f"{rng.uniform(0.02, 0.2)} / y"},
            "job": {"cost": 500, "duration": "8 h"},
            "test": {
                "interval": "auto" if automatic else f"{rng.choice([30, 90, 180, 365])} d",
                "since": f"{rng.integers(30)} d",
                "cost": int(rng.integers(20, 500)),
                "duration": "1 h",
            },
        }
        for group in groups
        for name in group
    }
    trip = {
        "needs": {"all": [{"vote": 2, "of": group, "common_cause": 0.05} for group in groups]},
        "demand_rate": "0.1 / y",
        "hazard_cost": 1e5,
    } | ({"target_fdt": 0.01} if automatic else {})
    return {"units": {"line": {}}, "equipment": equipment, "protections": {"trip": trip}}


def main():
    replacement_ages()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "plant.yaml")
        for automatic, name in ((False, "stated intervals"), (True, "`auto` and a target")):
            path.write_text(yaml.safe_dump(protection(automatic)), encoding="utf-8")
            reading = timed(lambda: plantopt.load(path), 5)[0]
            seconds = timed(lambda: plantopt.intervals(path), 5)[0]
            print(
                f"30 devices, {name}: {seconds:.3g} s, {seconds / reading:.0f} times reading them"
            )
    check, command = (
        timed(process("-m", "plantopt", name, SITE), 5)[0] for name in ("check", "intervals")
    )
    print(f"The example site, as a process: {command:.3g} s, {command / check:.1f} times `check`")


if __name__ == "__main__":
    main()
