"""`simulate` as a user meets it: plans, site rules, sharing the work, and bad input."""

import datetime as dt
import json
import random
import signal
import socket
import tracemalloc

import jsonschema
import pytest

import plantopt
from plantopt.base import clock
from plantopt.simulation.policies import POLICIES
from tests import sites
from tests.samples import BENCHMARK_PLANTS, PLANTS, ROOT, job, one_unit, wearing

STARTER, WEAR_15 = PLANTS / "starter.yaml", BENCHMARK_PLANTS / "wear_15.yaml"

pytestmark = pytest.mark.usefixtures("short_tuning")


@pytest.fixture(scope="module")
def plan():
    return plantopt.plan(WEAR_15, horizon="1456 d", step="28 d", end="none", solver="quick")


def test_a_plan_costs_what_it_forecasts(plan):
    made = plantopt.simulate(WEAR_15, policy=["plan", "plan+decide"], plan=plan, runs=2000)
    followed = made.policies["plan"]
    assert made.horizon == 1456 and made.best == "plan+decide"
    assert followed.present_cost == pytest.approx(plan.expected_cost, rel=0.03)
    assert followed.costs.work * 1456 == pytest.approx(plan.costs.work)


@pytest.mark.parametrize("seed", [0, 2, 3])
def test_so_does_a_plan_for_a_site(load, seed):
    features = ["crews", "access", "fixed", "prices", "jobs"]
    plant = load(sites.site(random.Random(seed), features, items=5, horizon=640))
    plan = plantopt.plan(plant, horizon="640 d", step="20 d", end="none", solver="quick")
    followed = plantopt.simulate(plant, policy="plan", plan=plan, runs=4000).policies["plan"]
    assert followed.present_cost == pytest.approx(plan.expected_cost, rel=0.03)


def test_a_plan_is_followed_to_its_horizon_and_no_further(plan, run, tmp_path):
    (path := tmp_path / "plan.json").write_text(json.dumps(plan.to_dict()), encoding="utf-8")
    words = "simulate", WEAR_15, "--plan", path, "--horizon", "9y", "--runs", 4, "--json"
    made = json.loads(run(*words, "--date", "2027-01-14").stdout)
    assert made["horizon"] == 1446 and "plan+decide" in made["policies"]
    assert "The plan ends after 1,446 d" in made["warnings"][-1]
    refused = run("simulate", STARTER, "--plan", path)
    assert refused.exit_code == 2 and "jobs that this plant lacks" in refused.output


def test_the_command(run):
    shown = run("simulate", STARTER, "--runs", 50).stdout
    assert "Cheapest: lookahead" in shown and "95% limits" in shown
    names = [f"--policy={name}" for name in POLICIES if name != "radner-jorgenson"]
    made = json.loads(run("simulate", STARTER, *names, "--horizon=2y", "--runs=1", "--json").stdout)
    schema = (ROOT / "schemas" / "simulation.schema.json").read_text(encoding="utf-8")
    jsonschema.validate(made, json.loads(schema))
    for each in made["policies"].values():
        assert sum(each["costs"].values()) == pytest.approx(each["cost_per_day"])
        assert each["standard_error"] is None


def test_policies_meet_the_same_lives(load):
    # No job pays, so the policies can differ only if their lives do.
    plant = load(one_unit({name: wearing(0.9) for name in "AB"}))
    (gap,) = plantopt.simulate(plant, policy=["failure", "age"], runs=20).differences
    assert (gap.cost_per_day, gap.low, gap.high) == (0, 0, 0)


def test_the_limits_of_a_difference_hold_it_as_often_as_they_claim(load):
    plant = load(one_unit({"A": wearing(3, on_failure=job(9000, 24))}))
    options = {"policy": ["failure", "age"], "horizon": "4 y", "workers": 1}
    true = plantopt.simulate(plant, runs=20_000, **options).differences[0].cost_per_day
    gaps = [
        plantopt.simulate(plant, runs=8, seed=n, **options).differences[0] for n in range(1, 41)
    ]
    assert sum(gap.low < true < gap.high for gap in gaps) >= 34


