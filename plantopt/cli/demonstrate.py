from typing import Annotated, Any

import typer

import plantopt
from plantopt.cli import running as run
from plantopt.cli.options import All, Debug, Json, Out


def _flag(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


def demonstrate(
    acceptable: Annotated[
        str | None, _flag("QUALITY", "What should pass: a reliability, a life or a rate.")
    ] = None,
    unacceptable: Annotated[str | None, _flag("QUALITY", "What must not pass.")] = None,
    producer_risk: Annotated[
        str | None, _flag("CHANCE", "Of rejecting the acceptable. Default: 10%.")
    ] = None,
    consumer_risk: Annotated[
        str | None, _flag("CHANCE", "Of accepting the unacceptable. Default: 10%.")
    ] = None,
    plan: Annotated[
        str | None,
        _flag(
            "NAME", "binomial, hypergeometric, poisson, nonparametric, fixed-length or sequential."
        ),
    ] = None,
    lot: Annotated[str | None, _flag("COUNT", "The size of a small lot.")] = None,
    mission: Annotated[str | None, _flag("TIME", "The age that a reliability refers to.")] = None,
    shape: Annotated[str | None, _flag("NUMBER", "The known Weibull shape of the lives.")] = None,
    measure: Annotated[
        str | None, _flag("NAME", "What a life is: mean (default), scale, median or l10.")
    ] = None,
    limit: Annotated[
        str | None, _flag("LENGTH", "The most units, time or exposure that you can spare.")
    ] = None,
    units: Annotated[
        str | None, _flag("COUNT", "Your own plan's units, or those that run at once.")
    ] = None,
    length: Annotated[
        str | None, _flag("LENGTH", "Your own timed plan's total time or exposure.")
    ] = None,
    allowed: Annotated[str | None, _flag("COUNT", "The failures that your plan allows.")] = None,
    failures: Annotated[str | None, _flag("COUNT", "Results: the failures so far.")] = None,
    tested: Annotated[str | None, _flag("COUNT", "Results: the units tested so far.")] = None,
    time: Annotated[str | None, _flag("TIME", "Results: the time so far, over all units.")] = None,
    failed_at: Annotated[
        list[str] | None, _flag("TIME", "Results: a unit's age at failure. Repeats.")
    ] = None,
    running: Annotated[
        list[str] | None, _flag("TIME", "Results: the age of a unit that has not failed. Repeats.")
    ] = None,
    out: Out = None,
    json: Json = False,
    everything: All = False,
    debug: Debug = False,
) -> None:
    """Design an acceptance test, or judge its results so far.

    Example: plantopt demonstrate --acceptable 0.95 --unacceptable 0.85
    """
    with run.running(debug):
        from plantopt.report.terminal.demonstrate import show

        result = plantopt.demonstrate(
            acceptable=acceptable,
            unacceptable=unacceptable,
            producer_risk=producer_risk,
            consumer_risk=consumer_risk,
            plan=plan,
            lot=lot,
            mission=mission,
            shape=shape,
            measure=measure,
            limit=limit,
            units=units,
            length=length,
            allowed=allowed,
            failures=failures,
            tested=tested,
            time=time,
            failed_at=failed_at or (),
            running=running or (),
            out=out,
        )
    run.emit(result, show, json, everything)
