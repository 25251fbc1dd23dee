"""A small synthetic site in which every name is one that some file format could mistake."""

import datetime as dt

import yaml

from tests.samples import device, wearing

PLANT = "</title><script>window.attacked = 1</script> & Söhne"
UNIT, FED, CREW, TRIP = "=line", "<b>$x^2$ 泵", "@crew", "{{ 7 * 7 }}"
FORMULA, SCRIPT, MARKUP, COMMAS = "=1+1", "<script>alert(1)</script>", "[bold]", 'a, "b"; é\\n'
RICH, LINK, TESTED = "<r>x</r>", "mailto:x", "-007"
BROKEN = "two\nlines"
NAMES = (FORMULA, SCRIPT, MARKUP, COMMAS, RICH, LINK, TESTED)
AS_OF = dt.date(2047, 11, 4)


def awkward_plant(folder):
    items = {
        name: wearing(scale=90 + 20 * at, age=10 * at, cost=90 * 3**at, hours=6 + 7 * at)
        | {"max_age": f"{70 + 14 * at} d"}
        for at, name in enumerate(NAMES[:-1])
    }
    items[FORMULA] |= {"age": "80 d", "description": BROKEN}
    items[MARKUP]["job"] |= {"labour": {CREW: "90 h"}, "lead_time": "14 d"}
    items[TESTED] = device(interval=30, since=3, test={"cost": 20})
    plant = {
        "name": PLANT,
        "currency": "<€>",
        "as_of": AS_OF,
        "units": {
            UNIT: {"lost_production": "100 / h", "startup_cost": 1000},
            FED: {"lost_production": "50 / h", "fed_by": {UNIT: {"buffer": "10 h"}}},
        },
        "crews": {CREW: {"heads": 2, "hours_a_day": 12, "call_out": 300}},
        "stops": {"blackouts": {"+frost": {"from": "2048-01-10", "to": "2048-01-30"}}},
        "equipment": {name: item | {"unit": UNIT} for name, item in items.items()},
        "protections": {
            TRIP: {
                "unit": UNIT,
                "needs": TESTED,
                "demand_rate": "2 / y",
                "hazard_cost": 1e4,
                "target_fdt": 0.05,
            }
        },
        "plan": {"horizon": "168 d", "step": "14 d"},
    }
    path = folder / "plant.yaml"
    path.write_text(yaml.safe_dump(plant, sort_keys=False), encoding="utf-8")
    return path
