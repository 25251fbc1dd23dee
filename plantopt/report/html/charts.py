"""The charts that are not timelines."""

import math
from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle
from matplotlib.ticker import FuncFormatter, NullLocator

from plantopt.report.figures import money
from plantopt.report.html import timeline
from plantopt.report.html.blocks import rounded
from plantopt.report.html.drawing import (
    BLUE,
    FILLS,
    NAVY,
    RED,
    SOFT,
    WASH,
    drawing,
    in_money,
    label,
)
from plantopt.report.results.plan import Plan

_MOST_STOPS_LABELLED = 12
_LOADS: dict[str, dict[str, Any]] = {
    "Used": {"facecolor": BLUE, "linewidth": 0},
    "Spare": {"facecolor": "#e9eef3", "linewidth": 0},
    "Keeps a unit down longer": {"facecolor": RED, "edgecolor": "white", "hatch": "////", "lw": 0},
}
_LEAST_DEAD_TIME = 1e-7


class DeadTime(NamedTuple):
    mean: float
    worst: float
    target: float | None


def tightest_first(values: Mapping[str, DeadTime]) -> dict[str, DeadTime]:
    """Those nearest to their targets, or furthest past them."""
    return dict(
        sorted(values.items(), key=lambda each: -each[1].worst / (each[1].target or math.inf))
    )


def stacked(
    title: str,
    names: Sequence[str],
    parts: Mapping[str, Sequence[float]],
    errors: Sequence[float] | None = None,
) -> str:
    """Sums of money as bars, each made of up to five parts. `errors` reach to either side."""
    with drawing(title, 0.85 + (0.36 if len(names) < 9 else 0.24) * len(names)) as chart:
        axes, ends, handles = chart.figure.add_subplot(), [0.0] * len(names), []
        for (kind, amounts), fill in zip(parts.items(), FILLS, strict=False):
            if any(amounts):
                bars = axes.barh(range(len(names)), amounts, 0.66, ends, linewidth=0.6, **fill)
                for bar, name, amount in zip(bars, names, amounts, strict=True):
                    chart.explain(bar, f"{name}, {kind.lower()}: {money(amount)}")
                ends = [end + amount for end, amount in zip(ends, amounts, strict=True)]
                handles.append(Patch(label=kind, **fill))
        if errors:
            axes.errorbar(ends, range(len(names)), xerr=errors, fmt="none", ecolor=RED, capsize=4)
        for row, end in enumerate(ends):
            place: dict[str, Any] = {
                "xytext": (5, 0),
                "textcoords": "offset points",
                "va": "center",
            }
            axes.annotate(rounded(end), (end + (errors[row] if errors else 0), row), **place)
        axes.set_yticks(range(len(names)), [label(name, 32) for name in names])
        axes.set_ylim(len(names) - 0.5, -0.5)
        axes.set_xlim(0, 1.08 * (max(ends) + max(errors or [0])) or 1)
        in_money(axes.xaxis)
        if len(parts) > 1 and handles:
            chart.legend(handles)
        return chart.svg()


def crew_load(plan: Plan) -> str:
    """Each crew's labour in each stop, as a share of what it could do in the stop's length."""
    crews = [name for name in plan.inputs.crews if any(name in stop.crews for stop in plan.stops)]
    numbers, is_roomy = range(1, len(plan.stops) + 1), len(plan.stops) <= _MOST_STOPS_LABELLED
    with drawing("Load on each crew in each stop", 0.9 + 0.5 * len(crews)) as chart:
        axes = chart.figure.add_subplot(
            xlim=(0.5, len(numbers) + 0.5), ylim=(len(crews) - 0.45, -0.5)
        )
        for (row, crew), (number, stop) in product(enumerate(crews), enumerate(plan.stops, 1)):
            width, corner = 0.3 if is_roomy else 0.7, (number - 0.35, row + 0.4)
            axes.add_artist(Rectangle(corner, width, -0.8, **_LOADS["Spare"]))
            if load := stop.crews.get(crew):
                share = load.takes_hours / stop.hours if stop.hours else 1.0
                style = _LOADS["Keeps a unit down longer" if load.lengthens else "Used"]
                bar = axes.add_artist(Rectangle(corner, width, -0.8 * share, **style))
                words = [f"{share:.0%}", f"{load.hours:,.0f} h"]
                tip = f"Stop {number}, {crew}: {', '.join(words)}"
                chart.explain(bar, tip, timeline.stop_anchor(number))
                if is_roomy:
                    axes.text(number, row + 0.36, "\n".join(words), fontsize=8, va="bottom")
        shown = numbers[:: len(numbers) // 30 + 1]
        axes.set_xticks(
            [n - 0.2 * is_roomy for n in shown], [f"{'Stop ' * is_roomy}{n}" for n in shown]
        )
        axes.set_yticks(range(len(crews)), [label(crew) for crew in crews])
        chart.legend([Patch(label=name, **style) for name, style in _LOADS.items()])
        return chart.svg()


def dead_times(values: Mapping[str, DeadTime]) -> str:
    """On a scale of powers of ten, whose bands are those of the safety integrity levels."""
    figures = [each for value in values.values() for each in value if each]
    low = min(10.0 ** math.floor(math.log10(max(min(figures, default=1), _LEAST_DEAD_TIME))), 1e-3)
    marks: dict[str, dict[str, Any]] = {
        "Mean": {"marker": "o", "color": NAVY, "markersize": 6.5, "zorder": 4},
        "Worst window": {"marker": "o", "color": NAVY, "mfc": "white", "markersize": 9},
        "Target": {"marker": "|", "color": RED, "markersize": 16, "markeredgewidth": 2.5},
    }
    with drawing("Dead time of each protection", 1.25 + 0.27 * len(values)) as chart:
        axes = chart.figure.add_subplot(xscale="log", xlim=(low, 1))
        for level in range(1, 5):
            if (start := 10.0 ** -(level + 1)) >= low * 0.99:
                axes.axvspan(start, 10 * start, color=WASH if level % 2 else "white", zorder=0)
                place: dict[str, Any] = {
                    "transform": axes.get_xaxis_transform(),
                    "ha": "center",
                    "color": SOFT,
                }
                axes.text(
                    start * 10**0.5, 1, f"SIL {level} band", va="bottom", fontsize=8.5, **place
                )
        for row, (name, value) in enumerate(values.items()):
            for (kind, mark), each in zip(marks.items(), value, strict=True):
                if each is not None:
                    (point,) = axes.plot(max(each, low), row, clip_on=False, **mark)
                    chart.explain(point, f"{name}, {kind.lower()}: {each:.3g}")
        axes.set_yticks(range(len(values)), [label(name, 32) for name in values])
        axes.set_ylim(len(values) - 0.4, -0.6)
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axes.xaxis.set_minor_locator(NullLocator())
        axes.set_xlabel("Share of time dead (PFDavg). Further left is safer.")
        axes.grid(True)
        if all(value.target is None for value in values.values()):
            del marks["Target"]
        chart.legend([Line2D([], [], ls="", label=kind, **mark) for kind, mark in marks.items()])
        return chart.svg()
