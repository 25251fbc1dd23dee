"""A plant file, the files that it includes and its registers, gathered into one tree."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import reduce
from pathlib import Path

from plantopt.base.errors import InputError, Place, Problem, quoted
from plantopt.plant.merging import merged
from plantopt.plant.overlaps import (
    Layer,
    clashes,
    overridden_state,
    without_misspelt,
    without_strays,
)
from plantopt.plant.register_schema import RegisterSpec
from plantopt.plant.schema import FORMAT
from plantopt.plant.section import Entry, validate
from plantopt.plant.yaml_tree import Document, Items, Table, read_yaml

MOST_NESTED_FILES = 10
MOST_FILES = 200


@dataclass(frozen=True)
class Gathered:
    """All that a plant's files say, not yet checked. The plant file is the first source."""

    root: Table
    sources: tuple[Path, ...]
    problems: tuple[Problem, ...]
    warnings: tuple[Problem, ...]


def gather(path: Path) -> Gathered:
    reader = _Reader()
    reader.read(path, (), None)
    root = _joined(reader.layers)
    if reader.registers and not reader.refusals:
        reader.read_registers(root)
        root = _joined(reader.layers)
    if reader.refusals:
        # Without one of the files, every name that it defines would be reported too.
        raise InputError([*reader.refusals, *reader.problems])
    if len(reader.layers) > 1:
        root = without_strays(root, reader.layers, reader.problems, reader.warnings)
        root = without_misspelt(root, reader.layers, reader.problems)
        reader.problems += clashes(root, reader.layers, reader.warnings)
        reader.warnings += overridden_state(root, reader.layers)
    sources = tuple(reader.sources.values())
    return Gathered(root, sources, tuple(reader.problems), tuple(reader.warnings))


@dataclass
class _Reader:
    layers: list[Layer] = field(default_factory=list)
    """Each lies over those before it."""
    registers: list[tuple[Entry, Layer]] = field(default_factory=list)
    """Each with the file that names it."""
    sources: dict[Path, Path] = field(default_factory=dict)
    refusals: list[Problem] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)

    def read(self, path: Path, including: tuple[Path, ...], as_of: Entry | None) -> None:
        self._note(path, document := read_yaml(path))
        root = Entry(document.root, Place(str(path), 1))
        _refuse_newer_format(root)
        if root.value.get("as_of"):
            as_of = root.child("as_of")
        for entry in _listed_under(root, "include"):
            try:
                self._include(entry, (*including, path), as_of)
            except InputError as error:
                self.refusals += (_seen_from(entry, each) for each in error.problems)
        self.layers.append(Layer(path, document.root.without("include", "register"), as_of))
        self.registers += ((entry, self.layers[-1]) for entry in _listed_under(root, "register"))

    def read_registers(self, plant: Table) -> None:
        from plantopt.plant.register import read_register

        beneath = []
        for entry, owner in self.registers:
            keys = entry.value
            if not isinstance(keys, Table):
                keys = Table.of("file", keys, entry.place)
            if spec := validate(RegisterSpec, replace(entry, value=keys), self.refusals):
                try:
                    path = _path_in(replace(entry, value=spec.file), owner.path)
                    document = read_register(path, spec, entry, plant)
                except InputError as error:
                    self.refusals += (_seen_from(entry, each) for each in error.problems)
                    continue
                self._note(path, document)
                beneath.append(Layer(path, document.root, owner.as_of))
        self.layers[:0] = beneath

    def _note(self, path: Path, document: Document) -> None:
        self.sources[path.resolve()] = path
        self.problems += document.problems
        self.warnings += document.warnings

    def _include(self, entry: Entry, including: tuple[Path, ...], as_of: Entry | None) -> None:
        path = _path_in(entry, including[-1])
        if path.resolve() in (each.resolve() for each in including):
            loop = " -> ".join(each.name for each in (*including, path))
            cause = f"Files include each other in a loop: {loop}."
            raise InputError([entry.problem(cause, "Remove one `include`.")])
        if len(including) > MOST_NESTED_FILES:
            cause = f"Includes are nested deeper than the limit of {MOST_NESTED_FILES}."
            raise InputError([entry.problem(cause, "List the files in the plant file itself.")])
        # A file counts once, or its second reading would undo what was laid over the first.
        if path.resolve() not in self.sources:
            if len(self.sources) > MOST_FILES:
                cause = f"More files are included than the limit of {MOST_FILES}."
                raise InputError([entry.problem(cause, "Join some of them.")])
            self.read(path, including, as_of)


def _joined(layers: Iterable[Layer]) -> Table:
    return reduce(merged, (layer.root for layer in layers))


def _listed_under(root: Entry, key: str) -> Iterator[Entry]:
    """The key holds one value or a list."""
    value = root.value.get(key)
    if isinstance(value, Items):
        yield from (root.child(key).child(index) for index in range(len(value)))
    elif value is not None:
        yield root.child(key)


def _path_in(entry: Entry, beside: Path) -> Path:
    if not isinstance(entry.value, str) or not entry.value or "\x00" in entry.value:
        raise InputError([entry.problem("A file's name is needed here.", "Give one, or a list.")])
    # A plant written on Windows must open elsewhere.
    return beside.parent / entry.value.replace("\\", "/")


def _seen_from(entry: Entry, problem: Problem) -> Problem:
    """A file that cannot be opened is a fault of the line that names it."""
    place = problem.place
    if place is None or place != Place(place.file):
        return problem
    return entry.problem(f"{quoted(Path(place.file).name)}: {problem.cause}", problem.remedy)


def _refuse_newer_format(root: Entry) -> None:
    version = str(root.value.get("format"))
    if version.isdecimal() and float(version) > FORMAT:
        cause = f"The file is in format {version}, and this version reads format {FORMAT}."
        raise InputError([root.child("format").problem(cause, "Upgrade plantopt.")])
