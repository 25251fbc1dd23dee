"""The plant file's format. The JSON Schema and the file reference are generated from it."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from plantopt.base.errors import BadValueError
from plantopt.plant.life_schema import LifeSpec
from plantopt.plant.register_schema import Register
from plantopt.plant.section import Section
from plantopt.plant.site_schema import (
    AccessSpec,
    CrewSpec,
    ResourcesSpec,
    SeasonSpec,
    StopsSpec,
    WorkSpec,
)
from plantopt.plant.upkeep_schema import ConditionSpec, FoulingSpec, InspectionSpec
from plantopt.plant.values import (
    Chance,
    Count,
    Date,
    Days,
    Flag,
    Hours,
    Interval,
    Money,
    MoneyRate,
    Name,
    Positive,
    Rate,
    Text,
    UsageRate,
    Wear,
    one_or_more,
)

FORMAT = 1
End = Literal["continue", "none"]


def _not_a_list(value: Any) -> Any:
    if isinstance(value, list):
        remedy = "Write {all: [...]} if each is needed, or {any: [...]} if one will do."
        raise BadValueError("A bare list does not say how many are needed.", remedy)
    return value


Need = Annotated[
    Annotated[Name, Tag("<name>")] | Annotated["GroupSpec", Tag("<group>")],
    Discriminator(lambda value: "<group>" if isinstance(value, dict) else "<name>"),
    BeforeValidator(_not_a_list),
]
Members = Annotated[list[Need], Field(min_length=1)]


class GroupSpec(Section):
    """Equipment that works together. Each member is a name or another group."""

    alternatives = ("all", "any", "vote")
    needs_one = True

    all: Members | None = None
    """Every member must work."""
    any: Members | None = None
    """One working member is enough."""
    vote: Count | None = None
    """This many of the members under `of` must work."""
    of: Members | None = None
    """The members of a `vote`."""
    common_cause: Chance = 0.0
    """The share of failures that strike the whole group at once (beta). Default: zero."""

    @model_validator(mode="after")
    def _vote_has_members(self) -> Self:
        if (self.vote is None) != (self.of is None):
            raise BadValueError("`vote` and `of` go together.", "Write {vote: 2, of: [A, B, C]}.")
        return self


class FeedSpec(Section):
    """What lies between a feeder and the unit that it feeds."""

    buffer: Hours = 0.0
    """How long the unit runs on while the feeder is down. Default: zero."""


class UnitSpec(Section):
    """A part of the plant that stops as one."""

    description: Text = ""
    """Free text."""
    lost_production: MoneyRate | None = None
    """The money lost while the unit is down. Default: zero, with a warning."""
    season: SeasonSpec = SeasonSpec()
    """How `lost_production` varies through the year."""
    startup_cost: Money = 0.0
    """The cost of each stop, whatever its length. Default: zero."""
    fed_by: dict[str, FeedSpec] = {}
    """The units that feed this one, by name. It is down while a feeder is, beyond the buffer."""
    needs: Need | None = None
    """What the unit cannot run without. Default: all its equipment that no protection names."""
    usage: UsageRate | None = None
    """The usage rate of all its equipment, for lives in pages, cycles or km."""


class JobSpec(WorkSpec):
    """The job that makes an item as new."""

    cost: Money
    """Parts and labour, without the cost of the stop."""
    duration: Hours | None = None
    """How long the job takes. Default: zero, with a warning."""
    action: Name = "replace"
    """The word for the job in plans, such as clean or overhaul. Default: replace."""
    lead_time: Days = 0.0
    """The time to get its parts. It is not planned sooner. Repairs do not wait. Default: none."""


class FailureSpec(ResourcesSpec):
    """What differs from `job` after a failure."""

    cost: Money | None = None
    """The whole cost of the repair, with any damage but without the stop."""
    duration: Hours | None = None
    """How long the repair takes."""
    action: Name | None = None
    """The word for the repair."""
    minimal: Flag = False
    """Whether the repair leaves the item as old as it was. Default: false, so it is as new."""


class ProofTestSpec(WorkSpec):
    """A test that finds hidden faults. A fault that it finds is repaired then."""

    alternatives = ("since", "last_tested")

    interval: Interval
    """The longest gap allowed between tests, a hard limit; or `auto` for the cheapest gap that
    meets its protections' targets."""
    since: Days | None = None
    """The time since the last test, on `as_of`. Default: the item's age, with a warning."""
    last_tested: Date | None = None
    """The date of the last test, in place of `since`."""
    cost: Money = 0.0
    """The cost of one test. Default: zero."""
    duration: Hours = 0.0
    """How long a test takes. The device protects nothing meanwhile. Default: zero."""
    offline: Flag = False
    """Whether the unit must be down for the test, and so for a repair. Default: false."""
    coverage: Annotated[Chance, Positive] = 1.0
    """The share of hidden faults that it can find. The rest stay until the `job`. Default: 1."""
    error_chance: Chance = 0.0
    """The chance that it leaves the device dead until the next test. Default: zero."""


