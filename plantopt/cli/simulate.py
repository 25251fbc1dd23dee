from pathlib import Path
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
    settings,
)
from plantopt.cli.running import emit, running


def simulate(
    plant: PlantFile,
    policy: Policies = None,
    horizon: Annotated[
        str | None, typer.Option(metavar="TIME", help="The length of a run. Default: 20y.")
    ] = None,
    runs: Runs = None,
    seed: Seed = 0,
    plan: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A saved plan to follow.")
    ] = None,
    interval: Annotated[
        str | None,
        typer.Option(metavar="TIME", help="The time between turnarounds. Default: the best."),
    ] = None,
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
    """Compare ways of running the plant, by simulation.

    Example: plantopt simulate plant.yaml --policy turnaround --policy lookahead
    """
    with running(debug):
        from plantopt.report.terminal.simulate import show

        result = plantopt.simulate(
            plant,
            policy=policy or (),
            horizon=horizon,
            runs=runs,
            seed=seed,
            plan=plan,
            interval=interval,
            uncertainty=uncertainty,
            workers=workers,
            scheduler=scheduler,
            date=date,
            set=settings(changes),
            out=out,
        )
    emit(result, show, json, everything)
