import json
import signal

import pytest

import plantopt
from plantopt.base import clock
from tests.samples import job, one_unit, wearing

FAILURE_COST, SPARE_COST = "equipment.A.on_failure.cost", "equipment.B.job.cost"
PLANNING = {"horizon": "200 d", "step": "10 d", "end": "none"}


@pytest.fixture
def plant(write):
    spare = {"life": {"mtbf": "1 y"}, "age": "0 d", "job": job(10, 1)}
    return write(one_unit({"A": wearing(3, on_failure=job(20_000, 8)), "B": spare}))


def test_it_names_the_inputs_that_change_the_plan(plant):
    made = plantopt.sweep(plant, vary={SPARE_COST: [5, 900], FAILURE_COST: [100]}, **PLANNING)
    assert [(each.path, each.changes_decision) for each in made.inputs] == [
        (FAILURE_COST, True),
        (SPARE_COST, False),
    ]
    base, cheap = plantopt.plan(plant, **PLANNING), made.cases[-1]
    assert made.base.stops == [stop.date for stop in base.stops] != cheap.stops == []
    assert cheap.cost == plantopt.plan(plant, set=cheap.set, **PLANNING).expected_cost
    # The old plan's own stops, and its failures at their new price.
    kept = base.expected_cost - 19_900 * base.expected_failures["A"]
    assert cheap.regret == pytest.approx(kept - cheap.cost)


def test_a_sweep_of_simulate(plant):
    options = {"policy": ["failure", "age"], "runs": 20}
    vary = {FAILURE_COST: [15_000, 30_000], "equipment.A.job.cost": [100, 500]}
    made = plantopt.sweep(plant, run="simulate", vary=vary, grid=True, **options)
    assert len(made.cases) == 4 and not any(case.changes_decision for case in made.cases)
    alone = plantopt.simulate(plant, set=made.cases[1].set, **options)
    assert made.cases[1].policies == {n: each.cost_per_day for n, each in alone.policies.items()}


def test_a_sweep_of_simulate_can_change_the_policy(write):
    plant = write(one_unit({name: wearing(3, cost=10) for name in "ABCDEF"}, lost=0, startup=1))
    vary = {"units.line.startup_cost": [5000]}
    made = plantopt.sweep(plant, run="simulate", vary=vary, policy=["age", "turnaround"], runs=8)
    assert (made.base.best, made.cases[0].best) == ("age", "turnaround")
    assert made.cases[0].changes_decision and made.cases[0].regret > 0


def test_the_command_in_two_processes(plant, run):
    words = ["sweep", plant, "--horizon=200d", "--step=10d", "--end=none", "--vary"]
    words += ["equipment.A.on_failure={cost: 100, duration: 8 h},{cost: 20001}"]
    assert "The decision changes with equipment.A.on_failure." in run(*words).stdout
    shared = json.loads(run(*words, "--json", "--workers=2").stdout)
    assert shared == json.loads(run(*words, "--json").stdout) and len(shared["cases"]) == 2


def test_a_case_with_no_feasible_plan(plant):
    vary = {"equipment.A.max_age": ["5 d"]}
    (case,) = plantopt.sweep(plant, vary=vary, **PLANNING).cases
    assert (case.cost, case.changes_decision) == (None, True)


@pytest.mark.parametrize(
    ("path", "value", "can_be_kept"), [("max_age", "20 d", False), ("life.weibull.shape", 1, True)]
)
def test_a_plan_that_breaks_a_limit_or_wastes_its_jobs_does_not_hold(
    plant, path, value, can_be_kept
):
    (case,) = plantopt.sweep(plant, vary={f"equipment.A.{path}": [value]}, **PLANNING).cases
    assert case.changes_decision and (case.regret is not None) == can_be_kept


def test_ctrl_c_reports_the_cases_that_finished(plant):
    def press(news):
        if news.startswith("1 of 3"):
            signal.raise_signal(signal.SIGINT)

    with clock.command(press):
        made = plantopt.sweep(plant, vary={SPARE_COST: [1, 2, 3]}, **PLANNING)
    assert (made.status, len(made.cases)) == ("interrupted", 1)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"vary": {}}, "No input is named"),
        ({"vary": {SPARE_COST: [1, "dear"]}}, "'dear' cannot be read"),
        ({"vary": {"equipment.A.job.cots": [1]}}, "Did you mean 'cost'"),
        ({"vary": {SPARE_COST: range(10**9)}}, "over 1,000 cases"),
        ({"vary": {SPARE_COST: [1]}, "runs": 5}, "`plan` does not take this"),
    ],
)
def test_refusals(plant, options, cause):
    with pytest.raises(plantopt.InputError, match=cause):
        plantopt.sweep(plant, **options)
