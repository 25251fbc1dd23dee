"""Spares and protections: when a group works, dead time, demands and the choice to shut down."""

import math

from plantopt.base.quantities import HOURS_A_DAY, TIME_TOLERANCE
from plantopt.simulation.kernel import step
from plantopt.simulation.kernel.chance import exponential
from plantopt.simulation.kernel.rows import HAZARD
from plantopt.simulation.kernel.stops import charge, cost_with, price
from plantopt.simulation.kernel.timers import reading, set_timer
from plantopt.simulation.kernel.world import World

# What counts against a member: a job, or a test as well, or a hidden fault as well.
IN_PRODUCTION, AS_KNOWN, IN_TRUTH = range(3)


@step
def _member_works_from(w: World, member: int, view: int) -> float:
    if member < 0:
        return w.gates[~member].works_from
    item = w.items[member]
    if view == IN_TRUTH and (item.is_faulty or item.has_missed_fault):
        return math.inf
    return item.back if view == IN_PRODUCTION else max(item.back, item.tested_until)


@step
def hours_lost(w: World, first: int, end: int, view: int) -> float:
    """How long from now until the last of these gates works."""
    for number in range(first, end):
        gate = w.gates[number]
        gate.works_from, working = w.now, 0
        # Move on from one member's return to the next, until enough of them work.
        while working < gate.needed:
            working, later = 0, math.inf
            for index in range(gate.members, gate.members_end):
                time = _member_works_from(w, w.links[index], view)
                if time <= gate.works_from + TIME_TOLERANCE:
                    working += 1
                else:
                    later = min(later, time)
            if working < gate.needed:
                gate.works_from = later
    return (w.gates[end - 1].works_from - w.now) * HOURS_A_DAY


@step
def check_protection(w: World, number: int) -> None:
    protection = w.protections[number]
    running = reading(w, protection.unit, w.now)
    if protection.is_dead:
        days = running - protection.checked
        protection.days_dead += days
        w.runs[w.run].luck -= days * protection.demand_rate * protection.hazard_cost
    protection.checked = running
    protection.is_dead = hours_lost(w, protection.gates, protection.gates_end, IN_TRUTH) > 0


@step
def check_guards(w: World, number: int) -> None:
    """After any change in a device."""
    for index in range(w.items[number].guards, w.items[number].guards_end):
        check_protection(w, w.guards[index].protection)


@step
def reveal(w: World, number: int) -> None:
    """A hidden fault of any kind comes to light, as the item is called on."""
    item = w.items[number]
    if item.is_hidden and not item.is_out and (item.is_faulty or item.has_missed_fault):
        item.is_faulty, item.has_missed_fault = True, False
        set_timer(w, item.fails + 2, w.now)


@step
def await_demand(w: World, number: int) -> None:
    """Demands come only while the unit runs."""
    protection = w.protections[number]
    wait = exponential(w, protection.stream, protection.draws) / protection.demand_rate
    protection.draws += 1
    set_timer(w, protection.timer, reading(w, protection.unit, w.now) + wait)


@step
def meet_demand(w: World, number: int) -> None:
    protection = w.protections[number]
    await_demand(w, number)
    if not protection.is_dead:
        return
    protection.hazards += 1
    charge(w, HAZARD, protection.hazard_cost)
    w.runs[w.run].luck += protection.hazard_cost
    dead = 0
    for sharing in range(2):
        for index in range(protection.devices, protection.devices_end):
            if _member_works_from(w, w.links[index], IN_TRUTH) > w.now:
                if sharing:
                    w.items[w.links[index]].cost += protection.hazard_cost / dead
                    reveal(w, w.links[index])
                else:
                    dead += 1


@step
def weigh_shutdown(w: World, number: int, hours: float) -> None:
    """Stop for a device's repair where the risk of running on is more than the stop would cost."""
    item = w.items[number]
    for index in range(item.guards, item.guards_end):
        unit = w.protections[w.guards[index].protection].unit
        cost = price(w)
        anyway, risk, needed = max(w.units[unit].down_hours, 0.0), 0.0, 0.0
        for each in range(item.guards, item.guards_end):
            guard = w.guards[each]
            protection = w.protections[guard.protection]
            if protection.unit != unit:
                continue
            exposed, chance = hours, guard.backup_failure_chance
            dead = hours_lost(w, protection.gates, protection.gates_end, AS_KNOWN)
            if dead > anyway and not item.is_essential:
                exposed, chance = min(dead, hours), 1.0
            demands = guard.demand_rate * max(exposed - anyway, 0.0) / HOURS_A_DAY
            risk -= chance * protection.hazard_cost * math.expm1(-demands)
            needed = max(needed, exposed)
        if risk > 0 and risk > cost_with(w, unit, needed) - cost:
            w.units[unit].least_hours = max(w.units[unit].least_hours, needed)
            w.is_breakdown = True
