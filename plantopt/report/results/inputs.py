"""The plant as a plan took it, so that the plan can be read without the plant file."""

import datetime as dt

from plantopt.report.results.result import Result


class Needs(Result):
    """It works while `needed` of its members do."""

    needed: int
    members: list["str | Needs"]


class UnitInputs(Result):
    lost_per_hour: float
    season: list[float]
    """What `lost_per_hour` is multiplied by, from January to December."""
    startup_cost: float
    fed_by: dict[str, float]
    """The hours of buffer, by feeder."""
    needs: Needs


class ItemInputs(Result):
    unit: str
    description: str
    life: str
    """In words. Empty if it has none."""
    life_source: str
    age: float
    max_age: float | None
    test_interval: float | None
    """The longest gap that the plan allowed."""
    action: str
    """That of its planned job."""
    job_cost: float
    job_hours: float
    repair_cost: float
    repair_hours: float


class ProtectionInputs(Result):
    unit: str
    demands_per_year: float
    hazard_cost: float
    needs: Needs


class CrewInputs(Result):
    heads: int
    hours_a_day: float
    call_out: float


class BlackoutRun(Result):
    """One stretch of a blackout, cut to the horizon."""

    name: str
    units: list[str]
    first: dt.date
    last: dt.date


class PlanInputs(Result):
    units: dict[str, UnitInputs]
    """Each comes after those that feed it."""
    equipment: dict[str, ItemInputs]
    protections: dict[str, ProtectionInputs]
    crews: dict[str, CrewInputs]
    notice: float
    min_gap: float
    longest_hours: float | None
    blackouts: list[BlackoutRun]
