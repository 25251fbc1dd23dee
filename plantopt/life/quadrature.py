"""Fixed rules for integrals over (0, 1): the integral of f is `f(nodes) @ weights`."""

from functools import cache
from typing import NamedTuple

import numpy as np

from plantopt.base.arrays import Floats


class Rule(NamedTuple):
    nodes: Floats
    weights: Floats


@cache
def gauss(points: int) -> Rule:
    """Gauss-Legendre, for smooth integrands."""
    nodes, weights = np.polynomial.legendre.leggauss(points)
    return Rule((nodes + 1) / 2, weights / 2)


@cache
def tanh_sinh(points: int = 161) -> Rule:
    """Takahasi and Mori's rule, for integrands that are steep or singular at either end."""
    steps = np.linspace(-3.1, 3.1, points)
    stretched = np.pi / 2 * np.sinh(steps)
    weights = np.cosh(steps) / np.cosh(stretched) ** 2
    return Rule(1 / (1 + np.exp(-2 * stretched)), weights / weights.sum())
