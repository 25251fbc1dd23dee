import csv
import datetime as dt
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import plantopt
from benchmarks import synthetic_orders
from tests.samples import PLANTS

CODES = {"CM": "failure", "PM": "planned", "IN": "ignore"}
EXAMPLES = PLANTS / "records"


def day(number):
    return dt.date(2020, 1, 1) + dt.timedelta(days=number)


@pytest.fixture
def fit(tmp_path):
    """Fit rows of day, asset, type and so on. Gives the result and its sorted lives."""

    def fit_rows(rows, headings="Date,Asset,Type,Description", **options):
        lines = [",".join(map(str, (day(first), *rest))) for first, *rest in rows]
        (tmp_path / "orders.csv").write_text("\n".join([headings, *lines]), encoding="utf-8")
        options = {"code": CODES, "distribution": "exponential", **options}
        result = plantopt.fit(tmp_path / "orders.csv", out=tmp_path / "rows.csv", **options)
        with (tmp_path / "rows.csv").open(encoding="utf-8-sig", newline="") as file:
            listed = list(csv.DictReader(file))
        account = result.rows
        assert account.used + account.merged + account.set_aside == len(rows)
        assert {int(row["line"]) for row in listed if row["line"]} == set(range(2, len(rows) + 2))
        lives = [
            (row["item"], int(row["life"]), int(row["failed"])) for row in listed if row["life"]
        ]
        return result, sorted(lives)

    return fit_rows


def walk(rows, within, new):
    """The lives by a plain walk through each item's days."""
    lives = []
    for asset in {row[1] for row in rows}:
        own = [row for row in rows if row[1] == asset]
        first, last = min(own)[0], max(own)[0]
        for part in {word for row in own for word in row[3].split()} - {"overhaul"}:
            renewals = [[first, False]] if new else []
            for when, _, code, text in sorted(own):
                if code != "IN" and (part in text or "overhaul" in text):
                    if not renewals or when - renewals[-1][0] > within:
                        renewals.append([when, False])
                    renewals[-1][1] |= code == "CM" and part in text
            for (began, _), (ended, failed) in zip(
                renewals, [*renewals[1:], [last, 0]], strict=False
            ):
                if ended > began:
                    lives.append((f"{asset} {part}", ended - began, int(failed)))
    return sorted(lives)


ORDER = st.tuples(
    st.integers(0, 25),
    st.sampled_from("AB"),
    st.sampled_from(["CM", "CM", "PM", "IN"]),
    st.sampled_from(["seal", "belt", "seal belt", "overhaul", "overhaul seal", ""]),
)


@given(st.lists(ORDER, min_size=1, max_size=14), st.sampled_from([0, 3]), st.booleans())
def test_lives_are_those_of_a_plain_walk(fit, rows, within, new):
    parts = {"seal": "seal", "belt": "belt"}
    words = {"renews_all": "overhaul"}
    _, lives = fit(rows, part=parts, words=words, merge_within=f"{within} d", new=new)
    assert lives == walk(rows, within, new)


def test_each_asset_has_its_own_span_unless_an_end_is_given(fit):
    rows = [(0, "A", "CM"), (100, "A", "CM"), (130, "A", "IN"), (500, "B", "PM"), (900, "B", "IN")]
    result, lives = fit(rows)
    assert lives == [("A", 30, 0), ("A", 100, 1), ("B", 400, 0)]
    assert "--end" in result.warnings[0]
    assert fit(rows, end=day(1000))[1] == [("A", 100, 1), ("A", 900, 0), ("B", 500, 0)]
    result, lives = fit(rows, end=day(1000), mapping={"assets": {"a": {"end": day(150)}}})
    assert lives == [("A", 50, 0), ("A", 100, 1), ("B", 500, 0)]
    assert [(item.name, item.last_renewed) for item in result.items] == [("B", day(500))]


def test_a_renewal_before_the_start_gives_a_late_entry(fit):
    rows = [(0, "A", "PM"), (50, "A", "PM"), (180, "A", "CM"), (200, "A", "IN")]
    result, lives = fit(rows, start=day(100))
    assert lives == [("A", 20, 0), ("A", 130, 1)]
    assert result.fits[0].scale == pytest.approx(100)


def test_words_are_whole_and_outrank_codes(fit):
    texts = [
        "seal",
        "C/O seals",
        "sealant c/o",
        "c-o oil seal",
        "check seal c/o",
        "leaking seal co",
    ]
    rows = [(10 * n, "A", "PM", text) for n, text in enumerate(["seal c/o", *texts])]
    mapping = {
        "parts": {"seal": {"words": "seal", "unless": "oil seal"}},
        "words": {"required": "c/o", "ignore": "check", "failure": "leak*"},
    }
    assert fit(rows, mapping=mapping)[1] == [("A seal", 20, 0), ("A seal", 40, 1)]


def test_maximo_headings_sites_statuses_orders_and_costs(fit):
    headings = "ACTFINISH,SITEID,ASSETNUM,WONUM,WORKTYPE,STATUS,ACTLABCOST,ACTMATCOST"
    rows = [
        (0, "N", "0011", 1, "CM", "CLOSE", 60, 60),
        (5, "N", "11", 1, "CM", "CLOSE", 60, 60),
        (20, "N", "11", 2, "CM", "CAN", 60, 60),
        (30, "N", "11", 3, "CM", "COMP", 60, 0),
        (40, "S", "11", 4, "CM", "COMP", "", ""),
        (70, "N", "11", 5, "cm", "COMP", 0, 200),
        (80, "N", "", 6, "CM", "COMP", 0, 200),
    ]
    result, lives = fit(rows, headings, min_cost=100)
    assert lives == [("N 0011", 70, 1)]
    assert [item.name for item in result.items] == ["N 0011", "S 0011"]
    assert "line 8: The row is set aside: it names no asset" in result.warnings[-1]


