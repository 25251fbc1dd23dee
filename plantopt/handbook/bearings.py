"""Lives of rolling bearings (RADC-TR-85-194 sections 4.7 and 4.8).

Lives are in running hours, forces in newtons, lengths in millimetres, speeds in rpm and
temperatures in kelvin.
"""

from typing import NamedTuple

from plantopt.life.distributions import Weibull

GREASE_SHAPE = 2.878
# The shape that the report's table of a1 implies.
FATIGUE_SHAPE = 1.5
LOAD_EXPONENTS = {"ball": 3.0, "roller": 10 / 3}
QUALITIES = {"commercial": -0.27, "military": 0.12}


class Grease(NamedTuple):
    constant: float
    hottest_celsius: float


# By oil and thickener.
GREASES = {
    "mineral sodium": Grease(1.41, 150),
    "diester sodium": Grease(1.35, 170),
    "diester lithium": Grease(1.55, 120),
    "silicone lithium": Grease(1.74, 150),
    "mil-l-15719a": Grease(1.81, 177),
    "synthetic hydrocarbon": Grease(1.74, 170),
}


def grease_life(
    temperature: float, speed: float, bore: float, load_share: float, grease: float, quality: float
) -> Weibull:
    """Wilson and Smith's (1977) regression. `load_share` is the load over the dynamic capacity."""
    duty = 4.32e-6 * bore * speed + 0.001 * speed * load_share**1.5
    # Two limits in series: the grease breaks down in the heat, and stiffens in the cold.
    heat_rate = 10 ** min(duty + grease - quality - 2342 / temperature, 300)
    cold_rate = 1 / (10 ** (19.7 - 4760 / temperature) + 300)
    return Weibull(GREASE_SHAPE, 1.241 / (heat_rate + cold_rate))


def rating_life(capacity: float, load: float, exponent: float, speed: float) -> float:
    """The L10 life in rolling fatigue, with `speed` load cycles a minute."""
    return float(1e6 * (capacity / load) ** exponent / (60 * speed))
