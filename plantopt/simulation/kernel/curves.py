"""Reading a job's curves, and finding the next stop that is known to have room for it."""

import math

from plantopt.base.quantities import TIME_TOLERANCE
from plantopt.simulation.kernel import step
from plantopt.simulation.kernel.world import World


@step
def locate(age: float, top: float, nodes: int) -> tuple[int, float]:
    """The cell that holds an age, and how far through it that is."""
    cells, share = nodes - 1, min(age / top, 1.0)
    cell = min(int(math.sqrt(share) * cells), cells - 1)
    return cell, (share * cells * cells - cell * cell) / (2 * cell + 1)


@step
def curve_at(w: World, number: int, curve: int, age: float) -> float:
    """`number` is that of a course."""
    cell, part = locate(age, w.courses[number].top, w.curves.shape[1])
    low, high = w.curves[number, cell, curve], w.curves[number, cell + 1, curve]
    return float(low + part * (high - low))


@step
def wait_for_known_stop(w: World, number: int) -> float:
    job = w.jobs[number]
    while job.next_known < job.known_end:
        wait = float(w.known_days[job.next_known] - w.now)
        if wait > TIME_TOLERANCE:
            return wait
        job.next_known += 1
    return math.inf
