"""How the plant is run: each policy, as changes to the tables of a `Layout`."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from plantopt.base.arrays import floats
from plantopt.life.distributions import Life
from plantopt.life.quadrature import tanh_sinh
from plantopt.network.roles import Role
from plantopt.network.stops import Hours
from plantopt.plant.model import Equipment, Job
from plantopt.policies.courses import age_grid
from plantopt.policies.gains import avoided_stop_cost
from plantopt.policies.joint import Joint
from plantopt.policies.known_stops import KnownStops
from plantopt.policies.lookahead import Outlook
from plantopt.policies.outage import outage
from plantopt.policies.tasks import Placement, Task
from plantopt.policies.turnaround import Turnaround
from plantopt.simulation.kernel import rows
from plantopt.simulation.kernel.kabir import SURVIVAL, TIME_LEFT
from plantopt.simulation.kernel.world import World
from plantopt.simulation.layout import Layout

_KABIR_NODES, _KABIR_HAZARD, _WAITS = 257, 40.0, 64
REVIEWS_BETWEEN_STOPS = 6


class Dated(NamedTuple):
    """A job of a plan."""

    day: int
    item: Equipment
    job: Job
    in_stop: bool


class Programme(NamedTuple):
    """What a simulation needs of a plan."""

    horizon: int
    jobs: Sequence[Dated]
    stops: Mapping[int, Hours]


def at_best_ages(layout: Layout, ages: Mapping[Task, float]) -> World:
    world = layout.world.copy()
    for task, age in ages.items():
        world.jobs[layout.job_number(task.item, task.job)].best_age = age
    return world


def by_turnarounds(layout: Layout, ages: Mapping[Task, float], turnaround: Turnaround) -> World:
    """Jobs that need no stop keep their best ages."""
    on_line = {task: age for task, age in ages.items() if task.placement is not Placement.STOP}
    world = at_best_ages(layout, on_line)
    world.turnaround, world.turnaround_hours = turnaround.interval, turnaround.hours
    # Where crews or money are short, the jobs that forestall the dearest failures go first.
    worths = {task: task.repair_cost + 1e-9 for task in turnaround.every}
    for task, every in turnaround.every.items():
        row = world.jobs[layout.job_number(task.item, task.job)]
        row.every, row.worth = every, 100 * worths[task] / max(worths.values())
    return world


def by_kabir(layout: Layout, ages: Mapping[Task, float], is_exact: bool) -> World:
    world, network = at_best_ages(layout, ages), layout.network
    world.rule = rows.KABIR_EXACT if is_exact else rows.KABIR
    world.curves = np.zeros((len(layout.items), _KABIR_NODES, 2))
    for number, (item, job, kind, _) in enumerate(layout.jobs[: layout.recurring]):
        role, row = network.roles[item.name], world.jobs[number]
        if kind == rows.RENEW:
            row.is_offered = role is Role.STOPS_UNIT
            if item.life:
                row.top = float(item.life.time_at_hazard(_KABIR_HAZARD))
                _tabulate(item, item.life, row.top, world.curves[number])
        else:
            repair = outage(network, item, item.repair, as_stated=True)
            world.jobs[world.items[row.owner].repair].worth = (
                item.repair.cost + repair.production_cost
            )
            row.is_offered, row.worth = role is not Role.ON_LINE, repair.hazard_cost
        row.avoids_stop = role in (Role.STOPS_UNIT, Role.TESTED_OFF_LINE)
        if row.avoids_stop:
            row.worth = avoided_stop_cost(network, item, job)
    _add_rivals(layout, world)
    _add_known_stops(layout, world, KnownStops(network))
    return world


def by_outlook(layout: Layout, outlook: Outlook, stops: Mapping[int, Hours] | None = None) -> World:
    world = layout.world.copy()
    world.rule = rows.CURVES
    world.curves = np.zeros((layout.recurring, *outlook.curves.shape[1:]))
    for index, task in enumerate(outlook.tasks):
        number = layout.job_number(task.item, task.job)
        world.curves[number], row = outlook.curves[index], world.jobs[number]
        row.top, row.is_offered = outlook.ages[index, -1], task.placement is not Placement.ON_LINE
        if not row.needs_stop:
            row.best_age = outlook.best_ages[index]
    if outlook.stops_a_day:
        world.review = 1 / (REVIEWS_BETWEEN_STOPS * outlook.stops_a_day)
    _add_known_stops(layout, world, KnownStops(layout.network, stops))
    return world


def jointly(layout: Layout, joint: Joint) -> World:
    world = layout.world.copy()
    world.rule, world.joint = rows.JOINT, np.ascontiguousarray(joint.table)
    world.review, world.idle_credit = joint.review, joint.idle_credit
    rows.column(world.jobs, "top")[: len(joint.tops)] = joint.tops
    return world


def by_plan(layout: Layout, programme: Programme, outlook: Outlook | None = None) -> World:
    """With an outlook, the lookahead rule is used at each breakdown."""
    world = by_outlook(layout, outlook, programme.stops) if outlook else layout.world.copy()
    world.replans, world.review = outlook is not None, math.inf
    numbers = [layout.job_number(each.item, each.job) for each in programme.jobs]
    world.diary = layout.diary(
        {"day": each.day, "job": number, "in_stop": each.in_stop, "is_planned": True}
        for number, each in zip(numbers, programme.jobs, strict=True)
    )
    # A plan does an overdue job at its first chance, which may be later than the notice.
    for number, each in sorted(zip(numbers, programme.jobs, strict=True), key=_latest_first):
        if world.jobs[number].first_elapsed >= world.jobs[number].longest:
            world.jobs[number].first_deadline = each.day
    return world


def _latest_first(pair: tuple[int, Dated]) -> int:
    return -pair[1].day


def _tabulate(item: Equipment, life: Life, top: float, curves: np.ndarray) -> None:
    """Survival, and the mean time left to those that fail within the limit."""
    ages = age_grid(top, len(curves))
    used = life.cumulative_hazard(ages)
    curves[:, SURVIVAL] = np.exp(-used)
    if not item.test:
        nodes, weights = tanh_sinh(41)
        limit = float(life.cumulative_hazard(min(item.max_age, 1e300)))
        chance = -np.expm1(-np.maximum(limit - used, 0))
        ends = life.time_at_hazard(used[:, None] - np.log1p(-chance[:, None] * nodes))
        left = np.where(chance > 0, ends @ weights - ages, item.max_age - ages)
        curves[:, TIME_LEFT] = np.maximum(left, 0)


def _add_rivals(layout: Layout, world: World) -> None:
    """For each unit, the items whose failure or limit stops it."""
    network, links = layout.network, world.links.tolist()
    rivals = [item for item in layout.items if network.roles[item.name] is Role.STOPS_UNIT]
    stopped = [network.stops.down_hours({item.unit: item.repair.hours}) for item in rivals]
    for name, number in layout.units.items():
        world.units[number].rivals = len(links)
        pairs = zip(rivals, stopped, strict=True)
        links += [layout.item_numbers[item.name] for item, down in pairs if name in down]
        world.units[number].rivals_end = len(links)
    world.links = np.array(links, np.int64)
    lives = [item.life for item in rivals if item.life]
    first = 0.02 / sum(1 / life.mean for life in lives) if lives else 1.0
    last = max((float(life.time_at_hazard(16.0)) for life in lives), default=2.0)
    world.waits = np.append(0.0, np.geomspace(first, last, _WAITS - 1))
    world.survivals = np.zeros((layout.recurring + 1, _WAITS))


def _add_known_stops(layout: Layout, world: World, known: KnownStops) -> None:
    starts: dict[Iterable[int], int] = {}
    days: list[int] = []
    for number, (item, job, *_) in enumerate(layout.jobs[: layout.recurring]):
        if (ahead := tuple(known.days(item, job))) not in starts:
            starts[ahead] = len(days)
            days += ahead
        world.jobs[number].known = starts[ahead]
        world.jobs[number].known_end = starts[ahead] + len(ahead)
    world.known_days = floats(days)
