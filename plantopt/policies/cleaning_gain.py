"""What a cleaning is worth in today's stop."""

import math

import numpy as np

from plantopt.base.arrays import Floats, floats
from plantopt.base.quantities import DAYS_A_YEAR, HOURS_A_DAY, show_days
from plantopt.network.compiled import Network
from plantopt.plant.model import Equipment
from plantopt.policies.rota import rotas
from plantopt.policies.steady.cleaning import cleaning_advice


def cleaning_benefits(network: Network, item: Equipment, ages: Floats) -> tuple[Floats, float]:
    """By age, against cleaning it alone at its best interval; and that interval.

    That policy costs g a day in the long run. A run that has lasted `age` has earned g age, less
    what its fouling has cost, towards the cleaning that ends it.
    """
    assert item.fouling
    best = cleaning_advice(network, [(item, item.fouling)])[0].best
    runs = np.minimum(ages, best.interval - item.job.hours / HOURS_A_DAY)
    return best.cost * runs - item.fouling.cost(runs) - item.job.cost, best.interval


def cleaning_benefit(network: Network, item: Equipment) -> tuple[float, str]:
    """Today's, with the facts behind it."""
    benefits, interval = cleaning_benefits(network, item, floats([item.age]))
    basis = f"{show_days(item.age)} since it was cleaned"
    if math.isfinite(interval):
        basis += f", and {show_days(interval)} is best alone"
    return float(benefits[0]), basis


def next_turn(network: Network, item: Equipment) -> str:
    """For a member of a bank."""
    days = rotas(network, DAYS_A_YEAR)[item.name]
    when = "over a year off" if not days else f"in {days[0]} d" if days[0] else "today"
    return f"its turn in its bank is {when}"
