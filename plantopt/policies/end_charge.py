"""The price of the wear that a plan leaves at its horizon.

After the horizon each task is taken to go on alone at its best steady cost a day. The charge is how
much more that future costs from the item's state then than from new.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from plantopt.base.arrays import Floats, floats
from plantopt.network.stops import Stops
from plantopt.policies.tasks import Placement, Task

_USUAL_GAPS_AHEAD = 4
_SHARES = np.union1d(np.geomspace(1e-4, 1, 200), np.linspace(0, 1, 201)[1:])


class EndCharge:
    def __init__(self, task: Task, stop_share: float) -> None:
        """`stop_share` is the part of a stop that one of the task's future jobs will bear."""
        reach = task.limit.longest
        if math.isinf(reach):
            reach = task.span + _USUAL_GAPS_AHEAD * task.usual_gap
        self._task = replace(task, span=reach)
        self._stop_share = stop_share
        gaps = self._gaps(first=False)
        costs = self._cycle_cost(gaps, first=False)
        self._rate = min(float(np.min(costs / gaps)), task.long_run_rate)
        self._from_new = float(np.min(costs - self._rate * gaps))

    def __call__(self, gap: Floats, first: bool) -> Floats:
        """The charge when the horizon comes `gap` days after the last job, or after day 0."""
        gaps = self._gaps(first)
        excess = self._cycle_cost(gaps, first) - self._rate * gaps
        best_later = np.minimum.accumulate(excess[::-1])[::-1]
        best = best_later[np.minimum(np.searchsorted(gaps, gap), len(gaps) - 1)] + self._rate * gap
        if not self._fixed_gap:
            best = np.minimum(best, self._cycle_cost(gap, first))
        return floats(best - self._task.running_cost(gap, first) - self._from_new)

    @property
    def _fixed_gap(self) -> bool:
        return self._task.keeps_interval and self._task.placement is not Placement.STOP

    def _gaps(self, first: bool) -> Floats:
        task = self._task
        reach = min(task.span, max(task.limit.left, 0.0)) if first else task.span
        return floats([reach] if self._fixed_gap else reach * _SHARES)

    def _cycle_cost(self, gap: Floats, first: bool) -> Floats:
        task = self._task
        closing = task.closing_cost(gap, first) + self._stop_share
        return floats(task.running_cost(gap, first) + closing)


def end_charges(tasks: Sequence[Task], stops: Stops) -> dict[Task, EndCharge]:
    """Each hour of a stop is shared by the tasks that need it (Littlechild and Owen 1973)."""
    lengths = defaultdict(list)
    for task in tasks:
        if task.placement is Placement.STOP:
            lengths[task.item.unit].append(task.job.hours)
    shares: dict[tuple[str, float], float] = {}
    for unit, hours in lengths.items():
        hours.sort()
        steps = np.diff([stops.alone(unit, each) for each in hours], prepend=0.0)
        sums = np.cumsum(steps / np.arange(len(hours), 0, -1))
        shares |= {(unit, each): float(share) for each, share in zip(hours, sums, strict=True)}
    return {
        task: EndCharge(
            task,
            shares[task.item.unit, task.job.hours] if task.placement is Placement.STOP else 0.0,
        )
        for task in tasks
        if task.placement is not Placement.NEVER
    }
