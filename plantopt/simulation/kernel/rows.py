"""The rows of the kernel's tables. A row holds a thing's fixed figures, its state and its tallies.

Times are days unless a name says hours. A pair `x` and `x_end` is a range in another table.
"""

from collections.abc import Sequence
from typing import Any, Protocol, TypeVar, cast, get_type_hints

import numpy as np

_Row = TypeVar("_Row")
_Row_co = TypeVar("_Row_co", covariant=True)

NONE = -1
RUNS = -1.0
"""In place of a unit's hours down."""
RENEW, REPAIR, TEST, INSPECT = range(4)
IDLE, ON_LINE, IN_STOP = range(3)
FAILS, IS_BACK, IS_FOUND, AT_LIMIT, AT_BEST_AGE, DEMAND, SHOCK, DIARY, TURNAROUND, REVIEW = range(
    10
)
NO_RULE, KABIR, KABIR_EXACT, CURVES, JOINT = range(5)
WORK, LOST_PRODUCTION, FAILURES, HAZARD, FOULING = range(5)


class Table(Protocol[_Row_co]):
    def __getitem__(self, index: int, /) -> _Row_co: ...
    def __len__(self) -> int: ...


def table(row: type[_Row], values: Sequence[dict[str, Any]]) -> Table[_Row]:
    """Columns that are not given start at zero."""
    widths = {int: np.int64, float: np.float64, bool: np.bool_, np.uint64: np.uint64}
    columns = [(name, widths[kind]) for name, kind in get_type_hints(row).items()]
    rows = np.zeros(len(values), np.dtype(columns, align=True))
    for name in {name for each in values for name in each}:
        rows[name] = [each.get(name, 0) for each in values]
    return cast(Table[_Row], rows.view(np.recarray))


def column(rows: Table[Any], name: str) -> Any:
    """A view of one column."""
    return np.asarray(rows)[name]


class Unit:
    """Feeders come first. A unit's number is also that of its clock, which stops with it."""

    startup_cost: float
    feeds: int
    feeds_end: int
    lengths: int
    lengths_end: int
    rivals: int
    rivals_end: int
    until: float
    """When it runs again."""
    held_until: float
    """The same, if the wait for its buffers to empty were counted."""
    spell_hours: float
    """The whole length of its latest stop."""
    paused: float
    """All its time down so far, with the rest of the present stop."""
    lost_per_hour: float
    left_hours: float
    """Of a stop that began earlier."""
    least_hours: float
    own_hours: float
    down_hours: float
    forced_hours: float
    room_hours: float
    tried_hours: float
    best_hours: float
    kept_hours: float
    target_hours: float
    is_reached: bool
    days_down: float
    stops: int


class Feed:
    feeder: int
    buffer_hours: float
    cover_hours: float
    """The buffer, less what a stop that began earlier has drawn."""


class Length:
    """A length that a unit's stop might be given."""

    hours: float
    is_wanted: bool


class Item:
    unit: int
    usual_life: int
    first_life: int
    """The one that its readings give, until it is renewed."""
    fouling: int
    """The row of `World.lives` that gives its fouling's cost so far, by age."""
    bypassed: float
    diagnosed_share: float
    tested_share: float
    error_chance: float
    warning: float
    detection: float
    stream: np.uint64
    clock: int
    first_age: float
    unchecked_for: float
    starts_failed: bool
    hazard_share: float
    """What is left of its hazard once common causes are taken out."""
    ages: bool
    is_hidden: bool
    is_minimal: bool
    is_essential: bool
    """Some protection is dead without it."""
    is_plain: bool
    """Nothing has to know that it is out."""
    is_local: bool
    """Nothing has to know while its unit is down."""
    rate_loss: float
    renewal: int
    repair: int
    guards: int
    guards_end: int
    gates: int
    gates_end: int
    """Its standby groups."""
    partners: int
    partners_end: int
    fails: int
    """Its timers are this and the next two."""
    weight: float
    """About what a failure costs."""
    life: int
    draws: int
    tosses: int
    fouled: float
    """The cost of its fouling that has been charged, up to the day `fouled_on`."""
    fouled_on: float
    born: float
    """Its clock's reading at age zero."""
    is_alive: bool
    hazard_then: float
    age_when_out: float
    is_faulty: bool
    """It has a fault that shows, or that a test would find."""
    stays_faulty: bool
    """The test that found its fault will leave it with another."""
    has_missed_fault: bool
    is_out: bool
    out_from: float
    """Its unit's clock when it went out."""
    back: float
    tested_until: float
    ending: int
    """The job that it is out for."""
    settled: int
    """The last moment at which it had a forced job."""
    cost: float
    failures: int


