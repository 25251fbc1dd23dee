"""The report of `sweep`."""

from collections.abc import Iterator

from plantopt.base.errors import listed
from plantopt.report.figures import counted
from plantopt.report.html import charts
from plantopt.report.html.blocks import (
    DOT,
    FIRST,
    Block,
    Cell,
    Chart,
    Report,
    Rows,
    Section,
    Text,
    Tile,
    amount,
    day,
    headline,
    number,
)
from plantopt.report.results.sweep import Sweep, SweepCase

_MOST_CASES_DRAWN = 30
_AS_IN_THE_FILE = "as in the file"


def report(result: Sweep) -> Report:
    return Report(
        "Sweep",
        result.plant,
        DOT.join([day(result.as_of), f"{result.run}, in {counted(len(result.cases), 'case')}"]),
        list(_tiles(result)),
        [Section("Inputs", list(_inputs(result))), Section("Cases", list(_cases(result)))],
        result.warnings,
        ["Interrupted: these are the cases that had finished."] * (result.status == "interrupted"),
    )


def _tiles(result: Sweep) -> Iterator[Tile]:
    changed = sum(case.changes_decision for case in result.cases)
    if changed:
        note = f"In {changed:,} of {counted(len(result.cases), 'case')}."
        yield Tile("The decision", "Changes", note, "bad")
    elif result.cases:
        yield Tile("The decision", "Holds", "In every case.", "good")
    if result.base.cost is not None:
        label = f"{_cost_name(result)}, {_AS_IN_THE_FILE}"
        yield Tile(label, headline(result.base.cost), result.base.decision, unit=result.currency)
    if broken := [_name(case) for case in result.cases if case.regret is None]:
        yield Tile("It breaks a limit in", counted(len(broken), "case"), listed(broken, 2), "bad")
    if kept := [case for case in result.cases if case.regret is not None]:
        worst = max(kept, key=lambda case: case.regret or 0)
        note = _name(worst) if worst.regret else ""
        yield Tile("Greatest regret", headline(worst.regret or 0), note, unit=result.currency)


def _inputs(result: Sweep) -> Iterator[Block]:
    yield Text("Regret is the extra cost of keeping the decision that the file gives.", "note")
    yield Rows(
        ["Input", "Values tried", ">Greatest regret", "The decision"],
        [
            [
                each.path,
                ", ".join(each.values),
                _regret(each.most_regret),
                _verdict(each.changes_decision),
            ]
            for each in result.inputs
        ],
    )


def _cases(result: Sweep) -> Iterator[Block]:
    cases = {_AS_IN_THE_FILE: result.base} | {str(n): c for n, c in enumerate(result.cases, 1)}
    drawn = {key: case for key, case in cases.items() if case.cost is not None}
    if 0 < len(drawn) <= _MOST_CASES_DRAWN:
        names = [f"{key}: {_short_name(case)}" if case.set else key for key, case in drawn.items()]
        parts = {
            "Cost of the best decision": [case.cost or 0 for case in drawn.values()],
            "Regret": [max(case.regret or 0, 0) for case in drawn.values()],
        }
        caption = "With the regret, a bar is what the file's decision costs, if it can be kept."
        yield Chart(charts.stacked("Cost in each case", names, parts), caption)
    headings = ["Case", "Changed", f">{_cost_name(result)}", "Best", ">Jobs changed"]
    yield Rows(
        [*headings, ">Regret", "The decision"],
        [
            [
                key,
                _name(case),
                amount(case.cost, "no plan"),
                case.decision,
                number(case.jobs_changed),
                *(
                    [_regret(case.regret), _verdict(case.changes_decision)]
                    if case.set
                    else ["", ""]
                ),
            ]
            for key, case in cases.items()
        ],
    )


def _cost_name(result: Sweep) -> str:
    return "Cost" if result.run == "plan" else "Cost a day"


def _name(case: SweepCase) -> str:
    return "; ".join(f"{path} = {value}" for path, value in case.set.items())


def _short_name(case: SweepCase) -> str:
    key = next(iter(case.set)).rpartition(".")[2] + " " if len(case.set) == 1 else ""
    return key + ", ".join(case.set.values())


def _regret(regret: float | None) -> Cell:
    return Cell("breaks a limit", FIRST) if regret is None else amount(regret)


def _verdict(changes: bool) -> Cell:
    return Cell("changes", tone="bad") if changes else Cell("holds", tone="good")
