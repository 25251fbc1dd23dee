"""`demonstrate`: design an acceptance test, and judge its results."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

from plantopt.api.arguments import Arguments
from plantopt.api.demands import Setting, parse_time, read_setting
from plantopt.api.figures import parse_chance, whole
from plantopt.api.outputs import Out, Outputs
from plantopt.base.arrays import floats
from plantopt.base.errors import InfeasibleError, Problem
from plantopt.base.quantities import finite, parse_days
from plantopt.handbook import fixed_plans
from plantopt.handbook.fixed_plans import Counts, Demand, FixedPlan
from plantopt.handbook.sequential import MOST_TYPICAL_FAILURES, SequentialPlan
from plantopt.report.results.demonstrate import (
    Boundary,
    CurvePoint,
    DecisionLines,
    Demonstration,
    Progress,
)

DEFAULT_RISK = 0.1
_Figure = float | str | None
_Plan = FixedPlan | SequentialPlan
_EASE = "Allow larger risks, or move the two qualities further apart."


def demonstrate(
    *,
    acceptable: _Figure = None,
    unacceptable: _Figure = None,
    producer_risk: _Figure = None,
    consumer_risk: _Figure = None,
    plan: str | None = None,
    lot: _Figure = None,
    mission: str | None = None,
    shape: _Figure = None,
    measure: str | None = None,
    limit: _Figure = None,
    units: _Figure = None,
    length: _Figure = None,
    allowed: _Figure = None,
    failures: _Figure = None,
    tested: _Figure = None,
    time: str | None = None,
    failed_at: str | Iterable[str] = (),
    running: str | Iterable[str] = (),
    out: Out = None,
) -> Demonstration:
    """The shortest test that tells an acceptable quality from an unacceptable one.

    A quality is a reliability, a life or a failure rate. With `allowed`, and `units` or `length`,
    that plan is assessed instead. With results so far, there is a verdict. Raises `InfeasibleError`
    if no plan keeps the risks.
    """
    with Arguments() as arguments:
        setting = read_setting(
            arguments, acceptable, unacceptable, plan, measure, mission, lot, shape
        )
        stated = (
            arguments.read("producer_risk", producer_risk, parse_chance),
            arguments.read("consumer_risk", consumer_risk, parse_chance),
        )
        risks = (stated[0] or DEFAULT_RISK, stated[1] or DEFAULT_RISK)
        if sum(risks) >= 0.999:
            arguments.refuse("", "A toss of a coin keeps risks as large as these.", "Lower them.")
        most = arguments.read("allowed", allowed, whole(0, fixed_plans.MOST_FAILURES))
        if setting:
            longest = arguments.read("limit", limit, setting.parse_length) or math.inf
            count = arguments.read("units", units, whole(1, setting.lot or fixed_plans.MOST_UNITS))
            given = arguments.read("length", length, setting.parse_length)
            if not setting.shape:
                if units is not None and length is not None:
                    arguments.refuse("length", "`units` gives the length already.", "Keep one.")
                given = given or count
            _check_plan(arguments, setting, given, most, allowed is not None)
            so_far = _results(arguments, setting, failures, tested, time, failed_at, running)
    assert setting
    good, bad = (setting.rate(each) if each else 0.0 for each in _qualities(setting))
    demand = Demand(good, bad, *risks)
    if setting.plan == "sequential":
        test: _Plan = _sequential(setting, demand, longest)
    else:
        test = _fixed(setting, demand, given, most, longest)
    qualities = setting.qualities()
    rates = [setting.rate(each) for each in qualities]
    chances, lengths = test.curve(floats([*rates, good or bad, bad or good]))
    true = (float(1 - chances[-2]) if good else None, float(chances[-1]) if bad else None)
    # A plan that the user has shaped is held only to the risks that the user stated.
    excess = list(_excess(true, stated if most is not None else risks))
    if excess and most is not None and not given:
        raise _no_plan(f"With at most {most} failing, {excess[0]}.", "Leave out `allowed`.")
    if isinstance(test, SequentialPlan) and math.isfinite(longest):
        _check_cut(setting, demand, longest, true)
    mend = "Leave out your own plan to get one designed." if given else "To keep it, ask for less."
    result = Demonstration(
        **vars(setting),
        length_unit=setting.length_unit,
        exposure_scale=setting.reference if setting.length_unit == "exposure" else None,
        **_described(test, setting, count),
        producer_risk=true[0],
        consumer_risk=true[1],
        operating_curve=[
            CurvePoint(quality=quality, accept_chance=chance, expected_length=expected)
            for quality, chance, expected in zip(qualities, chances, lengths, strict=False)
        ],
        **_judged(test, so_far),
        warnings=[f"{each[0].upper()}{each[1:]}. {mend}" for each in excess]
        + list(_cautions(setting, test, so_far)),
    )
    return Outputs(out).saved(result)


def _qualities(setting: Setting) -> tuple[float | None, float | None]:
    return setting.acceptable, setting.unacceptable


def _check_plan(
    arguments: Arguments, setting: Setting, given: float | None, most: int | None, has_most: bool
) -> None:
    if setting.plan == "sequential":
        if given or has_most:
            cause = "A sequential test has no fixed length or number of failures."
            arguments.refuse("plan", cause, "Leave them out. `limit` cuts the test short.")
        if not all(_qualities(setting)):
            cause = "A sequential test needs `acceptable` and `unacceptable`."
            arguments.refuse("plan", cause, "Give both.")
    elif given and not has_most:
        remedy = "Give it to assess your own plan, or use `limit` to cap a designed one."
        arguments.refuse("allowed", "The number of failures allowed is missing.", remedy)
    elif given and not setting.shape and (most or 0) >= given:
        arguments.refuse("allowed", "Every unit may fail, so the test shows nothing.", "Lower it.")
    elif not given and not setting.unacceptable:
        remedy = "Give the quality that must not pass. It alone gives a test with no failures."
        arguments.refuse("unacceptable", "It is missing.", remedy)


def _results(
    arguments: Arguments,
    setting: Setting,
    failures: _Figure,
    tested: _Figure,
    time: str | None,
    failed_at: str | Iterable[str],
    running: str | Iterable[str],
) -> tuple[float, int] | None:
    """The length and the failures so far."""
    lists = {"failed_at": failed_at, "running": running}
    ages = {name: [each] if isinstance(each, str) else list(each) for name, each in lists.items()}
    totals = {"failures": failures, "tested": tested, "time": time}
    given = {name for name, value in totals.items() if value is not None}
    listed = any(ages.values())
    if not given and not listed:
        return None
    if listed and setting.shape and not given:
        days = [arguments.read(key, age, parse_time) or 0 for key in ages for age in ages[key]]
        exposure = sum(
            math.exp(min(setting.shape * math.log(age / setting.reference), 600))
            for age in days
            if age
        )
        return exposure, len(ages["failed_at"])
    total = {"units": "tested", "days": "time"}.get(setting.length_unit)
    if listed or given != {"failures", total}:
        by_age = "each unit's age, with `failed_at` or `running`"
        forms = {"tested": "`tested` and `failures`", "time": f"`time` and `failures`, or {by_age}"}
        cause = "The results are not in the form that this test needs."
        arguments.refuse("", cause, f"Give {forms.get(total or '', by_age)}.")
        return None
    if total == "time":
        length = arguments.read("time", time, parse_days)
        return length or 0.0, arguments.read("failures", failures, whole(0)) or 0
    count = arguments.read("tested", tested, whole(0, setting.lot or 10**9))
    most = 10**9 if count is None else count
    return count or 0, arguments.read("failures", failures, whole(0, most)) or 0


def _counts(setting: Setting) -> Counts:
    if setting.shape:
        return fixed_plans.Timed()
    if setting.lot:
        return fixed_plans.Hypergeometric(setting.lot)
    return fixed_plans.Poisson() if setting.plan == "poisson" else fixed_plans.Binomial()


def _fixed(
    setting: Setting, demand: Demand, given: float | None, allowed: int | None, longest: float
) -> FixedPlan:
    counts = _counts(setting)
    test: FixedPlan | None
    if given:
        test = FixedPlan(counts, given, allowed or 0)
    elif allowed is not None or not demand.good:
        test = fixed_plans.shortest_with(counts, allowed or 0, demand.bad, demand.consumer_risk)
    else:
        test = fixed_plans.design(counts, demand)
    if test is None and isinstance(counts, fixed_plans.Hypergeometric):
        cause = (
            f"In a lot of {counts.lot:,}, {counts.defectives(demand.bad):,} defective would have to"
            f" fail the test, and {max(counts.defectives(demand.good), allowed or 0):,} to pass it."
        )
        raise _no_plan(cause, "Lower `unacceptable`, or judge a larger lot.")
    if test is None:
        size = f"{fixed_plans.MOST_FAILURES:,} failures"
        size += "" if setting.shape else f" and {fixed_plans.MOST_UNITS:,} units"
        raise _no_plan(f"No test within {size} keeps the risks.", _EASE)
    if test.length > longest:
        cause = (
            f"The test takes {setting.show(test.length)}, and the limit is {setting.show(longest)}."
        )
        raise _no_plan(cause, f"Raise the limit. Or: {_EASE[0].lower()}{_EASE[1:]}")
    return test


def _sequential(setting: Setting, demand: Demand, longest: float) -> SequentialPlan:
    test = SequentialPlan(demand, setting.shape is not None, longest)
    if test.typical_failures > MOST_TYPICAL_FAILURES:
        cause = (
            f"A sequential test could take some {test.typical_failures:,.0f} failures, and the"
            f" limit is {MOST_TYPICAL_FAILURES}."
        )
        raise _no_plan(cause, f"{_EASE} A fixed plan may still exist.")
    if math.isinf(test.accept_at(0)):
        _check_cut(setting, demand, longest, (1.0, 0.0))
    return test


def _check_cut(
    setting: Setting, demand: Demand, longest: float, true: tuple[float | None, float | None]
) -> None:
    """A test that is cut short must stay within Wald's bounds for one that is not."""
    _, _, producer, consumer = demand
    if any(_excess(true, (producer / (1 - consumer), consumer / (1 - producer)))):
        excess = " and ".join(_excess(true, (producer, consumer)))
        remedy = "Raise the limit, or allow larger risks."
        if fixed := fixed_plans.design(_counts(setting), demand):
            remedy += f" A fixed plan takes {setting.show(fixed.length)}."
        raise _no_plan(f"If the test is cut short at {setting.show(longest)}, {excess}.", remedy)


