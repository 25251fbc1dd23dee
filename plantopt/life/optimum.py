"""The least of a cost over an interval, and how flat it is there, for many items at once."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from plantopt.base.arrays import Floats, Ints, floats

FLAT = 0.05
"""A cost within this share of the least counts as nearly as good."""
_STEPS = np.linspace(0, 1, 9)
_ZOOMS = 3

Cost = Callable[[Floats], Floats]
"""Takes intervals with one row for each item, and gives their costs."""


class Optimum(NamedTuple):
    """One entry for each item. The cost is nearly as good from `low` to `high`."""

    at: Floats
    value: Floats
    low: Floats
    high: Floats


def least(cost: Cost, grid: Floats, values: Floats | None = None) -> Optimum:
    """Each row of `grid` rises, spans all that is allowed, and holds any kink in its cost.

    `values` are the costs on the grid, if they are known. No derivative or starting point is
    needed, so a cost with several dips, or with none, is as safe as any other.
    """
    values = cost(grid) if values is None else values
    tried, costs = [grid], [values]
    for _ in range(_ZOOMS):
        left, _, right = _around_least(tried[-1], costs[-1])[0].T
        tried.append(_between(left, right))
        costs.append(cost(tried[-1]))
    tried.append(_vertex(*_around_least(tried[-1], costs[-1]))[:, None])
    costs.append(cost(tried[-1]))
    points, found = np.hstack(tried), np.hstack(costs)
    best = found.argmin(axis=1)
    at, value = _pick(points, best), _pick(found, best)
    level = value + FLAT * np.abs(value)
    low, high = (_edge(cost, grid, values, at, level, side) for side in (-1, 1))
    return Optimum(at, value, low, high)


def least_one(cost: Cost, grid: Floats) -> tuple[float, float, float, float]:
    """The same for one item."""
    at, value, low, high = (float(each[0]) for each in least(cost, grid[None, :]))
    return at, value, low, high


def _around_least(points: Floats, costs: Floats) -> tuple[Floats, Floats]:
    """The best point of each row between its neighbours, and the costs of the three."""
    best = costs.argmin(axis=1)
    # A row may repeat a point, as where it is cut off at a limit.
    at = _pick(points, best)[:, None]
    near = np.column_stack([(points < at).sum(axis=1) - 1, best, (points <= at).sum(axis=1)])
    near = near.clip(0, points.shape[1] - 1)
    return np.take_along_axis(points, near, 1), np.take_along_axis(costs, near, 1)


def _vertex(points: Floats, costs: Floats) -> Floats:
    """The lowest point of the parabola through three evenly spaced points."""
    bend = costs[:, 0] - 2 * costs[:, 1] + costs[:, 2]
    shift = _ratio(costs[:, 0] - costs[:, 2], 4 * bend) * (points[:, 2] - points[:, 0])
    return floats(np.clip(points[:, 1] + shift, points[:, 0], points[:, 2]))


def _edge(cost: Cost, grid: Floats, values: Floats, at: Floats, level: Floats, side: int) -> Floats:
    """Where the cost first passes `level` on one side of the optimum, or else the grid's end."""
    grid, values = grid[:, ::side], values[:, ::side]
    beyond = (side * (grid - at[:, None]) > 0) & (values > level[:, None])
    first = beyond.argmax(axis=1)
    inner = side * np.maximum(side * _pick(grid, np.maximum(first - 1, 0)), side * at)
    points = _between(inner, _pick(grid, first))
    excess = cost(points) - level[:, None]
    after = np.maximum((excess > 0).argmax(axis=1), 1)
    under, over = _pick(excess, after - 1), _pick(excess, after)
    start, end = _pick(points, after - 1), _pick(points, after)
    crossing = start + (end - start) * _ratio(-under, over - under)
    return np.where(beyond.any(axis=1), crossing, grid[:, -1])


def _between(start: Floats, end: Floats) -> Floats:
    return floats(start[:, None] * (1 - _STEPS) + end[:, None] * _STEPS)


def _pick(table: Floats, columns: Ints) -> Floats:
    return floats(table[np.arange(len(table)), columns])


def _ratio(top: Floats, bottom: Floats) -> Floats:
    return floats(np.divide(top, bottom, out=np.zeros_like(top), where=bottom > 0))
