"""`sweep`: which inputs change the decision."""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from plantopt.api.arguments import Arguments, DateLike, FileName
from plantopt.api.loading import Plant, Settings, heading, network_of, opened
from plantopt.api.outputs import Out, Outputs
from plantopt.api.simulating import read_workers, request
from plantopt.api.sweep_cases import Planning, Simulating, Values
from plantopt.base.clock import Clock
from plantopt.base.errors import InputError, Problem
from plantopt.plant.settings import as_text
from plantopt.report.results.sweep import Sweep, SweepCase, SweptInput
from plantopt.simulation.sharing import Cluster, connected, cores, in_processes

MOST_CASES = 1000


def sweep(
    plant: Plant | FileName,
    *,
    vary: Mapping[str, Iterable[object]],
    run: str = "plan",
    grid: bool = False,
    horizon: str | None = None,
    step: str | None = None,
    end: str | None = None,
    solver: FileName | None = None,
    policy: str | Iterable[str] = (),
    runs: int | None = None,
    seed: int = 0,
    uncertainty: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    date: DateLike | None = None,
    set: Settings | None = None,
    out: Out = None,
) -> Sweep:
    """Run `plan` or `simulate` over values of some inputs, and say which change the decision.

    `vary` has the paths of `set`, as in `{"units.line.startup_cost": [5000, 20000]}`. The inputs
    vary one at a time, or with `grid` in every combination.
    """
    clock = Clock()
    plant = opened(plant, date, set)
    planning = {"step": step, "end": end, "solver": solver}
    with Arguments() as arguments:
        arguments.is_one_of("run", run, ("plan", "simulate"), "command")
        count = read_workers(arguments, workers, scheduler)
        asked = request(arguments, policy, horizon, runs, seed, None, None, uncertainty)
        simulating = {"policy": policy, "runs": runs, "seed": seed, "uncertainty": uncertainty}
        idle: dict[str, Any] = simulating if run == "plan" else planning
        for name in (name for name, value in idle.items() if value):
            arguments.refuse(name, f"`{run}` does not take this.", "Leave it out, or change `run`.")
        values = _values(arguments, vary, grid)
    outputs = Outputs(out, network_of(plant).plant.sources, set)
    _check_values(plant, values, clock)
    wanted = _combinations(values, grid)
    with connected(scheduler, clock) as cluster:
        task: Planning | Simulating
        with clock.step("As in the file"):
            if run == "plan":
                given = {name: value for name, value in planning.items() if value}
                task = _based(Planning(plant, {"horizon": horizon, **given}))
            else:
                task = _based(Simulating(plant, asked, 1 if cluster else count or cores()))
        found: dict[int, SweepCase] = {}
        with suppress(KeyboardInterrupt):
            for number, case in _cases(task, wanted, count or 1, cluster, clock):
                found[number] = case
                clock.say(f"{len(found):,} of {len(wanted):,} cases done")
    cases = [found[number] for number in sorted(found)]
    inputs = [_summary(path, each, cases) for path, each in values.items()]
    result = Sweep(
        **heading(plant),
        run="plan" if run == "plan" else "simulate",
        status="complete" if len(cases) == len(wanted) else "interrupted",
        base=task.case({}),
        cases=cases,
        inputs=sorted(inputs, key=lambda e: -math.inf if e.most_regret is None else -e.most_regret),
    )
    return outputs.saved(result)


def _based(task: Planning | Simulating) -> Planning | Simulating:
    """With the file's own result. Its horizon and grid, or its runs, then hold for every case."""
    if isinstance(task, Simulating):
        simulation = task.result({})
        return replace(task, base=simulation, asked=replace(task.asked, runs=simulation.runs))
    plan = task.result({})
    fixed = {"horizon": f"{plan.horizon} d", "step": f"{plan.step!r} d"}
    return replace(task, base=plan, options=task.options | fixed)


def _cases(
    task: Planning | Simulating,
    wanted: Sequence[Values],
    workers: int,
    cluster: Cluster | None,
    clock: Clock,
) -> Iterator[tuple[int, SweepCase]]:
    if cluster:
        yield from cluster.share(_case, task, wanted, clock)
    elif isinstance(task, Planning) and workers > 1:
        yield from in_processes(task.case, wanted, min(workers, len(wanted)), clock)
    else:
        for number, values in enumerate(wanted):
            with clock.step(f"Case {number + 1:,} of {len(wanted):,}"):
                case = task.case(values)
            yield number, case


def _case(task: Planning | Simulating, values: Values) -> SweepCase:
    return task.case(values)


def _values(
    arguments: Arguments, vary: Mapping[str, Iterable[object]], grid: bool
) -> dict[str, list[str]]:
    example = "Write it like units.line.startup_cost=5000,20000."
    if not (isinstance(vary, Mapping) and vary):
        arguments.refuse("vary", "No input is named.", example)
        return {}
    values = {}
    for path, given in vary.items():
        is_list = isinstance(given, Iterable) and not isinstance(given, str | Mapping)
        every = itertools.islice(given, MOST_CASES + 1) if is_list else [given]
        values[str(path)] = texts = list(dict.fromkeys(map(as_text, every)))
        if not texts or not all(text.strip() for text in texts):
            arguments.refuse(f"vary {path}", "A value is missing.", example)
    count = (math.prod if grid else sum)(map(len, values.values()))
    if count > MOST_CASES:
        arguments.refuse("vary", f"That is over {MOST_CASES:,} cases.", "Give fewer values.")
    return values


def _check_values(plant: Plant, values: Mapping[str, list[str]], clock: Clock) -> None:
    """A slip in the last value must not wait for all the cases before it."""
    clock.say("Checking the values")
    problems: dict[Problem, None] = {}
    for each in _combinations(values, grid=False):
        try:
            opened(plant, None, each)
        except InputError as error:
            problems |= dict.fromkeys(error.problems)
    if problems:
        raise InputError(problems)


def _combinations(values: Mapping[str, list[str]], grid: bool) -> list[Values]:
    if grid:
        return [
            dict(zip(values, each, strict=True)) for each in itertools.product(*values.values())
        ]
    return [{path: value} for path, each in values.items() for value in each]


def _summary(path: str, values: list[str], cases: Sequence[SweepCase]) -> SweptInput:
    own = [case for case in cases if path in case.set]
    regrets = [case.regret for case in own if case.regret is not None]
    return SweptInput(
        path=path,
        values=values,
        changes_decision=any(case.changes_decision for case in own),
        most_regret=max(regrets, default=0.0) if len(regrets) == len(own) else None,
    )
