"""`plan`: the stops and jobs of the coming years."""

from pathlib import Path
from typing import get_args

from plantopt.api.arguments import Arguments, DateLike, FileName, paths
from plantopt.api.identifiers import identified
from plantopt.api.loading import Plant, Settings, network_of, opened
from plantopt.api.modelling import MODEL_SUFFIXES, Constraints, on_whole_model
from plantopt.api.outputs import Out, Outputs
from plantopt.api.plan_file import read_plan
from plantopt.api.plan_result import plan_result
from plantopt.api.replanning import changes, earlier_plan
from plantopt.base.clock import Clock
from plantopt.base.quantities import parse_days, parse_fraction, parse_number
from plantopt.optimise.planner import make_plan
from plantopt.optimise.profiles import load_profile
from plantopt.plant.schema import End
from plantopt.policies.settled import settled
from plantopt.report.results.plan import Plan
from plantopt.report.save import SUFFIXES

_SECONDS_A_DAY = 86_400
_DEFAULT_FREEZE = 90.0
_CONSTRAINED = (
    "Constraints were added from Python. The bound and the gap hold for plans that keep them. "
    "The costs of putting jobs off leave them out."
)


def plan(
    plant: Plant | FileName,
    *,
    horizon: str | None = None,
    step: str | None = None,
    end: str | None = None,
    gap: float | str | None = None,
    time_limit: str | None = None,
    solver: FileName = "default",
    keep: Plan | FileName | None = None,
    freeze: str | None = None,
    move_cost: float | str | None = None,
    date: DateLike | None = None,
    set: Settings | None = None,
    constraints: Constraints | None = None,
    out: Out = None,
) -> Plan:
    """When to stop, for how long and for what, at the least expected cost.

    Times carry their unit, as in `horizon="4 y"`. What is left out comes from the plant file, then
    from the `solver` profile. Raises `InfeasibleError` if no plan keeps the plant's limits.

    With an earlier plan to `keep`, its jobs within `freeze` stay as they are, and a later stop
    moves only if that saves more than `move_cost`.

    `constraints` is a function that is given the `PlanModel`, and adds constraints to it.
    """
    clock = Clock()
    plant = opened(plant, date, set)
    network = network_of(plant)
    with Arguments() as arguments:
        if end is not None:
            arguments.is_one_of("end", end, get_args(End), "choice")
        settings = network.plant.plan_defaults.model_copy(
            update=_given(
                horizon=arguments.read("horizon", horizon, parse_days),
                step=arguments.read("step", step, parse_days),
                end=end,
            )
        )
        effort = _given(
            gap=arguments.read("gap", gap, parse_fraction),
            time_limit=arguments.read("time limit", time_limit, parse_days),
        )
        frozen_days = arguments.read("freeze", freeze, parse_days)
        price_of_moving = arguments.read("move cost", move_cost, parse_number)
        if keep is None and (freeze, move_cost) != (None, None):
            arguments.refuse("keep", "There is no plan to freeze or move.", "Give one to keep.")
        if not (constraints is None or callable(constraints)):
            arguments.refuse("constraints", "A function is needed.", "It is given the model.")
    profile = load_profile(str(solver)).model_copy(update=effort)
    kept_files = [] if isinstance(keep, Plan) else paths(keep)
    inputs = [*network.plant.sources, *kept_files]
    outputs = Outputs(out, inputs, set, (*SUFFIXES, ".ics", *MODEL_SUFFIXES))
    own_way = on_whole_model(outputs.take(MODEL_SUFFIXES), constraints, profile, clock)
    kept = keep if isinstance(keep, Plan | None) else read_plan(Path(keep))
    earlier = (
        None
        if kept is None
        else earlier_plan(
            kept,
            network.plant,
            _DEFAULT_FREEZE if frozen_days is None else frozen_days,
            _typical_move_cost(kept) if price_of_moving is None else price_of_moving,
        )
    )
    clock.seconds = seconds = profile.time_limit * _SECONDS_A_DAY
    planned = make_plan(settled(network), settings, profile, clock, earlier, own_way)
    result = plan_result(plant, planned, settings.end, clock)
    if kept:
        result = result.model_copy(update={"changes": changes(kept, result)})
    if constraints:
        result = result.model_copy(update={"warnings": [*result.warnings, _CONSTRAINED]})
    outputs.origin["Search"] = f"to a gap of {100 * profile.gap:g}%, or for {seconds:g} s"
    return outputs.saved(identified(result, kept))


def _typical_move_cost(plan: Plan) -> float:
    """A tenth of the mean cost of that plan's stops."""
    return (
        sum(stop.work + stop.lost_production for stop in plan.stops) / max(len(plan.stops), 1) / 10
    )


def _given(**values: object) -> dict[str, object]:
    return {key: value for key, value in values.items() if value is not None}
