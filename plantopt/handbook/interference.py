"""The chance that a stress exceeds an independent strength (RADC-TR-85-194 sections 4.4 to 4.6)."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from plantopt.base.arrays import Floats, floats
from plantopt.base.errors import BadValueError, quoted, suggest
from plantopt.base.quantities import parse_number
from plantopt.life.distributions import Exponential, Fixed, Gamma, Life, Lognormal, Normal, Weibull
from plantopt.life.quadrature import gauss

# Cumulative hazards that cut a distribution into smooth pieces, out to chances of 1e-100.
_LADDER = np.concatenate([np.geomspace(1e-100, 1, 400), np.linspace(1.25, 230, 400)])
# A normal life this many deviations from zero loses nothing by its cut there.
_UNCUT = 40.0


@dataclass(frozen=True)
class Law:
    """A distribution of stress or strength: `location` plus `scale` times a standard one."""

    standard: Life
    location: float = 0.0
    scale: float = 1.0
    least: float = 0.0

    def hazard(self, value: Floats) -> Floats:
        standard = np.maximum((value - self.location) / self.scale, self.least)
        with np.errstate(over="ignore", divide="ignore"):
            return self.standard.cumulative_hazard(standard)

    def value(self, hazard: Floats) -> Floats:
        return self.location + self.scale * self.standard.time_at_hazard(hazard)


class _Smallest(Life):
    def cumulative_hazard(self, time: ArrayLike) -> Floats:
        return floats(np.exp(floats(time)))

    def time_at_hazard(self, cumulative_hazard: ArrayLike) -> Floats:
        return floats(np.log(floats(cumulative_hazard)))


class _Largest(Life):
    def cumulative_hazard(self, time: ArrayLike) -> Floats:
        return _other_tail(np.exp(-floats(time)))

    def time_at_hazard(self, cumulative_hazard: ArrayLike) -> Floats:
        return floats(-np.log(_other_tail(floats(cumulative_hazard))))


class _Gaussian(Life):
    _far_out = Normal(_UNCUT, 1.0)

    def cumulative_hazard(self, time: ArrayLike) -> Floats:
        return floats(np.maximum(self._far_out.cumulative_hazard(floats(time) + _UNCUT), 0))

    def time_at_hazard(self, cumulative_hazard: ArrayLike) -> Floats:
        return self._far_out.time_at_hazard(cumulative_hazard) - _UNCUT


def _other_tail(hazard: Floats) -> Floats:
    """-ln(1 - exp(-hazard)), accurate at both ends."""
    with np.errstate(divide="ignore"):
        return -np.where(hazard < 1, np.log(-np.expm1(-hazard)), np.log1p(-np.exp(-hazard)))


# Each distribution's parameters, and how they make it. A parameter in brackets may be left out.
LAWS: dict[str, tuple[str, Callable[..., Law]]] = {
    "normal": ("mean sd", lambda mean, sd: Law(_Gaussian(), mean, sd, -np.inf)),
    "lognormal": ("median sigma", lambda median, sigma: Law(Lognormal(median, sigma))),
    "weibull": (
        "shape scale [location]",
        lambda shape, scale, location=0.0: Law(Weibull(shape, scale), location),
    ),
    "gamma": ("shape scale", lambda shape, scale: Law(Gamma(shape, scale))),
    "exponential": ("mean", lambda mean: Law(Exponential(1 / mean))),
    "largest-extreme": (
        "location scale",
        lambda location, scale: Law(_Largest(), location, scale, -np.inf),
    ),
    "smallest-extreme": (
        "location scale",
        lambda location, scale: Law(_Smallest(), location, scale, -np.inf),
    ),
}
_RANGES = {"shape": (0.1, 10_000), "sigma": (1e-4, 4)}


def parse_law(value: object) -> Law:
    """From text such as 'normal mean=300 sd=30'. A bare number is a fixed value."""
    words = re.split(r"[\s(){}]+|,(?!\d)", re.sub(r"\s*[=:]\s*", "=", str(value).lower()))
    name, *settings = [word for word in words if word] or [""]
    if not settings and not name[:1].isalpha():
        return Law(Fixed(0.0), _signed(name))
    if name not in LAWS:
        raise BadValueError(f"There is no distribution {quoted(name)}.", suggest(name, LAWS))
    keys, make = LAWS[name]
    given = dict(setting.partition("=")[::2] for setting in settings)
    needed = {key for key in keys.split() if key.isalpha()}
    if len(given) < len(settings) or not needed <= set(given) <= set(re.findall(r"\w+", keys)):
        form = re.sub(r"(\w+)", r"\1=...", keys)
        raise BadValueError(f"{quoted(value)} has the wrong parameters.", f"Write '{name} {form}'.")
    numbers = {key: _signed(text) for key, text in given.items()}
    for key, number in numbers.items():
        low, high = _RANGES.get(key, (1e-15, 1e15))
        if key != "location" and (name, key) != ("normal", "mean") and not low <= number <= high:
            remedy = f"Give one from {low:g} to {high:g}. Write a fixed value as a bare number."
            raise BadValueError(f"`{key}` is out of range.", remedy)
    return make(**numbers)


def failure_chance(stress: Law, strength: Law) -> float:
    """The integral of exp(-h) P(stress > strength at h) over the strength's cumulative hazard h.

    It is cut at the quantiles of both, so either may be far narrower than the other.
    """
    nodes, weights = gauss(8)
    crossings = np.clip(strength.hazard(stress.value(_LADDER)), _LADDER[0], _LADDER[-1])
    edges = np.unique(np.concatenate([_LADDER, crossings]))
    widths = np.diff(edges)
    hazards = edges[:-1, None] + widths[:, None] * nodes
    chances = np.exp(-hazards - stress.hazard(strength.value(hazards)))
    return min(float(widths @ chances @ weights), 1.0)


def _signed(text: str) -> float:
    return parse_number(text.removeprefix("-")) * (-1 if text.startswith("-") else 1)
