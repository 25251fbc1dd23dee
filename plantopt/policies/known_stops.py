"""The stops ahead that are already fixed or planned."""

from collections.abc import Mapping

from plantopt.network.compiled import Network
from plantopt.network.stops import Hours
from plantopt.plant.model import Equipment, Job


class KnownStops:
    def __init__(self, network: Network, planned: Mapping[int, Hours] | None = None) -> None:
        """`planned` gives the hours down of a plan's stops, by day."""
        self._today = today = network.plant.as_of
        self._stops = [
            ((stop.date - today).days, network.stops.down_hours(stop.hours))
            for stop in network.plant.stop_rules.fixed
        ] + list((planned or {}).items())
        self._fitting: dict[tuple[str, float], set[int]] = {}

    def days(self, item: Equipment, job: Job) -> list[int]:
        """The days after today on which the job is pinned, or a stop is long enough for it."""
        if (key := (item.unit, job.hours)) not in self._fitting:
            self._fitting[key] = {
                day for day, down in self._stops if down.get(item.unit, -1) >= job.hours
            }
        pinned = {(date - self._today).days for date in job.pinned}
        return sorted(day for day in self._fitting[key] | pinned if day > 0)
