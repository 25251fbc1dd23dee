"""Results in a notebook: as tables to look at, and as DataFrames."""

import datetime as dt
from html import escape
from importlib import import_module
from typing import Any

from plantopt.base.errors import InputError, Problem, quoted, suggest
from plantopt.report.figures import figure
from plantopt.report.results.result import Result
from plantopt.report.tables import SUMMARY, Table, Value, tables_of

_MOST_ROWS = 12


def frame(result: Result, name: str | None) -> Any:
    tables = tables_of(result)
    if name is not None and name not in tables:
        cause = f"There is no table {quoted(name)}."
        raise InputError([Problem(cause, suggest(name, tables), subject="table")])
    try:
        pandas = import_module("pandas")
    except ImportError:
        raise ImportError("to_frame() needs pandas. Install it: pip install pandas") from None
    table = tables[name or next(iter(tables))]
    made = pandas.DataFrame(table.rows, columns=table.columns)
    for column, values in zip(table.columns, zip(*table.rows, strict=True), strict=False):
        if {type(value) for value in values if value is not None} == {dt.date}:
            made[column] = pandas.to_datetime(made[column])
    return made


def display(result: Result) -> str:
    tables = tables_of(result)
    summary = tables.pop(SUMMARY)
    parts = [f"<h4>{type(result).__name__}</h4>", _table(summary, 3 * _MOST_ROWS)]
    for number, name in enumerate(name for name, table in tables.items() if table.rows):
        title = f"<summary><b>{name}</b> ({len(tables[name].rows):,})</summary>"
        shown = _table(tables[name], _MOST_ROWS)
        parts.append(f"<details{' open' * (number < 2)}>{title}{shown}</details>")
    # The class stops a notebook from reading text between two dollar signs as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _table(table: Table, most: int) -> str:
    head = "".join(f"<th>{escape(name)}</th>" for name in table.columns)
    rows = (
        "".join(f"<td>{escape(_shown(value))}</td>" for value in row) for row in table.rows[:most]
    )
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    left = len(table.rows) - most
    more = f"<p>... and {left:,} more. <code>to_frame()</code> has them all.</p>" * (left > 0)
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>{more}"


def _shown(value: Value) -> str:
    return figure(value) if isinstance(value, float) else "" if value is None else str(value)
