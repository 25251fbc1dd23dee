"""Whether the records show wear-out, and what follows for replacing by age."""

from dataclasses import dataclass
from typing import Literal

from plantopt.life.likelihood import fails_at_one_age, fit_weibull
from plantopt.life.limits import Interval, best_limits
from plantopt.life.sample import Sample

Verdict = Literal["shown", "not shown", "too little data"]

# Stricter than the limits that are printed, since money is spent on the strength of the verdict.
CONFIDENCE = 0.95
# With fewer failures than this, only exact limits can be trusted to show wear-out.
ENOUGH_FAILURES = 5
_ADVICE: dict[Verdict, str] = {
    "shown": "Replacing by age can pay, if a failure costs more than a planned job.",
    "not shown": "These records give no reason to replace by age.",
    "too little data": "Do not set a replacement age from these records alone.",
}


@dataclass(frozen=True)
class WearOut:
    """The verdict, the reason for it, and the advice that follows, in plain words."""

    verdict: Verdict
    reason: str
    advice: str
    shape_limits: Interval | None = None
    """The 95% limits of the Weibull shape on which it rests."""


def judge_wear_out(sample: Sample) -> WearOut:
    """Wear-out is shown where the 95% limits of the Weibull shape lie above 1."""
    failures = sample.failures
    few = f"{failures} failures are too few to tell whether the failure rate rises with age."
    if failures < 3:
        reasons = ("Nothing has failed.", "One failure cannot show how the rate changes with age.")
        return _judged("too little data", reasons[failures] if failures < 2 else few)
    if not (maximum := fit_weibull(sample)):
        if fails_at_one_age(sample):
            return _judged("too little data", "The failures could all be at one age.")
        if failures < ENOUGH_FAILURES:
            return _judged("too little data", few)
        return _judged("not shown", "No Weibull shape fits these ages best.")
    found = best_limits(maximum)
    limits = found.shape(CONFIDENCE)
    figures = (
        f"the Weibull shape lies between {_figure(limits.lower)} and {_figure(limits.upper)}, "
        f"with {CONFIDENCE:.0%} confidence."
    )
    if limits.lower > 1 and (found.exact or failures >= ENOUGH_FAILURES):
        return _judged("shown", f"The failure rate rises with age: {figures}", limits)
    if failures < ENOUGH_FAILURES:
        return _judged("too little data", few, limits)
    if limits.upper < 1:
        advice = "Replacing by age would add failures. Look for faults of fitting or of repair."
        return WearOut("not shown", f"The failure rate falls with age: {figures}", advice, limits)
    reason = f"A constant failure rate (shape 1) cannot be ruled out: {figures}"
    return _judged("not shown", reason, limits)


def _judged(verdict: Verdict, reason: str, limits: Interval | None = None) -> WearOut:
    return WearOut(verdict, reason, _ADVICE[verdict], limits)


def _figure(shape: float) -> str:
    return f"{shape:.3f}" if 0.99 < shape < 1.01 else f"{shape:.2f}"
