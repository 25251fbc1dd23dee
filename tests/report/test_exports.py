"""Each export is read back by a library other than the one that wrote it."""

import datetime as dt
import json
import sys

import jsonschema
import openpyxl
import pandas as pd
import pytest
import vobject

import plantopt
from plantopt.api.plan_file import read_plan
from plantopt.report.exports.calendar import calendar
from tests import awkward
from tests.samples import INERT_GAS, ROOT, device, job, one_unit


def jobs_of(plan):
    """By identifier: the item, the date and the cost."""
    dated = [(stop.date, job) for stop in plan.stops for job in stop.jobs]
    dated += [(job.date, job) for job in plan.online_jobs]
    jobs = {job.id: (job.equipment, date, job.cost) for date, job in dated}
    assert len(jobs) == len(dated)
    return jobs


def records(sheet):
    headings, *rows = sheet.values
    return [dict(zip(headings, row, strict=True)) for row in rows]


def events(data):
    found = vobject.readOne(data.decode()).contents.get("vevent", [])
    by_name = {event.uid.value.removesuffix("@plantopt"): event for event in found}
    assert len(by_name) == len(found)
    return by_name


def test_the_workbook_adds_up_to_the_plan(saved):
    plan, folder = saved
    book = openpyxl.load_workbook(folder / "plan.xlsx")
    assert book.sheetnames == ["Summary", "Stops", "Jobs", "Tests", "Costs", "Protections"]
    summary = dict(book["Summary"].values)
    stops, jobs, tests, years = (records(book[name]) for name in book.sheetnames[1:5])
    assert summary["Expected cost"] == pytest.approx(plan.expected_cost)
    assert sum(year["total"] for year in years) == pytest.approx(plan.expected_cost)
    assert {row["action"] for row in tests} == {"test"} and len(years) == 2
    assert jobs_of(plan) == {
        row["work_order"]: (row["equipment"], row["start_date"].date(), row["cost"])
        for row in jobs + tests
    }
    work = sum(row["cost"] for row in jobs + tests) + sum(stop["setups"] for stop in stops)
    assert work == pytest.approx(plan.costs.work)
    assert sum(row["lost_production"] for row in stops) == pytest.approx(plan.costs.lost_production)
    assert [row["start_date"].date() for row in stops] == [stop.date for stop in plan.stops]


