"""What goes wrong, said so that a planner can mend it."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any, NamedTuple

MOST_SHOWN = 100


class Place(NamedTuple):
    """Where in a user's file something stands. On a sheet, the line is called a row."""

    file: str
    line: int | None = None
    sheet: str | None = None
    column: str | None = None

    def __str__(self) -> str:
        parts = [self.file]
        if self.sheet:
            parts.append(f"sheet {quoted(self.sheet)}")
        if self.line is not None:
            parts.append(f"{'line' if self.sheet is None else 'row'} {self.line}")
        if self.column:
            parts.append(f"column {self.column}")
        return ", ".join(parts)


@dataclass(frozen=True)
class Problem:
    """One error or warning. `subject` is the key or option that it concerns."""

    cause: str
    remedy: str
    place: Place | None = None
    subject: str = ""

    def __str__(self) -> str:
        where = "".join(f"{part}: " for part in (self.place, self.subject) if part)
        return f"{where}{self.cause} {self.remedy}"


class PlantoptError(Exception):
    """Base of the errors that plantopt raises on purpose. `problems` lists all of them."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class InputError(PlantoptError):
    """A file or an argument cannot be used as it is."""


class NotSavedError(InputError):
    """The work was done, but a file could not be written. `result` holds the result."""

    result: Any
    has_copy: bool
    """Whether the result was written at all, under a name that was asked for or another."""


class InfeasibleError(PlantoptError):
    """No plan keeps all the plant's limits."""


class SolverError(PlantoptError):
    """The solver's answer cannot be trusted, so none is given."""

    @classmethod
    def because(cls, cause: str) -> "SolverError":
        remedy = "Look for figures of an extreme size. If there are none, report this as a fault."
        return cls([Problem(cause, remedy)])


class BadValueError(ValueError):
    """One value is wrong. Whoever knows where it stands turns this into a `Problem`."""

    def __init__(self, cause: str, remedy: str) -> None:
        super().__init__(cause, remedy)
        self.cause = cause
        self.remedy = remedy

    def problem(self, place: Place | None = None, subject: str = "") -> Problem:
        return Problem(self.cause, self.remedy, place, subject)


def nearest(word: str, choices: Iterable[str]) -> str | None:
    """The choice that `word` is most likely a misspelling of."""
    by_folded = {choice.casefold(): choice for choice in choices}
    matches = get_close_matches(word.casefold()[:80], by_folded, n=1, cutoff=0.5)
    return by_folded[matches[0]] if matches else None


def suggest(word: str, choices: Iterable[str]) -> str:
    """The remedy for a word that is not among the choices."""
    choices = list(choices)
    if match := nearest(word, choices):
        return f"Did you mean {quoted(match)}?"
    return f"Use one of: {listed(choices, most=16)}." if choices else "None is defined: add it."


def listed(names: Iterable[str], most: int = 6) -> str:
    names = list(names)
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def quoted(value: object) -> str:
    text = str(value)
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"
