"""A plan as dated jobs, with nothing of the model that found it."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property

from plantopt.network.stops import Hours, Stops, Work, longest
from plantopt.policies.tasks import Task


@dataclass(frozen=True, eq=False)
class Stop:
    day: int
    tasks: tuple[Task, ...]
    fixed_hours: Hours = field(default_factory=dict)

    @property
    def work(self) -> list[Work]:
        return [(task.item.unit, task.job) for task in self.tasks]

    def job_hours(self, stops: Stops) -> Hours:
        """The hours down if the crews never ran out."""
        return stops.down_hours(self._longest)

    def spending(self, stops: Stops) -> float:
        """Its jobs and set-ups, which the budget covers."""
        return sum(task.job.cost for task in self.tasks) + stops.setup_cost(self.work)

    @cached_property
    def _longest(self) -> Hours:
        return longest([*self.fixed_hours.items(), *((unit, job.hours) for unit, job in self.work)])


@dataclass(frozen=True)
class Schedule:
    stops: tuple[Stop, ...]
    on_line: tuple[tuple[int, Task], ...]

    def visits(self) -> dict[Task, list[tuple[int, Stop | None]]]:
        """Each task's jobs in order: the day, and the stop if it is in one."""
        visits: dict[Task, list[tuple[int, Stop | None]]] = defaultdict(list)
        in_stops = [(stop.day, task, stop) for stop in self.stops for task in stop.tasks]
        on_line = [(day, task, None) for day, task in self.on_line]
        for day, task, stop in sorted([*in_stops, *on_line], key=lambda job: job[0]):
            visits[task].append((day, stop))
        return visits

    def separately(self) -> "Schedule":
        """The same jobs, each in a stop of its own unless it rides on a fixed one."""
        stops = [stop for stop in self.stops if stop.fixed_hours]
        for stop in self.stops:
            stops += [] if stop.fixed_hours else [Stop(stop.day, (task,)) for task in stop.tasks]
        return Schedule(tuple(stops), self.on_line)
