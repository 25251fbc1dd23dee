"""A command's `out`: checked before its work, and written after it."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TypeVar

from plantopt import __version__
from plantopt.api.arguments import FileName, paths
from plantopt.report.results.result import Result
from plantopt.report.save import SUFFIXES, check_outputs, save

Out = FileName | Iterable[FileName] | None
_ResultT = TypeVar("_ResultT", bound=Result)


class Outputs:
    def __init__(
        self,
        out: Out,
        inputs: Sequence[Path] = (),
        settings: Mapping[str, object] | None = None,
        suffixes: Collection[str] = SUFFIXES,
    ) -> None:
        """`inputs` are never written over. Reports name them, and the `settings` of `--set`."""
        self.paths = list(dict.fromkeys(paths(out)))
        check_outputs(self.paths, inputs, suffixes)
        self.origin = {"Program": f"plantopt {__version__}"}
        if inputs:
            self.origin["Files read"] = ", ".join(path.name for path in inputs)
        self.note("Changed for this run", settings)

    def note(self, label: str, values: Mapping[str, object] | None) -> None:
        """Have reports say what was given beside the files."""
        if values:
            self.origin[label] = "; ".join(f"{key} = {value}" for key, value in values.items())

    def take(self, suffixes: Collection[str]) -> list[Path]:
        """The files of these kinds, which the caller is to write."""
        taken = [path for path in self.paths if path.suffix.lower() in suffixes]
        self.paths = [path for path in self.paths if path not in taken]
        return taken

    def saved(self, result: _ResultT) -> _ResultT:
        save(result, self.paths, self.origin)
        return result