def test_text_in_the_workbook_stays_text(saved):
    book = openpyxl.load_workbook(saved[1] / "plan.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)
    assert {cell.value for cell in cells} >= {*awkward.NAMES, awkward.BROKEN, awkward.PLANT}


def test_the_work_orders_are_the_plans_jobs(saved):
    plan, folder = saved
    orders = pd.read_csv(folder / "plan.csv", parse_dates=["start_date", "finish_date"])
    assert jobs_of(plan) == {
        row.work_order: (row.equipment.removeprefix("'"), row.start_date.date(), row.cost)
        for row in orders.itertuples()
    }
    assert not any(str(cell).startswith(tuple("=+-@")) for cell in orders.iloc[:, :12].values.flat)
    assert awkward.BROKEN in set(orders.equipment_description)
    lengths = (orders.finish_date - orders.start_date).dt.days
    assert list(lengths) == [int(hours > 24) for hours in orders.duration_hours]
    by_stop = orders[orders.shutdown == "yes"].groupby("stop").cost.sum()
    assert dict(by_stop) == {stop.id: stop.work - stop.setups for stop in plan.stops}


def test_the_docs_list_every_column_of_the_work_orders(saved):
    page = (ROOT / "docs" / "reports.md").read_text(encoding="utf-8")
    assert all(f"`{column}`" in page for column in saved[0].to_frame().columns)


def test_the_calendar_holds_every_stop_and_job(saved):
    plan, folder = saved
    found = events((folder / "plan.ics").read_bytes())
    assert len(found) == len(plan.stops) + len(plan.online_jobs)
    for stop in plan.stops:
        event = found[stop.id]
        assert event.dtstart.value == stop.date and awkward.PLANT in event.summary.value
        assert 0 <= (event.dtend.value - stop.date).days * 24 - max(stop.down_hours.values()) < 24
        assert all(f" {job.equipment} ({job.id})" in event.description.value for job in stop.jobs)
    assert plan.online_jobs
    assert all(found[job.id].dtstart.value == job.date for job in plan.online_jobs)


def test_a_later_calendar_updates_the_events_of_an_earlier_one(saved):
    now = dt.datetime(2030, 1, 1, tzinfo=dt.UTC)
    first, second = (events(calendar(saved[0], now + dt.timedelta(seconds=n))) for n in (0, 1))
    assert first.keys() == second.keys()
    assert all(int(second[uid].sequence.value) > int(first[uid].sequence.value) for uid in first)


def test_identifiers_follow_their_jobs(write):
    def plan(limit, **more):
        plant = one_unit({"A": {"max_age": f"{limit} d", "age": "0 d", "job": job(10, 5)}})
        path = write(plant | {"name": "Works", "as_of": awkward.AS_OF})
        made = plantopt.plan(path, step="5 d", end="none", gap=0, **more)
        return made, {stop.jobs[0].id: (stop.date - awkward.AS_OF).days for stop in made.stops}

    first, days = plan(30, horizon="120 d")
    one, two, three = days
    assert list(days.values()) == [30, 60, 90]
    assert plan(40, horizon="120 d")[1] == {one: 40, two: 80}

    free = {"keep": first, "freeze": "0 d", "move_cost": 0}
    later, days = plan(45, horizon="100 d", date=awkward.AS_OF + dt.timedelta(days=35), **free)
    assert days == {two: 45, three: 90} and not later.withdrawn

    fewer, days = plan(60, horizon="120 d", **free)
    assert days == {two: 60} and fewer.revision == 2
    cancelled = {uid for uid, each in events(calendar(fewer)).items() if "status" in each.contents}
    assert cancelled == {one, three, first.stops[0].id, first.stops[2].id}

    _, days = plan(30, horizon="120 d", **free | {"keep": fewer})
    assert days[two] == 60 and len(days) == 3 and not {one, three} & days.keys()


def test_two_jobs_of_one_name_on_one_day_stay_two(load):
    item = device(interval=20, since=10, test={"offline": True}, max_age="20 d", age="10 d")
    item["job"]["action"] = "test"
    plant = load(one_unit({"A": item}, plan={"horizon": "30 d", "step": "10 d", "end": "none"}))
    for constraints in (None, lambda model: model.add(model.job("A", 10, "test 2") == 1)):
        plan = plantopt.plan(plant, constraints=constraints)
        assert len(plan.stops) == 1 and len(jobs_of(plan)) == 2


def test_the_json_follows_its_schema_and_reads_back(saved):
    plan, folder = saved
    schema = json.loads((ROOT / "schemas" / "plan.schema.json").read_bytes())
    jsonschema.validate(json.loads((folder / "plan.json").read_bytes()), schema)
    assert read_plan(folder / "plan.json") == plan and plan.version == plantopt.__version__
    (frost,) = plan.inputs.blackouts
    assert (str(frost.first), str(frost.last)) == ("2048-01-10", "2048-01-30")
    assert plan.inputs.equipment[awkward.FORMULA].life == "Weibull, shape 2.5, scale 90 d"


def test_frames(saved, monkeypatch):
    plan = saved[0]
    jobs, stops = plan.to_frame(), plan.to_frame("stops")
    assert jobs.cost.sum() + stops.setups.sum() == pytest.approx(plan.costs.work)
    assert jobs.start_date.dt.date.min() == plan.stops[0].date
    assert stops[f"down_hours.{awkward.UNIT}"][0] == plan.stops[0].down_hours[awkward.UNIT]
    assert dict(plan.to_frame("summary").values)["costs.hazard"] == plan.costs.hazard
    assert "equipment" in plan.to_frame("changes").columns
    assert plantopt.check(INERT_GAS).to_frame().set_index("name").role["P1"] == 1
    with pytest.raises(plantopt.InputError, match="Did you mean 'stops'"):
        plan.to_frame("stop")
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        plan.to_frame()
    shown = plan._repr_html_()
    assert "<table>" in shown and "&lt;script&gt;" in shown and "<script" not in shown
