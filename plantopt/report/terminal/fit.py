"""`fit` for a terminal: the verdict in words, then the figures, then what became of the rows."""

from collections import defaultdict
from collections.abc import Callable

from plantopt.life.fitting import TIMES
from plantopt.report.figures import counted
from plantopt.report.results.fit import FitResult, FittedLife, GroupComparison, GroupFit, Range
from plantopt.report.terminal.page import Page

_MOST_IN_WORDS = 6
_VERDICTS = {
    "shown": "Wear-out shown",
    "not shown": "Wear-out not shown",
    "too little data": "Too little data",
}
_METHODS = {
    "mle": "maximum likelihood",
    "weibayes": "maximum likelihood with the shape given",
    "seqlim": "SEQLIM",
    "blie": "BLIE",
    "glue": "GLUE",
}


def show(result: FitResult, page: Page) -> None:
    fits = result.fits
    page.say(f"{page.names(result.records, 3)}: {result.kind}, {counted(result.rows.total, 'row')}")
    if result.comparison:
        _comparison(result.comparison, page)
    _verdicts(fits, page)
    if len(fits) > 1 and all(fit.distribution == "weibull" for fit in fits):
        _weibulls(result, page)
    else:
        for fit in fits:
            _figures(fit, result, page)
    page.say()
    page.table([""], ([row] for row in remarks(result, lambda names: page.names(names, 6))))
    _rows(result, page)


def _comparison(comparison: GroupComparison, page: Page) -> None:
    page.heading(comparison.verdict)
    if comparison.kind:
        page.say(show_ratios(comparison))


def show_ratios(comparison: GroupComparison) -> str:
    return (
        f"{' over '.join(comparison.groups)}: "
        f"scale {_figure(comparison.scale_ratio)} (p = {comparison.scale_p_value:.2g}), "
        f"shape {_figure(comparison.shape_ratio)} (p = {comparison.shape_p_value:.2g}). "
        f"The tests are {_exactness(comparison.exact, str(comparison.kind))}."
    )


def _verdicts(fits: list[GroupFit], page: Page) -> None:
    if len(fits) <= _MOST_IN_WORDS:
        for fit in fits:
            verdict = _VERDICTS[fit.wear_out.verdict]
            page.heading(f"{fit.group}: {verdict.lower()}." if fit.group else f"{verdict}.")
            page.say(f"{fit.wear_out.reason} {fit.wear_out.advice}")
        return
    alike = defaultdict(list)
    for fit in sorted(fits, key=lambda fit: list(_VERDICTS).index(fit.wear_out.verdict)):
        alike[fit.wear_out.verdict, fit.wear_out.advice].append(str(fit.group))
    for (kind, advice), names in alike.items():
        page.heading(f"{_VERDICTS[kind]}: {page.names(names)}.")
        page.say(advice)


def _figures(fit: GroupFit, result: FitResult, page: Page) -> None:
    counts = f"{counted(fit.failures, 'failure')}, {counted(fit.suspensions, 'suspension')}"
    title = "No fit" if fit.no_fit else method_of(fit)
    page.heading(f"{fit.group}: " * bool(fit.group) + f"{title}: {counts}")
    if fit.no_fit:
        return
    unit, limits = _unit(result), fit.limits
    ranges = limits.parameters if limits else {}
    rows = [
        [name + unit * (name in TIMES), _figure(value), show_range(ranges.get(name))]
        for name, value in fit.parameters.items()
    ]
    b10 = show_range(limits.b10 if limits else None)
    rows.append([f"10% have failed by{unit}", _figure(fit.b10), b10])
    rows.append([f"mean life{unit}", _figure(fit.mean), ""])
    page.table(["", ">Estimate", _limits_heading(result) * bool(limits)], rows)


