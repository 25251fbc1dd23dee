"""`decide`: something has failed, or a stop has been given."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, replace
from functools import partial

from plantopt.api.arguments import Arguments, DateLike, FileName, paths
from plantopt.api.following import programme_of
from plantopt.api.loading import Plant, Settings, heading, network_of, opened
from plantopt.api.outputs import Out, Outputs
from plantopt.api.rules import RULES, Rule, rule_named
from plantopt.base.clock import Clock
from plantopt.base.dates import date_of
from plantopt.base.errors import listed
from plantopt.base.quantities import first_day_from, parse_days, parse_hours, show_days
from plantopt.network.compiled import Network
from plantopt.network.stops import Hours, longest
from plantopt.optimise.one_stop import Verdict
from plantopt.plant.state import limits, on_date, with_ages
from plantopt.policies.breakdown import Breakdown, ForcedJob, Shutdown, breakdown
from plantopt.policies.gains import Opportunity
from plantopt.policies.settled import settled
from plantopt.report.results.decide import (
    AdvisedStop,
    DecidedJob,
    Decision,
    RunningOn,
    ShutdownChoice,
    SkippedJob,
)
from plantopt.report.results.plan import Plan

_SMALL_GAIN = 0.01
_MOST_WAITS = 4


def decide(
    plant: Plant | FileName,
    *,
    failed: str | Iterable[str] = (),
    ages: Mapping[str, str] | None = None,
    since: Mapping[str, str] | None = None,
    stop: Mapping[str, str] | None = None,
    rule: str = "lookahead",
    plan: Plan | FileName | None = None,
    date: DateLike | None = None,
    set: Settings | None = None,
    out: Out = None,
) -> Decision:
    """Whether to stop now, and what else to do while down.

    `ages` and `since` (the time since the last test) replace the file's, as in `{"P1": "20 d"}`.
    `stop` is a stop given from outside, as in `{"generator": "24 h"}`. With the `plan` that is
    being followed, the lookahead rule knows its stops, and advises no other.
    """
    plant = opened(plant, date, set)
    network = network_of(plant)
    plan_files = [] if isinstance(plan, Plan) else paths(plan)
    outputs = Outputs(out, [*network.plant.sources, *plan_files], set)
    names = list(dict.fromkeys([failed] if isinstance(failed, str) else map(str, failed)))
    with Arguments() as arguments:
        if arguments.is_one_of("rule", rule, RULES, "rule") and plan and rule != "lookahead":
            arguments.refuse("plan", f"The rule {rule} knows no plan.", "Use lookahead.")
        for name in names:
            arguments.is_one_of("failed", name, network.plant.equipment, "item")
        new_ages, new_since = _state(arguments, network, ages or {}, since or {})
        given = {
            unit: arguments.read(f"stop {unit}", hours, parse_hours) or 0.0
            for unit, hours in (stop or {}).items()
            if arguments.is_one_of("stop", unit, network.plant.units, "unit")
        }
    for label, values in (("Ages given", ages), ("Since tested", since), ("Stop given", stop)):
        outputs.note(label, values)
    if new_ages or new_since:
        plant = Plant(network := network.in_state(with_ages(network.plant, new_ages, new_since)))

    stated, network = network, settled(network)
    planned = None if plan is None else programme_of(plan, network.plant).stops
    weighing = rule_named(rule, stated, network, planned)
    Clock().say("Weighing the jobs")
    given = longest([*given.items(), *(planned or {}).get(0, {}).items()])
    forced = breakdown(network, names, given)
    scope, on_line = weighing.scope(network, forced), weighing.on_line(network, forced)
    down = network.stops.down_hours(scope.own_hours)
    verdicts = sorted(scope.verdicts, key=lambda each: (not each.opportunity.offered, -each.gain))
    taken = [each for each in verdicts if each.taken]
    tested = [each.item for each in forced.jobs if each.is_test and each.item.unit in down]
    tested += [each.opportunity.item for each in taken if each.opportunity.fault_chance]
    jobs = [
        *(_forced(each, down) for each in forced.jobs),
        *(_taken(each if forced.own_hours else replace(each, lengthens=False)) for each in taken),
        *(_on_line(each, down) for each in on_line),
    ]
    may_advise = rule == "lookahead" and plan is None
    decision = Decision(
        **heading(plant),
        rule=rule,
        shutdown=bool(down),
        down_hours=down,
        worst_case_hours=network.stops.worst_case(down, tested),
        breakdown_cost=forced.cost,
        expected_saving=scope.saving + sum(each.benefit for each in on_line),
        protective=[_choice(each) for each in forced.shutdowns],
        running_on=[RunningOn(**asdict(each)) for each in forced.running_on],
        jobs=list(_in_turn(network, jobs, repairs=len(names))),
        skipped=[_skipped(each, down) for each in verdicts if not each.taken],
        advised_stop=_advised(network, weighing, forced) if may_advise and not down else None,
    )
    return outputs.saved(decision)


def _in_turn(network: Network, jobs: list[DecidedJob], repairs: int) -> Iterator[DecidedJob]:
    """An on-line job must wait for those on the items that back it. The repairs come first."""
    out: set[str] = set()
    for number, job in enumerate(jobs):
        item, waits_for = network.plant.equipment[job.equipment], []
        if job.hours and not job.in_stop:
            guards = network.safeguards_of(item)
            backups = [name for each in guards for name in each.backups(item.name)]
            waits_for = sorted(out.intersection([*network.partners_of(item), *backups]))
            out.add(item.name)
        if waits_for and number >= repairs:
            yield job.model_copy(
                update={"reason": f"{job.reason}; only after the work on {listed(waits_for)}"}
            )
        else:
            yield job


def _advised(network: Network, rule: Rule, today: Breakdown) -> AdvisedStop | None:
    """A stop that the rule would make as soon as the notice allows, or as parts could arrive."""
    plant = with_ages(network.plant, dict.fromkeys(today.renewed, 0.0), {})
    notice = first_day_from(plant.notice)
    waits = {max(first_day_from(item.job.lead_time), notice) for item in plant.equipment.values()}
    for day in sorted((waits | {notice}) - {0})[:_MOST_WAITS]:
        date = date_of(plant.as_of, day)
        then = network.in_state(replace(on_date(plant, date), notice=0.0))
        forced = breakdown(then, (), {})
        # Any stop that must come first would change the answer.
        if forced.own_hours or network.calendar(day).fixed:
            return None
        scope = rule.scope(then, forced, lead_time=day)
        taken = sorted((each for each in scope.verdicts if each.taken), key=lambda each: -each.gain)
        if taken and (day == notice or any(e.opportunity.job.lead_time > notice for e in taken)):
            return AdvisedStop(
                day=day,
                date=date,
                down_hours=then.stops.down_hours(scope.own_hours),
                expected_saving=scope.saving,
                jobs=[_taken(replace(each, lengthens=False)) for each in taken],
            )
    return None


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


def _on_line(chance: Opportunity, down: Hours) -> DecidedJob:
    job = _taken(Verdict(chance, taken=True, gain=chance.benefit, extra=0.0, lengthens=False))
    return job.model_copy(update={"in_stop": chance.job.hours <= down.get(chance.item.unit, -1)})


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
