import math

import pytest

import plantopt
from tests.samples import INERT_GAS, INERT_GAS_1980, device, one_unit, trip, wearing


@pytest.mark.parametrize(("name", "risk", "cost"), [("relay", 589.2, 8_250), ("QZ", 0.82, 14_000)])
def test_the_1980_devices_are_repaired_on_line(name, risk, cost):
    decision = plantopt.decide(INERT_GAS_1980, failed=[name])
    (choice,) = decision.protective
    assert (choice.online_risk, choice.shutdown_cost) == pytest.approx((risk, cost), rel=1e-3)
    assert not choice.shutdown and not decision.shutdown
    assert decision.breakdown_cost == 50


def risk(hours, demands=3.34, hazard=1e5):
    return hazard * (1 - math.exp(-demands * hours / 8760))


def test_two_of_three_analysers_out_leaves_only_the_temperature_trip():
    switch = 1 - math.exp(-0.75 * 15.5 / 365)
    thermocouple = 1 - math.exp(-0.5 * 10.5 / 365)
    temperature_trip = 1 - (1 - switch) * (1 - thermocouple**2)
    one, two = (
        plantopt.decide(INERT_GAS, failed=failed).protective[0] for failed in (["Q1"], ["Q1", "Q2"])
    )
    assert two.online_risk == pytest.approx(risk(24) * temperature_trip, rel=2e-3)
    assert two.shutdown_cost == 12_500
    assert one.online_risk < two.online_risk / 5


def test_a_stated_backup_does_not_count_when_it_has_failed_too():
    (choice,) = plantopt.decide(INERT_GAS_1980, failed=["QZ", "TZ"]).protective
    assert choice.online_risk == pytest.approx(risk(27))


def test_a_dear_hazard_shuts_down_and_opens_an_opportunity(load):
    plant = load(one_unit({"S": device(), "P": wearing(age=90)}, protections=trip("S")))
    decision = plantopt.decide(plant, failed="S")
    assert decision.protective[0].online_risk == pytest.approx(risk(10, 2, 1e6))
    assert decision.down_hours == {"line": 10}
    assert decision.breakdown_cost == 50 + 2000
    assert [job.equipment for job in decision.jobs] == ["S", "P"]


def test_only_the_hours_beyond_another_stop_are_weighed():
    (choice,) = plantopt.decide(
        INERT_GAS_1980, failed=["relay"], stop={"generator": "10 h"}
    ).protective
    assert (choice.online_risk, choice.shutdown_cost) == pytest.approx((risk(5.5), 2_750))


def test_the_stop_may_end_once_the_quicker_repair_revives_the_trip(load):
    equipment = {"A": device(0.01, hours=4), "B": device(0.01, hours=100)}
    plant = load(one_unit(equipment, protections=trip({"any": ["A", "B"]}, hazard=1e7)))
    decision = plantopt.decide(plant, failed=["A", "B"])
    assert decision.down_hours == {"line": 4}


def test_a_device_that_is_tested_off_line_is_repaired_off_line():
    decision = plantopt.decide(INERT_GAS, failed=["TV1"])
    (choice,) = decision.protective
    assert choice.shutdown and choice.online_risk < choice.shutdown_cost == 6_500


def test_overdue_work_is_forced_though_nothing_has_failed():
    decision = plantopt.decide(INERT_GAS, ages={"P1": "31 d"}, since={"Q1": "40 d"})
    forced = {job.equipment: job for job in decision.jobs if job.forced}
    assert decision.shutdown and set(forced) == {"P1", "Q1"}
    assert forced["P1"].reason == "overdue: 24 h past its max_age of 30 d"
    assert not plantopt.decide(INERT_GAS, since={"Q1": "40 d"}).shutdown
