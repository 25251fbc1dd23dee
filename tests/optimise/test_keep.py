import copy
import json
import math
import random

import pytest

import plantopt
from tests import oracles, sites
from tests.samples import device, one_unit, wearing
from tests.site_oracle import SiteOracle

EXACT = {"horizon": "8 d", "step": "2 d", "end": "none", "gap": 0}


@pytest.mark.parametrize("seed", range(10))
def test_equals_brute_force(load, seed):
    draw = random.Random(seed)
    plant = sites.site(draw, draw.sample(["crews", "access", "prices"], 1))
    earlier = plantopt.plan(load(plant), **EXACT)
    for item in plant["equipment"].values():
        item["on_failure"]["cost"] = draw.randint(200, 4000)
    move_cost, was = draw.choice([30, 300]), oracles.schedule_of(earlier, plant["equipment"])
    oracle = SiteOracle(plant, 8, 2)

    def charge(schedule):
        if any(
            {job for job in was[name] if job[0] < 3} != {job for job in jobs if job[0] < 3}
            for name, jobs in schedule.items()
        ):
            return math.inf
        total = 0
        for stop in (stop for stop in earlier.stops if stop.day >= 3):
            work = [
                plant["equipment"][name]
                for name, jobs in schedule.items()
                if (stop.day, True) in jobs
            ]
            down = oracles.down_hours(
                plant, [(each["unit"], oracles.amount(each["job"]["duration"])) for each in work]
            )
            total += move_cost * any(job.unit not in down for job in stop.jobs)
        return total

    plan = plantopt.plan(load(plant), keep=earlier, freeze="3 d", move_cost=move_cost, **EXACT)
    best = oracle.least_cost(charge)
    assert plan.expected_cost + plan.move_charge == pytest.approx(best, rel=2e-4)
    assert plan.move_charge == charge(oracles.schedule_of(plan, plant["equipment"]))
    assert plan.lower_bound == pytest.approx(best, rel=2e-4)


PLANT = one_unit({"A": wearing(3, 100, cost=500, on_failure={"cost": 20_000})}, as_of=sites.AS_OF)
SETTINGS = {"horizon": "120 d", "step": "5 d", "end": "none", "gap": 0}


@pytest.fixture
def saved(load, tmp_path):
    plan = plantopt.plan(load(PLANT), out=tmp_path / "earlier.json", **SETTINGS)
    assert [stop.day for stop in plan.stops] == [40, 80]
    return tmp_path / "earlier.json"


def test_a_stop_moves_only_if_that_pays_the_stated_amount(load, saved):
    older = copy.deepcopy(PLANT)
    older["equipment"]["A"]["age"] = "20 d"
    fresh = plantopt.plan(load(older), **SETTINGS)
    stays = plantopt.plan(load(older), keep=saved, freeze="0 d", move_cost=1e5, **SETTINGS)
    moves = plantopt.plan(load(older), keep=saved, freeze="0 d", move_cost=1, **SETTINGS)
    assert {40, 80} <= {stop.day for stop in stays.stops} and stays.move_charge == 0
    assert moves.expected_cost == fresh.expected_cost < stays.expected_cost
    assert fresh.changes is None
    stops = [each for each in moves.changes if each.equipment is None]
    assert {each.before for each in stops} - {None} == {sites.on(40), sites.on(80)}
    assert {each.after for each in stops} == {stop.date for stop in moves.stops}


def test_a_later_day_zero_keeps_the_dates_off_its_own_steps(load, saved):
    settings = SETTINGS | {"horizon": "113 d"}
    plan = plantopt.plan(load(PLANT), date=sites.on(7), keep=saved, freeze="50 d", **settings)
    assert [stop.date for stop in plan.stops] == [sites.on(40), sites.on(80)]
    assert plan.changes == []


def test_a_hard_limit_comes_before_the_freeze(load, saved):
    limited = copy.deepcopy(PLANT)
    limited["equipment"]["B"] = wearing(age=80, max_age="100 d")
    plan = plantopt.plan(load(limited), keep=saved, **SETTINGS)
    (first, *_) = (each for each in plan.changes if each.equipment == "B")
    assert first.before is None and first.after <= sites.on(20)


def test_an_on_line_job_within_a_fixed_stop_stays_frozen(load):
    fixed = {"boiler": {"date": sites.on(10), "down": {"line": "9 d"}}}
    equipment = {"A": wearing(), "T": device(interval=45, since=30, stops_unit=False)}
    plant = load(one_unit(equipment, as_of=sites.AS_OF, stops={"fixed": fixed}))
    earlier = plantopt.plan(plant, **SETTINGS)
    assert earlier.online_jobs[0].day == 15
    assert plantopt.plan(plant, keep=earlier, **SETTINGS).changes == []


def test_the_command_lists_the_changes(write, saved, run):
    words = ["--horizon", "120d", "--step", "5d", "--keep", saved, "--freeze", "0d"]
    result = run("plan", write(PLANT), *words, "--move-cost", 0, "--set", "equipment.A.age=20 d")
    assert "Changes from the earlier plan" in result.output and str(sites.on(40)) in result.output


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("stops: []", "not JSON"),
        ("[]", "not a plan"),
        (lambda plan: plan | {"format": 2}, "later format"),
        (lambda plan: json.loads(json.dumps(plan).replace('"A"', '"Z"')), "none of its items"),
    ],
)
def test_a_file_that_is_not_this_plants_plan(load, saved, content, said):
    plan = json.loads(saved.read_text())
    saved.write_text(content if isinstance(content, str) else json.dumps(content(plan)))
    with pytest.raises(plantopt.InputError, match=said):
        plantopt.plan(load(PLANT), keep=saved)


def test_the_earlier_plan_is_never_written_over(load, saved):
    with pytest.raises(plantopt.InputError, match="is an input"):
        plantopt.plan(load(PLANT), keep=saved, out=saved)
    with pytest.raises(plantopt.InputError, match="no plan to freeze"):
        plantopt.plan(load(PLANT), freeze="9 d")
