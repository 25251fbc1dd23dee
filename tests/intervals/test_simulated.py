"""What `intervals` and `plan` forecast, against the simulator."""

import pytest

import plantopt
from tests.samples import (
    PLANTS,
    device,
    job,
    lavaja_exchanger,
    one_unit,
    readings,
    trip,
    wearing,
    weibull,
)


def simulated(plant, policy, runs, **options):
    result = plantopt.simulate(plant, policy=policy, runs=runs, workers=1, **options)
    return result.policies[policy]


def watched(shape):
    inspection = {"warning": "40 d", "cost": 30, "detection": 0.7}
    return wearing(shape, 500, cost=1000, hours=2, on_failure=job(30_000, 9), inspection=inspection)


def fouling(**more):
    curve = {"weibull": {"ultimate": 7, "shape": 1.5, "scale": "90 d"}}
    loss = {"loss": {"cost": "100 / d", "at": 3}}
    return {"job": job(500, 12), "age": "0 d", "fouling": curve | loss | more}


ITEMS = {
    "age": {"P": wearing(3, 200, hours=24, on_failure=job(9000, 96))},
    "minimal repair": {"P": wearing(3, 200, on_failure=job(900, 30) | {"minimal": True})},
    "monitoring": {"P": watched(1)},
    "monitoring and age": {"P": watched(6)},
    "cleaning in a stop": {"E": fouling()},
    "fouling limit": {"E": fouling(limit=2)},
    "cleaning on line": {"E": lavaja_exchanger()},
    "bank": {name: fouling(bank="A", bank_limit=1) for name in "ABC"},
}


@pytest.mark.parametrize("kind", ITEMS)
def test_each_best_policy_costs_what_it_says(load, kind):
    plant = load(one_unit(ITEMS[kind]))
    cost = sum(each.cost_per_day for each in plantopt.intervals(plant).equipment.values())
    found = simulated(plant, "age", 60, horizon="1000 y" if "monitoring" in kind else "200 y")
    assert found.cost_per_day == pytest.approx(cost, rel=0.02)


def protected(diagnosed=0.0, coverage=1.0):
    test = {"cost": 50, "duration": "3 h"}
    sensor = device(1, 60, 0, hours=24, diagnostic_coverage=diagnosed, test=test)
    equipment = {
        "A": sensor,
        "B": sensor,
        "C": device(1, 60, 30, hours=24, diagnostic_coverage=diagnosed, test=test),
        "V": device(0, 90, 0, test=test | {"interval": "auto"}) | {"life": weibull(2.5, 2500)},
        "L": device(
            0.05, 73, 0, max_age="730 d", test={"coverage": coverage, "error_chance": 0.004}
        ),
    }
    needs = {"all": [{"vote": 2, "of": ["A", "B", "C"], "common_cause": 0.2}, "V", "L"]}
    equipment = {name: item | {"age": "100 d"} for name, item in equipment.items()}
    return one_unit(equipment, lost=1e5, protections=trip(needs, 0.01, 1e4, target_fdt=0.07))


def test_the_dead_time_of_a_whole_protection(load):
    def share_found(**details):
        plant = load(protected(**details))
        found = simulated(plant, "age", 60, horizon="1000 y").protections["trip"]
        return found.fdt / plantopt.intervals(plant).protections["trip"].fdt

    assert share_found() == pytest.approx(1, abs=0.02)
    # A repair in the simulator also ends any other fault, for which the forecast takes no credit.
    assert 0.94 < share_found(diagnosed=0.5, coverage=0.7) < 1.005


THINNING = {"readings": readings([10, 9.3, 7.7, 7.05]), "min": 6}
PLANNED = {
    "target": protected(),
    "upkeep": one_unit({"P": watched(2), "E": fouling(limit=4), "X": lavaja_exchanger()}),
    "readings": one_unit({"V": wearing(2, 900, 400, on_failure=job(3000, 9), condition=THINNING)}),
}


@pytest.mark.parametrize("kind", [*PLANNED, "condensers"])
def test_a_plan_costs_what_it_forecasts(load, kind):
    plant = load(PLANNED[kind]) if kind in PLANNED else PLANTS / "condensers.yaml"
    plan = plantopt.plan(plant, horizon="3 y", end="none", gap=0.05)
    found = simulated(plant, "plan", 4000, plan=plan)
    assert found.present_cost == pytest.approx(plan.expected_cost, rel=0.03)
    for name, protection in plan.protections.items():
        assert found.protections[name].fdt == pytest.approx(protection.fdt, rel=0.04)
