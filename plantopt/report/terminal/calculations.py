"""`requirement` and `interference` for a terminal."""

from plantopt.report.figures import figure, in_hours
from plantopt.report.results.calculations import Interference, Requirement
from plantopt.report.terminal.page import Page


def show_requirement(result: Requirement, page: Page) -> None:
    for life in result.lives:
        if life.rate_per_million_hours is None:
            page.heading(f"A Weibull life of shape {life.shape:.4g}")
        else:
            rate = figure(life.rate_per_million_hours)
            page.heading(f"A constant rate of {rate} failures per million hours")
        rows = [
            ["Mean life", in_hours(life.mean)],
            ["Scale (37% survive)", in_hours(life.scale)],
            ["Median", in_hours(life.median)],
            ["L10 (90% survive)", in_hours(life.l10)],
            ["L5 (95% survive)", in_hours(life.l5)],
            ["L1 (99% survive)", in_hours(life.l1)],
        ]
        for each in life.missions:
            age, rate = in_hours(each.mission), figure(each.average_rate_per_million_hours)
            rows.append([f"Reliability at {age}", f"{each.reliability:.6g}"])
            rows.append([f"Failures per million hours, if renewed at {age}", rate])
        page.table(["", ">"], rows)
        page.say()
        page.verbatim(life.life)


def show_interference(result: Interference, page: Page) -> None:
    chance = f"{result.failure_chance:.4g}" if result.failure_chance else "nil, or below 1e-90"
    page.say(f"The chance that the stress exceeds the strength is {chance}.", "bold")
    if result.reliability_index is not None:
        page.say(f"The reliability index is {result.reliability_index:.4g}.")
    page.say("A small chance rests on the tails, which data seldom confirm.", "dim")