def _excess(true: Iterable[float | None], limits: Iterable[float | None]) -> Iterator[str]:
    for whose, risk, limit in zip(("producer", "consumer"), true, limits, strict=True):
        if risk and limit and risk > limit * (1 + 1e-6):
            yield f"the {whose}'s true risk is {100 * risk:.3g}%, above the {100 * limit:g}% asked"


def _no_plan(cause: str, remedy: str) -> InfeasibleError:
    return InfeasibleError([Problem(cause, remedy)])


def _described(test: _Plan, setting: Setting, count: int | None) -> dict[str, Any]:
    days_each = None
    if setting.shape and count:
        days_each = setting.reference * (test.accept_at(0) / count) ** (1 / setting.shape)
    if isinstance(test, FixedPlan):
        return {
            "length": test.length,
            "units": count if setting.shape else test.length,
            "days_each": days_each,
            "allowed_failures": test.allowed,
            "lines": None,
            "boundaries": [],
        }
    boundaries = []
    for failures in range(math.ceil(test.reject_intercept + 3 * test.typical_failures) + 3):
        until = min(test.reject_until(failures), test.longest)
        reachable = until > 0 if test.timed else until >= max(failures, 1)
        accept_at = finite(test.accept_at(failures))
        boundaries.append(
            Boundary(
                failures=failures, reject_until=until if reachable else None, accept_at=accept_at
            )
        )
        if accept_at is None:
            break
    return {
        "length": finite(test.longest),
        "units": count,
        "days_each": days_each,
        "allowed_failures": None,
        "lines": DecisionLines(
            slope=test.slope,
            accept_intercept=test.accept_intercept,
            reject_intercept=test.reject_intercept,
        ),
        "boundaries": boundaries,
    }


