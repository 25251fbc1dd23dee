import json
import shutil
from pathlib import Path
from xml.etree import ElementTree

import jsonschema
import pytest
import yaml

import plantopt
from benchmarks import synthetic_orders
from tests.samples import PLANTS, ROOT

EXAMPLE = ("fit", "work_orders.csv", "--mapping", "mapping.yaml")
LIVES = "hours,failed\n410,1\n620,1\n750,1\n880,1\n1040,1\n1310,1\n500,0\n900,0\n1400,0\n"


@pytest.fixture(autouse=True)
def examples(tmp_path, monkeypatch):
    shutil.copytree(PLANTS / "records", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def read(name):
    return Path(name).read_text(encoding="utf-8")


def test_the_shipped_files_are_current(run):
    assert read("work_orders.csv") == synthetic_orders.export()
    assert run(*EXAMPLE, "--out", "lives.yaml").exit_code == 0
    assert read("lives.yaml") == read(PLANTS / "records" / "lives.yaml"), "run the fit again"


def test_init_writes_the_records_and_never_over_a_file(run):
    Path("new").mkdir()
    assert run("init", "new", "--example", "records").exit_code == 0
    assert len(plantopt.check("new/plant.yaml").equipment) == 23
    assert run("init", "new/other.yaml", "--example", "records").exit_code == 2
    assert not Path("new/other.yaml").exists()


def test_json_is_the_result_and_follows_its_schema(run):
    printed = json.loads(run(*EXAMPLE, "--json").stdout)
    assert printed == plantopt.fit("work_orders.csv", mapping="mapping.yaml").to_dict()
    assert {"group", "distribution", "shape", "scale", "failures", "suspensions"} < set(
        printed["fits"][0]
    )
    jsonschema.validate(printed, json.loads(read(ROOT / "schemas" / "fit.schema.json")))


def test_codes_are_listed_and_a_mapping_is_offered(run):
    first = run("fit", "work_orders.csv", "--part", "seal=seal", "--save-mapping", "m.yaml")
    assert first.exit_code == 2
    assert "'ZM03' is not given (300 rows, such as" in first.output
    assert run("fit", "work_orders.csv", "--mapping", "m.yaml").exit_code == 2
    assert "exists already" in run("fit", "work_orders.csv", "--save-mapping", "m.yaml").output
    Path("m.yaml").write_text(read("m.yaml").replace('"?"', "failure"), encoding="utf-8")
    by_file = run("fit", "work_orders.csv", "--mapping", "m.yaml", "--code", "zm03=ignore")
    flags = ("--code", "ZM03=ignore", "--otherwise", "failure", "--part", "seal=seal")
    assert by_file.exit_code == 0
    assert by_file.output == run("fit", "work_orders.csv", *flags).output


def test_a_slip_in_a_mapping_has_its_line(run, write):
    write("codes: {ZM01: failed}\nprats: {}\n", "m.yaml")
    output = run("fit", "work_orders.csv", "--mapping", "m.yaml").output
    assert "m.yaml, line 1: codes.ZM01" in output
    assert "Did you mean 'parts'?" in output


@pytest.mark.parametrize("distribution", ["weibull", "exponential", "lognormal", "normal", "gamma"])
def test_a_plant_gets_the_life_that_was_fitted(write, distribution):
    (fit,) = plantopt.fit(write(LIVES, "t.csv"), distribution=distribution, out="l.yaml").fits
    item = {"class": "t", "age": "1 d", "job": {"cost": 1, "duration": "1 h"}}
    plant = write({"include": ["l.yaml"], "units": {"u": {}}, "equipment": {"X": item}})
    found = plantopt.check(plant).equipment["X"]
    assert found.mean_life == pytest.approx(fit.mean / 24, rel=1e-4)
    written = yaml.safe_load(read("l.yaml"))["classes"]["t"]["life"]["uncertainty"]
    assert written["scale"] == pytest.approx(fit.uncertainty["scale"], rel=1e-3)


@pytest.mark.parametrize(
    ("rows", "printed", "life"),
    [
        ("800,0\n1200,0\n", "Nothing has failed", None),
        ("900,1\n300,0\n", "plan on this life: mtbf 1,200 h", "1200 h"),
    ],
)
def test_thin_data_give_a_reason_and_no_wild_life(run, write, rows, printed, life):
    result = run(
        "fit", write(f"hours,failed\n{rows}", "t.csv"), "--out", "l.yaml", "--out", "p.png"
    )
    assert printed in " ".join(result.output.split())
    assert yaml.safe_load(read("l.yaml"))["classes"]["t"].get("life", {}).get("mtbf") == life


def test_names_stay_text_in_every_file(run, write):
    names = ["=1+1", "a: b #c", "$x^$ <b>", "yes", "泵"]
    rows = [f"2020-0{month}-01,{name},CM" for name in names for month in (1, 2, 4)]
    write("\n".join(["Date,Asset,Type", *rows]), "o.csv")
    outs = [word for name in ("l.yaml", "r.csv", "p.svg") for word in ("--out", name)]
    assert run("fit", "o.csv", "--code", "CM=failure", "--by", "asset", *outs).exit_code == 0
    assert set(yaml.safe_load(read("l.yaml"))["equipment"]) == set(names)
    assert ",'=1+1," in read("r.csv")
    assert "$x^$ <b>: too little data" in ElementTree.parse("p.svg").getroot().itertext()


@pytest.mark.parametrize(
    ("out", "message"),
    [
        ("work_orders.csv", "is an input"),
        ("mapping.yaml", "is an input"),
        ("plant.yaml", "did not write it"),
        ("plant_runs.csv", "did not write it"),
        ("lives.doc", "no format"),
    ],
)
def test_nothing_is_written_over(run, out, message):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    result = run(*EXAMPLE, "--out", "first.json", "--out", out)
    assert (result.exit_code, message in result.output) == (2, True)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_life_needs_a_unit_to_enter_a_plant(run, write):
    path = write(LIVES.replace("hours", "time"), "t.csv")
    assert "--unit h" in run("fit", path, "--out", "l.yaml").output
    assert run("fit", path, "--out", "l.yaml", "--unit", "km").exit_code == 0
    assert "1117.53 km" in read("l.yaml")
