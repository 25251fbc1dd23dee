"""Expected failures of an item that is renewed whenever it fails, and time spent failed."""

import numpy as np
from numpy.typing import ArrayLike

from plantopt.base.arrays import Floats, floats
from plantopt.life.distributions import Life
from plantopt.life.quadrature import gauss, tanh_sinh

_CELLS_ACROSS_SPREAD = 32
_FEWEST_CELLS, _MOST_CELLS = 2**7, 2**15
# After this many mean lives failures come at their long-run rate.
_SETTLED_AFTER = 100


class RenewalFunction:
    """M(t), the expected number of failures by time t, for times up to `span`.

    It solves M = F + M * dF with M linear between grid points. Only the failures after the first
    are interpolated; the first comes straight from the distribution.
    """

    def __init__(self, life: Life, span: float) -> None:
        self._life = life
        end = min(span, _SETTLED_AFTER * life.mean)
        low, high = life.quantile([0.16, 0.84])
        spread = max(min(high - low, life.mean), end / _MOST_CELLS)
        cells = 2 ** np.ceil(np.log2(_CELLS_ACROSS_SPREAD * end / spread))
        self._grid = np.linspace(0, end, int(np.clip(cells, _FEWEST_CELLS, _MOST_CELLS)))
        masses = _grid_masses(life, self._grid)
        denominator = -masses
        denominator[0] += 1
        self._from_new = _convolve(life.failure_chance(self._grid), _reciprocal(denominator))
        self._later: dict[float | Life, Floats] = {0.0: _convolve(masses, self._from_new)}

    def __call__(self, time: ArrayLike, age: float = 0.0, own: Life | None = None) -> Floats:
        """Expected failures within `time` of an item that starts at `age`.

        It may have a life of its `own` until it first fails.
        """
        life, time = self._life, floats(time)
        if not (life.ages or own):
            return life.cumulative_hazard(time)
        first = (own or life).after(age)
        if (key := first if own else age) not in self._later:
            self._later[key] = _convolve(_grid_masses(first, self._grid), self._from_new)
        later = np.interp(time, self._grid, self._later[key])
        beyond = np.maximum(time - self._grid[-1], 0)
        return floats(first.failure_chance(time) + np.maximum(later, 0) + beyond / life.mean)


def time_failed(life: Life, span: ArrayLike) -> Floats:
    """The expected part of `span` that an item spends failed if nobody mends it."""
    nodes, weights = tanh_sinh(61)
    span = floats(span)
    return floats(span * (life.failure_chance(span[..., None] * nodes) @ weights))


def _grid_masses(life: Life, grid: Floats) -> Floats:
    """The distribution moved onto the grid, each cell's chance shared so as to keep its mean."""
    nodes, weights = gauss(2)
    cell = grid[1]
    mean_chance = life.failure_chance(grid[:, None] + cell * nodes) @ weights
    mean_chance[0] = time_failed(life, cell) / cell
    return floats(np.diff(mean_chance, prepend=0.0))


def _convolve(first: Floats, second: Floats) -> Floats:
    """The product of two power series, to as many terms as the first has."""
    terms = len(first)
    if terms <= 512:
        return floats(np.convolve(first, second)[:terms])
    spectrum = np.fft.rfft(first, 2 * terms) * np.fft.rfft(second, 2 * terms)
    return floats(np.fft.irfft(spectrum)[:terms])


def _reciprocal(series: Floats) -> Floats:
    """One over a power series whose length is a power of two, by Newton's doubling."""
    inverse: Floats = 1 / series[:1]
    while len(inverse) < len(series):
        correction = -_convolve(series[: 2 * len(inverse)], inverse)
        correction[0] += 2
        inverse = _convolve(correction, inverse)
    return inverse
