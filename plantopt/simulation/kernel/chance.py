"""Random lives. A draw depends only on the seed, the run, whose it is and how many it has had.

So every policy meets the same lives, however the runs are shared out.
"""

import math

import numpy as np

from plantopt.simulation.kernel import step
from plantopt.simulation.kernel.rows import NONE
from plantopt.simulation.kernel.timers import set_timer
from plantopt.simulation.kernel.world import World

# SplitMix64 (Steele, Lea and Flood 2014).
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_FIRST, _SECOND = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)


@step
def _mixed(key: np.uint64, count: int) -> np.uint64:
    bits = key + np.uint64(count + 1) * _GOLDEN
    bits = (bits ^ (bits >> np.uint64(30))) * _FIRST
    bits = (bits ^ (bits >> np.uint64(27))) * _SECOND
    return bits ^ (bits >> np.uint64(31))


@step
def exponential(w: World, stream: np.uint64, count: int) -> float:
    """With mean 1."""
    bits = _mixed(_mixed(_mixed(stream, w.seed), w.first_run + w.run), count)
    return -math.log((float(bits >> np.uint64(12)) + 0.5) * 2.0**-52)


@step
def toss(w: World, number: int) -> float:
    """From 0 to 1, for an item. It leaves the item's lives as they are."""
    item = w.items[number]
    item.tosses += 1
    return math.exp(-exponential(w, ~item.stream, item.tosses))


@step
def look_up(w: World, number: int, hazard: float) -> float:
    """A life's age at this cumulative hazard."""
    life, nodes = w.lives[number], w.life_nodes
    place = (math.log(hazard) - life.lowest) / life.spacing
    cell = int(min(max(place, 0.0), life.nodes_end - life.nodes - 2))
    low, high = nodes[life.nodes + cell], nodes[life.nodes + cell + 1]
    return math.exp(low + (high - low) * (place - cell))


@step
def hazard_at(w: World, number: int, age: float) -> float:
    if age <= 0:
        return 0.0
    life, nodes, wanted = w.lives[number], w.life_nodes, math.log(age)
    low, high = life.nodes, life.nodes_end - 1
    while high - low > 1:
        middle = (low + high) >> 1
        if nodes[middle] <= wanted:
            low = middle
        else:
            high = middle
    place = low - life.nodes + (wanted - nodes[low]) / max(nodes[high] - nodes[low], 1e-300)
    return math.exp(min(life.lowest + life.spacing * place, 600.0))


@step
def begin_life(w: World, number: int, age: float) -> None:
    """The item is known to work at `age`, and `born` is set."""
    item = w.items[number]
    if item.life == NONE or item.hazard_share == 0:
        set_timer(w, item.fails, math.inf)
        return
    item.hazard_then, item.is_alive = hazard_at(w, item.life, age), True
    hazard = item.hazard_then + exponential(w, item.stream, item.draws) / item.hazard_share
    item.draws += 1
    set_timer(w, item.fails, item.born + max(look_up(w, item.life, hazard), age))


@step
def end_life(w: World, number: int, age: float, failures: float) -> None:
    """Set the failures of this life, 0 or 1, against the number that was to be expected."""
    item = w.items[number]
    if item.is_alive and w.counts_luck:
        expected = max(hazard_at(w, item.life, age) - item.hazard_then, 0.0) * item.hazard_share
        w.runs[w.run].luck += item.weight * (failures - expected)
    item.is_alive = False
