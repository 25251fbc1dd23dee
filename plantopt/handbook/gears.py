"""Lives of spur gear trains that fail by pitting (RADC-TR-85-194 section 4.9).

Units are those of `bearings`, with power in watts and angles in degrees.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from plantopt.handbook.bearings import LOAD_EXPONENTS, rating_life
from plantopt.handbook.requirements import root
from plantopt.life.distributions import Weibull

TOOTH_SHAPE, TOOTH_EXPONENT = 2.5, 4.3
BEARING_SHAPE = 1.2
# In a planet's bearing the load cycles on the inner race.
ROTATION_FACTOR = 1.2
# 21,000 psi, for case-hardened AISI 9310.
MATERIAL_CONSTANT = 144.79
FEWEST_CYCLES = 1e7
_FITTED_RELIABILITIES = np.linspace(0.5, 0.95, 10)


class Element(NamedTuple):
    """Like teeth or bearings under one load. `l10` is the life of a single one."""

    name: str
    number: int
    l10: float
    cycles_a_minute: float
    shape: float = TOOTH_SHAPE
    load_exponent: float = TOOTH_EXPONENT


@dataclass(frozen=True)
class Stage:
    """Two `teeth` counts are a driver and a driven gear. Three are a sun, a planet and a fixed
    ring, with the sun driving and the carrier driven."""

    teeth: Sequence[int]
    module: float
    face_width: float
    pressure_angle: float = 20.0
    material_constant: float = MATERIAL_CONSTANT
    planets: int = 1
    bearing_capacity: float = math.inf
    bearing_life_factor: float = 1.0

    @property
    def reduction(self) -> float:
        return self.teeth[-1] / self.teeth[0] + (len(self.teeth) == 3)

    def elements(self, power: float, speed: float) -> list[Element]:
        torque = 1000 * power / (speed * math.tau / 60)
        load = torque / (self.planets * self.module * self.teeth[0] / 2)
        if len(self.teeth) == 2:
            driver, driven = self.teeth
            return [
                self._teeth("driver", driver, load, (driver, driven), speed),
                self._teeth("driven", driven, load, (driver, driven), speed / self.reduction),
            ]
        (sun, planet, ring), planets = self.teeth, self.planets
        carrier = speed / self.reduction
        spin = carrier * ring / planet
        exponent = LOAD_EXPONENTS["roller"]
        bearing = rating_life(self.bearing_capacity, ROTATION_FACTOR * 2 * load, exponent, spin)
        bearing *= self.bearing_life_factor
        return [
            Element("bearing", planets, bearing, spin, BEARING_SHAPE, exponent),
            self._teeth("sun", sun, load, (sun, planet), planets * (speed - carrier)),
            self._teeth("ring", ring, load, (planet, -ring), planets * carrier),
            self._teeth("planet", planets * planet, load, (sun, planet), spin),
            self._teeth("planet", planets * planet, load, (planet, -ring), spin),
        ]

    def _teeth(
        self, name: str, number: int, load: float, mesh: tuple[int, int], cycles: float
    ) -> Element:
        """In `mesh`, the teeth of an internal gear count as negative."""
        curvature = sum(2 / (self.module * teeth) for teeth in mesh)
        sine = math.sin(math.radians(self.pressure_angle))
        capacity = self.material_constant * self.face_width * sine / curvature
        return Element(name, number, rating_life(capacity, load, TOOTH_EXPONENT, cycles), cycles)


def train_elements(stages: Sequence[Stage], power: float, speed: float) -> tuple[Element, ...]:
    """Each stage drives the next, without loss."""
    elements = []
    for stage in stages:
        elements += stage.elements(power, speed)
        speed /= stage.reduction
    return tuple(elements)


def life_at(elements: Sequence[Element], reliability: float) -> float:
    """The time that all the elements together survive with this chance."""
    target = math.log(reliability) / math.log(0.9)

    def excess(time: float) -> float:
        return float(sum(one.number * (time / one.l10) ** one.shape for one in elements) - target)

    weakest_alone = min(one.l10 * (target / one.number) ** (1 / one.shape) for one in elements)
    return root(excess, weakest_alone / len(elements), 2 * weakest_alone)


@lru_cache
def fitted_life(elements: tuple[Element, ...]) -> Weibull:
    """The report's single Weibull: a straight line through reliabilities from 0.5 to 0.95."""
    times = [life_at(elements, reliability) for reliability in _FITTED_RELIABILITIES.tolist()]
    shape, intercept = np.polyfit(np.log(times), np.log(-np.log(_FITTED_RELIABILITIES)), 1)
    return Weibull(float(shape), math.exp(-intercept / shape))


def load_margin(elements: Sequence[Element]) -> float:
    """By what factor the load may rise before an element lasts under `FEWEST_CYCLES`."""
    return float(
        min(
            (one.l10 * 60 * one.cycles_a_minute / FEWEST_CYCLES) ** (1 / one.load_exponent)
            for one in elements
        )
    )
