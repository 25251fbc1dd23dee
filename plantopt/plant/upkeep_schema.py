"""The format of fouling, inspections and readings of an item's condition."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from plantopt.base.errors import BadValueError
from plantopt.life.fouling import Curve, Deposit, Levelling, Linear, Loss, LostDuty, Proportional
from plantopt.plant.section import Section
from plantopt.plant.values import (
    Chance,
    Date,
    Days,
    EnergyPrice,
    Interval,
    Money,
    Name,
    Number,
    Positive,
    Power,
    Rate,
    Signed,
    Wear,
    WearRate,
    between,
    one_or_more,
)

_Size = Annotated[Number, Positive]
_Ends = Annotated[list[Signed], Field(json_schema_extra={"minItems": 2, "maxItems": 2})]


class AsymptoticSpec(Section):
    """Fouling that levels off: ultimate (1 - exp(-t / scale))."""

    ultimate: _Size
    """The fouling after a very long time."""
    scale: Annotated[Wear, Positive]
    """The time to reach 63% of that."""

    def build(self) -> Curve:
        return Levelling(self.ultimate, self.scale)


class WeibullFoulingSpec(AsymptoticSpec):
    """Kabir's curve: ultimate (1 - exp(-(t / scale)^shape))."""

    shape: Annotated[Number, between(0.1, 20)]
    """Above 1 the fouling starts slowly."""

    def build(self) -> Curve:
        return Levelling(self.ultimate, self.scale, self.shape)


class DepositSpec(Section):
    """Silt and algae in cooling-water tubes. Kabir's formulas give the curve, in m2 K / W."""

    silt_diameter: _Size
    """In m."""
    wall_roughness: _Size
    """In m."""
    algae_roughness: _Size = 1.0
    """In m. Required with `algae_ppm`."""
    algae_ppm: Number = 0.0
    """Algae in the water, by weight. Default: none."""
    inhibition: Number = 0.0
    """Of the algae's growth, as by a biocide, in K. Default: none."""
    wall_temperature: _Size = 300.0
    """In K. Required with `inhibition`."""
    coherence: _Size
    """The deposit's effective viscosity, in Pa s."""
    friction_factor: _Size
    """Fanning's."""
    velocity: _Size
    """Of the water, in m / s."""
    water_density: _Size
    """With its silt, in kg / m3."""
    conductivity: _Size
    """Of the deposit, in W / (m K)."""
    tube_diameter: _Size
    """Inside, in m."""
    deposit_density: _Size
    """In kg / m3."""
    silt_concentration: _Size
    """In the water, in kg / m3."""

    @model_validator(mode="after")
    def _has_a_shape(self) -> Self:
        for key, partner in (("algae_ppm", "algae_roughness"), ("inhibition", "wall_temperature")):
            if getattr(self, key) and partner not in self.model_fields_set:
                raise BadValueError(f"`{partner}` is missing.", f"`{key}` needs it.")
        if not 0.1 <= (shape := Deposit(**self.model_dump()).shape) <= 20:
            cause = f"These figures give the curve a shape of {shape:.3g}, outside 0.1 to 20."
            raise BadValueError(cause, "Check the sizes, which are in metres, and `algae_ppm`.")
        return self

    def build(self) -> Curve:
        return Deposit(**self.model_dump()).curve()


class LossSpec(Section):
    """A cost in proportion to the fouling."""

    cost: Annotated[Rate, Positive]
    """The money lost in a time, at a fouling of `at`."""
    at: _Size
    """The fouling that costs so much."""

    def build(self) -> Loss:
        return Proportional(self.cost / self.at)


class ExchangerSpec(Section):
    """A counter-current exchanger when clean. The duty that it loses is bought as fuel."""

    duty: Annotated[Power, Positive]
    """The heat that it recovers."""
    u_clean: _Size
    """Its overall coefficient, in the inverse of the fouling's unit: W / (m2 K) for m2 K / W."""
    hot: _Ends
    """The hot stream's temperatures in and out. All four share one scale, which may be any."""
    cold: _Ends
    """The cold stream's temperatures in and out."""
    fuel_price: Annotated[EnergyPrice, Positive]
    """The price of the fuel."""
    efficiency: Annotated[Chance, Positive] = 1.0
    """Of the furnace that burns it. Default: 1."""

    @model_validator(mode="after")
    def _heat_flows_downhill(self) -> Self:
        if len(self.hot) != 2 or len(self.cold) != 2:
            raise BadValueError("`hot` and `cold` take two temperatures.", "Write [in, out].")
        (hot_in, hot_out), (cold_in, cold_out) = self.hot, self.cold
        is_possible = cold_in < hot_out <= hot_in and cold_in <= cold_out < hot_in
        if not is_possible or (hot_in == hot_out and cold_in == cold_out):
            remedy = "Write each as [in, out]. Neither stream can pass the other's inlet."
            raise BadValueError("No exchanger has these temperatures.", remedy)
        return self

    def build(self) -> Loss:
        less, more = sorted((self.hot[0] - self.hot[1], self.cold[1] - self.cold[0]))
        worth = self.duty * self.fuel_price / self.efficiency
        return LostDuty(worth, self.u_clean, more / (self.hot[0] - self.cold[0]), less / more)


