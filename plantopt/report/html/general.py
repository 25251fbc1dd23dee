"""The report of a result that has none of its own: its figures and its tables."""

import datetime as dt

from plantopt.report.html.blocks import Cell, Facts, Report, Rows, Section, dated, number
from plantopt.report.results.result import Result
from plantopt.report.tables import SUMMARY, Table, Value, tables_of


def report(result: Result) -> Report:
    tables = tables_of(result)
    facts = {
        _in_words(str(key)): _cell(value).text
        for key, value in tables.pop(SUMMARY).rows
        if key not in ("plant", "warnings") and value not in (None, "")
    }
    sections = [Section("Summary", [Facts(facts)] if facts else [])]
    sections += [
        Section(_in_words(key), [_rows(each)]) for key, each in tables.items() if each.rows
    ]
    kind = type(result).__name__.removesuffix("Result")
    title, note = getattr(result, "plant", kind), "Times are in days unless a name says otherwise."
    return Report(
        kind if title != kind else "plantopt",
        title,
        note,
        [],
        sections,
        getattr(result, "warnings", ()),
    )


def _rows(table: Table) -> Rows:
    headings = [
        ">" * any(type(row[at]) in (int, float) for row in table.rows) + _in_words(name)
        for at, name in enumerate(table.columns)
    ]
    return Rows(headings, [list(map(_cell, row)) for row in table.rows])


def _cell(value: Value) -> Cell:
    if isinstance(value, bool):
        return Cell("yes" if value else "no")
    if isinstance(value, dt.date):
        return dated(value)
    return Cell(value) if isinstance(value, str) else number(value)


def _in_words(key: str) -> str:
    """What follows a dot may be a user's name, and stays as it is."""
    first, _, rest = key.partition(".")
    return first.replace("_", " ").capitalize() + f": {rest}" * bool(rest)
