"""What became of every row of the records, as CSV."""

from collections import defaultdict

from plantopt.records.lives import Records
from plantopt.report.exports.delimited import as_csv
from plantopt.report.tables import Table, Value

_COLUMNS = ["file", "line", "outcome", "reason", "item", "group", "life", "failed"]


def rows_file(records: Records) -> bytes:
    """A row that ends a life has the item and its length; if it ends several, it comes for each."""
    ledger, lives = records.ledger, records.lives
    ended = defaultdict(list)
    for row, item, group, time, failed in zip(
        *(each.tolist() for each in (lives.row, lives.item, lives.group, lives.time, lives.failed)),
        strict=True,
    ):
        name = records.items[item].name if records.items else ""
        ended[row].append((name, records.groups[group], f"{time:.12g}", int(failed)))
    rows: list[list[Value]] = []
    fates, lines = ledger.of_row.tolist(), ledger.lines.tolist()
    for table, start in zip(ledger.tables, ledger.starts, strict=False):
        file = table.place().file
        for row in range(start, start + len(table)):
            fate = ledger.fates[fates[row]]
            for life in ended.get(row, [("",) * 4]):
                rows.append([file, lines[row], fate.outcome, fate.reason, *life])
    for life in ended.get(-1, ()):
        rows.append(["", "", "", "still running", *life])
    return as_csv(Table(_COLUMNS, rows))
