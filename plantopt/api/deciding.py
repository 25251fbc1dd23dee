"""`decide`: something has failed, or a stop has been given."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict
from functools import partial

from plantopt.api.arguments import Arguments, DateLike, FileName
from plantopt.api.loading import Plant, Settings, heading, network_of, opened
from plantopt.api.outputs import Out, Outputs
from plantopt.base.clock import Clock
from plantopt.base.quantities import parse_days, parse_hours, show_days
from plantopt.network.compiled import Network
from plantopt.network.stops import Hours
from plantopt.optimise.one_stop import Allowance, Verdict, choose_scope
from plantopt.plant.state import limits, with_ages
from plantopt.policies.breakdown import ForcedJob, Shutdown, breakdown
from plantopt.policies.gains import kabir_gains, with_rules
from plantopt.policies.settled import settled as settled_network
from plantopt.report.results.decide import (
    DecidedJob,
    Decision,
    RunningOn,
    ShutdownChoice,
    SkippedJob,
)

_RULES = {"kabir": kabir_gains}
_SMALL_GAIN = 0.01


def decide(
    plant: Plant | FileName,
    *,
    failed: str | Iterable[str] = (),
    ages: Mapping[str, str] | None = None,
    since: Mapping[str, str] | None = None,
    stop: Mapping[str, str] | None = None,
    rule: str = "kabir",
    date: DateLike | None = None,
    set: Settings | None = None,
    out: Out = None,
) -> Decision:
    """Whether to stop now, and what else to do while down.

    `ages` and `since` (the time since the last test) replace the file's, as in `{"P1": "20 d"}`.
    `stop` is a stop given from outside, as in `{"generator": "24 h"}`.
    """
    plant = opened(plant, date, set)
    network = network_of(plant)
    outputs = Outputs(out, network.plant.sources, set)
    names = list(dict.fromkeys([failed] if isinstance(failed, str) else map(str, failed)))
    with Arguments() as arguments:
        arguments.is_one_of("rule", rule, _RULES, "rule")
        for name in names:
            arguments.is_one_of("failed", name, network.plant.equipment, "item")
        new_ages, new_since = _state(arguments, network, ages or {}, since or {})
        given = {
            unit: arguments.read(f"stop {unit}", hours, parse_hours) or 0.0
            for unit, hours in (stop or {}).items()
            if arguments.is_one_of("stop", unit, network.plant.units, "unit")
        }
    if new_ages or new_since:
        plant = Plant(network := network.in_state(with_ages(network.plant, new_ages, new_since)))

    Clock().say("Weighing the jobs")
    network = settled_network(network)
    forced = breakdown(network, names, given)
    lasting = [each for each in forced.jobs if not (each.is_repair and each.item.minimal_repair)]
    renewed = {each.item.name for each in lasting if not each.is_test}
    settled = {each.item.name for each in lasting}
    today = network.calendar(1)
    opportunities = [
        with_rules(today, each)
        for each in _RULES[rule](network, renewed)
        if each.item.name not in settled
    ]
    allowance = Allowance(today.room(0), today.rules.budget(plant.as_of.year))
    scope = choose_scope(
        network.stops_today, forced.own_hours, opportunities, forced.work, allowance
    )
    down = network.stops.down_hours(scope.own_hours)
    verdicts = sorted(scope.verdicts, key=lambda each: (not each.opportunity.offered, -each.gain))
    taken = [each for each in verdicts if each.taken]
    tested = [each.item for each in forced.jobs if each.is_test and each.item.unit in down]
    tested += [each.opportunity.item for each in taken if each.opportunity.fault_chance]
    decision = Decision(
        **heading(plant),
        rule=rule,
        shutdown=bool(down),
        down_hours=down,
        worst_case_hours=network.stops.worst_case(down, tested),
        breakdown_cost=forced.cost,
        expected_saving=scope.saving,
        protective=[_choice(each) for each in forced.shutdowns],
        running_on=[RunningOn(**asdict(each)) for each in forced.running_on],
        jobs=[*(_forced(each, down) for each in forced.jobs), *map(_taken, taken)],
        skipped=[_skipped(each, down) for each in verdicts if not each.taken],
    )
    return outputs.saved(decision)


def _state(
    arguments: Arguments, network: Network, ages: Mapping[str, str], since: Mapping[str, str]
) -> tuple[dict[str, float], dict[str, float]]:
    equipment = network.plant.equipment
    tested = [name for name, item in equipment.items() if item.test]
    new_ages = {
        name: arguments.read(f"age {name}", age, partial(parse_days, usage=equipment[name].usage))
        or 0.0
        for name, age in ages.items()
        if arguments.is_one_of("age", name, equipment, "item")
    }
    new_since = {
        name: arguments.read(f"since {name}", days, parse_days) or 0.0
        for name, days in since.items()
        if arguments.is_one_of("since", name, tested, "tested item")
    }
    return new_ages, new_since


def _choice(shutdown: Shutdown) -> ShutdownChoice:
    if shutdown.must_stop:
        reason = "shut down, as the repair needs the unit down"
    elif shutdown.hours is not None:
        reason = f"shut down for {shutdown.hours:g} h, as that costs less than the risk"
    elif shutdown.stop_cost == 0 and shutdown.risk == 0:
        reason = "no further stop is needed for the repair"
    else:
        reason = "repair on line, as the risk is less than the cost of stopping"
    return ShutdownChoice(
        unit=shutdown.unit,
        equipment=list(shutdown.devices),
        shutdown=shutdown.hours is not None,
        online_risk=shutdown.risk,
        shutdown_cost=shutdown.stop_cost,
        reason=reason,
    )


def _forced(forced: ForcedJob, down: Hours) -> DecidedJob:
    return DecidedJob(
        equipment=forced.item.name,
        action=forced.job.action,
        forced=True,
        in_stop=forced.job.hours <= down.get(forced.item.unit, -1),
        hours=forced.job.hours,
        cost=forced.job.cost,
        gain=None,
        reason=forced.reason,
    )


def _taken(verdict: Verdict) -> DecidedJob:
    chance = verdict.opportunity
    return DecidedJob(
        equipment=chance.item.name,
        action=chance.job.action,
        forced=False,
        in_stop=True,
        hours=chance.job.hours,
        cost=chance.job.cost,
        gain=verdict.gain,
        reason=f"{chance.basis}; worth a longer stop" if verdict.lengthens else chance.basis,
    )


def _skipped(verdict: Verdict, down: Hours) -> SkippedJob:
    chance = verdict.opportunity
    reason = chance.basis
    if chance.offered and chance.item.unit not in down:
        reason = f"{chance.item.unit} keeps running"
    elif chance.offered and verdict.gain > _SMALL_GAIN:
        reason += "; the rules for stops leave no room or budget for it"
    elif chance.offered and chance.benefit > 0 and verdict.extra > 0:
        reason += "; not worth a longer stop"
    if left := [limit.left for limit in limits(chance.item)]:
        reason += f"; due in {show_days(min(left))}"
    return SkippedJob(
        equipment=chance.item.name, action=chance.job.action, gain=verdict.gain, reason=reason
    )
