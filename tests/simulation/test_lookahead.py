"""How good the lookahead rule is, what it knows, and its cache."""

import datetime as dt
import random
import subprocess
import sys

import pytest
from scipy import integrate, stats

import plantopt
from plantopt.life.competing import first_chances
from plantopt.life.distributions import Fixed, Weibull
from plantopt.simulation import cache, tuning
from tests.samples import BENCHMARK_PLANTS, INERT_GAS, PLANTS, ROOT, job, one_unit, wearing
from tests.simulation import joint_oracle


@pytest.mark.parametrize("case", [2, 7, "copier"])
def test_within_one_per_cent_of_the_optimum(load, case):
    if case == "copier":
        figures, plant, steps = joint_oracle.COPIER, PLANTS / "copier.yaml", 6
    else:
        figures = joint_oracle.random_case(random.Random(case), 2 + case % 2)
        plant, steps = load(joint_oracle.plant_of(*figures)), 8 if case % 2 else 24
    best = joint_oracle.optimum(*figures, steps_in_shortest_life=steps)
    made = plantopt.simulate(plant, policy="lookahead", horizon="500 y", runs=32)
    assert made.policies["lookahead"].cost_per_day == pytest.approx(best, rel=0.01)


@pytest.mark.parametrize(("name", "saving", "runs"), [("wear_15", 0.25, 20), ("wear_50", 0.4, 3)])
def test_cheaper_than_kabir_and_turnarounds(name, saving, runs):
    policies = ["kabir", "turnaround", "lookahead"]
    plant = BENCHMARK_PLANTS / f"{name}.yaml"
    made = plantopt.simulate(plant, policy=policies, horizon="100 y", runs=runs)
    kabir, turnaround, lookahead = (made.policies[each].cost_per_day for each in policies)
    assert lookahead < (1 - saving) * kabir and lookahead < turnaround


@pytest.mark.parametrize("path", sorted(PLANTS.glob("*.yaml")), ids=lambda path: path.stem)
def test_no_policy_is_cheaper_on_an_example(path):
    policies = ["failure", "age", "turnaround", "kabir", "kabir-exact", "lookahead"]
    made = plantopt.simulate(path, policy=policies, horizon="40 y", runs=10)
    for gap in made.differences:
        assert gap.policy != "lookahead" or gap.cost_per_day <= 2 * gap.standard_error + 1e-9


def worn(count, age):
    item = wearing(3, 300, age, cost=500, on_failure=job(8000, 24))
    return one_unit({f"E{number}": item for number in range(count)}, startup=5000)


@pytest.mark.parametrize("count", [1, 2, 3, 5])
def test_it_advises_a_stop_when_nothing_has_failed(load, count):
    assert not plantopt.decide(load(worn(count, 20))).shutdown
    decision = plantopt.decide(load(worn(count, 400)))
    assert decision.down_hours == {"line": 8} and len(decision.jobs) == count
    assert not any(each.forced for each in decision.jobs) and decision.expected_saving > 0
    waits = plantopt.decide(load(worn(count, 400) | {"notice": "10 d"}))
    assert not waits.shutdown and (waits.advised_stop.day, len(waits.advised_stop.jobs)) == (
        10,
        count,
    )


def test_it_advises_a_stop_for_when_parts_could_arrive(load):
    plant = worn(5, 400)
    for item in plant["equipment"].values():
        item["job"]["lead_time"] = "30 d"
    decision = plantopt.decide(load(plant))
    assert (decision.shutdown, decision.advised_stop.day) == (False, 30)


def test_it_waits_for_a_stop_that_is_fixed_or_planned(load):
    def gain(plant, **more):
        decision = plantopt.decide(load(plant), stop={"line": "8 h"}, **more)
        return max(each.gain for each in decision.jobs + decision.skipped)

    soon = {"date": dt.date.today() + dt.timedelta(3), "down": {"line": "8 h"}}
    plant, fixed = worn(5, 200), worn(5, 200) | {"stops": {"fixed": {"boiler": soon}}}
    # With a stop in three days, all that is gained is three days' risk of a failure.
    assert gain(fixed) < 200 and gain(plant) > 500
    assert gain(plant, plan=plantopt.plan(load(fixed), horizon="1 y", solver="quick")) < 200
    assert not plantopt.decide(load(worn(5, 400) | {"stops": fixed["stops"]})).shutdown


def test_it_keeps_to_blackouts(load):
    today = {"from": dt.date.today(), "to": dt.date.today()}
    assert not plantopt.decide(load(worn(5, 400) | {"stops": {"blackouts": {"a": today}}})).shutdown


def test_it_has_a_verdict_on_every_role():
    decision = plantopt.decide(INERT_GAS, failed="R1", since={"TV1": "88 d"})
    roles = plantopt.check(INERT_GAS).equipment
    assert {each.equipment for each in decision.jobs + decision.skipped} == roles.keys()
    assert {roles[each.equipment].role for each in decision.jobs} == {1, 2, 3, 4, 6}


def test_an_item_that_needs_no_stop_is_renewed_at_its_best_age(load):
    plant = worn(1, 400)
    plant["equipment"]["E0"] |= {"stops_unit": False}
    decision = plantopt.decide(load(plant))
    assert not decision.shutdown and [each.in_stop for each in decision.jobs] == [False]


def test_the_cache_outlasts_ages_dates_and_damage(load, tmp_path, monkeypatch):
    races = []
    monkeypatch.setattr(tuning, "_race", lambda *_: races.append(1) or tuning.Tuning())
    monkeypatch.setenv(cache.VARIABLE, str(tmp_path / "cache"))
    first = plantopt.decide(load(worn(5, 100)), failed="E0")
    plantopt.decide(load(worn(5, 150)), date=dt.date.today() + dt.timedelta(40))
    assert len(races) == 1
    plantopt.decide(load(worn(5, 100)), set={"equipment.E0.job.cost": 501})
    assert len(races) == 2
    for path in cache.folder().iterdir():
        path.write_bytes(path.read_bytes()[:50])
    assert plantopt.decide(load(worn(5, 100)), failed="E0") == first
    monkeypatch.setenv(cache.VARIABLE, str(tmp_path / "plant.yaml" / "not a folder"))
    assert plantopt.decide(load(worn(5, 100)), failed="E0") == first


def test_with_a_warm_cache_decide_does_not_load_numba():
    plantopt.decide(INERT_GAS)
    script = "import plantopt, sys; plantopt.decide(sys.argv[1]); sys.exit('numba' in sys.modules)"
    subprocess.run([sys.executable, "-c", script, INERT_GAS], check=True, cwd=ROOT)


def test_the_exact_chance_of_failing_first():
    equal = [Weibull(2, 30) for _ in range(7)]
    assert first_chances(equal, equal) == pytest.approx([1 / 7] * 7)
    # P1 and HE1 in Kabir's example, with R1 new.
    lives = [*(Weibull(2, 30).after(20) for _ in "123"), Weibull(2, 40), Weibull(2, 40).after(25)]
    assert first_chances(lives, lives)[[0, 4]] == pytest.approx([0.26475, 0.17961], abs=2e-5)
    one, other = stats.weibull_min(0.8, scale=50), stats.weibull_min(4, scale=60)
    expected = integrate.quad(lambda days: one.pdf(days) * other.sf(days), 0, 45)[0]
    rivals = [Weibull(4, 60), Fixed(45)]
    assert first_chances([Weibull(0.8, 50)], rivals) == pytest.approx([expected], rel=1e-4)
