"""A mapping file to edit: what was given, the columns recognised, and every code with samples."""

import textwrap
from typing import Any

import yaml

from plantopt.base.errors import quoted
from plantopt.plant.mapping_schema import UNDECIDED
from plantopt.records.names import name_key
from plantopt.records.opening import Opened
from plantopt.records.orders import Log
from plantopt.report.yaml_text import comment, scalar

_MEANINGS = {
    "work orders": "failure, planned (renewed before failure), ignore, or words (its text says)",
    "proof tests": "failure (a fault was found), passed, planned (renewed), or ignore",
    "life table": "failure, running or ignore",
}
_ROLES = {
    "work orders": ("date", "asset", "type", "text"),
    "proof tests": ("date", "asset", "result"),
    "life table": ("time", "failed"),
}
_HINTS = {
    "parts": "parts:  # without parts, each order counted renews its whole asset\n"
    "  seal: [seal, gland]\n  bearing: [bearing, brg]",
    "words": "words:\n  ignore: [inspect*, check*]  # orders that renewed nothing\n"
    "  renews_all: [overhaul*]     # orders that renewed every part",
    "merge_within": "merge_within: 7 d  # orders this close are one renewal",
    "end": "end: 2027-01-04    # the day of the export, if the assets were still running",
}


def mapping_draft(given: dict[str, Any], opened: Opened) -> str:
    recognised = {}
    for role in _ROLES[opened.kind]:
        columns = [roles.peek(role) for roles in opened.files]
        headings = list(dict.fromkeys(column.heading for column in columns if column))
        if all(columns):
            recognised[role] = headings if len(headings) > 1 else headings[0]
    keys = {"format": 1, **given, "columns": recognised | given.get("columns", {})}
    codes = {
        name_key(code): (code, meaning or UNDECIDED, "")
        for code, meaning in given.get("codes", {}).items()
    }
    keys.pop("codes", None)
    for code in opened.reader.codes:
        samples = ", ".join(map(quoted, code.samples))
        about = comment(f"{code.rows:,} row{'s' * (code.rows != 1)}{': ' * bool(samples)}{samples}")
        codes[name_key(code.text)] = (code.text, code.meaning or UNDECIDED, about)
    lines = [
        comment("How to read these records: plantopt fit RECORDS --mapping THIS_FILE"),
        yaml.safe_dump(keys, allow_unicode=True, sort_keys=False, default_flow_style=None),
        comment(f"Each code means {_MEANINGS[opened.kind]}."),
        "codes:" if codes else "",
        *(
            f"  {scalar(code)}: {scalar(meaning)}  {about}".rstrip()
            for code, meaning, about in codes.values()
        ),
    ]
    if isinstance(opened.reader, Log) and opened.kind == "work orders":
        if words := opened.reader.common_words(40):
            lines += ["", *map(comment, textwrap.wrap(f"Common words: {', '.join(words)}.", 96))]
        hints = "\n".join(hint for key, hint in _HINTS.items() if key not in given)
        lines += ["", *map(comment, hints.splitlines())]
    return "\n".join(lines).rstrip() + "\n"
