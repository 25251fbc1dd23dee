"""The result of `demonstrate`."""

from typing import Literal

from plantopt.report.results.result import Result


class CurvePoint(Result):
    quality: float
    """The true value of the `measure`."""
    accept_chance: float
    expected_length: float
    """If the test stops as soon as its outcome is certain."""


class Boundary(Result):
    failures: int
    reject_until: float | None
    """So many failures within this length fail the test. Null if they never do."""
    accept_at: float | None
    """No more than so many failures at this length pass it. Null if they never do."""


class DecisionLines(Result):
    """Failures against length. Accept below the lower line, and reject above the upper."""

    slope: float
    accept_intercept: float
    reject_intercept: float


class Progress(Result):
    length: float
    failures: int
    accept_at: float | None
    """The length at which the test is passed if nothing more fails."""


class Demonstration(Result):
    """An acceptance test, and the verdict on its results so far."""

    plan: Literal[
        "binomial", "hypergeometric", "poisson", "nonparametric", "fixed-length", "sequential"
    ]
    measure: str
    """What the qualities are: `reliability`, or in days a `mean`, `scale`, `median` or `l10`."""
    acceptable: float | None
    unacceptable: float | None
    mission: float | None
    """The age to which a reliability refers, in days."""
    lot: int | None
    shape: float | None
    """The Weibull shape that a timed test assumes."""
    length_unit: Literal["units", "days", "exposure"]
    """Days are summed over all units. Exposure is the sum of (age / `exposure_scale`)^`shape`."""
    exposure_scale: float | None
    length: float | None
    """The longest that the test can be. Null for a sequential test that is not cut short."""
    units: int | None
    """How many units to test, or in a timed test how many run at once."""
    days_each: float | None
    """In a timed test, how long those units take to pass if none fails."""
    allowed_failures: int | None
    """Accept on at most so many. Null for a sequential test."""
    producer_risk: float | None
    """The true chance of rejecting at the acceptable quality."""
    consumer_risk: float | None
    """The true chance of accepting at the unacceptable quality."""
    lines: DecisionLines | None
    boundaries: list[Boundary]
    """Of a sequential test, as far as it is at all likely to go."""
    operating_curve: list[CurvePoint]
    so_far: Progress | None
    verdict: Literal["accept", "reject", "continue"] | None
    warnings: list[str]
