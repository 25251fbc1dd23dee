"""Planning at scale: `python -m benchmarks.sites [whole|large|hard]`. All three take 20 minutes."""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from pyomo.contrib.solver.solvers.highs import Highs

import plantopt
from benchmarks.commands import ROOT, seconds
from plantopt.api.loading import network_of
from plantopt.base.clock import Clock
from plantopt.optimise.arcs import Arcs
from plantopt.optimise.horizon import HorizonModel
from plantopt.optimise.planner import make_case
from plantopt.optimise.reduction import every_arc
from plantopt.plant.schema import PlanSpec

PLANTS = ROOT / "benchmarks" / "plants"
LONGEST_BASELINE = 600


def whole_model(plant, gap):
    """HiGHS's own time on every arc. Pricing the arcs and building the model are not counted."""
    case = make_case(network_of(plant), PlanSpec(horizon="1456 d", step="28 d"))
    arcs = Arcs(case.tasks, case.grid(), {}, Clock())
    solver = Highs()
    solver.set_instance(HorizonModel(arcs, every_arc(arcs)).pyomo)
    engine = solver._solver_model
    for option in (("output_flag", False), ("mip_rel_gap", gap), ("time_limit", LONGEST_BASELINE)):
        engine.setOptionValue(*option)
    started = time.perf_counter()
    engine.run()
    return time.perf_counter() - started, engine.getInfo().mip_gap


def command(*words):
    """The result, the seconds and the peak megabytes (not on Windows) of a whole command."""
    started, peak = time.perf_counter(), float("nan")
    words = [sys.executable, "-m", "plantopt", *map(str, words), "--json"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, cwd=ROOT) as process:
        printed = process.stdout.read()
        if hasattr(os, "wait4"):
            peak = os.wait4(process.pid, 0)[2].ru_maxrss / (
                2**20 if sys.platform == "darwin" else 1024
            )
    return json.loads(printed), time.perf_counter() - started, peak


def plan(label, path, *flags):
    result, took, peak = command("plan", path, "--end", "none", *flags)
    cost, gap = result["expected_cost"], result["gap"]
    print(f"{label}: {cost:,.0f}, gap {gap:.2%}, {took:.1f} s, {peak:,.0f} MB", flush=True)
    return took, peak


def ten_times(folder):
    """Ten copies of the 2,000 items, their lives spread by up to 4.5% to make them differ."""
    head, items = (PLANTS / "wear_2000.yaml").read_text(encoding="utf-8").split("equipment:\n")
    lines = []
    for copy in range(10):
        for line in items.splitlines():
            before, scale, after = re.split(r"(?<=scale: )([\d.]+)", line)
            scale = float(scale) * (1 + (copy - 4.5) / 100)
            lines.append(f"{before.replace(':', f'_{copy}:', 1)}{scale:.2f}{after}\n")
    path = Path(folder) / "wear_20000.yaml"
    path.write_text(f"{head}equipment:\n{''.join(lines)}", encoding="utf-8")
    return path


def whole():
    settings = {"horizon": "1456 d", "step": "28 d", "end": "none", "gap": 0.005}
    for name in ("wear_50", "wear_200"):
        plant = plantopt.load(PLANTS / f"{name}.yaml")
        result = plantopt.plan(plant, **settings)
        ours = seconds(partial(plantopt.plan, plant, **settings), 3)
        print(
            f"{name}: {result.expected_cost:,.0f}, gap {result.gap:.2%}, {ours:.2f} s", flush=True
        )
        theirs, gap = whole_model(plant, settings["gap"])
        print(f"  whole model: gap {gap:.2%}, {theirs:.1f} s, {theirs / ours:.0f} times as long")


def large():
    flags = ("--horizon", "1456d", "--step", "14d", "--gap", "0.01", "--time-limit", "1h")
    took, peak = plan("wear_2000", PLANTS / "wear_2000.yaml", *flags)
    with tempfile.TemporaryDirectory() as folder:
        longer, higher = plan("20,000 items", ten_times(folder), *flags)
    print(f"  {longer / took:.1f} times the time, {higher / peak:.1f} times the memory")
    plan(
        "wear_2000, given 12 s",
        PLANTS / "wear_2000.yaml",
        *flags[:4],
        "--gap",
        0,
        "--time-limit",
        "12s",
    )
    _, took, _ = command("decide", PLANTS / "wear_2000.yaml", "--failed", "E0")
    print(f"decide on wear_2000: {took:.1f} s")


def hard():
    flags = ("--horizon", "126d", "--step", "1d", "--time-limit", "30s")
    plan("ten parts", PLANTS / "ten_parts.yaml", *flags)
    plan("ammonia site", ROOT / "plants" / "ammonia_site" / "plant.yaml", "--gap", 0.02)


if __name__ == "__main__":
    for part in sys.argv[1:] or ("whole", "large", "hard"):
        {"whole": whole, "large": large, "hard": hard}[part]()
