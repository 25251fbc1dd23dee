"""Saving the result of `fit`. The suffix picks the format."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from plantopt.base.files import file_error
from plantopt.life.fitting import LifeFit, NoFit
from plantopt.records.lives import Records
from plantopt.report.lives_file import lives_file, lives_warnings
from plantopt.report.probability_plot import probability_plot
from plantopt.report.results.fit import FitResult
from plantopt.report.rows_file import rows_file
from plantopt.report.save import SUFFIXES, Origin, save


class Fitted(NamedTuple):
    """A result, with the fit behind each of its groups and the records behind them."""

    result: FitResult
    fits: Sequence[LifeFit | NoFit]
    records: Records
    origin: Origin


def _plot(kind: str, fitted: Fitted) -> bytes:
    return probability_plot(fitted.result, fitted.fits, kind)


def _report(fitted: Fitted) -> str:
    from plantopt.report.html.fit import report
    from plantopt.report.html.render import render

    return render(report(fitted.result, fitted.fits), fitted.origin)


_YAML = (".yaml", ".yml")
_FORMATS: dict[str, Callable[[Fitted], str | bytes]] = {
    **dict.fromkeys(_YAML, lambda fitted: lives_file(fitted.result)),
    **{f".{kind}": partial(_plot, kind) for kind in ("png", "svg", "pdf")},
    ".csv": lambda fitted: rows_file(fitted.records),
    ".html": _report,
}
FIT_SUFFIXES = tuple(dict.fromkeys([*_FORMATS, *SUFFIXES]))
# How the files begin that `fit` has written. No other of these kinds is written over.
_OWN_STARTS = {
    **dict.fromkeys(_YAML, b"# Lives and ages that `plantopt fit` found"),
    ".csv": b"\xef\xbb\xbffile,line,outcome,",
}


def check_fit_outputs(paths: Sequence[Path], others: Sequence[Path]) -> None:
    """Beyond the checks on any command's outputs."""
    for path in paths:
        suffix = path.suffix.lower()
        if path.resolve() in [other.resolve() for other in others]:
            raise file_error(path, "This is named for two outputs.", "Give each its own name.")
        if suffix in _OWN_STARTS and not _is_free(path, _OWN_STARTS[suffix]):
            cause = "The file exists, and `fit` did not write it."
            raise file_error(path, cause, "Name another, or delete it first.")


def save_fit(fitted: Fitted, paths: Sequence[Path]) -> FitResult:
    """None is written unless all can be made. The result comes back with any warnings on them."""
    result = fitted.result
    if any(path.suffix.lower() in _YAML for path in paths):
        result = result.model_copy(update={"warnings": result.warnings + lives_warnings(result)})
    fitted = fitted._replace(result=result)
    own = {path.suffix.lower() for path in paths} & _FORMATS.keys()
    save(result, paths, fitted.origin, {suffix: _FORMATS[suffix](fitted) for suffix in own})
    return result


def _is_free(path: Path, start: bytes) -> bool:
    try:
        with path.open("rb") as file:
            return file.read(len(start)) in (start, b"")
    except OSError:
        return not path.exists()
