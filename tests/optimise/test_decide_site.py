import math
import random

import pytest

import plantopt
from plantopt.api.loading import network_of
from plantopt.policies.gains import kabir_gains
from tests import sites
from tests.oracles import life_of, repair_of
from tests.samples import job, one_unit, wearing
from tests.site_oracle import SiteOracle


@pytest.mark.parametrize("seed", range(40))
def test_equals_brute_force(load, seed):
    draw = random.Random(seed)
    features = ["crews", *draw.sample(["access", "blackout", "longest", "budget", "prices"], 2)]
    plant = sites.site(draw, features, items=7)
    plant["equipment"]["E0"] |= wearing(
        scale=9, hours=6, unit="a", job=plant["equipment"]["E0"]["job"]
    )
    for item in plant["equipment"].values():
        # Cheap jobs on long-lived rivals, so that the gains are worth weighing.
        item["job"]["cost"] //= 4
        item.setdefault("life", wearing()["life"])["weibull"]["scale"] = f"{draw.choice([5, 60])} d"
    loaded, oracle = load(plant), SiteOracle(plant)
    network = network_of(loaded)
    benefits = {
        each.item.name: each.benefit
        for each in kabir_gains(network, ["E0"])
        if each.item.unit in network.stops.delays("a")
    }
    decision = plantopt.decide(loaded, failed="E0", rule="kabir")
    assert decision.expected_saving == pytest.approx(oracle.best_saving(["E0"], benefits), abs=1e-4)
    repair = repair_of(plant["equipment"]["E0"])
    assert decision.breakdown_cost == pytest.approx(repair["cost"] + oracle.alone("E0", repair, 0))


def pumps(**more):
    pump = {"life": {"mtbf": "50 d"}, "standby_group": "pumps"}
    return one_unit({"A": pump | {"job": job(10, 48)}, "B": pump | {"job": job(20, 24)}}, **more)


def test_one_of_a_pair_is_repaired_on_line_at_the_risk_of_losing_both(load):
    decision = plantopt.decide(load(pumps()), failed="B", rule="kabir")
    (risk,) = decision.running_on
    chance = 1 - math.exp(-1 / 50)
    assert not decision.shutdown and decision.breakdown_cost == 20
    assert (risk.partners, risk.stop_chance) == (["A"], pytest.approx(chance))
    hours_down = 24 * (1 - 50 * chance)
    assert risk.expected_loss == pytest.approx(1000 * chance + 100 * hours_down)


def test_with_both_lost_the_unit_is_down_until_the_quicker_repair_ends(load):
    decision = plantopt.decide(load(pumps()), failed=["A", "B"], rule="kabir")
    assert decision.down_hours == {"line": 24}
    assert decision.breakdown_cost == 30 + 1000 + 2400
    assert [each.equipment for each in decision.running_on] == [["A"]]


@pytest.mark.parametrize("rule", ["kabir", "lookahead"])
def test_a_job_on_the_running_partner_waits_for_the_repair(load, rule):
    plant = pumps()
    plant["equipment"]["A"] |= {"age": "90 d", "max_age": "90 d"}
    decision = plantopt.decide(load(plant), failed="B", rule=rule)
    assert not decision.shutdown
    assert [each.reason for each in decision.jobs] == [
        "failed",
        "due: at its max_age of 90 d; only after the work on B",
    ]


def test_a_cut_in_rate_reaches_downstream_once_the_buffer_is_drained(load):
    plant = one_unit({"F": wearing(hours=40, rate_loss="25%", unit="line")})
    plant["units"]["next"] = {"lost_production": "7 / h", "fed_by": {"line": {"buffer": "4 h"}}}
    decision = plantopt.decide(load(plant), failed="F", rule="kabir")
    assert not decision.shutdown
    assert decision.breakdown_cost == 100 + 0.25 * 100 * 40 + 0.25 * 7 * (40 - 16)


def gain(load, item, **more):
    plant = one_unit({"A": item, "F": wearing(scale=900)}, as_of=sites.AS_OF, **more)
    decision = plantopt.decide(load(plant), failed="F", rule="kabir")
    return next(each for each in [*decision.jobs, *decision.skipped] if each.equipment == "A")


def test_a_job_that_could_wait_for_a_fixed_stop_gains_less(load):
    item = wearing(age=80, cost=0)
    fixed = {"fixed": {"boiler": {"date": sites.on(10), "down": {"line": "9 h"}}}}
    in_time = 1 - life_of(item).sf(90) / life_of(item).sf(80)
    assert gain(load, item, stops=fixed).gain == pytest.approx(gain(load, item).gain * in_time)


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"lead_time": "6 weeks"}, "its parts take 42 d"),
        ({"forbidden": True}, "forbidden today"),
        ({"pinned": sites.AS_OF}, "pinned for today"),
    ],
)
def test_the_planner_has_the_last_word_on_a_job(load, keys, said):
    item = wearing(age=80)
    item["job"] |= keys
    assert gain(load, item).reason == said


def test_a_stop_fixed_for_today_is_given(load):
    fixed = {"fixed": {"boiler": {"date": sites.on(-1), "down": {"line": "3 d"}}}}
    plant = load(one_unit({"A": wearing(age=80)}, as_of=sites.AS_OF, stops=fixed))
    decision = plantopt.decide(plant, rule="kabir")
    assert (decision.down_hours, decision.breakdown_cost) == ({"line": 48}, 0)
    assert [each.equipment for each in decision.jobs] == ["A"]


def test_after_a_minimal_repair_the_renewal_is_still_weighed(load):
    plant = load(one_unit({"A": wearing(age=80, on_failure={"cost": 30, "minimal": True})}))
    decision = plantopt.decide(plant, failed="A", rule="kabir")
    assert [(each.action, each.forced) for each in decision.jobs] == [
        ("repair", True),
        ("replace", False),
    ]
