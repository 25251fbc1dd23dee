"""`requirement` and `interference`: two of the handbook's calculations."""

from collections.abc import Iterable, Mapping

from plantopt.api.arguments import Arguments
from plantopt.api.figures import above_zero, parse_chance, parse_shape
from plantopt.api.outputs import Out, Outputs
from plantopt.base.errors import InputError, Problem
from plantopt.base.quantities import HOURS_A_DAY, parse_days, parse_per_day
from plantopt.handbook.interference import failure_chance, parse_law
from plantopt.handbook.requirements import (
    LEAST_SHAPE,
    MEASURES,
    MOST_SHAPE,
    Fact,
    average_rate,
    lives_with,
)
from plantopt.life.distributions import Weibull
from plantopt.report.results.calculations import AtMission, Interference, Requirement, StatedLife

_PER_MILLION_HOURS = 1e6 / HOURS_A_DAY
_NEGLIGIBLE = 1e-90
_time = above_zero(parse_days)


def requirement(
    *,
    mean: str | None = None,
    rate: str | None = None,
    l10: str | None = None,
    median: str | None = None,
    scale: str | None = None,
    reliability: Mapping[str, float | str] | None = None,
    shape: float | str | None = None,
    mission: str | Iterable[str] = (),
    out: Out = None,
) -> Requirement:
    """A life stated in one way, in all the others. `reliability` maps an age to the share alive.

    Give two facts, or one and the `shape`. One fact alone means a constant failure rate.
    """
    with Arguments() as arguments:
        known_shape = arguments.read("shape", shape, parse_shape)
        named = {"mean": mean, "l10": l10, "median": median, "scale": scale}
        facts = [
            Fact(arguments.read(measure, time, _time) or 1, MEASURES[measure])
            for measure, time in named.items()
            if time is not None
        ] + [
            Fact(
                arguments.read("reliability", time, _time) or 1,
                arguments.read("reliability", share, parse_chance),
            )
            for time, share in (reliability or {}).items()
        ]
        if rate is not None:
            facts.append(
                Fact(1 / (arguments.read("rate", rate, above_zero(parse_per_day)) or 1), None)
            )
            if len(facts) > 1 or known_shape not in (None, 1):
                arguments.refuse("rate", "A constant rate fixes the whole life.", "Give it alone.")
        elif not facts or len(facts) + (shape is not None) > 2:
            remedy = "Give two, such as --l10 8000h --shape 2, or one for a constant rate."
            arguments.refuse("", "A life is fixed by two figures, one of them a time.", remedy)
        times = [mission] if isinstance(mission, str) else mission
        missions = [arguments.read("mission", time, _time) or 1 for time in times]
    lives = lives_with(*facts) if len(facts) == 2 else [facts[0].life(known_shape or 1.0)]
    if not lives:
        cause = f"No Weibull life with a shape from {LEAST_SHAPE:g} to {MOST_SHAPE:g} fits both."
        raise InputError([Problem(cause, "Check that fewer survive to the later age.")])
    warnings = []
    if len(lives) > 1:
        warnings.append(
            "Two lives fit these figures. State the shape or an early quantile instead."
        )
    if len(facts) == 1 and shape is None and rate is None:
        warnings.append(
            "One figure is given, so the rate counts as constant. Give `shape` for wear."
        )
    result = Requirement(lives=[_stated(life, missions) for life in lives], warnings=warnings)
    return Outputs(out).saved(result)


def interference(
    *,
    stress: str | float,
    strength: str | float,
    out: Out = None,
) -> Interference:
    """The chance that the stress exceeds the strength. Each is a fixed number, or a distribution
    such as 'normal mean=300 sd=30', in the same unit."""
    from scipy.special import ndtri

    with Arguments() as arguments:
        load = arguments.read("stress", str(stress), parse_law)
        capacity = arguments.read("strength", str(strength), parse_law)
    assert load and capacity
    chance, rest = (
        each if each > _NEGLIGIBLE else 0.0
        for each in (failure_chance(load, capacity), failure_chance(capacity, load))
    )
    if abs(chance + rest - 1) > 1e-6:
        cause = "The stress and the strength cannot be told apart."
        raise InputError([Problem(cause, "Give at least one of them a wider scatter.")])
    # Only the smaller of the two is accurate to its last digits.
    index = -ndtri(chance) if chance < rest else ndtri(rest)
    result = Interference(
        failure_chance=chance if chance < rest else 1 - rest,
        reliability=1 - chance if chance < rest else rest,
        reliability_index=index if chance and rest else None,
    )
    return Outputs(out).saved(result)


def _stated(life: Weibull, missions: list[float]) -> StatedLife:
    median, l10, l5, l1 = life.quantile([0.5, 0.1, 0.05, 0.01]).tolist()
    scale = f"{life.scale * HOURS_A_DAY:.6g} h"
    keys = (
        f"weibull: {{shape: {life.shape:.5g}, scale: {scale}}}" if life.ages else f"mtbf: {scale}"
    )
    return StatedLife(
        shape=life.shape,
        scale=life.scale,
        mean=life.scale / Fact(1.0, None).life(life.shape).scale,
        median=median,
        l10=l10,
        l5=l5,
        l1=l1,
        rate_per_million_hours=None if life.ages else _PER_MILLION_HOURS / life.scale,
        missions=[
            AtMission(
                mission=age,
                reliability=float(life.survival(age)),
                average_rate_per_million_hours=min(
                    _PER_MILLION_HOURS * average_rate([life], age), 1e300
                ),
            )
            for age in missions
        ],
        life=f"life: {{{keys}}}",
    )
