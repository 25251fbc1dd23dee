import math
import random
import re
from itertools import combinations

import numpy as np
import pytest

import plantopt
from plantopt.api.loading import network_of
from plantopt.policies.outage import outage
from tests import oracles, sites
from tests.samples import PLANTS, device, job, one_unit, wearing
from tests.site_oracle import SiteOracle

EXACT = {"step": "2 d", "end": "none", "gap": 0}


def check_against_brute_force(load, plant, horizon):
    oracle = SiteOracle(plant, horizon, step=2)
    best = oracle.least_cost()
    if math.isinf(best):
        with pytest.raises(plantopt.InfeasibleError):
            plantopt.plan(load(plant), horizon=f"{horizon} d", **EXACT)
        return
    plan = plantopt.plan(load(plant), horizon=f"{horizon} d", **EXACT)
    assert oracle.cost(oracles.schedule_of(plan, plant["equipment"])) == pytest.approx(
        best, rel=1e-5
    )
    assert (plan.expected_cost, plan.lower_bound) == pytest.approx((best, best), rel=2e-4)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("feature", sites.FEATURES)
def test_each_feature_equals_brute_force(load, feature, seed):
    check_against_brute_force(load, sites.site(random.Random(seed), [feature]), 8)


@pytest.mark.parametrize("seed", range(20))
def test_features_together_equal_brute_force(load, seed):
    draw = random.Random(seed)
    check_against_brute_force(load, sites.site(draw, draw.sample(sites.FEATURES, 5)), 8)


@pytest.mark.parametrize("seed", range(8))
def test_a_cut_in_rate_equals_brute_force(load, seed):
    draw = random.Random(seed)
    features = ["rate_loss", *draw.sample(sites.FEATURES, 4)]
    check_against_brute_force(load, sites.site(draw, features, items=2, horizon=6), 6)


@pytest.mark.parametrize("seed", range(8))
def test_each_deferral_cost_is_that_of_the_plan_with_the_job_moved(load, seed):
    draw = random.Random(seed)
    plant = sites.site(draw, ["crews", "access", "prices", "fixed"], items=4, horizon=16)
    plan = plantopt.plan(load(plant), horizon="16 d", **EXACT)
    oracle, schedule = SiteOracle(plant, 16, 2), oracles.schedule_of(plan, plant["equipment"])
    assert any(stop.jobs for stop in plan.stops)
    for stop, planned in ((one, each) for one in plan.stops for each in one.jobs):
        later = [
            (each.day, True)
            for each in plan.stops
            if each.day > stop.day and planned.unit in each.down_hours
        ]
        jobs = {*schedule[planned.equipment], *later[:1]} - {(stop.day, True)}
        moved = oracle.cost(schedule | {planned.equipment: tuple(sorted(jobs))})
        extra = math.inf if planned.deferral_cost is None else planned.deferral_cost
        assert extra == pytest.approx(moved - oracle.cost(schedule), rel=1e-3, abs=0.5)


def test_the_figures_of_a_plan_add_up(load):
    plant = sites.site(random.Random(3), ["crews", "access", "budget", "fixed", "rate_loss"], 5, 16)
    plan = plantopt.plan(load(plant), horizon="16 d", **EXACT)
    for kind, total in plan.costs.to_dict().items():
        assert sum(getattr(year, kind) for year in plan.years) == pytest.approx(total)
    assert [year.year for year in plan.years] == [2030, 2031]
    assert all(year.stop_work <= year.budget for year in plan.years)
    assert sum(year.stop_work for year in plan.years) == sum(
        stop.setups + sum(each.cost for each in stop.jobs) for stop in plan.stops
    )
    assert [stop.fixed for stop in plan.stops if stop.fixed] == [["boiler"]]


def pair(item, partner):
    return one_unit({"A": item, "B": partner}, lost=500)


def test_a_standby_item_is_renewed_on_line_at_the_risk_of_losing_both(load):
    item = wearing(3, 8, cost=50, hours=12, on_failure=job(900, 30), standby_group="pumps")
    partner = {"life": {"mtbf": "40 d"}, "job": job(0, 0), "standby_group": "pumps"}
    plant = load(pair(item, partner | {"on_failure": job(0, 1000)}))
    plan = plantopt.plan(plant, horizon="12 d", **EXACT)

    def loss(hours):
        chance = 1 - math.exp(-hours / 24 / 40)
        return 1000 * chance + 500 * (hours - 40 * 24 * chance)

    def cost(days):
        gaps = np.diff([0, *days, 12])
        failures = sum(
            oracles.expected_failures(oracles.life_of(item), 0, gap, 200) for gap in gaps
        )
        return len(days) * (50 + loss(12)) + failures * (900 + loss(30))

    best = min((days for n in range(4) for days in combinations(range(1, 12), n)), key=cost)
    assert not plan.stops and tuple(each.day for each in plan.online_jobs) == best
    assert plan.costs.lost_production == pytest.approx(len(best) * loss(12), rel=1e-4)


@pytest.mark.parametrize("needs", [{"any": ["A", "B", "C"]}, {"vote": 2, "of": ["A", "B", "C"]}])
def test_the_risk_of_a_repair_matches_its_simulation(load, needs):
    """A is out for 48 h. B may fail meanwhile, and C may have failed unseen as well."""
    equipment = {
        "A": {"life": {"mtbf": "100 d"}, "job": job(0, 48)},
        "B": {"life": {"mtbf": "20 d"}, "job": job(0, 30)},
        "C": device(rate=365 / 50, interval=20, since=0, cost=0, hours=60),
    }
    plant = one_unit(equipment, lost=100, startup=0)
    plant["units"]["line"]["needs"] = needs
    network = network_of(load(plant))
    draw, runs, hours = np.random.default_rng(0), 100_000, np.arange(0.25, 48, 0.5)
    b_fails = draw.exponential(20 * 24, (runs, 1))
    c_fails = draw.exponential(50 * 24, (runs, 1)) - draw.uniform(0, 20 * 24, (runs, 1))
    b_out = ((b_fails < hours) & (hours < b_fails + 30)).mean(axis=0)
    c_out = (c_fails < hours).mean(axis=0)
    down = b_out * c_out if "any" in needs else b_out + c_out - b_out * c_out
    item = network.plant.equipment["A"]
    assert outage(network, item, item.repair).loss == pytest.approx(
        100 * 48 * down.mean(), rel=0.03
    )


