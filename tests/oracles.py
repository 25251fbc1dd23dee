"""Answers found without plantopt's code: plain formulas, quadrature and brute force.

They read the same dicts that the tests write as plant files.
"""

import math
from functools import cache
from itertools import pairwise, product

import numpy as np
from scipy import integrate, stats


def amount(text):
    return float(str(text).split()[0])


def life_of(item):
    life = item.get("life")
    if life and "weibull" in life:
        return stats.weibull_min(life["weibull"]["shape"], scale=amount(life["weibull"]["scale"]))
    return life and stats.expon(scale=365 / amount(life["rate"]))


def repair_of(item):
    return item["job"] | item.get("on_failure", {})


def unit_of(plant, item):
    return item.get("unit", next(iter(plant["units"])))


def down_hours(plant, jobs):
    """`jobs` are pairs of a unit and hours. The plant lists feeders first."""
    down = {}
    for name, unit in plant["units"].items():
        hours = [hours for where, hours in jobs if where == name]
        for feeder, feed in unit.get("fed_by", {}).items():
            if down.get(feeder, 0) > amount(feed["buffer"]):
                hours.append(down[feeder] - amount(feed["buffer"]))
        if hours:
            down[name] = max(hours)
    return down


def stop_cost(plant, jobs):
    units = plant["units"]
    return sum(
        units[name].get("startup_cost", 0) + amount(units[name]["lost_production"]) * hours
        for name, hours in down_hours(plant, jobs).items()
    )


def expected_failures(life, age, span, cells=1500):
    """The renewal function, by Xie's (1989) midpoint recursion."""
    times = np.linspace(0, span, cells + 1)
    chance, midway = life.cdf(times), life.cdf(times[1:] - span / cells / 2)
    steps = np.zeros(cells)
    for n in range(cells):
        earlier = steps[:n] @ (midway[n:0:-1] - 1)
        steps[n] = (chance[n + 1] + earlier) / (1 - midway[0])
    first = -np.expm1(life.logsf(age + times) - life.logsf(age))
    midway_first = -np.expm1(life.logsf(age + times[1:] - span / cells / 2) - life.logsf(age))
    return first[-1] + steps @ midway_first[::-1]


def fails_before(life, age, rival, rival_age):
    def density(x):
        return life.pdf(age + x) / life.sf(age) * rival.sf(rival_age + x) / rival.sf(rival_age)

    return integrate.quad(density, 0, min(life.isf(1e-14), rival.isf(1e-14)))[0]


def best_saving(plant, failed, benefits, fault_chances):
    """The best of every set of jobs in a breakdown, given each one's benefit."""
    equipment = plant["equipment"]

    def work(name, job):
        return unit_of(plant, equipment[name]), amount(job["duration"])

    forced = [work(name, repair_of(equipment[name])) for name in failed]
    best = 0
    for choice in product((False, True), repeat=len(benefits)):
        names = [name for name, taken in zip(benefits, choice, strict=True) if taken]
        jobs = forced + [work(n, equipment[n]["job"]) for n in names if n not in fault_chances]
        cost = stop_cost(plant, jobs)
        saving = sum(benefits[name] for name in names) - cost + stop_cost(plant, forced)
        for name in set(names) & set(fault_chances):
            longer = stop_cost(plant, [*jobs, work(name, repair_of(equipment[name]))])
            saving -= fault_chances[name] * (longer - cost)
        best = max(best, saving)
    return best


