"""Maintenance planning for process plants: when to stop, and what to do in each stop.

The names in `__all__` are the public interface. They load on first use, to keep the import quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from plantopt import handbook
    from plantopt.api.calculations import interference, requirement
    from plantopt.api.deciding import decide
    from plantopt.api.demonstrating import demonstrate
    from plantopt.api.fitting import fit
    from plantopt.api.intervals import intervals
    from plantopt.api.loading import Plant, check, load
    from plantopt.api.modelling import PlanModel
    from plantopt.api.parts import parts
    from plantopt.api.planning import plan
    from plantopt.api.simulating import simulate
    from plantopt.api.sweeping import sweep
    from plantopt.base.errors import (
        InfeasibleError,
        InputError,
        NotSavedError,
        PlantoptError,
        SolverError,
    )
    from plantopt.report.results.calculations import Interference, Requirement
    from plantopt.report.results.check import CheckResult
    from plantopt.report.results.decide import Decision
    from plantopt.report.results.demonstrate import Demonstration
    from plantopt.report.results.fit import FitResult
    from plantopt.report.results.intervals import Intervals
    from plantopt.report.results.parts import PartsResult
    from plantopt.report.results.plan import Plan
    from plantopt.report.results.simulate import Simulation
    from plantopt.report.results.sweep import Sweep

__version__ = "0.1.0"
__all__ = [
    "CheckResult",
    "Decision",
    "Demonstration",
    "FitResult",
    "InfeasibleError",
    "InputError",
    "Interference",
    "Intervals",
    "NotSavedError",
    "PartsResult",
    "Plan",
    "PlanModel",
    "Plant",
    "PlantoptError",
    "Requirement",
    "Simulation",
    "SolverError",
    "Sweep",
    "check",
    "decide",
    "demonstrate",
    "fit",
    "handbook",
    "interference",
    "intervals",
    "load",
    "parts",
    "plan",
    "requirement",
    "simulate",
    "sweep",
]

_HOMES = {
    "api.calculations": ("interference", "requirement"),
    "api.deciding": ("decide",),
    "api.fitting": ("fit",),
    "api.intervals": ("intervals",),
    "api.loading": ("Plant", "check", "load"),
    "api.demonstrating": ("demonstrate",),
    "api.modelling": ("PlanModel",),
    "api.parts": ("parts",),
    "api.planning": ("plan",),
    "api.simulating": ("simulate",),
    "api.sweeping": ("sweep",),
    "base.errors": (
        "InfeasibleError",
        "InputError",
        "NotSavedError",
        "PlantoptError",
        "SolverError",
    ),
    "report.results.calculations": ("Interference", "Requirement"),
    "report.results.check": ("CheckResult",),
    "report.results.decide": ("Decision",),
    "report.results.fit": ("FitResult",),
    "report.results.intervals": ("Intervals",),
    "report.results.demonstrate": ("Demonstration",),
    "report.results.parts": ("PartsResult",),
    "report.results.plan": ("Plan",),
    "report.results.simulate": ("Simulation",),
    "report.results.sweep": ("Sweep",),
}


def __getattr__(name: str) -> Any:
    if name == "handbook":
        return import_module(f"{__name__}.handbook")
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
