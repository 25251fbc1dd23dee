"""Saving results to files. The suffix picks the format, whose libraries load only then."""

import os
import tempfile
import uuid
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from plantopt.base.errors import InputError, NotSavedError, Place, Problem, quoted
from plantopt.base.files import check_writable, file_error, write_atomically
from plantopt.report.results.plan import Plan
from plantopt.report.results.result import Result, as_json

Origin = Mapping[str, str]
"""What a report says of how it was made: the program, the files and the settings, by label."""
SUFFIXES = (".html", ".xlsx", ".csv", ".json")
"""Every result has these."""


def check_outputs(
    paths: Iterable[Path], inputs: Sequence[Path], suffixes: Collection[str] = SUFFIXES
) -> None:
    """Refuse, before any long work, the outputs that could not be written after it."""
    problems: list[Problem] = []
    for path in paths:
        try:
            check_writable(path, inputs)
            if path.suffix.lower() not in suffixes:
                cause = f"There is no format for the suffix {quoted(path.suffix)}."
                raise file_error(path, cause, f"Use {', '.join(suffixes)}.")
            _check_free(path)
            _check_folder(path)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)


def save(
    result: Result,
    paths: Iterable[Path],
    origin: Origin | None = None,
    made: Mapping[str, str | bytes] | None = None,
) -> None:
    """Write all that can be written, and keep the rest under other names.

    `made` holds, by suffix, the content of files that need more than the result.
    """
    problems, has_copy = [], False
    for path in paths:
        suffix = path.suffix.lower()
        try:
            content = (made or {}).get(suffix) or _content(result, suffix, origin or {})
        except Exception as error:  # A fault in one format must not cost a long solve.
            cause = f"The file could not be made ({type(error).__name__}: {error})."
            copy = _keep(path.with_suffix(".json"), as_json(result))
        else:
            if not (cause := _write(path, content)):
                has_copy = True
                continue
            copy = _keep(path, content)
        has_copy |= copy is not None
        remedy = f"The result is in {copy} instead." if copy else "No copy could be written either."
        problems.append(Problem(cause, remedy, Place(str(path))))
    if problems:
        failure = NotSavedError(problems)
        failure.result, failure.has_copy = result, has_copy
        raise failure


def _content(result: Result, suffix: str, origin: Origin) -> str | bytes:
    if suffix == ".html":
        from plantopt.report.html.reports import report

        return report(result, origin)
    if suffix == ".xlsx":
        from plantopt.report.exports.workbook import workbook

        return workbook(result, origin)
    if suffix == ".csv":
        from plantopt.report.exports.delimited import main_table

        return main_table(result)
    if suffix == ".ics" and isinstance(result, Plan):
        from plantopt.report.exports.calendar import calendar

        return calendar(result)
    return as_json(result)


def _check_free(path: Path) -> None:
    # Windows refuses to open a file that Excel holds. Elsewhere only its owner file shows that.
    for lock in (f"~${path.name}", f".~lock.{path.name}#"):
        if os.path.lexists(path.with_name(lock)) and path.exists():
            remedy = f"Close it, or name another. If it is closed, delete the hidden file {lock}."
            raise file_error(path, "The file is open in Excel or another program.", remedy)
    try:
        if path.is_file():
            path.open("r+b").close()
    except OSError:
        cause = "The file is open in Excel or another program, or is read-only."
        raise file_error(path, cause, "Close it, or name another.") from None


def _check_folder(path: Path) -> None:
    """Only a trial tells, on a network drive."""
    trial = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        trial.touch()
        trial.unlink()
    except OSError as error:
        cause = f"Nothing can be written in its folder ({error.strerror})."
        raise file_error(path, cause, "Name another folder.") from None


def _write(path: Path, content: str | bytes) -> str:
    """The cause, if it fails."""
    try:
        _check_free(path)
        write_atomically(path, content)
    except InputError as error:
        return error.problems[0].cause
    return ""


def _keep(path: Path, content: str | bytes) -> Path | None:
    """Under a free name: beside the file that was asked for, or else in the temporary folder."""
    names = [f"{path.stem} ({number}){path.suffix}" for number in range(2, 1000)]
    for is_beside in (True, False):
        with suppress(InputError, OSError, StopIteration):
            folder = path.parent if is_beside else Path(tempfile.gettempdir())
            copy = next(folder / name for name in names if not (folder / name).exists())
            write_atomically(copy, content)
            return copy
    return None
