"""Derived lives in a plant file, against the recomputed examples of RADC-TR-85-194 section 4."""

import math

import pytest
from pytest import approx

import plantopt
from plantopt.handbook import gears
from plantopt.handbook.requirements import average_rate, from_l10
from plantopt.life.distributions import Weibull
from tests.samples import job, one_unit

INCH, POUND, HORSEPOWER = 25.4, 4.4482216, 745.69987
GREASED = {
    "temperature": "303 K",
    "speed": "3600 rpm",
    "bore": "13 mm",
    "load": "10 lb",
    "capacity": "505 lb",
    "grease": "MIL-L-15719A",
    "quality": "military",
}
OILED = {"kind": "ball", "speed": "1000 rpm", "capacity": "30 kN", "load": "3 kN"}
PLANETARY = {
    "teeth": [24, 36, 96],
    "planets": 3,
    "module": "0.16666667 in",
    "face_width": "0.725 in",
    "bearing_capacity": "18200 lb",
    "bearing_life_factor": 0.6666667,
}
GEARS = {"power": "200 hp", "speed": "1500 rpm", "stages": [PLANETARY]}
PAIR = {"teeth": [20, 60], "module": "4 mm", "face_width": "40 mm"}


def plant(**more):
    return one_unit({"X": {"age": "10 d", "job": job(100, 2), **more}})


@pytest.fixture
def derived(load):
    """The life in hours, and the warnings."""

    def life_of(usage=None, **life):
        result = plantopt.check(load(plant(life=life, usage=usage)))
        item = result.equipment["X"].derived_life
        return Weibull(item.shape, 24 * item.scale), " ".join(result.warnings)

    return life_of


def test_a_greased_bearing(derived):
    life, warnings = derived(greased_bearing=GREASED)
    assert (life.scale, 1e6 * average_rate([life], 10_000)) == approx(
        (12326.77, 54.76905), rel=1e-4
    )
    assert not warnings


@pytest.mark.parametrize("temperature", ["70 C", "70°C", "158 F", "343.15K", "7e1 deg c"])
def test_units_do_not_change_a_life(derived, temperature):
    metric = {"temperature": temperature, "load": "44.482216 N", "bore": "1.3 cm"}
    life, _ = derived(greased_bearing=GREASED | metric)
    assert life.scale == approx(
        derived(greased_bearing=GREASED | {"temperature": "343.15 K"})[0].scale
    )


def test_an_oiled_bearing(derived):
    roller = {"kind": "roller", "speed": "800 rpm", "capacity": "18200 lb", "load": "2801 lb"}
    life, _ = derived(oiled_bearing=roller | {"rotation_factor": 1.2, "life_factor": 0.6666667})
    assert life.quantile(0.1) == approx(3871.901, rel=1e-4)
    a1 = life.quantile([0.05, 0.04, 0.03, 0.02, 0.01]) / life.quantile(0.1)
    assert a1 == approx([0.6188544, 0.5314685, 0.4372137, 0.3325226, 0.2087702], rel=1e-4)
    thrust, _ = derived(oiled_bearing=OILED | {"axial_load": "1 kN", "x": 0.5, "y": 1.5})
    assert thrust.quantile(0.1) == approx(10**3 * 1e6 / 60_000)


def test_vendors_lives(derived):
    motor, _ = derived(vendor={"l10": "12413 h", "shape": 2})
    bearing, _ = derived(vendor={"l10": "50000 h", "shape": 1.5, "life_factor": 0.5})
    assert (motor.scale, bearing.scale) == approx((38241.75, 112069.7), rel=1e-4)
    assert 1e6 * average_rate([motor, bearing], 10_000) == approx(9.503359, rel=1e-4)
    assert 1e6 / derived(vendor={"l10": "1000 h", "shape": 1})[0].scale == approx(
        105.3605, rel=1e-4
    )


