"""One protection: how likely it is to be dead, and the risk of running with devices out."""

import math
from collections.abc import Collection, Mapping
from functools import cached_property

import networkx as nx

from plantopt.base.errors import BadValueError, InputError
from plantopt.base.quantities import HOURS_A_DAY
from plantopt.life.distributions import Exponential
from plantopt.life.renewal import time_failed
from plantopt.life.thinned import thinned
from plantopt.network.graph import backups, lost_with
from plantopt.network.structure import Structure
from plantopt.plant.model import Equipment, Protection


class Safeguard:
    def __init__(
        self, protection: Protection, equipment: Mapping[str, Equipment], graph: nx.DiGraph
    ) -> None:
        self.protection, self._graph = protection, graph
        self.devices = {name: equipment[name] for name in protection.needs.names()}
        try:
            self.structure = Structure(protection.needs)
        except BadValueError as bad:
            subject = f"protections.{protection.name}"
            raise InputError([bad.problem(protection.place, subject)]) from None
        self._backup_chances: dict[str, float] = {}

    def backups(self, device: str) -> list[str]:
        name = self.protection.name
        is_essential = name in lost_with(self._graph, [device], "protection")
        return [] if is_essential else backups(self._graph, device, name)

    def backup_failure_chance(self, device: str) -> float:
        """The chance that the device's backups cannot stand in for it, at an average moment."""
        if device not in self._backup_chances:
            self._backup_chances[device] = self._backups_fail({device}, self._usual_chances)
        return self._backup_chances[device]

    def backup_failure_chance_today(self, failed: Collection[str], hours: float) -> float:
        """The same for devices that have failed now, given when the others were last tested."""
        midway = hours / HOURS_A_DAY / 2
        chances = {name: fault_chance_today(item, midway) for name, item in self.devices.items()}
        return self._backups_fail(failed, chances)

    def risk(self, hours: float, demand_rate: float | None = None) -> float:
        """The expected hazard cost of running for `hours` with the protection dead."""
        rate = self.protection.demand_rate if demand_rate is None else demand_rate
        return -self.protection.hazard_cost * math.expm1(-rate * hours / HOURS_A_DAY)

    @property
    def cost_per_dead_day(self) -> float:
        return self.protection.hazard_cost * self.protection.demand_rate

    @cached_property
    def _usual_chances(self) -> dict[str, float]:
        return {name: usual_dead_chance(item) for name, item in self.devices.items()}

    def _backups_fail(self, failed: Collection[str], chances: Mapping[str, float]) -> float:
        # The other devices count as working: their faults are a risk with or without this one.
        relied_on = {name for device in failed for name in self.backups(device)}
        chances = {name: chance * (name in relied_on) for name, chance in chances.items()}
        return float(self.structure.dead_chance(chances, failed))


def fault_chance_today(item: Equipment, days_on: float = 0.0) -> float:
    """The chance of a fault that nobody knows of."""
    if (life := item.life_since_check()) is None:
        return 0.0
    since_test = float(life.failure_chance(item.unchecked_for + days_on))
    return since_test + (1 - since_test) * item.dead_despite_test(item.age)


def usual_dead_chance(item: Equipment) -> float:
    """The share of time that a device is failed, under test or under repair."""
    life_now = item.life_since_check()
    if item.life is None or life_now is None:
        return 0.0
    repair = item.repair.hours / HOURS_A_DAY
    if item.test is None:
        return repair / (repair + item.life.mean)
    gap = item.test.interval
    # An ageing device that is young today will not stay so: take the worse of now and the long run.
    dead = max(
        float(time_failed(life, gap))
        + (0 if item.test.offline else item.test.job.hours / HOURS_A_DAY)
        + (0 if item.test.offline else repair * float(life.failure_chance(gap)))
        for life in (life_now, thinned(Exponential(1 / item.life.mean), item.tested_share))
    )
    diagnosed = 0 if item.test.offline else item.diagnostic_coverage * repair / item.life.mean
    return min(dead / gap + diagnosed + item.dead_despite_test(item.max_age / 2), 1.0)
