"""What is advised for one item, and what it was weighed against."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

Policy = Literal[
    "run to failure",
    "age replacement",
    "block replacement",
    "monitoring",
    "proof testing",
    "cleaning",
    "no cleaning",
]


class Option(NamedTuple):
    policy: Policy
    interval: float
    cost: float
    """A day. Infinite if it grows without end."""
    downtime: float | None = None
    """The share of time in its jobs and repairs."""


@dataclass(frozen=True)
class Advice:
    """An interval or cost that is infinite does not exist."""

    best: Option
    present_cost: float
    flat: tuple[float, float] | None = None
    """The intervals that are nearly as good as the best."""
    limited_by: str | None = None
    replacement_age: float = math.inf
    failure_rate: float = 0.0
    """Of the unplanned jobs, which need a spare at hand."""
    others: tuple[Option, ...] = ()
