"""`init`: an example plant to start from."""

import datetime as dt
import re
from pathlib import Path

from plantopt.api.arguments import Arguments
from plantopt.base.files import check_writable, file_error, shipped, write_atomically

SCHEMA_NAME = "plant.schema.json"


def write_example(path: Path, example: str) -> None:
    """Write the example, dated today, and beside it the schema that an editor needs."""
    examples = {each.stem: each for each in sorted(shipped("plants").glob("*.yaml"))}
    with Arguments() as arguments:
        arguments.is_one_of("example", example, examples, "example")
    check_writable(path, [])
    if path.exists():
        raise file_error(path, "The file exists already.", "Name another, or delete it first.")
    text = examples[example].read_text(encoding="utf-8")
    text = re.sub(r"^as_of: \S+", f"as_of: {dt.date.today()}", text, flags=re.MULTILINE)
    write_atomically(path, text.replace(f"../schemas/{SCHEMA_NAME}", SCHEMA_NAME))
    if not (schema := path.with_name(SCHEMA_NAME)).exists():
        write_atomically(schema, (shipped("schemas") / SCHEMA_NAME).read_bytes())
