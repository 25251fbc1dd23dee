"""From a report's blocks to its file."""

import base64
import hashlib
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from plantopt.report.figures import counted
from plantopt.report.html.blocks import Fold, Report, Rows, Section, Text

_ASSETS = Path(__file__).parent / "assets"
_FEWEST_TO_SEARCH = 3
# A browser lays out a table again and again as it arrives, so later rows arrive hidden.
_FIRST_ROWS = 12
# Codes that HTML forbids, and those that would reverse the text after a name.
_UNSAFE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\u202a-\u202e\u2066-\u2069]")


def render(report: Report, origin: Mapping[str, str]) -> str:
    environment = Environment(
        loader=FileSystemLoader(_ASSETS, encoding="utf-8"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"kind": lambda block: type(block).__name__, "anchor": _anchor}
    environment.tests["searchable"] = lambda section: _rows_in(section) >= _FEWEST_TO_SEARCH
    script = (_ASSETS / "report.js").read_text(encoding="utf-8")
    page = environment.get_template("report.html").render(
        report=_completed(report),
        origin=origin,
        first_rows=10**9 if report.is_one_page else _FIRST_ROWS,
        style=Markup((_ASSETS / "report.css").read_text(encoding="utf-8")),
        script=Markup(script),
        script_hash=Markup(base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()),
    )
    return _UNSAFE.sub(" ", page)


def _completed(report: Report) -> Report:
    warnings = Section("Warnings", [Text(warning, "alert") for warning in report.warnings])
    alerts = list(report.alerts)
    if report.warnings and not report.is_one_page:
        alerts.append(f"This comes with {counted(len(report.warnings), 'warning')}: see Warnings.")
    sections = [section for section in (*report.sections, warnings) if section.blocks]
    return replace(report, sections=sections, alerts=alerts)


def _anchor(title: str) -> str:
    return re.sub(r"\W+", "-", title.lower())


def _rows_in(part: Section | Fold) -> int:
    return sum(
        _rows_in(block) if isinstance(block, Fold) else len(block.rows)
        for block in part.blocks
        if isinstance(block, Fold) or (isinstance(block, Rows) and not block.is_ordered)
    )
