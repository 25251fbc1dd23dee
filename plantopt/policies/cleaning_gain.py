"""What a cleaning is worth in today's stop."""

import math

from plantopt.base.quantities import DAYS_A_YEAR, HOURS_A_DAY, show_days
from plantopt.network.compiled import Network
from plantopt.plant.model import Equipment
from plantopt.plant.upkeep import Fouling
from plantopt.policies.rota import rotas
from plantopt.policies.steady.cleaning import cleaning_advice


def cleaning_benefit(network: Network, item: Equipment, fouling: Fouling) -> tuple[float, str]:
    """Against cleaning it alone at its best interval, with the facts behind that.

    That policy costs g a day in the long run. A run that has lasted `age` has earned g age, less
    what its fouling has cost, towards the cleaning that ends it.
    """
    best = cleaning_advice(network, [(item, fouling)])[0].best
    run = min(item.age, best.interval - item.job.hours / HOURS_A_DAY)
    earned = best.cost * run - float(fouling.cost(run))
    basis = f"{show_days(item.age)} since it was cleaned"
    if math.isfinite(best.interval):
        basis += f", and {show_days(best.interval)} is best alone"
    return earned - item.job.cost, basis


def next_turn(network: Network, item: Equipment) -> str:
    """For a member of a bank."""
    days = rotas(network, DAYS_A_YEAR)[item.name]
    when = "over a year off" if not days else f"in {days[0]} d" if days[0] else "today"
    return f"its turn in its bank is {when}"
