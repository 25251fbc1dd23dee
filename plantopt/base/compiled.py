"""Inner loops are compiled by Numba on first use, and cached."""

from collections.abc import Callable
from typing import TypeVar, cast

import numba

_Kernel = TypeVar("_Kernel", bound=Callable[..., object])


def compiled(function: _Kernel, **options: object) -> _Kernel:
    try:
        return cast(_Kernel, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # There is no folder that the cache can be written to.
        return cast(_Kernel, numba.njit(**options)(function))
