"""Plants in several files, and changes tried with `set`."""

import datetime as dt
import json

import pytest

import plantopt
from plantopt.api.loading import network_of
from plantopt.life.distributions import Weibull

BASE = """\
as_of: 2027-01-04
currency: EUR
units:
  gamma: {lost_production: 10 / h}
classes:
  pump: {life: {weibull: {shape: 2, scale: 300 d}}, job: {cost: 100, duration: 2 h}, age: 1 d}
equipment:
  P1: {class: pump, age: 5 d}
  P1.2: {class: pump}
  normal: {class: pump}
stops: {budget: 900}
"""


def model(plant):
    return network_of(plant).plant


def refusal(path, **arguments):
    with pytest.raises(plantopt.InputError) as caught:
        plantopt.load(path, **arguments)
    (problem,) = caught.value.problems
    return str(problem)


def test_later_files_lie_over_earlier_ones_and_the_plant_over_all(write, tmp_path):
    (tmp_path / "more").mkdir()
    write(BASE, "base.yaml")
    first = "include: ../base.yaml\nclasses: {pump: {job: {cost: 1, duration: 3 h, action: a}}}"
    write(first, "more/first.yaml")
    write("include: base.yaml\nclasses: {pump: {job: {cost: 2, action: b}}}", "second.yaml")
    top = "include: [more\\first.yaml, second.yaml]\nclasses: {pump: {job: {action: c}}}\n"
    top += "equipment: {P1: {last_renewed: 2027-01-01}, P1.2: null, gamma: {class: pump}}"
    plant = model(plantopt.load(write(top)))
    item = plant.equipment["P1"]
    assert (item.job.hours, item.job.cost, item.job.action, item.age) == (3, 2, "c", 3)
    assert list(plant.equipment) == ["P1", "normal", "gamma"]
    assert [each.stem for each in plant.sources] == ["plant", "first", "base", "second"]


@pytest.mark.parametrize(
    ("included", "said"),
    [
        ("\nequipment: {P1: {job: {action: ''}}}", "more.yaml, line 2: equipment.P1.job.action"),
        ("a: [", "more.yaml, line 2: This is not valid YAML"),
        ("include: plant.yaml", "loop: plant.yaml -> more.yaml -> plant.yaml"),
        ("include: moor.yaml", "more.yaml, line 1: include: 'moor.yaml': There is no such file"),
        ("include: [{a: b}]", "A file's name is needed"),
        ("format: 2", "Upgrade"),
        ("currency: USD", "Nothing is converted"),
        ("as_of: soon", "more.yaml, line 1: as_of"),
        ("as_of: 2026-06-01\nequipment: {normal: {age: 9 d}}", "as of 2026-06-01, but"),
        ("equipment: {p-1: {life: {mtbf: 1 y}}}", "no item 'p-1'. Did you mean 'P1'?"),
    ],
)
def test_faults_in_an_included_file(write, included, said):
    write(included, "more.yaml")
    assert said in refusal(write(BASE + "include: more.yaml"))


def test_a_change_to_a_misspelt_item_names_the_right_one(write):
    write(BASE, "base.yaml")
    path = write("include: base.yaml\nequipment: {nromal: {max_age: 1 y}}")
    assert "Did you mean 'normal'?" in refusal(path)


def test_a_fitted_life_takes_nothing_from_the_life_that_it_replaces(write):
    life = "{weibull: {shape: 3, scale: 90 d}, uncertainty: {scale: 0.1}}"
    write(f"equipment: {{P1: {{life: {life}}}}}", "fitted.yaml")
    path = write(BASE.replace("300 d", "300 d, location: 9 d") + "include: fitted.yaml")
    assert model(plantopt.load(path)).equipment["P1"].life == Weibull(3, 90)
    swapped = plantopt.load(path, set={"equipment.P1.life.mtbf": "1 y"})
    assert model(swapped).equipment["P1"].life_uncertainty is None


def test_includes_nest_only_so_deep(write):
    for depth in range(12):
        write(f"include: {depth + 1}.yaml", f"{depth}.yaml")
    assert "deeper than the limit" in refusal(write(BASE + "include: 0.yaml"))


