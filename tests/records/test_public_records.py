"""Public records, which cannot be shipped. PLANTOPT_DATA names the folder that holds them."""

import os
from pathlib import Path

import pytest

import plantopt
from tests.samples import ROOT

DATA = Path(os.environ.get("PLANTOPT_DATA", ROOT.parent / "shared" / "data"))
pytestmark = pytest.mark.skipif(not DATA.is_dir(), reason="the public records are not here")


@pytest.mark.parametrize(
    ("name", "failures", "shape", "scale"),
    [
        ("life/air_conditioners", 36, 0.894984, 74.4274),
        ("life/ball_bearings", 23, 2.10185, 81.8746),
        ("life/bearing_cage", 6, 2.03532, 11792.2),
        ("life/generator_fans", 12, 1.05845, 26296.8),
        ("life/power_transformers", 318, 3.46597, 81.4432),
        ("life/shock_absorbers", 11, 3.16047, 27718.7),
        ("life/turbine_cracks", 94, 1.48477, 2182.00),
        ("life/valve_seats", 46, 1.06528, 542.130),
        ("cmms/lives_loader_radiators", 96, 1.34549, 12139.9),
        ("cmms/lives_power_transformers", 318, 3.46597, 81.4432),
        ("cmms/lives_urea_pumps", 47, 0.909545, 52834.1),
    ],
)
def test_life_tables_need_no_flags(name, failures, shape, scale):
    (fit,) = plantopt.fit(DATA / f"{name}.csv").fits
    assert (fit.failures, fit.shape, fit.scale) == pytest.approx((failures, shape, scale), rel=1e-5)


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("excavators_raw.csv", 5485),
        ("pump_a_orders.csv", 27),
        ("pump_b_orders.xlsx", 36),
        ("sap_notification_fields.csv", 3),
        ("sap_operation_fields.csv", 5),
        ("synthetic_pdm_maint.csv", 3286),
    ],
)
def test_exports_need_only_the_meaning_of_their_codes(name, rows):
    with pytest.raises(plantopt.InputError, match="none is guessed"):
        plantopt.fit(DATA / "cmms" / name)
    account = plantopt.fit(DATA / "cmms" / name, otherwise="failure").rows
    assert account.used + account.merged == rows


def test_the_gaps_between_orders_are_those_that_the_source_lists():
    path = DATA / "cmms" / "boom_cylinder_orders.csv"
    (fit,) = plantopt.fit(path, code={"PM01": "failure"}, distribution="exponential").fits
    assert fit.scale == pytest.approx((269 + 185 + 594 + 48 + 579 + 296) / 6)
