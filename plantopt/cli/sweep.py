import re
from typing import Annotated

import typer

import plantopt
from plantopt.cli.options import (
    All,
    Date,
    Debug,
    Json,
    Out,
    PlantFile,
    Policies,
    Runs,
    Scheduler,
    Seed,
    Set,
    Uncertainty,
    Workers,
    pairs,
    settings,
)
from plantopt.cli.running import emit, running


def sweep(
    plant: PlantFile,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="PATH=A,B,C", help="An input, as in --set, and its values. Repeats."),
    ] = None,
    run: Annotated[
        str, typer.Option(metavar="plan|simulate", help="What to run for each case.")
    ] = "plan",
    grid: Annotated[
        bool, typer.Option("--grid", help="Try every combination, not one input at a time.")
    ] = False,
    horizon: Annotated[str | None, typer.Option(metavar="TIME", help="Such as 4y.")] = None,
    step: Annotated[str | None, typer.Option(metavar="TIME", help="As for plan.")] = None,
    end: Annotated[str | None, typer.Option(metavar="continue|none", help="As for plan.")] = None,
    solver: Annotated[str | None, typer.Option(metavar="PROFILE", help="As for plan.")] = None,
    policy: Policies = None,
    runs: Runs = None,
    seed: Seed = 0,
    uncertainty: Uncertainty = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
    out: Out = None,
    date: Date = None,
    changes: Set = None,
    json: Json = False,
    everything: All = False,
    debug: Debug = False,
) -> None:
    """Try other values of some inputs, and see which change the decision.

    Example: plantopt sweep plant.yaml --vary units.reaction.startup_cost=5000,50000
    """
    with running(debug):
        from plantopt.report.terminal.sweep import show

        lists = pairs("--vary", vary, "equipment.P1.job.cost=500,900")
        result = plantopt.sweep(
            plant,
            vary={path: _split(values) for path, values in lists.items()},
            run=run,
            grid=grid,
            horizon=horizon,
            step=step,
            end=end,
            solver=solver,
            policy=policy or (),
            runs=runs,
            seed=seed,
            uncertainty=uncertainty,
            workers=workers,
            scheduler=scheduler,
            date=date,
            set=settings(changes),
            out=out,
        )
    emit(result, show, json, everything)


def _split(text: str) -> list[str]:
    """At the commas that are outside brackets."""
    values, depth = [""], 0
    for piece in re.split(r"([][{},])", text):
        depth += (piece in ("[", "{")) - (piece in ("]", "}"))
        if piece == "," and not depth:
            values.append("")
        else:
            values[-1] += piece
    return [value.strip() for value in values]
