"""What could go wrong unseen where several files describe one plant."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from plantopt.base.dates import parse_date
from plantopt.base.errors import BadValueError, Place, Problem, listed, nearest, quoted
from plantopt.plant.merging import is_only_state
from plantopt.plant.section import Entry
from plantopt.plant.yaml_tree import Table

_ELAPSED = ("age", "since")
_DATED = ("last_renewed", "last_tested")
# Finding the nearest name among thousands is slow.
_MOST_LOOKED_UP = 10
_PUNCTUATION = re.compile(r"[\W_]+")


@dataclass(frozen=True, eq=False)
class Layer:
    """What one file says."""

    path: Path
    root: Table
    as_of: Entry | None
    """Its own, or else that of the file that names it."""

    def has_only_state(self, section: str) -> bool:
        """Whether it gives just lives, ages and last tests, for entries described elsewhere."""
        entries = self.root.table(section)
        return bool(entries) and all(map(is_only_state, entries.values()))


def without_strays(
    root: Table, layers: Sequence[Layer], problems: list[Problem], warnings: list[Problem]
) -> Table:
    """Records cover more than the plant does, so lives and ages of other items are left out."""
    root = root.without()
    for section, noun in (("equipment", "item"), ("classes", "class")):
        records = [layer for layer in layers[:-1] if layer.has_only_state(section)]
        known = {
            name for layer in layers if layer not in records for name in layer.root.table(section)
        }
        if section == "classes":
            known |= {
                str(root.table(users).table(name).get("class"))
                for users in ("equipment", "classes")
                for name in root.table(users)
            }
        elif not known:
            continue  # These are all the items that there are, and what they lack is reported.
        for layer in records:
            given = layer.root.table(section)
            if strays := {name: given.places[name] for name in given if name not in known}:
                root[section] = root.table(section).without(*strays)
                _report_strays(noun, strays, root[section], problems, warnings)
    return root


def without_misspelt(root: Table, layers: Sequence[Layer], problems: list[Problem]) -> Table:
    """Keys meant for an item of another file must not be reported as a new item's lack of keys."""
    equipment = root.table("equipment")
    files = Counter(name for layer in layers for name in layer.root.table("equipment"))
    whole = {
        name
        for name in equipment
        if "class" in equipment.table(name) or "cost" in equipment.table(name).table("job")
    }
    misspelt = []
    for name in [name for name in equipment if name not in whole and files[name] == 1][
        :_MOST_LOOKED_UP
    ]:
        place = equipment.places[name]
        others = (each for each in equipment if equipment.places[each].file != place.file)
        if near := nearest(name, (each for each in others if each in whole)):
            cause = f"No other file has an item {quoted(name)}, and here it has no `class` or cost."
            problems.append(Problem(cause, f"Did you mean {quoted(near)}?", place))
            misspelt.append(name)
    if misspelt:
        root = root.without()
        root["equipment"] = equipment.without(*misspelt)
    return root


def _report_strays(
    noun: str,
    strays: dict[str, Place],
    known: Table,
    problems: list[Problem],
    warnings: list[Problem],
) -> None:
    by_letters = {_letters(name): name for name in known}
    names = []
    for name, place in strays.items():
        if twin := by_letters.get(_letters(name)):
            cause = f"There is no {noun} {quoted(name)}."
            problems.append(Problem(cause, f"Did you mean {quoted(twin)}?", place))
        else:
            names.append(name)
    if names:
        cause = f"The plant has no such {noun}, so the data is not used for: {listed(names)}."
        near = nearest(names[0], known)
        remedy = f"If {quoted(names[0])} is {quoted(near)}, rename it." if near else "Check them."
        warnings.append(Problem(cause, remedy, strays[names[0]]))


def clashes(root: Table, layers: Sequence[Layer], warnings: list[Problem]) -> Iterator[Problem]:
    """Money in another currency, and ages counted to another date."""
    currency, day_zero = root.get("currency"), _date(root.get("as_of"))
    for layer in layers:
        other = layer.root.get("currency")
        if other and currency and str(other).casefold() != str(currency).casefold():
            cause = f"Its money is in {quoted(other)}, and the plant's in {quoted(currency)}."
            remedy = "Nothing is converted: give all files in one currency."
            yield Problem(cause, remedy, layer.root.places["currency"], "currency")
        if layer.as_of is None or day_zero is None:
            continue
        try:
            date = parse_date(layer.as_of.value)
        except BadValueError as bad:
            yield bad.problem(layer.as_of.place, "as_of")
            continue
        if date == day_zero:
            continue
        used = [(name, key) for name, key, place in _times(root) if place.file == str(layer.path)]
        if aged := list(dict.fromkeys(name for name, key in used if key in _ELAPSED)):
            cause = (
                f"The ages in {quoted(layer.path.name)} are as of {date}, but the plant is as of "
                f"{day_zero}: {listed(aged)}."
            )
            remedy = "Bring both to one date, or give `last_renewed` and `last_tested` as dates."
            yield layer.as_of.problem(cause, remedy)
        elif used and date < day_zero:
            cause = f"{quoted(layer.path.name)} knows of no job or test from {date} to {day_zero}."
            warnings.append(layer.as_of.problem(cause, "Bring it up to date."))


def overridden_state(root: Table, layers: Sequence[Layer]) -> Iterator[Problem]:
    """A file of lives or ages is there to be used, so say where another file hides it."""
    for layer in layers[:-1]:
        hidden: dict[str, Place] = {}
        for section in ("equipment", "classes"):
            final = root.table(section)
            given = layer.root.table(section) if layer.has_only_state(section) else Table()
            for name, item in given.items():
                if place := _hiding(item.without("description"), final.table(name)):
                    hidden[name] = place
        if hidden:
            cause = (
                f"This replaces the life, age or last test that {quoted(layer.path.name)} "
                f"gives for: {listed(hidden)}."
            )
            yield Problem(cause, "Remove the one that is out of date.", next(iter(hidden.values())))


def _hiding(given: Table, final: Table) -> Place | None:
    """Where `final` says something in place of what was given."""
    for key, value in given.items():
        if key not in final:
            rivals = [each for each in final if each in (*_ELAPSED, *_DATED)] or list(final)
            return final.places[rivals[0]] if rivals else None
        if isinstance(value, Table) and isinstance(final[key], Table):
            if place := _hiding(value, final[key]):
                return place
        elif value != final[key]:
            return final.places[key]
    return None


def _times(root: Table) -> Iterator[tuple[str, str, Place]]:
    """Each age and last test that the plant is given, and where."""
    for section in ("equipment", "classes"):
        for name in (entries := root.table(section)):
            for table in (entries.table(name), entries.table(name).table("test")):
                for key in (*_ELAPSED, *_DATED):
                    if table.get(key):
                        yield name, key, table.places[key]


def _date(value: object) -> dt.date | None:
    try:
        return parse_date(value)
    except BadValueError:
        return None  # The plant's own `as_of` is reported with its other keys.


def _letters(name: str) -> str:
    return _PUNCTUATION.sub("", name.casefold())
