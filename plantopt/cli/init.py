from pathlib import Path
from typing import Annotated

import typer

from plantopt.cli.options import Debug
from plantopt.cli.running import running


def init(
    path: Annotated[Path, typer.Argument(metavar="[FILE]", help="The file to write.")] = Path(
        "plant.yaml"
    ),
    example: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="starter, inert_gas, inert_gas_1980, copier, condensers, ammonia_site or records.",
        ),
    ] = "starter",
    debug: Debug = False,
) -> None:
    """Write a commented example plant to start from.

    Example: plantopt init my_plant.yaml
    """
    with running(debug):
        from plantopt.api.examples import write_example

        path = path / "plant.yaml" if path.is_dir() else path
        others = write_example(path, example)
    if others:
        typer.echo(f"Wrote {', '.join(map(str, others))}.")
    typer.echo(f"Wrote {path}. Edit it, then try:\n  plantopt check {path}\n  plantopt plan {path}")
