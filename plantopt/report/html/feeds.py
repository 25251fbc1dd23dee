"""The diagram of the units, with an arrow from each to those that it feeds.

Units stand in layers, after their feeders. An arrow that skips a layer is given a place of its own
there, so that none passes under a box.
"""

from itertools import pairwise
from statistics import fmean
from typing import Any

import networkx as nx
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch
from matplotlib.path import Path

from plantopt.report.figures import counted, money
from plantopt.report.html.drawing import NAVY, PALE, SOFT, WIDTH, Drawing, drawing, label
from plantopt.report.results.inputs import PlanInputs

_Node = str | tuple[str, str, int]
"""A unit, or where the feed from one unit to another crosses a layer."""
_Point = tuple[float, float]
_CENTRED: dict[str, Any] = {"ha": "center", "va": "center"}
# In inches.
_WIDE, _HIGH, _BETWEEN_LAYERS, _BETWEEN_BOXES, _LANE = 1.62, 0.76, 0.62, 0.16, 0.1


def diagram(inputs: PlanInputs) -> str:
    layout = _Layout(inputs)
    with drawing("The units and their feeds", layout.height) as chart:
        chart.figure.set_layout_engine("none")
        chart.figure.set_figwidth(width := max(layout.width, WIDTH))
        axes = chart.figure.add_axes((0, 0, 1, 1), xlim=(-width / 2, width / 2))
        axes.set_ylim(layout.height / 2, -layout.height / 2)
        axes.set_axis_off()
        for name in inputs.units:
            _draw_unit(chart, axes, inputs, name, layout.middle(name))
        for (feeder, fed), route in layout.routes.items():
            points = layout.curve(route)
            way = Path(points, [Path.MOVETO, *[Path.CURVE4] * (len(points) - 1)])
            axes.add_patch(
                FancyArrowPatch(path=way, arrowstyle="-|>", mutation_scale=11, color=SOFT)
            )
            if hours := inputs.units[fed].fed_by[feeder]:
                # On a long arrow there is room in the layer that it crosses.
                ends = (points[3], points[6]) if len(route) > 2 else (points[0], points[3])
                x, y = map(fmean, zip(*ends, strict=True))
                tag = {"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": PALE}
                axes.text(x, y, f"{hours:.4g} h", fontsize=7, bbox=tag, **_CENTRED)
        return chart.svg()


class _Layout:
    """`along` runs from feeders to the fed: to the right, or down if that is narrower."""

    def __init__(self, inputs: PlanInputs) -> None:
        feeds = nx.DiGraph({name: list(unit.fed_by) for name, unit in inputs.units.items()})
        generations = nx.topological_generations(feeds.reverse())
        layers: list[list[_Node]] = [list(each) for each in generations]
        self._layer = {node: at for at, layer in enumerate(layers) for node in layer}
        self.routes: dict[tuple[str, str], list[_Node]] = {}
        self._graph = nx.DiGraph()
        self._graph.add_nodes_from(feeds)
        for fed, feeder in feeds.edges:
            route: list[_Node] = [feeder]
            for at in range(self._layer[feeder] + 1, self._layer[fed]):
                route.append(crossing := (feeder, fed, at))
                layers[at].append(crossing)
                self._layer[crossing] = at
            self.routes[feeder, fed] = [*route, fed]
            nx.add_path(self._graph, self.routes[feeder, fed])

        most = max(sum(isinstance(node, str) for node in layer) for layer in layers)
        self._is_down = len(layers) > max(most, WIDTH / (_WIDE + _BETWEEN_LAYERS) + 1)
        self._long, self._broad = (_HIGH, _WIDE) if self._is_down else (_WIDE, _HIGH)
        self._pitch, self._count = self._long + _BETWEEN_LAYERS, len(layers)
        self._across: dict[_Node, float] = {}
        breadth = max(self._place(layer, self._graph.pred) for layer in layers)
        for layer in layers[-2::-1]:
            self._place(layer, self._graph.succ)
        for layer in layers[1:]:
            self._place(layer, self._graph.pred)
        length = self._pitch * len(layers) - _BETWEEN_LAYERS + 0.1
        self.width, self.height = self._turned((length, breadth))

    def middle(self, node: _Node) -> _Point:
        return self._turned((self._along(node), self._across[node]))

    def curve(self, route: list[_Node]) -> list[_Point]:
        """The start, then the two handles and the end of each cubic piece."""
        stations = []
        for node, following in pairwise(route):
            stations += [
                (self._along(node) + self._long / 2, self._port(node, following, self._graph.succ)),
                (
                    self._along(following) - self._long / 2,
                    self._port(following, node, self._graph.pred),
                ),
            ]
        points = stations[:1]
        for (start, here), (end, there) in pairwise(stations):
            points += [((start + end) / 2, here), ((start + end) / 2, there), (end, there)]
        return list(map(self._turned, points))

    def _place(self, layer: list[_Node], neighbours: Any) -> float:
        """Each near the mean of its neighbours, which undoes most crossings. Gives the breadth."""

        def pull(node: _Node) -> float:
            known = [self._across[each] for each in neighbours[node]]
            return fmean(known) if known else self._across.get(node, 0.0)

        layer.sort(key=pull)
        sizes = [(self._broad if isinstance(n, str) else _LANE) + _BETWEEN_BOXES for n in layer]
        for at, node in enumerate(layer):
            self._across[node] = sum(sizes[:at]) + sizes[at] / 2 - sum(sizes) / 2
        return sum(sizes)

    def _port(self, node: _Node, other: _Node, neighbours: Any) -> float:
        """Arrows meet a box's side apart from each other."""
        others = sorted(neighbours[node], key=self._across.__getitem__)
        return self._across[node] + self._broad * ((others.index(other) + 0.5) / len(others) - 0.5)

    def _along(self, node: _Node) -> float:
        return self._pitch * (self._layer[node] - (self._count - 1) / 2)

    def _turned(self, point: _Point) -> _Point:
        return (point[1], point[0]) if self._is_down else point


def _draw_unit(chart: Drawing, axes: Any, inputs: PlanInputs, name: str, middle: _Point) -> None:
    x, y = middle
    corner, shape = (x - _WIDE / 2, y - _HIGH / 2), "round,pad=0,rounding_size=0.06"
    box = FancyBboxPatch(corner, _WIDE, _HIGH, shape, facecolor="#eaf2f9", edgecolor=NAVY)
    chart.explain(axes.add_patch(box), name)
    axes.text(x, y - 0.2, label(name, 20), fontweight="bold", **_CENTRED)
    items = sum(item.unit == name for item in inputs.equipment.values())
    guards = sum(each.unit == name for each in inputs.protections.values())
    held = counted(items, "item") + f", {counted(guards, 'protection')}" * bool(guards)
    lost = f"loses {money(inputs.units[name].lost_per_hour)} an hour"
    for down, line in ((0.04, held), (0.21, lost)):
        axes.text(x, y + down, line, fontsize=8, color=SOFT, **_CENTRED)
