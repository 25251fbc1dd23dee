"""Reading users' files, writing results safely, and finding the files that ship with plantopt."""

import codecs
import os
import uuid
from collections.abc import Iterable
from pathlib import Path

from plantopt.base.errors import InputError, Place, Problem, nearest

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
LEGACY_ENCODING = "cp1252"


def shipped(folder: str) -> Path:
    """`plants`, `schemas` or `solvers`: inside an installed package, beside it in a checkout."""
    package = Path(__file__).parent.parent
    installed = package / "shipped" / folder
    return installed if installed.is_dir() else package.parent / folder


def file_error(path: Path, cause: str, remedy: str, line: int | None = None) -> InputError:
    return InputError([Problem(cause, remedy, Place(str(path), line))])


def read_bytes(path: Path, most_bytes: int) -> bytes:
    try:
        if path.is_dir():
            raise file_error(path, "This is a folder.", "Name a file in it.")
        with path.open("rb") as file:
            data = file.read(most_bytes + 1)
    except FileNotFoundError:
        raise file_error(path, "There is no such file.", _near_file(path)) from None
    except OSError as error:
        cause = f"The file cannot be read ({error.strerror})."
        raise file_error(path, cause, "Close it elsewhere, and check its permissions.") from None
    if len(data) > most_bytes:
        cause = f"The file is larger than the limit of {most_bytes // 2**20} MB."
        raise file_error(path, cause, "Check that it is the right file, or make it smaller.")
    return data


def decode(data: bytes, path: Path) -> tuple[str, str]:
    """The text, and the encoding that it was found to have."""
    for encoding in likely_encodings(data):
        try:
            return data.decode(encoding).lstrip("\N{BYTE ORDER MARK}"), encoding
        except UnicodeDecodeError:
            continue
    raise file_error(path, "The file is not text in a known encoding.", "Save it as UTF-8.")


def check_writable(path: Path, inputs: Iterable[Path]) -> None:
    """Refuse, before any long work, an output that cannot or must not be written."""
    if not path.parent.is_dir():
        raise file_error(path, "Its folder does not exist.", "Make the folder, or name another.")
    if path.is_dir():
        raise file_error(path, "This is a folder.", "Name a file.")
    if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
        raise file_error(path, "This file is an input.", "Write to another name.")


def check_new(path: Path) -> None:
    """The same for a file that users go on to edit, which is never written over."""
    check_writable(path, [])
    if path.exists():
        raise file_error(path, "The file exists already.", "Name another, or delete it first.")


def write_atomically(path: Path, content: str | bytes) -> None:
    """Write the whole file or leave the old one as it was."""
    draft = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("wb") as file:
            file.write(content.encode("utf-8") if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        cause = f"The file cannot be written ({error.strerror})."
        raise file_error(path, cause, "Close it if it is open, or name another.") from None
    finally:
        draft.unlink(missing_ok=True)


def likely_encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    # UTF-16 without a mark shows as a zero in every other byte.
    head = data[:200]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[offset::2].count(0) > len(head) / 4:
            return (encoding,)
    return ("utf-8", LEGACY_ENCODING)


def _near_file(path: Path) -> str:
    names = [other.name for other in path.parent.glob(f"*{path.suffix}") if other.is_file()]
    match = nearest(path.name, names)
    return f"Did you mean '{path.with_name(match)}'?" if match else "Check the name and folder."
