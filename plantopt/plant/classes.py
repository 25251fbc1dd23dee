"""Classes: templates whose keys an item takes, each keeping the line where it was written."""

from dataclasses import replace

from plantopt.base.errors import Problem
from plantopt.plant.merging import merged
from plantopt.plant.schema import EquipmentSpec
from plantopt.plant.section import Entry
from plantopt.plant.yaml_tree import Table


class Classes:
    def __init__(self, entries: dict[str, Entry], problems: list[Problem]) -> None:
        self._entries = entries
        # None marks a class that cannot be used. Its own problem is reported, once.
        self._flat: dict[str, Table | None] = {}
        self.used: set[str] = set()
        for name in entries:
            self._flatten(name, problems)

    def apply(self, entry: Entry) -> tuple[Entry, bool]:
        """The entry with its class's keys, and whether that class could be followed."""
        name = _class_of(entry)
        if name is None:
            return entry, True
        self._mark_used(name)
        inherited = self._flat.get(name)
        if inherited is None:
            return entry, False
        return replace(entry, value=merged(inherited, entry.value, EquipmentSpec)), True

    def unused(self) -> list[Entry]:
        """The classes that no item has taken, with the keys that they inherit."""
        return [
            replace(entry, value=self._flat[name] or entry.value)
            for name, entry in self._entries.items()
            if name not in self.used or self._flat[name] is None
        ]

    def _mark_used(self, name: str | None) -> None:
        while name in self._entries and name not in self.used:
            self.used.add(name)
            name = _class_of(self._entries[name])

    def _flatten(self, start: str, problems: list[Problem]) -> None:
        chain: dict[str, Entry] = {}
        name: str | None = start
        while name in self._entries and name not in self._flat and name not in chain:
            chain[name] = self._entries[name]
            name = _class_of(chain[name])
        if name in chain:
            loop = [*list(chain)[list(chain).index(name) :], name]
            cause = f"Classes extend each other in a loop: {' -> '.join(loop[:12])}."
            problems.append(chain[name].child("class").problem(cause, "Remove one `class` key."))
        keys = Table() if name is None else self._flat.get(name)
        for name, entry in reversed(chain.items()):
            if keys is not None:
                own = entry.value
                keys = merged(keys, own, EquipmentSpec) if isinstance(own, Table) else None
            self._flat[name] = keys


def _class_of(entry: Entry) -> str | None:
    name = entry.value.get("class") if isinstance(entry.value, Table) else None
    return name if isinstance(name, str) else None
