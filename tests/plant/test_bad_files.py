"""Each fault gets its file, line, cause and remedy, and all come at once."""

import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import plantopt
from plantopt.plant import yaml_tree
from tests.samples import PLANTS

GOOD = """\
format: 1
as_of: 2027-01-04
units:
  line: {lost_production: 10 / h}
  packing: {lost_production: 5 / h, fed_by: {line: {buffer: 2 h}}}
classes:
  pump: {unit: line, life: {weibull: {shape: 2, scale: 30 d}}, job: {cost: 100, duration: 2 h}}
  probe: {class: pump, test: {interval: 9 d, since: 1 d}}
equipment:
  P1: {class: pump, age: 1 d}
  P2: {class: pump, age: 2 d}
  Q1: {class: probe}
  Q2: {class: probe}
  Q3: {class: probe}
protections:
  trip:
    unit: line
    demand_rate: 1 / y
    hazard_cost: 1000
    needs: {vote: 2, of: [Q1, Q2, Q3]}
"""
FAULTS = [
    ("age: 1 d", "agee: 1 d", 10, "Did you mean 'age'?"),
    ("hazard_cost", "hazard_cots", 19, "Did you mean 'hazard_cost'?"),
    ("P2: {class: pump", "P2: {class: pmup", 11, "Did you mean 'pump'?"),
    ("    unit: line", "    unit: Line", 17, "Did you mean 'line'?"),
    ("Q2, Q3]", "Q2, Q33]", 20, "Did you mean 'Q3'?"),
    ("{line: {buffer", "{lime: {buffer", 5, "Did you mean 'line'?"),
    ("  P2:", "  P1:", 11, "first on line 10"),
    ("scale: 30 d", "scale: 30", 7, "'30 d'"),
    ("scale: 30 d", "scale: 30 pages", 7, "needs `usage`"),
    ("1 / y", "1 y", 18, "not a rate"),
    ("cost: 100,", "cost: -100,", 7, "negative"),
    ("cost: 100,", "cost: 1,500,", 7, "comma"),
    ("hazard_cost: 1000", "hazard_cost: .inf", 19, "finite"),
    ("hazard_cost: 1000", "hazard_cost:", 19, "missing"),
    ("shape: 2", "shape: 0", 7, "out of range"),
    ("pump: {unit", "pump: {class: probe, unit", 7, "loop: pump -> probe -> pump"),
    ("10 / h}", "10 / h, fed_by: {packing: {}}}", 4, "loop: line -> packing -> line"),
    ("vote: 2", "vote: 4", 20, "vote of 4 cannot be met by 3"),
    ("Q2, Q3]", "Q2, Q2]", 20, "twice"),
    ("{vote: 2, of: [Q1, Q2, Q3]}", "[Q1, Q2]", 20, "{any: [...]}"),
    ("{weibull:", "{mtbf: 1 y, weibull:", 7, "both given"),
    ("age: 2 d", "last_renewed: 2028-01-01", 11, "after `as_of`"),
    ("age: 2 d", "age: 9000 y", 11, "no item reaches"),
    ("age: 2 d", "life: null", 11, "`life` is missing"),
    ("age: 2 d", "unit: null", 11, "`unit` is missing"),
    ("2027-01-04", "04/01/2027", 2, "2027-01-04 or 2027-04-01"),
    ("format: 1", "format: 2", 1, "Upgrade"),
    ("    unit: line", "\tunit: line", 17, "tabs"),
    ("age: 2 d", "age: !!python/name:os.getcwd ''", 11, "tags"),
    ("since: 1 d", "since: 1 d, coverage: 1.2", 8, "above 1"),
    ("    unit: line", "    unit: line\n    target_fdt: 0", 18, "above zero"),
    ("age: 2 d", "standby_group: pumps, rate_loss: 20%", 11, "are both given"),
    ("age: 2 d", "on_failure: {labour: {fiters: 8 h}}", 11, "no crew 'fiters'"),
    ("age: 2 d", "on_failure: {access: crane}", 11, "no access 'crane'"),
]


@pytest.mark.parametrize(("old", "new", "line", "said"), FAULTS)
def test_one_fault_gives_one_problem(problems, old, new, line, said):
    (problem,) = problems(GOOD.replace(old, new, 1))
    assert problem.place.file.endswith("plant.yaml")
    assert problem.place.line == line
    assert said in str(problem)
    assert problem.cause and problem.remedy


def test_all_faults_come_at_once(problems):
    text = GOOD
    for index in (0, 1, 4, 5, 6, 7, 9, 10, 17, 25):
        text = text.replace(*FAULTS[index][:2], 1)
    lines = [problem.place.line for problem in problems(text)]
    assert lines == [2, 5, 7, 7, 10, 11, 18, 19, 20, 20]


@pytest.mark.parametrize("content", ["", "# only a comment\n", "---\n", b"\xef\xbb\xbf"])
def test_empty_files(problems, content):
    assert "empty" in problems(content)[0].cause


@pytest.mark.parametrize(
    "content", [b"PK\x03\x04\x00\x01", "just words", "- a\n- b", "a: 1\n---\nb: 2"]
)
def test_other_kinds_of_file(problems, content):
    assert len(problems(content)) == 1


def test_a_missing_file_suggests_its_neighbour(write):
    with pytest.raises(plantopt.InputError, match=r"Did you mean .*plant\.yaml"):
        plantopt.load(write(GOOD).with_name("plnat.yaml"))


def test_limits(problems, monkeypatch):
    assert "Nesting" in problems("a: " + "[" * 100_000)[0].cause
    doubling = "".join(f"k{n + 1}: &k{n + 1} [*k{n}, *k{n}]\n" for n in range(30))
    assert "aliases" in problems("k0: &k0 [x]\n" + doubling)[0].cause
    deepening = "".join(f"k{n + 1}: &k{n + 1} [*k{n}]\n" for n in range(60))
    assert "Nesting" in problems("k0: &k0 [x]\n" + deepening)[0].cause
    assert "alias" in problems("a: &a [*a]")[0].cause
    monkeypatch.setattr(yaml_tree, "MOST_BYTES", 100)
    assert "larger" in problems(GOOD)[0].cause


STARTER = (PLANTS / "starter.yaml").read_text(encoding="utf-8").split(" ")
JUNK = [
    "",
    "0",
    "-1",
    "x",
    "[]",
    "{}",
    "null",
    "[a]",
    "{a: b}",
    "1e14",
    "'",
    "*a",
    "unit:",
    "{all: []}",
]


@settings(max_examples=250)
@given(st.integers(0, len(STARTER) - 1), st.sampled_from(JUNK))
def test_no_slip_gives_a_traceback(write, position, junk):
    ending = STARTER[position][len(STARTER[position].rstrip(",}\n")) :]
    text = " ".join([*STARTER[:position], junk + ending, *STARTER[position + 1 :]])
    with contextlib.suppress(plantopt.InputError):
        assert plantopt.check(write(text)).equipment
