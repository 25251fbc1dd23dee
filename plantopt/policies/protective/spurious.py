"""How often a protection trips without cause."""

from itertools import count

import numpy as np

from plantopt.base.quantities import HOURS_A_DAY
from plantopt.network.safeguard import Safeguard
from plantopt.network.structure import Structure
from plantopt.plant.model import Group


def spurious_rate(safeguard: Safeguard) -> float | None:
    """A day. None if no device has a `spurious_rate`.

    One member trips an `all` or an `any`, and k members trip a `vote` of k. A device that has
    acted without cause stays so until it is repaired. The rate is the sum, over the devices, of
    each one's rate times the chance that it decides the matter.
    """
    rates = {name: item.spurious_rate for name, item in safeguard.devices.items()}
    if not any(rates.values()):
        return None
    days = {name: item.repair.hours / HOURS_A_DAY for name, item in safeguard.devices.items()}
    numbers = count()

    def tripped(group: Group) -> Group:
        """A group that counts as dead when this one trips."""
        members = tuple(
            tripped(each) if isinstance(each, Group) else each for each in group.members
        )
        votes = group.needed if group.is_vote else 1
        dual = Group(len(members) - votes + 1, members)
        if not group.common_cause or len(members) == 1:
            return dual
        common = f"\0{next(numbers)}"
        own = [sum(rates[name] for name in Group(1, (each,)).names()) for each in group.members]
        rates[common], days[common] = group.common_cause * min(own), 0.0
        for name in group.members:
            if isinstance(name, str):
                rates[name] -= rates[common]
        return Group(2, (dual, common))

    structure = Structure(tripped(safeguard.protection.needs))
    rate = np.array(list(rates.values()))
    out = rate * np.array([days[name] for name in rates])
    usual, own = (out / (1 + out))[:, None], np.eye(len(rates), dtype=bool)
    with_it, without_it = (
        structure.dead_chance(dict(zip(rates, np.where(own, state, usual), strict=True)))
        for state in (1.0, 0.0)
    )
    return float((with_it - without_it) @ (rate / (1 + out)))
