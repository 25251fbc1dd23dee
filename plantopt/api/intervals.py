"""`intervals`: how often to replace, test, inspect or clean each item."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import cast, get_args

from plantopt.api.arguments import Arguments, DateLike, FileName
from plantopt.api.loading import Plant, Settings, heading, network_of, opened
from plantopt.api.outputs import Out, Outputs
from plantopt.base.clock import Clock
from plantopt.base.dates import date_of
from plantopt.base.quantities import DAYS_A_YEAR, finite, parse_days, parse_fraction
from plantopt.network.compiled import Network
from plantopt.network.safeguard import Safeguard
from plantopt.plant.model import Equipment
from plantopt.plant.upkeep_build import banks
from plantopt.policies.protective.choosing import Tests
from plantopt.policies.protective.dead_time import sil
from plantopt.policies.protective.review import Review, kabir_models
from plantopt.policies.protective.spurious import spurious_rate
from plantopt.policies.settled import with_intervals
from plantopt.policies.steady.advice import Advice
from plantopt.policies.steady.cleaning import cleaning_advice
from plantopt.policies.steady.monitoring import monitoring_advice
from plantopt.policies.steady.replacement import Part
from plantopt.policies.steady.spares import stock_for
from plantopt.policies.steady.wear import lifeless_advice, part_of, wear_advice
from plantopt.report.results import intervals as results

_LAST_DATE_AHEAD = 400 * DAYS_A_YEAR


def intervals(
    plant: Plant | FileName,
    *,
    item: str | Iterable[str] = (),
    objective: str = "cost",
    service_level: float | str = 0.95,
    lead_time: str | None = None,
    date: DateLike | None = None,
    set: Settings | None = None,
    out: Out = None,
) -> results.Intervals:
    """Each item's best policy alone, each protection's dead time, and the spares to hold.

    `item` keeps only those items in the result. `lead_time` is for items whose job gives none.
    Raises `InfeasibleError` if no test intervals meet a protection's target.
    """
    plant = opened(plant, date, set)
    network = network_of(plant)
    asked = list(dict.fromkeys([item] if isinstance(item, str) else map(str, item)))
    with Arguments() as arguments:
        arguments.is_one_of("objective", objective, get_args(results.Objective), "objective")
        for name in asked:
            arguments.is_one_of("item", name, network.plant.equipment, "item")
        usual_lead_time = arguments.read("lead time", lead_time, parse_days) or 0.0
        level = arguments.read("service level", service_level, parse_fraction) or 0.0
        if level > 0.999999:
            arguments.refuse("service level", "No stock makes sure.", "Give 99.9999% or less.")
    outputs = Outputs(out, network.plant.sources, set)

    Clock().say("Choosing the test intervals")
    tests = Tests(network, network.safeguards)
    review = Review(network, tests, tests.cheapest(network.safeguards))
    Clock().say("Weighing each item's policies")
    network = with_intervals(network, review.best)
    advice = _advice(network, review, by_downtime=objective == "downtime")
    shown = {name: network.plant.equipment[name] for name in asked or network.plant.equipment}
    result = results.Intervals(
        **heading(plant),
        objective=cast(results.Objective, objective),
        service_level=level,
        equipment={name: _policy(network, each, advice[name]) for name, each in shown.items()},
        protections={
            each.protection.name: _protection(each, tests, review)
            for each in network.safeguards
            if not shown.keys().isdisjoint(each.devices)
        },
        banks={
            bank: results.BankCycle(
                equipment=names,
                cycle=finite(advice[names[0]].best.interval),
                turn=finite(advice[names[0]].best.interval / len(names)),
            )
            for bank, members in banks(network.plant.equipment).items()
            if not shown.keys().isdisjoint(names := [each.name for each, _ in members])
        },
        spares={
            pool: _spares(names, days, advice, level)
            for pool, (names, days) in _pools(network, advice, usual_lead_time).items()
            if not shown.keys().isdisjoint(names)
        },
    )
    return outputs.saved(result)


def _advice(network: Network, review: Review, by_downtime: bool) -> dict[str, Advice]:
    equipment, discount = network.plant.equipment, network.plant.discount_rate
    advice: dict[str, Advice] = {}
    cleaned = list(banks(equipment).values())
    wearing: dict[bool, dict[str, Part]] = defaultdict(dict)
    for name, item in equipment.items():
        if item.fouling:
            cleaned += [] if item.fouling.bank else [[(item, item.fouling)]]
        elif item.test:
            advice[name] = review.advice(name)
        elif item.life is None:
            advice[name] = lifeless_advice(network, item)
        elif item.inspection:
            part = part_of(network, item, item.life)
            advice[name] = monitoring_advice(part, item.inspection, discount)
        else:
            wearing[item.minimal_repair][name] = part_of(network, item, item.life)
    for members in cleaned:
        names = (item.name for item, _ in members)
        advice |= zip(names, cleaning_advice(network, members), strict=True)
    for minimal, parts in wearing.items():
        found = wear_advice([*parts.values()], discount, minimal=minimal, by_downtime=by_downtime)
        advice |= zip(parts, found, strict=True)
    return advice


def _policy(network: Network, item: Equipment, advice: Advice) -> results.ItemPolicy:
    best = advice.best
    interval = {best.policy: finite(best.interval)}
    low, high = advice.flat or (math.inf, math.inf)
    return results.ItemPolicy(
        policy=best.policy,
        replacement_age=finite(advice.replacement_age),
        test_interval=interval.get("proof testing"),
        inspection_interval=interval.get("monitoring"),
        cleaning_interval=interval.get("cleaning"),
        cost_per_day=finite(best.cost),
        present_cost_per_day=finite(advice.present_cost),
        saving_per_day=finite(advice.present_cost - best.cost),
        downtime=best.downtime,
        flat_from=finite(low),
        flat_to=finite(high),
        limited_by=advice.limited_by,
        alternatives=[
            results.Alternative(
                policy=each.policy,
                interval=finite(each.interval),
                cost_per_day=finite(each.cost),
                downtime=each.downtime,
            )
            for each in advice.others
        ],
        test_models={
            name: results.ModelIntervals(
                first_order=[finite(each.first_order) for each in answers],
                exact=[finite(each.exact) for each in answers],
            )
            for name, answers in kabir_models(network, item).items()
        },
        fouling=_curve(item, best.interval),
        remaining_life=_remaining_life(network, item),
    )


def _curve(item: Equipment, interval: float) -> results.FoulingCurve | None:
    if item.fouling is None:
        return None
    curve = item.fouling.curve
    return results.FoulingCurve(
        **vars(curve),
        now=float(curve(item.age)),
        at_cleaning=float(curve(interval)) if math.isfinite(interval) else None,
    )


def _remaining_life(network: Network, item: Equipment) -> results.RemainingLife | None:
    if (condition := item.present_condition) is None:
        return None
    trend = condition.trend
    ages = (condition.limit_age, *((trend.early, trend.late) if trend else (math.inf, math.inf)))
    days, low, high = (finite(max(age - item.age, 0.0)) for age in ages)
    is_dated = days is not None and days < _LAST_DATE_AHEAD
    return results.RemainingLife(
        readings=condition.readings,
        latest=condition.latest,
        has_trend=trend is not None,
        limit=condition.limit,
        days=days,
        date=date_of(network.plant.as_of, int(days or 0)) if is_dated else None,
        low=low,
        high=high,
    )


def _protection(safeguard: Safeguard, tests: Tests, review: Review) -> results.ProtectionReview:
    present, best = (tests.steady(safeguard, each) for each in (review.present, review.best))
    protection, spurious = safeguard.protection, spurious_rate(safeguard)
    target = protection.target_fdt
    return results.ProtectionReview(
        fdt=present.fdt,
        worst_fdt=max(present.worst_fdt, present.fdt),
        window=present.window,
        sil=sil(present.fdt),
        hazards_per_year=protection.demand_rate * present.fdt * DAYS_A_YEAR,
        spurious_trips_per_year=None if spurious is None else spurious * DAYS_A_YEAR,
        target_fdt=target,
        meets_target=None if target is None else present.worst_fdt <= target,
        contributions=present.shares,
        best_fdt=best.fdt,
        best_worst_fdt=max(best.worst_fdt, best.fdt),
        best_sil=sil(best.fdt),
    )


def _pools(
    network: Network, advice: Mapping[str, Advice], usual_lead_time: float
) -> dict[str, tuple[list[str], float]]:
    """The items that share spares and their lead time, by their class or their first member."""
    members = defaultdict(list)
    for name, item in network.plant.equipment.items():
        days = item.job.lead_time or usual_lead_time
        if days and advice[name].failure_rate and not item.minimal_repair:
            members[item.class_name, None if item.class_name else name, days].append(name)
    pools: dict[str, tuple[list[str], float]] = {}
    for (class_name, _, days), names in members.items():
        label = class_name if class_name and len(names) > 1 else names[0]
        pools[f"{label} ({names[0]})" if label in pools else label] = (names, days)
    return pools


def _spares(
    names: Sequence[str], lead_time: float, advice: Mapping[str, Advice], level: float
) -> results.Spares:
    rate = sum(advice[name].failure_rate for name in names)
    return results.Spares(
        equipment=list(names),
        lead_time=lead_time,
        failures_per_year=rate * DAYS_A_YEAR,
        **stock_for(rate * lead_time, level)._asdict(),
    )
