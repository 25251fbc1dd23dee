"""A mapping file and the arguments of `fit`, joined into one mapping."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from plantopt.api.arguments import FileName
from plantopt.base.errors import InputError, Place, Problem
from plantopt.base.files import check_new, write_atomically
from plantopt.plant.mapping_schema import MappingSpec
from plantopt.plant.merging import merged
from plantopt.plant.section import Entry, validate
from plantopt.plant.yaml_tree import Items, Table, read_yaml
from plantopt.records.opening import Opened
from plantopt.report.mapping_draft import mapping_draft

MappingLike = FileName | Mapping[str, Any]
_ARGUMENTS = Place("the options")


class Settings:
    """The keys of a mapping, with those that arguments give laid over them."""

    def __init__(self, mapping: MappingLike | None, arguments: Mapping[str, object]) -> None:
        problems: list[Problem] = []
        self.warnings: list[Problem] = []
        self.file = None if mapping is None or isinstance(mapping, Mapping) else Path(mapping)
        if self.file:
            document = read_yaml(self.file)
            base, problems, self.warnings = document.root, document.problems, document.warnings
        else:
            base = _tree(mapping or {})
        self._keys = merged(base, _tree(arguments), MappingSpec)
        place = Place(str(self.file)) if self.file else _ARGUMENTS
        spec = validate(MappingSpec, Entry(self._keys, place), problems)
        if problems or not spec:
            raise InputError(problems)
        self.mapping = spec.build()

    def save(self, path: Path, opened: Opened) -> None:
        check_new(path)
        write_atomically(path, mapping_draft(_plain(self._keys), opened))


def _tree(value: object) -> Any:
    """Python values as the YAML reader would give them. None counts as not given."""
    if isinstance(value, Mapping):
        table = Table()
        for key, inner in value.items():
            if inner is not None and inner != {}:
                table.put(str(key), _tree(inner), _ARGUMENTS)
        return table
    if isinstance(value, Iterable) and not isinstance(value, str):
        items = Items()
        items.extend(map(_tree, value))
        items.places = [_ARGUMENTS] * len(items)
        return items
    return str(value)


def _plain(value: object) -> Any:
    if isinstance(value, dict):
        return {key: _plain(inner) for key, inner in value.items()}
    return [_plain(inner) for inner in value] if isinstance(value, list) else value
