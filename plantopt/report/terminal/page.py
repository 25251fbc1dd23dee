"""Paragraphs and tables for a terminal. Users' text is never read as markup or control codes."""

import re
from collections.abc import Iterable, Sequence
from typing import TextIO

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from plantopt.base.errors import MOST_SHOWN, Problem, listed
from plantopt.base.quantities import show_days
from plantopt.report.results.result import Overdue

MOST_ROWS = 40
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")


class Page:
    def __init__(self, stream: TextIO, everything: bool = False) -> None:
        """Long tables are cut short, unless `everything` is asked for."""
        self._console = Console(file=stream, highlight=False)
        self._console.width = min(self._console.width, 100)
        self.everything = everything

    @property
    def is_brief(self) -> bool:
        return not self.everything

    def heading(self, text: str) -> None:
        self._console.print()
        self.say(text, "bold")

    def say(self, text: str = "", style: str = "") -> None:
        self._print(_plain(text, style))

    def verbatim(self, text: str) -> None:
        """A line to be copied, and so never broken."""
        self._unbroken(text)

    def table(
        self, headings: Sequence[str], rows: Iterable[Sequence[str]], most: int = MOST_ROWS
    ) -> None:
        """A heading that starts with '>' marks a column of numbers."""
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        table.show_header = any(heading.lstrip(">") for heading in headings)
        for heading in headings:
            is_number = heading.startswith(">")
            table.add_column(
                _plain(heading.lstrip(">")),
                justify="right" if is_number else "left",
                overflow="fold",
            )
        rows = list(rows)
        shown = rows if self.everything else rows[:most]
        for row in shown:
            table.add_row(*map(_plain, row))
        self._print(table)
        if len(shown) < len(rows):
            self.say(f"... and {len(rows) - len(shown):,} more. --all shows them.", "dim")

    def names(self, names: Sequence[str], most: int = 16) -> str:
        return listed(names, len(names) if self.everything else most)

    def overdue(self, items: Sequence[Overdue], consequence: str) -> None:
        if items:
            late = [
                f"{each.equipment} ({show_days(each.days)} past its {each.limit})" for each in items
            ]
            self.say(f"Overdue{consequence}: {self.names(late, 8)}.", "bold red")

    def warnings(self, warnings: Iterable[str]) -> None:
        for warning in warnings:
            self._unbroken(f"Warning: {warning}", "yellow")

    def problems(self, title: str, problems: Sequence[Problem]) -> None:
        self._unbroken(title, "bold red")
        for problem in problems[:MOST_SHOWN]:
            self._console.print()
            if where := ": ".join(str(part) for part in (problem.place, problem.subject) if part):
                self._unbroken(where, "bold")
            self._unbroken(f"  {problem.cause}")
            self._unbroken(f"  {problem.remedy}")
        if len(problems) > MOST_SHOWN:
            self.heading(f"... and {len(problems) - MOST_SHOWN:,} more.")

    def _unbroken(self, text: str, style: str = "") -> None:
        """The terminal wraps these itself, so that a path can be copied or searched for."""
        self._console.print(_plain(text, style), soft_wrap=True)

    def _print(self, content: Text | Table) -> None:
        for segments in self._console.render_lines(content, pad=False):
            line = Text.assemble(*((part.text, part.style or "") for part in segments))
            line.rstrip()
            self._console.print(line, soft_wrap=True)


def _plain(text: str, style: str = "") -> Text:
    return Text(_CONTROL.sub(" ", text), style)
