"""The result of `plan`."""

import datetime as dt
from typing import Literal

from plantopt.report.results.result import Overdue, PlantResult, Result


class PlannedJob(Result):
    equipment: str
    action: str
    unit: str
    hours: float
    cost: float


class OnlineJob(PlannedJob):
    day: int
    date: dt.date


class PlannedStop(Result):
    day: int
    date: dt.date
    down_hours: dict[str, float]
    """For each unit that stops, if no test finds a fault."""
    worst_case_hours: dict[str, float]
    """The same if every test in the stop finds one."""
    work: float
    lost_production: float
    jobs: list[PlannedJob]


class CostSplit(Result):
    work: float
    """Planned jobs and tests."""
    lost_production: float
    """In planned stops, with their start-ups."""
    failures: float
    """Repairs, and the stops that they cause or lengthen."""
    hazard: float


class Plan(PlantResult):
    """Dated stops and jobs over a horizon."""

    format: Literal[1] = 1
    """The version of this layout."""
    horizon: int
    step: float
    end: Literal["continue", "none"]
    status: Literal["optimal", "time_limit", "interrupted"]
    """`optimal` means proven within the gap that was asked for."""
    expected_cost: float
    """The money spent within the horizon: the sum of `costs`."""
    costs: CostSplit
    end_charge: float
    """The price of the wear left at the horizon."""
    lower_bound: float
    """No plan in the model has a lower `expected_cost` plus `end_charge`."""
    gap: float
    """The share of `expected_cost` plus `end_charge` that lies above `lower_bound`."""
    cost_alone: float
    """`expected_cost` if each item were planned by itself, with its own stops."""
    end_charge_alone: float
    saving: float
    """Against planning each item alone, end charges included."""
    overdue: list[Overdue]
    stops: list[PlannedStop]
    online_jobs: list[OnlineJob]
    expected_failures: dict[str, float]
    """By item, within the horizon. Hidden faults count when a test finds them."""
