"""The part data of RADC-TR-85-194 section 5, and finding a part by its name."""

import csv
import re
from collections import defaultdict
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cache
from pathlib import Path

from plantopt.base.errors import BadValueError, listed, quoted, suggest
from plantopt.handbook.rates import Experience

REPORT = "RADC-TR-85-194"
FEW_FAILURES = 3
# In the order of their likeness to a process plant.
ENVIRONMENTS = {
    "GF": "ground fixed",
    "NS": "naval sheltered",
    "GM": "ground mobile",
    "NU": "naval unsheltered",
    "GB": "ground benign",
    "NSB": "submarine",
    "AIT": "transport aircraft inhabited",
    "AUT": "transport aircraft uninhabited",
    "AIF": "fighter inhabited",
    "AUF": "fighter uninhabited",
    "ARW": "helicopter",
    "ML": "missile launch",
}
# Names in the tables of fits and modes, with their spelling in the table of rates.
_SAME = {
    "accelerometer forced balance": "accelerometer forced balanced",
    "brushes electrical motor": "brushes electric motor",
    "camera tv": "camera motion tv",
    "crank shaft": "crankshaft",
    "drive for computer tapes/discs magnetic tape drive": "drive for computer tapes discs"
    " magnetic tape transport",
    "drive for computer tapes/discs magnetic tape trans.": "drive for computer tapes discs"
    " magnetic tape transport",
    "drives (gear)": "drive",
    "drum weapon locating unit": "drum",
    "drum weapon location unit": "drum",
    "filters air": "filter gas air",
    "switch pressure": "switch pressure air flow",
    "telescope bore sight": "telescope boresight",
}
# What a plant calls things, and what the report does.
_PLANT_WORDS = {
    "gearbox": "gear box",
    "gage": "gauge",
    "boiler": "steamboiler",
    "vessel": "tank",
    "pipe": "tubing",
    "piping": "tubing",
    "cooler": "exchanger",
    "strainer": "filter",
    "switchgear": "switch gear",
}
_FILLERS = {"general", "and", "for", "from", "of", "the"}


@dataclass(frozen=True)
class Fit:
    """A Weibull fit. `exponential_p` is the p-value of the test for a constant rate."""

    analysis: str
    section: str
    listed_as: str
    environment: str
    shape: float
    shape_limits: tuple[float, float] | None
    scale_hours: float
    failures: int
    exponential_p: float

    @property
    def rejects_constant_rate(self) -> bool:
        return self.exponential_p < 0.05


@dataclass(frozen=True)
class Part:
    name: str
    rates: dict[str, Experience]
    """By environment, the most like a plant first."""
    fits: tuple[Fit, ...]
    """Those with the most failures first."""
    modes: dict[str, float]
    """The percentage of failures in each mode, over the part's whole class."""

    def fit_in(self, environment: str) -> Fit | None:
        return next((fit for fit in self.fits if fit.environment == environment), None)

    def rate_in(self, environment: str) -> Experience:
        if environment not in self.rates:
            known = listed((f"{code} ({ENVIRONMENTS[code]})" for code in self.rates), 12)
            raise BadValueError(
                f"The library has no rate for {quoted(self.name)} in {environment}"
                f" ({ENVIRONMENTS[environment]}).",
                f"Set `environment` to one that it has: {known}.",
            )
        return self.rates[environment]


def search(words: str) -> list[Part]:
    """The parts that match the most words, best first. Order, case and slips do not matter."""
    if not (scored := _scored(words)):
        return []
    most = max(found for found, _, _ in scored)
    return [part for found, _, part in scored if found == most]


def matches_all(words: str, part: Part) -> bool:
    return all(_likeness(word, _words(part.name)) for word in _asked(words))


def find(name: object) -> Part:
    """The part with just these words in its name, in any order."""
    if part := library().get(_words(str(name))):
        return part
    raise unknown(str(name))


def unknown(name: str) -> BadValueError:
    near = [part.name for _, _, part in _scored(name)] or sorted(
        (part.name for part in library().values()),
        key=lambda known: -SequenceMatcher(None, name.casefold()[:80], known).ratio(),
    )
    return BadValueError(
        f"The library has no part {quoted(name)}.",
        f"The nearest names are {', '.join(map(quoted, near[:5]))}."
        " `plantopt parts --all` lists them all.",
    )


