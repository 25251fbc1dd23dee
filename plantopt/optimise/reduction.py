"""Cutting the model down to the arcs that a better plan could use.

The relaxation says, for each arc, what any plan that uses it must cost at least. Arcs are dropped
from the dearest down, and the least such cost among those dropped caps what HiGHS's bound on the
smaller model can prove about the whole one.
"""

from dataclasses import dataclass

import numpy as np

from plantopt.base.arrays import Bools, Floats, Ints
from plantopt.optimise.arcs import Arcs, Paths
from plantopt.optimise.bound import Prices


@dataclass(frozen=True)
class Selection:
    """Arcs, one to a row: the period entered, the origin (0 is day 0) and the lane."""

    arcs: Ints
    floor: float
    """No plan that uses any other arc costs less."""


def every_arc(arcs: Arcs) -> Selection:
    found = []
    for period in range(arcs.periods + 1):
        costs = arcs.into(period).copy()
        if period < arcs.periods:
            _keep_best_origin(costs, arcs.is_limit_only)
        usable = np.isfinite(costs) & _lanes_into(arcs, period)
        found.append(np.insert(np.argwhere(usable), 0, period, axis=1))
    return Selection(np.concatenate(found), np.inf)


def select(arcs: Arcs, relaxed: Prices, plan: Paths, cutoff: float, most: int) -> Selection:
    """The plan's own arcs, and up to `most` of those that a plan under `cutoff` could use."""
    lanes = len(arcs.lane_level)
    so_far = np.vstack([np.zeros(lanes), relaxed.paths.reach[:-1]])
    so_far += relaxed.bound - relaxed.paths.task_costs[arcs.lane_task]
    to_go = np.full((arcs.periods + 2, lanes), np.inf)
    to_go[-1] = 0
    kept, least_costs = np.empty((0, 3), dtype=np.int64), np.empty(0)
    for period in range(arcs.periods, -1, -1):
        onward = to_go[period + 1]
        onward = np.minimum.reduceat(onward, arcs.first_lane[:-1])[arcs.lane_task]
        if period < arcs.periods:
            onward += relaxed.visit_price[period]
        from_origin = arcs.into(period) + onward
        np.minimum(to_go[: period + 1], from_origin, out=to_go[: period + 1])
        least_cost = from_origin + so_far[: period + 1]
        if period < arcs.periods:
            least_cost += relaxed.level_regret[period, arcs.lane_level]
            _keep_best_origin(least_cost, arcs.is_limit_only)
        wanted = (least_cost < cutoff) & _lanes_into(arcs, period)
        kept = np.concatenate([kept, np.insert(np.argwhere(wanted), 0, period, axis=1)])
        least_costs = np.concatenate([least_costs, least_cost[wanted]])
        if len(kept) > most:
            order = np.argpartition(least_costs, most)
            cutoff = float(least_costs[order[most]])
            kept, least_costs = kept[order[:most]], least_costs[order[:most]]
    return Selection(
        np.unique(np.concatenate([kept, arcs.along(plan.periods, plan.used)]), axis=0), cutoff
    )


def _lanes_into(arcs: Arcs, period: int) -> Bools:
    """All a task's lanes reach the horizon alike, so its first stands for them."""
    lanes = np.arange(len(arcs.lane_level))
    return np.asarray((period < arcs.periods) | (lanes == arcs.first_lane[arcs.lane_task]))


def _keep_best_origin(least_cost: Floats, lanes: Bools) -> None:
    """These tasks are modelled by their visits, so one arc into each period is enough."""
    columns = np.flatnonzero(lanes)
    origins = least_cost[:, columns].argmin(axis=0)
    best = least_cost[origins, columns]
    least_cost[:, columns] = np.inf
    least_cost[origins, columns] = best
