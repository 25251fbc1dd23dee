from pathlib import Path
from typing import Annotated

import typer

import plantopt
from plantopt.cli.options import All, Date, Debug, Json, Out, PlantFile, Set, settings
from plantopt.cli.running import emit, running

Policies = Annotated[
    list[str] | None,
    typer.Option(
        "--policy",
        metavar="NAME",
        help="failure, age, turnaround, kabir, lookahead (these five by default), plan, "
        "plan+decide, kabir-exact or radner-jorgenson. Repeats.",
    ),
]
Runs = Annotated[int | None, typer.Option("--runs", metavar="N", help="How many runs.")]
Seed = Annotated[int, typer.Option("--seed", metavar="N", help="Picks the random lives.")]
Uncertainty = Annotated[
    bool, typer.Option("--uncertainty", help="In each run, draw the lives from their uncertainty.")
]
Workers = Annotated[
    int | None, typer.Option("--workers", metavar="N", help="How many local cores to use.")
]
Scheduler = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Use this Dask cluster.")
]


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
