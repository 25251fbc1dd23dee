"""`intervals` for a terminal."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from plantopt.base.quantities import DAYS_A_YEAR, show_days
from plantopt.report.figures import money, with_currency
from plantopt.report.results.intervals import (
    FoulingCurve,
    Intervals,
    ItemPolicy,
    ProtectionReview,
    RemainingLife,
)
from plantopt.report.terminal.page import Page
from plantopt.report.wording import NO_ASSESSMENT

_MOST_IN_DETAIL = 3
_Items = Mapping[str, ItemPolicy]
_KINDS: dict[str, tuple[str, Callable[[ItemPolicy], float | None]]] = {
    "age replacement": ("Replace at an age of", lambda item: item.replacement_age),
    "monitoring": ("Inspect every", lambda item: item.inspection_interval),
    "proof testing": ("Test every", lambda item: item.test_interval),
    "cleaning": ("Clean every", lambda item: item.cleaning_interval),
}


def show(result: Intervals, page: Page) -> None:
    items = result.equipment
    page.say(f"{result.plant}, {result.as_of}")
    _summary(result, page)
    for policy, (title, interval) in _KINDS.items():
        if chosen := {name: item for name, item in items.items() if item.policy == policy}:
            page.heading(title)
            _table(chosen, interval, page)
            _notes(policy, chosen, result, page)
    for policy in ("run to failure", "no cleaning"):
        if names := [name for name, item in items.items() if item.policy == policy]:
            page.heading(f"{policy.capitalize()}, as planned work would not pay")
            page.say(page.names(names))
    if lives := {name: item.remaining_life for name, item in items.items() if item.remaining_life}:
        page.heading("Readings")
        page.table(["Item", ">Latest", ">Limit", "Reached"], map(_reading, lives.items()))
        page.say("Until an item is renewed, its trend counts in place of the figures above.", "dim")
    if result.protections:
        _protections(result.protections, page)
    if result.spares:
        page.heading(f"Spares, to last a lead time {100 * result.service_level:g}% of the time")
        page.table(
            ["For", ">Items", ">Lead time", ">Failures a year", ">Hold", ">On the shelf"],
            (
                [
                    name,
                    str(len(each.equipment)),
                    show_days(each.lead_time),
                    f"{each.failures_per_year:.3g}",
                    str(each.spares),
                    f"{each.on_shelf:.0%}",
                ]
                for name, each in result.spares.items()
            ),
        )
    if len(items) > _MOST_IN_DETAIL:
        page.say()
        page.say("--item NAME shows the policies and models behind an item's figures.", "dim")
        return
    for name, item in items.items():
        _detail(name, item, page)


def _summary(result: Intervals, page: Page) -> None:
    items = result.equipment.values()
    cost = DAYS_A_YEAR * sum(item.cost_per_day or 0 for item in items)
    saving = DAYS_A_YEAR * sum(item.saving_per_day or 0 for item in items)
    text = f"Each alone at its best, these items cost {with_currency(cost, result.currency)} a year"
    if abs(saving) > 1e-4 * cost:
        than = "less" if saving > 0 else "more"
        text += f", {money(abs(saving))} {than} than at the file's settings"
    page.heading(f"{text}.")
    aim = "Replacement ages are for least downtime. " if result.objective == "downtime" else ""
    page.say(f"{aim}Each job bears a whole stop here; `plan` shares the stops.")


def _table(items: _Items, interval: Callable[[ItemPolicy], float | None], page: Page) -> None:
    page.table(
        ["Item", ">Best", "Within 5%", ">Cost a year", ">Saves", "Set by"],
        (
            [
                name,
                _days(interval(item)),
                _range(item.flat_from, item.flat_to),
                _yearly(item.cost_per_day),
                _yearly(item.saving_per_day),
                item.limited_by or "",
            ]
            for name, item in sorted(items.items(), key=lambda each: -(each[1].saving_per_day or 0))
        ),
    )


def _notes(policy: str, items: _Items, result: Intervals, page: Page) -> None:
    if policy == "cleaning":
        for name, bank in result.banks.items():
            if bank.turn:
                turns = f"one every {_days(bank.turn)}, so each every {_days(bank.cycle)}"
                page.say(f"Bank {name}, in turn: {turns}.")
    if policy == "monitoring":
        also = [
            f"{name} at {_days(age)}"
            for name, item in items.items()
            if (age := item.replacement_age)
        ]
        if also:
            page.say(f"Replace by age as well: {page.names(also)}.")
        losing = [
            name
            for name, item in items.items()
            if any(
                (each.cost_per_day or 0) < (item.cost_per_day or 0) for each in item.alternatives
            )
        ]
        if losing:
            page.say(f"The file asks for inspections that do not pay: {page.names(losing)}.")
        if len(losing) < len(items):
            rest = "For the rest, monitoring" if losing else "Monitoring"
            page.say(f"{rest} beats both age replacement and run to failure.")


def _reading(named: tuple[str, RemainingLife]) -> list[str]:
    name, life = named
    reached = "no trend"
    if life.days == 0:
        reached = "already: renew it now"
    elif life.days:
        reached = f"in {_days(life.days)}{f', on {life.date}' * bool(life.date)}"
        reached += f" (90%: {_range(life.low, life.high)})"
    return [name, f"{life.latest:.4g}", "" if life.limit is None else f"{life.limit:.4g}", reached]


def _protections(protections: Mapping[str, ProtectionReview], page: Page) -> None:
    page.heading("Protections: dead time (PFDavg)")
    page.table(
        ["Protection", ">File's", ">SIL", ">Worst window", ">Target", ">At best", ">SIL"],
        (
            [
                name,
                f"{each.fdt:.2e}",
                str(each.sil or "-"),
                f"{each.worst_fdt:.2e}",
                f"{each.target_fdt:.2e}" if each.target_fdt else "",
                f"{each.best_fdt:.2e}",
                str(each.best_sil or "-"),
            ]
            for name, each in protections.items()
        ),
    )
    if missed := [name for name, each in protections.items() if each.meets_target is False]:
        page.say(f"The file's intervals miss the target of: {page.names(missed)}.", "bold red")
    page.say()
    page.table(
        ["Protection", ">Hazards a year", ">Spurious trips", "Most dead time from"],
        (
            [
                name,
                f"{each.hazards_per_year:.3g}",
                "" if (trips := each.spurious_trips_per_year) is None else f"{trips:.3g}",
                ", ".join(
                    f"{device} {share:.0%}" for device, share in [*each.contributions.items()][:3]
                ),
            ]
            for name, each in protections.items()
        ),
    )
    page.say(NO_ASSESSMENT, "dim")


def _detail(name: str, item: ItemPolicy, page: Page) -> None:
    if item.alternatives:
        page.heading(f"{name}: {item.policy} against the other policies")
        best = item.inspection_interval or item.replacement_age
        rows = [(item.policy, best, item.cost_per_day, item.downtime)]
        rows += [(a.policy, a.interval, a.cost_per_day, a.downtime) for a in item.alternatives]
        page.table(
            ["Policy", ">Interval", ">Cost a year", ">Downtime"],
            (
                [policy, _days(days), _yearly(cost), f"{100 * (down or 0):.3g}%"]
                for policy, days, cost, down in rows
            ),
        )
    if item.test_models:
        page.heading(f"{name}: test intervals by Kabir's models, in days")
        page.table(
            ["Model", "First order", "Exact"],
            (
                [model, _series(each.first_order), _series(each.exact)]
                for model, each in item.test_models.items()
            ),
        )
    if item.fouling:
        page.heading(f"{name}: fouling")
        page.say(" ".join(_fouling(item.fouling)))


def _fouling(curve: FoulingCurve) -> Iterable[str]:
    if curve.rate:
        yield f"It grows by {curve.rate:.3g} a day."
    else:
        yield f"Ultimate {curve.ultimate:.3g}, scale {_days(curve.scale)}, shape {curve.shape:.3g}."
    yield f"It is {curve.now:.3g} now."
    if curve.at_cleaning:
        yield f"It reaches {curve.at_cleaning:.3g} between cleanings."


def _days(days: float | None) -> str:
    return "" if days is None else show_days(days)


def _range(low: float | None, high: float | None) -> str:
    if low is None:
        return ""
    low_text = f"{low:,.0f}" if low >= 100 else f"{low:.3g}"
    if high is None:
        return f"{low_text} d or more"
    return f"{low_text} to {f'{high:,.0f}' if high >= 100 else f'{high:.3g}'} d"


def _series(intervals: Sequence[float | None]) -> str:
    return ", ".join("never" if days is None else f"{days:.4g}" for days in intervals)


def _yearly(per_day: float | None) -> str:
    return "" if per_day is None else money(per_day * DAYS_A_YEAR)
