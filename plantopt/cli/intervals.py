from typing import Annotated

import typer

import plantopt
from plantopt.cli.options import All, Date, Debug, Json, Out, PlantFile, Set, settings
from plantopt.cli.running import emit, running


def intervals(
    plant: PlantFile,
    item: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Show this item in detail. Repeats.")
    ] = None,
    objective: Annotated[
        str, typer.Option(metavar="NAME", help="Replace for least `cost` or least `downtime`.")
    ] = "cost",
    service_level: Annotated[
        str, typer.Option(metavar="SHARE", help="The chance that spares last a lead time.")
    ] = "95%",
    lead_time: Annotated[
        str | None, typer.Option(metavar="TIME", help="For spares whose job gives no lead time.")
    ] = None,
    out: Out = None,
    date: Date = None,
    changes: Set = None,
    json: Json = False,
    everything: All = False,
    debug: Debug = False,
) -> None:
    """How often do we replace, test, inspect or clean each item?

    Example: plantopt intervals plant.yaml --item P101
    """
    with running(debug):
        from plantopt.report.terminal.intervals import show

        result = plantopt.intervals(
            plant,
            item=item or (),
            objective=objective,
            service_level=service_level,
            lead_time=lead_time,
            out=out,
            date=date,
            set=settings(changes),
        )
    emit(result, show, json, everything)
