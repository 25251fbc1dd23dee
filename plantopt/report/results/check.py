"""The result of `check`."""

from plantopt.life.distributions import Exponential, Life, Weibull
from plantopt.report.results.result import Overdue, PlantResult, Result


class DerivedLife(Result):
    """A Weibull life that was worked out from other figures. At a shape of 1 it does not age."""

    shape: float
    scale: float
    l10: float
    """The age that 90% survive."""

    @classmethod
    def of(cls, life: Life | None) -> "DerivedLife | None":
        if isinstance(life, Exponential):
            life = Weibull(1.0, 1 / life.rate)
        if not isinstance(life, Weibull):
            return None
        return cls(shape=life.shape, scale=life.scale, l10=float(life.quantile(0.1)))


class CheckedEquipment(Result):
    unit: str
    description: str
    role: int
    """Kabir's class, 1 to 6."""
    mean_life: float | None
    life_source: str
    """Where the life comes from. Empty if it is typed directly."""
    derived_life: DerivedLife | None
    stops: list[str]
    """The units that its failure stops before the repair is over."""
    stops_after_hours: dict[str, float]
    """Every unit that stops if it stays failed, and after how long."""
    failure_cost: float | None
    """The repair and its stop, if a failure stops a unit."""
    partners: list[str]
    """The others in its standby group."""
    rate_loss: float | None
    """The share of its unit's rate that is lost while it is out."""
    protections: list[str]
    backup: list[str]
    """The devices that stand in for it, in the protection that leans on it most."""
    backup_failure_chance: float | None
    """The chance that they cannot, as derived from the graph. It is 1 if there are none."""
    stated_backup_failure_chance: float | None
    """The file's own figure, which `decide` uses."""


class CheckResult(PlantResult):
    """What plantopt has derived from a plant file."""

    units: list[str]
    equipment: dict[str, CheckedEquipment]
    overdue: list[Overdue]
