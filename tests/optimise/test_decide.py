import math
import random
from functools import partial

import pytest

import plantopt
from tests import oracles
from tests.samples import INERT_GAS, INERT_GAS_1980, device, job, one_unit, wearing

kabir = partial(plantopt.decide, rule="kabir")


def test_the_published_case():
    result = kabir(plantopt.load(INERT_GAS_1980), failed=["R1"]).to_dict()
    assert result["shutdown"]
    assert result["down_hours"] == {"generator": 72, "main_plant": 24}
    assert result["breakdown_cost"] == 61_000
    assert result["skipped"] == []
    gains = {job["equipment"]: job["gain"] for job in result["jobs"]}
    assert gains.pop("R1") is None
    assert {name: round(gain, 1 if gain > 10 else 2) for name, gain in gains.items()} == {
        **dict.fromkeys(["P1", "P2", "P3"], 1693.1),
        **dict.fromkeys(["FC", "FrC"], 652.9),
        **dict.fromkeys(["CV1", "CV2"], 1079.8),
        "HE1": 1080.8,
        "relay": 589.4,
        "Z": 589.8,
        "QZ": 2.29,
        "TZ": 2.57,
    }
    assert result["expected_saving"] == pytest.approx(sum(gains.values()))


def test_with_no_failure_the_plant_keeps_running():
    decision = kabir(INERT_GAS)
    assert (decision.shutdown, decision.jobs, decision.expected_saving) == (False, [], 0)
    assert len(decision.skipped) == 23
    assert all(each.gain <= 0 and each.reason for each in decision.skipped)


def test_a_stop_from_outside_is_free():
    decision = kabir(INERT_GAS_1980, stop={"generator": "26 h"})
    assert decision.breakdown_cost == 0
    assert decision.down_hours == {"generator": 26}
    assert decision.worst_case_hours == {"generator": 27}
    assert {"P1", "FC"} <= {job.equipment for job in decision.jobs}
    assert {"R1", "HE1"} <= {job.equipment for job in decision.skipped}


def test_a_stop_downstream_is_no_opportunity_upstream():
    decision = kabir(INERT_GAS_1980, stop={"main_plant": "100 h"})
    assert (decision.down_hours, decision.jobs) == ({"main_plant": 100}, [])


def test_jobs_that_pay_only_by_sharing_a_longer_stop(load):
    twin = wearing(age=150, cost=10, hours=20)
    equipment = {"F": wearing(scale=5000, hours=2), "A": twin, "B": twin}
    decision = kabir(load(one_unit(equipment)), failed=["F"])
    extra = 100 * (20 - 2)
    assert decision.down_hours == {"line": 20}
    assert all(0 < job.gain < extra for job in decision.jobs[1:]) and len(decision.jobs) == 3
    assert decision.expected_saving == pytest.approx(2 * decision.jobs[1].gain - extra)


def random_plant(seed):
    draw = random.Random(seed)
    equipment = {}
    for index in range(draw.randint(3, 10)):
        cost, hours = draw.randint(10, 400), draw.choice([2, 6, 10, 12, 30])
        if index > 1 and draw.random() < 0.35:
            item = device(draw.uniform(0.2, 4), 60, draw.randint(0, 59), cost, hours)
        else:
            scale = draw.choice([60, 100, 900])
            item = wearing(draw.uniform(1.2, 4), scale, draw.randint(0, 100), cost, hours)
            item["on_failure"] = job(2 * cost, hours + draw.choice([0, 4]))
        equipment[f"E{index}"] = item | {"unit": "line"}
    plant = one_unit(equipment, lost=draw.choice([5, 30, 100]))
    feed = {"line": {"buffer": "10 h"}}
    plant["units"]["next"] = {"lost_production": "20 / h", "startup_cost": 90, "fed_by": feed}
    return plant, ["E0", "E1"][: draw.randint(1, 2)]


def kabir_benefits(plant, failed):
    items = plant["equipment"]
    ages = {
        n: 0 if n in failed else oracles.amount(i["age"]) for n, i in items.items() if "age" in i
    }
    lives = {name: oracles.life_of(item) for name, item in items.items()}
    benefits, fault_chances = {}, {}
    for name in items.keys() - failed:
        item, life = items[name], lives[name]
        stop = oracles.stop_cost(plant, [("line", oracles.amount(item["job"]["duration"]))])
        if "test" in item:
            fault_chances[name] = life.cdf(oracles.amount(item["test"]["since"]))
            benefits[name] = (item["job"]["cost"] + stop) * life.cdf(60)
            benefits[name] -= item["job"]["cost"] * fault_chances[name]
        else:
            rivals = ages.keys() - {name}
            first = math.prod(
                oracles.fails_before(life, ages[name], lives[n], ages[n]) for n in rivals
            )
            mean = life.expect(lb=ages[name], ub=life.isf(1e-16), conditional=True)
            benefits[name] = stop * first - item["job"]["cost"] * (mean - ages[name]) / mean
    return benefits, fault_chances


@pytest.mark.parametrize("seed", range(15))
def test_equals_brute_force(load, seed):
    plant, failed = random_plant(seed)
    best = oracles.best_saving(plant, failed, *kabir_benefits(plant, failed))
    assert kabir(load(plant), failed=failed).expected_saving == pytest.approx(best, abs=0.01)


def test_all_bad_arguments_come_at_once():
    with pytest.raises(plantopt.InputError) as caught:
        plantopt.decide(INERT_GAS, failed=["r1"], ages={"P1": 20}, stop={"gen": "1 h"}, rule="x")
    assert len(caught.value.problems) == 4
    assert "Did you mean 'R1'?" in str(caught.value)
