"""The result of `fit`. A limit or figure that is unbounded is null."""

import datetime as dt
from typing import Literal

from plantopt.report.results.result import Result

Range = tuple[float | None, float | None]


class WearOutVerdict(Result):
    verdict: Literal["shown", "not shown", "too little data"]
    reason: str
    advice: str
    """What follows for replacing by age."""


class FitLimits(Result):
    """Two-sided, at the result's `confidence`."""

    kind: str
    exact: bool
    parameters: dict[str, Range]
    b10: Range | None


class NextFailure(Result):
    """SEQLIM's window for the next failure in order of age."""

    level: Range
    earliest: float | None
    latest: float | None


class FittedLife(Result):
    distribution: str
    method: str
    parameters: dict[str, float]
    """Named as in the plant file. Empty if there is no fit."""
    shape: float | None = None
    """1 for an exponential life. Null if the distribution has no such parameter."""
    scale: float | None = None
    """The MTBF for an exponential life."""
    mean: float | None = None
    b10: float | None = None
    """The age by which a tenth have failed."""
    limits: FitLimits | None = None
    standard_errors: dict[str, float | None] = {}
    uncertainty: dict[str, float | None] | None = None
    """As the plant file's `life.uncertainty`."""
    log_likelihood: float | None = None
    aic: float | None = None


class GroupFit(FittedLife):
    """The lives of one part, group or failure mode."""

    group: str | None
    failures: int
    suspensions: int
    wear_out: WearOutVerdict
    no_fit: str | None = None
    """Why there is no fit, and what would give one."""
    scale_above: float | None = None
    """With no failures: the one-sided lower limit of the scale, or of the MTBF."""
    stand_in: FittedLife | None = None
    """Where the failures are too few to plan on the fit: the life to plan on."""
    aics: dict[str, float] = {}
    """Where the distribution was chosen: the AIC of each, best first."""
    next_failure: NextFailure | None = None
    trend_p_value: float | None = None
    """Small if an item's failures come faster or slower as its record goes on."""
    cautions: list[str] = []


class GroupComparison(Result):
    """Whether two groups have the same Weibull life. Ratios are first over second."""

    groups: tuple[str, str]
    verdict: str
    kind: str | None = None
    exact: bool = False
    shape_ratio: float | None = None
    shape_p_value: float | None = None
    scale_ratio: float | None = None
    scale_p_value: float | None = None
    longer: str | None = None
    """The group of the larger scale, if the difference is more than chance."""


class RowFate(Result):
    outcome: Literal["used", "merged", "set aside"]
    reason: str
    rows: int
    lines: list[int]
    """Those of the first ten. `--out FILE.csv` lists every row."""


class RowAccount(Result):
    """`total` is the sum of `used`, `merged` and `set_aside`."""

    total: int
    used: int
    merged: int
    set_aside: int
    fates: list[RowFate]
    other_lines: dict[str, int]
    """Lines that are not rows of data: titles, totals, repeated headings and empty lines."""


class ItemAge(Result):
    """A part of an asset that is in service."""

    name: str
    asset: str
    part: str | None
    group: str | None
    last_renewed: dt.date | None
    """Null if no renewal is on record."""
    first_seen: dt.date
    last_tested: dt.date | None


class FitResult(Result):
    """The lives that a set of records shows, and what became of each row."""

    records: list[str]
    kind: Literal["life table", "work orders", "proof tests"]
    unit: str | None
    """That of every time: `d` for dated records, and a life table's own if it is known."""
    confidence: float
    fits: list[GroupFit]
    comparison: GroupComparison | None
    items: list[ItemAge]
    columns: dict[str, list[str]]
    """The headings that were read, by role."""
    rows: RowAccount
    notes: list[str]
    """How the records were understood."""
    warnings: list[str]
