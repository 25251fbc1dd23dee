"""The model behind a plan: as a file, and in the hands of a user who adds constraints."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from plantopt.base.clock import Clock
from plantopt.base.dates import date_of
from plantopt.base.errors import InfeasibleError, InputError, Problem, listed, quoted, suggest
from plantopt.base.files import write_atomically
from plantopt.optimise.arcs import Arcs
from plantopt.optimise.planner import OwnWay
from plantopt.optimise.profiles import Profile
from plantopt.optimise.solve import Solution

if TYPE_CHECKING:
    from plantopt.optimise.whole import WholeModel

MODEL_SUFFIXES = (".lp", ".mps")


class PlanModel:
    """The whole model of a plan, before it is solved. `plan` hands it to `constraints`."""

    def __init__(self, whole: "WholeModel", arcs: Arcs) -> None:
        plant = arcs.grid.calendar.plant
        self.pyomo: Any = whole.pyomo
        """The `ConcreteModel`. Variables and linear constraints may be added to it."""
        self.days: dict[int, dt.date] = {day: date_of(plant.as_of, day) for day in arcs.grid.days}
        """The days on which a stop may start, each with its date."""
        self._equipment = plant.equipment
        self._actions: dict[str, list[str]] = defaultdict(list)
        for item, action in whole.names.values():
            self._actions[item].append(action)

    def job(self, equipment: str, day: int, action: str | None = None) -> Any:
        """The variable that is 1 if the item's job is done in the stop on that day, else 0.

        An item with several kinds of job, such as a test and an overhaul, needs the `action`.
        """
        if equipment not in self._equipment:
            cause = f"There is no item {quoted(equipment)}."
            raise _refusal(cause, suggest(str(equipment), self._equipment))
        if not (actions := self._actions[equipment]):
            cause = f"The model has no job in a stop for {quoted(equipment)}."
            raise _refusal(cause, "Use `pinned` or `forbidden` in the plant file for it.")
        if action is None and len(actions) > 1:
            cause = f"{quoted(equipment)} has several kinds of job."
            raise _refusal(cause, f"Give the action: {listed(actions)}.")
        if action is not None and action not in actions:
            cause = f"The model has no job {quoted(action)} in a stop for {quoted(equipment)}."
            raise _refusal(cause, suggest(action, actions))
        return self.pyomo.job[equipment, action or actions[0], self._known(day)]

    def stop(self, day: int) -> Any:
        """The variable that is 1 if a stop of any unit starts on that day, else 0."""
        return self.pyomo.stop[self._known(day)]

    def add(self, constraint: Any) -> None:
        """Add a linear constraint, such as `model.stop(28) + model.stop(56) <= 1`."""
        if constraint is False:
            cause = "One has no variable in it, and is false."
            remedy = "Look for a sum over days on which no stop may start."
            raise InfeasibleError([Problem(cause, remedy, subject="constraints")])
        if constraint is not True:
            self.pyomo.own.add(constraint)

    def _known(self, day: int) -> int:
        if day not in self.days:
            remedy = f"Use one of `days`: {listed(map(str, self.days), 12)}."
            raise _refusal(f"No stop may start on day {quoted(day)}.", remedy)
        return day


Constraints = Callable[[PlanModel], object]


def on_whole_model(
    files: Sequence[Path], constraints: Constraints | None, profile: Profile, clock: Clock
) -> OwnWay:
    """The planner's step that writes the model, and solves it if a user has added to it."""

    def step(arcs: Arcs, search: Callable[[], Solution]) -> Solution:
        if not files and constraints is None:
            return search()
        from plantopt.optimise.whole import WholeModel

        started = clock.elapsed
        clock.say("Building the whole model")
        whole = WholeModel(arcs)
        if constraints:
            constraints(PlanModel(whole, arcs))
        for path in files:
            write_atomically(path, whole.as_file(path.suffix.lower()))
        clock.seconds += clock.elapsed - started
        return whole.solve(profile, clock, search) if constraints else search()

    return step


def _refusal(cause: str, remedy: str) -> InputError:
    return InputError([Problem(cause, remedy, subject="constraints")])
