"""The part data, the search and the update. Figures are from RADC-TR-85-194 section 5."""

import csv
import itertools
import json
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import plantopt
from plantopt.handbook import search, updated_rate
from plantopt.handbook.library import find, library
from plantopt.handbook.rates import Experience
from tests.samples import ROOT, job, one_unit


def table(name):
    with (ROOT / "plantopt/handbook/data" / f"radc_{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_every_rate_is_found_by_its_printed_name_with_its_limits():
    for row in table("part_rates"):
        seen = find(f"{row['part_class']}, {row['part_type']}").rates[row["environment"]]
        limits = float(row["rate_lower80"]), float(row["rate_upper80"])
        assert seen.limits == approx(limits, rel=1e-5)
        assert seen.rate == approx(float(row["rate_per_1e6h"]) or limits[1], rel=1e-5)


def test_every_fit_and_mode_belongs_to_a_part():
    parts = library().values()
    fits = sorted(fit.analysis for part in parts for fit in part.fits)
    assert fits == sorted(row["analysis_id"] for row in table("part_weibull"))
    modes = {mode for part in parts for mode in part.modes.items()}
    assert modes == {(row["failure_mode"], float(row["percent"])) for row in table("failure_modes")}


def test_the_reports_worked_rates():
    seen = find("ball bearing").rates["GF"]
    assert (seen.rate, *seen.limits) == approx((2.236623, 1.82866, 2.73568), rel=1e-4)
    assert find("electrical actuator").rates["AUT"].limits == approx((0, 8.224174), rel=1e-4)


@pytest.mark.parametrize(
    ("words", "best"),
    [
        ("centrifugal pump", "pump centrifugal"),
        ("PUMPS, Centrifugl", "pump centrifugal"),
        ("centrif fan", "blowers & fans centrifugal"),
        ("electric motor", "motor electric dc"),
        ("reduction gearbox", "gear box reduction"),
        ("pressure transmitter", "sensors/transducer/transmitter pressure"),
        ("turbine", None),
        ("agitator", None),
    ],
)
def test_the_search_is_loose_but_does_not_invent(words, best):
    assert next((part.name for part in search(words)), None) == best


def test_a_whole_name_comes_first():
    assert all(search(part.name)[0] is part for part in library().values())


def test_a_partial_match_says_so():
    assert "No part matches all" in plantopt.parts("relief valve").warnings[0]
    assert not plantopt.parts("solenoid valve").warnings


def test_the_command_gives_the_caveat_and_flags_thin_fits(run):
    text = " ".join(run("parts", "vacuum", "pump").output.split())
    assert "1985 and largely military" in text and "three failures or fewer" in text
    part = json.loads(run("parts", "hydraulic pump", "--json").stdout)["parts"][0]
    assert part["rate_per_million_hours"] == approx(5 / 0.34)
    assert [(fit["failures"], fit["few_failures"]) for fit in part["fits"]] == [(4, False)]


def test_every_printed_line_loads_and_gives_the_printed_rate(load):
    found = plantopt.parts(failures=2, time="3 y", weight=5).parts
    items = "".join(f"  X{i}:\n    class: c\n    {part.life}\n" for i, part in enumerate(found))
    head = "units: {line: {}}\nclasses: {c: {job: {cost: 1}}}\nequipment:\n"
    for part, item in zip(
        found, plantopt.check(load(head + items)).equipment.values(), strict=True
    ):
        assert 1e6 / (24 * item.mean_life) == approx(part.updated.rate_per_million_hours)


def test_at_full_weight_the_update_is_the_conjugate_one():
    both = updated_rate(Experience.of(48, 1_287_605), 3, 30_000, weight=48)
    assert both.rate == approx(1e6 * stats.gamma(51, scale=1 / 1_317_605).mean())
    chi2 = stats.chi2.ppf([0.2, 0.8], [102, 104])
    assert both.limits == approx(1e6 * chi2 / (2 * 1_317_605))


@given(st.integers(0, 400), st.floats(1e3, 1e8), st.integers(1, 30), st.floats(1e2, 1e6))
def test_the_rate_moves_to_ones_own_as_records_grow(theirs, their_hours, failures, hours):
    prior, own = Experience.of(theirs, their_hours), 1e6 * failures / hours
    steps = [updated_rate(prior, k * failures, k * hours) for k in (1, 10, 100, 10**9)]
    gaps = [abs(each.rate - own) for each in (prior, *steps)]
    assert all(later <= earlier + 1e-9 * own for earlier, later in itertools.pairwise(gaps))
    assert steps[-1].limits == approx((own, own), rel=2e-3)
    assert all(each.limits[0] < each.rate < each.limits[1] for each in steps)


def test_a_failure_never_lowers_a_rate_that_rested_on_none():
    rates = [updated_rate(Experience.of(0, 2e5), failures, 1e4).rate for failures in range(3)]
    assert rates == sorted(rates) and 0 < rates[0] < Experience.of(0, 2e5).rate


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("xyzzy", "The nearest names are"),
        ("centrifugal pump --environment GF", "NS (naval sheltered)"),
        ("pump --environment mars", "no environment"),
        ("pump --failures 2", "need `failures` and `time`"),
        ("pump --failures 1.5 --time 3y", "whole number"),
        ("pump --failures 1 --time 3000", "has no unit"),
    ],
)
def test_bad_arguments_are_explained(run, words, said):
    result = run("parts", *words.split())
    assert result.exit_code == 2 and said in result.output


def test_a_plant_without_library_lives_reads_no_data(write):
    path = write(one_unit({"P": {"life": {"mtbf": "2 y"}, "job": job(1, 1)}}))
    script = (
        "import sys, plantopt; assert plantopt.handbook.search; plantopt.load(sys.argv[1]);"
        "assert plantopt.handbook.library.library.cache_info().misses == 0;"
        "assert 'scipy' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script, path], check=True, cwd=ROOT)
