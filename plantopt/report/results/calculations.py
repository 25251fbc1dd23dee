"""The results of `requirement` and `interference`."""

from plantopt.report.results.result import Result


class AtMission(Result):
    mission: float
    reliability: float
    average_rate_per_million_hours: float
    """It holds for a part that is renewed at this age."""


class StatedLife(Result):
    """One Weibull life, in each of the usual measures. Times are in days."""

    shape: float
    scale: float
    mean: float
    median: float
    l10: float
    l5: float
    l1: float
    rate_per_million_hours: float | None
    """Null unless the rate is constant."""
    missions: list[AtMission]
    life: str
    """The line to paste into a plant file."""


class Requirement(Result):
    """The lives that meet a statement of reliability. Some statements fit two."""

    lives: list[StatedLife]
    warnings: list[str]


class Interference(Result):
    """How likely a stress is to exceed an independent strength."""

    failure_chance: float
    """Below 1e-90 it is given as zero."""
    reliability: float
    reliability_index: float | None
    """The normal score of the reliability. Null if failure is impossible or certain."""
