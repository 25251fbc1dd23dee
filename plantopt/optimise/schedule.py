"""A plan as dated jobs, with nothing of the model that found it."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from plantopt.network.stops import Hours, longest
from plantopt.policies.tasks import Task


@dataclass(frozen=True)
class Stop:
    day: int
    tasks: tuple[Task, ...]

    @cached_property
    def own_hours(self) -> Hours:
        return longest((task.item.unit, task.job.hours) for task in self.tasks)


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
        """The same jobs, each in a stop of its own."""
        stops = (Stop(stop.day, (task,)) for stop in self.stops for task in stop.tasks)
        return Schedule(tuple(stops), self.on_line)
