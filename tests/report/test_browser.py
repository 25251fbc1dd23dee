"""The reports in real headless Chromium."""

import os
import re
import shutil

import pytest

import plantopt
from plantopt.report.save import save
from tests import awkward
from tests.samples import INERT_GAS, one_unit, wearing


@pytest.fixture(scope="module")
def browser():
    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome", "chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        reason = "Chromium is not on the PATH, nor named by CHROMIUM: the reports were not opened"
        (pytest.fail if os.environ.get("REQUIRE_CHROMIUM") else pytest.skip)(reason)
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])


@pytest.fixture(scope="module")
def tab(browser):
    return browser.new_page(viewport={"width": 1280, "height": 720}, offline=True)


@pytest.fixture
def view(tab):
    """Open a report. The test fails if it logs anything, or asks for anything but itself."""
    heard, opened = [], []
    listeners = {
        "console": lambda message: heard.append(message.text),
        "pageerror": lambda error: heard.append(str(error)),
        "dialog": lambda dialog: (heard.append(dialog.message), dialog.dismiss()),
        "request": lambda request: heard.append(request.url),
    }
    for event, listener in listeners.items():
        tab.on(event, listener)

    def open_report(path):
        opened.append(path.as_uri())
        tab.goto(path.as_uri())
        assert tab.evaluate("document.documentElement.scrollWidth") <= 1280
        return tab

    yield open_report
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert heard == opened


def column(table, number):
    return table.locator(f"tbody tr:visible td:nth-child({number})").all_text_contents()


def pages(pdf):
    return len(re.findall(rb"/Type\s*/Page\b", pdf))


def test_the_first_screen_answers_the_meeting(view, saved):
    plan, folder = saved
    page = view(folder / "plan.html")
    tiles = page.locator(".tile")
    assert page.evaluate("document.querySelector('.tiles').getBoundingClientRect().bottom") < 720
    when, length, cost, saving, overdue, gap = tiles.all_inner_texts()
    assert "4 Nov 2047" in when and f"{max(plan.stops[0].down_hours.values()):g} hours" in length
    assert f"{plan.expected_cost:,.0f} <€>" in cost and f"{plan.saving:,.0f}" in saving
    assert awkward.FORMULA in overdue and "0%" in gap
    assert page.locator("#scope tbody tr").count() == sum(len(stop.jobs) for stop in plan.stops)
    assert f"{plan.expected_cost:,.0f}" in page.inner_text("#costs tfoot")
    for section in ("timeline", "costs", "crews", "protections", "dependencies"):
        assert page.locator(f"#{section} svg").first.is_visible()
    dead = f"{plan.protections[awkward.TRIP].worst_fdt:.2e}"
    assert column(page.locator("#protections"), 7) == [dead]
    assert "plant.yaml" in page.inner_text("footer")


def test_names_stay_text(view, saved):
    page = view(saved[1] / "plan.html")
    assert page.inner_text("h1") == awkward.PLANT and page.title().startswith(awkward.PLANT)
    assert page.evaluate("[window.attacked, document.scripts.length]") == [None, 1]
    assert all(name in page.text_content("#equipment") for name in awkward.NAMES)
    drawn = page.locator("#timeline svg text").all_text_contents()
    assert {awkward.FED, awkward.FORMULA, awkward.RICH} <= set(drawn)
    names = page.evaluate("[...document.querySelectorAll('[id]')].map((each) => each.id)")
    assert len(names) == len(set(names))


def test_sorting_goes_by_value(view, saved):
    plan, folder = saved
    page = view(folder / "plan.html")
    table = page.locator("#equipment table")
    costs = sorted(item.job_cost for item in plan.inputs.equipment.values())
    for expected in (costs, costs[::-1]):
        table.get_by_role("columnheader", name=re.compile("^Job")).click()
        assert column(table, 7) == [f"{cost:,.0f}" for cost in expected]
    table = page.locator("#stops table")
    for _ in range(2):
        table.get_by_role("columnheader", name="Date").press("Enter")
    assert column(table, 1) == [str(n) for n in range(len(plan.stops), 0, -1)]


def test_a_search_finds_a_job_in_every_stop(view, saved):
    plan, folder = saved
    page = view(folder / "plan.html")
    box, scope = page.locator("#scope input"), page.locator("#scope")
    box.fill('"B"; E')
    wanted = [job.equipment for stop in plan.stops for job in stop.jobs].count(awkward.COMMAS)
    assert wanted and column(scope, 1) == [awkward.COMMAS] * wanted
    box.fill("no such thing")
    assert column(scope, 1) == [] and "0 rows match" in scope.inner_text()
    box.fill("")
    assert len(column(scope, 1)) == len(plan.stops[0].jobs)
    page.locator("#timeline a[href='#stop-2']").first.click()
    assert page.locator("#stop-2 table").is_visible()