class FoulingSpec(Section):
    """A loss of performance that the item's `job` removes. Its `age` counts from the last one.

    Give one curve, and a cost, a limit or both. Fouling is in any one measure, such as m2 K / W.
    """

    alternatives = ("weibull", "asymptotic", "linear", "deposit", "readings")
    needs_one = True

    weibull: WeibullFoulingSpec | None = None
    """Kabir's curve."""
    asymptotic: AsymptoticSpec | None = None
    """Fouling that levels off."""
    linear: Annotated[WearRate, Positive] | None = None
    """Fouling that grows at this rate."""
    deposit: DepositSpec | None = None
    """A curve from the water and the tubes."""
    readings: dict[str, Signed] | None = None
    """The fouling by date, oldest first, to fit a curve to."""
    fit: Literal["weibull", "asymptotic", "linear"] = "weibull"
    """The curve to fit to the `readings`. Default: weibull."""
    cleaned: Annotated[list[Date], one_or_more(Date)] = []
    """Earlier cleanings, if some `readings` are from before the last."""
    loss: LossSpec | None = None
    """What the fouling costs."""
    exchanger: ExchangerSpec | None = None
    """The same, from an exchanger's data sheet."""
    limit: _Size | None = None
    """A fouling that it must never pass. A hard limit."""
    bank: Name | None = None
    """A name shared by items that are cleaned on line in turn, while the rest carry the load."""
    bank_limit: _Size | None = None
    """The most fouling with which it can carry that load. A hard limit."""

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if self.loss and self.exchanger:
            raise BadValueError("`loss` and `exchanger` are both given.", "Keep one.")
        if not (self.loss or self.exchanger or self.limit or self.bank_limit):
            remedy = "Give `loss`, `exchanger` or `limit`."
            raise BadValueError("Nothing says what the fouling does.", remedy)
        for key, partner in (("bank_limit", "bank"), ("fit", "readings"), ("cleaned", "readings")):
            if key in self.model_fields_set and partner not in self.model_fields_set:
                raise BadValueError(f"`{key}` is given without `{partner}`.", "Give both.")
        return self

    def stated_curve(self) -> Curve | None:
        stated: Any = self.weibull or self.asymptotic or self.deposit
        return stated.build() if stated else Linear(self.linear) if self.linear else None


class InspectionSpec(Section):
    """An on-line check for a defect that comes before failure. One that is found gets the `job`."""

    alternatives = ("since", "last_inspected")

    warning: Annotated[Wear, Positive]
    """For how long before the failure the defect can be seen: the P-F interval."""
    cost: Money
    """The cost of one inspection."""
    detection: Annotated[Chance, Positive] = 1.0
    """The chance that an inspection sees a defect that is there. Default: 1."""
    interval: Interval = "auto"
    """The gap between inspections. Default: `auto`, the best one, or none if none pays."""
    since: Days | None = None
    """The time since the last inspection, on `as_of`. Default: one is due."""
    last_inspected: Date | None = None
    """The date of the last inspection, in place of `since`."""

    @model_validator(mode="after")
    def _costs_something(self) -> Self:
        if self.interval == "auto" and not self.cost:
            cause = "A free inspection has no best interval."
            raise BadValueError(cause, "Give a `cost`, or an `interval`.")
        return self


class ConditionSpec(Section):
    """Readings since the item was last renewed. Their trend replaces its `life` until the next."""

    readings: dict[str, Signed]
    """By date, oldest first, in any one measure."""
    factor: _Size = 1.0
    """What a reading is multiplied by to give the measure of the limits. Default: 1."""
    min: Signed | None = None
    """Below this the item has failed."""
    max: Signed | None = None
    """Above this the item has failed."""
    trend: Literal["linear", "exponential"] = "linear"
    """`exponential` suits a measure that grows by a share, as vibration may. Default: linear."""

    @model_validator(mode="after")
    def _has_a_limit(self) -> Self:
        limits = [limit for limit in (self.min, self.max) if limit is not None]
        if not limits:
            raise BadValueError("The readings have no limit.", "Give `min`, `max` or both.")
        if len(limits) == 2 and limits[0] >= limits[1]:
            raise BadValueError("`min` is not below `max`.", "Correct one of them.")
        if self.trend == "exponential" and min([*limits, *self.readings.values()]) <= 0:
            cause = "An exponential trend needs readings and limits above zero."
            raise BadValueError(cause, "Use `trend: linear`.")
        return self
