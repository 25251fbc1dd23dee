"""The `plantopt` command."""

import io
import sys
from typing import Annotated

import typer

import plantopt
from plantopt.cli import (
    calculations,
    check,
    decide,
    demonstrate,
    fit,
    init,
    intervals,
    parts,
    plan,
    simulate,
    sweep,
)

app = typer.Typer(
    name="plantopt",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    init.init,
    check.check,
    plan.plan,
    decide.decide,
    simulate.simulate,
    sweep.sweep,
    fit.fit,
    intervals.intervals,
    parts.parts,
    demonstrate.demonstrate,
    calculations.requirement,
    calculations.interference,
):
    app.command()(command)


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"plantopt {plantopt.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """When to stop a process plant, and what to do in each stop.

    \b
    Start with:
      plantopt init
      plantopt plan plant.yaml
    """


def main() -> None:
    # A name that a Windows code page cannot show must not end the run.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    app(prog_name="plantopt")
