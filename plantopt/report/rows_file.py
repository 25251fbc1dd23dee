"""What became of every row of the records, as CSV."""

import csv
import io
from collections import defaultdict

from plantopt.records.lives import Records

# A spreadsheet would take a cell that starts with one of these for a formula.
_FORMULA_MARKS = ("=", "+", "-", "@", "\t", "\r")


def rows_file(records: Records) -> bytes:
    """A row that ends a life has the item and its length; if it ends several, it comes for each."""
    ledger, lives = records.ledger, records.lives
    ended = defaultdict(list)
    for row, item, group, time, failed in zip(
        *(each.tolist() for each in (lives.row, lives.item, lives.group, lives.time, lives.failed)),
        strict=True,
    ):
        name = records.items[item].name if records.items else ""
        ended[row].append((_text(name), _text(records.groups[group]), f"{time:.12g}", int(failed)))
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["file", "line", "outcome", "reason", "item", "group", "life", "failed"])
    fates, lines = ledger.of_row.tolist(), ledger.lines.tolist()
    for table, start in zip(ledger.tables, ledger.starts, strict=False):
        file = _text(table.place().file)
        for row in range(start, start + len(table)):
            fate = ledger.fates[fates[row]]
            for life in ended.get(row, [("",) * 4]):
                writer.writerow([file, lines[row], fate.outcome, fate.reason, *life])
    for life in ended.get(-1, ()):
        writer.writerow(["", "", "", "still running", *life])
    # Excel reads UTF-8 only after a byte-order mark.
    return text.getvalue().encode("utf-8-sig")


def _text(text: str) -> str:
    return f"'{text}" if text.startswith(_FORMULA_MARKS) else text
