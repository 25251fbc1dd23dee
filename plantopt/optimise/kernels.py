"""The planner's inner loops."""

import numpy as np

from plantopt.base.arrays import Bools, Floats, Ints
from plantopt.base.compiled import compiled


@compiled
def cheapest_paths(
    arcs: Floats, first_lane: Ints, periods: Ints, price: Floats, reach: Floats, used: Bools
) -> None:
    """Every task's cheapest path through `periods`, the last of which stands for the horizon.

    Entering period k by a lane costs the arc plus price[k, lane]. It fills reach[k, lane], the
    least cost of the lane's task up to period k, and marks used[k, lane] along each path.
    """
    count, lanes = len(periods), arcs.shape[1]
    came_from = np.empty((count, lanes), np.int64)
    came_by = np.empty((count, len(first_lane) - 1), np.int64)
    for k in range(count):
        row = periods[k] * (periods[k] + 1) // 2
        best, origin = reach[k], came_from[k]
        for lane in range(lanes):
            best[lane] = arcs[row, lane]
            origin[lane] = -1
        for j in range(k):
            before, arc = reach[j], arcs[row + periods[j] + 1]
            for lane in range(lanes):
                cost, least = before[lane] + arc[lane], best[lane]
                origin[lane] = j if cost < least else origin[lane]
                best[lane] = cost if cost < least else least
        for task in range(len(first_lane) - 1):
            chosen, least = first_lane[task], np.inf
            for lane in range(first_lane[task], first_lane[task + 1]):
                if best[lane] + price[k, lane] < least:
                    chosen, least = lane, best[lane] + price[k, lane]
            for lane in range(first_lane[task], first_lane[task + 1]):
                best[lane] = least
            came_by[k, task] = chosen
    for task in range(len(first_lane) - 1):
        k = count - 1
        while k >= 0:
            used[k, came_by[k, task]] = True
            k = came_from[k, came_by[k, task]]


@compiled
def add_step(reach: Floats, step: Floats, best: Floats, came_from: Ints) -> None:
    """best[d + g] = min(best[d + g], reach[d] + step[g]). With `best` as `reach`, steps repeat."""
    for day in range(len(reach)):
        if reach[day] < np.inf:
            for gap in range(1, min(len(step), len(best) - day)):
                if reach[day] + step[gap] < best[day + gap]:
                    best[day + gap] = reach[day] + step[gap]
                    came_from[day + gap] = day
