"""`fit`: from records to lives and ages."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import cast

from plantopt.api.arguments import Arguments, DateLike, FileName, paths
from plantopt.api.fit_groups import Estimator, compare_groups, fit_groups
from plantopt.api.mappings import MappingLike, Settings
from plantopt.api.outputs import Out, Outputs
from plantopt.base.errors import InputError, Problem, listed
from plantopt.base.quantities import parse_fraction, parse_number
from plantopt.records.lives import Records
from plantopt.records.opening import Opened
from plantopt.records.table import Source
from plantopt.report.fit_files import FIT_SUFFIXES, Fitted, check_fit_outputs, save_fit
from plantopt.report.results.fit import FitResult, ItemAge, RowAccount, RowFate

_LINES_SHOWN = 10
_Words = Mapping[str, str | Sequence[str]]


def fit(
    records: Source | Sequence[Source],
    *,
    method: str = "auto",
    distribution: str = "weibull",
    shape: float | str | None = None,
    confidence: float | str = 0.9,
    by: str | None = None,
    compare: Sequence[str] | None = None,
    mapping: MappingLike | None = None,
    save_mapping: FileName | None = None,
    column: _Words | None = None,
    code: Mapping[str, str] | None = None,
    otherwise: str | None = None,
    words: _Words | None = None,
    part: _Words | None = None,
    min_cost: float | str | None = None,
    merge_within: str | None = None,
    start: DateLike | None = None,
    end: DateLike | None = None,
    new: bool | None = None,
    dated_at_test: bool | None = None,
    cumulative: bool | None = None,
    unit: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    dates: str | None = None,
    out: Out = None,
) -> FitResult:
    """Fit lives to a life table, work orders or a proof-test log: files or DataFrames.

    `mapping` is a mapping file, or its keys as a dict. The other keywords are laid over it.
    """
    several = isinstance(records, Sequence) and not isinstance(records, str)
    sources = cast(Sequence[Source], records if several else [records])
    with Arguments() as arguments:
        if not sources:
            arguments.refuse("records", "None are given.", "Name a file.")
        if compare is not None and (isinstance(compare, str) or len(compare) != 2):
            arguments.refuse("compare", "Two groups are needed.", "Name two, like A B.")
        held = arguments.read("shape", shape, parse_number)
        level = arguments.read("confidence", confidence, parse_fraction) or 0.0
    estimator = Estimator(
        method.lower().replace("-", "_"), distribution.lower().replace("-", "_"), held, level
    )
    given = {
        "by": by,
        "columns": column,
        "codes": code,
        "otherwise": otherwise,
        "words": words,
        "parts": part,
        "min_cost": min_cost,
        "merge_within": merge_within,
        "unit": unit,
        "start": start,
        "end": end,
        "new": new,
        "dated_at_test": dated_at_test,
        "cumulative": cumulative,
        "sheet": sheet,
        "encoding": encoding,
        "decimal": decimal,
        "dates": dates,
    }
    settings = Settings(mapping, given)
    inputs = [
        Path(each) for each in (*sources, settings.file) if isinstance(each, str | os.PathLike)
    ]
    outputs = Outputs(out, inputs, suffixes=FIT_SUFFIXES)
    check_fit_outputs(outputs.paths, paths(save_mapping))

    opened = Opened(sources, settings.mapping)
    if save_mapping:
        settings.save(Path(save_mapping), opened)
    if problems := opened.undecided():
        raise InputError([*problems[:30], _offer(len(problems), save_mapping, settings.file)])
    found = opened.records()
    if compare and found.modes:
        cause = "Failure modes share their lives, so they cannot be compared as groups."
        raise InputError([Problem(cause, "Compare their limits.", subject="compare")])
    groups = fit_groups(found, estimator)
    warnings = [*settings.warnings, *found.warnings, *_doubtful_rows(found)]
    result = FitResult(
        records=[table.place().file for table in found.ledger.tables],
        kind=found.kind,
        unit=found.unit,
        confidence=level,
        fits=[summary for summary, _ in groups],
        comparison=compare_groups(groups, compare, level) if compare else None,
        items=_ages(found),
        columns=opened.columns,
        rows=_account(found),
        notes=found.notes,
        warnings=[str(warning) for warning in warnings],
    )
    fitted = Fitted(result, [life for _, life in groups], found, outputs.origin)
    return save_fit(fitted, outputs.paths)


def _offer(undecided: int, saved: FileName | None, mapping: Path | None) -> Problem:
    cause = "A code means what each site makes it mean, so none is guessed."
    if undecided > 30:
        cause += " Only the commonest are listed: check that this is the column of codes."
    if saved:
        remedy = f"Replace each ? in {saved}, which has been written, and give it as --mapping."
    elif mapping:
        remedy = f"Give these under `codes` in {mapping}, or give `otherwise` for all that remain."
    else:
        remedy = "--save-mapping mapping.yaml writes them all to a file for you to edit."
    return Problem(cause, remedy)


def _doubtful_rows(records: Records) -> Iterable[Problem]:
    for fate, rows in records.ledger.by_fate():
        if fate.doubtful:
            first, *others = (records.ledger.place(row) for row in rows[:6].tolist())
            cause = f"The row is set aside: {fate.reason}."
            if others:
                lines = listed([str(place.line or place.column) for place in others])
                cause += f" So are {len(rows) - 1:,} more ({lines}{', ...' * (len(rows) > 6)})."
            yield Problem(cause, "Correct that if it should count.", first)


def _account(records: Records) -> RowAccount:
    ledger = records.ledger
    fates = [
        RowFate(
            outcome=fate.outcome,
            reason=fate.reason,
            rows=len(rows),
            lines=ledger.lines[rows[:_LINES_SHOWN]].tolist(),
        )
        for fate, rows in ledger.by_fate()
    ]
    totals = dict.fromkeys(("used", "merged", "set aside"), 0)
    for fate in fates:
        totals[fate.outcome] += fate.rows
    others: dict[str, int] = {}
    for table in ledger.tables:
        for kind, lines in table.skipped.items():
            others[kind] = others.get(kind, 0) + len(lines)
    return RowAccount(
        total=len(ledger.lines),
        used=totals["used"],
        merged=totals["merged"],
        set_aside=totals["set aside"],
        fates=sorted(fates, key=lambda fate: (list(totals).index(fate.outcome), -fate.rows)),
        other_lines=others,
    )


def _ages(records: Records) -> list[ItemAge]:
    return [
        ItemAge(
            name=item.name,
            asset=item.asset,
            part=item.part,
            group=records.groups[item.group] or None,
            last_renewed=item.last_renewed,
            first_seen=item.first_seen,
            last_tested=item.last_tested,
        )
        for item in sorted(records.items, key=lambda item: item.name)
        if item.in_service
    ]
