"""The simulator's speed, and what each policy costs: `python -m benchmarks.simulation [PART]`.

The parts are `speed`, `policies`, `optimum`, `forecasts` and `choices`. `speed` needs SimPy.
"""

import random
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import yaml

import plantopt
from plantopt.api.loading import network_of

ROOT = Path(__file__).parent.parent
PLANTS = {path.stem: path for path in sorted(ROOT.glob("plants/*.yaml"))}
PLANTS["ammonia_site"] = ROOT / "plants" / "ammonia_site" / "plant.yaml"
PLANTS |= {name: ROOT / "benchmarks" / "plants" / f"{name}.yaml" for name in ("wear_15", "wear_50")}
DAYS = 20 * 365


def timed(call):
    started = time.process_time()
    return call(), time.process_time() - started


def simpy_cost(plant, seed):
    """One run to failure, written as SimPy's own machine shop is: a process for each item, which
    a stop interrupts."""
    import simpy

    (unit,), draw, world = plant.units.values(), random.Random(seed), simpy.Environment()
    state = {"cost": 0.0, "repair": None}

    def live(item):
        shape, scale = item.life.shape, item.life.scale
        used = (item.age / scale) ** shape
        left = scale * (used + draw.expovariate(1)) ** (1 / shape) - item.age
        while True:
            started = world.now
            try:
                yield world.timeout(left)
            except simpy.Interrupt:
                left -= world.now - started
            else:
                hours, left = item.repair.hours, draw.weibullvariate(scale, shape)
                state["cost"] += item.repair.cost + unit.startup_cost + unit.lost_per_hour * hours
                state["repair"] = world.timeout(hours / 24)
                for other in processes:
                    if other is not world.active_process:
                        other.interrupt()
            yield state["repair"]

    processes = [world.process(live(item)) for item in plant.equipment.values()]
    world.run(DAYS)
    return state["cost"] / DAYS


def speed():
    plant = plantopt.load(PLANTS["wear_50"])

    def simulate(policy, runs, horizon="20 y"):
        made = plantopt.simulate(plant, policy=policy, horizon=horizon, runs=runs, workers=1)
        return made.policies[policy].cost_per_day

    simulate("lookahead", 2)
    print(f"lookahead, 1,000 runs: {timed(lambda: simulate('lookahead', 1000))[1]:.2f} s")
    ours, seconds = timed(lambda: simulate("failure", 1000))
    theirs, slow = timed(lambda: [simpy_cost(network_of(plant).plant, n) for n in range(40)])
    print(f"failure, 1,000 runs: {seconds:.2f} s, at {ours:,.0f} a day")
    print(f"SimPy, 40 runs: {slow:.2f} s, at {sum(theirs) / 40:,.0f} a day")
    print(f"ratio for a run: {slow / 40 / (seconds / 1000):.0f}")
    for horizon in ("20 y", "20000 y"):
        tracemalloc.start()
        simulate("lookahead", 1, horizon)
        print(f"peak memory, {horizon}: {tracemalloc.get_traced_memory()[1] / 2**20:.1f} MB")
        tracemalloc.stop()


def policies():
    names = ["failure", "age", "kabir", "kabir-exact", "turnaround", "lookahead"]
    print("| Plant |", " | ".join(names), "| Interval | Below kabir |")
    for name, path in PLANTS.items():
        size = {"horizon": "20 y", "runs": 20} if "site" in name else {"horizon": "100 y"}
        made = plantopt.simulate(path, policy=names, **{"runs": 40} | size).policies
        cells = [f"{made[each].cost_per_day:,.6g}" for each in names]
        saving = 1 - made["lookahead"].cost_per_day / made["kabir"].cost_per_day
        error = f"± {made['lookahead'].standard_error:.2g}"
        print(
            f"| {name} |",
            " | ".join(cells),
            error,
            f"| {made['turnaround'].interval} | {saving:.1%} |",
        )


def optimum():
    from tests.simulation import joint_oracle

    cases = [joint_oracle.random_case(random.Random(seed), 2 + seed % 2) for seed in range(12)]
    with tempfile.TemporaryDirectory() as folder:
        for case in [*cases, joint_oracle.COPIER]:
            plant = yaml.safe_dump({"as_of": "2027-01-04"} | joint_oracle.plant_of(*case))
            (path := Path(folder) / "plant.yaml").write_text(plant, encoding="utf-8")
            steps = 8 if case is joint_oracle.COPIER else 10 if len(case[0]) == 3 else 40
            best = joint_oracle.optimum(*case, steps_in_shortest_life=steps)
            made = plantopt.simulate(path, policy="lookahead", horizon="1000 y", runs=24).policies
            cost, error = made["lookahead"].cost_per_day, made["lookahead"].standard_error
            print(f"{len(case[0])} items: {cost / best - 1:+.2%} ± {error / best:.2%}")


def forecasts():
    names = ["plan", "plan+decide"]
    print("| Plant | Forecast above simulation | plan+decide against plan |")
    for name, path in PLANTS.items():
        plan = plantopt.plan(path, end="none", solver="quick")
        runs = 400 if name == "ammonia_site" else 4000
        made = plantopt.simulate(path, policy=names, plan=plan, runs=runs).policies
        alone = plantopt.simulate(path, policy="plan", plan=plan, runs=10_000).policies["plan"]
        cost, error = alone.present_cost, alone.present_cost_error
        off = f"{plan.expected_cost / cost - 1:+.1%} ± {error / cost:.1%}"
        decided = made["plan+decide"].present_cost / made["plan"].present_cost - 1
        print(f"| `{name}` | {off} | {decided:+.1%} |")


def choices():
    """How often the simulated rule and `decide` differ, over random states and failures."""
    from tests.simulation.test_same_choice import aged, decided, simulated

    for name in ("inert_gas", "wear_50", "ammonia_site"):
        loaded, draw, same, jobs, differing = plantopt.load(PLANTS[name]), random.Random(0), 0, 0, 0
        items = network_of(loaded).plant.equipment
        for _ in range(12):
            plant = aged(loaded, draw)
            failed = [draw.choice([name for name, item in items.items() if item.life])]
            ours, theirs = (each(plant, "lookahead", failed)[0] for each in (simulated, decided))
            same, jobs, differing = (
                same + (ours == theirs),
                jobs + len(theirs),
                differing + len(ours ^ theirs),
            )
        print(f"{name}: the same in {same} of 12 states; {differing} of {jobs} jobs differ")


if __name__ == "__main__":
    for part in sys.argv[1:] or ["speed", "policies", "optimum", "forecasts", "choices"]:
        globals()[part]()
