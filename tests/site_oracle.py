"""A tiny site's costs and rules from first principles, for brute force. Nothing is tested off line.

It reads the dicts that the tests write as plant files, where times are in days and jobs in hours.
"""

import datetime as dt
import math
from functools import cache
from itertools import pairwise, product

from tests.oracles import amount, down_hours, expected_failures, life_of, repair_of, unit_of

MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]


class SiteOracle:
    def __init__(self, plant, horizon=1, step=1):
        self.plant, self.horizon, self.items = plant, horizon, plant["equipment"]
        self.rules = plant.get("stops", {})
        self.fixed = {
            self.day(stop["date"]): [(unit, amount(hours)) for unit, hours in stop["down"].items()]
            for stop in self.rules.get("fixed", {}).values()
        }
        pinned = {day for name in self.items if self.needs_stop(name) for day in self.pins(name)}
        self.anchors = pinned | set(self.fixed)
        self.stop_days = sorted({*range(0, horizon, step), *self.anchors})
        self.item_cost, self.stop, self.failures = map(
            cache, (self._item_cost, self._stop, self._failures)
        )

    def day(self, date):
        return (date - self.plant["as_of"]).days

    def date(self, day):
        return self.plant["as_of"] + dt.timedelta(day)

    def worth(self, day):
        return (1 + self.plant.get("discount_rate", 0)) ** (-day / 365)

    def needs_stop(self, name):
        return "rate_loss" not in self.items[name]

    def pins(self, name):
        return [self.day(date) for date in self.items[name]["job"].get("pinned", [])]

    def covers(self, period, day):
        return period["from"] <= self.date(day) <= period["to"]

    def hours(self, work, given=()):
        """`work` is pairs of an item's name and its job."""
        jobs = list(given)
        for name, job in work:
            hours = [amount(job["duration"])]
            for trade in job.get("labour", {}):
                crew = self.plant["crews"][trade]
                total = sum(amount(other.get("labour", {}).get(trade, 0)) for _, other in work)
                hours.append(24 * total / (crew["heads"] * crew["hours_a_day"]))
            jobs.append((unit_of(self.plant, self.items[name]), max(hours)))
        return down_hours(self.plant, jobs)

    def lost(self, down, day, startups=1):
        total, month = 0, MONTHS[self.date(day).month - 1]
        for name, hours in down.items():
            unit = self.plant["units"][name]
            rate = amount(unit["lost_production"]) * unit.get("season", {}).get(month, 1)
            total += rate * hours + startups * unit["startup_cost"]
        return total

    def setups(self, work, call_outs=1):
        trades = {trade for _, job in work for trade in job.get("labour", {})}
        shared = {name for _, job in work for name in job.get("access", [])}
        total = sum(self.plant["crews"][trade].get("call_out", 0) for trade in trades) * call_outs
        return total + sum(self.plant["access"][name]["cost"] for name in shared)

    def has_room(self, down, day, anyway):
        for unit, hours in down.items():
            if hours <= anyway.get(unit, -1) + 1e-9:
                continue
            if hours > amount(self.rules.get("longest", "inf")) + 1e-9:
                return False
            days = range(day, day + max(math.ceil(hours / 24 - 1e-9), 1))
            for period in self.rules.get("blackouts", {}).values():
                if unit in period.get("units", [unit]) and any(
                    self.covers(period, d) for d in days
                ):
                    return False
        return True

    def best_saving(self, failed, benefits):
        """The best of every set of optional jobs in a breakdown on day 0."""
        forced = [(name, repair_of(self.items[name])) for name in failed]
        anyway = self.hours(forced)
        best = 0
        for choice in product((False, True), repeat=len(benefits)):
            names = [name for name, taken in zip(benefits, choice, strict=True) if taken]
            work = forced + [(name, self.items[name]["job"]) for name in names]
            down, setups = self.hours(work), self.setups(work) - self.setups(forced)
            spent = setups + sum(self.items[name]["job"]["cost"] for name in names)
            if self.has_room(down, 0, anyway) and spent <= self.rules.get("budget", math.inf):
                longer = self.lost(down, 0) - self.lost(anyway, 0)
                best = max(best, sum(benefits[name] for name in names) - setups - longer)
        return best

    def least_cost(self, extra=lambda schedule: 0):
        options = [list(self.schedules(name)) for name in self.items]
        schedules = (dict(zip(self.items, each, strict=True)) for each in product(*options))
        return min((self.cost(each) + extra(each) for each in schedules), default=math.inf)

    def schedules(self, name):
        """Jobs are pairs of a day and whether it is in a stop."""
        choices = [
            [
                None,
                *[(day, True)] * (day in self.stop_days),
                *[(day, False)] * (not self.needs_stop(name)),
            ]
            for day in range(self.horizon)
        ]
        for each in product(*choices):
            if self.item_cost(name, jobs := tuple(job for job in each if job)) < math.inf:
                yield jobs

    def cost(self, schedule):
        """Infinite if it breaks a rule."""
        total = sum(self.item_cost(name, jobs) for name, jobs in schedule.items())
        spent, days = {}, []
        for day in self.stop_days:
            names = tuple(name for name, jobs in schedule.items() if (day, True) in jobs)
            if names or day in self.fixed:
                cost, work = self.stop(day, names)
                total += cost
                days.append(day)
                spent[self.date(day).year] = spent.get(self.date(day).year, 0) + work
        gap = amount(self.rules.get("min_gap", 0))
        crowded = any(
            a < b < a + gap and not {a, b} <= self.anchors for a, b in product(days, days)
        )
        over = max(spent.values(), default=0) > self.rules.get("budget", math.inf)
        return math.inf if crowded or over else total

    def _stop(self, day, names):
        """Its cost beside the jobs' own, and its charge on the budget."""
        given, work = self.fixed.get(day, []), [(name, self.items[name]["job"]) for name in names]
        lengths = {
            name: (unit_of(self.plant, self.items[name]), amount(job["duration"]))
            for name, job in work
        }
        held = down_hours(
            self.plant, given + [lengths[name] for name in names if self.needs_stop(name)]
        )
        down = self.hours(work, given)
        within_fixed = any(
            start < day < start + max(hours for _, hours in units) / 24
            for start, units in self.fixed.items()
        )
        if (
            within_fixed
            or any(hours > held.get(unit, -1) for unit, hours in lengths.values())
            or not self.has_room(down, day, down_hours(self.plant, given))
        ):
            return math.inf, 0
        setups = self.setups(work)
        cost = (self.lost(down, day) + setups) * self.worth(day)
        return cost, setups + sum(job["cost"] for _, job in work)

    def _item_cost(self, name, jobs):
        item, days = self.items[name], [day for day, _ in jobs]
        job, age = item["job"], amount(item["age"])
        gaps = [b - a for a, b in pairwise([-age, *days, self.horizon])]
        if (
            max(gaps) > amount(item.get("max_age", "inf"))
            or not set(self.pins(name)) <= set(days)
            or any(day < amount(job.get("lead_time", 0)) for day in days)
            or any(self.covers(period, day) for period in job.get("forbidden", []) for day in days)
        ):
            return math.inf
        total = sum(
            self.worth(day) * (job["cost"] + (0 if in_stop else self.alone(name, job, day)))
            for day, in_stop in jobs
        )
        repair = repair_of(item)
        for index, (start, end) in enumerate(pairwise([0, *days, self.horizon])):
            for gone in range(end - start if "life" in item else 0):
                before, after = (self.failures(name, age * (not index), gone + n) for n in (0, 1))
                each = repair["cost"] + self.alone(name, repair, start + gone, is_repair=True)
                total += (after - before) * each * self.worth(start + gone)
        return total

    def alone(self, name, job, day, is_repair=False):
        """What a job costs beside its own price, away from a planned stop."""
        item, work = self.items[name], [(name, job)]
        if self.needs_stop(name):
            return self.lost(self.hours(work), day) + self.setups(work)
        unit = unit_of(self.plant, item)
        hours = self.hours(work)[unit] if is_repair else amount(job["duration"])
        short = down_hours(self.plant, [(unit, hours * item["rate_loss"])])
        return self.lost(short, day, startups=0) + self.setups(work, call_outs=0)

    def _failures(self, name, age, gap):
        life = life_of(self.items[name])
        if repair_of(self.items[name]).get("minimal"):
            return life.logsf(age) - life.logsf(age + gap)
        return expected_failures(life, age, gap, 300) if gap else 0
