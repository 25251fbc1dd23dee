"""Lives for items with no records, after RADC-TR-85-194 (1985). `__all__` is the public part."""

from plantopt.handbook.library import search
from plantopt.handbook.rates import updated_rate

__all__ = ["search", "updated_rate"]
