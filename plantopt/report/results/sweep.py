"""The result of `sweep`."""

import datetime as dt
from typing import Literal

from plantopt.report.results.result import PlantResult, Result


class SweepCase(Result):
    set: dict[str, str]
    """The values that differ from the file's, by path."""
    decision: str
    """In a few words."""
    changes_decision: bool
    """Whether keeping the file's decision would break a limit, or cost clearly more."""
    cost: float | None
    """For `plan`, the expected cost with the end charge. For `simulate`, the cheapest policy's cost
    a day. Null if no plan is feasible."""
    regret: float | None
    """What keeping the file's decision costs above that. Null if it cannot be kept."""
    stops: list[dt.date] | None = None
    """For `plan`."""
    jobs_changed: int | None = None
    """For `plan`: those that are moved, new or dropped."""
    best: str | None = None
    """For `simulate`: the cheapest policy."""
    policies: dict[str, float] | None = None
    """For `simulate`: each one's cost a day."""


class SweptInput(Result):
    path: str
    values: list[str]
    changes_decision: bool
    """Whether any case that has one of these values does."""
    most_regret: float | None
    """Null if some case cannot keep the file's decision."""


class Sweep(PlantResult):
    """A plan or a simulation, repeated over values of some inputs."""

    run: Literal["plan", "simulate"]
    status: Literal["complete", "interrupted"]
    base: SweepCase
    """With the file as it is."""
    cases: list[SweepCase]
    inputs: list[SweptInput]
    """Those that matter most come first."""
