"""`check` for a terminal."""

from plantopt.base.errors import listed
from plantopt.base.quantities import show_days
from plantopt.report.figures import counted, in_hours, money
from plantopt.report.results.check import CheckedEquipment, CheckResult, DerivedLife
from plantopt.report.terminal.page import Page

_ROLES = {
    1: "its failure shows at once and stops a unit",
    2: "tested on line; its repair stops a unit",
    3: "protective, with no backup",
    4: "protective, with a backup of another kind",
    5: "stops nothing, or is backed up by its like",
    6: "can be tested only with its unit down",
}


def show(result: CheckResult, page: Page) -> None:
    equipment = result.equipment
    size = f"{counted(len(result.units), 'unit')} and {counted(len(equipment), 'item')}"
    page.say(f"{result.plant}: {size}, as of {result.as_of}. No errors.", "bold")
    page.overdue(result.overdue, "")
    page.heading("What each failure stops")
    page.table(
        ["Item", ">Role", ">Mean life", "Stops", ">Failure cost"],
        (
            [
                name,
                str(item.role),
                "no failure" if item.mean_life is None else show_days(item.mean_life),
                _stops(item),
                "" if item.failure_cost is None else money(item.failure_cost),
            ]
            for name, item in equipment.items()
        ),
    )
    if any(len(item.stops) < len(item.stops_after_hours) for item in equipment.values()):
        page.say("A unit in brackets runs on its buffer, unless the repair overruns.", "dim")
    _sources(equipment, page)
    if devices := {name: item for name, item in equipment.items() if item.protections}:
        page.heading("What backs up each protective device")
        page.table(
            ["Device", "Protection", "Backup", ">Chance that it fails"],
            (
                [
                    name,
                    page.names(item.protections),
                    page.names(item.backup, 6) or "none",
                    _chance(item),
                ]
                for name, item in devices.items()
            ),
        )
    page.heading("Roles")
    roles = [item.role for item in equipment.values()]
    page.table(
        [">", ">", ""],
        (
            [f"{role}:", counted(roles.count(role), "item"), _ROLES[role]]
            for role in sorted(set(roles))
        ),
    )


def _sources(equipment: dict[str, CheckedEquipment], page: Page) -> None:
    sharing: dict[tuple[DerivedLife | None, str], list[str]] = {}
    for name, item in equipment.items():
        if item.life_source:
            sharing.setdefault((item.derived_life, item.life_source), []).append(name)
    if sharing:
        page.heading("Where the lives come from")
        page.table(
            ["Item", "Life", "Source"],
            (
                [page.names(names, 4), _life(life), source]
                for (life, source), names in sharing.items()
            ),
        )


def _life(life: DerivedLife | None) -> str:
    if life is None:
        return ""
    if life.shape == 1:
        return f"constant rate, MTBF {in_hours(life.scale)}"
    return (
        f"Weibull, shape {life.shape:.4g}, scale {in_hours(life.scale)}, L10 {in_hours(life.l10)}"
    )


def _stops(item: CheckedEquipment) -> str:
    parts = []
    for unit, hours in item.stops_after_hours.items():
        part = f"{unit} after {hours:g} h" if hours else unit
        parts.append(part if unit in item.stops else f"({part})")
    if not parts and item.partners:
        return f"nothing: it shares the duty with {listed(item.partners, 3)}"
    if item.rate_loss:
        return f"nothing, but cuts {item.unit} by {item.rate_loss:.0%}"
    return ", ".join(parts) or "nothing"


def _chance(item: CheckedEquipment) -> str:
    derived = f"{item.backup_failure_chance:.2g}" if item.backup else ""
    if item.stated_backup_failure_chance is None:
        return derived
    return f"{derived} (stated {item.stated_backup_failure_chance:g})".strip()
