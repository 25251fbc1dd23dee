"""What all results share."""

import datetime as dt
import json
from typing import Any

from pydantic import BaseModel, ConfigDict


class Result(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True
    )

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return self.model_dump(mode="json")

    def to_frame(self, table: str | None = None) -> Any:
        """Its main table as a pandas DataFrame, or the one under that JSON key, or `summary`."""
        from plantopt.report.notebook import frame

        return frame(self, table)

    def _repr_html_(self) -> str:
        from plantopt.report.notebook import display

        return display(self)


class PlantResult(Result):
    """A result about a plant. Times are in days unless a key says hours."""

    plant: str
    currency: str
    as_of: dt.date
    """Day 0."""
    warnings: list[str]


class Overdue(Result):
    equipment: str
    limit: str
    """`max_age`, `test interval`, `target's test interval`, `fouling limit`, `turn in its bank` or
    `condition limit`."""
    days: float
    """How far past the limit it is on day 0."""


def as_json(result: Result) -> str:
    return json.dumps(result.to_dict(), indent=2) + "\n"
