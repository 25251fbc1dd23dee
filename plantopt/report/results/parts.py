"""The result of `parts`."""

from plantopt.report.results.result import Result


class EstimatedRate(Result):
    failures: int
    operating_hours: float
    rate_per_million_hours: float
    """Failures over hours. With no failure it is the upper limit."""
    lower_per_million_hours: float
    upper_per_million_hours: float
    """Each limit is one-sided at 80%, so the two make a 60% interval."""


class PartRate(EstimatedRate):
    environment: str
    few_failures: bool
    """It rests on three failures or fewer."""


class PartFit(Result):
    environment: str
    listed_as: str
    """The part's name in the report's table of fits."""
    shape: float
    shape_limits: tuple[float, float] | None
    scale_hours: float
    failures: int
    few_failures: bool
    """It rests on three failures or fewer."""
    exponential_p: float
    """The p-value of the test for a constant rate."""
    rejects_constant_rate: bool
    source: str


class UpdatedRate(Result):
    """The library's rate combined with one's own records."""

    own: EstimatedRate
    rate_per_million_hours: float
    lower_per_million_hours: float
    upper_per_million_hours: float
    own_share: float
    """The share of the combined hours that are one's own."""


class FoundPart(Result):
    name: str
    environment: str
    """The one asked for, or else the most like a plant."""
    rate_per_million_hours: float
    """The library's, in that environment. With no failure it is the upper limit."""
    source: str
    life: str
    """The line to paste into a plant file."""
    rates: list[PartRate]
    fits: list[PartFit]
    failure_modes: dict[str, float]
    """Percentages, over all types and environments of the part's class."""
    updated: UpdatedRate | None


class PartsResult(Result):
    """The library parts that match some words, the best first."""

    words: str
    caveat: str
    parts: list[FoundPart]
    warnings: list[str]
