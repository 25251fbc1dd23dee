"""YAML as plain mappings, lists and text that remember their lines.

No scalar is interpreted here, so tags such as NO, ON and 0012 stay as typed. The tree is built from
the parser's events without recursion, so that the limits apply before any harm is done.
"""

import re
import textwrap
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from plantopt.base.errors import InputError, Place, Problem, quoted
from plantopt.base.files import LEGACY_ENCODING, decode, file_error, read_bytes

MOST_BYTES = 32 * 2**20
MOST_DEPTH = 40
MOST_VALUES = 5_000_000

_TOO_DEEP = (
    f"Nesting is deeper than the limit of {MOST_DEPTH} levels.",
    "Flatten it, and look for brackets that are not closed.",
)
_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_ODD_SPACES = str.maketrans({"\N{NO-BREAK SPACE}": " ", "\N{NARROW NO-BREAK SPACE}": " "})
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ufffe\uffff]")


class Table(dict[str, Any]):
    """A mapping, with the place of each key."""

    __slots__ = ("places",)

    def __init__(self) -> None:
        self.places: dict[str, Place] = {}

    @staticmethod
    def of(key: str, value: Any, place: Place) -> "Table":
        table = Table()
        table.put(key, value, place)
        return table

    def put(self, key: str, value: Any, place: Place) -> None:
        self[key] = value
        self.places[key] = place

    def without(self, *keys: str) -> "Table":
        rest = Table()
        rest.update(self)
        rest.places.update(self.places)
        for key in keys:
            rest.pop(key, None)
        return rest

    def table(self, key: str) -> "Table":
        """The mapping under `key`, or an empty one if there is something else."""
        value = self.get(key)
        return value if isinstance(value, Table) else Table()


class Items(list[Any]):
    """A list, with the place of each element."""

    __slots__ = ("places",)

    def __init__(self) -> None:
        self.places: list[Place] = []

    @staticmethod
    def of(values: list[Any], place: Place) -> "Items":
        items = Items()
        items += values
        items.places += [place] * len(values)
        return items


@dataclass
class Document:
    root: Table
    problems: list[Problem]
    warnings: list[Problem]


def read_yaml(path: Path) -> Document:
    text, encoding = decode(read_bytes(path, MOST_BYTES), path)
    text = text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")
    document = parse_yaml(text.translate(_ODD_SPACES), path)
    if encoding == LEGACY_ENCODING:
        cause = "The file is not UTF-8, and was read as Windows-1252."
        remedy = "If names look wrong, save it as UTF-8."
        document.warnings.append(Problem(cause, remedy, Place(str(path))))
    return document


def parse_yaml(text: str, path: Path) -> Document:
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise file_error(path, "This is not plain text.", "Save it as a YAML text file.", line)
    builder = _Builder(path)
    try:
        for event in yaml.parse(text, Loader=_LOADER):
            builder.take(event)
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, text, path) from None
    roots = [root for root in builder.documents if root]
    if not roots:
        raise file_error(path, "The file is empty.", "`plantopt init` writes an example.", 1)
    if len(roots) > 1:
        start = builder.documents.places[builder.documents.index(roots[1], 1)].line
        raise file_error(path, "A second YAML document starts here.", "Remove the `---`.", start)
    if not isinstance(roots[0], Table):
        remedy = "Write `key: value` lines; `plantopt init` writes an example."
        raise file_error(path, "The file holds no keys.", remedy, 1)
    return Document(roots[0], builder.problems, [])


def parse_value(text: str, place: Place) -> Any:
    """One value that is not in a file, so that all its parts have the same place."""
    document = parse_yaml("value:\n" + textwrap.indent(text, " "), Path(place.file))
    if document.problems:
        raise InputError(document.problems)
    pending: list[Any] = [document.root]
    while pending:
        if isinstance(node := pending.pop(), Table):
            node.places = dict.fromkeys(node, place)
            pending += node.values()
        elif isinstance(node, Items):
            node.places = [place] * len(node)
            pending += node
    return document.root["value"]


@dataclass(slots=True)
class _Open:
    """A mapping or list whose end has not been read yet."""

    node: Table | Items
    place: Place
    anchor: str | None = None
    values_before: int = 0
    height: int = 1
    key: tuple[str, Place] | None = None


