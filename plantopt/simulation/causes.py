"""Common causes, as shocks that strike every item of a group at once."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from plantopt.plant.model import Equipment, Group, Plant


class Cause(NamedTuple):
    group: Group
    rate: float


def common_causes(plant: Plant) -> Iterator[Cause]:
    """A group that stands in several places has one cause."""
    tops = [unit.needs for unit in plant.units.values()]
    tops += [protection.needs for protection in plant.protections.values()]
    for group in dict.fromkeys(group for top in tops for group in top.groups()):
        if group.has_spare and (rate := _rate(group, plant.equipment)):
            yield Cause(group, rate)


def hazard_shares(plant: Plant) -> dict[str, float]:
    """A common cause is a part of its members' own rates, so they fail alone that much less."""
    shares = dict.fromkeys(plant.equipment, 1.0)
    for group, rate in common_causes(plant):
        for name in group.members:
            if isinstance(name, str) and (life := plant.equipment[name].life):
                shares[name] = max(shares[name] - rate * life.mean, 0.0)
    return shares


def _rate(member: str | Group, equipment: Mapping[str, Equipment]) -> float:
    """The long-run rate at which a single event takes the member out."""
    if isinstance(member, str):
        life = equipment[member].life
        return 1 / life.mean if life else 0.0
    rates = sorted(_rate(each, equipment) for each in member.members)
    return member.common_cause * rates[member.needed - 1] if member.has_spare else sum(rates)
