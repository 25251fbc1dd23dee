"""Tolerance limits with no named distribution (Woodward and Frawley, 1979)."""

import math
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from plantopt.base.arrays import Floats, floats
from plantopt.base.errors import quoted
from plantopt.life.checks import check_share, ordered_values, require
from plantopt.life.quadrature import tanh_sinh


class ToleranceLimit(NamedTuple):
    """A value beyond which lies no more than a given share of the population."""

    limit: float
    factor: float
    """Hanson and Koopmans' factor: 1 where the limit is one of the values."""
    assumes: str


def values_needed(tail: float, confidence: float = 0.95) -> int:
    """How many values it takes for the most extreme one to be a tolerance limit by itself."""
    check_share(tail=tail, confidence=confidence)
    return math.ceil(math.log1p(-confidence) / math.log1p(-tail) - 1e-12)


def tolerance_limit(
    values: ArrayLike,
    tail: float,
    confidence: float = 0.95,
    *,
    side: Literal["lower", "upper"] = "lower",
    ranks: tuple[int, int] | None = None,
    logarithmic: bool = False,
    resolution: float = 0.0,
    worst_case: bool = False,
) -> ToleranceLimit:
    """The value that all but the share `tail` of the population stay above (or below).

    With enough values it is one of them. With fewer it is extrapolated from two `ranks`, counted
    from that side: by default the first and last, or (1, 2) for the adjacent form. `resolution`
    is the step of rounded readings, whose ties are spread evenly or else taken at their
    `worst_case`. A lower limit that is negative says nothing of a life: `logarithmic` avoids that.
    """
    from scipy.special import betainc

    check_share(tail=tail, confidence=confidence)
    require(side in ("lower", "upper"), f"There is no side {quoted(side)}.", "Use lower or upper.")
    require(0 <= resolution < math.inf, "The resolution is not a step.", "Give zero or more.")
    sign = 1 if side == "lower" else -1
    ordered = ordered_values(sign * floats(values))
    size, shift = len(ordered), resolution / 2 if worst_case else 0.0
    if not worst_case:
        ordered = _spread_ties(ordered, resolution)
    if size >= values_needed(tail, confidence):
        every = np.arange(1, size + 1)
        rank = max(int((betainc(every, size - every + 1, tail) >= confidence).sum()), 1)
        return ToleranceLimit(sign * float(ordered[rank - 1] - shift), 1.0, "nothing")
    ranks = ranks or (1, size)
    factor = hanson_koopmans_factor(size, tail, confidence, ranks)
    outer = sign * float(ordered[ranks[0] - 1] - shift)
    inner = sign * float(ordered[ranks[1] - 1] + shift)
    require(outer != inner, "The two values are tied.", "Give the resolution of the readings.")
    assumes = "ln F is concave" if side == "lower" else "the failure rate never falls"
    if not logarithmic:
        return ToleranceLimit(inner - factor * (inner - outer), factor, assumes)
    require(min(outer, inner) > 0, "Only values above zero have logarithms.", "Use the plain form.")
    with np.errstate(over="ignore"):
        limit = float(inner * np.exp(factor * math.log(outer / inner)))
    return ToleranceLimit(limit, factor, f"{assumes}, for the logarithms of the values")


def hanson_koopmans_factor(
    size: int, tail: float, confidence: float, ranks: tuple[int, int]
) -> float:
    """How many times the gap between two ordered values to go outwards from the inner one."""
    from scipy.optimize import brentq
    from scipy.special import betainc, betaincc, betainccinv

    check_share(tail=tail, confidence=confidence)
    outer, inner = ranks
    require(1 <= outer < inner <= size, f"Ranks must rise from 1 to {size}.", "Give two, in order.")
    if betainc(outer, size - outer + 1, tail) >= confidence:
        return 1.0
    # The share beyond the inner value is a narrow peak in large samples, so go by its quantiles.
    nodes, weights = tanh_sinh()
    short = float(betaincc(inner, size - inner + 1, tail))
    shares = np.maximum(betainccinv(inner, size - inner + 1, short * nodes), tail)

    def surplus(log_factor: float) -> float:
        reach = (tail / shares) ** math.exp(-log_factor)
        return 1 - confidence - short * float(betaincc(outer, inner - outer, reach) @ weights)

    return 1.0 if surplus(0) >= 0 else math.exp(brentq(surplus, 0, 50))


def _spread_ties(ordered: Floats, resolution: float) -> Floats:
    _, first, counts = np.unique(ordered, return_index=True, return_counts=True)
    place = np.arange(1, len(ordered) + 1) - np.repeat(first, counts)
    return np.sort(ordered + resolution * (place / np.repeat(counts + 1, counts) - 0.5))
