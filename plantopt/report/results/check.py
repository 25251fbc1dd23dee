"""The result of `check`."""

from plantopt.report.results.result import Overdue, PlantResult, Result


class CheckedEquipment(Result):
    unit: str
    description: str
    role: int
    """Kabir's class, 1 to 6."""
    mean_life: float | None
    stops: list[str]
    """The units that its failure stops before the repair is over."""
    stops_after_hours: dict[str, float]
    """Every unit that stops if it stays failed, and after how long."""
    failure_cost: float | None
    """The repair and its stop, if a failure stops a unit."""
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
