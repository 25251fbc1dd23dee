"""The examples in the docs run, and the generated files are current."""

import json
import re
import runpy
import shlex
import shutil
from pathlib import Path

import jsonschema
import pytest
import yaml

import plantopt
from tests.samples import PLANTS, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    text = page.read_text(encoding="utf-8")
    return re.findall(r"^```(console|python|yaml|csv)\n(.*?)^```", text, re.S | re.M)


def squeezed(text):
    return " ".join(text.split())


@pytest.mark.parametrize("page", list(filter(blocks, PAGES)), ids=lambda page: page.stem)
def test_examples_run(page, run, tmp_path, monkeypatch):
    """A YAML or CSV block is the file that its first line names. Output shown must be printed."""
    shutil.copytree(PLANTS, tmp_path / "plants")
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, text in blocks(page):
        if language == "python":
            exec(text, names)
        elif language == "console":
            for example in text.split("$ plantopt ")[1:]:
                command, *shown = example.splitlines()
                result = run(*shlex.split(command))
                assert result.exit_code == 0 or shown, result.output
                for line in shown:
                    assert squeezed(line) in squeezed(result.output)
        else:
            path = Path(text.split()[1])
            path.write_text(text, encoding="utf-8")
            if f" {path}" not in page.read_text(encoding="utf-8").replace(f"# {path}", ""):
                assert plantopt.check(path).equipment


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists()
    assert page.name in PAGES[0].read_text(encoding="utf-8") or page == PAGES[0]


def test_every_public_name_exists_and_is_documented():
    text = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    for name in plantopt.__all__:
        assert getattr(plantopt, name).__doc__ and f"`{name}" in text


def test_generated_files_are_current():
    for path, text in runpy.run_path(str(ROOT / "docs" / "generate.py"))["generated"]().items():
        assert path.read_text(encoding="utf-8") == text, "run: python docs/generate.py"


def test_the_editor_schema_accepts_the_examples_and_marks_slips():
    schema = json.loads((ROOT / "schemas" / "plant.schema.json").read_text(encoding="utf-8"))
    editor = jsonschema.Draft202012Validator(schema)
    for path in PLANTS.glob("*.yaml"):
        plant = json.loads(json.dumps(yaml.safe_load(path.read_bytes()), default=str))
        editor.validate(plant)
        for slip in ({"agee": "1 d"}, {"age": 20}, {"job": {"duration": "26"}}):
            assert not editor.is_valid(plant | {"equipment": {"X": slip}})
