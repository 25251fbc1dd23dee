"""Lives of bearings and gears, from their load, speed and temperature."""

from collections.abc import Collection, Iterator
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from plantopt.base.errors import BadValueError, quoted, suggest
from plantopt.base.quantities import DAYS_A_YEAR, HOURS_A_DAY
from plantopt.handbook import bearings, gears
from plantopt.handbook.bearings import GREASES, LOAD_EXPONENTS, QUALITIES
from plantopt.handbook.library import REPORT
from plantopt.handbook.requirements import from_l10
from plantopt.plant.handbook_schema import Derivation, DerivedSpec, Shape
from plantopt.plant.measures import (
    FREEZING,
    Force,
    Length,
    Power,
    Speed,
    Stress,
    Temperature,
    Viscosity,
)
from plantopt.plant.section import Section
from plantopt.plant.values import Count, Name, Number, between, one_or_more

_MOST_STAGES = 8
_LONGEST_CREDIBLE_YEARS = 100
_Caution = tuple[str, str]
_Factor = Annotated[Number, between(0.001, 1000)]


def _one_of(choices: Collection[str]) -> AfterValidator:
    def check(name: str) -> str:
        if (folded := " ".join(name.casefold().replace("_", " ").split())) not in choices:
            raise BadValueError(f"{quoted(name)} is not a choice.", suggest(folded, choices))
        return folded

    return AfterValidator(check)


class GreasedBearingSpec(DerivedSpec):
    """A rolling bearing whose life ends with that of its grease."""

    temperature: Temperature
    """Of the bearing in service."""
    speed: Speed
    """Of the shaft."""
    bore: Length
    """The inner diameter."""
    load: Force
    """The load on it."""
    capacity: Force
    """Its dynamic load rating, from the catalogue."""
    grease: Annotated[Name, _one_of(GREASES)]
    """By oil and thickener: `mineral sodium`, `diester sodium`, `diester lithium`,
    `silicone lithium`, `MIL-L-15719A` or `synthetic hydrocarbon`."""
    quality: Annotated[Name, _one_of(QUALITIES)] = "commercial"
    """`commercial` or `military`. Default: `commercial`."""

    def derive(self) -> Derivation:
        grease, share = GREASES[self.grease], self.load / self.capacity
        life = bearings.grease_life(
            self.temperature, self.speed, self.bore, share, grease.constant, QUALITIES[self.quality]
        )
        celsius, cautions = round(self.temperature - FREEZING, 6), []
        # The report works no colder case than 303 K, and below it the model's life collapses.
        if self.temperature < 303 or celsius > grease.hottest_celsius:
            span = f"30 to {grease.hottest_celsius:g} C for this grease"
            cautions.append(_outside(f"A temperature of {celsius:.4g} C", span))
        if share > 0.15 + 1e-9:
            cautions.append(_outside(f"A load of {100 * share:.3g}% of capacity", "up to 15%"))
        source = (
            f"{REPORT} section 4.7: {self.quality} bearing, {self.grease} grease, {celsius:.4g} C,"
            f" {self.speed:,.5g} rpm, {100 * share:.3g}% of capacity"
        )
        return Derivation(life, source, cautions)


class OiledBearingSpec(DerivedSpec):
    """A rolling bearing in oil, whose life ends by fatigue."""

    kind: Annotated[Name, _one_of(LOAD_EXPONENTS)]
    """`ball` or `roller`."""
    speed: Speed
    """Of the shaft."""
    capacity: Force
    """Its dynamic load rating C, from the catalogue."""
    load: Force
    """The radial load, or the equivalent load P."""
    axial_load: Force | None = None
    """A thrust beside the radial load. It needs `x` and `y`."""
    x: Annotated[Number, between(0, 10)] | None = None
    """The catalogue's radial factor X."""
    y: Annotated[Number, between(0, 10)] | None = None
    """The catalogue's axial factor Y."""
    rotation_factor: Annotated[Number, between(1, 2)] = 1.0
    """It multiplies the radial load: 1.2 if the outer ring turns. Default: 1."""
    life_factor: _Factor = 1.0
    """For material and lubrication, a2 times a3. Default: 1."""
    shape: Shape = bearings.FATIGUE_SHAPE
    """The Weibull shape. Default: 1.5."""
    temperature: Temperature | None = None
    """In service. It is only checked against the model's range."""
    viscosity: Viscosity | None = None
    """Of the oil in service. It is only checked against the model's range."""
    pitch_diameter: Length | None = None
    """Halfway between bore and outside. It is only checked against the model's range."""

    def derive(self) -> Derivation:
        load = self.rotation_factor * self.load
        if self.axial_load and self.x is not None and self.y is not None and self.x + self.y:
            load = self.x * load + self.y * self.axial_load
        elif {"axial_load", "x", "y"} & self.model_fields_set:
            cause = "`axial_load`, `x` and `y` go together."
            raise BadValueError(cause, "Give all three, with the factors from the catalogue.")
        l10 = bearings.rating_life(self.capacity, load, LOAD_EXPONENTS[self.kind], self.speed)
        l10, share = l10 * self.life_factor, load / self.capacity
        source = (
            f"{REPORT} section 4.8: {self.kind} bearing in oil, {self.speed:,.5g} rpm,"
            f" {100 * share:.3g}% of capacity"
        )
        source += "" if self.life_factor == 1 else f"; times {self.life_factor:g}"
        cautions = [*self._cautions(share), *_too_long(l10)]
        return Derivation(from_l10(l10, self.shape), source, cautions)

    def _cautions(self, share: float) -> Iterator[_Caution]:
        if share > 0.5:
            yield _outside(f"A load of {100 * share:.3g}% of capacity", "up to 50%")
        derate = "Ask the maker for a `life_factor` below 1."
        if self.life_factor < 1:
            return
        if self.temperature and (celsius := round(self.temperature - FREEZING, 6)) > 120:
            yield _outside(f"A temperature of {celsius:.4g} C", "up to 120 C", derate)
        thinnest = 13 if self.kind == "ball" else 20
        if self.viscosity and self.viscosity < thinnest:
            yield _outside(f"A viscosity of {self.viscosity:g} cSt", f"from {thinnest} cSt", derate)
        if self.pitch_diameter and self.speed * self.pitch_diameter < 10_000:
            span = f"from {10_000 / self.pitch_diameter:.4g} rpm at this diameter"
            yield _outside(f"A speed of {self.speed:g} rpm", span, derate)


