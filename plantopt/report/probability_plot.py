"""Probability plots: the failures and the fitted life, on axes that make that life a line."""

import io
import math
import warnings
from collections.abc import Callable, Sequence
from statistics import NormalDist
from typing import Any

import numpy as np

from plantopt.base.arrays import Floats, floats
from plantopt.life.fitting import LifeFit, NoFit
from plantopt.life.limits import best_limits
from plantopt.life.ranks import plotting_positions
from plantopt.report.results.fit import FitResult, GroupFit

MOST_PANELS = 12
_MOST_POINTS = 2000
_STYLES = (("#1f6fb2", "o"), ("#d1661a", "x"))
_PERCENTS = (0.001, 0.01, 0.1, 0.3, 1, 3, 10, 20, 40, 63.2, 90, 99, 99.9)
_Group = tuple[GroupFit, LifeFit | NoFit]


def _weibull_scale(chance: Floats) -> Floats:
    return floats(np.log(-np.log1p(-chance)))


def _normal_scale(chance: Floats) -> Floats:
    return floats([NormalDist().inv_cdf(each) for each in chance])


# The scale of chance, and whether that of age is logarithmic. The rest go on Weibull paper.
_PAPERS: dict[str, tuple[Callable[[Floats], Floats], bool]] = {
    "lognormal": (_normal_scale, True),
    "normal": (_normal_scale, False),
    "extreme_value": (_weibull_scale, False),
    "largest_extreme_value": (lambda chance: -_weibull_scale(1 - chance), False),
}


def probability_plot(result: FitResult, fits: Sequence[LifeFit | NoFit], kind: str) -> bytes:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    across, down = shape(result)
    size = (7, 5) if across == 1 else (5 * across, 4 * down)
    image = io.BytesIO()
    with rc_context({"text.parse_math": False, "svg.fonttype": "none"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        draw(figure := Figure(figsize=size, layout="constrained"), result, fits)
        figure.savefig(image, format=kind, dpi=130)
    return image.getvalue()


def shape(result: FitResult) -> tuple[int, int]:
    """How many panels there are across, and down."""
    panels = 1 if result.comparison else min(len(result.fits), MOST_PANELS)
    across = min(panels, 2 if panels <= 4 else 3)
    return across, math.ceil(panels / across)


def draw(figure: Any, result: FitResult, fits: Sequence[LifeFit | NoFit]) -> None:
    """One panel for each group, or one for the two that are compared."""
    groups = list(zip(result.fits, fits, strict=True))
    if result.comparison:
        panels = [[group for group in groups if group[0].group in result.comparison.groups]]
    else:
        most = sorted(range(len(groups)), key=lambda at: -groups[at][0].failures)[:MOST_PANELS]
        panels = [[groups[at]] for at in sorted(most)]
    across, down = shape(result)
    for number, panel in enumerate(panels, start=1):
        _draw_panel(figure.add_subplot(down, across, number), panel, result)
    if len(groups) > MOST_PANELS and not result.comparison:
        figure.suptitle(f"The {MOST_PANELS} groups of {len(groups):,} with the most failures")


def _draw_panel(axes: Any, groups: list[_Group], result: FitResult) -> None:
    summary = groups[0][0]
    verdict = summary.wear_out.verdict
    title = f"wear-out {verdict}" if verdict.endswith("shown") else verdict
    title = f"{_name(summary)}: {title}" if summary.group else title.capitalize()
    axes.set_title(" and ".join(_name(each) for each, _ in groups) if len(groups) > 1 else title)
    points = [_points(fit) for _, fit in groups]
    ages, chances = (np.concatenate(each) for each in zip(*points, strict=True))
    if not len(ages):
        axes.text(0.5, 0.5, "No failures to plot", ha="center", transform=axes.transAxes)
        axes.set(xticks=[], yticks=[])
        return
    scale, logarithmic = _PAPERS.get(summary.distribution, (_weibull_scale, True))
    low = min(chances.min() / 2, 0.05)
    high = max(1 - (1 - chances.max()) / 2, 0.7) if chances.max() > 0.1 else 4 * chances.max()
    ends = _weibull_scale(floats([low, high]))
    levels = -np.expm1(-np.exp(np.linspace(ends[0], ends[1], 15)))
    for (each, fit), (time, chance), (colour, mark) in zip(groups, points, _STYLES, strict=False):
        step = len(time) // _MOST_POINTS + 1
        name = f"{_name(each)}: " if len(groups) > 1 else ""
        label = f"{name}{each.failures:,} failed, {each.suspensions:,} suspended"
        axes.plot(time[::step], scale(chance[::step]), mark, ms=4, color=colour, label=label)
        if isinstance(fit, LifeFit):
            line = fit.life.quantile(levels)
            ages = np.append(ages, np.clip(line[[0, -1]], ages.min() / 3, ages.max() * 3))
            _draw_fit(axes, fit, levels, scale(levels), colour)
    percents = [each for each in _PERCENTS if low <= each / 100 <= high]
    axes.set_yticks(scale(floats(percents) / 100), [f"{each:.3g}" for each in percents])
    axes.set_ylim(*scale(floats([low, high])))
    _set_age_axis(axes, float(ages.min()), float(ages.max()), logarithmic)
    axes.set(xlabel=f"Age ({result.unit})" if result.unit else "Age", ylabel="Failed (%)")
    axes.grid(color="0.88")
    axes.legend(loc="upper left", fontsize="small")


def _points(fit: LifeFit | NoFit) -> tuple[Floats, Floats]:
    """If no item was watched from new, the fit supplies the share that failed unseen."""
    time, chance = plotting_positions(fit.sample)
    if isinstance(fit, LifeFit) and (youngest := fit.sample.entry.min()) > 0:
        chance = np.minimum(1 - (1 - chance) * fit.life.survival(youngest), 1 - 1e-9)
    return time, chance


def _draw_fit(axes: Any, fit: LifeFit, levels: Floats, heights: Floats, colour: str) -> None:
    figures = ", ".join(f"{name} {_figure(value)}" for name, value in fit.parameters.items())
    label = f"{fit.distribution.replace('_', ' ').capitalize()}: {figures}"
    axes.plot(fit.life.quantile(levels), heights, color=colour, label=label)
    if fit.maximum and fit.distribution == "weibull" and fit.method == "mle":
        limits = best_limits(fit.maximum)
        band = np.clip([limits.life(level, fit.confidence) for level in levels], 1e-300, 1e300)
        label = f"{100 * fit.confidence:g}% limits"
        axes.fill_betweenx(heights, *band.T, color=colour, alpha=0.15, lw=0, label=label)


def _set_age_axis(axes: Any, youngest: float, oldest: float, logarithmic: bool) -> None:
    from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

    if not logarithmic:
        axes.set_xlim(youngest - 0.05 * oldest, 1.05 * oldest)
        return
    axes.set_xscale("log")
    axes.set_xlim(youngest / 1.3, oldest * 1.3)
    steps = (
        (1,) if oldest > 300 * youngest else (1, 2, 5) if oldest > 4 * youngest else range(1, 10)
    )
    axes.xaxis.set_major_locator(LogLocator(subs=tuple(steps)))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: _figure(value)))
    axes.xaxis.set_minor_formatter(NullFormatter())


def _figure(value: float) -> str:
    return f"{value:,.0f}" if 1000 <= value < 1e7 else f"{value:.3g}"


def _name(fit: GroupFit) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in (fit.group or "")[:28])
