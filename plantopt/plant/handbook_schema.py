"""Lives for items with no records: from the part library, or from a vendor's figure."""

from dataclasses import dataclass, field
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import AfterValidator, PrivateAttr, ValidationInfo, model_validator

from plantopt.base.errors import BadValueError, quoted
from plantopt.base.quantities import HOURS_A_DAY, LARGEST, parse_days
from plantopt.handbook import library
from plantopt.handbook.library import ENVIRONMENTS, FEW_FAILURES, REPORT, Fit, Part
from plantopt.handbook.rates import LIBRARY_WEIGHT, updated_rate
from plantopt.handbook.requirements import LEAST_SHAPE, MOST_SHAPE, from_l10
from plantopt.life.distributions import Exponential, Life, Weibull
from plantopt.plant.section import Section
from plantopt.plant.values import Chance, Hours, Name, Number, Positive, Wear, between

Shape = Annotated[Number, between(LEAST_SHAPE, MOST_SHAPE)]


@dataclass
class Derivation:
    """A life in running hours, where it comes from, and doubts about it as (cause, remedy)."""

    life: Weibull
    source: str
    cautions: list[tuple[str, str]] = field(default_factory=list)


class DerivedSpec(Section):
    """A life that is worked out from other figures."""

    # Whether the item's `usage` can state its life, in place of `duty`.
    follows_usage: ClassVar[bool] = False

    duty: Annotated[Chance, Positive] = 1.0
    """The share of its unit's running time for which it runs. Default: all."""
    _derivation: Derivation = PrivateAttr()

    def derive(self) -> Derivation:
        raise NotImplementedError

    @model_validator(mode="after")
    def _derive_while_the_line_is_known(self, info: ValidationInfo) -> Self:
        derivation = self._derivation = self.derive()
        if not 1e-3 < derivation.life.scale < LARGEST:
            cause = f"These figures give a life of {derivation.life.scale:.2g} h."
            raise BadValueError(cause, "Check them, and their units.")
        if "duty" in self.model_fields_set:
            derivation.source += f"; runs {100 * self.duty:g}% of the time"
        elif info.context and not self.follows_usage:
            cause = "A life from the handbook counts running hours, and does not follow `usage`."
            derivation.cautions.append((cause, "Give each such life a `duty`, if only 100%."))
        return self

    @property
    def derivation(self) -> Derivation:
        return self._derivation

    def build(self) -> Life:
        life = self._derivation.life
        days = life.scale / HOURS_A_DAY / self.duty
        return Weibull(life.shape, days) if life.ages else Exponential(1 / days)


def _whole(number: float) -> float:
    if not number.is_integer():
        raise BadValueError(f"{number:g} is not a count.", "Give a whole number.")
    return number


def _known_part(name: str) -> str:
    return library.find(name).name