class _Builder:
    def __init__(self, path: Path) -> None:
        self.documents = Items()
        self.problems: list[Problem] = []
        self._path = path
        self._place = Place(str(path), 1)
        self._open = [_Open(self.documents, self._place)]
        self._anchors: dict[str, tuple[Any, int, int]] = {}
        self._values = 0

    def take(self, event: Any) -> None:
        if event.start_mark.line + 1 != self._place.line:
            self._place = Place(self._place.file, event.start_mark.line + 1)
        if getattr(event, "tag", None) not in (None, "!", "tag:yaml.org,2002:str"):
            raise self._error("YAML tags are not read.", "Remove the word that starts with '!'.")
        if isinstance(event, yaml.ScalarEvent):
            self._scalar(event)
        elif isinstance(event, yaml.CollectionStartEvent):
            node = Table() if isinstance(event, yaml.MappingStartEvent) else Items()
            self._count(1, height=1)
            self._open.append(_Open(node, self._place, event.anchor, self._values))
        elif isinstance(event, yaml.CollectionEndEvent):
            self._close(self._open.pop())
        elif isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                cause = f"The alias *{event.anchor} has no anchor that ends before it."
                raise self._error(cause, f"Mark an earlier value with &{event.anchor}.")
            value, size, height = self._anchors[str(event.anchor)]
            self._count(size, height)
            self._add(value, self._place, height)

    def _scalar(self, event: Any) -> None:
        is_value = self._open[-1].key is not None
        is_null = is_value and not event.style and event.value in ("null", "~")
        value = None if is_null else event.value.strip()
        if event.anchor:
            self._anchors[event.anchor] = (value, 1, 0)
        self._count(1, height=0)
        self._add(value, self._place, 0)

    def _close(self, done: _Open) -> None:
        if isinstance(done.node, Table) and "<<" in done.node:
            self._merge(done.node)
        if done.anchor:
            size = self._values - done.values_before + 1
            self._anchors[done.anchor] = (done.node, size, done.height)
        self._add(done.node, done.place, done.height)

    def _merge(self, table: Table) -> None:
        sources = table.pop("<<")
        for source in sources if isinstance(sources, Items) else [sources]:
            if not isinstance(source, Table):
                raise self._error("`<<` merges mappings only.", "Give it an alias of a mapping.")
            for key, value in source.items():
                if key not in table:
                    table.put(key, value, source.places[key])

    def _add(self, value: Any, place: Place, height: int) -> None:
        parent = self._open[-1]
        parent.height = max(parent.height, height + 1)
        if isinstance(parent.node, Items):
            parent.node.append(value)
            parent.node.places.append(place)
        elif parent.key is None:
            if not isinstance(value, str):
                raise self._error("A key must be plain text.", "Look for doubled brackets.")
            parent.key = (value, place)
        else:
            (key, place), parent.key = parent.key, None
            if key in parent.node:
                cause = (
                    f"{quoted(key)} is given twice, first on line {parent.node.places[key].line}."
                )
                self.problems.append(Problem(cause, "Remove or rename one of them.", place))
            else:
                parent.node.put(key, value, place)

    def _count(self, values: int, height: int) -> None:
        self._values += values
        if self._values > MOST_VALUES:
            cause = f"The file holds more than {MOST_VALUES:,} values once aliases are expanded."
            raise self._error(cause, "Use `classes` for what items share.")
        if len(self._open) + height > MOST_DEPTH + 1:
            raise self._error(*_TOO_DEEP)

    def _error(self, cause: str, remedy: str) -> Exception:
        return file_error(self._path, cause, remedy, self._place.line)


def _syntax_error(error: yaml.MarkedYAMLError, text: str, path: Path) -> Exception:
    line = error.problem_mark.line + 1 if error.problem_mark else 1
    if "nesting" in str(error.problem):  # The parser looks ahead, and has a limit of its own.
        return file_error(path, *_TOO_DEEP, line)
    lines = text.split("\n")
    remedy = "Check the indentation, brackets and commas, and put text that has ': ' in quotes."
    if line <= len(lines) and re.match(r" *\t", lines[line - 1]):
        remedy = "Indent with spaces, not tabs."
    context = ""
    if error.context and error.context_mark and error.context_mark.line + 1 != line:
        context = f", {error.context} that starts on line {error.context_mark.line + 1}"
    return file_error(path, f"This is not valid YAML: {error.problem}{context}.", remedy, line)