@pytest.mark.parametrize("limit", [{}, {"max_age": "30 d"}])
def test_partners_are_never_planned_out_together(load, limit):
    item = wearing(3, 100, 20, 50, 40, on_failure=job(900, 48), standby_group="pumps", **limit)
    plant = load(pair(item, item))
    plan = plantopt.plan(plant, horizon="200 d", end="none")
    days = [each.day for each in plan.online_jobs]
    assert len(days) >= 4 and min(np.diff(days)) >= 2 and not plan.warnings
    assert plan.lower_bound <= plan.expected_cost < 1.01 * plan.lower_bound
    assert plantopt.check(plant).equipment["A"].partners == ["B"]


def test_partners_that_are_pinned_together_get_a_warning(load):
    item = wearing(job=job(50, 8) | {"pinned": sites.on(5)}, standby_group="pumps")
    plan = plantopt.plan(load(pair(item, item) | {"as_of": sites.AS_OF}), horizon="20 d")
    (warning,) = plan.warnings
    assert f"A and B on {sites.on(5)}" in warning


def test_a_standby_job_rides_on_a_stop_to_be_spared_the_risk(load):
    plant = pair(*[wearing(3, 60, 20, 50, 24, on_failure=job(3000, 48), standby_group="pumps")] * 2)
    fixed = {"boiler": {"date": sites.on(10), "down": {"line": "2 d"}}}
    plan = plantopt.plan(
        load(plant | {"as_of": sites.AS_OF, "stops": {"fixed": fixed}}), horizon="30 d"
    )
    assert [(each.equipment, each.reason) for each in plan.stops[0].jobs] == [
        ("A", "cheaper than on line"),
        ("B", "cheaper than on line"),
    ]


def test_parts_are_ordered_a_lead_time_ahead(load):
    item = wearing(age=95, on_failure={"cost": 90_000})
    item["job"]["lead_time"] = "20 d"
    plan = plantopt.plan(load(one_unit({"A": item}, as_of=sites.AS_OF)), horizon="40 d", step="7 d")
    assert (plan.stops[0].day, plan.stops[0].jobs[0].order_by) == (21, sites.on(1))


def limited(**stops):
    """Two jobs that are due by days 10 and 20, and again 30 days after they are done."""
    work = job(400, 10) | {"labour": {"fitters": "30 h"}}
    equipment = {
        name: {"max_age": "30 d", "age": f"{age} d", "job": dict(work)}
        for name, age in (("A", 20), ("B", 10))
    }
    crews = {"fitters": {"heads": 2, "hours_a_day": 12}}
    return one_unit(equipment, as_of=sites.on(4), crews=crews, stops=stops)


PEAK = {"peak": {"from": sites.on(4), "to": sites.on(20)}}


@pytest.mark.parametrize(
    ("stops", "named", "changes"),
    [
        ({"budget": 1000}, "the budget", ["raise the budget by 200 a year"]),
        ({"min_gap": "40 d"}, "the min_gap of 40 d", ["cut min_gap to 30 d"]),
        ({"longest": "20 h"}, "the longest stop", ["allow a stop of 30 h", "have 3 fitters"]),
        (
            {"longest": "40 h", "min_gap": "25 d"},
            "the longest stop of 40 h, the 2 fitters and the min_gap",
            ["allow a stop of 60 h", "have 3 fitters", "cut min_gap to 15 d"],
        ),
        ({"blackouts": PEAK}, "the blackout 'peak'", [f"end 'peak' on {sites.on(13)}"]),
        (
            {"budget": 100, "min_gap": "40 d"},
            "the budget and the min_gap",
            ["All of these", "raise the budget by", "cut min_gap to 30 d"],
        ),
    ],
)
def test_conflicts_are_named_with_the_least_change(load, stops, named, changes):
    with pytest.raises(plantopt.InfeasibleError) as caught:
        plantopt.plan(load(limited(**stops)), horizon="45 d", step="5 d")
    (problem,) = caught.value.problems
    assert re.search("max_age of 30 d.*conflicts with " + named, problem.cause)
    assert all(change in problem.remedy for change in changes), problem.remedy


def test_a_pinned_job_that_is_also_forbidden_is_named(load):
    item = wearing()
    item["job"] |= {"pinned": sites.on(9), "forbidden": True}
    with pytest.raises(plantopt.InfeasibleError, match=r"equipment.A: .*pinned to.*unpin A"):
        plantopt.plan(load(one_unit({"A": item}, as_of=sites.AS_OF)))


def test_the_example_site_has_a_plan_that_a_planner_would_expect():
    plan = plantopt.plan(PLANTS / "ammonia_site" / "plant.yaml", end="none", gap=0.1)
    assert 3 <= len(plan.stops) <= 8 and plan.gap <= 0.1
    assert [stop.fixed for stop in plan.stops].count(["statutory_turnaround"]) == 1
    assert not [stop for stop in plan.stops if 3 <= stop.date.month <= 5]
    assert any(load.lengthens for stop in plan.stops for load in stop.crews.values())
    assert not [each for each in plan.warnings if "Day 0" not in each]
