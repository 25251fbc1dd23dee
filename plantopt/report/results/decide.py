"""The result of `decide`."""

import datetime as dt

from plantopt.report.results.result import PlantResult, Result


class DecidedJob(Result):
    equipment: str
    action: str
    forced: bool
    """It has failed, or is at a hard limit."""
    in_stop: bool
    hours: float
    cost: float
    gain: float | None
    """The expected saving from doing it now. Null if it is forced."""
    reason: str


class SkippedJob(Result):
    equipment: str
    action: str
    gain: float
    reason: str


class ShutdownChoice(Result):
    """Whether a unit stops while its failed protective devices are repaired."""

    unit: str
    equipment: list[str]
    shutdown: bool
    online_risk: float
    """The expected hazard cost of repairing them with the unit running."""
    shutdown_cost: float
    """What stopping for them adds to any stop that there is anyway."""
    reason: str


class RunningOn(Result):
    """Items that are out while their unit runs: on its spares, or at a lower rate."""

    unit: str
    equipment: list[str]
    partners: list[str]
    """Empty if the rate is cut."""
    stop_chance: float
    """That the partners cannot keep the unit running until the jobs are done."""
    expected_loss: float


class AdvisedStop(Result):
    """A stop that would pay, on the first day that the `notice` and its jobs' parts allow."""

    day: int
    date: dt.date
    down_hours: dict[str, float]
    expected_saving: float
    jobs: list[DecidedJob]


class Decision(PlantResult):
    """What to do now."""

    rule: str
    shutdown: bool
    down_hours: dict[str, float]
    """For each unit that stops, if no test finds a fault."""
    worst_case_hours: dict[str, float]
    """The same if every test in the stop finds one."""
    breakdown_cost: float
    """The forced jobs, any cut in rate, and their stop beyond a given one. Risks are left out."""
    expected_saving: float
    """From the other jobs, net of any longer stop."""
    protective: list[ShutdownChoice]
    running_on: list[RunningOn]
    jobs: list[DecidedJob]
    skipped: list[SkippedJob]
    advised_stop: AdvisedStop | None
    """Only if no unit stops today."""
