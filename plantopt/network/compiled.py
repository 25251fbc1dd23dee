"""A plant with its graph, and the questions that the graph answers."""

import copy
from collections import defaultdict

from plantopt.base.errors import BadValueError, InputError, Problem
from plantopt.network import graph
from plantopt.network.calendar import Calendar
from plantopt.network.roles import Role, role_of
from plantopt.network.safeguard import Safeguard
from plantopt.network.standby import Standby, spared_groups
from plantopt.network.stops import Stops
from plantopt.plant.model import Equipment, Group, Plant, Unit


class Network:
    def __init__(self, plant: Plant) -> None:
        self.graph = graph.build_graph(plant)
        self.stops = Stops(plant, graph.feeds(self.graph))
        self.standby = {
            name: each for unit in plant.units.values() for name, each in _standby(unit).items()
        }
        """For each item that has a spare, the groups that it is in."""
        self._take_state(plant)
        self.roles: dict[str, Role] = {
            name: role_of(
                item,
                self.graph,
                [safeguard.protection for safeguard in self.safeguards_of(item)],
                plant.equipment,
            )
            for name, item in plant.equipment.items()
        }

    def in_state(self, plant: Plant) -> "Network":
        """The same network for a plant that differs only in its date and ages."""
        other = copy.copy(self)
        other._take_state(plant)
        return other

    def calendar(self, horizon: int) -> Calendar:
        return Calendar(self.plant, self.stops, horizon)

    @property
    def stops_today(self) -> Stops:
        """At the prices of day 0's month."""
        return self.stops.months[(self.plant.as_of.month - 1) % len(self.stops.months)]

    def is_needed(self, item: Equipment) -> bool:
        """Whether its unit stops without it."""
        return bool(graph.lost_with(self.graph, [item.name], "unit"))

    def is_repaired_off_line(self, item: Equipment) -> bool:
        """A device that can be proved only with the unit down cannot be renewed with it running."""
        return self.roles[item.name] is Role.TESTED_OFF_LINE or self.is_needed(item)

    def stopped_by(self, item: Equipment) -> dict[str, float]:
        """The units that stop while the item stays failed, and after how many hours."""
        return self.stops.delays(item.unit) if self.is_needed(item) else {}

    def partners_of(self, item: Equipment) -> list[str]:
        """The items that keep its unit running while it is out."""
        standby = self.standby.get(item.name)
        return [name for name in standby.names if name != item.name] if standby else []

    def safeguards_of(self, item: Equipment) -> list[Safeguard]:
        return self._safeguards_by_device.get(item.name, [])

    def _take_state(self, plant: Plant) -> None:
        self.plant = plant
        self.safeguards = [
            Safeguard(each, plant.equipment, self.graph) for each in plant.protections.values()
        ]
        self._safeguards_by_device: dict[str, list[Safeguard]] = {}
        for safeguard in self.safeguards:
            for name in safeguard.devices:
                self._safeguards_by_device.setdefault(name, []).append(safeguard)


def _standby(unit: Unit) -> dict[str, Standby]:
    homes: dict[str, dict[Group, None]] = defaultdict(dict)
    for group in spared_groups(unit.needs):
        for name in group.names():
            homes[name][group] = None
    try:
        made = {groups: Standby(groups) for groups in set(map(tuple, homes.values()))}
    except BadValueError as bad:
        remedy = "Name fewer items in several branches."
        raise InputError([Problem(bad.cause, remedy, unit.place, f"units.{unit.name}")]) from None
    return {name: made[tuple(groups)] for name, groups in homes.items()}
