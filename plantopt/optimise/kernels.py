"""The planner's inner loops."""

import numpy as np

from plantopt.base.arrays import Bools, Floats, Ints
from plantopt.base.compiled import compiled

RUNNING, FAULT, ENDING = range(3)
WEIGHT, ON_LINE, PER_FAULT, EARLY = range(4)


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
def price_arcs(
    by_gap: Floats,
    by_day: Floats,
    nodes: Ints,
    latest: Ints,
    stop_days: Ints,
    in_stop: Floats,
    arcs: Floats,
    came_from: Ints,
) -> None:
    """One task's arcs[lane, arc], with its cheapest on-line jobs folded into each.

    by_gap[RUNNING, FAULT or ENDING, 0 for the first gap or else 1, days].
    by_day[WEIGHT of the running cost, ON_LINE cost, PER_FAULT cost on line, or EARLY, day], where
    EARLY is 1 if an on-line job may come before its latest day. The horizon's ON_LINE entry is what
    the ending is worth. in_stop[job's cost or cost per fault, period, lane].

    Node 0 is the start. The others are the days on which a job can be done: every day if
    `came_from` has room for them, and else the stop days. It gets, for each node and then the
    horizon, the node before it on the best path from the start that uses no stop.
    """
    horizon, periods, is_daily = by_day.shape[1] - 1, len(stop_days), len(came_from) > 1
    built_up = np.zeros(len(nodes))
    # The least cost from each origin to a job at each node, and how many origins lie before it.
    reach = np.full((len(nodes) if is_daily else 1, periods + 1), np.inf)
    origins = np.ones(len(nodes), np.int64)
    reach[0, 0] = 0.0
    oldest, newest, period = 1, 1, 0
    for day in range(horizon + 1):
        while oldest < len(nodes) and latest[oldest] < day:
            oldest += 1
        while newest < len(nodes) and nodes[newest] < day:
            newest += 1
        if day:
            weight = by_day[WEIGHT, day - 1]
            if day <= latest[0]:
                built_up[0] += weight * by_gap[RUNNING, 0, day]
            for node in range(oldest, newest):
                built_up[node] += weight * by_gap[RUNNING, 1, day - nodes[node]]
        is_stop = period < periods and stop_days[period] == day
        lanes = len(arcs) if is_stop or day == horizon else 0
        on_line = is_daily and day < horizon and by_day[ON_LINE, day] < np.inf
        # Each way of ending a gap today: by a lane, or on line if the lane is -1.
        for lane in range(-1 if on_line else 0, lanes):
            if lane < 0:
                best, fixed, factor = reach[day + 1], by_day[ON_LINE, day], by_day[PER_FAULT, day]
            else:
                best = arcs[lane, period * (period + 1) // 2 : (period + 1) * (period + 2) // 2]
                fixed = 0.0 if day == horizon else in_stop[0, period, lane]
                factor = by_day[ON_LINE, day] if day == horizon else in_stop[1, period, lane]
            closing = ENDING if day == horizon else FAULT
            for index in range(oldest - 1, max(newest, oldest)):
                node = 0 if index < oldest else index
                if latest[node] < day or (
                    lane < 0 and latest[node] > day and not by_day[EARLY, day]
                ):
                    continue
                step = (
                    built_up[node]
                    + fixed
                    + factor * by_gap[closing, min(node, 1), day - nodes[node]]
                )
                if not is_daily:
                    best[node] = step
                    continue
                if (lane < 0 or day == horizon) and reach[node, 0] + step < best[0]:
                    came_from[day + 1] = node
                before = reach[node]
                for origin in range(origins[node]):
                    cost, least = before[origin] + step, best[origin]
                    best[origin] = cost if cost < least else least
        if is_stop:
            period += 1
        if is_daily and day < horizon:
            origins[day + 1] = period + 1
            if is_stop:
                reach[day + 1, period] = 0.0
