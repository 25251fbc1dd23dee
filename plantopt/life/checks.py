"""Checks of the arguments that the statistical functions share."""

import numpy as np
from numpy.typing import ArrayLike

from plantopt.base.arrays import Floats, floats
from plantopt.base.errors import InputError, Problem


def refusal(cause: str, remedy: str) -> InputError:
    return InputError([Problem(cause, remedy)])


def require(holds: object, cause: str, remedy: str) -> None:
    if not holds:
        raise refusal(cause, remedy)


def check_share(**shares: float) -> None:
    problems = [
        Problem(f"{share:g} is not between 0 and 1.", "Write 90% as 0.9.", subject=name)
        for name, share in shares.items()
        if not 0 < share < 1
    ]
    if problems:
        raise InputError(problems)


def ordered_values(values: ArrayLike, least: int = 2) -> Floats:
    """A complete sample of measurements, smallest first."""
    numbers = floats(values)
    usable = numbers.ndim == 1 and len(numbers) >= least and np.isfinite(numbers).all()
    require(usable, f"This needs a list of {least} or more numbers.", "Leave out missing values.")
    return np.sort(numbers)
