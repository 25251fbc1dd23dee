"""The format of a site's resources and calendar: crews, access, seasons and the rules for stops."""

from typing import Annotated, Any, Self

from pydantic import Discriminator, Field, Tag, model_validator

from plantopt.base.errors import BadValueError
from plantopt.plant.section import Section
from plantopt.plant.values import (
    Count,
    Date,
    Days,
    Flag,
    Hours,
    Money,
    Name,
    Number,
    Positive,
    between,
    one_or_more,
)


class CrewSpec(Section):
    """A trade. A stop lasts until the crew has done all its labour in that stop."""

    heads: Count
    """How many of them work in a stop."""
    hours_a_day: Annotated[Number, between(0.5, 24)]
    """The hours that each of them works a day."""
    call_out: Money = 0.0
    """Paid once for each stop in which the crew has work. Default: zero."""


class AccessSpec(Section):
    """Something that jobs share, such as a scaffold, a crane or the opening of a vessel."""

    cost: Money
    """Paid once for each stop in which a job needs it, and by each on-line job that does."""


class PeriodSpec(Section):
    """A run of days."""

    from_: Date = Field(alias="from")
    """The first day."""
    to: Date
    """The last day."""
    every_year: Flag = False
    """Whether it comes again on the same dates each year. Default: false."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.to < self.from_:
            raise BadValueError(f"It ends on {self.to}, before it starts.", "Correct a date.")
        return self


def _mapping_or(other: str) -> Discriminator:
    return Discriminator(lambda value: "<many>" if isinstance(value, dict | list) else other)


class ResourcesSpec(Section):
    labour: dict[str, Hours] = {}
    """The hours of work that it takes, by crew."""
    access: Annotated[list[Name], one_or_more(Name)] = []
    """The shared access that it needs."""


class WorkSpec(ResourcesSpec):
    pinned: Annotated[list[Date], one_or_more(Date)] = []
    """Dates on which it must be done."""
    forbidden: Annotated[
        Annotated[Flag, Tag("<flag>")]
        | Annotated[list[PeriodSpec], one_or_more(PeriodSpec), Tag("<many>")],
        _mapping_or("<flag>"),
    ] = False
    """Periods in which it must not be planned, or `true` for never. Default: false."""


class SeasonSpec(Section):
    """What `lost_production` is multiplied by in each month. Default: 1."""

    jan: Number = Field(default=1.0, description="January.")
    feb: Number = Field(default=1.0, description="February.")
    mar: Number = Field(default=1.0, description="March.")
    apr: Number = Field(default=1.0, description="April.")
    may: Number = Field(default=1.0, description="May.")
    jun: Number = Field(default=1.0, description="June.")
    jul: Number = Field(default=1.0, description="July.")
    aug: Number = Field(default=1.0, description="August.")
    sep: Number = Field(default=1.0, description="September.")
    oct: Number = Field(default=1.0, description="October.")
    nov: Number = Field(default=1.0, description="November.")
    dec: Number = Field(default=1.0, description="December.")


class FixedStopSpec(Section):
    """A stop that is already decided. Jobs may ride on it, and may lengthen it."""

    date: Date
    """Its first day."""
    down: dict[str, Annotated[Hours, Positive]]
    """How long it lasts at least, by unit."""

    @model_validator(mode="after")
    def _stops_something(self) -> Self:
        if not self.down:
            raise BadValueError("`down` names no unit.", "Write it like {reformer: 21 d}.")
        return self


class BlackoutSpec(PeriodSpec):
    """A period in which no planned stop may start or still be going on."""

    units: Annotated[list[Name], one_or_more(Name)] = []
    """The units that must keep running. Default: all."""


class StopsSpec(Section):
    """The rules for planned stops."""

    fixed: dict[str, FixedStopSpec] = {}
    """Stops that are already decided, by name."""
    blackouts: dict[str, BlackoutSpec] = {}
    """Periods without planned stops, by name."""
    min_gap: Days = 0.0
    """The least time from the start of one stop to that of the next, on any unit. Default: none."""
    longest: Annotated[Hours, Positive] | None = None
    """The longest that any unit may be down in one stop. Default: no limit."""
    budget: (
        Annotated[
            Annotated[Money, Tag("<money>")] | Annotated[dict[str, Money], Tag("<many>")],
            _mapping_or("<money>"),
        ]
        | None
    ) = None
    """The most to spend in a calendar year on the work in planned stops: one amount, or amounts by
    year, with `other` for the remaining years. Default: no limit."""

    @model_validator(mode="after")
    def _years(self) -> Self:
        years: Any = self.budget if isinstance(self.budget, dict) else ()
        for year in years:
            if year != "other" and not (len(year) == 4 and year.isdecimal()):
                remedy = "Write it like {2027: 400000, other: 900000}."
                raise BadValueError(f"`budget` has '{year[:20]}', which is not a year.", remedy)
        return self
