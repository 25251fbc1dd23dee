"""The event loop. It is plain Python on tables of numbers, and only `entry` imports Numba."""

from collections.abc import Callable
from typing import TypeVar

_Step = TypeVar("_Step", bound=Callable[..., object])
STEPS: list[Callable[..., object]] = []


def step(function: _Step) -> _Step:
    """Mark a function as part of the loop. It may not allocate, and so may not use lists."""
    STEPS.append(function)
    return function
