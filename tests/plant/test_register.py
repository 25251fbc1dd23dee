"""A register gives the plant that the same items give in YAML."""

import csv
import datetime as dt
import io
import subprocess
import sys
from dataclasses import replace

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import plantopt
from tests.samples import PLANTS, ROOT, load_plant

SITE = """\
as_of: 2027-01-04
currency: EUR
units: {line: {lost_production: 10 / h}}
crews: {fitters: {heads: 2, hours_a_day: 8}}
access: {crane: {cost: 1}, scaffold: {cost: 2}}
classes:
  pump: {life: {weibull: {shape: 2, scale: 9 y}}, job: {cost: 7, duration: 1 h}, age: 1 d}
  probe: {class: pump, max_age: 9 y, test: {interval: 1 y, since: 1 d}}
"""


@pytest.fixture
def registered(write):
    def plant(table, named="items.csv", more=""):
        write(table, "items.csv")
        return load_plant(write(f"{SITE}register: {named}\n{more}"))

    return plant


def rows(*lines, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(lines)
    return text.getvalue()


def items(plant):
    return {name: replace(item, place=None) for name, item in plant.equipment.items()}


def refusal(make, *arguments):
    with pytest.raises(plantopt.InputError) as caught:
        make(*arguments)
    return [str(problem) for problem in caught.value.problems]


@pytest.mark.parametrize(
    ("heading", "cell", "keys"),
    [
        ("Age (d)", "120.5", "age: 120.5 d"),
        ("Age [d]", "2,5 y", "age: 2.5 y"),
        ("age_years", "2", "age: 2 y"),
        ("LAST RENEWED", "14.03.2025", "last_renewed: 2025-03-14"),
        ("Last tested (dd/mm/yyyy)", "21/10/2026", "test: {last_tested: 2026-10-21}"),
        ("job.cost", "€ 12.500,50", "job: {cost: 12500.5}"),
        ("Repair cost, EUR", "1 200", "on_failure: {cost: 1200}"),
        ("Fitters hours", "12", "job: {labour: {fitters: 12 h}}"),
        ("test.labour.fitters", "2 h", "test: {labour: {fitters: 2 h}}"),
        ("Access", "Crane; scaffold", "job: {access: [crane, scaffold]}"),
        ("Pinned", "2027-05-01, 2028-05-01", "job: {pinned: [2027-05-01, 2028-05-01]}"),
        ("Failure rate (per year)", "2e-1", "life: {rate: 0.2 / y}"),
        ("failure_rate_per_year", "0.2", "life: {rate: 0.2 / y}"),
        ("Life", "{gamma: {shape: 2, scale: 1 y}}", "life: {gamma: {shape: 2, scale: 1 y}}"),
        ("Rate loss %", "30", "rate_loss: 0.3"),
        ("Minimal repair", "x", "on_failure: {minimal: true}"),
        ("Description", "[spare] no: 2", "description: '[spare] no: 2'"),
        ("Unit", "LINE", "unit: line"),
        ("Max age", "NULL", ""),
        ("Standby group", "-", ""),
    ],
)
def test_a_cell_means_what_its_key_does(registered, write, heading, cell, keys):
    plant = registered(rows(["Tag", "Class", heading], ["0012", "probe", cell], delimiter=";"))
    typed = load_plant(write(f"{SITE}equipment: {{0012: {{class: probe, {keys}}}}}"))
    assert items(plant) == items(typed)
    assert not plant.warnings


@settings(max_examples=25)
@given(
    st.lists(st.integers(0, 10**8), min_size=1, max_size=4),
    st.sampled_from([(",", "{:,.2f}"), (",", "{:.2f}"), (";", "{:_.2f}"), ("\t", "{:.2f} EUR")]),
    st.sampled_from(["utf-8-sig", "utf-16", "cp1252"]),
)
def test_amounts_survive_local_spellings(registered, cents, style, encoding):
    delimiter, form = style
    cells = [form.format(each / 100) for each in cents]
    if delimiter == ";":
        cells = [cell.replace(".", ",").replace("_", ".") for cell in cells]
    body = ([f"Gebläse {row}", "pump", cell] for row, cell in enumerate(cells))
    table = rows(["Export"], [], ["Tag", "Class", "Job cost"], *body, delimiter=delimiter)
    plant = registered(table.encode(encoding))
    assert {name: item.job.cost for name, item in plant.equipment.items()} == {
        f"Gebläse {row}": each / 100 for row, each in enumerate(cents)
    }


@pytest.mark.parametrize(
    ("heading", "cells", "said"),
    [
        ("Age", ["1 d", "12"], "line 3, column C: equipment.P1.age: '12' has no unit"),
        ("Age (d)", ["1.200", "7"], "could be 1.2 or 1200"),
        ("Age (d)", ["1,5", "2,5", "3.5"], "line 4, column C: Age (d): '3.5' is not a number"),
        ("Last renewed", ["04/01/2026"], "`dates: day-first` under `register`"),
        ("Last renewed", ["soon"], "'soon' is not a date"),
        ("Job cost (kEUR)", ["12"], "'kEUR' is not the plant's currency"),
        ("Job cost", ["$12"], "not in the plant's currency"),
        ("Rate loss (%)", ["0.3"], "could be 0.3% or 30%"),
        ("Standby group", ["", "yes"], "'yes' does not name a group"),
        ("Max agee", ["1 y"], "line 1, column C: Max agee: The heading is not known"),
        ("Labour welders (h)", ["1"], "not known"),
        ("Equipment class", ["pump"], "both give `class`"),
        ("Unit (old)", ["line"], "takes no unit"),
        ("Access", ["crame"], "Did you mean 'crane'?"),
        ("Life", ["{mtbf: 1 y"], "line 2, column C: This is not valid YAML"),
    ],
)
def test_one_fault_gives_one_problem(registered, heading, cells, said):
    body = ([f"P{row}", "pump", cell] for row, cell in enumerate(cells))
    (problem,) = refusal(registered, rows(["Tag", "Class", heading], *body, delimiter=";"))
    assert said in problem and "items.csv" in problem


@pytest.mark.parametrize(
    ("table", "named", "said"),
    [
        ("Tag,Class\nP1,pump\np1,pump", "items.csv", "twice, first in row 2"),
        ("Tag,Class\nP1,pump\n,pump", "items.csv", "line 3, column A: Tag: The row has no tag"),
        ("Floc,Class\nP1,pump", "items.csv", "No column holds the tags"),
        ("Tag,Class", "items.csv", "0 rows"),
        ("Tag,Class\nP1,pump", "item.csv", "plant.yaml, line 9: register: 'item.csv'"),
        ("Tag,Class\nP1,pump", "{file: items.csv, shet: A}", "Did you mean 'sheet'?"),
        ("Tag,Kind\nP1,pump", "{file: items.csv, columns: {Knid: class}}", "Did you mean 'Kind'?"),
        ("Tag,Kind\nP1,pump", "{file: items.csv, columns: {Kind: clas}}", "Did you mean 'class'?"),
    ],
)
def test_faults_of_the_register_as_a_whole(registered, table, named, said):
    (problem,) = refusal(registered, table, named)
    assert said in problem


def test_an_unknown_column_is_named_until_it_is_settled(registered):
    table = "Tag,Class,Vendor,Serial number\nP1,pump,Acme,7"
    (warning,) = registered(table).warnings
    assert "not read: 'Vendor', 'Serial number'" in warning.cause
    for keys in ("ignore: [vendor, Serial number]", "ignore_others: true"):
        assert not registered(table, f"{{file: items.csv, {keys}}}").warnings
    assert "not read: 'Kind'" in refusal(registered, "Tag,Kind,Unit\nP1,pump,line")[0]


def test_todays_ages_lie_over_the_register_and_yaml_over_both(registered, write):
    write("Floc,Alter (y)\nP1,2\nP2,3\nP9,4", "ages.csv")
    plant = registered(
        "Tag,Class,Last renewed\nP1,pump,2020-01-01\nP2,pump,\nP3,pump,2027-01-01",
        "[items.csv, {file: ages.csv, columns: {Floc: tag, Alter: age}}]",
        "equipment: {P2: {age: 5 d}}",
    )
    assert {name: item.age for name, item in plant.equipment.items()} == {
        "P1": 730,
        "P2": 5,
        "P3": 3,
    }
    assert [each.cause.rpartition(" ")[2] for each in plant.warnings] == ["P9.", "P2."]
    assert [each.name for each in plant.sources] == ["plant.yaml", "items.csv", "ages.csv"]


def test_a_workbook_and_all_its_bad_cells(write, tmp_path):
    book = openpyxl.Workbook()
    sheet = book.create_sheet("Pumps")
    sheet.append(["Tag", "Class", "Last renewed", "Job cost"])
    sheet.append([101, "pump", dt.date(2027, 1, 1), 1.125])
    book.save(tmp_path / "items.xlsx")
    path = write(SITE + "register: {file: items.xlsx, sheet: pumps}")
    item = load_plant(path).equipment["101"]
    assert (item.age, item.job.cost) == (3, 1.125)
    sheet.append([102, "pmup", "never", -5])
    book.save(tmp_path / "items.xlsx")
    places = sorted(each.split(": ")[0].split("xlsx, ")[1] for each in refusal(load_plant, path))
    assert places == [f"sheet 'Pumps', row 3, column {letter}" for letter in "BCD"]


def test_a_plant_without_a_register_does_not_import_the_table_reader():
    code = "import plantopt, sys; plantopt.load('plants/starter.yaml'); "
    code += "print('plantopt.records.table' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT).strip() == b"False"


def test_the_ammonia_site_uses_what_a_site_has():
    plant = load_plant(PLANTS / "ammonia_site" / "plant.yaml")
    equipment, rules = plant.equipment.values(), plant.stop_rules
    assert len(equipment) > 250 and not plant.warnings
    assert any(len(unit.buffer_hours) == 2 for unit in plant.units.values())
    assert rules.fixed and rules.blackouts and rules.min_gap and rules.budgets
    assert any(item.minimal_repair for item in equipment)
    assert any(item.rate_loss for item in equipment)
    for key in ("labour", "access", "lead_time", "pinned", "forbidden"):
        assert any(getattr(item.job, key) for item in equipment)
