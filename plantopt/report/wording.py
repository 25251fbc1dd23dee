"""What several forms of a report say alike."""

from collections.abc import Iterable

from plantopt.report.results.plan import CostSplit, Plan

TESTS = ("test", "inspect")
"""The actions that look at an item, and leave it as it is unless they find a fault."""
NO_ASSESSMENT = "This supports a functional safety assessment, and does not replace one."
ONE_AT_A_TIME = "Devices that back each other and share a date must be taken out one at a time."
_KINDS = {
    "work": ("Planned work", "Planned work"),
    "lost_production": ("Lost production", "Lost production and start-ups for planned work"),
    "failures": ("Failures", "Failures, with their stops"),
    "hazard": ("Hazard", "Hazard"),
    "fouling": ("Fouling", "Performance lost to fouling"),
}


def cost_kinds(splits: Iterable[CostSplit]) -> dict[str, str]:
    """Their short names, by key. Most plants have no fouling, and do not hear of it."""
    fouls = any(split.fouling for split in splits)
    return {kind: names[0] for kind, names in _KINDS.items() if fouls or kind != "fouling"}


def cost_lines(plan: Plan, total: str = "Expected cost") -> dict[str, float]:
    """From the kinds of cost down to the saving."""
    lines = {_KINDS[kind][1]: getattr(plan.costs, kind) for kind in cost_kinds([plan.costs])}
    lines[total] = plan.expected_cost
    if plan.end == "continue":
        lines["Wear left at the horizon (not spent yet)"] = plan.end_charge
        lines["Total with that wear"] = plan.expected_cost + plan.end_charge
    if plan.move_charge:
        lines["Charged for moving stops (not spent)"] = plan.move_charge
    lines["The same if each item were planned alone"] = plan.cost_alone + plan.end_charge_alone
    lines["Saving"] = plan.saving
    return lines