class EquipmentSpec(Section):
    """An item of equipment, or a class that items take their keys from."""

    alternatives = ("age", "last_renewed")

    class_: Name | None = Field(None, alias="class")
    """A class to take keys from. Keys given here win, and mappings merge key by key."""
    description: Text = ""
    """Free text."""
    unit: Name | None = None
    """The unit that it belongs to. May be left out if the plant has only one."""
    life: LifeSpec | None = None
    """How it fails. May be left out with `max_age` or `fouling`: it then never fails."""
    usage: UsageRate | None = None
    """Its usage rate, for a life or ages in pages, cycles or km. Default: the unit's."""
    age: Wear | None = None
    """The time since it was last as new, on `as_of`. Default: zero, with a warning."""
    last_renewed: Date | None = None
    """The date when it was last as new, in place of `age`."""
    job: JobSpec
    """The job that makes it as new."""
    on_failure: FailureSpec = FailureSpec()
    """What differs from `job` after a failure."""
    max_age: Annotated[Wear, Positive] | None = None
    """An age that it must never pass. A hard limit."""
    test: ProofTestSpec | None = None
    """Its proof test. With one, faults are hidden until found; without, they show at once."""
    diagnostic_coverage: Chance = 0.0
    """The share of a tested item's faults that show at once, and are repaired. Default: zero."""
    spurious_rate: Rate = 0.0
    """How often a protective device acts without cause. Used by `intervals` only. Default: zero."""
    inspection: InspectionSpec | None = None
    """A check that can see a failure coming."""
    condition: ConditionSpec | None = None
    """Dated readings with a limit, such as a wall thickness."""
    fouling: FoulingSpec | None = None
    """A loss of performance, in place of a `life`. The `job` is then the cleaning."""
    stops_unit: Flag | None = None
    """Whether its unit needs it. Default: true, unless a protection names it."""
    standby_group: Name | None = None
    """A name shared by items of one unit, of which any one will do."""
    rate_loss: Annotated[Chance, Positive] | None = None
    """The share of its unit's rate that is lost while it is out. It then stops nothing."""
    demand_rate: Rate | None = None
    """Demands on this device, in place of its protection's. Used by `decide` only."""
    backup_failure_chance: Chance | None = None
    """The chance that its backup is dead, in place of the derived one. Used by `decide` only."""


class ProtectionSpec(Section):
    """A trip or other safeguard."""

    description: Text = ""
    """Free text."""
    unit: Name | None = None
    """The unit that it protects. May be left out if the plant has only one."""
    needs: Need
    """The devices that must work for it to act."""
    demand_rate: Rate
    """How often it is called on."""
    hazard_cost: Money
    """The cost of a demand that finds it dead."""
    target_fdt: Annotated[Chance, Positive] | None = None
    """The most dead time allowed (PFDavg), on average over any year, or over its longest test
    interval if that is longer. A hard limit."""


class PlanSpec(Section):
    """This plant's defaults for `plan`. Flags override them."""

    horizon: Annotated[Days, Positive] | None = None
    """How far to plan. Default: 364, 728 or 1456 days, to suit the plant's lives."""
    step: Annotated[Days, Positive] | None = None
    """Stops may fall on day 0 and every step after it. Default: up to 28 days, to suit."""
    end: End = "continue"
    """`continue` (the default) prices the wear left at the horizon; `none` leaves it out."""


class PlantSpec(Section):
    """A plant file."""

    format: Count = FORMAT
    """The version of the file format: 1."""
    name: Text = ""
    """The plant's name in results. Default: the file's name."""
    description: Text = ""
    """Free text."""
    currency: Text = ""
    """A label for all money in the file. Nothing is converted."""
    as_of: Date | None = None
    """The date of the ages in the file, and day 0. Default: today, with a warning."""
    notice: Days = 0.0
    """The least time before a new stop can be planned. Default: none."""
    discount_rate: Chance = 0.0
    """By how much a year later money counts less, such as 8%. Default: zero."""
    include: Annotated[list[Name], one_or_more(Name)] = []
    """Files with these same keys. Later ones lie over earlier ones, and this file over all."""
    register_: Annotated[list[Register], one_or_more(Register)] = Field([], alias="register")
    """Tables of equipment. Later ones lie over earlier ones, and `equipment` over all."""
    units: dict[str, UnitSpec]
    """The parts of the plant that stop as one, by name."""
    classes: dict[str, EquipmentSpec] = {}
    """Templates for equipment, by name. They take the same keys, and may extend each other."""
    equipment: dict[str, EquipmentSpec]
    """The items, by tag."""
    protections: dict[str, ProtectionSpec] = {}
    """Trips and other safeguards, by name."""
    crews: dict[str, CrewSpec] = {}
    """The trades that jobs take `labour` from, by name."""
    access: dict[str, AccessSpec] = {}
    """Scaffolds, cranes and the like, by name."""
    stops: StopsSpec = StopsSpec()
    """The rules for planned stops."""
    plan: PlanSpec = PlanSpec()
    """Defaults for `plan`."""


GroupSpec.model_rebuild()
