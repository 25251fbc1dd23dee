"""Lives as tables, and lives drawn from the uncertainty of a fit."""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from plantopt.base.arrays import Floats, floats
from plantopt.life.distributions import Exponential, Gamma, Life, Lognormal, Normal, Weibull
from plantopt.plant.life_schema import UncertaintySpec
from plantopt.plant.upkeep import Fouling

_LOWEST, _HIGHEST, _NODES = -20.0, 8.0, 1401
_FOULING_SPAN, _FOULING_NODES = (-5.0, 15.0), 401
# The fields that the two standard errors of a fit apply to.
_PARAMETERS = {
    Weibull: ("scale", "shape"),
    Gamma: ("scale", "shape"),
    Lognormal: ("median", "sigma"),
    Normal: ("centre", "sd"),
}

Doubt = tuple[Life, UncertaintySpec | None]
"""Items with the same one have the same life, and so share a draw of it."""


def stream(*names: object) -> int:
    """The key to a thing's random numbers. It goes by name, so other things do not shift it."""
    return int.from_bytes(hashlib.sha256(repr(names).encode()).digest()[:8])


def life_nodes(life: Life) -> Floats:
    """ln(age) at even steps of ln(hazard). That is a straight line for a plain Weibull life."""
    is_straight = isinstance(life, Exponential) or (isinstance(life, Weibull) and not life.location)
    ages = life.time_at_hazard(np.exp(np.linspace(_LOWEST, _HIGHEST, 2 if is_straight else _NODES)))
    return floats(np.log(np.clip(ages, 1e-300, 1e300)))


def life_tables(
    lives: Sequence[Life], foulings: Sequence[Fouling]
) -> tuple[list[dict[str, float]], Floats]:
    """The lives, and after them each fouling's ln(cost so far) at even steps of ln(age)."""
    ages = np.exp(np.linspace(*_FOULING_SPAN, _FOULING_NODES))
    tables = [((_LOWEST, _HIGHEST), life_nodes(life)) for life in lives]
    tables += [(_FOULING_SPAN, np.log(each.cost(ages).clip(1e-300))) for each in foulings]
    rows, end = [], 0
    for (lowest, highest), nodes in tables:
        start, end, spacing = end, end + len(nodes), (highest - lowest) / (len(nodes) - 1)
        rows.append({"nodes": start, "nodes_end": end, "lowest": lowest, "spacing": spacing})
    return rows, np.concatenate([floats([]), *(nodes for _, nodes in tables)])


def drawn(life: Life, errors: UncertaintySpec, random: np.random.Generator) -> Life:
    first, other = random.standard_normal(2)
    second = errors.correlation * first + math.sqrt(1 - errors.correlation**2) * other
    factors = math.exp(errors.scale * first), math.exp(errors.shape * second)
    if isinstance(life, Exponential):
        return Exponential(life.rate / factors[0])
    names = _PARAMETERS[type(life)]
    changes = {name: getattr(life, name) * each for name, each in zip(names, factors, strict=True)}
    if "shape" in changes:
        changes["shape"] = max(changes["shape"], 0.1)
    return replace(life, **changes)  # type: ignore[type-var]
