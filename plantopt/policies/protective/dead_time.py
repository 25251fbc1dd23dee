"""The dead time of a whole protection: its mean, its worst window, and each device's part in it."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cache, cached_property

import numpy as np

from plantopt.base.arrays import Bools, Floats, floats
from plantopt.base.quantities import DAYS_A_YEAR, HOURS_A_DAY
from plantopt.life.quadrature import gauss
from plantopt.network.safeguard import Safeguard
from plantopt.policies.protective.history import (
    Device,
    History,
    dated_history,
    steady_checks,
    steady_history,
)

YEARS_AHEAD = 5
"""For so long an ageing device is followed from today's age, beside its long-run state."""
_PIECES, _POINTS = 32, 4
_JUST_BEFORE = 1e-6
_MOST_TESTS, _MOST_TESTS_AHEAD = 600, 200
_FEWEST_CYCLES, _TAPERED_CYCLES, _MOST_CYCLES = 4, 8, 20

Intervals = Mapping[str, float]
"""The test interval of each tested device."""


def window_of(intervals: Intervals) -> float:
    """A target holds over every window of this length."""
    return max([DAYS_A_YEAR, *intervals.values()])


def sil(fdt: float) -> int:
    """The band of IEC 61508 for low demand, or 0 if it reaches none."""
    return sum(fdt < 10.0**-level for level in (1, 2, 3, 4))


class DeadTime:
    """From day 0 to `end`. Devices that are tested on one day are taken out one at a time."""

    def __init__(
        self,
        safeguard: Safeguard,
        histories: Mapping[str, History],
        end: float,
        cuts: Iterable[float] = (),
    ) -> None:
        """No piece of its integral straddles one of the `cuts`."""
        self._structure, self.end = safeguard.structure, end
        histories = {name: histories[name] for name in safeguard.devices}
        kinks = np.concatenate([[*cuts], *(each.kinks(end) for each in histories.values())]).round(
            7
        )
        self._edges = np.union1d(
            np.linspace(0, end, _PIECES + 1), kinks[(kinks > 0) & (kinks < end)]
        )
        self._widths = np.diff(self._edges)
        self._times = self._edges[:-1, None] + self._widths[:, None] * gauss(_POINTS).nodes
        outages = {name: history.outages(end) for name, history in histories.items()}
        self._starts, self._lengths = map(np.concatenate, zip(*outages.values(), strict=True))
        self._taken_out = np.repeat(list(outages), [len(days) for days, _ in outages.values()])
        # The moment before each outage comes twice: as it is, and with that device dead.
        moments = np.concatenate([self._times.ravel(), self._starts - _JUST_BEFORE])
        self._chances = {}
        for name, history in histories.items():
            chances = history.dead_chance(moments)
            out = np.where(self._taken_out == name, 1.0, chances[self._times.size :])
            self._chances[name] = np.concatenate([chances, out])
        self._dead, self._added = self._evaluated(self._chances)

    def total(
        self, weight: Callable[[Floats], Floats | Bools], without: str | None = None
    ) -> float:
        """The expected days dead, each at its `weight`; if asked, with one device never dead."""
        dead, added = self._dead, self._added
        if without:
            dead, added = self._evaluated(self._chances | {without: floats(0.0)})
        running = (dead * weight(self._times)) @ gauss(_POINTS).weights @ self._widths
        return float(running + (added * self._lengths) @ weight(self._starts))

    def pieces(self) -> tuple[Floats, Floats]:
        """Times, and the days dead that each stands for. Tests and renewals are left out."""
        days = self._dead * gauss(_POINTS).weights * self._widths[:, None]
        return self._times.ravel(), days.ravel()

    def worst(self, window: float, earliest: float = 0.0) -> tuple[float, float]:
        """The highest mean over a window, and the day on which that window starts."""
        turns = np.concatenate([self._edges, self._starts + self._lengths])
        starts = np.concatenate([turns, turns - window]).clip(earliest, self.end - window)
        means = (self._days_by(starts + window) - self._days_by(starts)) / window
        return float(means.max()), float(starts[means.argmax()])

    def _evaluated(self, chances: Mapping[str, Floats]) -> tuple[Floats, Floats]:
        size, outages = self._times.size, len(self._starts)
        dead = np.broadcast_to(self._structure.dead_chance(chances), size + 2 * outages)
        added = dead[size + outages :] - dead[size : size + outages]
        return dead[:size].reshape(self._times.shape), added

    def _days_by(self, days: Floats) -> Floats:
        """Within a piece, the chance is the polynomial through its points."""
        terms = self._dead @ _antiderivative() * self._widths[:, None]
        before = np.concatenate([[0.0], terms.sum(axis=1).cumsum()])
        piece = (np.searchsorted(self._edges, days, side="right") - 1).clip(0, len(terms) - 1)
        share = (days - self._edges[piece]) / self._widths[piece]
        within = np.zeros_like(share)
        for term in terms.T[::-1]:
            within = (within + term[piece]) * share
        knots = np.concatenate([[0.0], self._starts, self._starts + self._lengths])
        order = knots.argsort()
        slopes = np.concatenate([[0.0], self._added, -self._added])[order].cumsum()
        out = np.concatenate([[0.0], np.cumsum(slopes[:-1] * np.diff(knots[order]))])
        return floats(before[piece] + within + np.interp(days, knots[order], out))


