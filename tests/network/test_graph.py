import math
from itertools import product

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import plantopt
from plantopt.network.structure import Structure
from plantopt.plant.model import Group
from tests.samples import INERT_GAS, INERT_GAS_1980, device, one_unit, trip, wearing

KABIR_CLASSES = {
    1: "P1 P2 P3 R1 HE1",
    2: "FC FrC CV1 CV2",
    3: "relay Z",
    4: "QZ TZ",
    5: "Q1 Q2 Q3 T1 T2 FTr1 FTr2",
    6: "TV1 TV2 TV3",
}


@pytest.mark.parametrize("path", [INERT_GAS, INERT_GAS_1980])
def test_roles_are_kabirs_classes(path):
    for name, item in plantopt.check(path).equipment.items():
        assert name in KABIR_CLASSES[item.role].split()


def test_what_a_failure_stops_and_when():
    equipment = plantopt.load(INERT_GAS).to_dict()["equipment"]
    assert equipment["P1"]["stops"] == ["generator"]
    assert equipment["HE1"]["stops"] == ["generator"]  # its 48 h just empty the buffer
    assert equipment["R1"]["stops"] == ["generator", "main_plant"]
    assert equipment["R1"]["stops_after_hours"] == {"generator": 0, "main_plant": 48}
    assert equipment["R1"]["failure_cost"] == 61_000
    assert equipment["relay"]["stops"] == equipment["FTr1"]["stops"] == []


def test_buffers_add_up_along_a_chain_and_a_unit_is_counted_once(load):
    def unit(**buffers):
        fed_by = {name: {"buffer": f"{hours} h"} for name, hours in buffers.items()}
        return {"lost_production": "1 / h", "startup_cost": 100, "fed_by": fed_by}

    units = {"d": unit(b=5, c=1), "b": unit(a=10), "c": unit(a=20), "a": unit()}
    plant = load({"units": units, "equipment": {"X": wearing(unit="a", hours=30, cost=0)}})
    item = plantopt.check(plant).equipment["X"]
    assert item.stops_after_hours == {"a": 0, "b": 10, "c": 20, "d": 15}
    assert item.failure_cost == 400 + 30 + 20 + 10 + 15


def test_the_graph_leads_from_devices_to_what_depends_on_them():
    graph = plantopt.load(INERT_GAS).graph
    assert nx.is_directed_acyclic_graph(graph)
    assert nx.has_path(graph, "equipment:Q1", "protection:oxygen_in_product")
    assert not nx.has_path(graph, "equipment:P1", "protection:oxygen_in_product")
    assert graph["unit:generator"]["unit:main_plant"]["buffer_hours"] == 48


def dead_share(rate, interval):
    faults = rate / 365 * interval
    return 1 - (1 - math.exp(-faults)) / faults


def test_a_backup_fails_as_often_as_it_is_dead(load):
    equipment = {"R": device(), "A": device(hours=0), "B": device(2, 90, hours=0)}
    plant = load(one_unit(equipment, protections=trip({"all": ["R", {"any": ["A", "B"]}]})))
    checked = plantopt.check(plant).equipment
    assert [item.role for item in checked.values()] == [3, 4, 4]
    assert [item.backup for item in checked.values()] == [[], ["B"], ["A"]]
    chances = [item.backup_failure_chance for item in checked.values()]
    assert chances == pytest.approx([1, dead_share(2, 90), dead_share(0.5, 60)])


def test_a_common_cause_makes_a_like_backup_less_sure(load):
    equipment = {"A": device(hours=0), "B": device(hours=0)}
    plant = load(one_unit(equipment, protections=trip({"any": ["A", "B"], "common_cause": 0.1})))
    item = plantopt.check(plant).equipment["A"]
    assert item.role == 5
    assert item.backup_failure_chance == pytest.approx(0.1 + 0.9 * dead_share(0.5, 60))


def test_a_device_in_every_branch_has_no_backup(load):
    needs = {"any": [{"all": ["S", "A"]}, {"all": ["S", "B"]}]}
    plant = load(one_unit({name: device() for name in "SAB"}, protections=trip(needs)))
    shared = plantopt.check(plant).equipment["S"]
    assert (shared.role, shared.backup, shared.backup_failure_chance) == (3, [], 1)


def groups(members):
    def vote(chosen):
        return st.integers(1, len(chosen)).map(lambda needed: Group(needed, tuple(chosen)))

    return st.lists(members, min_size=1, max_size=4).flatmap(vote)


def works(member, dead):
    if isinstance(member, str):
        return member not in dead
    return sum(works(each, dead) for each in member.members) >= member.needed


@given(
    groups(st.recursive(st.sampled_from("ABCDEF"), groups, max_leaves=8)),
    st.lists(st.floats(0, 1), min_size=6, max_size=6),
)
def test_dead_chance_equals_enumeration(group, values):
    chances = dict(zip("ABCDEF", values, strict=True))
    expected = 0
    for states in product((False, True), repeat=6):
        dead = {name for name, is_dead in zip(chances, states, strict=True) if is_dead}
        if not works(group, dead):
            expected += math.prod(q if name in dead else 1 - q for name, q in chances.items())
    assert Structure(group).dead_chance(chances) == pytest.approx(expected, abs=1e-12)


def test_common_cause_follows_the_beta_factor_model():
    common, own = 1 - math.exp(-0.1 * 0.2), 1 - math.exp(-0.9 * 0.2)
    chances = dict.fromkeys("ABC", 1 - math.exp(-0.2))
    expected = common + (1 - common) * (3 * own**2 - 2 * own**3)
    assert Structure(Group(2, tuple("ABC"), 0.1)).dead_chance(chances) == pytest.approx(expected)