@pytest.mark.parametrize("policy", ["age", "turnaround", "lookahead"])
def test_policies_keep_to_the_rules_for_stops(load, policy):
    def planned(**rules):
        item = wearing(6, 200, hours=30, on_failure=job(1e5, 1), **rules.pop("item", {}))
        plant = load(one_unit({"A": item}, as_of=dt.date(2030, 1, 1), stops=rules))
        return (
            plantopt.simulate(plant, policy=policy, runs=4).policies[policy].planned_stops_per_year
        )

    always = {"from": dt.date(2030, 1, 1), "to": dt.date(2030, 12, 31), "every_year": True}
    assert planned(min_gap="1 d") > 3
    assert planned(blackouts={"peak": always}) == planned(longest="29 h") == 0
    assert 0 < planned(min_gap="1 y") <= 1 and 0 < planned(budget=250) <= 2


def test_a_hard_limit_overrides_those_rules_and_is_counted(load):
    item = {"max_age": "72 d", "age": "1 d", "job": job(1, 24)}
    plant = load(one_unit({"A": item}, stops={"longest": "20 h"}))
    result = plantopt.simulate(plant, policy="lookahead", runs=1).policies["lookahead"]
    assert result.breaches_per_year == result.planned_stops_per_year == 5


def test_the_numbers_do_not_depend_on_the_workers():
    one, three = (plantopt.simulate(STARTER, runs=70, workers=count) for count in (1, 3))
    assert one == three != plantopt.simulate(STARTER, runs=70, seed=1)


def test_memory_does_not_grow_with_the_horizon():
    plant, peaks = plantopt.load(WEAR_15), []
    for horizon in ("20 y", "20 y", "20000 y"):
        tracemalloc.start()
        plantopt.simulate(plant, policy="failure", horizon=horizon, runs=1)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < peaks[1] + 500_000


def test_ctrl_c_reports_the_runs_that_finished():
    def press(news):
        if news.startswith("Simulated") and not pressed:
            pressed.append(news)
            signal.raise_signal(signal.SIGINT)

    pressed = []
    with clock.command(press):
        made = plantopt.simulate(WEAR_15, policy=["failure", "age"], runs=500_000, workers=2)
    assert made.status == "interrupted" and 0 < made.runs < 50_000
    assert made.policies["failure"].cost_per_day == pytest.approx(1150, rel=0.02)


def test_all_bad_arguments_come_at_once():
    with pytest.raises(plantopt.InputError) as caught:
        plantopt.simulate(STARTER, policy="kabeer", horizon=20, runs=10**12, seed=-1, workers=0)
    assert len(caught.value.problems) == 5 and "Did you mean 'kabir'?" in str(caught.value)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"runs": 10**6, "horizon": "90000 y"}, "events, and the limit is"),
        ({"horizon": "1e9 y"}, "out of range"),
        ({"uncertainty": True}, "No life in this plant has any"),
        ({"policy": "radner-jorgenson"}, "one wearing item"),
        ({"policy": "plan", "horizon": "99 y"}, "needs a plan for the horizon"),
        ({"policy": "age", "interval": "1 y"}, "No policy has an interval"),
        ({"scheduler": " "}, "An address is needed"),
    ],
)
def test_refusals(options, cause):
    with pytest.raises(plantopt.InputError, match=cause):
        plantopt.simulate(STARTER, **options)


def test_an_unreachable_scheduler(monkeypatch):
    monkeypatch.setattr("plantopt.simulation.sharing._CONNECT_SECONDS", 0.3)
    with socket.socket() as ours:  # Held, and not listening.
        ours.bind(("127.0.0.1", 0))
        with pytest.raises(plantopt.InputError, match="No Dask scheduler answers"):
            plantopt.simulate(STARTER, scheduler=f"tcp://127.0.0.1:{ours.getsockname()[1]}")
