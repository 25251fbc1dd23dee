"""Checks on the names by which a file's entries refer to each other.

They read the raw tree, so that they are reported beside faults in the values, not after them.
"""

from collections import Counter
from collections.abc import Collection, Iterator
from itertools import chain

import networkx as nx

from plantopt.base.errors import MOST_SHOWN, Problem, quoted, suggest
from plantopt.plant.section import Entry
from plantopt.plant.yaml_tree import Items, Table

MOST_EQUIPMENT = 100_000
MOST_DEVICES = 200
_SECTIONS = {
    "units": "unit",
    "classes": "class",
    "equipment": "item",
    "protections": "protection",
    "crews": "crew",
    "access": "access",
}
_MEMBER_KEYS = ("all", "any", "of")


def reference_problems(root: Entry) -> list[Problem]:
    sections = {key: named_entries(root, key) for key in _SECTIONS}
    problems = [
        entry.problem("The name is empty.", "Give it one.")
        for entries in sections.values()
        for name, entry in entries.items()
        if not name
    ]
    for name, entry, section in chain(_references(sections), _stopped_units(root)):
        known = sections[section]
        if name and name not in known:
            # Finding the nearest name is slow, and only the first problems are shown.
            remedy = suggest(name, known) if len(problems) < MOST_SHOWN else "Check the name."
            problems.append(
                entry.problem(f"There is no {_SECTIONS[section]} {quoted(name)}.", remedy)
            )
    for owner in (*sections["units"].values(), *sections["protections"].values()):
        problems += _group_problems(owner.child("needs"))
    for protection in sections["protections"].values():
        if len(list(_needed_names(protection))) > MOST_DEVICES:
            cause = f"It names more than the limit of {MOST_DEVICES} devices."
            problems.append(protection.problem(cause, "Split it into several protections."))
    return problems + _feed_loops(sections["units"])


def named_entries(parent: Entry, key: str) -> dict[str, Entry]:
    """The entries of the mapping under `key`, if there is one."""
    entry = parent.child(key)
    return {} if entry is parent else entry.children()


def _references(sections: dict[str, dict[str, Entry]]) -> Iterator[tuple[str, Entry, str]]:
    """Each name that is referred to, where that is, and the section that should hold it."""
    for section, entries in sections.items():
        for entry in entries.values():
            if not isinstance(entry.value, Table):
                continue
            for key, target in (("unit", "units"), ("class", "classes")):
                if isinstance(entry.value.get(key), str):
                    yield entry.value[key], entry.child(key), target
            if section == "units":
                for name, feed in named_entries(entry, "fed_by").items():
                    yield name, feed, "units"
            if section in ("units", "protections"):
                for member in _needed_names(entry):
                    yield member.value, member, "equipment"
            if section in ("classes", "equipment"):
                yield from _resources(entry)


def _resources(item: Entry) -> Iterator[tuple[str, Entry, str]]:
    for key, job in item.value.items():
        if isinstance(job, Table) and ("labour" in job or "access" in job):
            for name, labour in named_entries(item.child(key), "labour").items():
                yield name, labour, "crews"
            for access in _names_under(item.child(key), "access"):
                yield access.value, access, "access"


def _stopped_units(root: Entry) -> Iterator[tuple[str, Entry, str]]:
    rules = root.child("stops")
    for stop in named_entries(rules, "fixed").values():
        for name, down in named_entries(stop, "down").items():
            yield name, down, "units"
    for blackout in named_entries(rules, "blackouts").values():
        for unit in _names_under(blackout, "units"):
            yield unit.value, unit, "units"


def _names_under(parent: Entry, key: str) -> list[Entry]:
    """The key holds one name or a list."""
    entry = parent.child(key)
    count = len(entry.value) if isinstance(entry.value, Items) else 1
    named = (entry.child(index) for index in range(count))
    return [each for each in named if entry is not parent and isinstance(each.value, str)]


def _members(group: Entry) -> list[Entry]:
    lists = [entry for key, entry in group.children().items() if key in _MEMBER_KEYS]
    return [
        entry.child(index)
        for entry in lists
        if isinstance(entry.value, Items)
        for index in range(len(entry.value))
    ]


def _needed_names(owner: Entry) -> Iterator[Entry]:
    pending = [entry for key, entry in owner.children().items() if key == "needs"]
    while pending:
        entry = pending.pop()
        if isinstance(entry.value, str):
            yield entry
        pending += _members(entry)


def _group_problems(group: Entry) -> Iterator[Problem]:
    members = _members(group)
    vote = group.value.get("vote") if isinstance(group.value, Table) else None
    if members and _is_more_than(vote, members):
        cause = f"A vote of {vote} cannot be met by {len(members)} members."
        yield group.child("vote").problem(cause, f"Give {len(members)} at most, or add members.")
    counts = Counter(member.value for member in members if isinstance(member.value, str))
    for name, count in counts.items():
        if count > 1:
            yield group.problem(f"{quoted(name)} is in one group twice.", "Name it once.")
    for member in members:
        yield from _group_problems(member)


def _is_more_than(vote: object, members: Collection[Entry]) -> bool:
    try:
        return float(str(vote)) > len(members)
    except ValueError:
        return False


def _feed_loops(units: dict[str, Entry]) -> list[Problem]:
    feeds = nx.DiGraph()
    for name, unit in units.items():
        feeds.add_edges_from((feeder, name) for feeder in named_entries(unit, "fed_by"))
    problems = []
    for knot in nx.strongly_connected_components(feeds):
        name = min(knot)
        if len(knot) > 1 or feeds.has_edge(name, name):
            loop = [edge[0] for edge in nx.find_cycle(feeds.subgraph(knot), name)]
            cause = f"Units feed each other in a loop: {' -> '.join([*loop, loop[0]][:12])}."
            remedy = "Remove one feed, or make units that always stop together one unit."
            problems.append(units[loop[0]].child("fed_by").problem(cause, remedy))
    return problems
