"""The kernel, compiled.

Numba would hand every table of a `World` to every call, and count references to each. So the
fields go in as one tuple, and the steps get a pointer to it whose attributes are the fields.
"""

import hashlib
from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np
from numba.core import cgutils, types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_jitable,
    register_model,
)

from plantopt.base.compiled import compiled
from plantopt.simulation.kernel import STEPS
from plantopt.simulation.kernel.history import begin, end, find_work
from plantopt.simulation.kernel.moment import settle
from plantopt.simulation.kernel.world import World

_NAMES = {each.name: index for index, each in enumerate(fields(World))}
_SCALARS = {each.name: each.type for each in fields(World) if each.type in (int, float, bool)}
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


class _WorldPointer(types.Type):
    def __init__(self, values: Any) -> None:
        self.values = values
        super().__init__(f"World{hashlib.sha256(str(values).encode()).hexdigest()[:8]}")


class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _WorldPointer) -> None:
        super().__init__(manager, kind, manager.lookup(kind.values).get_value_type().as_pointer())


class _Attributes(AttributeTemplate):  # type: ignore[misc]
    key = _WorldPointer

    def generic_resolve(self, kind: _WorldPointer, name: str) -> Any:
        return kind.values[_NAMES[name]] if name in _NAMES else None


def _get(_: Any, builder: Any, kind: _WorldPointer, pointer: Any, name: str) -> Any:
    return builder.load(cgutils.gep_inbounds(builder, pointer, 0, _NAMES[name]))


def _set(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    (kind, given), (pointer, value) = signature.args, arguments
    value = context.cast(builder, value, given, kind.values[_NAMES[name]])
    builder.store(value, cgutils.gep_inbounds(builder, pointer, 0, _NAMES[name]))


def _point(_: Any, values: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return _WorldPointer(values)(values), build


register_model(_WorldPointer)(_Model)
infer_getattr(_Attributes)
lower_getattr_generic(_WorldPointer)(_get)
lower_setattr_generic(_WorldPointer)(_set)
_pointer_to = intrinsic(_point)
for _step in STEPS:
    register_jitable(**_OPTIONS)(_step)


def _compile() -> Callable[[tuple[Any, ...]], tuple[int, ...]]:
    # Numba's cache watches only this file and the closure, so the others' digest goes in that.
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    digest = int(hashlib.sha256(sources).hexdigest()[:15], 16)

    def run_all(values: tuple[Any, ...]) -> tuple[int, ...]:
        world = _pointer_to(values)
        finished = 0
        # This loop is no step, since Numba would optimise all the others once more within it.
        while digest and finished < len(world.runs):
            begin(world, finished)
            while find_work(world):
                settle(world)
            if world.cancel[0]:
                break
            end(world)
            finished += 1
        return finished, world.planned_stops, world.breakdowns, world.breaches

    return compiled(run_all, nogil=True, **_OPTIONS)


_run_all = _compile()


def run(world: World) -> int:
    """Simulate `world.runs`, adding to its tallies. Fewer finish only if it is cancelled."""
    values = tuple(
        _SCALARS[name](value) if name in _SCALARS else np.asarray(value)
        for name in _NAMES
        for value in [getattr(world, name)]
    )
    finished, world.planned_stops, world.breakdowns, world.breaches = _run_all(values)
    return finished
