"""Many runs of several policies, in batches that do not depend on who runs them."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from plantopt.base.clock import Clock
from plantopt.simulation.kernel.world import World
from plantopt.simulation.lives import Doubt
from plantopt.simulation.sharing import Cluster, in_threads
from plantopt.simulation.tallies import Tally, merged, run_batch, warm_up

Tallies = dict[str, Tally]
_FEWEST_BATCHES, _MOST_BATCHES = 8, 4096
# Events times items in a batch: a fraction of a second.
_BATCH_WORK = 2e6
# Batches are merged in groups of this many, so that few are held at once.
_GROUP = 32


@dataclass(frozen=True)
class Study:
    worlds: Mapping[str, World]
    """By policy."""
    runs: int
    seed: int
    events: float
    """In one run."""
    doubts: Mapping[Doubt, int] | None

    def batches(self) -> list[range]:
        items = len(next(iter(self.worlds.values())).items)
        wanted = np.clip(
            self.runs * self.events * items / _BATCH_WORK, _FEWEST_BATCHES, _MOST_BATCHES
        )
        size = math.ceil(self.runs / wanted)
        return [range(at, min(at + size, self.runs)) for at in range(0, self.runs, size)]

    def run(self, runs: range) -> Tallies | None:
        """Every policy has the same runs, or none has."""
        tallies = {}
        for name, world in self.worlds.items():
            if (tally := run_batch(world, self.seed, runs, self.doubts)) is None:
                return None
            tallies[name] = tally
        return tallies


def carry_out(study: Study, workers: int, cluster: Cluster | None, clock: Clock) -> Tallies:
    """After Ctrl-C, the runs that had finished. If none had, it raises `KeyboardInterrupt`."""
    batches = study.batches()
    if cluster:
        results = cluster.share(Study.run, study, batches, clock)
    else:
        warm_up(next(iter(study.worlds.values())), clock)
        results = _locally(study, batches, workers, clock)
    held: dict[int, Tallies] = {}
    finished = 0
    clock.say(f"Simulating {study.runs:,} runs")
    with clock.catching_interrupt():
        for number, tallies in results:
            assert tallies
            held[number] = tallies
            first = number - number % _GROUP
            group = range(first, min(first + _GROUP, len(batches)))
            if all(each in held for each in group):
                held[first] = _merged([held.pop(each) for each in group])
            finished += len(batches[number])
            clock.say(f"Simulated {finished:,} of {study.runs:,} runs")
    if not held:
        raise KeyboardInterrupt
    return _merged([held[number] for number in sorted(held)])


def _locally(
    study: Study, batches: list[range], workers: int, clock: Clock
) -> Iterator[tuple[int, Tallies | None]]:
    cancel = np.zeros(1, bool)
    worlds = {name: replace(world, cancel=cancel) for name, world in study.worlds.items()}
    run = replace(study, worlds=worlds).run
    return in_threads(run, batches, workers, clock, lambda: cancel.fill(True))


def _merged(batches: list[Tallies]) -> Tallies:
    return {name: merged([batch[name] for batch in batches]) for name in batches[0]}
