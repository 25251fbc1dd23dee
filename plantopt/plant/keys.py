"""Which keys may stand where, read from the format's own models."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any, get_args, get_origin

from plantopt.plant.section import Section


@dataclass(frozen=True)
class Names:
    """A mapping whose keys the user chooses."""

    holds: "Shape"


# None stands for a single value or a list.
Shape = type[Section] | Names | None


@cache
def shapes_in(section: type[Section]) -> dict[str, Shape]:
    fields = section.model_fields
    return {field.alias or name: _shape(field.annotation) for name, field in fields.items()}


def shape_under(shape: Shape, key: str) -> Shape:
    if isinstance(shape, Names):
        return shape.holds
    return shapes_in(shape).get(key) if shape else None


def types_in(annotation: Any) -> Iterator[Any]:
    """What a key may hold, without the wrappings of unions and annotations."""
    if get_origin(annotation) in (None, dict, list):
        yield annotation
    else:
        for each in get_args(annotation):
            yield from types_in(each)


def _shape(annotation: Any) -> Shape:
    for each in types_in(annotation):
        if get_origin(each) is dict:
            return Names(_shape(get_args(each)[1]))
        if isinstance(each, type) and issubclass(each, Section):
            return each
    return None
