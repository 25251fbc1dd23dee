from typing import Annotated

import typer

import plantopt
from plantopt.cli.options import Debug, Json, Out, pairs
from plantopt.cli.running import emit, running


def requirement(
    mean: Annotated[
        str | None, typer.Option("--mean", "--mtbf", metavar="TIME", help="The mean life.")
    ] = None,
    rate: Annotated[
        str | None, typer.Option("--rate", metavar="RATE", help="A constant rate, such as 0.2/y.")
    ] = None,
    l10: Annotated[
        str | None, typer.Option(metavar="TIME", help="The age that 90% survive.")
    ] = None,
    median: Annotated[
        str | None, typer.Option(metavar="TIME", help="The age that half survive.")
    ] = None,
    scale: Annotated[str | None, typer.Option(metavar="TIME", help="The Weibull scale.")] = None,
    reliability: Annotated[
        list[str] | None,
        typer.Option(metavar="TIME=SHARE", help="The share that survives an age. Repeats."),
    ] = None,
    shape: Annotated[str | None, typer.Option(metavar="NUMBER", help="The Weibull shape.")] = None,
    mission: Annotated[
        list[str] | None,
        typer.Option(metavar="TIME", help="Also show the reliability at this age. Repeats."),
    ] = None,
    out: Out = None,
    json: Json = False,
    debug: Debug = False,
) -> None:
    """Convert between ways of stating a life or a reliability.

    Example: plantopt requirement --reliability 1000h=0.99
    """
    with running(debug):
        from plantopt.report.terminal.calculations import show_requirement

        result = plantopt.requirement(
            mean=mean,
            rate=rate,
            l10=l10,
            median=median,
            scale=scale,
            reliability=pairs("--reliability", reliability, "1000h=0.99"),
            shape=shape,
            mission=mission or (),
            out=out,
        )
    emit(result, show_requirement, json, everything=True)


def interference(
    stress: Annotated[str, typer.Option(metavar="LAW", help="A distribution, or a fixed number.")],
    strength: Annotated[str, typer.Option(metavar="LAW", help="The same, in the same unit.")],
    out: Out = None,
    json: Json = False,
    debug: Debug = False,
) -> None:
    """How likely is a stress to exceed a strength?

    \b
    Distributions:
      normal mean= sd=         weibull shape= scale= [location=]
      lognormal median= sigma= gamma shape= scale=
      exponential mean=        largest-extreme, smallest-extreme location= scale=

    Example: plantopt interference --stress 300 --strength "normal mean=420 sd=35"
    """
    with running(debug):
        from plantopt.report.terminal.calculations import show_interference

        result = plantopt.interference(stress=stress, strength=strength, out=out)
    emit(result, show_interference, json, everything=True)
