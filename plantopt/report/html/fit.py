"""The report of `fit`."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from plantopt.base.errors import listed
from plantopt.life.fitting import TIMES, LifeFit, NoFit
from plantopt.report import probability_plot
from plantopt.report.figures import counted
from plantopt.report.html.blocks import (
    DOT,
    Block,
    Bullets,
    Cell,
    Chart,
    Facts,
    Report,
    Rows,
    Section,
    Text,
    Tile,
    dated,
    number,
)
from plantopt.report.html.drawing import drawing
from plantopt.report.results.fit import FitResult, GroupFit
from plantopt.report.terminal.fit import method_of, remarks, show_range, show_ratios


def report(result: FitResult, lives: Sequence[LifeFit | NoFit]) -> Report:
    """`lives` are the fits behind the result's groups."""
    size = [counted(result.rows.total, "row"), f"limits at {100 * result.confidence:g}%"]
    return Report(
        "Lives from records",
        listed((Path(name).name for name in result.records), 3),
        DOT.join([result.kind.capitalize(), *size]),
        list(_tiles(result)),
        [
            Section("Verdicts", list(_verdicts(result))),
            Section("Plots", list(_plots(result, lives))),
            Section("Lives", list(_lives(result))),
            Section("Rows", list(_rows(result))),
            Section("Items in service", list(_items(result)), is_appendix=True),
        ],
        result.warnings,
    )


def _tiles(result: FitResult) -> Iterator[Tile]:
    fits, rows, unit = result.fits, result.rows, result.unit or ""
    if len(fits) == 1:
        (fit,) = fits
        yield Tile("Wear-out", fit.wear_out.verdict.capitalize(), f"{method_of(fit)}.")
        # A fit that is too thin to plan on gets no headline.
        if fit.b10 is not None and not fit.stand_in:
            note = show_range(fit.limits.b10 if fit.limits else None)
            note = f"{100 * result.confidence:g}% limits: {note}." * bool(note)
            yield Tile("A tenth fail by", number(fit.b10, digits=3).text, note, unit=unit)
        if fit.mean is not None and not fit.stand_in:
            yield Tile("Mean life", number(fit.mean, digits=3).text, unit=unit)
    else:
        shown = [str(fit.group) for fit in fits if fit.wear_out.verdict == "shown"]
        thin = [str(fit.group) for fit in fits if fit.wear_out.verdict == "too little data"]
        for name, groups in (("Wear-out shown", shown), ("Too little data", thin)):
            yield Tile(name, f"{len(groups):,} of {len(fits):,}", listed(groups, 4))
    yield Tile("Failures", f"{sum(fit.failures for fit in fits):,}")
    note = f"{rows.merged:,} merged and {rows.set_aside:,} set aside."
    yield Tile("Rows used", f"{rows.used:,} of {rows.total:,}", note)


def _verdicts(result: FitResult) -> Iterator[Block]:
    if comparison := result.comparison:
        yield Text(comparison.verdict, "heading")
        if comparison.kind:
            yield Text(show_ratios(comparison))
    yield Rows(
        ["Group", "Wear-out", "Why", "What follows"],
        [
            [_name(fit), fit.wear_out.verdict, fit.wear_out.reason, fit.wear_out.advice]
            for fit in result.fits
        ],
    )


def _plots(result: FitResult, lives: Sequence[LifeFit | NoFit]) -> Iterator[Block]:
    across, down = probability_plot.shape(result)
    with drawing("Probability plots", down * (3.4 if across == 3 else 4.2)) as chart:
        probability_plot.draw(chart.figure, result, lives)
        svg = chart.svg()
    yield Chart(svg, "Points that lie along the line support the fitted life.")


def _lives(result: FitResult) -> Iterator[Block]:
    unit, limits = f" ({result.unit})" * bool(result.unit), f">{100 * result.confidence:g}% limits"
    names = list(dict.fromkeys(name for fit in result.fits for name in fit.parameters))
    headings = ["Group", "Fit", ">Failed", ">Suspended"]
    for name in names:
        headings += [f">{name.capitalize()}{unit * (name in TIMES)}", limits]
    rows = []
    for fit in result.fits:
        row: list[str | Cell] = [_name(fit), "none" if fit.no_fit else method_of(fit)]
        row += [number(fit.failures), number(fit.suspensions)]
        for name in names:
            ranges = fit.limits.parameters if fit.limits else {}
            row += [number(fit.parameters.get(name)), show_range(ranges.get(name))]
        rows.append([*row, number(fit.b10), number(fit.mean)])
    yield Rows([*headings, f">A tenth fail by{unit}", f">Mean{unit}"], rows)
    yield Bullets(remarks(result, lambda groups: listed(groups, 12)))


def _rows(result: FitResult) -> Iterator[Block]:
    yield Rows(
        [">Rows", "Outcome", "Why", "Lines"],
        [
            [
                number(fate.rows),
                fate.outcome,
                fate.reason,
                ", ".join(map(str, fate.lines)) + ", ..." * (fate.rows > len(fate.lines)),
            ]
            for fate in result.rows.fates
        ],
    )
    columns = "; ".join(f"{role}: {' + '.join(names)}" for role, names in result.columns.items())
    others = ", ".join(counted(n, f"{kind} line") for kind, n in result.rows.other_lines.items())
    yield Facts({"Columns read": columns, "Passed over": others or "nothing"})
    yield Bullets(result.notes)


def _items(result: FitResult) -> Iterator[Block]:
    if result.items:
        yield Rows(
            ["Item", "Group", "Last renewed", "Last tested", "First seen"],
            [
                [
                    item.name,
                    item.group or "",
                    dated(item.last_renewed, "not on record"),
                    dated(item.last_tested),
                    dated(item.first_seen),
                ]
                for item in result.items
            ],
        )


def _name(fit: GroupFit) -> str:
    return fit.group or ""
