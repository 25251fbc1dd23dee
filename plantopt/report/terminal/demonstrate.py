"""`demonstrate` for a terminal."""

import math

from plantopt.base.quantities import HOURS_A_DAY
from plantopt.report.figures import counted, figure, in_hours, percent
from plantopt.report.results.demonstrate import Demonstration, Progress
from plantopt.report.terminal.page import Page

_VERDICTS = {"accept": "Accept", "reject": "Reject", "continue": "Go on"}
_MEASURES = {"mean": "mean life", "median": "median life", "l10": "L10 life"}


def show(result: Demonstration, page: Page) -> None:
    lot = f" for a lot of {result.lot:,}" if result.lot else ""
    page.say(f"{result.plan.capitalize()} plan{lot}{_assumption(result)}")
    if result.so_far:
        _verdict(result, result.so_far, page)
    page.heading(_rule(result))
    if result.exposure_scale:
        page.say(
            f"Exposure is the sum of (age / {result.exposure_scale * HOURS_A_DAY:.6g} h)"
            f"^{result.shape:g} over all units, failed or not."
        )
    elif result.shape:
        page.say("Time is summed over all units, failed or not.")
    if result.days_each:
        each = _rounded(result.days_each * HOURS_A_DAY, up=True)
        page.say(
            f"If none of {counted(result.units or 0, 'unit')} fails, they pass at {each} h each."
        )
    if result.boundaries:
        page.table(
            [">Failures", ">Reject if within", ">Accept on reaching"],
            (
                [
                    str(row.failures),
                    "" if row.reject_until is None else _length(result, row.reject_until, False),
                    "" if row.accept_at is None else _length(result, row.accept_at, True),
                ]
                for row in result.boundaries
            ),
        )
    page.heading("True risks")
    for whose, act, quality, risk in (
        ("Producer", "rejecting", result.acceptable, result.producer_risk),
        ("Consumer", "accepting", result.unacceptable, result.consumer_risk),
    ):
        if quality is not None and risk is not None:
            what = f"{_MEASURES.get(result.measure, result.measure)} of {_quality(result, quality)}"
            page.say(f"{whose}: {percent(risk)} of {act} a {what}.")
    page.heading("Operating curve")
    measure = _MEASURES.get(result.measure, result.measure)
    page.table(
        [f">True {measure}", ">Accepted", "", f">Expected {_noun(result)}"],
        (
            [
                _quality(result, point.quality),
                percent(point.accept_chance),
                "#" * round(20 * point.accept_chance),
                (in_hours if result.length_unit == "days" else figure)(point.expected_length),
            ]
            for point in result.operating_curve
        ),
    )
    page.say("The test stops as soon as its outcome is certain.", "dim")


def _assumption(result: Demonstration) -> str:
    age = f", reliability at {in_hours(result.mission)}" if result.mission else ""
    if result.shape is None:
        return age
    law = "a constant failure rate" if result.shape == 1 else f"a Weibull shape of {result.shape:g}"
    return f"{age}, assuming {law}"


def _rule(result: Demonstration) -> str:
    if result.allowed_failures is None or result.length is None:
        end = f", for at most {_amount(result, result.length, True)}" if result.length else ""
        return f"Test until a limit below is met{end}. The first decision stands."
    passing = f"at most {counted(result.allowed_failures, 'failure')}"
    passing = passing if result.allowed_failures else "no failure"
    if result.shape:
        return f"Test for {_amount(result, result.length, True)}. Accept on {passing}."
    age = f" for {in_hours(result.mission)} each" if result.mission else ""
    return f"Test {_amount(result, result.length)}{age}. Accept on {passing}."


def _verdict(result: Demonstration, so_far: Progress, page: Page) -> None:
    seen = f"{counted(so_far.failures, 'failure')} in {_amount(result, so_far.length)}"
    page.heading(f"{_VERDICTS[result.verdict or 'continue']}: {seen}.")
    if result.verdict == "continue" and so_far.accept_at:
        page.say(f"If nothing more fails, accept at {_amount(result, so_far.accept_at, True)}.")
    if result.lines:
        page.say("This judges the totals. If a limit was met earlier, that decision stands.", "dim")
    elif result.verdict == "accept" and so_far.length < (result.length or 0) and not result.shape:
        page.say("The test is passed even if all the remaining units fail.")


def _noun(result: Demonstration) -> str:
    return "time" if result.length_unit == "days" else result.length_unit


def _quality(result: Demonstration, quality: float) -> str:
    return f"{quality:.10g}" if result.measure == "reliability" else in_hours(quality)


def _amount(result: Demonstration, length: float, up: bool = False) -> str:
    if result.length_unit == "units":
        return counted(int(length), "unit")
    text = _length(result, length, up)
    return text if result.length_unit == "days" else f"an exposure of {text}"


def _length(result: Demonstration, length: float, up: bool) -> str:
    if result.length_unit == "units":
        return f"{length:,.0f}"
    return f"{_rounded(length * HOURS_A_DAY, up)} h" if result.shape == 1 else _rounded(length, up)


def _rounded(number: float, up: bool) -> str:
    """A limit is rounded to the side on which it holds, so that reaching it gives its verdict."""
    if number == 0:
        return "0"
    step = 10.0 ** min(math.floor(math.log10(number)) - 3, 0)
    steps = round(number / step, 9)
    return figure(step * (math.ceil(steps) if up else math.floor(steps)))
