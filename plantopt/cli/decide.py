from pathlib import Path
from typing import Annotated

import typer

import plantopt
from plantopt.cli.options import All, Date, Debug, Json, Out, PlantFile, Set, pairs, settings
from plantopt.cli.running import emit, running


def decide(
    plant: PlantFile,
    failed: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="An item that has failed. Repeats.")
    ] = None,
    age: Annotated[
        list[str] | None, typer.Option(metavar="NAME=TIME", help="An item's age now. Repeats.")
    ] = None,
    since: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=TIME", help="The time since an item's last test. Repeats."),
    ] = None,
    stop: Annotated[
        list[str] | None,
        typer.Option(metavar="UNIT=TIME", help="A stop given from outside. Repeats."),
    ] = None,
    rule: Annotated[
        str, typer.Option(metavar="NAME", help="lookahead, kabir or kabir-exact.")
    ] = "lookahead",
    plan: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The saved plan that is being followed.")
    ] = None,
    date: Date = None,
    changes: Set = None,
    out: Out = None,
    json: Json = False,
    everything: All = False,
    debug: Debug = False,
) -> None:
    """Something has failed: do we stop, and what else do we do?

    Example: plantopt decide plant.yaml --failed P101 --age K101=200d
    """
    with running(debug):
        from plantopt.report.terminal.decide import show

        result = plantopt.decide(
            plant,
            failed=failed or (),
            ages=pairs("--age", age, "P1=20d"),
            since=pairs("--since", since, "PT1=20d"),
            stop=pairs("--stop", stop, "generator=24h"),
            rule=rule,
            plan=plan,
            date=date,
            set=settings(changes),
            out=out,
        )
    emit(result, show, json, everything)
