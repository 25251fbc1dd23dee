import json
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

import plantopt
from plantopt.api import planning
from tests.samples import INERT_GAS, INERT_GAS_1980, PLANTS, one_unit, wearing

COMMANDS = {
    "check": [INERT_GAS],
    "decide": [INERT_GAS, "--failed", "R1"],
    "intervals": [INERT_GAS_1980],
    "fit": [PLANTS / "records" / "plant_runs.csv"],
    "parts": ["pump"],
    "demonstrate": ["--acceptable", "0.95", "--unacceptable", "0.85"],
    "requirement": ["--mean", "2 y"],
    "interference": ["--stress", "300", "--strength", "normal mean=420 sd=35"],
}


@pytest.fixture
def plant(write):
    return write(one_unit({"A": wearing()}, plan={"horizon": "70 d", "step": "14 d"}))


@pytest.fixture
def meanwhile(monkeypatch):
    """Have something happen during the solve."""

    def arrange(event):
        solve = planning.make_plan
        monkeypatch.setattr(planning, "make_plan", lambda *given: (event(), solve(*given))[1])

    return arrange


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_saves_every_format(run, tmp_path, command):
    files = [tmp_path / f"a.{suffix}" for suffix in ("json", "HTML", "xlsx", "csv")]
    done = run(command, *COMMANDS[command], "--json", *(f"--out={file}" for file in files))
    assert done.exit_code == 0, done.output
    assert files[0].read_text(encoding="utf-8") == done.stdout
    assert f"plantopt {plantopt.__version__}" in files[1].read_text(encoding="utf-8")
    assert openpyxl.load_workbook(files[2])["Summary"].max_row > 2
    assert len(files[3].read_bytes().splitlines()) > 1
    assert run(command, *COMMANDS[command], "--out", tmp_path / "a.ics").exit_code == 2


def test_all_that_is_wrong_with_the_outputs_is_said_before_the_solve(plant, tmp_path, meanwhile):
    meanwhile(lambda: pytest.fail("solved"))
    for name in ("open.xlsx", "~$open.xlsx"):
        (tmp_path / name).write_text("mine", encoding="utf-8")
    with pytest.raises(plantopt.InputError) as caught:
        plantopt.plan(plant, out=[tmp_path / name for name in ("no/a.html", "a.doc", "open.xlsx")])
    folder, suffix, held = (problem.cause for problem in caught.value.problems)
    assert "folder does not exist" in folder and "'.doc'" in suffix and "open in Excel" in held


def test_a_plan_that_is_read_is_never_written_over(run, saved):
    plant, plan = saved[1] / "plant.yaml", saved[1] / "plan.json"
    for command, flag in (("plan", "--keep"), ("decide", "--plan"), ("simulate", "--plan")):
        assert "is an input" in run(command, plant, flag, plan, "--out", plan).stderr


def test_a_file_that_windows_will_not_open_is_refused(plant, tmp_path, monkeypatch):
    (held := tmp_path / "a.csv").touch()
    usual = Path.open

    def refusing(path, *given, **more):
        if path == held:
            raise PermissionError(13, "Permission denied")
        return usual(path, *given, **more)

    monkeypatch.setattr(Path, "open", refusing)
    with pytest.raises(plantopt.InputError, match="open in Excel"):
        plantopt.plan(plant, out=held)


def test_a_file_opened_during_the_solve_is_saved_beside_itself(run, plant, tmp_path, meanwhile):
    for name in ("a.xlsx", "a (2).xlsx"):
        (tmp_path / name).write_text("mine", encoding="utf-8")
    meanwhile((tmp_path / "~$a.xlsx").touch)
    done = run("plan", plant, "--out", tmp_path / "a.xlsx", "--out", tmp_path / "a.json")
    assert done.exit_code == 2 and "a (3).xlsx" in done.stderr
    assert (tmp_path / "a.xlsx").read_bytes() == (tmp_path / "a (2).xlsx").read_bytes() == b"mine"
    summary = dict(openpyxl.load_workbook(tmp_path / "a (3).xlsx")["Summary"].values)
    written = json.loads((tmp_path / "a.json").read_bytes())
    assert summary["Expected cost"] == pytest.approx(written["expected_cost"])


def test_a_folder_that_goes_loses_nothing(run, plant, tmp_path, meanwhile, monkeypatch):
    (drive := tmp_path / "drive").mkdir()
    meanwhile(drive.rmdir)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    with pytest.raises(plantopt.NotSavedError, match=r"a \(2\)\.json") as caught:
        plantopt.plan(plant, out=drive / "a.json")
    assert json.loads((tmp_path / "a (2).json").read_bytes()) == caught.value.result.to_dict()

    drive.mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(drive))
    done = run("plan", plant, "--out", drive / "a.json")
    assert done.exit_code == 2 and json.loads(done.stdout) == caught.value.result.to_dict()


def test_a_fault_in_a_format_leaves_the_result_as_json(run, plant, tmp_path, monkeypatch):
    monkeypatch.setattr("plantopt.report.exports.delimited.main_table", lambda result: 1 / 0)
    done = run("plan", plant, "--out", tmp_path / "a.csv")
    assert done.exit_code == 2 and "ZeroDivisionError" in done.stderr
    assert json.loads((tmp_path / "a (2).json").read_bytes())["horizon"] == 70


def test_no_format_loads_the_libraries_of_another(tmp_path):
    script = (
        "import sys, plantopt.api.planning; plantopt.check(sys.argv[1], out=sys.argv[2:]); "
        "print(*sys.modules)"
    )
    words = [sys.executable, "-c", script, INERT_GAS, tmp_path / "a.csv", tmp_path / "a.json"]
    loaded = set(subprocess.run(words, capture_output=True, text=True, check=True).stdout.split())
    assert "plantopt.report.tables" in loaded
    assert not loaded & {"jinja2", "matplotlib", "xlsxwriter", "icalendar", "pandas"}
