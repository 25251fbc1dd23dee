"""The base of every mapping in a YAML file, and its validation into problems with lines."""

from dataclasses import dataclass
from functools import cache
from typing import Any, ClassVar, Self, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails

from plantopt.base.errors import BadValueError, Place, Problem, nearest, quoted, suggest
from plantopt.plant.yaml_tree import Items, Table


@dataclass(frozen=True)
class _Unknown:
    """Stands in for the value of an unknown key, so that its error can offer the known ones."""

    section: type["Section"]


class Section(BaseModel):
    """A mapping with fixed keys. A key whose value is `null` counts as not given."""

    model_config = ConfigDict(frozen=True, extra="forbid", use_attribute_docstrings=True)

    alternatives: ClassVar[tuple[str, ...]] = ()
    """Keys of which one at most may be given."""
    needs_one: ClassVar[bool] = False
    """Whether one of the alternatives must be given."""

    @classmethod
    @cache
    def keys(cls) -> tuple[str, ...]:
        return tuple(field.alias or name for name, field in cls.model_fields.items())

    @model_validator(mode="before")
    @classmethod
    def _mark_unknown_keys(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        known = cls.keys()
        return {
            key: value if key in known else _Unknown(cls)
            for key, value in data.items()
            if value is not None or key not in known
        }

    @model_validator(mode="after")
    def _one_alternative(self) -> Self:
        given = [key for key in self.alternatives if key in self.model_fields_set]
        if len(given) > 1:
            raise BadValueError(f"`{given[0]}` and `{given[1]}` are both given.", "Keep one.")
        if self.needs_one and not given:
            raise BadValueError(
                "Nothing is given.", f"Give one of: {', '.join(self.alternatives)}."
            )
        return self


SectionT = TypeVar("SectionT", bound=Section)


@dataclass(frozen=True)
class Entry:
    """A value in a file, with its place and its path of keys."""

    value: Any
    place: Place
    path: str = ""

    def child(self, key: str | int) -> "Entry":
        """The entry under `key`, or this one if there is none."""
        if isinstance(self.value, Table) and isinstance(key, str) and key in self.value:
            path = f"{self.path}.{key}" if self.path else key
            return Entry(self.value[key], self.value.places[key], path)
        if isinstance(self.value, Items) and isinstance(key, int):
            return Entry(self.value[key], self.value.places[key], self.path)
        return self

    def children(self) -> dict[str, "Entry"]:
        return {key: self.child(key) for key in self.value} if isinstance(self.value, Table) else {}

    def problem(self, cause: str, remedy: str) -> Problem:
        return Problem(cause, remedy, self.place, self.path)


def validate(
    section: type[SectionT],
    entry: Entry,
    problems: list[Problem],
    context: object = None,
    partial: bool = False,
) -> SectionT | None:
    """The entry as a `section`, or None and all that is wrong with it added to `problems`."""
    try:
        return section.model_validate(entry.value, context=context)
    except ValidationError as failure:
        errors = failure.errors(include_url=False)
    # A misspelt key is one fault, though the right key is then missing too.
    meant = {
        (*error["loc"][:-1], nearest(str(error["loc"][-1]), error["input"].section.keys()))
        for error in errors
        if isinstance(error["input"], _Unknown)
    }
    for error in errors:
        if error["type"] != "missing" or not (partial or error["loc"] in meant):
            problems.append(_explain(error, entry))
    return None


def _explain(error: ErrorDetails, entry: Entry) -> Problem:
    for key in error["loc"]:
        entry = entry.child(key)
    key = str(error["loc"][-1]) if error["loc"] else ""
    context, given = error.get("ctx", {}), error["input"]
    if isinstance(bad := context.get("error"), BadValueError):
        return bad.problem(entry.place, entry.path)
    if isinstance(given, _Unknown):
        return entry.problem(*_unknown_key(key, given.section))
    match error["type"]:
        case "missing":
            return entry.problem(f"`{key}` is missing.", "Add it.")
        case "literal_error":
            return entry.problem(f"{quoted(given)} is not a choice.", f"Use {context['expected']}.")
        case "list_type" | "too_short":
            return entry.problem("A list is needed here.", "Write it like [A, B].")
        case _:
            remedy = "Write them like {key: value}, or indented on the lines below."
            return entry.problem("Keys with values are needed here.", remedy)


def _unknown_key(key: str, section: type[Section]) -> tuple[str, str]:
    if key[:1].isdigit():
        return "A comma has split a number.", "Use a point for decimals, and no comma in thousands."
    if ":" in key:
        return f"{quoted(key)} is not a known key.", "Put a space after the colon."
    return f"{quoted(key)} is not a known key.", suggest(key, section.keys())
