"""The spares to hold, when each one that is used is ordered again at once."""

import math
from typing import NamedTuple

import numpy as np


class Stock(NamedTuple):
    spares: int
    cover: float
    """The chance that they meet all the demand of one lead time."""
    on_shelf: float
    """The chance that a failure finds one on the shelf."""


def stock_for(demand: float, service_level: float) -> Stock:
    """The least stock that covers a lead time's `demand`, a Poisson mean, with that chance."""
    if demand <= 0:
        return Stock(0, 1.0, 0.0)
    reach = 10 * math.sqrt(demand) + 30
    first = max(int(demand - reach), 0)
    counts = np.arange(first + 1, demand + reach)
    logs = np.concatenate([[0.0], np.cumsum(np.log(demand / counts))])
    sums = np.cumsum(np.exp(logs - logs.max()))
    cover = sums / sums[-1]
    index = int(np.searchsorted(cover, service_level))
    return Stock(first + index, float(cover[index]), float(cover[index - 1]) if index else 0.0)
