"""Steering the search round a site's crews, set-ups and rules, with penalties and prices."""

import numpy as np

from plantopt.base.arrays import Bools, Floats, Ints, floats
from plantopt.optimise.stop_space import Family, StopSpace, dense

# A resource's price is sought between its plain cost divided by this, and multiplied by it.
_PRICE_RANGE = 64.0
# A broken rule counts as this many times the plain cost of what it takes too much of.
_PENALTY = 4.0
_TOLERANCE = 1e-9


class Rationing:
    """`done` is by stop and task, and `y` by stop and variable, for the stops in `periods`."""

    def __init__(self, space: StopSpace) -> None:
        self.space, tasks, variables = space, len(space.resources.work), space.cost.shape[1]
        self._matrices = {
            family.name: (
                dense([row.jobs for row in family.rows], tasks).T,
                dense([row.stop for row in family.rows], variables).T,
            )
            for family in space.rules
        }
        self.hourly_cost = max(sum(space.levels.stops.lost_per_hour.values()), 1.0)
        self.setup_costs = dense([space.resources.setup_costs()], variables)[0]
        self.job_costs = floats([job.cost for _, job in space.resources.work])
        dearest_stop = max(float(space.level_cost.sum(axis=1).max(initial=0)), 1.0)
        self._plain_costs = {
            space.room.name: self.hourly_cost,
            space.spacing.name: dearest_stop,
            space.budget.name: 1.0,
        }

    def penalty(self, periods: Ints, done: Floats, y: Floats) -> float:
        """Zero if every rule is kept."""
        return _PENALTY * sum(
            self._plain_costs[family.name] * float(self.excess(family, periods, done, y).sum())
            for family in self.space.rules
        )

    def excess(self, family: Family, periods: Ints, done: Floats, y: Floats) -> Floats:
        """By how much each of its rows is broken."""
        on_jobs, on_stop = self._matrices[family.name]
        used, limits = done @ on_jobs + y @ on_stop, family.limits
        if family.over is None:
            limits = limits[periods]
        else:
            used = family.over[:, periods] @ used
        return np.where(used > limits + _TOLERANCE * (1 + limits), used - limits, 0.0)


class Bidding:
    """Bisection on the price of each crew's time in each stop, and of each year's money."""

    def __init__(self, rationing: Rationing, periods: Ints) -> None:
        self._rationing, self._space, self._periods = rationing, rationing.space, periods
        self._crews = _Bisection((len(periods), self._space.crew_time.shape[1]))
        self._years = _Bisection((len(self._space.budget.limits),))
        self._last: Floats | float = 0.0

    def after(self, done: Floats, y: Floats) -> Floats | None:
        """The next prices, by stop and task. None once they have settled."""
        space, rationing, budget = self._space, self._rationing, self._space.budget
        # Each set-up is shared by the jobs that had it last time.
        setups = (rationing.setup_costs / np.maximum(done @ space.needs, 1)) @ space.needs.T
        hourly = self._crews.factors(self._crews_run_out(done, y)) * rationing.hourly_cost
        price = setups + hourly @ space.crew_time.T
        if budget.rows and budget.over is not None:
            is_over = rationing.excess(budget, self._periods, done, y)[:, 0] > 0
            by_stop = self._years.factors(is_over) @ budget.over[:, self._periods]
            price += by_stop[:, None] * (rationing.job_costs + setups)
        if np.all(price == self._last):
            return None
        self._last = price
        return floats(price)

    def _crews_run_out(self, done: Floats, y: Floats) -> Bools:
        """A crew's price rises while it lengthens a stop: up to the cost of that, and beyond if
        the stop then has no room."""
        space, levels = self._space, self._space.forced.shape[1]
        times = done @ space.crew_time - _TOLERANCE
        by_jobs = y[:, :levels] @ space.unit_hours[:levels]
        lengthens = np.zeros_like(times, dtype=bool)
        for unit, crew, there in space.crew_units:
            hours = by_jobs[:, space.levels.stops.order.index(unit)]
            lengthens[:, crew] |= (done @ there > 0) & (times[:, crew] > hours)
        may_rise = self._crews.exponent < 0
        if space.room.rows:
            excess = self._rationing.excess(space.room, self._periods, done, y)
            may_rise |= excess.any(axis=1, keepdims=True)
        return np.asarray(lengthens & may_rise)


class _Bisection:
    """Factors that stay at zero until they are first too low."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self.exponent = np.full(shape, -np.inf)
        self._step = np.ones(shape)

    def factors(self, too_low: Bools) -> Floats:
        self._step[np.isfinite(self.exponent)] /= 2
        self.exponent += np.where(too_low, self._step, -self._step)
        self.exponent[too_low & np.isinf(self.exponent)] = 0
        return floats(_PRICE_RANGE**self.exponent)