class LibrarySpec(DerivedSpec):
    """A part from the library of 1985. `plantopt parts` finds one, and prints these keys."""

    part: Annotated[Name, AfterValidator(_known_part)]
    """Its name, with the words in any order."""
    environment: Annotated[Name, AfterValidator(library.parse_environment)] = "GF"
    """A code or a name. Default: `GF`, ground fixed."""
    distribution: Literal["exponential", "weibull"] | None = None
    """Its constant rate, or its fit with the most failures. Default: the fit if that rejects a
    constant rate and you give no records of your own."""
    failures: Annotated[Number, AfterValidator(_whole)] | None = None
    """Your own failures, which update the rate."""
    time: Annotated[Hours, Positive] | None = None
    """The running time in which you saw them, summed over like items."""
    weight: Annotated[Number, Positive] = LIBRARY_WEIGHT
    """The most failures that the library counts as, beside your own. Default: 1."""

    def derive(self) -> Derivation:
        part, own = library.find(self.part), {"failures", "time", "weight"} & self.model_fields_set
        fit = part.fit_in(self.environment)
        if own and (self.failures is None or self.time is None):
            cause = "Your own records need both `failures` and `time`."
            raise BadValueError(cause, "Give both, as in `failures: 2, time: 30000 h`.")
        if self.distribution == "weibull" and own:
            cause = "Your own records can update only a constant rate."
            raise BadValueError(cause, "Remove `distribution`, or fit the records themselves.")
        if self.distribution == "weibull" and not fit:
            fitted = ", ".join(dict.fromkeys(each.environment for each in part.fits))
            raise BadValueError(
                f"The library has no Weibull fit for {quoted(part.name)} in {self.environment}.",
                f"Remove `distribution`.{f' It has fits in {fitted}.' if fitted else ''}",
            )
        prefers_fit = fit and fit.rejects_constant_rate and not own and not self.distribution
        if fit and (self.distribution == "weibull" or prefers_fit):
            return self._from_fit(part, fit)
        return self._from_rate(part)

    def _from_rate(self, part: Part) -> Derivation:
        seen = part.rate_in(self.environment)
        source = (
            f"{REPORT} (1985) section 5.2: {part.name}, {ENVIRONMENTS[self.environment]},"
            f" {_failures(seen.failures)} in {seen.hours:,.0f} h"
        )
        cautions = []
        if self.failures is not None and self.time:
            seen = updated_rate(seen, int(self.failures), self.time, self.weight)
            source += f"; updated by your own {_failures(self.failures)} in {self.time:,.0f} h"
        elif seen.failures <= FEW_FAILURES:
            cause = f"The rate of {quoted(part.name)} in {self.environment} rests on"
            cause += (
                f" {_failures(seen.failures)}{'' if seen.failures else ', so is an upper limit'}."
            )
            cautions.append((cause, "Add your own `failures` and `time` when you have them."))
        source += f"; {seen.rate:,.4g} per million hours"
        return Derivation(Weibull(1.0, 1e6 / seen.rate), source, cautions)

    def _from_fit(self, part: Part, fit: Fit) -> Derivation:
        source = (
            f"{REPORT} (1985) section {fit.section}: {part.name}, {ENVIRONMENTS[fit.environment]},"
            f" Weibull fit {fit.analysis} to {_failures(fit.failures)}"
        )
        doubts = [f"rests on {_failures(fit.failures)}"] if fit.failures <= FEW_FAILURES else []
        if not fit.rejects_constant_rate:
            doubts.append(f"does not reject a constant rate (p = {fit.exponential_p:g})")
        cause = f"The Weibull fit of {quoted(part.name)} {' and '.join(doubts)}."
        remedy = "Do not rely on its shape. `distribution: exponential` takes the rate instead."
        return Derivation(
            Weibull(fit.shape, fit.scale_hours), source, [(cause, remedy)] if doubts else []
        )


class VendorSpec(DerivedSpec):
    """A Weibull life from a vendor's L10 figure and an assumed shape."""

    follows_usage = True

    l10: Annotated[Wear, Positive]
    """The life that 90% survive."""
    shape: Shape
    """Usually 1.5 for bearings, 2 for fatigue, 2.5 for gear teeth, 1 for a bare service life."""
    life_factor: Annotated[Number, Positive] = 1.0
    """It multiplies the L10 life. Use 0.5 or less if the figure's basis is thin. Default: 1."""

    @model_validator(mode="before")
    @classmethod
    def _count_use_once(cls, data: Any, info: ValidationInfo) -> Any:
        if info.context and isinstance(data, dict) and data.get("duty") and data.get("l10"):
            parse_days(data["l10"], info.context)
            try:
                parse_days(data["l10"])
            except BadValueError:
                raise BadValueError("`l10` follows `usage` already.", "Remove `duty`.") from None
        return data

    def derive(self) -> Derivation:
        hours = self.l10 * HOURS_A_DAY
        source = f"The vendor's L10 life of {hours:,.6g} h, with an assumed shape"
        source += "" if self.life_factor == 1 else f"; times {self.life_factor:g}"
        return Derivation(from_l10(hours * self.life_factor, self.shape), source)


def _failures(count: float) -> str:
    return f"{count:,.0f} failure{'' if count == 1 else 's'}"
