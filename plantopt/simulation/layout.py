"""A plant laid out as the kernel's tables, under no policy but its failures and hard limits."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from plantopt.base.arrays import floats
from plantopt.base.quantities import HOURS_A_DAY
from plantopt.life.distributions import Life
from plantopt.network.compiled import Network
from plantopt.network.graph import lost_with
from plantopt.network.standby import spared_groups
from plantopt.plant.life_schema import UncertaintySpec
from plantopt.plant.model import Equipment, Group, Job
from plantopt.plant.state import Limit, age_limit, inspection_limit, interval_limit
from plantopt.policies.breakdown import needs_stop
from plantopt.policies.outage import outage
from plantopt.policies.rota import rotas
from plantopt.simulation import days
from plantopt.simulation.causes import common_causes, hazard_shares
from plantopt.simulation.kernel import rows
from plantopt.simulation.kernel.rows import NONE, table
from plantopt.simulation.kernel.world import World
from plantopt.simulation.lives import Doubt, life_tables, stream

Row = dict[str, Any]
# The lengths that are tried for a stop whose crews may run out are this far apart.
_CREW_STEP = 1.3


class Listed(NamedTuple):
    """A row of the table of jobs."""

    item: Equipment
    job: Job
    kind: int
    limit: Limit | None


def _first_doubt(item: Equipment) -> tuple[Life | None, UncertaintySpec | None]:
    return item.present_life, item.life_uncertainty if item.present_life == item.life else None


class Layout:
    def __init__(self, network: Network, horizon: float) -> None:
        self.network, self.plant, self.horizon = network, network.plant, horizon
        self.calendar = days.calendar_of(network, horizon)
        self.units = {name: index for index, name in enumerate(network.stops.order)}
        self.items = sorted(self.plant.equipment.values(), key=lambda item: self.units[item.unit])
        self.item_numbers = {item.name: index for index, item in enumerate(self.items)}
        tests = filter(None, map(interval_limit, self.items))
        inspections = filter(None, map(inspection_limit, self.items))
        self.jobs = [
            *(Listed(item, item.job, rows.RENEW, age_limit(item)) for item in self.items),
            *(Listed(limit.item, limit.job, rows.TEST, limit) for limit in tests),
            *(Listed(limit.item, limit.job, rows.INSPECT, limit) for limit in inspections),
            *(Listed(item, item.repair, rows.REPAIR, None) for item in self.items),
        ]
        self.recurring = len(self.jobs) - len(self.items)
        self._job_numbers = {
            (each.item.name, each.kind): index
            for index, each in enumerate(self.jobs[: self.recurring])
        }
        self.doubts: dict[Doubt, int] = {}
        """The number of each distinct life."""
        for item in self.items:
            for doubt in ((item.life, item.life_uncertainty), _first_doubt(item)):
                if doubt[0]:
                    self.doubts.setdefault((doubt[0], doubt[1]), len(self.doubts))
        costly = (item.fouling for item in self.items if item.fouling and item.fouling.loss)
        self._foulings = list(dict.fromkeys(costly))
        self._turns = rotas(network, self.calendar.horizon)
        self._links: list[int] = []
        self._rows: dict[type, list[Row]] = {
            kind: [] for kind in (rows.Feed, rows.Length, rows.Labour, rows.Gate, rows.Guard)
        }
        self._timers: list[Row] = []
        self._patterns = list(dict.fromkeys(j.job.forbidden for j in self.jobs if j.job.forbidden))
        self._crews = {name: index for index, name in enumerate(self.plant.crews)}
        self._access = {
            name: index for index, name in enumerate(self.plant.access_costs, len(self._crews))
        }
        self._lengths: dict[tuple[str, float], int] = {}
        self.world = self._world()

    def job_number(self, item: Equipment, job: Job) -> int:
        """Of a job that recurs."""
        kind = rows.TEST if item.test else rows.INSPECT
        return self._job_numbers[item.name, rows.RENEW if job is item.job else kind]

    def diary(self, planned: Iterable[Row] | None = None) -> rows.Table[rows.Entry]:
        """The fixed stops and pinned jobs, with a plan's jobs, or else the banks' turns."""
        if planned is None:
            turns = self._turns.items()
            planned = [
                {"day": day, "job": self.item_numbers[n]} for n, days in turns for day in days
            ]
        entries = [
            {"day": day, "job": NONE, "unit": self.units[unit], "hours": hours}
            for day, down in self.calendar.fixed.items()
            for unit, hours in down.items()
        ] + [
            {"day": day, "job": number}
            for number, each in enumerate(self.jobs[: self.recurring])
            if each.job.pinned
            for day in self.calendar.pins(each.job, needs_stop(self.network, each.item, each.job))
        ]
        return table(rows.Entry, sorted([*entries, *planned], key=lambda entry: entry["day"]))

    def _world(self) -> World:
        plant, stops, rules = self.plant, self.network.stops, self.plant.stop_rules
        units, shares = [self._unit(name) for name in self.units], hazard_shares(plant)
        items = [self._item(item) | {"hazard_share": shares[item.name]} for item in self.items]
        jobs = [self._job(number, each) for number, each in enumerate(self.jobs)]
        protections, shocks = list(self._protections()), list(self._shocks())
        site_timers = self._timer(len(units), 0, rows.DIARY, rows.TURNAROUND, rows.REVIEW)
        clocks = self._clocks()
        lives, nodes = life_tables([life for life, _ in self.doubts], self._foulings)
        fees = [*(crew.call_out for crew in plant.crews.values()), *plant.access_costs.values()]
        return World(
            units=table(rows.Unit, units),
            feeds=table(rows.Feed, self._rows[rows.Feed]),
            lengths=table(rows.Length, self._rows[rows.Length]),
            items=table(rows.Item, items),
            jobs=table(rows.Job, jobs),
            courses=table(rows.Course, []),
            labour=table(rows.Labour, self._rows[rows.Labour]),
            crews=table(rows.Crew, [{}] * len(self._crews)),
            fees=table(rows.Fee, [{"cost": cost} for cost in fees]),
            gates=table(rows.Gate, self._rows[rows.Gate]),
            guards=table(rows.Guard, self._rows[rows.Guard]),
            protections=table(rows.Protection, protections),
            shocks=table(rows.Shock, shocks),
            lives=table(rows.Life, lives),
            clocks=table(rows.Clock, clocks),
            timers=table(rows.Timer, self._timers),
            diary=self.diary(),
            days=days.day_table(self.calendar),
            runs=table(rows.Run, []),
            links=np.array(self._links, np.int64),
            life_nodes=nodes,
            lost_per_hour=floats([[m.lost_per_hour[u] for u in self.units] for m in stops.months]),
            free_hours=days.free_hours(self.calendar),
            is_forbidden=days.forbidden_days(self.calendar, self._patterns),
            horizon=self.horizon,
            discount_rate=plant.discount_rate,
            notice=plant.notice,
            min_gap=rules.min_gap,
            longest_hours=rules.longest_hours,
            recurring=self.recurring,
            is_rationed=bool(plant.crews or rules.budgets),
            has_fouling=bool(self._foulings),
            site_timers=site_timers,
            tree_times=np.zeros(sum(2 * clock["size"] for clock in clocks)),
            tree_timers=np.zeros(sum(2 * clock["size"] for clock in clocks), np.int64),
            work=np.zeros(len(jobs), np.int64),
            offers=np.zeros(len(jobs), np.int64),
        )

    def _add(self, name: str, kind: type, new: Iterable[Row]) -> Row:
        """Append rows, and give their range."""
        start = len(self._rows[kind])
        self._rows[kind] += new
        return {name: start, f"{name}_end": len(self._rows[kind])}

    def _link(self, name: str, numbers: Iterable[int]) -> Row:
        start = len(self._links)
        self._links += list(numbers)
        return {name: start, f"{name}_end": len(self._links)}

    def _link_items(self, name: str, items: Iterable[str]) -> Row:
        return self._link(name, (self.item_numbers[each] for each in dict.fromkeys(items)))

    def _timer(self, clock: int, subject: int, *kinds: int) -> int:
        self._timers += [{"kind": kind, "subject": subject, "clock": clock} for kind in kinds]
        return len(self._timers) - len(kinds)

    def _clocks(self) -> list[Row]:
        sizes, placed = Counter(timer["clock"] for timer in self._timers), Counter[int]()
        for timer in self._timers:
            timer["leaf"] = sizes[timer["clock"]] + placed[timer["clock"]]
            placed[timer["clock"]] += 1
        leaves = [max(sizes[clock], 1) for clock in range(len(self.units) + 1)]
        return [{"tree": 2 * sum(leaves[:n]), "size": size} for n, size in enumerate(leaves)]

    def _unit(self, name: str) -> Row:
        unit, stops = self.plant.units[name], self.network.stops
        work = [(name, each.job) for each in self.jobs[: self.recurring] if each.item.unit == name]
        lengths = {job.hours for _, job in work}
        if crewed := [job.hours for _, job in work if job.labour]:
            least, most = max(min(crewed), 1.0), stops.own_hours(work)[name]
            every = stops.own_hours([(e.item.unit, e.job) for e in self.jobs[: self.recurring]])
            count = math.ceil(math.log(max(most / least, 1), _CREW_STEP))
            lengths |= {most, every[name], *(least * _CREW_STEP**n for n in range(count))}
            lengths |= {stops.own_hours([each])[name] for each in work}
        first = len(self._rows[rows.Length])
        self._lengths |= {(name, hours): n for n, hours in enumerate(sorted(lengths), first)}
        feeds = unit.buffer_hours.items()
        return {
            "startup_cost": unit.startup_cost,
            **self._add(
                "feeds", rows.Feed, [{"feeder": self.units[f], "buffer_hours": h} for f, h in feeds]
            ),
            **self._add("lengths", rows.Length, [{"hours": each} for each in sorted(lengths)]),
        }

    def _item(self, item: Equipment) -> Row:
        number, network = self.item_numbers[item.name], self.network
        safeguards, standby = network.safeguards_of(item), network.standby.get(item.name)
        clock = len(self.units) if item.test else self.units[item.unit]
        fails = self._timer(clock, number, rows.FAILS)
        self._timer(len(self.units), number, rows.IS_BACK, rows.IS_FOUND)
        spared = spared_groups(self.plant.units[item.unit].needs) if standby else ()
        groups = tuple(group for group in spared if item.name in group.names())
        partners = [name for each in safeguards for name in each.backups(item.name)]
        partners += [name for group in groups for name in group.names() if name != item.name]
        repair = outage(network, item, item.repair)
        fouling, inspection = item.fouling, item.inspection
        if fouling and fouling.bank:
            fouled = (each for each in self.items if each.fouling and each is not item)
            partners += [e.name for e in fouled if e.fouling and e.fouling.bank == fouling.bank]
        return {
            "unit": self.units[item.unit],
            "usual_life": self._life((item.life, item.life_uncertainty)),
            "first_life": self._life(_first_doubt(item)),
            "fouling": len(self.doubts) + self._foulings.index(fouling)
            if fouling and fouling.loss
            else NONE,
            "bypassed": fouling.bypassed if fouling else 0.0,
            "diagnosed_share": item.diagnostic_coverage,
            "tested_share": item.tested_share,
            "error_chance": item.test.error_chance if item.test else 0.0,
            "warning": inspection.warning if inspection else 0.0,
            "detection": inspection.detection if inspection else 0.0,
            "stream": stream("item", item.name),
            "clock": clock,
            "first_age": item.age,
            "unchecked_for": item.unchecked_for,
            "ages": bool(item.life and item.life.ages),
            "is_hidden": bool(item.test),
            "is_minimal": item.minimal_repair,
            "is_essential": bool(
                safeguards and lost_with(network.graph, [item.name], "protection")
            ),
            "is_plain": not (safeguards or standby or item.rate_loss or fouling),
            "is_local": all(each.protection.unit == item.unit for each in safeguards),
            "rate_loss": item.rate_loss,
            "renewal": number,
            "repair": self.recurring + number,
            "fails": fails,
            # An inspection sees ahead, so luck on such an item would not have a mean of zero.
            "weight": 0.0 if inspection else item.repair.cost + repair.production_cost,
            **self._add("guards", rows.Guard, self._guards(item)),
            **self._link_items("partners", partners),
            **(self._gates(Group(len(groups), groups)) if groups else {}),
        }

    def _life(self, doubt: tuple[Life | None, UncertaintySpec | None]) -> int:
        return self.doubts[doubt[0], doubt[1]] if doubt[0] else NONE

    def _guards(self, item: Equipment) -> Iterator[Row]:
        rate, chance = item.demand_rate, item.backup_failure_chance
        for each in self.network.safeguards_of(item):
            yield {
                "protection": self.network.safeguards.index(each),
                "demand_rate": each.protection.demand_rate if rate is None else rate,
                "backup_failure_chance": each.backup_failure_chance(item.name)
                if chance is None
                else chance,
            }

    def _gates(self, top: Group) -> Row:
        groups = dict.fromkeys(top.groups())
        numbers: dict[str | Group, int] = {
            group: ~number for number, group in enumerate(groups, len(self._rows[rows.Gate]))
        }
        gates = [
            {"needed": group.needed}
            | self._link(
                "members",
                (self.item_numbers[m] if isinstance(m, str) else numbers[m] for m in group.members),
            )
            for group in groups
        ]
        return self._add("gates", rows.Gate, gates)

    def _job(self, number: int, listed: Listed) -> Row:
        item, job, kind, limit = listed
        crews = self.plant.crews
        labour = [{"crew": self._crews[c], "hours": h / crews[c].pace} for c, h in job.labour]
        fees = [self._crews[crew] for crew, _ in job.labour] + [self._access[a] for a in job.access]
        row = {
            "owner": self.item_numbers[item.name],
            "unit": self.units[item.unit],
            "kind": kind,
            "cost": job.cost,
            "hours": job.hours,
            "access_cost": self.network.stops.access([job]),
            "needs_stop": self.network.is_repaired_off_line(item),
            **self._add("labour", rows.Labour, labour),
            **self._link("fees", fees),
        }
        if limit is None:
            return row
        stops_for_it = kind != rows.INSPECT and needs_stop(self.network, item, job)
        # A limit follows the calendar, and so then does the age that a rule goes by.
        by_calendar = item.test or item.has_max_age or kind == rows.INSPECT
        clock = len(self.units) if by_calendar else self.units[item.unit]
        at_limit = self._timer(len(self.units), number, rows.AT_LIMIT)
        self._timer(clock, number, rows.AT_BEST_AGE)
        late = self.plant.notice if stops_for_it else 0.0
        return row | {
            "needs_stop": stops_for_it,
            "length": self._lengths[item.unit, job.hours],
            "clock": clock,
            "longest": self._longest(limit),
            "interval": item.test.interval if item.test and kind == rows.TEST else limit.longest,
            "first_curves": number,
            "first_elapsed": limit.elapsed,
            "first_deadline": late if limit.is_due else limit.left,
            "usual_best_age": math.inf,
            "first_best_age": math.inf,
            "lead_time": job.lead_time,
            "forbidden": self._patterns.index(job.forbidden) if job.forbidden else NONE,
            "at_limit": at_limit,
        }

    def _longest(self, limit: Limit) -> float:
        """Beyond the diary's end, a member of a bank keeps the gap between its turns."""
        gaps = np.diff(self._turns.get(limit.item.name, []))
        return gaps.max() - limit.job.hours / HOURS_A_DAY if len(gaps) > 2 else limit.longest

    def _protections(self) -> Iterator[Row]:
        for number, (name, each) in enumerate(self.plant.protections.items()):
            yield {
                "unit": self.units[each.unit],
                "stream": stream("demand", name),
                "demand_rate": each.demand_rate,
                "hazard_cost": each.hazard_cost,
                "timer": self._timer(self.units[each.unit], number, rows.DEMAND),
                **self._gates(each.needs),
                **self._link_items("devices", each.needs.names()),
            }

    def _shocks(self) -> Iterator[Row]:
        for number, (group, rate) in enumerate(common_causes(self.plant)):
            yield {
                "stream": stream("shock", group.needed, *group.names()),
                "rate": rate,
                "timer": self._timer(len(self.units), number, rows.SHOCK),
                **self._link_items("items", group.names()),
            }
