"""The exact chance that a group is dead, from the chances that its devices are.

The group becomes a binary decision diagram (Bryant 1986), so that a device named in several
branches is counted once.
"""

from collections import Counter
from collections.abc import Collection, Mapping

import numpy as np
from numpy.typing import ArrayLike

from plantopt.base.arrays import Floats, floats
from plantopt.base.errors import BadValueError
from plantopt.plant.model import Group

MOST_STEPS = 200_000
_WORKS, _DEAD = 0, 1
# An event is a device's own fault, or a group's common-cause fault.
_Event = str | Group


class Structure:
    def __init__(self, top: Group) -> None:
        self._top = top
        self._times_named = Counter(top.names())
        self._events: dict[_Event, int] = {}
        # A node is (event, node if it has happened, node if not). Children come before parents.
        self._nodes: list[tuple[int, int, int]] = [(MOST_STEPS, _WORKS, _WORKS)] * 2
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._choices: dict[tuple[int, int, int], int] = {}
        self._roots: dict[Group, int] = {}
        self._compile(top)

    def dead_chance(self, devices: Mapping[str, ArrayLike], failed: Collection[str] = ()) -> Floats:
        """`devices` gives each one's chance of being dead, as a number or an array over time.

        Those in `failed` are known to be dead. That may be through a common cause, so it also
        raises the chance that their partners are.
        """
        given = {
            name: floats(1.0 if name in failed else devices[name]) for name in self._times_named
        }
        events: dict[_Event, Floats] = dict(given.items())
        for group in filter(_has_common_cause, self._roots):
            members = [
                self._chance(member, events) if isinstance(member, Group) else given[member]
                for member in group.members
            ]
            # A common fault lasts until enough members have been tested to revive the group.
            exposed = np.sort(np.broadcast_arrays(*members), axis=0)[group.needed - 1]
            common = 1 - (1 - exposed) ** group.common_cause
            for name in group.members:
                if isinstance(name, str) and self._times_named[name] == 1:
                    # A member that has been tested since keeps only its own share of that fault.
                    spared = np.maximum(1 - common, (1 - given[name]) ** group.common_cause)
                    own = 1 - (1 - given[name]) / np.maximum(spared, 1e-300)
                    events[name] = floats(np.maximum(own, 0))
            if any(name in failed for name in group.names()):
                common = common + group.common_cause * (1 - common)
            events[group] = floats(common)
        return self._chance(self._top, events)

    def _chance(self, group: Group, events: Mapping[_Event, Floats]) -> Floats:
        by_number = {number: events.get(event) for event, number in self._events.items()}
        known = {_WORKS: floats(0.0), _DEAD: floats(1.0)}

        def chance(number: int) -> Floats:
            if number not in known:
                event, then, otherwise = self._nodes[number]
                happens = floats(by_number[event])
                known[number] = happens * chance(then) + (1 - happens) * chance(otherwise)
            return known[number]

        return chance(self._roots[group])

    def _compile(self, member: _Event) -> int:
        if isinstance(member, str):
            return self._event(member)
        common = self._event(member) if _has_common_cause(member) else _WORKS
        members = [self._compile(inner) for inner in member.members]
        fatal = len(members) - member.needed + 1
        # at_least[k] holds when k or more of the members seen so far are dead.
        at_least = [_DEAD] + [_WORKS] * fatal
        for dead in reversed(members):
            at_least[1:] = [self._choose(dead, *at_least[k : k + 2]) for k in range(fatal)]
        self._roots[member] = self._choose(common, _DEAD, at_least[fatal])
        return self._roots[member]

    def _event(self, event: _Event) -> int:
        return self._node(self._events.setdefault(event, len(self._events)), _DEAD, _WORKS)

    def _node(self, event: int, then: int, otherwise: int) -> int:
        if then == otherwise:
            return then
        if (key := (event, then, otherwise)) not in self._numbers:
            self._numbers[key] = len(self._nodes)
            self._nodes.append(key)
        return self._numbers[key]

    def _choose(self, condition: int, then: int, otherwise: int) -> int:
        """The diagram of "if condition, then ..., otherwise ..."."""
        if condition in (_WORKS, _DEAD) or then == otherwise:
            return then if condition == _DEAD else otherwise
        if (key := (condition, then, otherwise)) not in self._choices:
            if len(self._choices) > MOST_STEPS:
                cause = "Its devices are shared between too many branches to be worked out."
                raise BadValueError(cause, "Split it into several protections.")
            first = min(self._nodes[number][0] for number in key)
            branches = [
                self._nodes[number][1:] if self._nodes[number][0] == first else (number, number)
                for number in key
            ]
            happened, not_happened = zip(*branches, strict=True)
            self._choices[key] = self._node(
                first, self._choose(*happened), self._choose(*not_happened)
            )
        return self._choices[key]


def _has_common_cause(group: Group) -> bool:
    return group.common_cause > 0 and group.has_spare
