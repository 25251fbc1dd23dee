"""Which report a result gets."""

from collections.abc import Mapping

from plantopt.report.html import plan
from plantopt.report.html.render import render
from plantopt.report.results.plan import Plan
from plantopt.report.results.result import Result


def report(result: Result, origin: Mapping[str, str]) -> str:
    assert isinstance(result, Plan)
    return render(plan.report(result), origin)
