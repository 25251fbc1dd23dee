"""`init`: an example plant to start from."""

import datetime as dt
import re
from pathlib import Path

from plantopt.api.arguments import Arguments
from plantopt.base.files import check_new, file_error, shipped, write_atomically

SCHEMA_NAME = "plant.schema.json"


def write_example(path: Path, example: str) -> list[Path]:
    """Write the example, and beside it the schema that an editor needs and the files that go
    with it, which are returned. An example that is a single file is dated today."""
    examples = {each.stem: each for each in sorted(shipped("plants").glob("*.yaml"))}
    folders = {each.parent.name: each for each in sorted(shipped("plants").glob("*/plant.yaml"))}
    examples |= folders
    with Arguments() as arguments:
        arguments.is_one_of("example", example, examples, "example")
    plant = examples[example]
    others = sorted(set(plant.parent.glob("*.*")) - {plant}) if example in folders else []
    copies = {path.with_name(other.name): other for other in others}
    if path in copies:
        raise file_error(path, "The example has another file of this name.", "Name another.")
    for target in (path, *copies):
        check_new(target)
    text = plant.read_text(encoding="utf-8")
    if not copies:
        text = re.sub(r"^as_of: \S+", f"as_of: {dt.date.today()}", text, flags=re.MULTILINE)
    write_atomically(path, re.sub(r"(\.\./)+schemas/", "", text))
    for target, other in copies.items():
        write_atomically(target, other.read_bytes())
    if not (schema := path.with_name(SCHEMA_NAME)).exists():
        write_atomically(schema, (shipped("schemas") / SCHEMA_NAME).read_bytes())
    return list(copies)
