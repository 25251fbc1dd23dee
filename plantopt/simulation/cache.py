"""Arrays kept between commands, in the user's cache folder. Losing them only costs time."""

import contextlib
import io
import os
import sys
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from plantopt.base.arrays import Floats
from plantopt.base.errors import InputError
from plantopt.base.files import write_atomically

VARIABLE = "PLANTOPT_CACHE"
_MOST_FILES = 500


def folder() -> Path:
    if given := os.environ.get(VARIABLE):
        return Path(given)
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home()) / "plantopt" / "Cache"
    usual = Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache")
    return Path(os.environ.get("XDG_CACHE_HOME") or usual) / "plantopt"


def recall(key: str) -> dict[str, Floats] | None:
    try:
        with np.load(io.BytesIO(_path(key).read_bytes())) as arrays:
            found = dict(arrays)
        return found if str(found.pop("key")) == key else None
    except Exception:  # A damaged archive can raise almost anything, and all of it means a miss.
        return None


def remember(key: str, arrays: Mapping[str, Floats]) -> None:
    np.savez(content := io.BytesIO(), key=key, **arrays)  # type: ignore[arg-type]
    with contextlib.suppress(OSError, RuntimeError, InputError):
        folder().mkdir(parents=True, exist_ok=True)
        write_atomically(_path(key), content.getvalue())
        kept = sorted(folder().glob("tuning-*.npz"), key=lambda path: path.stat().st_mtime)
        for path in kept[:-_MOST_FILES]:
            path.unlink()


def _path(key: str) -> Path:
    return folder() / f"tuning-{key}.npz"
