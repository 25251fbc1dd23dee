"""Tiny random sites, each with some of the features of a real one. All figures are synthetic."""

import datetime as dt

from tests.samples import job, wearing

# The year, and so the budget and the season, changes on day 4.
AS_OF = dt.date(2030, 12, 28)
FEATURES = (
    "crews",
    "access",
    "fixed",
    "blackout",
    "min_gap",
    "longest",
    "budget",
    "prices",
    "jobs",
)


def on(day):
    return AS_OF + dt.timedelta(day)


def site(draw, features, items=3, horizon=8):
    units = {}
    for name in "abc":
        units[name] = {
            "lost_production": f"{draw.randint(1, 12)} / h",
            "startup_cost": draw.randint(0, 120),
            "fed_by": {
                each: {"buffer": f"{draw.choice([0, 4, 10])} h"}
                for each in units
                if draw.random() < 0.7
            },
        }
    equipment = {f"E{n}": _item(draw, horizon) for n in range(items)}
    plant = {"as_of": AS_OF, "units": units, "equipment": equipment, "stops": {}}
    for feature in features:
        globals()[f"_{feature}"](draw, plant, horizon)
    return plant


def _item(draw, horizon):
    cost, hours, scale = draw.randint(20, 200), draw.choice([2, 6, 12]), horizon / 8
    life = round(draw.randint(4, 9) * scale)
    item = wearing(draw.uniform(2, 4), life, round(draw.randint(0, 3) * scale), cost, hours)
    item["on_failure"] = job(cost * draw.randint(3, 25), hours + draw.choice([0, 6]))
    if draw.random() < 0.35:
        item["max_age"] = f"{round(draw.randint(5, 8) * scale)} d"
        if draw.random() < 0.5:
            del item["life"]
    return item | {"unit": draw.choice("aabc")}


def _jobs_of(plant):
    return [item["job"] for item in plant["equipment"].values()]


def _period(draw, horizon):
    first = draw.randrange(horizon)
    return {"from": on(first), "to": on(first + draw.randrange(horizon // 3))}


def _crews(draw, plant, horizon):
    plant["crews"] = {
        trade: {"heads": draw.randint(1, 3), "hours_a_day": 12, "call_out": draw.choice([0, 90])}
        for trade in ("fitters", "welders")
    }
    for each in _jobs_of(plant):
        trades = draw.choice([["fitters"], ["fitters"], ["welders"], ["fitters", "welders"]])
        each["labour"] = {trade: f"{draw.randint(2, 9)} h" for trade in trades}


def _access(draw, plant, horizon):
    plant["access"] = {name: {"cost": draw.randint(30, 300)} for name in ("crane", "scaffold")}
    for each in _jobs_of(plant):
        each["access"] = draw.sample(["crane", "scaffold"], draw.choice([0, 1, 1, 2]))


def _fixed(draw, plant, horizon):
    down = {draw.choice("ab"): f"{draw.choice([5, 12, 30])} h"}
    plant["stops"]["fixed"] = {"boiler": {"date": on(draw.randrange(1, horizon)), "down": down}}


def _blackout(draw, plant, horizon):
    units = draw.choice([{}, {"units": ["c"]}])
    plant["stops"]["blackouts"] = {"peak": _period(draw, horizon) | units}


def _min_gap(draw, plant, horizon):
    plant["stops"]["min_gap"] = f"{draw.randint(3, 5) * horizon // 8} d"


def _longest(draw, plant, horizon):
    plant["stops"]["longest"] = f"{draw.choice([8, 12, 14, 20])} h"


def _budget(draw, plant, horizon):
    plant["stops"]["budget"] = draw.randint(50, 170) * len(plant["equipment"])


def _prices(draw, plant, horizon):
    plant["discount_rate"] = draw.choice([0.1, 1])
    for unit in plant["units"].values():
        unit["season"] = {"jan": draw.choice([0.2, 1, 4]), "dec": draw.choice([1, 2])}


def _jobs(draw, plant, horizon):
    for item in plant["equipment"].values():
        match draw.randrange(5):
            case 0:
                item["job"]["pinned"] = [on(draw.randrange(1, horizon))]
            case 1:
                item["job"]["forbidden"] = [_period(draw, horizon)]
            case 2:
                item["job"]["lead_time"] = f"{draw.randint(1, horizon // 2)} d"
            case 3:
                item["on_failure"]["minimal"] = True


def _rate_loss(draw, plant, horizon):
    plant["equipment"]["E0"]["rate_loss"] = draw.choice([0.3, 0.8])
