"""What the headings of a register stand for."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Any, get_args, get_origin

from pydantic import WithJsonSchema

from plantopt.base.errors import nearest
from plantopt.plant.keys import Names, shapes_in, types_in
from plantopt.plant.schema import EquipmentSpec
from plantopt.plant.section import Section
from plantopt.records.table import folded

TAG = ("tag",)
_NATURAL = {
    "tag": "tag no, tag number, equipment, equipment tag, equipment no, item, asset, id",
    "class": "equipment class",
    "description": "equipment description",
    "unit": "plant unit, process unit",
    "last_renewed": "last renewal, last replaced, last overhauled, last overhaul",
    "max_age": "maximum age, age limit",
    "life.mtbf": "mtbf",
    "life.rate": "failure rate",
    "life.weibull.shape": "shape, weibull shape",
    "life.weibull.scale": "scale, weibull scale",
    "life.weibull.location": "weibull location",
    "job.action": "action",
    "job.duration": "duration",
    "job.access": "access",
    "job.lead_time": "lead time",
    "job.pinned": "pinned",
    "job.forbidden": "forbidden",
    "on_failure.cost": "failure cost",
    "on_failure.minimal": "minimal repair",
    "test.last_tested": "last tested, last test",
    "test.since": "since test, since last test",
}
# Words of known headings that any register has in others too, as in 'Serial number'.
_COMMON = {"no", "number", "id", "item", "asset", "equipment", "plant", "process", "location", "on"}
_WITH_UNIT = (
    re.compile(r"(.+?) *[(\[]([^()\[\]]+)[)\]]"),
    re.compile(r"(.+?)[ _,]*((?:/|(?<=[ _])per[ _]) ?\w+|[%$€£¥])", re.I),
    re.compile(
        r"(.+?)[ _,]+(?:in[ _])?(s|min|h|hrs?|hours|d|days|weeks|months|y|yrs?|years)", re.I
    ),
    re.compile(r"(.+?cost)[ _,]+(?:in[ _])?(\w+)", re.I),
)


@dataclass(frozen=True)
class Target:
    """Where a column's cells go in an item."""

    keys: tuple[str, ...]
    kind: str
    """The kind of value, as the file reference names it."""
    is_list: bool = False
    unit: str = ""
    """What the heading gives for cells that are bare numbers."""

    @property
    def takes_unit(self) -> bool:
        return self.kind not in ("text", "name", "date", "true or false", "keys")


class Headings:
    def __init__(self, crews: Collection[str]) -> None:
        targets = {".".join(each.keys): each for each in _targets(EquipmentSpec, (), crews)}
        targets = {"tag": Target(TAG, "text")} | targets
        self.known = dict(targets)
        for path, target in targets.items():
            for heading in _spellings(path, target):
                self.known.setdefault(heading, target)
        self._by_letters = {folded(key): each for key, each in reversed(self.known.items())}

    def target(self, heading: str) -> Target | None:
        if found := self._exactly(heading):
            return found
        for name, unit in splits(heading):
            if found := self._exactly(name):
                return replace(found, unit=unit)
        return None

    def nearest(self, heading: str) -> str | None:
        return nearest(next(splits(heading), (heading, ""))[0], self.known)

    def may_mean_a_key(self, heading: str) -> bool:
        """Whether an unknown heading is too like a known one to be passed over."""
        # The keys of a life have everyday words, such as kind and vendor.
        usual = (name for name in self.known if not name.startswith(("life.", "life ")))
        known = {word for name in usual for word in _words(name)}
        known = (known | self._by_letters.keys()) - _COMMON
        words = {*_words(heading), folded(heading)} - _COMMON
        return any(get_close_matches(word, known, 1, 0.8) for word in words)

    def _exactly(self, heading: str) -> Target | None:
        # Folding would drop a unit that is a sign, as in 'Rate loss %'.
        if re.search("[%$€£¥]", heading):
            return None
        return self.known.get(heading) or self._by_letters.get(folded(heading))


def splits(heading: str) -> Iterator[tuple[str, str]]:
    """The ways to take a heading as a name and a unit, as in 'Age (d)' and 'age_days'."""
    for pattern in _WITH_UNIT:
        if match := pattern.fullmatch(unicodedata.normalize("NFKC", heading[:200])):
            yield match[1], match[2].replace("_", " ").strip().removeprefix("in ")


def _words(heading: str) -> list[str]:
    return re.findall(r"[^\W_]+", heading[:200].casefold())


def _spellings(path: str, target: Target) -> Iterator[str]:
    yield from filter(None, _NATURAL.get(path, "").split(", "))
    owner, *rest = target.keys
    prefix = {"on_failure": "repair"}.get(owner, owner)
    if rest:
        yield " ".join([prefix, *rest])
    if len(rest) == 2 and rest[0] == "labour":
        for word in ("labour", "labor"):
            yield f"{prefix} {word} {rest[1]}"
            if owner == "job":
                yield from (f"{word} {rest[1]}", f"{rest[1]} {word}", rest[1])


def _targets(
    section: type[Section], above: tuple[str, ...], crews: Collection[str]
) -> Iterator[Target]:
    shapes = shapes_in(section)
    for key, field in zip(shapes, section.model_fields.values(), strict=True):
        keys, shape = (*above, key), shapes[key]
        held = list(types_in(field.rebuild_annotation()))
        if isinstance(shape, type):
            yield from _targets(shape, keys, crews)
        elif isinstance(shape, Names) and key == "labour":
            yield from (Target((*keys, crew), "time") for crew in crews)
        if get_origin(held[0]) is list:
            yield Target(keys, _kind(types_in(get_args(held[0])[0])), is_list=True)
        else:
            yield Target(keys, _kind(iter(held)))


def _kind(held: Iterator[Any]) -> str:
    schemas = (each.json_schema or {} for each in held if isinstance(each, WithJsonSchema))
    return str(next(schemas, {}).get("$comment", "keys"))
