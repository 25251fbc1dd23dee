"""Synthetic SAP-like work orders with known lives.

`python -m benchmarks.synthetic_orders` writes the example export, plants/records/work_orders.csv.
"""

import datetime as dt
import random
from pathlib import Path

FIRST, LAST = dt.date(2016, 1, 1), dt.date(2025, 12, 31)
# Weibull shape and scale in days, the cost of a renewal, and how the part is written.
PARTS = {
    "seal": (2.4, 700, 2600, ["mech seal", "Mechanical Seal", "MECH. SEAL", "seal"]),
    "bearing": (3.0, 1400, 1900, ["bearings", "DE brg", "NDE BRG", "bearing"]),
    "belt": (3.5, 420, 450, ["v-belts", "drive belt", "BELTS"]),
    "positioner": (1.0, 900, 1300, ["positioner", "Positioner", "posnr"]),
}
KINDS = {"P": ["seal", "bearing"], "K": ["belt"], "FV": ["positioner"]}
ASSETS = [
    *(f"P-{number}" for number in (101, 102, 103, 104, 201, 202, 203, 204)),
    *("K-301", "K-302", "K-303", "FV-110", "FV-120", "FV-210", "FV-220"),
]
HEADINGS = (
    "Order;Order Type;Bas. start date;Functional Loc.;Description;System status;Total act.costs"
)
_FAILED = ["{} failed", "Replace {} - failed in service", "{} u/s, c/o", "Tripped; renew {}"]
_PLANNED = ["Planned change of {}", "Renew {} in shutdown", "Changeout {}"]
_MINOR = ["Check {} noise", "Inspect {}", "Repair guard", "Tighten holding-down bolts"]
_ROUTINE = ["26W service", "Vibration route", "26W service, inspect {}"]


def history(asset, chance):
    """One asset's orders, each as day, type, text, status and cost."""
    days, parts = (LAST - FIRST).days, KINDS[asset.split("-")[0]]

    def text(forms, part):
        return chance.choice(forms).format(chance.choice(PARTS[part][3]))

    overhaul = chance.randrange(days) if len(parts) > 1 else days
    if overhaul < days:
        yield overhaul, "ZM02", "Workshop overhaul", "TECO CNF", chance.uniform(9e3, 14e3)
    for part in parts:
        shape, scale, cost, _ = PARTS[part]
        day = -5 * scale  # so that the parts are of unknown age when the records begin
        while day < days:
            life = max(round(chance.weibullvariate(scale, shape)), 1)
            planned = round(scale * chance.uniform(0.6, 2.5)) if shape > 1 else life
            end = day + min(life, planned)
            if day < overhaul <= end:
                day = overhaul
                continue
            day = end
            if not 0 <= day < days:
                continue
            if planned < life:
                yield day, "ZM02", text(_PLANNED, part), "TECO CNF", cost * chance.uniform(0.8, 1.2)
                continue
            yield day, "ZM01", text(_FAILED, part), "TECO CNF", cost * chance.uniform(1, 2.5)
            if chance.random() < 0.15:
                again = min(day + chance.randrange(3), days)
                yield again, "ZM01", text(["Crane for {} job"], part), "TECO CNF", 380
    for day in range(chance.randrange(182), days, 182):
        yield day, "ZM03", text(_ROUTINE, parts[0]), "TECO CNF", chance.uniform(90, 240)
    for _ in range(5):
        minor = text(_MINOR, chance.choice(parts))
        yield chance.randrange(days), "ZM01", minor, "TECO CNF", chance.uniform(0, 300)
    yield chance.randrange(days), "ZM01", text(_FAILED, parts[0]), "CRTD DLFL", 0


def line(number, asset, day, kind, text, status, cost):
    date = FIRST + dt.timedelta(days=day)
    text = f'"{text}"' if ";" in text else text
    return f"{4_000_000 + number};{kind};{date:%d.%m.%Y};{asset};{text};{status};{money(cost)}"


def money(amount):
    return f"{amount:,.2f}".translate(str.maketrans(",.", ".,"))


def export(assets=ASSETS, seed=1):
    chance = random.Random(seed)
    orders = [(asset, *order) for asset in assets for order in history(asset, chance)]
    orders.sort(key=lambda order: order[1])
    lines = [f"Synthetic work orders: list as of {LAST:%d.%m.%Y}", "", HEADINGS]
    lines += [line(number, *order) for number, order in enumerate(orders)]
    lines.append(f"*;;;;;;{money(sum(round(order[-1], 2) for order in orders))}")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    path = Path(__file__).parent.parent / "plants" / "records" / "work_orders.csv"
    path.write_text(export(), encoding="utf-8", newline="\n")
