"""Tables as CSV."""

import csv
import io

from plantopt.report.results.result import Result
from plantopt.report.tables import Table, Value, tables_of

# A spreadsheet would take a cell that starts with one of these for a formula.
_FORMULA_MARKS = ("=", "+", "-", "@", "\t", "\r")


def main_table(result: Result) -> bytes:
    return as_csv(next(iter(tables_of(result).values())))


def as_csv(table: Table) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_cell, table.columns))
    writer.writerows(map(_cell, row) for row in table.rows)
    # Excel reads UTF-8 only after a byte-order mark.
    return text.getvalue().encode("utf-8-sig")


def _cell(value: Value) -> Value:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.15g}"
    return f"'{value}" if isinstance(value, str) and value.startswith(_FORMULA_MARKS) else value
