"""`simulate`: what each way of running the plant would cost."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

from plantopt.api.arguments import Arguments, DateLike, FileName, paths
from plantopt.api.following import programme_of
from plantopt.api.loading import Plant, Settings, heading, network_of, opened
from plantopt.api.outputs import Out, Outputs
from plantopt.api.simulation_result import differences, policy_result
from plantopt.base.clock import Clock
from plantopt.base.errors import BadValueError, InputError, Problem, quoted
from plantopt.base.quantities import DAYS_A_YEAR, parse_days, show_days
from plantopt.network.compiled import Network
from plantopt.policies.settled import settled
from plantopt.report.results.plan import Plan
from plantopt.report.results.simulate import Simulation
from plantopt.simulation.conduct import Programme
from plantopt.simulation.effort import events_a_day
from plantopt.simulation.layout import Layout
from plantopt.simulation.policies import PLANNED, POLICIES, USUAL, Policies, lone_wearing_part
from plantopt.simulation.sharing import MOST_WORKERS, Cluster, connected, cores
from plantopt.simulation.study import Study, carry_out
from plantopt.simulation.tuning import SEED

MOST_RUNS, MOST_YEARS, MOST_EVENTS = 1_000_000, 100_000, 1e10
_USUAL_HORIZON = 20 * DAYS_A_YEAR
_USUAL_RUNS, _FEWEST_USUAL_RUNS = 200, 10
# Events times items, beyond which fewer runs are made unless more are asked for.
_USUAL_WORK = 1e8


@dataclass(frozen=True)
class Request:
    """The checked arguments that say what is simulated."""

    policies: list[str]
    horizon: float | None
    runs: int | None
    seed: int
    plan: Plan | FileName | None
    interval: float | None
    uncertainty: bool


def simulate(
    plant: Plant | FileName,
    *,
    policy: str | Iterable[str] = (),
    horizon: str | None = None,
    runs: int | None = None,
    seed: int = 0,
    plan: Plan | FileName | None = None,
    interval: str | None = None,
    uncertainty: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    date: DateLike | None = None,
    set: Settings | None = None,
    out: Out = None,
) -> Simulation:
    """Run the plant under each policy, on the same random lives, and compare the costs.

    `plan` is the plan that the policies `plan` and `plan+decide` follow; without it they get a
    fresh one. `interval` is that of `turnaround`. With `uncertainty`, each run draws the lives
    that carry one. The same `seed` gives the same numbers, whatever the `workers` or `scheduler`.
    """
    clock = Clock()
    plant = opened(plant, date, set)
    with Arguments() as arguments:
        asked = request(arguments, policy, horizon, runs, seed, plan, interval, uncertainty)
        count = read_workers(arguments, workers, scheduler)
    plan_files = [] if isinstance(plan, Plan) else paths(plan)
    outputs = Outputs(out, [*network_of(plant).plant.sources, *plan_files], set)
    with connected(scheduler, clock) as cluster:
        result = simulated(plant, asked, count or cores(), cluster, clock)
    return outputs.saved(result)


def request(
    arguments: Arguments,
    policy: str | Iterable[str],
    horizon: str | None,
    runs: int | None,
    seed: int,
    plan: Plan | FileName | None,
    interval: str | None,
    uncertainty: bool,
) -> Request:
    names = list(dict.fromkeys([policy] if isinstance(policy, str) else map(str, policy or ())))
    for name in names:
        arguments.is_one_of("policy", name, POLICIES, "policy")
    names = names or [*USUAL, *(PLANNED if plan is not None else ())]
    if plan is not None and not any(name in PLANNED for name in names):
        arguments.refuse("plan", "No policy follows this plan.", "Add the policy `plan`.")
    if interval is not None and "turnaround" not in names:
        arguments.refuse("interval", "No policy has an interval.", "Add the policy `turnaround`.")
    return Request(
        policies=names,
        horizon=arguments.read("horizon", horizon, _span),
        runs=arguments.read("runs", runs, partial(_whole, 1, MOST_RUNS)),
        seed=arguments.read("seed", seed, partial(_whole, 0, SEED - 1)) or 0,
        plan=plan,
        interval=arguments.read("interval", interval, _span),
        uncertainty=uncertainty,
    )


def read_workers(arguments: Arguments, workers: int | None, scheduler: str | None) -> int | None:
    if scheduler is not None and not (isinstance(scheduler, str) and scheduler.strip()):
        arguments.refuse("scheduler", "An address is needed.", "Write it like tcp://host:8786.")
    elif scheduler is not None and workers is not None:
        arguments.refuse(
            "workers", "A cluster has workers of its own.", "Leave one of the two out."
        )
    return arguments.read("workers", workers, partial(_whole, 1, MOST_WORKERS))


def simulated(
    plant: Plant, asked: Request, workers: int, cluster: Cluster | None, clock: Clock
) -> Simulation:
    network, about = settled(network_of(plant)), heading(plant)
    programme = None if asked.plan is None else programme_of(asked.plan, network.plant)
    horizon = asked.horizon or (programme.horizon if programme else _USUAL_HORIZON)
    if programme and horizon > programme.horizon:
        horizon = programme.horizon
        cut = f"The plan ends after {show_days(horizon)}, and so does the simulation."
        about["warnings"] = [*about["warnings"], cut]
    events = events_a_day(network, horizon) * horizon
    affordable = int(_USUAL_WORK / (events * len(network.roles)))
    runs = asked.runs or min(max(affordable, _FEWEST_USUAL_RUNS), _USUAL_RUNS)
    uncertain = [name for name, item in network.plant.equipment.items() if item.life_uncertainty]
    _check(network, asked, events * runs, uncertain)
    if programme is None and any(name in PLANNED for name in asked.policies):
        programme = _fresh_plan(plant, network, horizon, clock)
    clock.say("Preparing the policies")
    layout = Layout(network, horizon)
    maker = Policies(network_of(plant), layout, programme, asked.interval, clock)
    policies = {name: POLICIES[name](maker) for name in asked.policies}
    worlds = {name: policy.world for name, policy in policies.items()}
    study = Study(worlds, runs, asked.seed, events, layout.doubts if asked.uncertainty else None)
    tallies = carry_out(study, workers, cluster, clock)
    costs = {name: tally.costs / horizon for name, tally in tallies.items()}
    best = min(costs, key=lambda name: costs[name].mean())
    return Simulation(
        **about,
        horizon=horizon,
        runs=len(costs[best]),
        seed=asked.seed,
        status="complete" if len(costs[best]) == runs else "interrupted",
        uncertain=uncertain if asked.uncertainty else [],
        best=best,
        policies={name: policy_result(layout, policies[name], tallies[name]) for name in policies},
        differences=list(differences(costs)),
    )


def _check(network: Network, asked: Request, events: float, uncertain: list[str]) -> None:
    with Arguments() as arguments:
        if events > MOST_EVENTS:
            cause = f"That is about {events:.0e} events, and the limit is {MOST_EVENTS:.0e}."
            remedy = "Ask for fewer runs or a shorter horizon, and check the units of the lives."
            arguments.refuse("runs", cause, remedy)
        if asked.uncertainty and not uncertain:
            remedy = "Give a life its `uncertainty`, as `plantopt fit` does."
            arguments.refuse("uncertainty", "No life in this plant has any.", remedy)
        if "radner-jorgenson" in asked.policies and not lone_wearing_part(network):
            cause = "radner-jorgenson is for one wearing item among random ones, all of role 1."
            arguments.refuse("policy", cause, "Use `lookahead`, which extends it to any plant.")


def _fresh_plan(plant: Plant, network: Network, horizon: float, clock: Clock) -> Programme:
    from plantopt.api.planning import plan

    try:
        with clock.step("Planning"):
            made = plan(plant, horizon=f"{horizon!r} d")
    except InputError as error:
        remedy = "Give a shorter horizon, or a plan that you have made."
        hint = Problem("The policy `plan` needs a plan for the horizon.", remedy, subject="plan")
        raise InputError([*error.problems, hint]) from None
    if made.status == "interrupted":
        raise KeyboardInterrupt
    return programme_of(made, network.plant)


def _span(value: object) -> float:
    days = parse_days(value)
    if not 1 / 24 <= days <= MOST_YEARS * DAYS_A_YEAR:
        raise BadValueError(f"{quoted(value)} is out of range.", f"Give 1 h to {MOST_YEARS:,} y.")
    return days


def _whole(least: int, most: int, value: object) -> int:
    text = str(value).removesuffix(".0")
    if not (text.isdecimal() and len(text) < 30 and least <= int(text) <= most):
        remedy = f"Give a whole number from {least} to {most:,}."
        raise BadValueError(f"{quoted(value)} is out of range.", remedy)
    return int(text)
