"""The rules of `decide`: each turns a breakdown into the scope of today's stop."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Protocol

from plantopt.base.clock import Clock
from plantopt.network.calendar import NO_ROOM, Calendar
from plantopt.network.compiled import Network
from plantopt.network.stops import Hours
from plantopt.optimise.one_stop import Allowance, Scope, choose_scope, priced
from plantopt.policies.breakdown import Breakdown
from plantopt.policies.gains import Opportunity, kabir_gains, with_rules
from plantopt.policies.joint import Joint
from plantopt.policies.joint_choice import choose_jointly
from plantopt.policies.known_stops import KnownStops
from plantopt.policies.lookahead import Lookahead, Tuning, lookahead_gains, past_best_age
from plantopt.simulation.tuning import tuned

RULES = ("lookahead", "kabir", "kabir-exact")


class Rule(Protocol):
    def scope(self, network: Network, forced: Breakdown, lead_time: float = 0.0) -> Scope:
        """Parts that take no longer than `lead_time` count as at hand."""

    def on_line(self, network: Network, forced: Breakdown) -> list[Opportunity]:
        """The jobs that are worth doing today without a stop."""


def rule_named(
    name: str, stated: Network, network: Network, planned: Mapping[int, Hours] | None
) -> Rule:
    """`network` is the `stated` one, settled. `planned` holds the stops of a plan in use."""
    if name != "lookahead":
        return _Kabir(is_exact=name == "kabir-exact")
    fitted = tuned(stated, Clock())
    if isinstance(fitted, Joint) and planned is None:
        return _Jointly(fitted)
    return _Lookahead(network, fitted if isinstance(fitted, Tuning) else Tuning(), planned)


class _Kabir:
    def __init__(self, is_exact: bool) -> None:
        self._is_exact = is_exact

    def scope(self, network: Network, forced: Breakdown, lead_time: float = 0.0) -> Scope:
        today = network.calendar(1)
        gains = _open(kabir_gains(network, forced.renewed, self._is_exact), forced, today, 0.0)
        allowance = Allowance(today.room(0), today.rules.budget(network.plant.as_of.year))
        return choose_scope(network.stops_today, forced.own_hours, gains, forced.work, allowance)

    def on_line(self, network: Network, forced: Breakdown) -> list[Opportunity]:
        return []


class _Jointly:
    def __init__(self, joint: Joint) -> None:
        self._joint = joint

    def scope(self, network: Network, forced: Breakdown, lead_time: float = 0.0) -> Scope:
        may_start = not network.plant.notice
        gains, taken, saving = choose_jointly(self._joint, network, forced, may_start)
        scope = priced(network.stops, forced.own_hours, forced.work, gains, taken)
        return replace(scope, saving=saving)

    def on_line(self, network: Network, forced: Breakdown) -> list[Opportunity]:
        return []


class _Lookahead:
    def __init__(
        self, network: Network, tuning: Tuning, planned: Mapping[int, Hours] | None
    ) -> None:
        self._outlook, self._planned = Lookahead(network).outlook(tuning), planned

    def scope(self, network: Network, forced: Breakdown, lead_time: float = 0.0) -> Scope:
        plant, today = network.plant, network.calendar(1)
        gains = lookahead_gains(self._outlook, network, KnownStops(network, self._planned))
        busy = {each.item.name for each in self.on_line(network, forced)}
        gains = _open(
            (each for each in gains if each.item.name not in busy), forced, today, lead_time
        )
        room = today.room(0)
        apart = (abs((stop.date - plant.as_of).days) for stop in today.rules.fixed)
        is_too_soon = plant.notice or any(days < today.rules.min_gap for days in apart)
        if not forced.own_hours and (is_too_soon or self._planned is not None):
            room = dict.fromkeys(room, NO_ROOM)
        allowance = Allowance(room, today.rules.budget(plant.as_of.year), reaches_all=True)
        return choose_scope(network.stops_today, forced.own_hours, gains, forced.work, allowance)

    def on_line(self, network: Network, forced: Breakdown) -> list[Opportunity]:
        if self._planned is not None:
            return []
        due = _open(past_best_age(self._outlook, network), forced, network.calendar(1), 0.0)
        return [each for each in due if each.offered]


def _open(
    gains: Iterable[Opportunity], forced: Breakdown, today: Calendar, lead_time: float
) -> list[Opportunity]:
    settled = forced.settled
    return [with_rules(today, each, lead_time) for each in gains if each.item.name not in settled]
