from typing import Annotated

import typer

import plantopt
from plantopt.cli.options import All, Debug, Json, Out
from plantopt.cli.running import emit, running


def parts(
    words: Annotated[
        list[str] | None, typer.Argument(metavar="WORDS", help="What the part is. None lists all.")
    ] = None,
    environment: Annotated[
        str | None,
        typer.Option(metavar="CODE", help="Such as GF. Default: the one most like a plant."),
    ] = None,
    failures: Annotated[
        str | None, typer.Option(metavar="COUNT", help="Your own failures, to update the rate.")
    ] = None,
    time: Annotated[
        str | None,
        typer.Option(
            "--time", metavar="TIME", help="Your own operating time, over all like items."
        ),
    ] = None,
    weight: Annotated[
        str | None,
        typer.Option(metavar="NUMBER", help="The most failures the library counts as. Default: 1."),
    ] = None,
    out: Out = None,
    json: Json = False,
    everything: All = False,
    debug: Debug = False,
) -> None:
    """Look up failure rates for an item that has no records.

    Example: plantopt parts centrifugal pump
    """
    with running(debug):
        from plantopt.report.terminal.parts import show

        result = plantopt.parts(
            words or (),
            environment=environment,
            failures=failures,
            time=time,
            weight=weight,
            out=out,
        )
    emit(result, show, json, everything)
