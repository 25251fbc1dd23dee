"""The dead time of whole protections, and the intervals that meet a target."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import plantopt
from tests.intervals.histories import common_fault_on_grid, dead_on_grid
from tests.samples import device, one_unit, trip, weibull


@pytest.fixture
def review(load):
    def reviewed(equipment, needs, **more):
        result = plantopt.intervals(load(one_unit(equipment, protections=trip(needs, **more))))
        return result.protections["trip"], result.equipment

    return reviewed


def iec_formula(vote, channels, rate, diagnosed, beta, hours):
    """IEC 61508-6, annex B, with a repair time of 8 h."""
    down = [(1 - diagnosed) * hours / k + 8 for k in (2, 3, 4)]
    if vote == channels:
        return channels * rate * down[0]
    own = rate * ((1 - beta / 2) * diagnosed + (1 - beta) * (1 - diagnosed))
    common = rate * beta * (diagnosed * 4 + (1 - diagnosed) * (hours / 2 + 8))
    fatal = channels - vote + 1
    return math.perm(channels, fatal) * own**fatal * math.prod(down[:fatal]) + common


@pytest.mark.parametrize(
    ("vote", "channels", "rate", "diagnosed", "beta", "hours", "cell"),
    [
        (1, 1, 5e-7, 0, 0, 8760, 2.2e-3),
        (1, 1, 5e-6, 0.99, 0, 8760, 2.6e-4),
        (1, 2, 5e-7, 0, 0.02, 8760, 5.0e-5),
        (1, 2, 2.5e-6, 0, 0.1, 8760, 1.2e-3),
        (1, 2, 2.5e-5, 0.9, 0.2, 4380, 1.2e-3),
        (2, 2, 2.5e-6, 0.99, 0, 4380, 1.5e-4),
        (2, 3, 2.5e-6, 0.9, 0.2, 8760, 2.3e-4),
        (1, 3, 5e-6, 0, 0.02, 8760, 4.6e-4),
    ],
)
def test_cells_of_iec_61508(review, vote, channels, rate, diagnosed, beta, hours, cell):
    channel = device(rate * 8760, hours / 24, 0, hours=8, diagnostic_coverage=diagnosed)
    names = ["A", "B", "C"][:channels]
    result, _ = review(
        dict.fromkeys(names, channel), {"vote": vote, "of": names, "common_cause": beta}
    )
    assert float(f"{result.fdt:.1e}") == cell
    assert result.fdt == pytest.approx(
        iec_formula(vote, channels, rate, diagnosed, beta, hours), 0.01
    )
    assert result.sil == -math.floor(math.log10(cell)) - 1
    assert result.hazards_per_year == pytest.approx(2 * result.fdt)


def mean_fault(rate_per_year, interval):
    exposure = rate_per_year * interval / 365
    return 1 + math.expm1(-exposure) / exposure


@given(st.floats(0.01, 2), st.floats(5, 900), st.floats(5, 900), st.floats(1e-6, 5))
@settings(max_examples=15)
def test_one_device_and_the_worst_window(review, rate, interval, other, since):
    spare = device(1e-9, other, 0, hours=0)  # It only spoils the common period.
    result, _ = review(
        {"A": device(rate, interval, since, hours=0), "B": spare}, {"all": ["A", "B"]}
    )
    assert result.fdt == pytest.approx(mean_fault(rate, interval), rel=2e-3)
    whole, rest = divmod(result.window, interval)
    early = max(interval - rest, 1e-9)
    days = (whole + 1) * interval * mean_fault(rate, interval) - early * mean_fault(rate, early)
    assert result.window == pytest.approx(max(365, interval, other))
    assert result.worst_fdt == pytest.approx(days / result.window, rel=1e-3)


def test_staggering_cuts_a_pair_to_five_eighths(review):
    def fdt(since):
        pair = {"A": device(0.001, 100, 0, hours=0), "B": device(0.001, 100, since, hours=0)}
        return review(pair, {"any": ["A", "B"]})[0].fdt

    assert fdt(0) == pytest.approx((0.001 * 100 / 365) ** 2 / 3, rel=1e-3)
    assert fdt(50) == pytest.approx(fdt(0) * 5 / 8, rel=1e-3)


def test_a_stagger_that_drifts_away_does_not_count_for_the_worst_window(review):
    def worst(interval, since):
        pair = {"A": device(0.1, 100, 0, hours=0), "B": device(0.1, interval, since, hours=0)}
        return review(pair, {"any": ["A", "B"]})[0].worst_fdt

    assert worst(100, 50) < 0.7 * worst(100, 0)
    assert worst(100.01, 50) == pytest.approx(worst(100, 0), rel=1e-3)


def test_tests_take_a_device_out_one_at_a_time(review):
    one = device(0.01, 73, 0, hours=0, test={"duration": "12 h"})
    fault = mean_fault(0.01, 73)
    assert review({"A": one}, "A")[0].fdt == pytest.approx(fault + 0.5 / 73, rel=2e-3)
    pair = review({"A": one, "B": one}, {"any": ["A", "B"]})[0].fdt
    only_partner = math.exp(-0.002) * -math.expm1(-0.002)
    assert pair == pytest.approx(4 * fault**2 / 3 + 2 * 0.5 / 73 * only_partner, rel=1e-3)
    off_line = device(0.01, 73, 0, hours=99, test={"duration": "12 h", "offline": True})
    assert review({"A": off_line}, "A")[0].fdt == pytest.approx(fault, rel=1e-3)


def test_everything_at_once_against_simulation(review):
    """A device in two branches, diagnostics, missed faults, errors, repairs and ageing."""
    rng, runs, times = np.random.default_rng(1), 3500, np.arange(0.25, 2400, 0.5)
    ageing = {"life": weibull(2.5, 300), "age": "20 d"}
    equipment = {
        "A": device(1.5, 60, 0, hours=72, diagnostic_coverage=0.5, test={"error_chance": 0.03}),
        "B": device(0, 40, 20, hours=24) | ageing,
        "C": device(1, 50, 0, hours=0, max_age="400 d", age="0 d", test={"coverage": 0.7}),
        "D": device(0, 100, 0, hours=0, diagnostic_coverage=0.3) | ageing,
    }
    needs = {"any": [{"all": ["A", "B"]}, {"vote": 2, "of": ["A", "C", "D"]}]}
    result, _ = review(equipment, needs)

    def random(rate):
        return lambda n: rng.exponential(365 / rate, n)

    def worn(n):
        return 300 * rng.weibull(2.5, n)

    a = dead_on_grid(rng, runs, times, random(1.5), 60, diagnosed=0.5, repair=3, error=0.03)
    b = dead_on_grid(rng, runs, times, worn, 40, since=20, repair=1)
    c = dead_on_grid(rng, runs, times, random(1), 50, coverage=0.7, max_age=400)
    d = dead_on_grid(rng, runs, times, worn, 100, diagnosed=0.3)
    dead = ((a | b) & (a.astype(int) + c + d >= 2))[:, times > 1200].mean(axis=1)
    assert abs(result.fdt - dead.mean()) < 3 * dead.std() / math.sqrt(runs) < 0.06 * result.fdt
    assert next(iter(result.contributions)) == "A"


@pytest.mark.parametrize(("interval", "diagnosed"), [(2, 0), (150, 0.8), (400, 0.5)])
def test_an_ageing_device_by_renewal_and_reward(review, interval, diagnosed):
    rng, runs = np.random.default_rng(4), 20_000
    clock, dead = rng.uniform(0, interval, runs), np.zeros(runs)
    for life in range(25):
        if life == 5:  # By now it has forgotten its start.
            started, dead = clock.copy(), 0 * dead
        clock += 200 * rng.weibull(4, runs)
        waits = np.where(rng.random(runs) < diagnosed, 0, -clock % interval)
        clock, dead = clock + waits, dead + waits
    item = device(0, interval, 0, hours=0, diagnostic_coverage=diagnosed)
    result, _ = review({"A": item | {"life": weibull(4, 200), "age": "0 d"}}, "A")
    assert result.fdt == pytest.approx(dead.sum() / (clock - started).sum(), rel=0.02)


@pytest.mark.parametrize("vote", [1, 2])
def test_common_cause_with_staggered_tests_against_simulation(review, vote):
    rng, runs, times = np.random.default_rng(2), 8000, np.arange(0.25, 450, 0.5)
    since = {"A": 0, "B": 30, "C": 60}
    equipment = {name: device(1, 90, days, hours=0) for name, days in since.items()}
    result, _ = review(equipment, {"vote": vote, "of": list(since), "common_cause": 0.3})
    shocks = common_fault_on_grid(rng, runs, times, 0.3 / 365, 90, since.values())
    faults = sum(
        shocked | dead_on_grid(rng, runs, times, lambda n: rng.exponential(365 / 0.7, n), 90, days)
        for shocked, days in zip(shocks, since.values(), strict=True)
    )
    dead = (faults > 3 - vote)[:, times > 90].mean(axis=1)
    assert abs(result.fdt - dead.mean()) < 3 * dead.std() / math.sqrt(runs) < 0.08 * result.fdt


@pytest.mark.parametrize(
    ("needs", "per_year"),
    [
        ({"any": ["A", "B"]}, 0.4),
        ({"all": ["A", "B"]}, 0.4),
        ({"vote": 2, "of": ["A", "B"]}, 2 * 0.2**2 / 365),
        ({"vote": 2, "of": ["A", "B", "C"], "common_cause": 0.1}, 6 * 0.18**2 / 365 + 0.02),
    ],
)
def test_spurious_trips(review, needs, per_year):
    names = needs.get("any") or needs.get("all") or needs["of"]
    equipment = dict.fromkeys(names, device(hours=24, spurious_rate="0.2 / y"))
    assert review(equipment, needs)[0].spurious_trips_per_year == pytest.approx(per_year, rel=3e-3)


def auto(rate, cost, hours=0, **more):
    test = {"interval": "auto", "cost": cost, "duration": f"{hours} h"}
    return device(rate, since=0, cost=0, hours=0, test=test, **more)


def test_without_a_target_the_interval_is_the_cheapest(review):
    _, equipment = review({"A": auto(0.02, 100)}, "A")
    advice, best = equipment["A"], math.sqrt(2 * 100 / (0.02 * 2e6)) * 365
    assert advice.test_interval == pytest.approx(best, rel=2e-3)
    assert advice.cost_per_day == pytest.approx(200 / best, rel=2e-3)
    assert (advice.flat_from, advice.flat_to) == pytest.approx((0.73 * best, 1.37 * best), 5e-3)


def test_a_target_is_met_at_close_to_the_least_cost(review):
    rates, costs = {"A": 0.1, "B": 0.3}, {"A": 900, "B": 100}
    equipment = {name: auto(rates[name], costs[name]) for name in rates}
    result, advice = review(equipment, {"all": ["A", "B"]}, hazard=1, target_fdt=0.02)
    assert 0.0199 < result.best_worst_fdt <= 0.02
    assert {each.limited_by for each in advice.values()} == {"target_fdt"}
    # Lagrange's answer, which keeps only the long-run mean within the target.
    least = sum(math.sqrt(rates[name] / 365 * costs[name]) for name in rates) ** 2 / (2 * 0.02)
    assert (
        0.98 * least
        < sum(costs[name] / advice[name].test_interval for name in rates)
        < 1.04 * least
    )


def test_a_stated_interval_is_shortened_for_a_target_and_never_lengthened(review):
    equipment = {"A": device(0.1, 365, 0, hours=0, test={"cost": 500})}
    result, advice = review(equipment, "A", hazard=1, target_fdt=0.01)
    assert result.meets_target is False and result.best_worst_fdt <= 0.01
    assert advice["A"].test_interval == pytest.approx(73, rel=0.01)
    assert review(equipment, "A", hazard=1, target_fdt=0.2)[1]["A"].test_interval == 365


def test_a_device_shared_by_two_protections(load):
    equipment = {"S": auto(0.05, 300), "A": auto(0.1, 50), "B": auto(0.1, 50)}
    protections = {
        name: trip({"all": ["S", name.upper()]}, hazard=1e5)["trip"] for name in ("a", "b")
    }
    advice = plantopt.intervals(load(one_unit(equipment, protections=protections))).equipment
    assert advice["S"].test_interval == pytest.approx(math.sqrt(600 / 0.05 / 4e5) * 365, rel=0.02)
    protections["a"]["target_fdt"], protections["b"]["target_fdt"] = 0.002, 0.004
    result = plantopt.intervals(load(one_unit(equipment, protections=protections)))
    assert all(each.best_worst_fdt <= each.target_fdt for each in result.protections.values())


@pytest.mark.parametrize(
    ("limiting", "said"),
    [
        (auto(1, 10, hours=8), "out of service in each test"),
        (device(0.1, 365, 0), "free test keeps its interval"),
        (device(0.1, max_age="9 y", age="0 d", test={"cost": 1, "coverage": 0.6}), "test misses"),
        (device(0.001, test={"cost": 1, "error_chance": 0.02}), "errors"),
    ],
)
def test_a_target_out_of_reach_names_the_limiting_device(review, limiting, said):
    with pytest.raises(plantopt.InfeasibleError, match=f"limiting device is V, .*{said}"):
        review({"A": auto(0.01, 10), "V": limiting}, {"all": ["A", "V"]}, target_fdt=0.005)


def test_thirty_devices(review):
    rng = np.random.default_rng(3)
    names = [[f"D{group}{n}" for n in range(3)] for group in range(10)]
    equipment = {
        name: auto(float(rng.uniform(0.02, 0.2)), int(rng.integers(20, 500)), 1)
        for name in itertools.chain(*names)
    }
    needs = {"all": [{"vote": 2, "of": group, "common_cause": 0.05} for group in names]}
    result, _ = review(equipment, needs, hazard=1, target_fdt=0.01)
    assert 0.0098 < result.best_worst_fdt <= 0.01
