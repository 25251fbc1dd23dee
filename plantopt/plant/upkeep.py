"""An item's fouling, its inspections and the readings of its condition."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from plantopt.base.arrays import Floats, floats
from plantopt.life.drift import Trend
from plantopt.life.fouling import Curve, Loss
from plantopt.life.quadrature import tanh_sinh

_FOR_EVER = 1e12


@dataclass(frozen=True)
class Fouling:
    """The item's job is the cleaning. It is clean at age zero, and its limits are in `max_age`."""

    curve: Curve
    loss: Loss | None
    limit_age: float
    """The age at which its limit, or its turn in its bank, ends a run. Infinite without either."""
    bank: str | None
    carries_until: float
    """The age up to which it can carry the load while another of its bank is out."""
    turn_age: float = math.inf
    """For the dirtiest of a bank: the age after which a partner could no longer carry its load."""

    def cost_per_day(self, ages: ArrayLike) -> Floats:
        return self.loss(self.curve(ages)) if self.loss else np.zeros_like(floats(ages))

    def cost(self, days: ArrayLike, age: float = 0.0) -> Floats:
        """Of running for so many days from this age."""
        nodes, weights = tanh_sinh(61)
        days = floats(days)
        return floats(days * (self.cost_per_day(age + days[..., None] * nodes) @ weights))

    @property
    def ultimate_cost(self) -> float:
        """A day, if it is never cleaned. Infinite if that grows without end."""
        sooner, later = self.cost_per_day([_FOR_EVER, 2 * _FOR_EVER])
        return float(later) if later <= 1.1 * sooner else math.inf

    @property
    def bypassed(self) -> float:
        """The cost a day while it is cleaned with its unit running."""
        return self.loss.bypassed if self.loss else 0.0


@dataclass(frozen=True)
class Inspection:
    """On line, and by the calendar. It takes no time, and a defect that it finds gets the item's
    planned job at once."""

    warning: float
    """A defect can be seen for this long before the failure."""
    detection: float
    cost: float
    interval: float
    """Infinite if there are none: an `auto` one that is not settled yet, or that does not pay."""
    is_auto: bool
    since: float
    """Infinite if one is due now."""

    @property
    def is_made(self) -> bool:
        return math.isfinite(self.interval)


@dataclass(frozen=True)
class Condition:
    readings: int
    latest: float
    last_read: float
    """The item's age at the latest reading."""
    limit: float | None
    """The one that the readings head for, or have passed."""
    trend: Trend | None
    limit_age: float
    """The age at which it reaches that limit. Infinite if there is none."""