def parse_environment(value: object) -> str:
    """The code of an environment, from its code or its name."""
    text = " ".join(re.findall(r"\w+", str(value).replace("_", " ").casefold()))
    for code, name in ENVIRONMENTS.items():
        if text in (code.casefold(), name):
            return code
    choices = ENVIRONMENTS if len(text) <= 3 else ENVIRONMENTS.values()
    raise BadValueError(f"There is no environment {quoted(value)}.", suggest(text, choices))


@cache
def library() -> dict[frozenset[str], Part]:
    """Every part, by the words of its name."""
    fits, modes = defaultdict(list), defaultdict[frozenset[str], dict[str, float]](dict)
    for row in sorted(_rows("part_weibull"), key=lambda row: -int(row["failures"])):
        fits[_key(_name(row))].append(_fit(row))
    for row in sorted(_rows("failure_modes"), key=lambda row: -float(row["percent"])):
        modes[_key(row["part_name"])][row["failure_mode"]] = float(row["percent"])
    parts: dict[frozenset[str], Part] = {}
    order = list(ENVIRONMENTS)
    for row in sorted(_rows("part_rates"), key=lambda row: order.index(row["environment"])):
        key = _words(name := _name(row))
        part = Part(name, {}, tuple(fits[key]), modes[_words(row["part_class"])])
        experience = Experience.of(int(row["failures"]), float(row["operating_hours"]))
        parts.setdefault(key, part).rates[row["environment"]] = experience
    return dict(sorted(parts.items(), key=lambda item: item[1].name))


def _rows(table: str) -> list[dict[str, str]]:
    path = Path(__file__).parent / "data" / f"radc_{table}.csv"
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _name(row: dict[str, str]) -> str:
    """Without commas, so that it can stand between braces in YAML."""
    name = f"{row['part_class']} {row['part_type']}".lower().replace(",", "")
    return " ".join(word for word in name.split() if word != "general")


def _fit(row: dict[str, str]) -> Fit:
    lower, upper = row["shape_lower80"], row["shape_upper80"]
    return Fit(
        analysis=row["analysis_id"],
        section=row["section"],
        listed_as=_name(row),
        environment=row["environment"],
        shape=float(row["shape"]),
        shape_limits=(float(lower), float(upper)) if lower and upper else None,
        scale_hours=float(row["scale_h"]),
        failures=int(row["failures"]),
        exponential_p=float(row["exponentiality_p"]),
    )


def _key(name: str) -> frozenset[str]:
    return _words(_SAME.get(name.lower(), name))


def _words(text: str) -> frozenset[str]:
    words = set(re.findall(r"[^\W_]+", text.casefold()[:200])) - _FILLERS
    return frozenset(re.sub(r"(?<=ch|sh)es$|(?<=.ox)es$|(?<=.[^s])s$", "", word) for word in words)


def _asked(text: str) -> frozenset[str]:
    return _words(" ".join(_PLANT_WORDS.get(word, word) for word in _words(text)))


def _scored(text: str) -> list[tuple[int, float, Part]]:
    """Each part that any word matches, with how many do and how well. The best come first."""
    asked, scored = _asked(text), []
    for words, part in library().items():
        if likenesses := [like for word in asked if (like := _likeness(word, words))]:
            # A name starts with what the part is: motor brushes are no motor.
            is_it = any(_likeness(word, _words(part.name.split()[0])) for word in asked)
            fit = sum(likenesses) + 0.1 * is_it - 0.01 * len(words)
            scored.append((len(likenesses), fit, part))
    return sorted(scored, key=lambda each: (-each[0], -each[1]))


def _likeness(word: str, words: frozenset[str]) -> float:
    """1 for the word itself, less for a start or a misspelling of one, else 0."""
    if word in words:
        return 1.0
    if word in _vocabulary() or len(word) < 3:
        return 0.0
    return max(_resemblance(word, other) for other in words)


@cache
def _vocabulary() -> frozenset[str]:
    return frozenset[str]().union(*library())


def _resemblance(word: str, other: str) -> float:
    if other.startswith(word):
        return 0.9
    matcher = SequenceMatcher(None, word, other)
    return 0.8 if matcher.quick_ratio() >= 0.8 and matcher.ratio() >= 0.8 else 0.0