class PlanOracle:
    """The cost of any schedule of a tiny plant, and the least over all of them.

    Tested items have a constant rate, and a protection has one device. A schedule gives each item
    its jobs as pairs of a day and whether it is in a stop.
    """

    def __init__(self, plant, horizon, step):
        self.plant, self.horizon = plant, horizon
        notice = amount(plant.get("notice", 0))
        self.stop_days = [day for day in range(0, horizon, step) if day >= notice]
        self.items = plant["equipment"]
        self.guards = {each["needs"]: each for each in plant.get("protections", {}).values()}
        self.failures = cache(
            lambda name, age, gap: expected_failures(life_of(self.items[name]), age, gap, 400)
        )
        self.running_cost = cache(self._running_cost)

    def least_cost(self):
        options = [list(self.schedules(name)) for name in self.items]
        costs = (self.cost(dict(zip(self.items, each, strict=True))) for each in product(*options))
        return min(costs, default=math.inf)

    def schedules(self, name):
        item = self.items[name]
        on_line = "test" in item and not item["test"].get("offline")
        choices = [
            [None, *[(day, True)] * (day in self.stop_days), *[(day, False)] * on_line]
            for day in range(self.horizon)
        ]
        for each in product(*choices):
            if self.keeps_limit(item, jobs := tuple(job for job in each if job)):
                yield jobs

    def keeps_limit(self, item, jobs):
        test = item.get("test")
        limit = amount(test["interval"] if test else item.get("max_age", "inf"))
        elapsed = amount(test["since"] if test else item["age"])
        needs_stop = not test or test.get("offline")
        first_chance = self.stop_days[0] if needs_stop and self.stop_days else 0
        due = first_chance if elapsed >= limit else limit - elapsed
        is_free = test and not test.get("cost") and not amount(test.get("duration", 0))
        for day, in_stop in jobs:
            if day > due or (is_free and not in_stop and day < due):
                return False
            due = day + limit
        return due >= self.horizon and (jobs or elapsed < limit)

    def cost(self, schedule):
        total = sum(self.running_cost(name, jobs) for name, jobs in schedule.items())
        for day in self.stop_days:
            names = [name for name, jobs in schedule.items() if (day, True) in jobs]
            riders = [
                n for n in names if not self.items[n].get("test", {"offline": 1}).get("offline")
            ]
            work = [self.work(name) for name in names if name not in riders]
            down = down_hours(self.plant, work)
            if any(hours > down.get(unit, -1) for unit, hours in map(self.work, riders)):
                return math.inf
            total += stop_cost(self.plant, work)
            for name in (name for name in names if "test" in self.items[name]):
                repair = self.work(name)[0], amount(repair_of(self.items[name])["duration"])
                longer = stop_cost(self.plant, [*work, repair]) - stop_cost(self.plant, work)
                total += longer * self.fault_chances(name, schedule[name])[day]
        return total

    def work(self, name):
        item = self.items[name]
        return unit_of(self.plant, item), amount(item.get("test", item["job"]).get("duration", 0))

    def fault_chances(self, name, jobs):
        item = self.items[name]
        days = [-amount(item["test"]["since"]), *(day for day, _ in jobs)]
        rate = amount(item["life"]["rate"]) / 365
        return {day: 1 - math.exp(-rate * (day - last)) for last, day in pairwise(days)}

    def _running_cost(self, name, jobs):
        item = self.items[name]
        repair = repair_of(item)
        stop = stop_cost(self.plant, [(unit_of(self.plant, item), amount(repair["duration"]))])
        if "test" in item:
            return self._test_cost(name, jobs, repair, stop)
        total = item["job"]["cost"] * len(jobs)
        days = [0, *(day for day, _ in jobs), self.horizon]
        for index, (start, end) in enumerate(pairwise(days)):
            if end > start and "life" in item:
                age = 0 if index else amount(item["age"])
                total += self.failures(name, age, end - start) * (repair["cost"] + stop)
        return total

    def _test_cost(self, name, jobs, repair, stop):
        item, guard = self.items[name], self.guards.get(name)
        rate, since = amount(item["life"]["rate"]) / 365, amount(item["test"]["since"])
        demands = amount(guard["demand_rate"]) / 365 if guard else 0
        hazard = guard["hazard_cost"] if guard else 0

        def risk(hours):
            return hazard * (1 - math.exp(-demands * hours / 24))

        while_running = min(stop, risk(amount(repair["duration"]))) if guard else stop
        chances = self.fault_chances(name, jobs)
        total = item["test"].get("cost", 0) * len(jobs)
        for day, in_stop in jobs:
            total += chances[day] * repair["cost"]
            total += 0 if in_stop else chances[day] * while_running + risk(self.work(name)[1])
        for last, day in pairwise([-since, *chances, self.horizon]):
            working = (
                math.exp(-rate * (max(last, 0) - last)) - math.exp(-rate * (day - last))
            ) / rate
            total += hazard * demands * (day - max(last, 0) - working)
        return total


def schedule_of(plan, names):
    """A result's jobs in the form that `PlanOracle.cost` takes."""
    jobs = [(job.equipment, stop.day, True) for stop in plan.stops for job in stop.jobs]
    jobs += [(job.equipment, job.day, False) for job in plan.online_jobs]
    return {name: tuple(sorted(job[1:] for job in jobs if job[0] == name)) for name in names}
