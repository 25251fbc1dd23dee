"""Plants that several tests use. All figures are synthetic unless a source is named."""

import datetime as dt
from pathlib import Path

from plantopt.plant.include import gather
from plantopt.plant.load import plant_from

ROOT = Path(__file__).parent.parent
PLANTS = ROOT / "plants"
INERT_GAS = PLANTS / "inert_gas.yaml"
INERT_GAS_1980 = PLANTS / "inert_gas_1980.yaml"
BENCHMARK_PLANTS = ROOT / "benchmarks" / "plants"


def load_plant(path):
    """The checked plant behind the public one."""
    return plant_from(gather(path))


def weibull(shape, scale):
    return {"weibull": {"shape": shape, "scale": f"{scale} d"}}


def job(cost, hours):
    return {"cost": cost, "duration": f"{hours} h"}


def wearing(shape=2.5, scale=100, age=0, cost=100, hours=8, **more):
    return {"life": weibull(shape, scale), "age": f"{age} d", "job": job(cost, hours), **more}


def device(rate=0.5, interval=60, since=30, cost=50, hours=10, test=None, **more):
    """A tested item with a constant rate of faults a year."""
    proof = {"interval": f"{interval} d", "since": f"{since} d", **(test or {})}
    return {"life": {"rate": f"{rate} / y"}, "job": job(cost, hours), "test": proof, **more}


def one_unit(equipment, lost=100, startup=1000, **more):
    unit = {"lost_production": f"{lost} / h", "startup_cost": startup}
    return {"units": {"line": unit}, "equipment": equipment, **more}


def trip(needs, demands=2, hazard=1e6, **more):
    return {"trip": {"needs": needs, "demand_rate": f"{demands} / y", "hazard_cost": hazard} | more}


def readings(values, every=100):
    """Evenly spaced, with the last today."""
    days = range(every * (len(values) - 1), -1, -every)
    return {dt.date.today() - dt.timedelta(ago): v for ago, v in zip(days, values, strict=True)}


def lavaja_exchanger():
    """The single exchanger of Lavaja and Bagajewicz (2004), as recalled; months are 30 d."""
    duty = 20_065_986
    exchanger = {
        "duty": f"{duty} Btu / h",
        "u_clean": 88.1,
        "hot": [631, 631 - duty / (208_000 * 0.67)],
        "cold": [347, 347 + duty / (649_000 * 0.57)],
        "fuel_price": "2.93 / MMBtu",
        "efficiency": 0.75,
    }
    fouling = {"linear": "3.88e-7 / h", "exchanger": exchanger}
    return {"job": job(4000, 144), "age": "0 d", "stops_unit": False, "fouling": fouling}
