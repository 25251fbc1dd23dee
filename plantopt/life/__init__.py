"""Life distributions and the mathematics on them. Knows nothing of plants.

The names in `__all__` are public. They load on first use, so that planning never waits for them.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from plantopt.life.classical import large_sample_reliability, moment_estimate, paper_estimate
    from plantopt.life.comparison import compare_lives
    from plantopt.life.fitted import LifeFit, NoFit
    from plantopt.life.fitting import fit_life, fit_modes
    from plantopt.life.goodness import chi_square_test, goodness_of_fit, ks_test, outlier_test
    from plantopt.life.limits import mtbf_limits, weibull_limits
    from plantopt.life.linear import weighted_estimate
    from plantopt.life.pivots import simulate_pivots
    from plantopt.life.ranks import kaplan_meier, median_ranks, plotting_positions, rank_quantile
    from plantopt.life.rising_rate import constant_rate_test, spacings_test
    from plantopt.life.sample import Sample
    from plantopt.life.selection import comparison_power, selection_trial
    from plantopt.life.seqlim import seqlim_estimate
    from plantopt.life.tolerance import tolerance_limit, values_needed
    from plantopt.life.trend import History, spares_needed, trend_test

__all__ = [
    "History",
    "LifeFit",
    "NoFit",
    "Sample",
    "chi_square_test",
    "compare_lives",
    "comparison_power",
    "constant_rate_test",
    "fit_life",
    "fit_modes",
    "goodness_of_fit",
    "kaplan_meier",
    "ks_test",
    "large_sample_reliability",
    "median_ranks",
    "moment_estimate",
    "mtbf_limits",
    "outlier_test",
    "paper_estimate",
    "plotting_positions",
    "rank_quantile",
    "selection_trial",
    "seqlim_estimate",
    "simulate_pivots",
    "spacings_test",
    "spares_needed",
    "tolerance_limit",
    "trend_test",
    "values_needed",
    "weibull_limits",
    "weighted_estimate",
]

_HOMES = {
    "classical": ("large_sample_reliability", "moment_estimate", "paper_estimate"),
    "comparison": ("compare_lives",),
    "fitted": ("LifeFit", "NoFit"),
    "fitting": ("fit_life", "fit_modes"),
    "goodness": ("chi_square_test", "goodness_of_fit", "ks_test", "outlier_test"),
    "limits": ("mtbf_limits", "weibull_limits"),
    "linear": ("weighted_estimate",),
    "pivots": ("simulate_pivots",),
    "ranks": ("kaplan_meier", "median_ranks", "plotting_positions", "rank_quantile"),
    "rising_rate": ("constant_rate_test", "spacings_test"),
    "sample": ("Sample",),
    "selection": ("comparison_power", "selection_trial"),
    "seqlim": ("seqlim_estimate",),
    "tolerance": ("tolerance_limit", "values_needed"),
    "trend": ("History", "spares_needed", "trend_test"),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
