"""Files as released versions saved them. They must open, whole, in every later version."""

import json

import plantopt
from plantopt.api.plan_file import read_plan
from tests.samples import PLANTS, ROOT

FIRST = ROOT / "tests" / "stored" / "format_1"


def test_a_site_with_its_register():
    checked = plantopt.check(FIRST / "site" / "plant.yaml")
    assert (len(checked.units), len(checked.equipment)) == (5, 308)


def test_a_plan_and_a_solver_profile():
    saved = json.loads((FIRST / "plan.json").read_text(encoding="utf-8"))
    assert read_plan(FIRST / "plan.json").to_dict().items() >= saved.items()
    files = {"keep": FIRST / "plan.json", "solver": FIRST / "profile.yaml"}
    assert plantopt.plan(FIRST / "mill.yaml", freeze="2 y", **files).changes == []


def test_a_mapping_and_the_lives_that_it_gave():
    fitted = plantopt.fit(
        PLANTS / "records" / "work_orders.csv", mapping=FIRST / "records" / "mapping.yaml"
    )
    assert {each.group for each in fitted.fits} == {"seal", "bearing", "belt", "positioner"}
    equipment = plantopt.check(FIRST / "records" / "plant.yaml").equipment
    assert equipment and all(item.mean_life for item in equipment.values())
