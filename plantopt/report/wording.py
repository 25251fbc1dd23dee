"""What several forms of a plan's report say alike."""

from plantopt.report.results.plan import Plan

COST_KINDS = {
    "work": "Planned work",
    "lost_production": "Lost production and start-ups for planned work",
    "failures": "Failures, with their stops",
    "hazard": "Hazard",
}
TESTS = ("test", "inspect")
"""The actions that look at an item, and leave it as it is unless they find a fault."""


def cost_lines(plan: Plan) -> dict[str, float]:
    """From the kinds of cost down to the saving."""
    lines = {label: getattr(plan.costs, kind) for kind, label in COST_KINDS.items()}
    lines["Expected cost"] = plan.expected_cost
    if plan.end == "continue":
        lines["Wear left at the horizon (not spent yet)"] = plan.end_charge
        lines["Total with that wear"] = plan.expected_cost + plan.end_charge
    if plan.move_charge:
        lines["Charged for moving stops (not spent)"] = plan.move_charge
    lines["The same if each item were planned alone"] = plan.cost_alone + plan.end_charge_alone
    lines["Saving"] = plan.saving
    return lines