def _weibulls(result: FitResult, page: Page) -> None:
    def cells(fit: GroupFit, name: str) -> list[str]:
        limits = fit.limits.parameters.get(name) if fit.limits else None
        return [_figure(fit.parameters.get(name), 3, "none"), show_range(limits)]

    limits = _limits_heading(result) * any(fit.limits for fit in result.fits)
    page.heading(method_of(result.fits[0]))
    page.table(
        ["Group", ">Failed", ">Susp.", ">Shape", limits, f">Scale{_unit(result)}", limits],
        (
            [
                fit.group or "",
                *(f"{fit.failures:,}", f"{fit.suspensions:,}"),
                *(*cells(fit, "shape"), *cells(fit, "scale")),
            ]
            for fit in result.fits
        ),
    )


def remarks(result: FitResult, named: Callable[[list[str]], str]) -> list[str]:
    """What holds for several groups is said once."""
    groups = defaultdict(list)
    for fit in result.fits:
        for remark in _remarks_on(fit, result):
            groups[remark].append(fit.group or "")
    return [
        f"{named(names)}: {remark}" if len(names) < len(result.fits) else remark
        for remark, names in groups.items()
    ]


def _remarks_on(fit: GroupFit, result: FitResult) -> list[str]:
    unit = f" {result.unit}" if result.unit else ""
    found = [fit.no_fit] if fit.no_fit else []
    if fit.limits:
        found.append(f"The limits are {_exactness(fit.limits.exact, fit.limits.kind)}.")
    if fit.scale_above:
        found.append(
            f"With {100 * result.confidence:g}% confidence the scale is above "
            f"{_figure(fit.scale_above)}{unit}, at the shape given or else at a constant rate."
        )
    if window := fit.next_failure:
        found.append(
            f"The next failure is due at an age of {show_range((window.earliest, window.latest))}"
            f"{unit}, at the level {window.level[0]:.0%} to {window.level[1]:.0%}."
        )
    if fit.aics:
        ranked = ", ".join(f"{name} {aic:.1f}" for name, aic in fit.aics.items())
        found.append(f"AIC, least is best: {ranked}.")
    if life := fit.stand_in:
        figures = ", ".join(
            f"{name} {_figure(value)}{unit * (name in TIMES)}"
            for name, value in life.parameters.items()
        )
        found.append(f"Until there are more failures, plan on this life: {figures}.")
    return found + fit.cautions


def _rows(result: FitResult, page: Page) -> None:
    rows = result.rows
    page.heading(f"Rows: {rows.used:,} used, {rows.merged:,} merged, {rows.set_aside:,} set aside")
    if result.kind != "life table" or rows.used < rows.total:
        page.table([">", "", ""], ([f"{f.rows:,}", f.outcome, f.reason] for f in rows.fates))
    if others := {kind: lines for kind, lines in rows.other_lines.items() if kind != "empty"}:
        page.say(
            f"Passed over: {', '.join(counted(n, f'{kind} line') for kind, n in others.items())}."
        )
    columns = [
        role if [role] == [name.lower() for name in names] else f"{role} = {' + '.join(names)}"
        for role, names in result.columns.items()
    ]
    page.say(f"Columns: {'; '.join(columns)}.")
    for note in result.notes:
        page.say(note)


def method_of(fit: FittedLife) -> str:
    method = _METHODS.get(fit.method, fit.method.replace("_", " "))
    return f"{fit.distribution.replace('_', ' ').capitalize()}, by {method}"


def _exactness(exact: bool, kind: str) -> str:
    return f"{'exact' if exact else 'approximate'} ({kind.replace('_', ' ')})"


def _unit(result: FitResult) -> str:
    return f" ({result.unit})" if result.unit else ""


def _limits_heading(result: FitResult) -> str:
    return f"{100 * result.confidence:g}% limits"


def _figure(value: float | None, digits: int = 4, missing: str = "unbounded") -> str:
    if value is None:
        return missing
    return f"{value:,.0f}" if 999.5 <= abs(value) < 1e9 else f"{value:.{digits}g}"


def show_range(limits: Range | None) -> str:
    return f"{_figure(limits[0], 3)} to {_figure(limits[1], 3)}" if limits else ""
