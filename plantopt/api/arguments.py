"""Reading a call's arguments, with all their problems reported at once."""

import datetime as dt
import os
from collections.abc import Callable, Collection, Iterable
from pathlib import Path
from types import TracebackType
from typing import Self, TypeVar

from plantopt.base.errors import BadValueError, InputError, Problem, quoted, suggest

FileName = str | os.PathLike[str]
DateLike = str | dt.date
_Value = TypeVar("_Value")


class Arguments:
    """Use it in a `with` block. Leaving the block raises if anything was wrong."""

    def __init__(self) -> None:
        self._problems: list[Problem] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        if self._problems and error is None:
            raise InputError(self._problems)

    def refuse(self, subject: str, cause: str, remedy: str) -> None:
        self._problems.append(Problem(cause, remedy, subject=subject))

    def read(self, subject: str, value: object, parse: Callable[[object], _Value]) -> _Value | None:
        """None if the value is absent or wrong."""
        try:
            return None if value is None else parse(value)
        except BadValueError as bad:
            self._problems.append(bad.problem(subject=subject))
            return None

    def is_one_of(self, subject: str, name: str, choices: Collection[str], noun: str) -> bool:
        if name not in choices:
            self.refuse(subject, f"There is no {noun} {quoted(name)}.", suggest(name, choices))
        return name in choices


def paths(names: FileName | Iterable[FileName] | None) -> list[Path]:
    if isinstance(names, str | os.PathLike):
        return [Path(names)]
    return [Path(name) for name in names or ()]
