"""Which of several independent lives ends first."""

from collections.abc import Sequence

import numpy as np

from plantopt.base.arrays import Floats
from plantopt.life.distributions import Life
from plantopt.life.quadrature import tanh_sinh

_NEGLIGIBLE = 1e-30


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