def test_assets_and_parts_are_renamed_and_pooled(fit):
    rows = [(0, "old", "CM", "left"), (9, "P1", "CM", "left"), (9, "P1", "CM", "right")]
    rows += [(30, "P1", "CM", "right"), (1, "shop", "CM", "left"), (2, "shop", "CM", "left")]
    mapping = {
        "assets": {"old": {"name": "P1"}, "s*": {"ignore": True}},
        "parts": {side: {"words": side, "group": "engine"} for side in ("left", "right")},
        "item_name": "{asset}/{part}",
    }
    result, lives = fit(rows, mapping=mapping)
    assert lives == [("P1/left", 9, 1), ("P1/left", 21, 0), ("P1/right", 21, 1)]
    assert [(each.group, each.scale) for each in result.fits] == [("engine", pytest.approx(25.5))]


def test_a_group_is_that_of_the_part_fitted_and_a_mode_that_of_the_failure(fit):
    rows = [(0, "A", "CM", "x"), (10, "A", "CM", "y"), (40, "A", "CM", "y")]
    makers = fit(rows, "Date,Asset,Type,Maker", by="maker")[0]
    assert {f.group: f.scale for f in makers.fits} == pytest.approx({"x": 10, "y": 30})
    modes = fit(rows, "Date,Asset,Type,Damage Code", by="damage code")[0]
    assert {f.group: f.scale for f in modes.fits} == pytest.approx({"y": 20})


@pytest.mark.parametrize(("mean", "within"), [(3, 0), (40, 14)])
def test_random_failures_do_not_pass_for_wear_out(fit, mean, within):
    chance, now, rows = random.Random(3), -6e4, []
    while len(rows) < 800:
        now += chance.expovariate(1 / mean)
        rows.append((int(now // 1) + 20_000, "A", "CM"))
    result, _ = fit(rows, distribution="weibull", merge_within=f"{within} d")
    lower, upper = result.fits[0].limits.parameters["shape"]
    assert lower < 1 < upper


def test_known_lives_come_back_from_a_synthetic_export(write):
    assets = [f"{kind}-{number}" for kind in synthetic_orders.KINDS for number in range(150)]
    path = write(synthetic_orders.export(assets), "orders.csv")
    for each in plantopt.fit(path, mapping=EXAMPLES / "mapping.yaml").fits:
        shape, scale, *_ = synthetic_orders.PARTS[each.group]
        assert abs(each.shape - shape) < 3 * each.standard_errors["shape"]
        assert abs(each.scale - scale) < 3 * each.standard_errors["scale"]


def test_a_file_without_types_has_its_name_as_its_code(write):
    changes = write("date,asset\n2020-01-01,1\n2020-01-11,1\n2020-01-31,1\n", "changes.csv")
    faults = write("date,asset\n2020-01-11,1\n", "faults.csv")
    codes = {"changes": "planned", "faults": "failure"}
    result = plantopt.fit([changes, faults], code=codes, distribution="exponential")
    assert (result.fits[0].scale, result.rows.merged) == (pytest.approx(30), 1)
    with pytest.raises(plantopt.InputError, match="No column is recognised as the order type"):
        plantopt.fit(faults)


def test_a_fault_lies_between_two_tests(fit):
    rows = [(0, "T", "-"), (50, "T", "OK (on)"), (90, "T", "Fault (relay)"), (90, "T", "pass")]
    rows += [(120, "T", "OK"), (140, "T", "")]
    result, lives = fit(rows, "Date,Tag,Result", code=None, end=day(400))
    assert lives == [("T", 30, 0), ("T", 90, 1)]
    assert result.items[0].last_tested == day(120)
    # The likelihood is exp(-80 / m) (1 - exp(-40 / m)), which is greatest at exp(40 / m) = 1.5.
    assert result.fits[0].scale == pytest.approx(98.652, rel=1e-4)


def test_a_doubtful_result_is_not_guessed(fit):
    with pytest.raises(plantopt.InputError, match="'OK after cleaning' is not given"):
        fit([(0, "T", "OK after cleaning")], "Date,Tag,Result", code=None)


def test_kabirs_records_give_his_figures():
    month = 365 / 12
    (trip,) = plantopt.fit(EXAMPLES / "la115_tests.csv", dated_at_test=True).fits
    assert (trip.shape, trip.scale / month) == pytest.approx((1.325, 17.64), rel=1e-3)
    (trip,) = plantopt.fit(EXAMPLES / "la115_tests.csv", method="seqlim").fits
    assert (trip.shape, trip.scale / month) == pytest.approx((1.3, 18.40), rel=1e-3)
    (trip,) = plantopt.fit(EXAMPLES / "pa163_tests.csv", method="seqlim").fits
    assert (trip.shape, trip.scale / month) == pytest.approx((1.6, 10.186), rel=1e-3)
    runs = plantopt.fit(EXAMPLES / "plant_runs.csv", by="plant", method="seqlim").fits
    assert [run.scale for run in runs[1:]] == pytest.approx([60.03, 53.95], rel=1e-3)
