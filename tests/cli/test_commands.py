import json
import os
import subprocess
import sys

import jsonschema
import pytest

import plantopt
from tests.samples import INERT_GAS, PLANTS, ROOT, one_unit, wearing


def as_process(*words, **environment):
    command = [sys.executable, *map(str, words)]
    return subprocess.run(command, capture_output=True, env=os.environ | environment, check=False)


@pytest.mark.parametrize(
    ("words", "schema"),
    [(["check"], "check"), (["decide", "--failed", "R1"], "decision"), (["plan"], "plan")],
)
def test_json_follows_its_schema_and_text_fits_the_screen(run, words, schema):
    printed = json.loads(run(*words, INERT_GAS, "--json").stdout)
    described = (ROOT / "schemas" / f"{schema}.schema.json").read_text(encoding="utf-8")
    jsonschema.validate(printed, json.loads(described))
    lines = run(*words, INERT_GAS).stdout.splitlines()
    assert max(len(line) for line in lines if not line.startswith("Warning")) <= 80


def test_flags_are_keywords(run):
    words = "--failed P1 --age P2=5d --since FC=50d --stop main_plant=2h --date 2027-01-05 --json"
    expected = plantopt.decide(
        INERT_GAS,
        failed=["P1"],
        ages={"P2": "5 d"},
        since={"FC": "50 d"},
        stop={"main_plant": "2 h"},
        date="2027-01-05",
    )
    assert json.loads(run("decide", INERT_GAS, *words.split()).stdout) == expected.to_dict()


def test_exit_statuses(run, write):
    bad = run("plan", write("unit: 3"), "--json")
    assert (bad.exit_code, bad.stdout) == (2, "")
    assert "plant.yaml, line 1" in bad.stderr and "Traceback" not in bad.stderr
    assert run("decide", INERT_GAS, "--age", "P1").exit_code == 2
    infeasible = run("plan", INERT_GAS, "--step", "56d")
    assert infeasible.exit_code == 1 and "equipment.R1" in infeasible.stderr


def test_a_fault_in_the_program_shows_no_traceback_unless_asked(run, monkeypatch):
    monkeypatch.setattr("plantopt.api.loading.gather", lambda path: 1 / 0)
    assert run("check", INERT_GAS).exit_code == 3
    assert isinstance(run("check", INERT_GAS, "--debug").exception, ZeroDivisionError)


@pytest.mark.parametrize("example", [path.stem for path in sorted(PLANTS.glob("*.yaml"))])
def test_init_writes_a_plant_that_plans_and_never_overwrites(run, tmp_path, example):
    path = tmp_path / "new.yaml"
    assert run("init", path, "--example", example).exit_code == 0
    assert (tmp_path / "plant.schema.json").exists()
    planned = run("plan", path, "--solver", "quick")
    assert planned.exit_code == 0 and "Warning" not in planned.stdout
    path.write_text("mine", encoding="utf-8")
    assert run("init", path).exit_code == 2
    assert path.read_text(encoding="utf-8") == "mine"


def test_out_saves_the_plan_but_never_over_the_plant(run, write, tmp_path):
    plant = write(one_unit({"A": wearing()}), "plant.json")
    printed = run("plan", plant, "--json", "--out", tmp_path / "a.json").stdout
    assert (tmp_path / "a.json").read_text(encoding="utf-8") == printed
    for bad in (plant, tmp_path / "a.doc", tmp_path / "nowhere" / "a.json"):
        assert run("plan", plant, "--out", bad).exit_code == 2
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.json", "plant.json"]


@pytest.mark.parametrize("command", [["check"], ["plan"], ["decide", "--stop", "line=9h"]])
def test_names_stay_text(run, write, command):
    plant = write(one_unit({"[bold]:cat:": wearing(max_age="50 d"), "a\x1b[2Jb": wearing()}))
    printed = run(*command, plant).stdout
    assert "[bold]:cat:" in printed and "\x1b" not in printed


def test_long_tables_are_cut_unless_all_is_asked_for(run, write):
    plant = write(one_unit({f"E{n}": wearing() for n in range(100)}))
    assert "60 more" in run("check", plant).stdout
    assert "E99" in run("check", plant, "--all").stdout


def test_output_survives_a_windows_code_page(write):
    plant = write(one_unit({"泵": wearing()}))
    done = as_process("-m", "plantopt", "check", plant, PYTHONIOENCODING="cp1252")
    assert done.returncode == 0 and b"\\u6cf5" in done.stdout


def test_help_loads_nothing_heavy():
    done = as_process("-X", "importtime", "-m", "plantopt", "--help")
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.decode().splitlines()}
    assert b"decide" in done.stdout and "typer" in loaded
    assert not loaded & {"numpy", "pydantic", "pyomo", "networkx", "rich.console"}
