"""The result of `intervals`."""

import datetime as dt
from typing import Literal

from plantopt.policies.steady.advice import Policy
from plantopt.report.results.result import PlantResult, Result

Objective = Literal["cost", "downtime"]


class Alternative(Result):
    policy: Policy
    interval: float | None
    cost_per_day: float | None
    downtime: float | None


class ModelIntervals(Result):
    """One of Kabir's models. Those for an ageing device give its next five intervals."""

    first_order: list[float | None]
    exact: list[float | None]
    """Null where the model is best served by no test."""


class FoulingCurve(Result):
    """`rate` times t, or `ultimate` (1 - exp(-(t / `scale`)^`shape`))."""

    rate: float | None = None
    ultimate: float | None = None
    scale: float | None = None
    shape: float | None = None
    now: float
    at_cleaning: float | None


class RemainingLife(Result):
    readings: int
    latest: float
    has_trend: bool
    limit: float | None
    """The one that the readings head for, or have passed."""
    days: float | None
    """From day 0 until it is reached. Zero if it has been."""
    date: dt.date | None
    low: float | None
    """With `high`, the range of `days` at 90% confidence."""
    high: float | None


class ItemPolicy(Result):
    policy: Policy
    replacement_age: float | None
    """Null for none: run to failure."""
    test_interval: float | None
    inspection_interval: float | None
    cleaning_interval: float | None
    cost_per_day: float | None
    """With its own stops, and its share of any hazard. Null if it has no steady value."""
    present_cost_per_day: float | None
    """If it is worked on only when the file's limits ask."""
    saving_per_day: float | None
    downtime: float | None
    """The share of time in its jobs and repairs."""
    flat_from: float | None
    """With `flat_to`, the intervals that are allowed and cost within 5% of the best."""
    flat_to: float | None
    limited_by: str | None
    """The limit that sets the interval, if one does."""
    alternatives: list[Alternative]
    test_models: dict[str, ModelIntervals]
    fouling: FoulingCurve | None
    remaining_life: RemainingLife | None


class ProtectionReview(Result):
    fdt: float
    """The long-run dead time (PFDavg) at the file's intervals, `auto` ones at their best."""
    worst_fdt: float
    """Over any `window`. This is what a target limits."""
    window: float
    sil: int
    """The band of `fdt`, or 0 for none."""
    hazards_per_year: float
    spurious_trips_per_year: float | None
    target_fdt: float | None
    meets_target: bool | None
    contributions: dict[str, float]
    """The share of `fdt` that would go if each device were never dead, the greatest first."""
    best_fdt: float
    """At the best intervals."""
    best_worst_fdt: float
    best_sil: int


class BankCycle(Result):
    equipment: list[str]
    cycle: float | None
    """Between two cleanings of one member."""
    turn: float | None
    """Between one member's cleaning and the next's."""


class Spares(Result):
    equipment: list[str]
    """Items of one class, with one lead time, share their spares."""
    lead_time: float
    failures_per_year: float
    spares: int
    cover: float
    """The chance that they meet all the failures of one lead time."""
    on_shelf: float
    """The chance that a failure finds a spare on the shelf."""


class Intervals(PlantResult):
    """The best steady policy for each item alone."""

    objective: Objective
    service_level: float
    equipment: dict[str, ItemPolicy]
    protections: dict[str, ProtectionReview]
    banks: dict[str, BankCycle]
    spares: dict[str, Spares]
    """By class, or by item."""
