"""Everything that the kernel reads and writes."""

# ruff: noqa: RUF009  # The two helpers return fields.

import math
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np

from plantopt.base.arrays import Bools, Floats, Ints
from plantopt.simulation.kernel import rows
from plantopt.simulation.kernel.rows import Table

# A year's cost is counted in bins that are this far apart, as a share, from this much up.
YEAR_BIN, LEAST_YEAR_COST, YEAR_BINS = 0.002, 1e-3, 25_000


def _empty(*shape: int, kind: type = np.float64) -> Any:
    return field(default_factory=lambda: np.zeros(shape, kind))


def _shared(*shape: int, kind: type = np.float64) -> Any:
    """The kernel never changes it, so threads need no copy."""
    return field(default_factory=lambda: np.zeros(shape, kind), metadata={"shared": True})


@dataclass
class World:
    units: Table[rows.Unit]
    feeds: Table[rows.Feed]
    lengths: Table[rows.Length]
    items: Table[rows.Item]
    jobs: Table[rows.Job]
    courses: Table[rows.Course]
    labour: Table[rows.Labour]
    crews: Table[rows.Crew]
    fees: Table[rows.Fee]
    gates: Table[rows.Gate]
    guards: Table[rows.Guard]
    protections: Table[rows.Protection]
    shocks: Table[rows.Shock]
    lives: Table[rows.Life]
    clocks: Table[rows.Clock]
    timers: Table[rows.Timer]
    diary: Table[rows.Entry]
    days: Table[rows.Day]
    runs: Table[rows.Run]
    links: Ints = _shared(0, kind=np.int64)
    """What the ranges of fees, members, partners, devices and rivals point into."""
    life_nodes: Floats = _shared(0)
    lost_per_hour: Floats = _shared(0, 0)
    """By month and unit."""
    free_hours: Floats = _shared(0, 0)
    """By day and unit, from the day's start to the next blackout."""
    is_forbidden: Bools = _shared(0, 0, kind=np.bool_)
    known_days: Floats = _shared(0)
    curves: Floats = _shared(0, 0, 0)
    """By course, node and curve. Node k of n is at the age top (k / (n - 1))^2."""
    joint: Floats = _shared(0, 0, 0, 0)
    waits: Floats = _shared(0)
    """The nodes of the integrals in Kabir's rule."""
    cancel: Bools = _shared(1, kind=np.bool_)

    horizon: float = 0.0
    discount_rate: float = 0.0
    notice: float = 0.0
    min_gap: float = 0.0
    longest_hours: float = math.inf
    recurring: int = 0
    """The jobs before this number recur. The rest are repairs."""
    is_rationed: bool = False
    """Whether crews or a budget can run out."""
    has_fouling: bool = False
    rule: int = rows.NO_RULE
    review: float = math.inf
    """How often the rule is asked while nothing has failed."""
    idle_credit: float = 0.0
    """What an hour without wear is worth to the joint rule."""
    probe: float = 0.0
    """A time that many items outlast and many do not, for a bound in Kabir's rule."""
    turnaround: float = math.inf
    turnaround_hours: float = 0.0
    replans: bool = False
    """Whether the rule takes over the jobs that a breakdown has put out of step with the plan."""
    most_moments: float = math.inf
    """A guard for tuning, whose trials may leave an item to fail ever faster."""
    counts_luck: bool = False
    site_timers: int = 0
    """The timers of the diary, the turnaround and the review start here."""
    seed: int = 0
    first_run: int = 0

    run: int = 0
    has_begun: bool = False
    years: int = 0
    now: float = 0.0
    moment: int = 0
    day: int = 0
    month: int = 0
    year: int = 0
    budget_left: float = 0.0
    year_cost: float = 0.0
    last_planned: float = 0.0
    next_entry: int = 0
    turnarounds: int = 0
    is_review: bool = False
    is_breakdown: bool = False
    is_scheduled: bool = False
    has_wanted: bool = False
    fees_due: float = 0.0
    tree_times: Floats = _empty(0)
    tree_timers: Ints = _empty(0, kind=np.int64)
    work: Ints = _empty(0, kind=np.int64)
    """The jobs of this moment, up to `work_end`."""
    work_end: int = 0
    offers: Ints = _empty(0, kind=np.int64)
    offers_end: int = 0
    tabulated: int = 0
    """The unit whose rivals are in `survivals`."""
    survivals: Floats = _empty(0, 0)

    split: Floats = _empty(5)
    planned_stops: int = 0
    breakdowns: int = 0
    breaches: int = 0
    """Stops that a limit or a found defect forced, against the rules for stops."""
    year_counts: Ints = _empty(0, kind=np.int64)
    year_least: Floats = _empty(0)
    """The least cost that fell in each bin."""

    def copy(self) -> "World":
        """With tables of its own."""
        own = {
            each.name: value.copy()
            for each in fields(self)
            if isinstance(value := getattr(self, each.name), np.ndarray) and not each.metadata
        }
        return replace(self, **own)  # type: ignore[arg-type]
