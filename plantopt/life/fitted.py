"""What fitting gives: a life with how sure it is, or the reason why there is none."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from plantopt.base.errors import Problem
from plantopt.life import cautions
from plantopt.life.distributions import Life
from plantopt.life.families import FAMILIES
from plantopt.life.likelihood import Maximum
from plantopt.life.limits import Limits, limits_of
from plantopt.life.sample import Sample
from plantopt.life.seqlim import Window
from plantopt.life.wear_out import WearOut, judge_wear_out


class Uncertainty(NamedTuple):
    """The standard errors of the logarithms of the two parameters, as the plant file has them."""

    scale: float
    shape: float
    correlation: float


@dataclass(frozen=True, eq=False)
class LifeFit:
    """A fitted life. Limits, verdict and cautions are worked out when first asked for."""

    sample: Sample = field(repr=False)
    distribution: str
    method: str
    """One of `METHODS`, never `auto`; or `weibayes` for likelihood with a given shape."""
    parameters: dict[str, float]
    """Named as in the plant file. Those in `TIMES` have the unit of the ages."""
    confidence: float
    maximum: Maximum | None = field(default=None, repr=False)
    aics: dict[str, float] = field(default_factory=dict)
    """Where the distribution was chosen: the AIC of each that fits, best first."""
    next_failure: Window | None = None
    """SEQLIM's level, and its window for the next failure."""
    stand_in: "LifeFit | None" = None
    """Under `auto`, with one or two failures: a constant rate to plan on instead of this fit."""

    @cached_property
    def life(self) -> Life:
        """The distribution, with its `mean`, `quantile` and `survival`."""
        family = FAMILIES[self.distribution]
        typical, spread = family.names
        return family.life(self.parameters[typical], self.parameters.get(spread, 1.0))

    @property
    def log_likelihood(self) -> float | None:
        return self.maximum.log_likelihood if self.maximum else None

    @property
    def aic(self) -> float | None:
        if not self.maximum:
            return None
        return 2 * (1 if self.maximum.is_held else 2) - 2 * self.maximum.log_likelihood

    @property
    def standard_errors(self) -> dict[str, float]:
        """From the observed information. Only likelihood has them, and a given shape has none."""
        if not (found := self.maximum):
            return {}
        family, (typical, spread, _) = found.likelihood.family, found.errors
        unit = found.typical if family.logarithmic else found.likelihood.unit
        errors = {family.names[0]: typical * unit, family.names[1]: spread * found.spread}
        return {name: errors[name] for name in self.parameters if errors[name]}

    @property
    def uncertainty(self) -> Uncertainty | None:
        """None where there are no standard errors, or the typical life has no logarithm."""
        if not self.maximum or self.maximum.typical <= 0:
            return None
        _, spread, correlation = self.maximum.errors
        typical = self.standard_errors[self.maximum.likelihood.family.names[0]]
        return Uncertainty(typical / self.maximum.typical, spread, min(max(correlation, -1), 1))

    @cached_property
    def limits(self) -> Limits | None:
        """Two-sided limits at `confidence`. Only likelihood has them."""
        return limits_of(self.maximum, self.confidence) if self.maximum else None

    @cached_property
    def wear_out(self) -> WearOut:
        """What the data show, whatever the method, distribution or given shape."""
        return judge_wear_out(self.sample)

    @cached_property
    def cautions(self) -> tuple[Problem, ...]:
        """What a reader should know before trusting the figures."""
        found = [
            *cautions.about_rows(self.sample, self.method),
            *cautions.about_life(self.sample, self.life, self.maximum),
            *cautions.about_choice(self.distribution, self.aics),
        ]
        return tuple(found)


@dataclass(frozen=True, eq=False)
class NoFit:
    """Why the data give no fit, and what would give one."""

    sample: Sample = field(repr=False)
    cause: str
    remedy: str
    scale_above: float | None = None
    """With no failures: the one-sided lower limit of the scale for the given shape, or else of
    the MTBF at a constant rate."""
    stand_in: LifeFit | None = None
    """Under `auto`, with one or two failures: a constant rate to plan on."""

    @cached_property
    def wear_out(self) -> WearOut:
        return judge_wear_out(self.sample)

    @property
    def cautions(self) -> tuple[Problem, ...]:
        return tuple(cautions.about_rows(self.sample, "mle"))
