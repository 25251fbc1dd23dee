"""Plant files as people write and save them."""

import datetime as dt

import pytest

import plantopt
from plantopt.life.distributions import Exponential, Gamma, Lognormal, Normal, Weibull
from tests.samples import INERT_GAS, PLANTS, device, job, load_plant, one_unit, trip, wearing

HEAD = "as_of: 2027-01-04\nunits:\n  line: {lost_production: 10 / h}\n"
ITEM = "{life: {mtbf: 1 y}, job: {cost: 1, duration: 1 h}}"


def test_tags_stay_as_typed(load):
    tags = ["NO", "ON", "101", "0012", "1e3", "null", "1.10", "2027-01-04"]
    text = HEAD + "equipment:\n" + "".join(f"  {tag}: {ITEM}\n" for tag in tags)
    text += "protections:\n  t: {needs: {any: [NO, 0012, null]}, demand_rate: 1/y, hazard_cost: 1}"
    equipment = load(text).to_dict()["equipment"]
    assert list(equipment) == tags
    assert equipment["NO"]["backup"] == ["0012", "null"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_encodings_and_line_ends(load, encoding, newline):
    text = INERT_GAS.read_text(encoding="utf-8").replace("Air blower", "Gebläse €")
    saved = load(text.replace("\n", newline).encode(encoding)).to_dict()
    assert saved["equipment"] == load(text).to_dict()["equipment"]
    assert any("Windows-1252" in each for each in saved["warnings"]) == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("written", "life"),
    [
        ({"weibull": {"shape": 2, "scale": "2 y", "location": "1 week"}}, Weibull(2, 730, 7)),
        ({"rate": "0.25 / d"}, Exponential(0.25)),
        ({"exponential": {"mtbf": "96 h"}}, Exponential(0.25)),
        ({"lognormal": {"median": "1 y", "sigma": 0.5}}, Lognormal(365, 0.5)),
        ({"normal": {"mean": "100 d", "sd": "10 d"}}, Normal(100, 10)),
        ({"gamma": {"shape": 3, "scale": "800 km"}}, Gamma(3, 100)),
    ],
)
def test_lives(write, written, life):
    item = {"life": written, "job": job(1, 1), "usage": "8 km / d"}
    assert load_plant(write(one_unit({"A": item}))).equipment["A"].life == life


def test_the_copier_counts_pages():
    drum = load_plant(PLANTS / "copier.yaml").equipment["OPC"]
    assert (drum.life.scale, drum.age) == pytest.approx((19.084, 8))


def test_classes_merge_key_by_key_and_alternatives_replace_each_other(write):
    classes = {
        "base": wearing(age=5, max_age="50 d"),
        "long": {"class": "base", "job": {"duration": "20 h"}, "max_age": None},
    }
    equipment = {
        "A": {"class": "long", "life": {"weibull": {"shape": 4}}},
        "B": {"class": "base", "life": {"mtbf": "10 d"}, "last_renewed": "2027-01-01"},
    }
    plant = load_plant(write(one_unit(equipment, classes=classes, as_of="2027-01-04")))
    a, b = plant.equipment.values()
    assert (a.life, a.job.cost, a.job.hours, a.has_max_age) == (Weibull(4, 100), 100, 20, False)
    assert (b.life, b.age, b.max_age) == (Exponential(0.1), 3, 50)


def test_anchors_and_merge_keys(write):
    text = HEAD + f"equipment:\n  A: &a {ITEM}\n  B: {{<<: *a, age: 3 d}}\n  C: *a\n"
    equipment = load_plant(write(text)).equipment
    assert [(item.job.cost, item.age) for item in equipment.values()] == [(1, 0), (1, 3), (1, 0)]


def test_a_later_date_ages_everything(write):
    plant = one_unit({"A": wearing(age=10, max_age="30 d"), "T": device()}, as_of="2027-01-04")
    later = plantopt.check(write(plant), date="2027-02-08")
    assert later.as_of == dt.date(2027, 2, 8)
    assert [(each.equipment, each.days) for each in later.overdue] == [("A", 15), ("T", 5)]
    with pytest.raises(plantopt.InputError, match="before the last job or test on A"):
        plantopt.load(write(plant), date="2026-12-20")


@pytest.mark.parametrize(
    ("plant", "warning"),
    [
        (one_unit({"A": wearing()}, as_of="2020-01-01"), "days ago"),
        (one_unit({"A": wearing()}, as_of=None), "No `as_of`"),
        (one_unit({"A": wearing() | {"age": None}}), "count as new: A"),
        (one_unit({"A": wearing() | {"job": {"cost": 1}}}), "take no time: A"),
        (one_unit({"A": device(test={"since": None})}), "No last test"),
        (one_unit({"A": wearing(age=400)}), "1 in 1,000"),
        (one_unit({"A": wearing(hours=900)}), "quarter of the mean life"),
        (one_unit({"A": wearing(on_failure={"cost": 5})}), "costs less"),
        (one_unit({"A": device(rate=20)}), "further apart"),
        (one_unit({"A": device(demand_rate="1 / y")}), "do nothing"),
        (one_unit({"A": wearing()}, protections=trip("A")), "No `test`"),
        (one_unit({"A": device()}, protections=trip("A", demands=50)), "more often than tests"),
    ],
)
def test_likely_slips_are_warned_of(load, plant, warning):
    (only,) = load(plant).warnings
    assert warning in only


@pytest.mark.parametrize("path", sorted(PLANTS.glob("*.yaml")), ids=lambda path: path.stem)
def test_examples_load_without_warnings(path):
    assert [each for each in plantopt.load(path).warnings if "days ago" not in each] == []