class Job:
    """A repair, or a job that recurs."""

    owner: int
    """Its item."""
    unit: int
    kind: int
    cost: float
    hours: float
    access_cost: float
    needs_stop: bool
    labour: int
    labour_end: int
    fees: int
    fees_end: int
    length: int
    clock: int
    longest: float
    first_elapsed: float
    first_deadline: float
    interval: float
    """For a test, the gap that it usually has."""
    usual_best_age: float
    first_best_age: float
    first_curves: int
    lead_time: float
    forbidden: int
    """Its column in `World.is_forbidden`."""
    every: int
    """It is done in one turnaround out of so many."""
    is_offered: bool
    avoids_stop: bool
    """Whether Kabir's rule values it by the stop that it forestalls."""
    is_cleaning: bool
    worth: float
    """For Kabir's rule, the stop that it avoids. For a turnaround, its rank."""
    known: int
    known_end: int
    """The days of the stops ahead that it could be done in."""
    at_limit: int
    """Its timers are this and the next."""
    started: float
    """Its clock's reading when it was last done."""
    deadline: float
    best_age: float
    curves: int
    """Its own number, or `first_curves` until it is first done."""
    next_known: int
    last_planned: float
    is_off_plan: bool
    place: int
    is_wanted: bool
    is_owed: bool
    """A turnaround had no room for it."""
    benefit: float
    fault_chance: float
    net: float
    priority: float
    done: int


class Course:
    """Goes with the curves of the same number."""

    top: float
    """The age at their end."""
    longest: float


class Labour:
    crew: int
    hours: float
    """How long it keeps the whole crew busy."""


class Crew:
    busy_hours: float
    most_hours: float


class Fee:
    """A call-out or an access, paid once in a stop."""

    cost: float
    is_paid: bool
    earned: float


class Gate:
    """Works while `needed` members do. A member is an item, or ~n for gate n, which came before."""

    needed: int
    members: int
    members_end: int
    works_from: float


class Guard:
    """A device's place in a protection, as the choice to shut down sees it."""

    protection: int
    demand_rate: float
    backup_failure_chance: float


class Protection:
    unit: int
    stream: np.uint64
    demand_rate: float
    hazard_cost: float
    gates: int
    gates_end: int
    devices: int
    devices_end: int
    timer: int
    draws: int
    is_dead: bool
    checked: float
    """Its unit's clock when `is_dead` was last worked out."""
    days_dead: float
    hazards: int


class Shock:
    """A common cause."""

    stream: np.uint64
    rate: float
    items: int
    items_end: int
    timer: int
    draws: int


class Life:
    """Nodes of ln(age) at even steps of ln(cumulative hazard)."""

    nodes: int
    nodes_end: int
    lowest: float
    spacing: float


class Clock:
    """Its timers form a tournament tree, whose node 1 holds the first to ring."""

    tree: int
    size: int


class Timer:
    kind: int
    subject: int
    clock: int
    leaf: int


class Entry:
    """A line of the diary: a job, or with `job` NONE the hours of a fixed stop."""

    day: float
    job: int
    in_stop: bool
    is_planned: bool
    unit: int
    hours: float


class Day:
    month: int
    year: int
    budget: float
    is_near_fixed: bool


class Run:
    cost: float
    present_cost: float
    luck: float
    """The cost of failures and hazards beyond what was to be expected. Its mean is zero."""
