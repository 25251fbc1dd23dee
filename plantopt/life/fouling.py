"""How fouling, or any other loss of performance, grows after a cleaning (Kabir 1980, chapter 6)."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from plantopt.base.arrays import Floats, floats

_FIT_POINTS, _FIT_ZOOMS = 25, 14
_SHAPES = (0.2, 10.0)
# The scales that a fit may have, as multiples of the last reading's age.
_SCALES = (0.01, 100.0)


class Curve(ABC):
    """Fouling against the days since a cleaning, in the user's own measure."""

    @abstractmethod
    def __call__(self, days: ArrayLike) -> Floats: ...

    @abstractmethod
    def days_to(self, fouling: float) -> float:
        """Infinite if it is never reached."""


@dataclass(frozen=True)
class Linear(Curve):
    rate: float

    def __call__(self, days: ArrayLike) -> Floats:
        return self.rate * floats(days)

    def days_to(self, fouling: float) -> float:
        return fouling / self.rate


@dataclass(frozen=True)
class Levelling(Curve):
    """Kabir's Weibull curve (6.2.1). With a shape of 1 it is Kern and Seaton's asymptotic one."""

    ultimate: float
    scale: float
    shape: float = 1.0

    def __call__(self, days: ArrayLike) -> Floats:
        with np.errstate(over="ignore"):
            return floats(-self.ultimate * np.expm1(-((floats(days) / self.scale) ** self.shape)))

    def days_to(self, fouling: float) -> float:
        if fouling >= self.ultimate:
            return math.inf
        return float(self.scale * (-math.log1p(-fouling / self.ultimate)) ** (1 / self.shape))


def fit_linear(days: Floats, fouling: Floats) -> Linear:
    """By least squares, through zero at the cleaning."""
    return Linear(float(days @ fouling / (days @ days)))


def fit_levelling(days: Floats, fouling: Floats, shape: float | None = None) -> Levelling:
    """By least squares. Given the scale and shape the best `ultimate` is known, so only they are
    searched, on a grid that closes in."""
    bounds = np.log([floats(_SCALES) * days.max(), _SHAPES if shape is None else (shape, shape)])
    box = bounds
    for _ in range(_FIT_ZOOMS):
        axes = np.linspace(box[:, 0], box[:, 1], _FIT_POINTS).T
        scales, shapes = (np.exp(each).ravel() for each in np.meshgrid(*axes))
        shares = -np.expm1(-((days / scales[:, None]) ** shapes[:, None]))
        ultimates = shares @ fouling / (shares**2).sum(axis=1)
        best = ((ultimates[:, None] * shares - fouling) ** 2).sum(axis=1).argmin()
        centre, reach = np.log([scales[best], shapes[best]]), (box[:, 1] - box[:, 0]) / 4
        box = np.column_stack([centre - reach, centre + reach]).clip(bounds[:, :1], bounds[:, 1:])
    return Levelling(float(ultimates[best]), float(scales[best]), shape or float(shapes[best]))


@dataclass(frozen=True)
class Deposit:
    """Silt and algae in a cooling-water tube, in SI units."""

    silt_diameter: float
    wall_roughness: float
    algae_roughness: float
    algae_ppm: float
    inhibition: float
    wall_temperature: float
    coherence: float
    friction_factor: float
    velocity: float
    water_density: float
    conductivity: float
    tube_diameter: float
    deposit_density: float
    silt_concentration: float

    @property
    def shape(self) -> float:
        """Kabir's 6.2.3."""
        algae = self.algae_ppm * math.exp(-self.inhibition / self.wall_temperature)
        smoothing = self.wall_roughness / self.algae_roughness * algae
        return self.silt_diameter / self.wall_roughness * (1 - smoothing)

    def curve(self) -> Levelling:
        """His 6.2.6 and 6.2.10, in m2 K / W and days."""
        drag = self.friction_factor * self.velocity
        depth = self.coherence / (2 * drag * self.water_density)
        packing = self.deposit_density / self.silt_concentration
        scale = self.shape * self.tube_diameter / (4.32e4 * drag) * packing
        scale *= math.sqrt(self.tube_diameter / depth)
        return Levelling(depth / self.conductivity, scale, self.shape)


class Loss(ABC):
    """What fouling costs a day."""

    @abstractmethod
    def __call__(self, fouling: Floats) -> Floats: ...

    @property
    def bypassed(self) -> float:
        """The cost a day while the item is out of service and its unit runs."""
        return 0.0


@dataclass(frozen=True)
class Proportional(Loss):
    cost: float
    """A day, for each unit of fouling."""

    def __call__(self, fouling: Floats) -> Floats:
        return self.cost * fouling


@dataclass(frozen=True)
class LostDuty(Loss):
    """The heat that a counter-current exchanger fails to recover, bought as fuel."""

    worth: float
    """Of the clean duty, a day."""
    u_clean: float
    effectiveness: float
    """When clean."""
    capacity_ratio: float
    """The smaller stream's heat capacity rate over the larger one's."""

    def __call__(self, fouling: Floats) -> Floats:
        # The effectiveness-NTU relation is singular for balanced streams, but smooth through them.
        spare = max(1 - self.capacity_ratio, 1e-9)
        odds = self.effectiveness / (1 - self.effectiveness)
        units = math.log1p(spare * odds) / spare / (1 + self.u_clean * fouling)
        fouled = np.expm1(spare * units) / spare
        return floats(self.worth * (1 - fouled / (1 + fouled) / self.effectiveness))

    @property
    def bypassed(self) -> float:
        return self.worth
