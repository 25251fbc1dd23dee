"""Kabir's six classes of equipment, here called roles and derived from the graph."""

from collections.abc import Mapping, Sequence
from enum import IntEnum

import networkx as nx

from plantopt.network.graph import lost_with
from plantopt.plant.model import Equipment, Group, Protection


class Role(IntEnum):
    STOPS_UNIT = 1
    TESTED_AND_NEEDED = 2
    NO_BACKUP = 3
    BACKED_UP = 4
    ON_LINE = 5
    TESTED_OFF_LINE = 6


def role_of(
    item: Equipment,
    graph: nx.DiGraph,
    protections: Sequence[Protection],
    equipment: Mapping[str, Equipment],
) -> Role:
    """`protections` are those that name the item. The first match wins."""
    if item.test and item.test.offline:
        return Role.TESTED_OFF_LINE
    if lost_with(graph, [item.name], "unit"):
        return Role.TESTED_AND_NEEDED if item.test else Role.STOPS_UNIT
    if lost_with(graph, [item.name], "protection"):
        return Role.NO_BACKUP
    homes = [
        group
        for protection in protections
        for group in protection.needs.groups()
        if item.name in group.members
    ]
    if all(_like_back_it(item, group, equipment) for group in homes):
        return Role.ON_LINE
    return Role.BACKED_UP


def _like_back_it(item: Equipment, group: Group, equipment: Mapping[str, Equipment]) -> bool:
    # To state a backup's failure chance is to say that the backup is a system apart.
    if not group.has_spare or item.backup_failure_chance is not None:
        return False
    partners = [
        equipment[name] for name in group.members if isinstance(name, str) and name != item.name
    ]
    is_vote = group.needed > 1
    return sum(is_vote or _alike(item, partner) for partner in partners) >= group.needed


def _alike(one: Equipment, other: Equipment) -> bool:
    if one.class_name and other.class_name:
        return one.class_name == other.class_name
    return one.life == other.life