def test_a_long_table_is_cut_on_the_screen_but_searched_and_printed_whole(view, write, tmp_path):
    plant = write(one_unit({f"E{n}": wearing() for n in range(200)}))
    plantopt.check(plant, out=tmp_path / "check.html")
    page = view(tmp_path / "check.html")
    section = page.locator("#equipment")
    assert len(column(section, 1)) == 12 and pages(page.pdf()) > 3
    section.locator("input").fill("e199")
    assert column(section, 1) == ["E199"]
    section.locator("input").fill("")
    section.get_by_text("Show all 200 rows").click()
    assert len(column(section, 1)) == 200


def test_a_decision_prints_on_one_page(view, tmp_path):
    decision = plantopt.decide(INERT_GAS, failed=["R1", "Q1"], out=tmp_path / "now.html")
    page = view(tmp_path / "now.html")
    assert "Stop" in page.inner_text(".tile") and "main_plant 24 h" in page.inner_text(".tile")
    assert column(page.locator("#do"), 2) == [job.equipment for job in decision.jobs]
    assert pages(page.pdf(format="A4")) == pages(page.pdf(format="Letter")) == 1


def test_a_decision_shows_the_stop_that_it_advises(view, write, tmp_path):
    worn = wearing(shape=4, age=90, on_failure={"cost": 50_000})
    decision = plantopt.decide(
        write(one_unit({"A": worn, "B": worn}, notice="3 d")), out=tmp_path / "a.html"
    )
    page = view(tmp_path / "a.html")
    assert "Keep running" in page.inner_text(".tile") and decision.advised_stop.day == 3
    assert column(page.locator("#plan-a-stop"), 2) == ["A", "B"]


def test_the_report_of_intervals(view, saved, tmp_path):
    result = plantopt.intervals(saved[1] / "plant.yaml", out=tmp_path / "intervals.html")
    page = view(tmp_path / "intervals.html")
    cost = 365 * sum(item.cost_per_day for item in result.equipment.values())
    assert f"{cost:,.0f}" in page.inner_text(".tile") and page.locator("#protections svg").count()
    assert sorted(column(page.locator("#intervals"), 1)) == sorted(awkward.NAMES)


def test_the_report_of_a_simulation(view, saved, tmp_path):
    out, policies = tmp_path / "runs.html", ["failure", "age"]
    result = plantopt.simulate(
        saved[1] / "plant.yaml", policy=policies, runs=20, workers=1, out=out
    )
    page = view(out)
    costs = sorted(each.cost_per_day for each in result.policies.values())
    assert result.best in page.inner_text(".tile") and page.locator("#policies svg").count()
    assert column(page.locator("#policies"), 6) == [f"{cost:,.0f}" for cost in costs]
    assert column(page.locator("#availability"), 1) == [awkward.UNIT, awkward.FED]
    assert list(result.to_frame().name) == list(result.policies)


def test_the_report_of_a_sweep(view, write, tmp_path):
    items = {"A": wearing(max_age="50 d")}
    plant = write(one_unit(items, plan={"horizon": "84 d", "step": "14 d"}))
    vary = {"equipment.A.max_age": ["51 d", "5 d"]}
    result = plantopt.sweep(plant, vary=vary, out=tmp_path / "sweep.html")
    page = view(tmp_path / "sweep.html")
    assert column(page.locator("#cases"), 7) == ["", "holds", "changes"]
    assert column(page.locator("#cases"), 3)[1:] == [f"{result.cases[0].cost:,.0f}", "no plan"]
    assert list(result.to_frame("inputs").path) == list(vary) and len(result.to_frame()) == 2


def test_the_report_of_a_fit(view, tmp_path):
    rows = [f"{name},{age},1" for name in (awkward.SCRIPT, "$a$") for age in (30, 41, 55, 62, 80)]
    (table := tmp_path / "lives.csv").write_text("\n".join(["pump,time,failed", *rows]), "utf-8")
    result = plantopt.fit(table, by="pump", out=tmp_path / "fit.html")
    page = view(tmp_path / "fit.html")
    assert column(page.locator("#lives"), 1) == [fit.group for fit in result.fits]
    assert column(page.locator("#lives"), 5) == [f"{fit.shape:.4g}" for fit in result.fits]
    assert "$a$: " in page.text_content("#plots svg")


def test_a_plan_with_nothing_to_do(view, write, tmp_path):
    plant = write(one_unit({"A": {"life": {"rate": "1 / y"}, "job": {"cost": 0}}}, 0, 0))
    plantopt.plan(plant, horizon="1 d", out=tmp_path / "plan.html")
    assert "None" in view(tmp_path / "plan.html").inner_text(".tile")


def test_a_plan_without_a_proof_claims_none(view, saved, tmp_path):
    cut_short = {"status": "time_limit", "gap": 2.1, "lower_bound": -1.0}
    save(saved[0].model_copy(update=cut_short), [tmp_path / "plan.html"])
    text = view(tmp_path / "plan.html").inner_text("main")
    assert "ran out of time" in text and "Proven" not in text and "No plan costs" not in text
