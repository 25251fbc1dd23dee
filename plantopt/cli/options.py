"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from plantopt.base.errors import InputError, Problem, quoted

PlantFile = Annotated[Path, typer.Argument(metavar="PLANT", help="The plant file.")]
Date = Annotated[
    str | None,
    typer.Option("--date", metavar="DATE", help="Move day 0 to this date, and age everything."),
]
Set = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="PATH=VALUE", help="Try a change to the plant file. Repeats."),
]
Out = Annotated[
    list[Path] | None,
    typer.Option("--out", metavar="FILE", help="Save as .html, .xlsx, .csv or .json. Repeats."),
]
Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON, and nothing else.")]
All = Annotated[bool, typer.Option("--all", help="Show long tables and lists in full.")]
Debug = Annotated[bool, typer.Option("--debug", help="Show the traceback of an error.")]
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


def settings(texts: list[str] | None) -> dict[str, str]:
    return pairs("--set", texts, "equipment.P1.job.cost=900")


def pairs(flag: str, texts: list[str] | None, example: str) -> dict[str, str]:
    """The values of a repeated NAME=VALUE option."""
    found: dict[str, str] = {}
    problems = []
    for text in texts or ():
        name, equals, value = (part.strip() for part in text.rpartition("="))
        if not equals:
            problems.append(Problem(f"{quoted(text)} has no '='.", f"Write {example}.", None, flag))
        elif name in found:
            problems.append(Problem(f"{quoted(name)} is given twice.", "Keep one.", None, flag))
        found[name] = value
    if problems:
        raise InputError(problems)
    return found
