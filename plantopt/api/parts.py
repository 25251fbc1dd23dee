"""`parts`: failure rates from the part library."""

import json
import re
from collections.abc import Iterable
from typing import Any

from plantopt.api.arguments import Arguments
from plantopt.api.figures import above_zero, whole
from plantopt.api.outputs import Out, Outputs
from plantopt.base.errors import BadValueError, InputError, Problem, listed, quoted
from plantopt.base.quantities import parse_hours, parse_number
from plantopt.handbook import library
from plantopt.handbook.library import FEW_FAILURES, REPORT, Fit, Part
from plantopt.handbook.rates import LIBRARY_WEIGHT, Experience, updated_rate
from plantopt.report.results.parts import (
    EstimatedRate,
    FoundPart,
    PartFit,
    PartRate,
    PartsResult,
    UpdatedRate,
)

CAVEAT = (
    f"These data are from 1985 and largely military ({REPORT}). They leave out secondary failures"
    " and those caused by maintenance. Use them only until you have records of your own."
)


def parts(
    words: str | Iterable[str] = "",
    *,
    environment: str | None = None,
    failures: int | str | None = None,
    time: str | None = None,
    weight: float | str | None = None,
    out: Out = None,
) -> PartsResult:
    """The library parts that match the words, or with no words all of them.

    One's own `failures` in an operating `time` update each part's rate. The library then counts
    as at most `weight` failures.
    """
    text = (words if isinstance(words, str) else " ".join(words)).strip()
    with Arguments() as arguments:
        code = arguments.read("environment", environment, library.parse_environment)
        count = arguments.read("failures", failures, whole(0))
        hours = arguments.read("time", time, above_zero(parse_hours))
        worth = arguments.read("weight", weight, above_zero(parse_number))
        if (failures is None) != (time is None) or (weight is not None and time is None):
            remedy = "Give both, as in --failures 2 --time 30000h."
            arguments.refuse("", "Your own records need `failures` and `time`.", remedy)
    found = library.search(text) if text else list(library.library().values())
    if not found:
        raise InputError([library.unknown(text).problem()])
    warnings = []
    if text and not library.matches_all(text, found[0]):
        cause = f"No part matches all of {quoted(text)}."
        warnings.append(str(Problem(cause, "These match some of it: see whether one will do.")))
    own = Experience.of(count, hours) if count is not None and hours else None
    result = PartsResult(
        words=text,
        caveat=CAVEAT,
        parts=[_found(part, code, own, worth) for part in _within(found, code, text, warnings)],
        warnings=warnings,
    )
    return Outputs(out).saved(result)


def _within(found: list[Part], code: str | None, text: str, warnings: list[str]) -> list[Part]:
    """Those with a rate in the environment."""
    if code is None:
        return found
    kept = [part for part in found if code in part.rates]
    try:
        (kept or found)[0].rate_in(code)
    except BadValueError as bad:
        raise InputError([bad.problem()]) from None
    if text and (others := [part.name for part in found if code not in part.rates]):
        cause = f"These match too, but have no rate in {code}: {listed(others)}."
        warnings.append(str(Problem(cause, "Leave out `environment` to see them.")))
    return kept


def _found(part: Part, code: str | None, own: Experience | None, weight: float | None) -> FoundPart:
    code = code or next(iter(part.rates))
    name = part.name if re.fullmatch(r"[\w ()/-]+", part.name) else json.dumps(part.name)
    keys, updated = f"part: {name}, environment: {code}", None
    if own:
        keys += f", failures: {own.failures:.0f}, time: {own.hours:.10g} h"
        keys += f", weight: {weight:g}" if weight else ""
        both = updated_rate(
            part.rates[code], int(own.failures), own.hours, weight or LIBRARY_WEIGHT
        )
        updated = UpdatedRate(
            own=EstimatedRate(**_evidence(own)), **_estimate(both), own_share=own.hours / both.hours
        )
    return FoundPart(
        name=part.name,
        environment=code,
        rate_per_million_hours=part.rates[code].rate,
        source=f"{REPORT} section 5.2",
        life=f"life: {{library: {{{keys}}}}}",
        rates=[
            PartRate(
                environment=where, few_failures=seen.failures <= FEW_FAILURES, **_evidence(seen)
            )
            for where, seen in part.rates.items()
        ],
        fits=[_fit(fit) for fit in part.fits],
        failure_modes=part.modes,
        updated=updated,
    )


def _estimate(experience: Experience) -> dict[str, Any]:
    lower, upper = experience.limits
    return {
        "rate_per_million_hours": experience.rate,
        "lower_per_million_hours": lower,
        "upper_per_million_hours": upper,
    }


def _evidence(seen: Experience) -> dict[str, Any]:
    return {"failures": seen.failures, "operating_hours": seen.hours, **_estimate(seen)}


def _fit(fit: Fit) -> PartFit:
    return PartFit(
        environment=fit.environment,
        listed_as=fit.listed_as,
        shape=fit.shape,
        shape_limits=fit.shape_limits,
        scale_hours=fit.scale_hours,
        failures=fit.failures,
        few_failures=fit.failures <= FEW_FAILURES,
        exponential_p=fit.exponential_p,
        rejects_constant_rate=fit.rejects_constant_rate,
        source=f"{REPORT} section {fit.section}, analysis {fit.analysis}",
    )
