"""How a plant file names a register, and says what the register itself leaves open."""

from typing import Annotated, Any, Literal

from pydantic import Discriminator, Tag

from plantopt.plant.section import Section
from plantopt.plant.values import Flag, Name, one_or_more


class RegisterSpec(Section):
    """A table with one row for each item. A bare file name will do in place of these keys."""

    file: Name
    """A CSV or xlsx file, relative to the file that names it."""
    sheet: Name | None = None
    """The sheet of a workbook. Default: the one that has the known headings."""
    columns: dict[str, Name] = {}
    """What your own headings stand for, such as `Floc: tag` or `Alter: age (d)`."""
    ignore: Annotated[list[Name], one_or_more(Name)] = []
    """The headings of columns to leave unread."""
    ignore_others: Flag = False
    """Whether to leave all unknown columns unread, without a word. Default: false."""
    dates: Literal["day-first", "month-first", "year-first"] | None = None
    """The order in dates such as 04/01/2027. Default: the one that the column's cells allow."""
    decimal: Literal["point", "comma"] | None = None
    """The decimal mark. Default: the one that the column's cells allow."""
    encoding: Name | None = None
    """The encoding of a CSV file, such as cp1250. Default: detected."""


def _form(value: Any) -> str:
    return "<keys>" if isinstance(value, dict) else "<name>"


Register = Annotated[
    Annotated[Name, Tag("<name>")] | Annotated[RegisterSpec, Tag("<keys>")], Discriminator(_form)
]
