"""The life until a failure of one kind, when that kind has a fixed share of the hazard."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from plantopt.base.arrays import Floats, floats
from plantopt.life.distributions import Life

_LEAST_SHARE = 1e-100


@dataclass(frozen=True)
class _Thinned(Life):
    life: Life
    share: float

    @property
    def ages(self) -> bool:
        return self.life.ages

    def cumulative_hazard(self, time: ArrayLike) -> Floats:
        return self.share * self.life.cumulative_hazard(time)

    def time_at_hazard(self, cumulative_hazard: ArrayLike) -> Floats:
        return self.life.time_at_hazard(floats(cumulative_hazard) / self.share)


def thinned(life: Life, share: float) -> Life:
    return life if share == 1 else _Thinned(life, max(share, _LEAST_SHARE))
