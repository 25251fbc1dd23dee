"""Clocks and timers. A unit's clock stops while it is down, and the last clock is the calendar."""

import math

from plantopt.simulation.kernel import step
from plantopt.simulation.kernel.world import World


@step
def reading(w: World, clock: int, time: float) -> float:
    """What the clock shows at a time that is now or soon."""
    if clock == len(w.units):
        return time
    unit = w.units[clock]
    return max(time, unit.until) - unit.paused


@step
def set_timer(w: World, number: int, at: float) -> None:
    """`at` is a reading of the timer's own clock."""
    timer = w.timers[number]
    tree, node = w.clocks[timer.clock].tree, timer.leaf
    times, timers = w.tree_times, w.tree_timers
    if times[tree + node] == at:
        return
    times[tree + node], timers[tree + node] = at, number
    while node > 1:
        other = tree + (node ^ 1)
        is_sooner = times[other] < at
        number = timers[other] if is_sooner else number
        at = times[other] if is_sooner else at
        node >>= 1
        times[tree + node], timers[tree + node] = at, number


@step
def set_for(w: World, number: int) -> float:
    timer = w.timers[number]
    return float(w.tree_times[w.clocks[timer.clock].tree + timer.leaf])


@step
def first_timer(w: World) -> tuple[int, float]:
    """The timer that rings next, and when by the calendar."""
    number, first = 0, math.inf
    for clock in range(len(w.clocks)):
        root = w.clocks[clock].tree + 1
        time = w.tree_times[root] + (w.units[clock].paused if clock < len(w.units) else 0.0)
        if time < first:
            number, first = w.tree_timers[root], time
    return number, first
