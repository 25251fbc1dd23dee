"""The ways to write a `life`, and the distribution that each one gives."""

from typing import Annotated, ClassVar

from plantopt.life.distributions import Exponential, Gamma, Life, Lognormal, Normal, Weibull
from plantopt.plant.handbook_schema import DerivedSpec, LibrarySpec, VendorSpec
from plantopt.plant.machine_schema import GearsSpec, GreasedBearingSpec, OiledBearingSpec
from plantopt.plant.section import Section
from plantopt.plant.values import Correlation, Number, Positive, Wear, WearRate, between


class WeibullSpec(Section):
    """A Weibull life: R(t) = exp(-((t - location) / scale)^shape)."""

    shape: Annotated[Number, between(0.1, 100)]
    """Above 1 the item wears out, at 1 it fails at random, below 1 it improves with age."""
    scale: Annotated[Wear, Positive]
    """The time after `location` by which 63% have failed."""
    location: Wear = 0.0
    """An age before which none fails. Default: zero."""

    def build(self) -> Life:
        return Weibull(self.shape, self.scale, self.location)


class ExponentialSpec(Section):
    """Failures at random, whatever the age."""

    alternatives: ClassVar[tuple[str, ...]] = ("rate", "mtbf")
    needs_one = True

    rate: Annotated[WearRate, Positive] | None = None
    """A constant failure rate."""
    mtbf: Annotated[Wear, Positive] | None = None
    """The mean time between failures, at a constant failure rate."""

    def build(self) -> Life:
        return Exponential(1 / self.mtbf if self.mtbf else self.rate or 0.0)


class LognormalSpec(Section):
    """A life whose logarithm is normal."""

    median: Annotated[Wear, Positive]
    """The age by which half have failed."""
    sigma: Annotated[Number, between(0.01, 4)]
    """The standard deviation of the natural logarithm of the life."""

    def build(self) -> Life:
        return Lognormal(self.median, self.sigma)


class NormalSpec(Section):
    """A normal life, cut off at zero."""

    mean: Annotated[Wear, Positive]
    """The mean before the cut."""
    sd: Annotated[Wear, Positive]
    """The standard deviation before the cut."""

    def build(self) -> Life:
        return Normal(self.mean, self.sd)


class GammaSpec(Section):
    """A gamma life, with mean `shape` times `scale`."""

    shape: Annotated[Number, between(0.1, 10_000)]
    """Above 1 the item wears out."""
    scale: Annotated[Wear, Positive]
    """The mean life divided by the shape."""

    def build(self) -> Life:
        return Gamma(self.shape, self.scale)


class UncertaintySpec(Section):
    """How well a fit pins the life down. The logarithms of its two parameters count as normal."""

    scale: Annotated[Number, between(0, 5)]
    """The standard error of the logarithm of `scale`, `mtbf`, `median` or `mean`."""
    shape: Annotated[Number, between(0, 5)] = 0.0
    """The same for `shape`, `sigma` or `sd`. Default: zero."""
    correlation: Correlation = 0.0
    """Between the two, from -1 to 1. Default: zero."""


class LifeSpec(ExponentialSpec):
    """How an item fails. Give one of these keys."""

    alternatives = (
        "weibull",
        "rate",
        "mtbf",
        "exponential",
        "lognormal",
        "normal",
        "gamma",
        "library",
        "vendor",
        "greased_bearing",
        "oiled_bearing",
        "gears",
    )

    weibull: WeibullSpec | None = None
    """A Weibull life, the usual choice for wear."""
    exponential: ExponentialSpec | None = None
    """The long way to write `rate` or `mtbf`."""
    lognormal: LognormalSpec | None = None
    """A lognormal life, as in fatigue and corrosion."""
    normal: NormalSpec | None = None
    """A normal life."""
    gamma: GammaSpec | None = None
    """A gamma life."""
    library: LibrarySpec | None = None
    """A part from the library, for an item with few records or none."""
    vendor: VendorSpec | None = None
    """A vendor's L10 life."""
    greased_bearing: GreasedBearingSpec | None = None
    """The grease life of a rolling bearing."""
    oiled_bearing: OiledBearingSpec | None = None
    """The fatigue life of a rolling bearing in oil."""
    gears: GearsSpec | None = None
    """The pitting life of a spur gear train."""
    uncertainty: UncertaintySpec | None = None
    """How well a fit pins the life down. Only `simulate` uses it."""

    @property
    def _derived(self) -> DerivedSpec | None:
        return (
            self.library or self.vendor or self.greased_bearing or self.oiled_bearing or self.gears
        )

    @property
    def source(self) -> str:
        """Where the life comes from, if it is not typed directly."""
        return self._derived.derivation.source if self._derived else ""

    def cautions(self) -> list[tuple[str, str]]:
        """Doubts about it, each a cause and a remedy."""
        return self._derived.derivation.cautions if self._derived else []

    def build(self) -> Life:
        named = self.weibull or self.exponential or self.lognormal or self.normal or self.gamma
        spec = named or self._derived
        return spec.build() if spec else super().build()
