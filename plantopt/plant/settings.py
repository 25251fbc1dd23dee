"""`--set path=value`: changes laid over a plant's files, which stay as they are."""

import json
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from plantopt.base.errors import BadValueError, InputError, Place, Problem, quoted, suggest
from plantopt.plant.classes import Classes
from plantopt.plant.include import Gathered
from plantopt.plant.keys import Names, Shape, shape_under
from plantopt.plant.merging import merged
from plantopt.plant.references import named_entries
from plantopt.plant.schema import PlantSpec
from plantopt.plant.section import Entry
from plantopt.plant.yaml_tree import Table, parse_value

_PLACE = Place("--set")
_READ_ALREADY = ("format", "include", "register")


def with_settings(files: Gathered, settings: Mapping[str, object]) -> Gathered:
    root, problems, warnings = files.root, [], []
    for path, given in settings.items():
        try:
            keys = _keys_of(str(path), root)
            change = _tree_of(given)
        except BadValueError as bad:
            problems.append(bad.problem(_PLACE, str(path)))
            continue
        for key in reversed(keys):
            change = Table.of(key, change, _PLACE)
        root = merged(root, change)
        if keys[0] == "classes" and len(keys) > 2 and not _reaches_an_item(root, keys[2:]):
            cause = "No item takes this key from the class, so nothing changes."
            warnings.append(Problem(cause, "Set it on the items.", _PLACE, path))
    if problems:
        raise InputError([*files.problems, *problems])
    return replace(files, root=root, warnings=(*files.warnings, *warnings))


def as_text(given: object) -> str:
    return given if isinstance(given, str) else json.dumps(given, default=str, ensure_ascii=False)


def _tree_of(given: object) -> Any:
    try:
        return parse_value(as_text(given), _PLACE)
    except InputError as error:
        raise BadValueError(error.problems[0].cause, error.problems[0].remedy) from None


def _keys_of(path: str, table: Table) -> list[str]:
    keys: list[str] = []
    shape: Shape = PlantSpec
    parts = path.split(".")
    if parts[0] in _READ_ALREADY:
        raise BadValueError(f"`{parts[0]}` cannot be set.", "Change it in the plant file.")
    while parts:
        if shape is None:
            remedy = f"Set {quoted('.'.join(keys))} as a whole."
            raise BadValueError(f"`{keys[-1]}` has no keys of its own.", remedy)
        if isinstance(shape, Names):
            key = _name_at(parts, table, shape)
        elif (key := parts[0]) not in shape.keys():  # noqa: SIM118
            raise BadValueError(f"{quoted(key)} is not a known key.", suggest(key, shape.keys()))
        keys.append(key)
        parts, shape, table = parts[key.count(".") + 1 :], shape_under(shape, key), table.table(key)
    return keys


def _name_at(parts: list[str], table: Table, shape: Names) -> str:
    """The entry that the path goes on with. Its name may have dots in it."""
    if not isinstance(shape.holds, type):
        return ".".join(parts)  # A crew, a unit or a year, which is checked with the value.
    inner = shape.holds.keys()
    ends = [end for end in range(1, len(parts)) if parts[end] in inner] + [len(parts)]
    for end in (*reversed(ends), *range(len(parts), 0, -1)):
        name = ".".join(parts[:end])
        # Without a known key after it, 'P1.2' is a wrong name and 'P1.jbo' a wrong key.
        if name in table and (end in ends or (len(ends) == 1 and parts[end][:1].isalpha())):
            return name
    name = ".".join(parts[: ends[0]])
    remedy = suggest(name, table) if table else "To add one, set the mapping that holds it."
    raise BadValueError(f"There is no entry {quoted(name)}.", remedy)


def _reaches_an_item(root: Table, keys: list[str]) -> bool:
    top = Entry(root, _PLACE)
    classes = Classes(named_entries(top, "classes"), [])
    for own in named_entries(top, "equipment").values():
        entry = classes.apply(own)[0]
        for key in keys:
            entry = entry.child(key)
        if entry.place == _PLACE or keys == ["class"]:
            return True
    return False