def test_the_planetary_stage(derived):
    stage = gears.Stage([24, 36, 96], INCH / 6, 0.725 * INCH, 20, 144.79, 3, 18200 * POUND, 2 / 3)
    elements = stage.elements(200 * HORSEPOWER, 1500)
    turns = 1500 * 60 / 1e6

    def l10(name, copies=1):
        own = [
            each._replace(number=each.number // copies) for each in elements if each.name == name
        ]
        return turns * gears.life_at(own, 0.9)

    lives = l10("bearing", 3), l10("sun"), l10("ring"), l10("planet", 3)
    assert lives == approx((348.425, 72.52885, 64655.39, 277.5152), rel=1e-3)
    assert gears.life_at(elements, 0.9) == approx(650.6413, rel=1e-3)
    life, warnings = derived(gears=GEARS)
    assert (turns * life.quantile(0.1), life.shape) == approx((58.10744, 2.131651), rel=1e-3)
    assert not warnings


def test_a_train_of_pairs_by_hand(derived):
    def hazard_scale(speed):
        load = 20_000 / (speed * math.pi / 30) / 0.040
        capacity = 144.79 * 40 * math.sin(math.radians(20)) / (1 / 40 + 1 / 120)
        tooth = 1e6 * (capacity / load) ** 4.3 / (60 * speed)
        return 20 / tooth**2.5 + 60 / (3 * tooth) ** 2.5

    life, _ = derived(gears={"power": "20 kW", "speed": "1500 rpm", "stages": [PAIR, PAIR]})
    expected = from_l10((hazard_scale(1500) + hazard_scale(500)) ** -0.4, 2.5)
    assert (life.shape, life.scale) == approx((2.5, expected.scale))


def test_a_library_life_is_a_weibull_only_on_evidence_or_request(derived):
    pump = {"part": "Pump, Hydraulic", "environment": "ground mobile"}
    assert derived(library=pump)[0] == Weibull(1, approx(3780 / 8))
    life, warnings = derived(library=pump | {"distribution": "weibull"})
    assert life == Weibull(1.814, approx(8756.86)) and "does not reject" in warnings
    assert derived(library={"part": "electromechanical track ball"})[0].shape == 2.319
    life, warnings = derived(library={"part": "worm gear"})
    assert 1e6 / life.scale == approx(8.04719, rel=1e-5) and "upper limit" in warnings


def test_duty_and_usage_stretch_a_life_once(derived, problems):
    vendor = {"l10": "1000 h", "shape": 2}
    assert derived(vendor=vendor | {"duty": "25%"})[0].quantile(0.1) == approx(4000)
    used = vendor | {"l10": "1000 runhours"}
    assert derived("6 runhours / d", vendor=used)[0].quantile(0.1) == approx(4000)
    twice = plant(life={"vendor": used | {"duty": 0.25}}, usage="6 runhours / d")
    assert problems(twice)[0].remedy == "Remove `duty`."
    assert "does not follow `usage`" in derived("6 runhours / d", oiled_bearing=OILED)[1]


@pytest.mark.parametrize(
    ("life", "said"),
    [
        ({"greased_bearing": GREASED | {"temperature": "180 C"}}, "30 to 177 C"),
        ({"greased_bearing": GREASED | {"temperature": "-10 C"}}, "30 to 177 C"),
        ({"greased_bearing": GREASED | {"load": "100 lb"}}, "up to 15%"),
        ({"oiled_bearing": OILED | {"load": "20 kN"}}, "up to 50%"),
        ({"oiled_bearing": OILED | {"load": "30 N"}}, "Beyond 100"),
        ({"oiled_bearing": OILED | {"temperature": "150 C"}}, "up to 120 C"),
        ({"oiled_bearing": OILED | {"viscosity": "8 mm²/s"}}, "from 13 cSt"),
        (
            {"oiled_bearing": OILED | {"speed": "100 rpm", "pitch_diameter": "50 mm"}},
            "from 200 rpm",
        ),
        ({"gears": GEARS | {"power": "600 hp"}}, "up to 358.4 kW"),
        ({"gears": GEARS | {"stages": PLANETARY | {"teeth": [24, 36, 69]}}}, "range: 96"),
    ],
)
def test_input_outside_a_models_range_is_told_the_range(derived, life, said):
    assert said in (warnings := derived(**life)[1]) and ", line " in warnings


@pytest.mark.parametrize(
    ("life", "said"),
    [
        ({"library": {"part": "centrifugl pump"}}, "nearest names are 'pump centrifugal'"),
        ({"library": {"part": "centrifugal pump"}}, "NS (naval sheltered)"),
        ({"library": {"part": "ball bearing", "failures": 2}}, "both `failures` and `time`"),
        ({"library": {"part": "ball bearing", "distribution": "weibull"}}, "fits in GM"),
        ({"vendor": {"l10": 5000, "shape": 2}}, "has no unit"),
        ({"greased_bearing": GREASED | {"temperature": 70}}, "units: K, C, F"),
        ({"greased_bearing": GREASED | {"speed": "1e11 rpm"}}, "give a life of"),
        ({"oiled_bearing": OILED | {"load": "0 N"}}, "out of range"),
        ({"oiled_bearing": OILED | {"axial_load": "1 kN"}}, "go together"),
        ({"gears": GEARS | {"stages": [PAIR | {"planets": 3}]}}, "no planets"),
        ({"gears": GEARS | {"stages": [PAIR | {"teeth": [20, 30, 80]}]}}, "needs `planets`"),
        ({"gears": GEARS | {"stages": [PAIR | {"teeth": [20]}]}}, "make no stage"),
        ({"gears": GEARS, "mtbf": "1 y"}, "both given"),
    ],
)
def test_a_bad_life_gets_one_message_with_its_line(problems, life, said):
    (problem,) = problems(plant(life=life))
    assert said in str(problem) and problem.place.line


def test_a_derived_life_is_planned_like_the_same_life_typed(load, derived):
    life, _ = derived(gears=GEARS)
    typed = {"weibull": {"shape": life.shape, "scale": f"{life.scale} h"}}
    gains = []
    for each in ({"gears": GEARS}, typed):
        worn = load(plant(life=each, age="50 d", on_failure={"cost": 9000}))
        gains.append(plantopt.decide(worn, stop={"line": "8 h"}, rule="kabir").expected_saving)
    assert gains[0] == approx(gains[1]) and gains[0] > 0
