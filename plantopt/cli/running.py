"""What every command does around its work: progress, output, errors and the exit status."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypeVar

import typer

from plantopt.base.errors import InfeasibleError, InputError, NotSavedError, PlantoptError, Problem
from plantopt.cli.progress import progress

if TYPE_CHECKING:
    from plantopt.report.results.result import Result
    from plantopt.report.terminal.page import Page

_ResultT = TypeVar("_ResultT", bound="Result")
INFEASIBLE, BAD_INPUT, FAULT, INTERRUPTED = 1, 2, 3, 130


@contextmanager
def running(debug: bool) -> Iterator[None]:
    try:
        with progress():
            yield
    except KeyboardInterrupt:
        typer.echo("Interrupted before there was a result.", err=True)
        raise typer.Exit(INTERRUPTED) from None
    except Exception as error:
        if debug:
            raise
        raise typer.Exit(_report(error)) from None


def emit(
    result: _ResultT, show: Callable[[_ResultT, "Page"], None], json: bool, everything: bool
) -> None:
    from plantopt.report.results.result import as_json
    from plantopt.report.terminal.page import Page

    if json:
        sys.stdout.write(as_json(result))
        return
    show(result, page := Page(sys.stdout, everything))
    if warnings := getattr(result, "warnings", []):
        page.say()
        page.warnings(warnings)


def _report(error: Exception) -> int:
    from plantopt.report.figures import counted
    from plantopt.report.terminal.page import Page

    if not isinstance(error, PlantoptError):
        remedy = "Run it again with --debug, and report what that prints."
        error = PlantoptError([Problem(f"{type(error).__name__}: {error}", remedy)])
    title, status = "plantopt could not finish.", FAULT
    if isinstance(error, NotSavedError):
        title, status = "The work is done, but not saved as asked.", BAD_INPUT
        if not error.has_copy:
            from plantopt.report.results.result import as_json

            sys.stdout.write(as_json(error.result))
    elif isinstance(error, InputError):
        title, status = f"{counted(len(error.problems), 'problem')} to mend.", BAD_INPUT
    elif isinstance(error, InfeasibleError):
        title, status = "No feasible plan: these limits conflict.", INFEASIBLE
    Page(sys.stderr).problems(title, error.problems)
    return status
