"""Any result as flat tables of plain values, for spreadsheets, DataFrames and notebooks."""

import datetime as dt
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple, get_args, get_origin

from plantopt.report.results.inputs import PlanInputs
from plantopt.report.results.plan import Plan, dated_jobs
from plantopt.report.results.result import Result

Value = str | int | float | bool | dt.date | None
SUMMARY = "summary"
# The first of these that a result has is its main table. Failing that, its first is.
_MAIN = ("jobs", "policies", "operating_curve")


class Table(NamedTuple):
    columns: list[str]
    rows: list[list[Value]]

    @classmethod
    def of(cls, records: Iterable[Mapping[str, Value]], columns: Iterable[str] = ()) -> "Table":
        """`columns` stand in if there are no records."""
        records = list(records)
        names = list(dict.fromkeys(name for record in records for name in record) or columns)
        return cls(names, [[record.get(name) for name in names] for record in records])


def tables_of(result: Result) -> dict[str, Table]:
    """One for each key that holds records, the main one first, and `summary` for the rest.

    Columns are named by their JSON keys. A nested key reads like `down_hours.generator`.
    """
    tables: dict[str, Table] = {}
    summary: list[list[Value]] = []
    for key, field in type(result).model_fields.items():
        value = getattr(result, key)
        if isinstance(value, PlanInputs):
            continue
        if (kind := _record_type(field.annotation)) is None:
            summary += map(list, _flat(key, value))
        elif isinstance(value, Mapping):
            named = ({"name": name, **_record(each)} for name, each in value.items())
            tables[key] = Table.of(named, ["name", *kind.model_fields])
        else:
            tables[key] = Table.of(map(_record, value or ()), kind.model_fields)
    if isinstance(result, Plan):
        summary = [row for row in summary if not str(row[0]).startswith("expected_failures.")]
        failures = result.expected_failures.items()
        tables["expected_failures"] = Table(["equipment", "failures"], list(map(list, failures)))
        tables["jobs"] = work_orders(result)
    main = {key: tables[key] for key in _MAIN if key in tables}
    return main | tables | {SUMMARY: Table(["key", "value"], summary)}


def work_orders(plan: Plan) -> Table:
    """One row for each job, in stops and on line. Other systems rely on these columns."""
    columns = [
        *("work_order", "plant", "unit", "equipment", "equipment_description", "action"),
        *("description", "start_date", "finish_date", "duration_hours", "labour_hours", "crews"),
        *("cost", "currency", "shutdown", "stop", "order_by", "reason", "deferral_cost"),
    ]
    rows: list[list[Value]] = [
        [
            job.id,
            plan.plant,
            job.unit,
            job.equipment,
            plan.inputs.equipment[job.equipment].description,
            job.action,
            f"{job.action} {job.equipment}",
            date,
            last_day(date, job.hours),
            job.hours,
            sum(job.labour.values(), 0.0),
            "; ".join(job.labour),
            job.cost,
            plan.currency,
            stop is not None,
            stop.id if stop else "",
            job.order_by,
            getattr(job, "reason", ""),
            getattr(job, "deferral_cost", None),
        ]
        for date, job, stop in dated_jobs(plan)
    ]
    return Table(columns, rows)


def last_day(first: dt.date, hours: float) -> dt.date:
    """Of work that goes on round the clock from the start of its first day."""
    return first + dt.timedelta(days=max(-(-hours // 24) - 1, 0))


def _record_type(annotation: Any) -> type[Result] | None:
    """The results that a list or a dict holds."""
    for each in (annotation, *get_args(annotation)):
        if get_origin(each) in (list, dict):
            inner = get_args(each)[-1]
            return inner if isinstance(inner, type) and issubclass(inner, Result) else None
    return None


def _record(result: Result) -> dict[str, Value]:
    return dict(pair for key, value in result for pair in _flat(key, value))


def _flat(key: str, value: Any) -> Iterator[tuple[str, Value]]:
    if isinstance(value, Result | Mapping):
        for name, inner in dict(value).items():
            yield from _flat(f"{key}.{name}", inner)
    elif not isinstance(value, list | tuple):
        yield key, value
    elif all(isinstance(each, str | dt.date) for each in value):
        if value:
            yield key, "; ".join(map(str, value))
    elif isinstance(value[0], Result):
        yield f"{key}.count", len(value)
    else:
        for number, inner in enumerate(value):
            yield from _flat(f"{key}.{number}", inner)
