"""A plan against the calendar: by unit, and for a small plant by item."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any

from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle

from plantopt.base.dates import date_of
from plantopt.report.figures import counted, figure
from plantopt.report.html.blocks import day
from plantopt.report.html.drawing import BLUE, LINE, NAVY, SOFT, WASH, Drawing, drawing, label
from plantopt.report.results.plan import Plan, dated_jobs
from plantopt.report.wording import TESTS

_FREE: dict[str, Any] = {"facecolor": BLUE, "linewidth": 0}
_FIXED: dict[str, Any] = {"facecolor": NAVY, "edgecolor": "white", "hatch": "////", "linewidth": 0}
_BLACKOUT: dict[str, Any] = {"facecolor": "#faf4e8", "edgecolor": "#ead9b5", "hatch": "..", "lw": 0}
_TICK: dict[str, Any] = {"marker": "|", "color": SOFT, "markersize": 5, "mew": 0.8, "ls": ""}
# In shares of the horizon: the narrowest bar, and the room that a number or a label takes.
_BAR, _NUMBER, _LABEL = 0.007, 0.021, 0.062


def by_unit(plan: Plan) -> str:
    units = list(plan.inputs.units)
    lane = 1.3 if len(units) == 1 else 0.85 if len(units) < 4 else 0.56
    with drawing("Stops and jobs by unit", 0.95 + lane * len(units)) as chart:
        axes = chart.figure.add_subplot()
        longest = max((stop.hours for stop in plan.stops), default=0.0) or 1.0
        on_line = defaultdict(set)
        for job in plan.online_jobs:
            on_line[job.unit].add(job.day)
        for row, unit in enumerate(units):
            axes.axhline(row + 0.3, color="#aab6c2", linewidth=0.7)
            _draw_blackouts(chart, axes, plan, unit, row)
            _draw_stops(chart, axes, plan, unit, row, longest)
            axes.plot(sorted(on_line[unit]), [row + 0.39] * len(on_line[unit]), **_TICK)
        axes.set_yticks(range(len(units)), [label(unit) for unit in units])
        axes.set_ylim(len(units) - 0.5, -0.52)
        _date_axis(axes, plan)
        _number_stops(axes, plan, _bar_width(plan, 0) / 2)
        keys = [
            (any(not stop.fixed for stop in plan.stops), Patch(label="Planned stop", **_FREE)),
            (any(stop.fixed for stop in plan.stops), Patch(label="Fixed stop", **_FIXED)),
            (plan.online_jobs, Line2D([], [], label="Day with on-line jobs", **_TICK)),
            (plan.inputs.blackouts, Patch(label="No stops allowed", **_BLACKOUT)),
        ]
        if handles := [handle for is_shown, handle in keys if is_shown]:
            chart.legend(handles)
        return chart.svg()


def by_item(plan: Plan) -> str:
    jobs, units = dated_jobs(plan), list(plan.inputs.units)
    unit_of = {job.equipment: job.unit for _, job, _ in jobs}
    names = [name for name in plan.inputs.equipment if name in unit_of]
    names.sort(key=lambda name: units.index(unit_of[name]))
    marks = defaultdict(list)
    for date, job, stop in jobs:
        point = ((date - plan.as_of).days, names.index(job.equipment))
        marks[job.action in TESTS, stop is None].append(point)
    with drawing("Jobs by item", 1.05 + 0.2 * len(names)) as chart:
        axes = chart.figure.add_subplot()
        for row in range(0, len(names), 2):
            axes.axhspan(row - 0.5, row + 0.5, color=WASH, linewidth=0, zorder=0)
        axes.vlines([stop.day for stop in plan.stops], -0.5, len(names) - 0.5, LINE, zorder=1)
        handles = []
        for (is_test, is_on_line), points in sorted(marks.items()):
            kind = "Test or inspection" if is_test else "Other work"
            handles += axes.plot(
                *zip(*points, strict=True),
                "o" if is_test else "s",
                color=BLUE if is_test else NAVY,
                markerfacecolor="white" if is_on_line else None,
                markersize=5,
                label=f"{kind}, {'on line' if is_on_line else 'in a stop'}",
            )
        several = len(set(unit_of.values())) > 1
        labels = [f"{label(unit_of[name], 14)}: " * several + label(name) for name in names]
        axes.set_yticks(range(len(names)), labels, fontsize=8.5)
        axes.set_ylim(len(names) - 0.5, -0.5)
        _date_axis(axes, plan, grid=False)
        _number_stops(axes, plan, 0)
        chart.legend(handles)
        return chart.svg()


def _date_axis(axes: Any, plan: Plan, grid: bool = True) -> None:
    """The axis counts days, and is marked in dates."""
    dates = [date_of(plan.as_of, each) for each in range(plan.horizon + 1)]
    if plan.horizon < 100:
        marked = dates[:: 1 if plan.horizon < 10 else 7 if plan.horizon < 64 else 14]
        names = [day(date) for date in marked]
    else:
        months = next(n for n in (1, 2, 3, 6, 12, 24, 60, 120) if plan.horizon / n < 30.5 * 13)
        marked = [d for d in dates if d.day == 1 and (12 * d.year + d.month - 1) % months == 0]
        names = [_month(date, months, is_first=date == marked[0]) for date in marked]
    axes.set_xticks([(date - plan.as_of).days for date in marked], names)
    axes.set_xlim(-0.012 * plan.horizon, 1.012 * plan.horizon)
    axes.xaxis.grid(grid)


def _bar_width(plan: Plan, hours: float) -> float:
    return max(hours / 24, _BAR * plan.horizon)


def stop_anchor(number: int) -> str:
    return f"stop-{number}"


def _month(date: dt.date, months: int, is_first: bool) -> str:
    _, month, year = day(date).split()
    if months >= 12:
        return year
    return f"{month} {year}" if date.month == 1 or is_first else month


def _draw_blackouts(chart: Drawing, axes: Any, plan: Plan, unit: str, row: int) -> None:
    for each in plan.inputs.blackouts:
        if unit in each.units:
            start, length = (each.first - plan.as_of).days, (each.last - each.first).days + 1
            patch = axes.add_artist(Rectangle((start, row - 0.5), length, 1, zorder=0, **_BLACKOUT))
            chart.explain(patch, f"{each.name}: {day(each.first)} to {day(each.last)}")


def _draw_stops(chart: Drawing, axes: Any, plan: Plan, unit: str, row: int, longest: float) -> None:
    stops = [(n, stop) for n, stop in enumerate(plan.stops, start=1) if unit in stop.down_hours]
    starts = [*(stop.day for _, stop in stops[1:]), (1.012 + _BAR) * plan.horizon]
    free_from = 0.0
    for (number, stop), following in zip(stops, starts, strict=False):
        hours, jobs = stop.down_hours[unit], Counter(job.unit for job in stop.jobs)[unit]
        height, width = max(0.74 * hours / longest, 0.06), _bar_width(plan, hours)
        corner, style = (stop.day, row + 0.3 - height), _FIXED if stop.fixed else _FREE
        bar = axes.add_artist(Rectangle(corner, width, height, zorder=3, **style))
        words = [f"{figure(hours, 3)} h", *[counted(jobs, "job")] * bool(jobs)]
        tip = f"Stop {number}, {day(stop.date)}: {unit}, {', '.join(words)}"
        chart.explain(bar, tip, stop_anchor(number))
        # Its words go to its right, or failing that to its left, or only under the pointer.
        room, pad, end = _LABEL * plan.horizon, 0.003 * plan.horizon, stop.day + width
        text = {"s": "\n".join(words), "fontsize": 8, "va": "bottom", "in_layout": False}
        if following - end >= room:
            axes.text(end + pad, row + 0.26, **text)
            end += room
        elif stop.day - free_from >= room:
            axes.text(stop.day - pad, row + 0.26, ha="right", **text)
        free_from = end
    if len(plan.inputs.units) < 4 and plan.stops:
        axes.axhline(row - 0.44, color=LINE, linewidth=0.7, linestyle=":", zorder=0)
        scale = {"transform": axes.get_yaxis_transform(), "va": "center", "color": SOFT}
        axes.text(1.004, row - 0.44, f"{longest:.4g} h", fontsize=8, **scale)


def _number_stops(axes: Any, plan: Plan, shift: float) -> None:
    shown = dict(_apart(plan))
    top = axes.secondary_xaxis("top")
    top.set_xticks(
        [at + shift for at in shown], list(shown.values()), fontsize=8.5, fontweight="bold"
    )
    top.tick_params(labelcolor=NAVY, length=3)
    top.spines["top"].set_visible(False)
    if shown:
        place = {"xycoords": "axes fraction", "xytext": (-7, 8), "textcoords": "offset points"}
        axes.annotate("Stop", (0, 1), ha="right", fontsize=8.5, color=SOFT, **place)


def _apart(plan: Plan) -> Iterable[tuple[float, str]]:
    free_from = 0.0
    for number, stop in enumerate(plan.stops, start=1):
        if stop.day >= free_from:
            yield stop.day, str(number)
            free_from = stop.day + _NUMBER * plan.horizon * max(len(str(number)) / 2, 0.6)
