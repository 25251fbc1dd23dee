"""Reading what `demonstrate` is asked to prove, and in what a test of it is measured."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from plantopt.api.arguments import Arguments
from plantopt.api.figures import above_zero, parse_chance, parse_shape, whole
from plantopt.base.errors import BadValueError, quoted
from plantopt.base.quantities import HOURS_A_DAY, parse_days, parse_number, parse_per_day
from plantopt.handbook.fixed_plans import LARGEST_LOT, MOST_UNITS
from plantopt.handbook.requirements import MEASURES, Fact

PLANS = ("binomial", "hypergeometric", "poisson", "nonparametric", "fixed-length", "sequential")
parse_time = above_zero(parse_days)
_WIDEST_RATIO = 1e12


@dataclass(frozen=True)
class Setting:
    """The kind of test, and the two qualities that it must tell apart. Times are in days."""

    plan: str
    measure: str
    acceptable: float | None
    unacceptable: float | None
    mission: float | None
    lot: int | None
    shape: float | None
    """None if units are counted, and not time."""

    @property
    def length_unit(self) -> Literal["units", "days", "exposure"]:
        return "units" if self.shape is None else "days" if self.shape == 1 else "exposure"

    @property
    def parse_length(self) -> Callable[[object], float]:
        if self.shape is None:
            return whole(1, self.lot or MOST_UNITS)
        return parse_time if self.shape == 1 else above_zero(parse_number)

    def show(self, length: float) -> str:
        if self.length_unit == "days":
            return f"{length * HOURS_A_DAY:,.6g} h"
        return f"an exposure of {length:.4g}" if self.shape else f"{length:,.0f} units"

    @property
    def reference(self) -> float:
        """The age at which one unit has given a length of one."""
        return 1.0 if self.shape == 1 else self._scale(self.acceptable or self.unacceptable or 1)

    def rate(self, quality: float) -> float:
        """The failures expected in a length of one."""
        if self.shape is None:
            return 1 - quality
        return float((self.reference / self._scale(quality)) ** self.shape)

    def qualities(self) -> list[float]:
        """Where the operating curve is worth showing, the best first."""
        good, bad = self.acceptable, self.unacceptable
        known = good or bad or 1
        if self.measure != "reliability":
            ratio = good / bad if good and bad else 4 ** (1 / (self.shape or 1))
            return [(bad or known / ratio) * ratio ** (k / 4) for k in range(8, -5, -1)]
        if good and bad:
            points = [bad + (good - bad) * k / 4 for k in range(8, -5, -1)]
        else:
            points = [1 - (1 - known) * k for k in (0.02, 0.05, 0.1, 0.25, 0.5, 0.75, 1, 1.5, 2, 4)]
        if self.lot:
            defectives = {round(self.lot * (1 - point)) for point in points if 0 <= point <= 1}
            return [1 - each / self.lot for each in sorted(defectives)]
        return [point for point in (round(each, 12) for each in points) if 0 < point < 1]

    def _scale(self, quality: float) -> float:
        if self.measure == "reliability":
            return Fact(self.mission or 1, quality).life(self.shape or 1).scale
        return Fact(quality, MEASURES[self.measure]).life(self.shape or 1).scale


def read_setting(
    arguments: Arguments,
    acceptable: object,
    unacceptable: object,
    plan: str | None,
    measure: str | None,
    mission: object,
    lot: object,
    shape: object,
) -> Setting | None:
    """None if anything about it is wrong."""
    read = {
        "acceptable": (acceptable, _quality),
        "unacceptable": (unacceptable, _quality),
        "mission": (mission, parse_time),
        "lot": (lot, whole(1, LARGEST_LOT)),
        "shape": (shape, parse_shape),
    }
    values = {name: arguments.read(name, *how) for name, how in read.items()}
    plan, measure = plan and plan.lower(), measure and measure.lower()
    known = [
        plan is None or arguments.is_one_of("plan", plan, PLANS, "plan"),
        measure is None or arguments.is_one_of("measure", measure, MEASURES, "measure"),
        *(values[name] is not None for name, (given, _) in read.items() if given is not None),
    ]
    if not all(known):
        return None
    kinds = {_kind(each) for each in (acceptable, unacceptable) if each is not None}
    is_life = kinds != {"reliability"}
    if plan is None:
        plan = "hypergeometric" if lot else "nonparametric" if mission else "binomial"
        plan = "fixed-length" if is_life or shape is not None else plan
    timed = plan == "fixed-length" or (plan == "sequential" and (is_life or shape is not None))
    setting = Setting(
        plan=plan,
        measure=measure or ("mean" if is_life else "reliability"),
        acceptable=values["acceptable"],
        unacceptable=values["unacceptable"],
        mission=values["mission"],
        lot=int(values["lot"] or 0) or None,
        shape=(values["shape"] or 1.0) if timed else None,
    )
    if fault := _fault(setting, kinds, measure is not None, shape is not None):
        arguments.refuse(*fault)
        return None
    return setting


def _fault(
    setting: Setting, kinds: set[str], has_measure: bool, has_shape: bool
) -> tuple[str, str, str] | None:
    plan, good, bad = setting.plan, setting.acceptable, setting.unacceptable
    timed, is_life = setting.shape is not None, "reliability" not in kinds
    if not kinds:
        remedy = "Give one like --acceptable 0.95 --unacceptable 0.85, or two lives like 2000h."
        return "", "No requirement is given.", remedy
    if len(kinds) > 1 and not is_life:
        return "", "One quality is a reliability, and the other is not.", "State both alike."
    if good and bad and good <= bad * (1 + 1e-9):
        return "acceptable", "It is no better than `unacceptable`.", "Swap them, or part them."
    if is_life and not timed:
        remedy = (
            "Use fixed-length or sequential, or get the reliability from `plantopt requirement`."
        )
        return "plan", f"A {plan} plan needs reliabilities, not lives.", remedy
    if has_shape and not timed:
        return "shape", f"A {plan} plan assumes no distribution.", "Leave it out."
    if has_measure and "time" not in kinds:
        return "measure", "It applies only to qualities that are times.", "Leave it out."
    if "rate" in kinds and (setting.shape != 1 or setting.measure != "mean"):
        return "", "A constant rate has no other shape or measure.", "State both as times."
    if is_life and setting.mission:
        return "mission", "It applies only to reliabilities.", "Leave it out."
    if not is_life and not setting.mission and (timed or plan == "nonparametric"):
        return "mission", "The reliability needs its age.", "Give one, such as --mission 1000h."
    if (plan == "hypergeometric") != bool(setting.lot):
        return "lot", "A lot size and the hypergeometric plan go together.", "Give both or neither."
    log_ratio = math.log(good / bad) if is_life and good and bad else 0.0
    if (setting.shape or 1) * log_ratio > math.log(_WIDEST_RATIO):
        return "", "The two lives are too far apart to need a test.", "Check them and `shape`."
    return None


def _kind(value: object) -> str:
    text = str(value).strip()
    if "/" in text or " per " in text:
        return "rate"
    return "time" if text[-1:].isalpha() else "reliability"


def _quality(value: object) -> float:
    """A reliability, or a life in days."""
    match _kind(value):
        case "rate":
            return 1 / above_zero(parse_per_day)(value)
        case "time":
            return parse_time(value)
    if not str(value).strip().endswith("%") and (number := parse_number(value)) > 1:
        remedy = f"Write a reliability like 0.95 or 95%, or a life like '{number:g} h'."
        raise BadValueError(f"{quoted(value)} is above 1 and has no unit.", remedy)
    return parse_chance(value)