class StageSpec(Section):
    """A pair of spur gears, or a planetary stage whose sun drives and whose ring is fixed."""

    teeth: list[Annotated[Count, between(5, 2000)]] = Field(min_length=1)
    """`[driver, driven]`, or `[sun, planet, ring]`."""
    module: Length
    """The pitch diameter over the number of teeth."""
    face_width: Length
    """The width over which the teeth meet."""
    pressure_angle: Annotated[Number, between(10, 35)] = 20.0
    """In degrees. Default: 20."""
    material_constant: Stress = gears.MATERIAL_CONSTANT
    """Default: 21,000 psi, for case-hardened AISI 9310. Most gears are weaker."""
    planets: Annotated[Count, between(1, 20)] = 1
    """How many planets share the load. A planetary stage needs it."""
    bearing_capacity: Force | None = None
    """The dynamic load rating of a planet's roller bearing. A planetary stage needs it."""
    bearing_life_factor: _Factor = 1.0
    """It multiplies that bearing's life. Default: 1."""

    @model_validator(mode="after")
    def _is_one_kind(self) -> Self:
        needed = {"planets", "bearing_capacity"}
        if len(self.teeth) == 2 and (needed | {"bearing_life_factor"}) & self.model_fields_set:
            cause = "A pair of gears has no planets, and its bearings are items of their own."
            raise BadValueError(cause, "Remove those keys, or give three numbers of `teeth`.")
        if len(self.teeth) == 3 and not needed <= self.model_fields_set:
            raise BadValueError(
                "A planetary stage needs `planets` and `bearing_capacity`.", "Add them."
            )
        if len(self.teeth) != 2 and (len(self.teeth) != 3 or self.teeth[2] <= max(self.teeth[:2])):
            remedy = "Write [driver, driven] or [sun, planet, ring]."
            raise BadValueError("These `teeth` make no stage.", remedy)
        return self


class GearsSpec(DerivedSpec):
    """A train of spur gears, whose life ends by pitting."""

    power: Power
    """What it transmits in service."""
    speed: Speed
    """Of the input shaft."""
    stages: Annotated[list[StageSpec], one_or_more(StageSpec)] = Field(min_length=1)
    """From the input onwards."""

    def derive(self) -> Derivation:
        if len(self.stages) > _MOST_STAGES:
            raise BadValueError(f"There are over {_MOST_STAGES} stages.", "Split the train.")
        stages = [
            gears.Stage(**{key: value for key, value in stage if value}) for stage in self.stages
        ]
        elements = gears.train_elements(stages, self.power, self.speed)
        l10 = gears.life_at(elements, 0.9)
        cautions = list(_too_long(l10))
        if (margin := gears.load_margin(elements)) < 1:
            span = (
                f"up to {margin * self.power / 1000:,.4g} kW, for lives of 10 million load cycles"
            )
            cautions.append(_outside(f"A power of {self.power / 1000:,.4g} kW", span))
        for sun, planet, ring in (stage.teeth for stage in stages if len(stage.teeth) == 3):
            if ring != sun + 2 * planet:
                span = f"{sun + 2 * planet}, the sun's and twice a planet's"
                cautions.append(_outside(f"A ring of {ring} teeth", span, "Check `teeth`."))
        source = (
            f"{REPORT} section 4.9: spur gears, {self.power / 1000:,.4g} kW, {self.speed:,.5g} rpm;"
            f" one Weibull fitted to all elements, whose exact L10 is {l10:,.0f} running hours"
        )
        return Derivation(gears.fitted_life(elements), source, cautions)


def _outside(
    what: str, span: str, remedy: str = "Check it, and do not rely on this life."
) -> _Caution:
    return f"{what} is outside the model's range: {span}.", remedy


def _too_long(l10_hours: float) -> Iterator[_Caution]:
    if (years := l10_hours / HOURS_A_DAY / DAYS_A_YEAR) > _LONGEST_CREDIBLE_YEARS:
        yield (
            f"The L10 life is {years:,.0f} years. Beyond {_LONGEST_CREDIBLE_YEARS}, fatigue is"
            " hardly what will end it.",
            "Check the load, or take a life from `plantopt parts`.",
        )
