"""Many lives evaluated at once, with one row of times for each."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from plantopt.base.arrays import Floats
from plantopt.life.distributions import Life, Weibull


class Fleet:
    def __init__(self, lives: Sequence[Life]) -> None:
        self.size = len(lives)
        weibulls = {row: life for row, life in enumerate(lives) if type(life) is Weibull}
        self._parts: list[tuple[Any, Life]] = [
            (row, life) for row, life in enumerate(lives) if row not in weibulls
        ]
        if weibulls:
            # Weibull's formulas take columns of parameters as readily as numbers.
            table = [(life.shape, life.scale, life.location) for life in weibulls.values()]
            columns: Any = np.array(table).T[:, :, None]
            rows = list(weibulls) if self._parts else slice(None)
            self._parts.append((rows, Weibull(*columns)))

    def cumulative_hazard(self, times: Floats) -> Floats:
        hazards = np.empty(times.shape)
        for rows, life in self._parts:
            hazards[rows] = life.cumulative_hazard(times[rows])
        return hazards

    def time_at_hazard(self, hazards: Floats) -> Floats:
        times = np.empty(hazards.shape)
        for rows, life in self._parts:
            times[rows] = life.time_at_hazard(hazards[rows])
        return times
