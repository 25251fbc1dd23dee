"""The days on which the members of a bank take their turns to be cleaned."""

import math
from collections import deque
from collections.abc import Sequence

from plantopt.base.quantities import HOURS_A_DAY, first_day_from, whole_days
from plantopt.network.compiled import Network
from plantopt.plant.model import Equipment
from plantopt.plant.upkeep import Fouling
from plantopt.plant.upkeep_build import banks
from plantopt.policies.steady.cleaning import cleaning_advice


def rotas(network: Network, horizon: float) -> dict[str, list[int]]:
    """For each member of each bank."""
    days: dict[str, list[int]] = {}
    for members in banks(network.plant.equipment).values():
        days |= _rota(members, cleaning_advice(network, members)[0].best.interval, horizon)
    return days


def _rota(
    members: Sequence[tuple[Equipment, Fouling]], cycle: float, horizon: float
) -> dict[str, list[int]]:
    """Each turn comes as late as the bank's cycle and its limits allow, the dirtiest first."""
    turns: dict[str, list[int]] = {item.name: [] for item, _ in members}
    if math.isinf(cycle):
        return turns
    lasts = max(item.job.hours for item, _ in members) / HOURS_A_DAY
    apart = max(first_day_from(lasts), 1)
    # With even turns, the next in the queue has this age when one is taken out.
    carries = cycle * (1 - 1 / len(members))
    # For each member: the day on which its cycle ends, and the last on which it can carry the load.
    queue = deque(
        (cycle - item.age, carries - item.age - lasts, item.name)
        for item, _ in sorted(members, key=lambda member: -member[0].age)
    )
    soonest = 0
    while True:
        ends = (end - place * apart for place, (end, _, _) in enumerate(queue))
        loads = (last - (place - 1) * apart for place, (_, last, _) in enumerate(queue) if place)
        day = max(whole_days(min(*ends, *loads)), soonest)
        if day >= horizon:
            return turns
        name = queue.popleft()[2]
        turns[name].append(day)
        queue.append((day + cycle, day + carries, name))
        soonest = day + apart
