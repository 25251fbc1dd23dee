"""`intervals` as a user meets it, and the messages for impossible input."""

import json

import jsonschema
import pytest

from tests.samples import PLANTS, ROOT

GOOD = """\
as_of: 2027-01-04
units: {line: {lost_production: 100 / h}}
equipment:
  E1:
    job: {cost: 900, duration: 8 h}
    age: 40 d
    fouling: {asymptotic: {ultimate: 7e-4, scale: 38 d}, limit: 6e-4}
  E2:
    job: {cost: 900, duration: 8 h}
    age: 40 d
    fouling:
      readings: {2026-12-05: 1, 2026-12-15: 2, 2026-12-25: 3}
      fit: linear
      exchanger: {duty: 2 MW, u_clean: 0.01, hot: [200, 120], cold: [-5, 60], fuel_price: 8 / GJ}
  V1:
    life: {mtbf: 9 y}
    job: {cost: 900, duration: 8 h, lead_time: 1 y}
    age: 3 y
    inspection: {warning: 60 d, cost: 1}
    on_failure: {cost: 50000}
    condition:
      min: 6
      readings:
        2025-01-04: 9.5
        2026-01-04: 8.4
        2026-12-04: 7.5
  "[b]T1": {life: {mtbf: 9 y}, job: {cost: 9, duration: 1 h}, test: {interval: auto, cost: 5}}
protections:
  trip: {needs: "[b]T1", demand_rate: 1 / y, hazard_cost: 1000, target_fdt: 0.01}
"""
FAULTS = [
    ("limit: 6e-4", "limit: 8e-4", 7, "never reaches"),
    (", limit: 6e-4", "", 7, "Nothing says what the fouling does"),
    ("limit: 6e-4", "limit: 6e-4, bank: A", 4, "two or more"),
    ("limit: 6e-4", "bank_limit: 6e-4", 7, "without `bank`"),
    ("age: 40 d", "life: {mtbf: 1 y}", 4, "second item"),
    ("2026-12-05: 1", "2026-10-05: 1", 12, "before any known cleaning"),
    ("2026-12-25: 3", "2026-12-25: 0", 12, "do not rise"),
    ("fit: linear", "fit: weibull", 12, "readings at 4 times"),
    ("2 MW", "2", 14, "not a flow of heat"),
    ("8 / GJ", "8 / h", 14, "not a price of energy"),
    ("[200, 120]", "[120, 200]", 14, "No exchanger"),
    ("[200, 120]", "[200]", 14, "two temperatures"),
    ("cost: 1}", "cost: 1, detection: 1.5}", 19, "above 1"),
    ("cost: 1}", "cost: 0}", 19, "free inspection"),
    ("2026-01-04: 8.4", "2024-06-04: 8.4", 25, "out of order"),
    ("2026-12-04: 7.5", "2027-12-04: 7.5", 26, "after `as_of`"),
    ("2026-01-04: 8.4", "04/01/2026: 8.4", 25, "could be"),
    ("age: 3 y", "age: 1 y", 23, "before the item was last renewed"),
    ("min: 6", "factor: 2", 21, "no limit"),
    ("cost: 5}", "cost: 5, coverage: 120%}", 27, "above 1"),
    ("cost: 5}", "cost: 5, coverage: 0.9}", 27, "Give `max_age`"),
    (", cost: 5}", "}", 27, "free test"),
    ('needs: "[b]T1"', "needs: V1", 27, "No protection names it"),
    ("age: 3 y", "diagnostic_coverage: 0.5", 15, "Without a `test`"),
]


@pytest.mark.parametrize(("old", "new", "line", "said"), FAULTS)
def test_impossible_input(problems, old, new, line, said):
    (problem,) = problems(GOOD.replace(old, new, 1))
    assert problem.place.line == line and said in str(problem)


def test_the_page_shows_each_kind(run, write):
    path = write(GOOD)
    shown = run("intervals", path).output
    for text in ("Clean every", "Inspect every", "Readings", "Spares", "[b]T1", "does not replace"):
        assert text in shown
    detail = run("intervals", path, "--item", "[b]T1", "--item", "V1", "--item", "E1").output
    for text in ("Kabir's models", "run to failure", "Ultimate 0.0007"):
        assert text in detail


@pytest.mark.parametrize("plant", sorted(PLANTS.glob("*.yaml")), ids=lambda path: path.stem)
def test_json_follows_its_schema(run, plant):
    schema = json.loads((ROOT / "schemas" / "intervals.schema.json").read_text(encoding="utf-8"))
    result = json.loads(run("intervals", plant, "--json").stdout)
    jsonschema.validate(result, schema)
    assert all(item["saving_per_day"] >= 0 for item in result["equipment"].values())


def test_exit_status(run, write):
    assert run("intervals", write(GOOD.replace("fdt: 0.01", "fdt: 1e-6"))).exit_code == 1
    wrong = run("intervals", write(GOOD), "--item", "V2", "--objective", "x", "--service-level", 1)
    assert wrong.exit_code == 2 and "3 problems" in wrong.output
