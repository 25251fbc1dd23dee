"""The mapping file, which tells `fit` how to read a site's records."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from plantopt.base.quantities import whole_days
from plantopt.plant.section import Section
from plantopt.plant.values import Date, Days, Flag, Money, Name
from plantopt.records.cells import Reading
from plantopt.records.mapping import Asset, Mapping, Meaning, Part, Words

UNDECIDED = "?"


def _listed(value: Any) -> Any:
    return ([value] if value else []) if isinstance(value, str) else value


def _lower(value: Any) -> Any:
    return value.lower() if isinstance(value, str) else value


def _decided(codes: Any) -> Any:
    """A code that is still marked undecided is reported with its rows, not as a bad value."""
    if not isinstance(codes, dict):
        return codes
    return {code: meaning for code, meaning in codes.items() if meaning not in (UNDECIDED, "")}


def _words_alone(value: Any) -> Any:
    return value if isinstance(value, dict) else {"words": value}


Phrases = Annotated[list[Name], BeforeValidator(_listed)]
MeaningSpec = Annotated[Meaning, BeforeValidator(_lower)]


class ColumnsSpec(Section):
    date: Phrases | None = None
    asset: Phrases | None = None
    site: Phrases | None = None
    order: Phrases | None = None
    type: Phrases | None = None
    text: Phrases | None = None
    part: Phrases | None = None
    status: Phrases | None = None
    cost: Phrases | None = None
    mode: Phrases | None = None
    result: Phrases | None = None
    time: Phrases | None = None
    failed: Phrases | None = None
    censored: Phrases | None = None
    count: Phrases | None = None
    entry: Phrases | None = None
    lower: Phrases | None = None
    upper: Phrases | None = None


class WordsSpec(Section):
    failure: Phrases = []
    planned: Phrases = []
    ignore: Phrases = []
    required: Phrases = []
    renews_all: Phrases = []


class PartSpec(Section):
    words: Phrases
    unless: Phrases = []
    assets: Phrases = []
    group: Name | None = None
    min_cost: Money | None = None


class AssetSpec(Section):
    name: Name | None = None
    group: Name | None = None
    start: Date | None = None
    end: Date | None = None
    new: Flag = False
    ages: Flag = True
    ignore: Flag = False


class MappingSpec(Section):
    format: Literal["1"] = "1"
    sheet: Name | None = None
    encoding: Name | None = None
    decimal: Literal["point", "comma"] | None = None
    dates: Literal["day-first", "month-first", "year-first"] | None = None
    columns: ColumnsSpec = ColumnsSpec()
    by: Name | None = None
    codes: Annotated[dict[str, MeaningSpec], BeforeValidator(_decided)] = {}
    otherwise: MeaningSpec | None = None
    skip_statuses: Phrases | None = None
    words: WordsSpec = WordsSpec()
    parts: dict[str, Annotated[PartSpec, BeforeValidator(_words_alone)]] = {}
    min_cost: Money | None = None
    merge_within: Days = 0.0
    start: Date | None = None
    end: Date | None = None
    new: Flag = False
    assets: dict[str, AssetSpec] = {}
    item_name: Name = "{asset} {part}"
    unit: Name | None = None
    cumulative: Flag | None = None
    dated_at_test: Flag = False

    def build(self) -> Mapping:
        return Mapping(
            reading=Reading(self.sheet, self.encoding, self.decimal, self.dates),
            columns=_given(self.columns),
            # Parts are always fitted apart, and those picked from text have no column.
            by=None if self.parts and self.by == "part" else self.by,
            codes=self.codes,
            otherwise=self.otherwise,
            skip_statuses=self.skip_statuses,
            words=Words(**_given(self.words)),
            parts={name: Part(**_given(part)) for name, part in self.parts.items()},
            min_cost=self.min_cost,
            merge_days=whole_days(self.merge_within),
            every_asset=Asset(start=self.start, end=self.end, new=self.new),
            assets={pattern: _given(asset) for pattern, asset in self.assets.items()},
            item_name=self.item_name,
            unit=self.unit,
            cumulative=self.cumulative,
            dated_at_test=self.dated_at_test,
        )


def _given(section: Section) -> dict[str, Any]:
    return {key: value for key, value in section if key in section.model_fields_set}
