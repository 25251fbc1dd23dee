"""Advice for items that give warning of failure: how often to inspect, and whether it pays."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from plantopt.base.arrays import Floats, floats
from plantopt.life.optimum import least_one
from plantopt.life.warning import Warned, Watched
from plantopt.plant.upkeep import Inspection
from plantopt.policies.steady.advice import Advice, Option
from plantopt.policies.steady.replacement import AgeReplacement, Best, Part
from plantopt.policies.steady.wear import wear_advice

# As multiples of the warning. The cost has a kink wherever one more inspection fits into it.
_GRID = np.append(np.geomspace(1e-3, 1, 60), 1 / np.arange(1, 13))
_WIDEST = 4


class _Monitored(NamedTuple):
    option: Option
    flat: tuple[float, float]
    replacement: Best
    event_rate: float


def monitoring_advice(part: Part, inspection: Inspection, discount: float) -> Advice:
    """Monitoring may go with age replacement. A stated interval is kept, whether or not it pays."""
    unwatched = wear_advice([part], discount, minimal=False, by_downtime=False)[0]
    watched = _best(part, replace(inspection, since=0.0), discount)
    if inspection.is_auto and unwatched.best.cost <= watched.option.cost:
        return replace(unwatched, others=(watched.option, *unwatched.others))
    present = unwatched.present_cost
    if not inspection.is_auto:
        as_stated = _watched(part, inspection, inspection.interval)
        present = float(AgeReplacement([as_stated], discount).left_alone()[0])
        present += inspection.cost / inspection.interval
    return Advice(
        watched.option,
        present,
        flat=watched.flat,
        limited_by="inspection interval"
        if watched.option.interval == inspection.interval
        else None,
        replacement_age=watched.replacement.interval,
        failure_rate=watched.event_rate,
        others=(unwatched.best, *unwatched.others),
    )


def best_interval(part: Part, inspection: Inspection, discount: float) -> float:
    """Infinite if none pays."""
    best = monitoring_advice(part, inspection, discount).best
    return best.interval if best.policy == "monitoring" else math.inf


@lru_cache(maxsize=1024)
def _best(part: Part, inspection: Inspection, discount: float) -> _Monitored:
    warned = Warned(part.life, inspection.warning, inspection.detection)
    longest = _WIDEST * inspection.warning if inspection.is_auto else inspection.interval
    tried = np.union1d(inspection.warning * _GRID, np.geomspace(1e-3, 1, 40) * longest)
    # A free inspection keeps its interval, as a free test does.
    grid = floats(tried[tried <= longest] if inspection.cost else [inspection.interval])
    share, rest = 1.0, 0.0

    def cost(intervals: Floats) -> Floats:
        unwarned, in_service = warned.outcome(intervals)
        each = part.planned_cost + unwarned * (part.failure_cost - part.planned_cost)
        days = part.planned_days + unwarned * (part.failure_days - part.planned_days)
        return floats(rest + inspection.cost / intervals + share * each / (in_service + days))

    # Replacing by age leaves fewer defects to find, so the second pass scales them down.
    for _ in range(2):
        interval, _, low, high = least_one(cost, grid)
        watched = _watched(part, inspection, interval)
        replacement = AgeReplacement([watched], discount).best()[0]
        ages = floats([[replacement.interval, math.inf]])
        events = AgeReplacement([replace(watched, planned_cost=0, failure_cost=1)]).cost(ages)[0]
        if math.isinf(replacement.interval):
            break
        share, rest = events[0] / events[1], replacement.cost - events[0] * watched.failure_cost
    downtime = float(AgeReplacement([watched.by_downtime()]).cost(ages)[0, 0])
    option = Option("monitoring", interval, replacement.cost + inspection.cost / interval, downtime)
    return _Monitored(option, (low, high), replacement, float(events[0]))


def _watched(part: Part, inspection: Inspection, interval: float) -> Part:
    """A part whose life ends at its failure or its found defect, at the mean of their costs."""
    life = Watched(Warned(part.life, inspection.warning, inspection.detection), interval)
    return replace(
        part,
        life=life,
        failure_cost=part.planned_cost + life.unwarned * (part.failure_cost - part.planned_cost),
        failure_days=part.planned_days + life.unwarned * (part.failure_days - part.planned_days),
    )
