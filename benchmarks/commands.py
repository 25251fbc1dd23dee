"""How long the commands take, beside baselines: `python -m benchmarks.commands`."""

import statistics
import subprocess
import sys
import time
from pathlib import Path

import plantopt

ROOT = Path(__file__).parent.parent
WEAR_15 = ROOT / "benchmarks" / "plants" / "wear_15.yaml"
LIBRARIES = "import networkx, pydantic, highspy, pyomo.core, pyomo.contrib.solver.solvers.highs"


def seconds(work, repeats):
    """The median, after one run to warm the caches."""
    times = []
    for _ in range(repeats + 1):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return statistics.median(times[1:])


def process(*words):
    return lambda: subprocess.run(
        [sys.executable, *words], check=True, capture_output=True, cwd=ROOT
    )


def smallest_solve():
    from pyomo.contrib.solver.solvers.highs import Highs
    from pyomo.core import Binary, ConcreteModel, Objective, Var

    model = ConcreteModel()
    model.x = Var(domain=Binary)
    model.cost = Objective(expr=model.x)
    Highs().solve(model)


def main():
    plant = plantopt.load(WEAR_15)
    command = ("-m", "plantopt")
    cases = {
        "--help": (process(*command, "--help"), "import typer", process("-c", "import typer"), 9),
        "the README's plan": (
            process(*command, "plan", "plants/inert_gas.yaml"),
            "importing the libraries",
            process("-c", f"{LIBRARIES}, numba"),
            5,
        ),
        "decide, as a process": (
            process(*command, "decide", "plants/inert_gas_1980.yaml", "--failed", "R1"),
            "importing the libraries",
            process("-c", LIBRARIES),
            5,
        ),
        "decide, a call on 15 items": (
            lambda: plantopt.decide(plant, failed=["E0"]),
            "a one-variable solve",
            smallest_solve,
            50,
        ),
    }
    print("| Case | Seconds | Baseline | Ratio |\n|---|---|---|---|")
    for name, (work, baseline_name, baseline, repeats) in cases.items():
        ours, theirs = seconds(work, repeats), seconds(baseline, repeats)
        print(f"| {name} | {ours:.3g} | {baseline_name} | {ours / theirs:.1f} |")


if __name__ == "__main__":
    main()
