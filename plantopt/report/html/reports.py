"""Which report a result gets. Each loads only when it is asked for."""

from collections.abc import Mapping
from importlib import import_module

from plantopt.report.html.render import render
from plantopt.report.results.result import Result

_MODULES = {
    "Plan": "plan",
    "Decision": "decide",
    "Intervals": "intervals",
    "Simulation": "simulate",
    "Sweep": "sweep",
}


def report(result: Result, origin: Mapping[str, str]) -> str:
    module = import_module(f"{__package__}.{_MODULES.get(type(result).__name__, 'general')}")
    return render(module.report(result), origin)
