"""`sweep` for a terminal."""

from plantopt.report.figures import counted, money
from plantopt.report.results.sweep import Sweep, SweepCase
from plantopt.report.terminal.page import Page


def show(result: Sweep, page: Page) -> None:
    page.say(f"{result.plant}, {result.as_of}: {result.run}, {counted(len(result.cases), 'case')}")
    if result.status == "interrupted":
        page.say("Interrupted: these are the cases that had finished.", "yellow")
    if telling := [each.path for each in result.inputs if each.changes_decision]:
        page.heading(f"The decision changes with {page.names(telling)}.")
    elif result.cases:
        page.heading("The decision holds in every case.")
    is_plan = result.run == "plan"
    rows = [["as in the file", *_cells(result.base)[:2], "", ""]]
    paths = None
    for case in result.cases:
        # A long path would crowd the table, so it has a line to itself.
        if list(case.set) != paths:
            if paths is not None:
                _table(rows, is_plan, page)
                rows = rows[:1]
            paths = list(case.set)
            page.heading(", ".join(paths))
        rows.append([", ".join(case.set.values()), *_cells(case)])
    _table(rows, is_plan, page)
    page.say()
    page.say("Regret is the extra cost of keeping the decision that the file's values give.")


def _table(rows: list[list[str]], is_plan: bool, page: Page) -> None:
    page.table(["Value", ">Cost" if is_plan else ">Cost a day", "Best", ">Regret", ""], rows)


def _cells(case: SweepCase) -> list[str]:
    return [
        "" if case.cost is None else money(case.cost),
        case.decision,
        "breaks a limit" if case.regret is None else money(case.regret),
        "changes" if case.changes_decision else "holds",
    ]
