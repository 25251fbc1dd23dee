"""`decide` for a terminal."""

from plantopt.report.figures import hours_by_unit, money, with_currency
from plantopt.report.results.decide import Decision
from plantopt.report.terminal.page import Page


def show(result: Decision, page: Page) -> None:
    page.say(f"{result.plant}, {result.as_of}")
    if result.shutdown:
        page.heading(f"Stop: {hours_by_unit(result.down_hours)}.")
    else:
        page.heading(
            "Keep running." if result.jobs else "Keep running. Nothing has to be done now."
        )
    if result.worst_case_hours != result.down_hours:
        page.say(f"If the tests find faults: up to {hours_by_unit(result.worst_case_hours)}.")
    if any(job.forced for job in result.jobs):
        page.say(
            f"What must be done costs {with_currency(result.breakdown_cost, result.currency)}."
        )
    if any(not job.forced for job in result.jobs):
        saving = with_currency(result.expected_saving, result.currency)
        jobs = "other jobs" if any(job.forced for job in result.jobs) else "jobs"
        page.say(f"The {jobs} are expected to save {saving} (rule: {result.rule}).")
    for choice in result.protective:
        page.heading(f"{', '.join(choice.equipment)} out: {choice.reason}.")
        page.table(
            ["", ">"],
            [
                [f"Risk of repairing with {choice.unit} running", money(choice.online_risk)],
                ["Cost of shutting down for the repair", money(choice.shutdown_cost)],
            ],
        )
    for each in result.running_on:
        out, loss = page.names(each.equipment), with_currency(each.expected_loss, result.currency)
        if each.partners:
            page.heading(f"{out} out: {each.unit} runs on {page.names(each.partners)}.")
            chance = f"{100 * each.stop_chance:.2g}%"
            page.say(f"The chance of losing it meanwhile is {chance}: an expected loss of {loss}.")
        else:
            page.heading(f"{out} out: {each.unit} runs at a lower rate, which loses {loss}.")
    if result.jobs:
        page.heading("Do")
        page.table(
            ["Item", "Job", ">Gain", "Why"],
            (
                [
                    job.equipment,
                    job.action,
                    "must" if job.gain is None else money(job.gain),
                    job.reason,
                ]
                for job in result.jobs
            ),
        )
    if result.skipped and result.shutdown:
        page.heading("Leave")
        page.table(
            ["Item", "Job", ">Gain", "Why"],
            ([job.equipment, job.action, money(job.gain), job.reason] for job in result.skipped),
        )
    if stop := result.advised_stop:
        page.heading(f"Plan a stop for {stop.date}: {hours_by_unit(stop.down_hours)}.")
        page.say(f"It is expected to save {with_currency(stop.expected_saving, result.currency)}.")
        page.table(
            ["Item", "Job", ">Gain", "Why"],
            ([job.equipment, job.action, money(job.gain or 0), job.reason] for job in stop.jobs),
        )
