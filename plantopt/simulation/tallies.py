"""A batch of runs, and what it leaves."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from plantopt.base.arrays import Floats, floats
from plantopt.base.clock import Clock
from plantopt.simulation.kernel import rows
from plantopt.simulation.kernel.rows import column
from plantopt.simulation.kernel.world import YEAR_BINS, World
from plantopt.simulation.lives import Doubt, drawn, life_nodes


@dataclass(frozen=True)
class Tally:
    """The first three are by run. The others are sums over the runs."""

    costs: Floats
    present_costs: Floats
    luck: Floats
    years: Mapping[int, tuple[int, float]]
    """The number of years whose cost fell in each bin, and the least of them."""
    split: Floats
    stops: Floats
    """Planned ones, breakdowns, and planned ones that broke the rules for stops."""
    unit_stops: Floats
    days_down: Floats
    item_costs: Floats
    failures: Floats
    jobs_done: Floats
    hazards: Floats
    days_dead: Floats

    def year_cost(self, share: float) -> float | None:
        """The cost that this share of the years kept within."""
        if not self.years:
            return None
        counts, least = floats([self.years[each] for each in sorted(self.years)]).T
        return float(least[np.searchsorted(np.cumsum(counts), share * counts.sum())])


def merged(tallies: Sequence[Tally]) -> Tally:
    """Sums are taken in the order given, so that the same batches give the same figures."""
    years: dict[int, tuple[int, float]] = {}
    for tally in tallies:
        for index, (count, least) in tally.years.items():
            before = years.get(index, (0, least))
            years[index] = before[0] + count, min(before[1], least)
    names = [each.name for each in fields(Tally)]
    parts = {name: [getattr(tally, name) for tally in tallies] for name in names}
    return Tally(
        **{name: np.concatenate(parts[name]) for name in names[:3]},
        years=years,
        **{name: np.sum(parts[name], axis=0) for name in names[4:]},
    )


def run_batch(
    world: World, seed: int, runs: range, doubts: Mapping[Doubt, int] | None = None
) -> Tally | None:
    """None if it is cancelled. With `doubts`, each run draws those lives afresh."""
    from plantopt.simulation.kernel.entry import run

    world = replace(world.copy(), seed=seed, first_run=runs.start)
    every = np.asarray(rows.table(rows.Run, [{}] * len(runs))).view(np.recarray)
    if not world.counts_luck:
        world.year_counts = np.zeros(YEAR_BINS, np.int64)
        world.year_least = np.full(YEAR_BINS, np.inf)
    size = 1 if doubts else len(runs)
    for start in range(0, len(runs), size):
        world.first_run, world.runs = runs.start + start, every[start : start + size]
        if doubts:
            _draw_lives(world, doubts)
        if run(world) < size:
            return None
    return Tally(
        costs=column(every, "cost").copy(),
        present_costs=column(every, "present_cost").copy(),
        luck=column(every, "luck").copy(),
        years={
            index: (int(world.year_counts[index]), float(world.year_least[index]))
            for index in np.flatnonzero(world.year_counts).tolist()
        },
        split=world.split,
        stops=floats([world.planned_stops, world.breakdowns, world.breaches]),
        unit_stops=floats(column(world.units, "stops")),
        days_down=column(world.units, "days_down").copy(),
        item_costs=column(world.items, "cost").copy(),
        failures=floats(column(world.items, "failures")),
        jobs_done=floats(column(world.jobs, "done")),
        hazards=floats(column(world.protections, "hazards")),
        days_dead=column(world.protections, "days_dead").copy(),
    )


def _draw_lives(world: World, doubts: Mapping[Doubt, int]) -> None:
    """The policy still goes by the lives in the file: it cannot know the true ones."""
    random = np.random.default_rng([world.seed, world.first_run])
    world.life_nodes = world.life_nodes.copy()
    for (life, errors), number in doubts.items():
        if errors:
            row = world.lives[number]
            world.life_nodes[row.nodes : row.nodes_end] = life_nodes(drawn(life, errors, random))


def warm_up(world: World, clock: Clock) -> None:
    """Load the kernel, which the first time means compiling it."""
    clock.say("Loading the simulator (the first time takes about 20 s)")
    run_batch(replace(world, horizon=0.0), 0, range(1))
