import pandas as pd
import pytest

import plantopt

# The likelihood's maximum for these lives, found independently with SciPy.
BASE = "time,failed\n410,1\n620,1\n750,1\n880,1\n1040,1\n1310,1\n500,0\n900,0\n1400,0\n"
BASE_FIT = pytest.approx((2.81403, 1117.53), rel=1e-5)


@pytest.fixture
def fit(write):
    return lambda text, **options: plantopt.fit(write(text, "lives.csv"), **options)


def figures(result):
    (only,) = result.fits
    return only.shape, only.scale


@pytest.mark.parametrize(
    "text",
    [
        BASE,
        BASE.replace(",1", ",F").replace(",0", ",Suspended").replace("failed", "Status"),
        BASE.replace(",1", ",no").replace(",0", ",yes").replace("failed", "censored"),
        BASE.replace(",", ";").replace("0;", "0,0;").replace("failed\n", "failed\n(h);-\n"),
        "Order," + BASE.replace("\n", "\n7,").removesuffix("7,") + "Total,7810,6\n",
    ],
)
def test_spellings_of_a_life_table_give_one_fit(fit, text):
    result = fit(text)
    assert figures(result) == BASE_FIT
    assert (result.fits[0].failures, result.fits[0].suspensions, result.rows.used) == (6, 3, 9)


def test_a_dataframe_is_fitted_and_left_alone(write):
    frame = pd.read_csv(write(BASE, "lives.csv")).astype({"failed": bool})
    before = frame.copy()
    assert figures(plantopt.fit(frame)) == BASE_FIT
    assert frame.equals(before)


def test_counts_stand_for_repeated_rows(fit):
    result = fit("time,failed,count\n2,1,1\n3,1,1\n5,1,1\n7,1,1\n8,0,400\n9,1,0\n")
    assert figures(result) == pytest.approx((1.35028, 243.05), rel=1e-4)
    assert result.rows.set_aside == 1


def test_late_entry_counts_only_the_time_watched(fit):
    result = fit("time,failed,entry\n100,1,40\n50,1,\n70,0,60\n", distribution="exponential")
    assert result.fits[0].parameters == {"mtbf": pytest.approx((60 + 50 + 10) / 2)}


def test_failures_found_between_inspections(fit):
    text = "lower,upper\n1,10\n10,100\n100,1000\n1000,10000\n"
    assert figures(fit(text)) == pytest.approx((0.453425, 339.330), rel=1e-5)
    assert [fit(text + row).fits[0].suspensions for row in ("5,\n", "5,inf\n", ",5\n")] == [1, 1, 0]


def test_a_life_of_zero_is_named_and_set_aside(fit):
    result = fit(BASE + "0,1\n")
    assert figures(result) == BASE_FIT
    assert "line 11: The row is set aside: a life of zero" in result.warnings[0]


def test_all_bad_cells_are_named_at_once(fit):
    with pytest.raises(plantopt.InputError) as raised:
        fit("time,failed,count,entry\n-30,1,1,0\n,1,1,0\n5,1,1.5,0\n5,0,1,6\n")
    places = {(problem.place.line, problem.subject) for problem in raised.value.problems}
    assert places == {(2, "time"), (3, "time"), (4, "count"), (5, "entry")}


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (BASE + "5,2\n", {}, "The meaning of '2' is not given"),
        (BASE + "5,\n", {}, "line 11, column B"),
        ("time,broke\n5,1\n", {}, "--column failed=HEADING"),
        ("time,failed,time,failed\n5,1,6,1\n", {}, "side by side"),
        ("hours,failed,entry_days\n5,1,1\n", {}, "different units"),
        ("hours,failed\n5,1\n", {"unit": "d"}, "not the unit that the heading states"),
        ("lower,upper\n9,5\n", {}, "below the lower age"),
        ("time,failed\n", {}, "no rows"),
        (BASE, {"by": "site"}, "There is no column 'site'"),
        (BASE, {"end": "2020-01-01"}, "no meaning for a life table"),
        (BASE, {"method": "mel"}, "Did you mean 'mle'"),
        (BASE, {"compare": ("a", "b")}, "not two groups"),
    ],
)
def test_what_cannot_be_read_is_refused(fit, text, options, message):
    with pytest.raises(plantopt.InputError, match=message):
        fit(text, **options)


@pytest.mark.parametrize(("heading", "none"), [("mode", ""), ("why", ""), ("why", "running")])
def test_each_mode_keeps_the_other_lives_as_suspensions(fit, heading, none):
    text = f"time,failed,{heading}\n10,1,leak\n20,1,Leak\n30,1,wear\n40,0,{none}\n"
    result = fit(text, by=heading, distribution="exponential")
    assert {each.group: each.scale for each in result.fits} == pytest.approx(
        {"leak": 50, "wear": 100}
    )


def test_groups_are_fitted_apart_and_compared(fit):
    rows = [row.split(",") for row in BASE.split()[1:]]
    text = "".join(f"A,{time},{flag}\nB,{time}0,{flag}\n" for time, flag in rows)
    result = fit(f"maker,time,failed\n{text}", by="Maker", compare=("a", "b"))
    assert [each.scale for each in result.fits] == pytest.approx([1117.53, 11175.3], rel=1e-5)
    assert result.comparison.longer == "B"
    assert result.comparison.scale_ratio == pytest.approx(0.1)


def test_cumulative_ages_become_gaps(fit):
    rows = "".join(f"{n},10,1\n{n},30,1\n{n},30,1\n{n},70,0\n" for n in "abc")
    options = {"distribution": "exponential"}
    gaps = fit(f"engine,time,replaced\n{rows}", **options)
    assert (gaps.fits[0].scale, gaps.rows.merged) == (pytest.approx(35), 3)
    plain = fit(f"engine,time,failed\n{rows}", **options)
    assert plain.fits[0].scale == pytest.approx(140 / 3)
    assert "--cumulative" in plain.warnings[0]
