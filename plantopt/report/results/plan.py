"""The result of `plan`."""

import datetime as dt
from typing import Literal

from plantopt.report.results.inputs import PlanInputs
from plantopt.report.results.result import Overdue, PlantResult, Result


class PlannedJob(Result):
    id: str = ""
    """It stays the same when the plant is planned again."""
    equipment: str
    action: str
    unit: str
    hours: float
    cost: float
    labour: dict[str, float]
    """Hours, by crew."""
    order_by: dt.date | None
    """When to order its parts, if they have a lead time."""


class StopJob(PlannedJob):
    deferral_cost: float | None
    """What putting it off to its unit's next stop would add. Null if it cannot wait."""
    reason: str


class OnlineJob(PlannedJob):
    day: int
    date: dt.date


class CrewLoad(Result):
    hours: float
    """Its labour in the stop."""
    takes_hours: float
    """How much of the stop that takes."""
    lengthens: bool
    """Whether it keeps a unit down longer than the jobs would."""


class PlannedStop(Result):
    id: str = ""
    """It stays the same when the plant is planned again."""
    day: int
    date: dt.date
    fixed: list[str]
    """The names of the fixed stops that it stands for."""
    down_hours: dict[str, float]
    """For each unit that stops, if no test finds a fault."""
    worst_case_hours: dict[str, float]
    """The same if every test in the stop finds one."""
    work: float
    """Its jobs and `setups`."""
    setups: float
    """Call-outs and access."""
    lost_production: float
    crews: dict[str, CrewLoad]
    jobs: list[StopJob]

    @property
    def hours(self) -> float:
        """Those of the unit that is down longest."""
        return max(self.down_hours.values(), default=0.0)


class CostSplit(Result):
    work: float
    """Planned jobs and tests, with their call-outs and access."""
    lost_production: float
    """In planned stops, with their start-ups, and during on-line jobs."""
    failures: float
    """Repairs, and the stops that they cause or lengthen."""
    hazard: float
    fouling: float = 0.0
    """The performance lost between cleanings."""


class YearCosts(CostSplit):
    """A calendar year's part of the horizon, not discounted."""

    year: int
    stop_work: float
    """The part of `work` that is done in stops."""
    budget: float | None
    """The limit on `stop_work`."""


class PlannedProtection(Result):
    """A protection's exact dead time (PFDavg), from the dated tests."""

    fdt: float
    """The mean over the horizon."""
    worst_fdt: float
    """The highest mean over a `window`. This is what the target limits."""
    target_fdt: float | None
    window: float
    from_day: int
    """Where the first window starts: later than 0 only if an overdue job must wait for a stop."""
    test_intervals: dict[str, float]
    """The longest gap that the plan allowed each device."""


class Change(Result):
    """A difference from the earlier plan."""

    equipment: str | None
    """Null for a whole stop."""
    action: str
    before: dt.date | None
    """Null if it is new."""
    after: dt.date | None
    """Null if it is dropped."""


class Plan(PlantResult):
    """Dated stops and jobs over a horizon."""

    format: Literal[1] = 1
    """The version of this layout."""
    version: str
    """That of the program that made it."""
    revision: int = 1
    """One more than that of the earlier plan, if one was kept."""
    horizon: int
    step: float
    end: Literal["continue", "none"]
    discount_rate: float
    """A year. The costs of the whole plan are discounted to day 0; those of its parts are not."""
    status: Literal["optimal", "time_limit", "interrupted"]
    """`optimal` means proven within the gap that was asked for."""
    expected_cost: float
    """The money spent within the horizon: the sum of `costs`."""
    costs: CostSplit
    end_charge: float
    """The price of the wear left at the horizon."""
    move_charge: float
    """The price put on moving the stops of an earlier plan."""
    lower_bound: float
    """No plan in the model has a lower `expected_cost` plus the two charges."""
    gap: float
    """The share of that sum that lies above `lower_bound`."""
    cost_alone: float
    """`expected_cost` if each item were planned by itself, with its own stops."""
    end_charge_alone: float
    saving: float
    """Against planning each item alone, end charges included."""
    overdue: list[Overdue]
    stops: list[PlannedStop]
    online_jobs: list[OnlineJob]
    years: list[YearCosts]
    changes: list[Change] | None
    """Null unless an earlier plan was given."""
    withdrawn: dict[str, dt.date] = {}
    """The identifiers and dates of the stops and jobs of earlier plans that have been dropped."""
    inputs: PlanInputs
    expected_failures: dict[str, float]
    """By item, within the horizon. Hidden faults count when they are found."""
    protections: dict[str, PlannedProtection] = {}


def dated_jobs(plan: Plan) -> list[tuple[dt.date, PlannedJob, PlannedStop | None]]:
    """Every job in order of date, with its stop if it is in one."""
    jobs: list[tuple[dt.date, PlannedJob, PlannedStop | None]]
    jobs = [(stop.date, job, stop) for stop in plan.stops for job in stop.jobs]
    jobs += [(job.date, job, None) for job in plan.online_jobs]
    return sorted(jobs, key=lambda each: each[0])
