"""The result of `simulate`."""

from typing import Literal

from plantopt.report.results.plan import CostSplit
from plantopt.report.results.result import PlantResult, Result


class YearCost(Result):
    """Percentiles over every whole year of every run, to within 0.2%."""

    p10: float
    p50: float
    p90: float


class SimulatedItem(Result):
    cost_per_day: float
    """Its jobs and repairs, and its share of stops and hazards."""
    failures_per_year: float
    jobs_per_year: float
    """Planned renewals and tests."""


class SimulatedProtection(Result):
    hazards_per_year: float
    fdt: float
    """The share of its unit's running time in which it is dead."""


class SimulatedPolicy(Result):
    """Means over the runs. A standard error is null if there was only one run."""

    cost_per_day: float
    standard_error: float | None
    costs: CostSplit
    """`cost_per_day`, split as a plan's cost is."""
    total_cost: float
    """Over the horizon."""
    present_cost: float
    """The same, discounted to day 0. A plan's `expected_cost` forecasts this."""
    present_cost_error: float | None
    year_cost: YearCost | None
    """Null if the horizon is under a year."""
    availability: dict[str, float]
    """By unit, the share of time in which it runs."""
    planned_stops_per_year: float
    breakdowns_per_year: float
    breaches_per_year: float
    """Planned stops that a hard limit or a found defect forced against the rules for stops."""
    stops_per_year: dict[str, float]
    """By unit, of either kind."""
    hazards_per_year: float
    protections: dict[str, SimulatedProtection]
    equipment: dict[str, SimulatedItem]
    """The costliest first."""
    interval: float | None
    """For `turnaround`. Null if no job is worth one."""
    critical_ages: dict[str, float | None] | None
    """For `radner-jorgenson`: the age N at which the wearing part is renewed, and under each other
    item the age n from which it is renewed when that one fails. Null means never."""


class Difference(Result):
    """How much more one policy costs a day than a cheaper one, on the same lives."""

    policy: str
    against: str
    cost_per_day: float
    standard_error: float | None
    low: float | None
    high: float | None
    """`low` to `high` is a 95% confidence interval."""


class Simulation(PlantResult):
    """Policies compared by simulation."""

    horizon: float
    runs: int
    """The number that finished."""
    seed: int
    status: Literal["complete", "interrupted"]
    uncertain: list[str]
    """The items whose lives were drawn from their uncertainty in each run."""
    best: str
    """The cheapest policy."""
    policies: dict[str, SimulatedPolicy]
    differences: list[Difference]
    """For every pair, with those against the cheapest first."""
