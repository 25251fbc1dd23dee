"""Which of several independent lives ends first."""

from collections.abc import Sequence

import numpy as np

from plantopt.base.arrays import Floats, floats
from plantopt.life.distributions import Fixed, Life
from plantopt.life.quadrature import tanh_sinh

_NEGLIGIBLE = 1e-30
# The grid of times spans these cumulative hazards of every life.
_HAZARDS, _TIMES, _SURE = (1e-8, 25.0), 1200, 700.0


def pairwise_first_chances(lives: Sequence[Life], rivals: Sequence[Life]) -> Floats:
    """For each life, the product over its rivals of the chance that it ends before that rival.

    This is Kabir's P (1980, equation 4.3.2.7). It understates the chance of ending first, since the
    pairwise events are not independent. A life is not its own rival: the same object is skipped.
    """
    nodes, weights = tanh_sinh()
    ends = np.array([life.quantile(nodes) for life in lives]).reshape(len(lives), len(nodes))
    rows = {id(life): row for row, life in enumerate(lives)}
    chances = np.ones(len(lives))
    for rival in rivals:
        open_rows = chances > _NEGLIGIBLE
        if id(rival) in rows:
            open_rows[rows[id(rival)]] = False
        chances[open_rows] *= rival.survival(ends[open_rows]) @ weights
    return np.where(chances > _NEGLIGIBLE, chances, 0.0)


def first_chances(lives: Sequence[Life], rivals: Sequence[Life]) -> Floats:
    """For each life, the exact chance that it ends before all its rivals.

    That is the integral of its density times their joint survival, here on one grid of times, up
    to the first rival whose end is fixed.
    """
    random = [rival for rival in rivals if not isinstance(rival, Fixed)]
    fixed = [rival for rival in rivals if isinstance(rival, Fixed)]
    ends = floats([life.time_at_hazard(_HAZARDS) for life in (*lives, *random)])
    first, last = ends.min(initial=1e9), ends[np.isfinite(ends)].max(initial=0.0)
    times = np.geomspace(max(first, 1e-12 * last, 1e-12), max(last, 1e-12), _TIMES)
    end = min((rival.length for rival in fixed), default=np.inf)
    times = np.append(0.0, np.minimum(times, end))
    total = sum((np.minimum(rival.cumulative_hazard(times), _SURE) for rival in random), 0 * times)
    competing = set(map(id, random))
    chances = []
    for life in lives:
        if isinstance(life, Fixed):
            chances.append(pairwise_first_chances([life], rivals)[0])
            continue
        own = np.minimum(life.cumulative_hazard(times), _SURE)
        every = total if id(life) in competing else total + own
        # Within a step, each has a share of the ends that is its share of the hazard.
        shares = np.diff(own) / np.maximum(np.diff(every), 1e-300)
        chances.append(-np.diff(np.exp(-every)) @ shares)
    return floats(chances)