@cache
def _antiderivative() -> Floats:
    powers = np.vander(gauss(_POINTS).nodes, increasing=True)
    return floats(np.linalg.inv(powers).T / np.arange(1, _POINTS + 1))


class Steady:
    """A protection whose tests keep their intervals for ever, each in step with its last one."""

    def __init__(
        self, safeguard: Safeguard, devices: Mapping[str, Device], intervals: Intervals
    ) -> None:
        self.safeguard, self._devices = safeguard, devices
        self.intervals = {name: intervals[name] for name in safeguard.devices if name in intervals}
        self.window = window_of(self.intervals)
        self.histories = {
            name: steady_history(devices[name], item, intervals.get(name, math.inf))
            for name, item in safeguard.devices.items()
        }
        periods = [each.period for each in self.histories.values() if len(each.checks)]
        cycle = max([self.window, *periods])
        tests = sum(cycle / interval for interval in set(self.intervals.values())) or 1
        cycles = min(max(_MOST_TESTS / tests, _FEWEST_CYCLES), _MOST_CYCLES)
        self._span = _common_period(periods)
        self._repeats = self._span <= cycles * cycle
        if not self._repeats:
            self._span = min(int(cycles), _TAPERED_CYCLES) * cycle
        self._mean_over = self._span if self._repeats else self._span / 2

    @cached_property
    def fdt(self) -> float:
        return self._mean()

    @cached_property
    def worst_fdt(self) -> float:
        return self.worst(self.window)

    def worst(self, window: float) -> float:
        """Over any such window: in the long run, or in the coming years."""
        if self._repeats:
            worst = self._in_span(self._span + window).worst(window)[0]
        else:
            aligned = DeadTime(self.safeguard, _in_step(self.histories, window), 2 * window)
            worst = aligned.worst(window)[0]
        items = self.safeguard.devices
        if any(item.test and (life := item.present_life) and life.ages for item in items.values()):
            shortest = min(self.intervals.values())
            end = max(min(YEARS_AHEAD * DAYS_A_YEAR, _MOST_TESTS_AHEAD * shortest), self.window)
            coming = dict(self.histories)
            for name, item in items.items():
                if item.test and item.present_life and item.present_life.ages:
                    checks = steady_checks(item, self.intervals[name], 0.0, end)
                    coming[name] = dated_history(self._devices[name], item, checks, end)
            worst = max(worst, DeadTime(self.safeguard, coming, end).worst(window)[0])
        return worst

    @cached_property
    def shares(self) -> dict[str, float]:
        """The share of the dead time that would go if each device were never dead (Fussell and
        Vesely), the greatest first."""
        shares = {
            name: max(1 - self._mean(name) / self.fdt, 0.0) if self.fdt else 0.0
            for name in self.safeguard.devices
        }
        return dict(sorted(shares.items(), key=lambda each: -round(each[1], 6)))

    def _mean(self, without: str | None = None) -> float:
        return min(self._dead_in_span.total(self._weight, without) / self._mean_over, 1.0)

    @cached_property
    def _dead_in_span(self) -> DeadTime:
        return self._in_span(self._span)

    def _in_span(self, end: float) -> DeadTime:
        return DeadTime(self.safeguard, self.histories, end)

    def _weight(self, days: Floats) -> Floats:
        """Intervals that share no period are averaged under a taper, so that no cycle is cut."""
        return (
            np.ones_like(days) if self._repeats else floats(np.sin(np.pi * days / self._span) ** 2)
        )


def _in_step(histories: Mapping[str, History], day: float) -> dict[str, History]:
    """Periods that do not divide each other drift, and one day all end together. Make it `day`."""
    leaders: list[History] = []
    moved = {}
    for name, history in sorted(histories.items(), key=lambda each: -each[1].period):
        period = history.period
        multiples = (each for each in leaders if abs(math.remainder(each.period, period)) < 1e-6)
        if (leader := next(multiples, history)) is history:
            leaders.append(history)
        moved[name] = replace(history, shift=(history.shift - leader.shift - day) % period)
    return moved


def _common_period(periods: list[float]) -> float:
    if len(set(periods)) <= 1:
        return max(periods, default=DAYS_A_YEAR)
    hours = [period * HOURS_A_DAY for period in periods]
    if any(abs(each - round(each)) > 1e-6 or each < 1 for each in hours):
        return math.inf
    return min(math.lcm(*map(round, hours)), 10**15) / HOURS_A_DAY
