"""The plant's dependency graph. An edge runs from a thing to what depends on it.

    equipment -> gate -> ... -> gate -> unit or protection      (kind "needs")
    unit -> unit, with `buffer_hours`                           (kind "feeds")
    protection -> unit                                          (kind "protects")

A node's key is "kind:name". A gate works while `needed` of its predecessors do.
"""

from collections import Counter
from collections.abc import Iterable

import networkx as nx

from plantopt.plant.model import Group, Plant


def node(kind: str, name: str) -> str:
    return f"{kind}:{name}"


def build_graph(plant: Plant) -> nx.DiGraph:
    graph = nx.DiGraph(name=plant.name)
    for kind, things in (
        ("unit", plant.units),
        ("equipment", plant.equipment),
        ("protection", plant.protections),
    ):
        graph.add_nodes_from((node(kind, name), {"kind": kind, "name": name}) for name in things)
    for name, unit in plant.units.items():
        _add_gate(graph, unit.needs, node("unit", name))
        for feeder, hours in unit.buffer_hours.items():
            graph.add_edge(
                node("unit", feeder), node("unit", name), kind="feeds", buffer_hours=hours
            )
    for name, protection in plant.protections.items():
        _add_gate(graph, protection.needs, node("protection", name))
        graph.add_edge(node("protection", name), node("unit", protection.unit), kind="protects")
    return graph


def feeds(graph: nx.DiGraph) -> nx.DiGraph:
    """The units alone, by name, with the feeds between them."""
    units = nx.DiGraph()
    units.add_nodes_from(data["name"] for data in graph.nodes.values() if data["kind"] == "unit")
    for feeder, fed, data in graph.edges(data=True):
        if data["kind"] == "feeds":
            units.add_edge(graph.nodes[feeder]["name"], graph.nodes[fed]["name"], **data)
    return units


def lost_with(graph: nx.DiGraph, failed: Iterable[str], kind: str) -> list[str]:
    """The units or protections that cannot work without the failed equipment. Feeds aside."""
    pending = [node("equipment", name) for name in dict.fromkeys(failed)]
    losses: Counter[str] = Counter()
    lost = []
    while pending:
        for dependant in graph.successors(pending.pop()):
            data = graph.nodes[dependant]
            losses[dependant] += 1
            if data["kind"] == kind:
                lost.append(data["name"])
            elif data["kind"] == "gate" and losses[dependant] == data["spares"] + 1:
                pending.append(dependant)
    return lost


def backups(graph: nx.DiGraph, device: str, protection: str) -> list[str]:
    """The devices that can stand in for this one, nearest first."""
    start, top = node("equipment", device), node("protection", protection)
    above = [key for key in nx.bfs_tree(graph, start) if graph.nodes[key].get("serves") == top]
    found: dict[str, None] = {}
    for gate in above:
        if graph.nodes[gate]["spares"]:
            for member in graph.predecessors(gate):
                if member not in above:
                    found |= dict.fromkeys(_equipment_under(graph, member))
    return [name for name in found if name != device]


def _equipment_under(graph: nx.DiGraph, key: str) -> list[str]:
    below = (graph.nodes[key] for key in nx.dfs_preorder_nodes(graph.reverse(copy=False), key))
    return [data["name"] for data in below if data["kind"] == "equipment"]


def _add_gate(graph: nx.DiGraph, group: Group, dependant: str) -> None:
    gate = node("gate", str(len(graph)))
    graph.add_node(
        gate,
        kind="gate",
        name=f"{group.needed} of {len(group.members)}",
        needed=group.needed,
        spares=len(group.members) - group.needed,
        serves=graph.nodes[dependant].get("serves", dependant),
    )
    graph.add_edge(gate, dependant, kind="needs")
    for member in group.members:
        if isinstance(member, Group):
            _add_gate(graph, member, gate)
        else:
            graph.add_edge(node("equipment", member), gate, kind="needs")
