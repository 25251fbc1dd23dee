"""Results as xlsx workbooks, with real dates and numbers."""

import datetime as dt
import io
from collections.abc import Mapping
from typing import Any

from xlsxwriter import Workbook

from plantopt.base.dates import date_of
from plantopt.report.results.plan import CostSplit, Plan, PlannedStop
from plantopt.report.results.result import Result
from plantopt.report.tables import SUMMARY, Table, Value, last_day, tables_of, work_orders
from plantopt.report.wording import TESTS, cost_lines

_MOST_ROWS = 1_048_575
_WIDEST = 60
_FORMATS = {
    "date": {"num_format": "yyyy-mm-dd"},
    "large": {"num_format": "#,##0"},
    # Quoted, a cell stays text even after it has been edited.
    "text": {"quote_prefix": True},
    "heading": {"bold": True, "font_color": "#FFFFFF", "bg_color": "#17324D", "quote_prefix": True},
}


def workbook(result: Result, origin: Mapping[str, str]) -> bytes:
    if isinstance(result, Plan):
        sheets = _plan_sheets(result)
    else:
        tables = tables_of(result)
        sheets = {SUMMARY: tables.pop(SUMMARY)} | tables
    sheets[SUMMARY].rows.extend(map(list, origin.items()))
    data = io.BytesIO()
    with Workbook(data, {"in_memory": True}) as book:
        formats = {name: book.add_format(each) for name, each in _FORMATS.items()}
        for name, table in sheets.items():
            _fill(book.add_worksheet(name.replace("_", " ").capitalize()), table, formats)
    return data.getvalue()


def _plan_sheets(plan: Plan) -> dict[str, Table]:
    totals = [sum(getattr(year, kind) for kind in CostSplit.model_fields) for year in plan.years]
    years = (
        {
            "year": year.year,
            **{kind: getattr(year, kind) for kind in CostSplit.model_fields},
            "total": total,
            "stop_work": year.stop_work,
            "budget": year.budget,
        }
        for year, total in zip(plan.years, totals, strict=True)
    )
    summary: dict[str, Value] = {
        "Plant": plan.plant,
        "First day": plan.as_of,
        "Last day": date_of(plan.as_of, plan.horizon - 1),
        "Currency": plan.currency,
        "Stops": len(plan.stops),
        "Next stop": plan.stops[0].date if plan.stops else None,
        "Overdue": len(plan.overdue),
        "Discount rate": plan.discount_rate,
        **cost_lines(plan),
        "Expected cost, not discounted, as on the other sheets": sum(totals),
        "Lower bound": plan.lower_bound,
        "Gap": plan.gap,
        "Status": plan.status,
    }
    rows: list[list[Value]] = [[label, value] for label, value in summary.items()]
    rows += [["Warning", warning] for warning in plan.warnings]
    orders = work_orders(plan)
    action = orders.columns.index("action")
    return {
        SUMMARY: Table(["Figure", "Value"], rows),
        "stops": Table.of((_stop(plan, stop) for stop in plan.stops), ["stop", "start_date"]),
        "jobs": Table(orders.columns, [row for row in orders.rows if row[action] not in TESTS]),
        "tests": Table(orders.columns, [row for row in orders.rows if row[action] in TESTS]),
        "costs": Table.of(years),
    } | ({"protections": tables_of(plan)["protections"]} if plan.protections else {})


def _stop(plan: Plan, stop: PlannedStop) -> dict[str, Value]:
    return {
        "stop": stop.id,
        "start_date": stop.date,
        "finish_date": last_day(stop.date, stop.hours),
        "fixed": "; ".join(stop.fixed),
        "hours": stop.hours,
        "worst_case_hours": max(stop.worst_case_hours.values(), default=0.0),
        "jobs": len(stop.jobs),
        "job_cost": sum((job.cost for job in stop.jobs), 0.0),
        "setups": stop.setups,
        "lost_production": stop.lost_production,
        "total": stop.work + stop.lost_production,
        **{f"down_hours.{unit}": stop.down_hours.get(unit) for unit in plan.inputs.units},
        **{
            f"labour_hours.{crew}": stop.crews[crew].hours if crew in stop.crews else None
            for crew in plan.inputs.crews
        },
    }


def _fill(sheet: Any, table: Table, formats: Mapping[str, Any]) -> None:
    if len(table.rows) > _MOST_ROWS:
        raise OverflowError(f"a sheet cannot hold {len(table.rows):,} rows")
    for column, name in enumerate(table.columns):
        sheet.write_string(0, column, name, formats["heading"])
        width = len(name) + 2
        for number, row in enumerate(table.rows, start=1):
            width = max(width, _write(sheet, number, column, row[column], formats))
        sheet.set_column(column, column, min(width + 2, _WIDEST))
    sheet.freeze_panes(1, 0)
    if sheet.index and table.rows:
        sheet.autofilter(0, 0, len(table.rows), len(table.columns) - 1)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)


def _write(sheet: Any, row: int, column: int, value: Value, formats: Mapping[str, Any]) -> int:
    """Each by its own type, so that no text becomes a formula or a link. It gives the width."""
    if value is None or value == "":
        return 0
    if isinstance(value, str):
        if value.startswith("<r>") and value.endswith("</r>"):
            # XlsxWriter would take this for rich text of its own making, and not escape it.
            sheet.write_rich_string(row, column, value[:1], value[1:2], value[2:], formats["text"])
        else:
            sheet.write_string(row, column, value, formats["text"])
        return len(value)
    if isinstance(value, bool):
        sheet.write_boolean(row, column, value)
    elif isinstance(value, dt.date):
        sheet.write_datetime(row, column, value, formats["date"])
    else:
        is_large = isinstance(value, float) and abs(value) >= 1000
        sheet.write_number(row, column, value, formats["large"] if is_large else None)
        return len(f"{value:,.0f}") if is_large else 8
    return 10