@pytest.mark.parametrize(
    ("included", "said"),
    [
        ("equipment: {P7: {life: {mtbf: 1 y}}}", "no such item, so the data is not used for: P7"),
        ("classes: {pumps: {life: {mtbf: 1 y}}}", "If 'pumps' is 'pump'"),
        ("classes: {pump: {life: {mtbf: 1 y}}}", "line 6: This replaces the life"),
        ("equipment: {P1: {last_renewed: 2026-01-01}}", "line 8: This replaces"),
        ("as_of: 2026-06-01\nequipment: {normal: {last_renewed: 2026-05-01}}", "from 2026-06-01"),
    ],
)
def test_fitted_data_is_never_dropped_unseen(write, included, said):
    write(included, "fitted.yaml")
    plant = plantopt.load(write(BASE + "include: fitted.yaml"), date="2027-01-04")
    assert sum(said in each for each in plant.warnings) == 1
    assert set(model(plant).equipment) == {"P1", "P1.2", "normal"}


def test_set_gives_what_editing_the_file_gives(write):
    edited = BASE.replace("P1.2: {class: pump", "P1.2: {class: pump, life: {mtbf: 2 y}")
    edited = edited.replace("cost: 100", "cost: 7").replace("900", "{other: 900, 2028: 5}")
    expected = plantopt.load(write(edited))
    changes = {
        "equipment.P1.2.life": "{mtbf: 2 y}",
        "classes.pump.job.cost": 7,
        "stops.budget.2028": "5",
    }
    changed = plantopt.load(write(BASE), set=changes)
    assert changed.to_dict() == expected.to_dict()
    assert model(changed).stop_rules.budgets == {None: 900, 2028: 5}


def test_set_copies_a_loaded_plant_with_its_date_and_earlier_changes(write):
    path = write(BASE)
    plant = plantopt.load(path, date="2027-01-14", set={"equipment.P1.job.cost": 900})
    path.unlink()
    copy = plantopt.load(plant, set={"equipment.P1": {"age": "20 d"}})
    assert copy.as_of == dt.date(2027, 1, 14)
    assert (model(copy).equipment["P1"].age, model(copy).equipment["P1"].job.cost) == (30, 900)
    assert model(plantopt.load(plant, set={"name": "same"})).equipment["P1"].age == 15


@pytest.mark.parametrize(
    ("path", "value", "said"),
    [
        ("equipment.P11.job.cost", "1", "Did you mean 'P1'?"),
        ("equipment.P1.3.age", "1 d", "no entry 'P1.3'"),
        ("equipment.P1.3", "{class: pump}", "no entry 'P1.3'"),
        ("equipment.P1.jbo.cost", "1", "Did you mean 'job'?"),
        ("equipment.P1.agee", "1 d", "Did you mean 'age'?"),
        ("equipment.P1.age.x", "1", "no keys of its own"),
        ("equipment.P1.age", "12", "--set: equipment.P1.age: '12' has no unit"),
        ("equipment.P1.job", "{cost: 1", "not valid YAML"),
        ("equipment.P1.job.labour.fitters", "1 h", "no crew 'fitters'"),
        ("include", "other.yaml", "cannot be set"),
    ],
)
def test_a_wrong_setting(write, path, value, said):
    assert said in refusal(write(BASE), set={path: value})


def test_a_setting_that_no_item_takes_is_warned_of(write):
    plant = write(BASE.replace("{class: pump}", "{class: pump, age: 2 d}"))
    for key, value, warned in (("age", "9 d", True), ("job.cost", 5, False)):
        warnings = plantopt.load(plant, set={f"classes.pump.{key}": value}).warnings
        assert any("nothing changes" in each for each in warnings) == warned


def test_set_from_the_command(write, run):
    flags = [write(BASE), "--json", "--set", "classes.pump.job.cost=1000", "--set", "stops=null"]
    assert json.loads(run("check", *flags).stdout)["equipment"]["P1"]["failure_cost"] == 1020
    assert json.loads(run("decide", *flags, "--failed", "P1").stdout)["breakdown_cost"] == 1020
