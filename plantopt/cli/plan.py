from pathlib import Path
from typing import Annotated

import typer

import plantopt
from plantopt.cli.options import All, Date, Debug, Json, PlantFile, Set, settings
from plantopt.cli.running import emit, running


def plan(
    plant: PlantFile,
    horizon: Annotated[
        str | None, typer.Option(metavar="TIME", help="How far to plan, such as 4y.")
    ] = None,
    step: Annotated[
        str | None, typer.Option(metavar="TIME", help="Stops may fall this far apart, such as 28d.")
    ] = None,
    end: Annotated[
        str | None,
        typer.Option(
            metavar="continue|none", help="Whether to price the wear left at the horizon."
        ),
    ] = None,
    gap: Annotated[
        str | None,
        typer.Option(metavar="SHARE", help="Stop when proven this near the best, such as 0.01."),
    ] = None,
    time_limit: Annotated[
        str | None, typer.Option(metavar="TIME", help="Stop after this long, such as 60s.")
    ] = None,
    solver: Annotated[
        str, typer.Option(metavar="PROFILE", help="quick, default, prove, or a profile file.")
    ] = "default",
    out: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE",
            help="Save as .html, .xlsx, .csv, .ics or .json; the model as .lp or .mps. Repeats.",
        ),
    ] = None,
    keep: Annotated[
        Path | None, typer.Option(metavar="FILE", help="An earlier plan (.json) to stay close to.")
    ] = None,
    freeze: Annotated[
        str | None,
        typer.Option(metavar="TIME", help="With --keep: change nothing this soon. Default: 90d."),
    ] = None,
    move_cost: Annotated[
        str | None,
        typer.Option(
            metavar="MONEY", help="With --keep: move a stop only if that saves this much."
        ),
    ] = None,
    date: Date = None,
    changes: Set = None,
    json: Json = False,
    everything: All = False,
    debug: Debug = False,
) -> None:
    """Plan the stops and jobs of the coming years.

    Example: plantopt plan plant.yaml --horizon 4y --out plan.html
    """
    with running(debug):
        from plantopt.report.terminal.plan import show

        result = plantopt.plan(
            plant,
            horizon=horizon,
            step=step,
            end=end,
            gap=gap,
            time_limit=time_limit,
            solver=solver,
            keep=keep,
            freeze=freeze,
            move_cost=move_cost,
            date=date,
            set=settings(changes),
            out=out,
        )
    emit(result, show, json, everything)
