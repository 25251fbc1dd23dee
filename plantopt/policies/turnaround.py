"""A stop at a fixed interval, with each job in every one, every second, every fourth, and so on."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from plantopt.base.arrays import Floats, floats
from plantopt.base.quantities import HOURS_A_DAY, TIME_TOLERANCE
from plantopt.network.compiled import Network
from plantopt.network.workload import Workload
from plantopt.policies.courses import recurring_tasks
from plantopt.policies.tasks import Placement, Task

_MULTIPLES = 2 ** np.arange(7)
_MEAN_LIVES, _MOST_OFFERED = 4, 10


class Turnaround(NamedTuple):
    interval: float
    """Infinite if there is no job for it."""
    every: Mapping[Task, int]
    hours: float
    """The longest that it keeps a unit down."""
    cost_per_day: float


def turnarounds(network: Network, interval: float | None = None) -> list[Turnaround]:
    """A few good ones, the cheapest on paper first. Each job has the multiple that suits it."""
    tasks = [task for task in recurring_tasks(network) if task.placement is Placement.STOP]
    tasks = [replace(task, span=_reach(task)) for task in tasks]
    if not tasks:
        return [Turnaround(math.inf, {}, 0.0, 0.0)]
    if interval is not None:
        return _ranked(network, tasks, floats([interval]))
    spans = [task.span for task in tasks]
    limits = np.unique([task.limit.longest for task in tasks if task.limit.longest < math.inf])[:8]
    coarse = np.geomspace(min(spans) / 64, max(spans), 48)
    near = _ranked(network, tasks, np.concatenate([coarse, limits, limits / 2]))[0]
    if not near.every:
        return [near]
    around = near.interval * np.geomspace(1 / 2, 2, 13)
    around = around.round() if around[0] > 10 else around
    return _ranked(network, tasks, np.union1d(around, [*limits, *limits / 2]))[:_MOST_OFFERED]


def _reach(task: Task) -> float:
    if math.isfinite(task.limit.longest):
        return task.limit.longest
    return _MEAN_LIVES * task.usual_gap or task.span


def _ranked(network: Network, tasks: Sequence[Task], intervals: Floats) -> list[Turnaround]:
    rates = floats([_rates(network, task, intervals) for task in tasks])
    # The last choice is to leave the job out.
    choices, least = rates.argmin(axis=2), rates.min(axis=2).sum(axis=0)
    options = []
    for index, interval in enumerate(intervals.tolist()):
        every = {
            task: int(_MULTIPLES[choice])
            for task, choice in zip(tasks, choices[:, index], strict=True)
            if choice < len(_MULTIPLES)
        }
        cost, before, hours = least[index], 0.0, 0.0
        for multiple in sorted(set(every.values())):
            work = [(task.item.unit, task.job) for task in every if every[task] <= multiple]
            stop = Workload(network.stops, work, {})
            cost += (stop.cost - before) / (multiple * interval)
            before, hours = stop.cost, max(stop.own_hours.values())
        # An interval at which every turnaround has work is the honest name for the pattern.
        is_named = min(every.values(), default=1) == 1 and interval > hours / HOURS_A_DAY
        options.append(
            (
                not is_named,
                cost,
                index,
                Turnaround(interval if every else math.inf, every, hours, cost),
            )
        )
    return [each[-1] for each in sorted(options)]


def _rates(network: Network, task: Task, intervals: Floats) -> Floats:
    """The cost a day, by interval and multiple, without the turnaround itself."""
    longest = task.limit.longest + TIME_TOLERANCE
    gaps = intervals[:, None] * _MULTIPLES
    # A limit that is shorter than the interval takes stops of its own in between.
    pieces = np.ceil(gaps / longest).clip(1)
    piece = np.minimum(gaps / pieces, task.span)
    cycle = task.running_cost(piece.ravel(), first=False).reshape(gaps.shape) + task.job.cost
    own_stop = network.stops.alone(task.item.unit, task.job.hours)
    rates = (cycle * pieces + own_stop * (pieces - 1)) / gaps
    rates[:, 1:][pieces[:, 1:] > 1] = np.inf
    rates[gaps / pieces > task.span + TIME_TOLERANCE] = np.inf
    never = min(task.long_run_rate, 1e300)
    return np.column_stack([rates, np.full(len(intervals), never)])
