"""Saving results to files. The suffix picks the format."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from plantopt.base.errors import quoted
from plantopt.base.files import check_writable, file_error, write_atomically
from plantopt.report.results.result import Result, as_json

_FORMATS: dict[str, Callable[[Result], str | bytes]] = {".json": as_json}


def check_outputs(paths: Iterable[Path], inputs: Sequence[Path]) -> None:
    for path in paths:
        check_writable(path, inputs)
        if path.suffix.lower() not in _FORMATS:
            cause = f"There is no format for the suffix {quoted(path.suffix)}."
            raise file_error(path, cause, f"Use {', '.join(_FORMATS)}.")


def save(result: Result, paths: Iterable[Path]) -> None:
    for path in paths:
        write_atomically(path, _FORMATS[path.suffix.lower()](result))
