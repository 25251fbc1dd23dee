"""In the same state, the simulated rule and `decide` choose the same jobs and the same stop."""

import random

import pytest

import plantopt
from plantopt.api.loading import network_of
from plantopt.base.clock import Clock
from plantopt.policies.lookahead import Tuning
from plantopt.policies.settled import settled
from plantopt.simulation import tuning
from plantopt.simulation.layout import Layout
from plantopt.simulation.policies import POLICIES, Policies
from plantopt.simulation.tallies import run_batch
from tests import sites
from tests.samples import BENCHMARK_PLANTS, INERT_GAS, PLANTS

_A_MOMENT = 1e-4


@pytest.fixture(autouse=True)
def _no_race(monkeypatch):
    """Any tuning will do, so long as both sides have it."""
    monkeypatch.setattr(tuning, "_race", lambda *_: Tuning(1.5, 0.7, 0.5))


def simulated(plant, policy, failed):
    """The planned jobs of the first moment, and all that it costs."""
    layout = Layout(settled(network_of(plant)), 3650)
    world = POLICIES[policy](Policies(network_of(plant), layout, None, None, Clock())).world.copy()
    world.horizon = _A_MOMENT
    for name in failed:
        world.items[layout.item_numbers[name]].starts_failed = True
    if policy != "lookahead":  # `decide` has no part in their replacements by age.
        for number in range(layout.recurring):
            world.jobs[number].first_best_age = float("inf")
    tally = run_batch(world, 0, range(1))
    done = zip(layout.jobs[: layout.recurring], tally.jobs_done, strict=False)
    return {(each.item.name, each.job.action) for each, count in done if count}, tally.costs[0]


def decided(plant, rule, failed):
    decision = plantopt.decide(plant, failed=failed, rule=rule)
    jobs = {(each.equipment, each.action) for each in decision.jobs if each.reason != "failed"}
    return jobs, decision


def aged(plant, draw):
    """In a random state, within its limits."""
    ages = {}
    for name, item in network_of(plant).plant.equipment.items():
        if item.test:
            ages[f"equipment.{name}.test.since"] = f"{draw.uniform(0, 0.99) * item.test.interval} d"
        else:
            oldest = min(item.max_age, 1.2 * item.life.mean if item.life else item.max_age)
            ages[f"equipment.{name}.age"] = f"{draw.uniform(0, 0.99) * oldest} d"
    return plantopt.load(plant, set=ages | {"notice": "0 d"})


@pytest.mark.parametrize("rule", ["kabir", "kabir-exact", "lookahead"])
@pytest.mark.parametrize(
    "path",
    [INERT_GAS, PLANTS / "starter.yaml", PLANTS / "copier.yaml", BENCHMARK_PLANTS / "wear_15.yaml"],
    ids=lambda path: path.stem,
)
def test_on_the_examples(path, rule):
    draw, loaded = random.Random(1), plantopt.load(path)
    items = network_of(loaded).plant.equipment
    for count in (0, 1, 1, 2):
        plant = aged(loaded, draw)
        failed = draw.sample([name for name, item in items.items() if item.life], count)
        assert simulated(plant, rule, failed)[0] == decided(plant, rule, failed)[0]


@pytest.mark.parametrize("rule", ["kabir", "lookahead"])
@pytest.mark.parametrize("feature", sites.FEATURES)
def test_on_a_site(load, feature, rule):
    for seed in range(2):
        draw = random.Random(seed)
        plant = load(sites.site(draw, [feature], items=5))
        items = network_of(plant).plant.equipment
        failed = [draw.choice([name for name, item in items.items() if item.life])]
        assert simulated(plant, rule, failed)[0] == decided(plant, rule, failed)[0]


@pytest.mark.parametrize("seed", range(12))
def test_the_kernel_prices_a_stop_as_the_network_does(load, seed):
    draw = random.Random(seed)
    plant = load(sites.site(draw, ["crews", "access", "prices"], items=6))
    failed = [name for name, item in network_of(plant).plant.equipment.items() if item.life][:3]
    expected = plantopt.decide(plant, failed=failed, rule="kabir").breakdown_cost
    assert simulated(plant, "failure", failed)[1] == pytest.approx(expected)