def _judged(test: _Plan, so_far: tuple[float, int] | None) -> dict[str, Any]:
    if so_far is None:
        return {"so_far": None, "verdict": None}
    length, failures = so_far
    accept_at, reject_until = test.accept_at(failures), test.reject_until(failures)
    verdict = "continue"
    if reject_until > 0 and length <= reject_until:
        verdict = "reject"
    elif length >= accept_at * (1 - 1e-12):
        verdict = "accept"
    progress = Progress(length=length, failures=failures, accept_at=finite(accept_at))
    return {"so_far": progress, "verdict": verdict}


def _cautions(setting: Setting, test: _Plan, so_far: tuple[float, int] | None) -> Iterator[str]:
    end = test.length if isinstance(test, FixedPlan) else test.longest
    if so_far and so_far[0] > end and math.isinf(test.accept_at(so_far[1])):
        yield (
            f"The test ends at {setting.show(end)}, and the results go past that. If any of the"
            " failures came after its end, judge again without them."
        )
    for quality in filter(None, _qualities(setting)):
        defectives = (setting.lot or 0) * (1 - quality)
        if abs(defectives - round(defectives)) > 1e-6:
            yield (
                f"A reliability of {quality:g} is {defectives:.4g} defective in the lot. It counts"
                f" as {round(defectives)}."
            )
        if setting.plan == "poisson" and isinstance(test, FixedPlan):
            exact = fixed_plans.Binomial().at_most(test.allowed, end, 1 - quality)
            risk = 1 - exact if quality == setting.acceptable else exact
            yield (
                f"The Poisson plan is an approximation. At a reliability of {quality:g} the exact"
                f" risk is {100 * risk:.3g}%."
            )
