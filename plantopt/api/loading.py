"""`load`, and the plant that it gives."""

import datetime as dt
from collections.abc import Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from plantopt.api.arguments import Arguments, DateLike, FileName
from plantopt.api.outputs import Out, Outputs
from plantopt.base.clock import Clock
from plantopt.base.dates import parse_date
from plantopt.base.errors import InfeasibleError
from plantopt.network.compiled import Network
from plantopt.network.slips import likely_slips
from plantopt.plant.include import Gathered, gather
from plantopt.plant.load import plant_from
from plantopt.plant.model import Equipment
from plantopt.plant.settings import with_settings
from plantopt.plant.state import on_date, overdue
from plantopt.policies.settled import settled
from plantopt.report.results.check import CheckedEquipment, CheckResult, DerivedLife
from plantopt.report.results.result import Overdue

Settings = Mapping[str, object]


class Plant:
    """A plant file that has been read, checked and compiled. Get one from `load`."""

    def __init__(
        self, network: Network, files: Gathered | None = None, date: dt.date | None = None
    ) -> None:
        self._network = network
        # What it was made from, so that `set` can make it again without reading the files.
        self._files = files
        self._date = date

    @property
    def name(self) -> str:
        return self._network.plant.name

    @property
    def as_of(self) -> dt.date:
        return self._network.plant.as_of

    @property
    def graph(self) -> Any:
        """A copy of its dependency graph, as a `networkx.DiGraph`."""
        return self._network.graph.copy()

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        return tuple(map(str, likely_slips(self._network)))

    def to_dict(self) -> dict[str, Any]:
        """What `plantopt check --json` prints."""
        return check(self).to_dict()

    def __repr__(self) -> str:
        return f"<Plant {self.name!r}, {len(self._network.roles)} items, as of {self.as_of}>"


def load(
    path: Plant | FileName, *, date: DateLike | None = None, set: Settings | None = None
) -> Plant:
    """Read a plant file. `date` moves day 0 from the file's `as_of`, and ages everything.

    `set` changes values, as in `{"equipment.P1.job.cost": 900}`. Given a `Plant`, it makes a
    changed copy. Raises `InputError` with every problem in the file.
    """
    return opened(path, date, set)


def check(
    plant: Plant | FileName,
    *,
    date: DateLike | None = None,
    set: Settings | None = None,
    out: Out = None,
) -> CheckResult:
    """What each failure stops, each device's backup, the roles, and likely slips."""
    plant = opened(plant, date, set)
    try:
        network, unmet = settled(network_of(plant)), []
    except InfeasibleError as error:
        network, unmet = network_of(plant), list(map(str, error.problems))
    result = CheckResult(
        **heading(plant, unmet),
        units=list(network.plant.units),
        equipment={name: _checked(network, item) for name, item in network.plant.equipment.items()},
        overdue=overdue_items(network),
    )
    return Outputs(out, network.plant.sources, set).saved(result)


def opened(plant: Plant | FileName, date: DateLike | None, set: Settings | None = None) -> Plant:
    with Arguments() as arguments:
        day_zero = arguments.read("date", date, parse_date)
        if not isinstance(set, Mapping | None):
            arguments.refuse("set", "A dict is needed.", 'Write {"equipment.P1.job.cost": 900}.')
    if not isinstance(plant, Plant):
        Clock().say("Reading the plant")
        plant = _compiled(gather(Path(plant)), set)
    elif set:
        assert plant._files, "only a plant from `load` reaches a caller"
        plant, day_zero = _compiled(plant._files, set), day_zero or plant._date
    if day_zero is None:
        return plant
    network = network_of(plant)
    return Plant(network.in_state(on_date(network.plant, day_zero)), plant._files, day_zero)


def _compiled(files: Gathered, settings: Settings | None) -> Plant:
    files = with_settings(files, settings or {})
    return Plant(Network(plant_from(files)), files)


def network_of(plant: Plant) -> Network:
    return plant._network


def heading(plant: Plant, warnings: Iterable[str] = ()) -> dict[str, Any]:
    """The fields that every result about a plant starts with."""
    currency = network_of(plant).plant.currency
    return {
        "plant": plant.name,
        "currency": currency,
        "as_of": plant.as_of,
        "warnings": [*warnings, *plant.warnings],
    }


def overdue_items(network: Network) -> list[Overdue]:
    return [
        Overdue(equipment=limit.item.name, limit=limit.name, days=-limit.left)
        for limit in overdue(network.plant)
    ]


def _checked(network: Network, item: Equipment) -> CheckedEquipment:
    delays = network.stopped_by(item)
    repair = {item.unit: item.repair.hours} if delays else {}
    safeguards = network.safeguards_of(item)
    weakest = max(safeguards, key=lambda each: each.backup_failure_chance(item.name), default=None)
    return CheckedEquipment(
        unit=item.unit,
        description=item.description,
        role=network.roles[item.name].value,
        mean_life=item.life.mean if item.life else None,
        life_source=item.life_source,
        derived_life=DerivedLife.of(item.life) if item.life_source else None,
        stops=list(network.stops.down_hours(repair)),
        stops_after_hours=delays,
        failure_cost=item.repair.cost + network.stops.cost(repair)
        if delays and item.life
        else None,
        partners=network.partners_of(item),
        rate_loss=item.rate_loss or None,
        protections=[each.protection.name for each in safeguards],
        backup=weakest.backups(item.name) if weakest else [],
        backup_failure_chance=weakest.backup_failure_chance(item.name) if weakest else None,
        stated_backup_failure_chance=item.backup_failure_chance,
    )
