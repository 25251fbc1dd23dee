"""Fitted lives and ages as YAML for a plant file to include: a class for each group."""

import textwrap
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from plantopt.base.errors import InputError, Problem, listed
from plantopt.base.quantities import Usage
from plantopt.life.fitting import PLANNABLE, TIMES
from plantopt.plant.life_schema import LifeSpec
from plantopt.report.results.fit import FitResult, FittedLife, GroupFit, ItemAge
from plantopt.report.yaml_text import comment, scalar


def lives_file(result: FitResult) -> str:
    if not result.unit:
        cause = "A plant file needs a unit on every time, and the table states none."
        raise InputError([Problem(cause, "Give one, such as --unit h.", subject="out")])
    if not result.unit.isalpha():
        raise InputError([Problem("A unit is one word.", "Write h, d or km.", subject="unit")])
    if any(fit.distribution not in (*PLANNABLE, "best") for fit in result.fits):
        cause = f"A plant file cannot hold the distribution {result.fits[0].distribution}."
        raise InputError([Problem(cause, f"Use one of: {listed(PLANNABLE)}.", subject="out")])
    sources = [Path(name) for name in result.records]
    unnamed = sources[0].stem
    classes = {fit.group or unnamed: _class(fit, result.unit) for fit in result.fits}
    lines = [
        comment(f"Lives and ages that `plantopt fit` found in {listed(s.name for s in sources)}."),
        comment("Include this in the plant file, and give jobs and any changes there."),
        "classes:",
    ]
    for name, (remarks, life) in classes.items():
        lines += [f"  {comment(line)}" for each in remarks for line in textwrap.wrap(each, 94)]
        if life:
            lines += [f"  {scalar(name)}:", "    life:"]
            lines += [f"      {key}: {_flow(value)}" for key, value in life.items()]
        else:
            lines.append(f"  {scalar(name)}: {{}}")
    # Fits by failure mode leave an item's own group without a life.
    others = dict.fromkeys(item.group or unnamed for item in result.items)
    lines += [f"  {scalar(name)}: {{}}" for name in others if name not in classes]
    if result.items:
        lines += ["equipment:", *(_item(item, item.group or unnamed) for item in result.items)]
    return "\n".join(lines) + "\n"


def lives_warnings(result: FitResult) -> list[str]:
    """What a plan made from that file will take at face value."""
    lacking, doubtful = [], []
    for fit in result.fits:
        name, life = fit.group or "these records", _class(fit, result.unit or "d")[1]
        if not life:
            lacking.append(name)
        elif fit.wear_out.verdict != "shown" and "mtbf" not in life and (fit.shape or 2) > 1:
            doubtful.append(name)
    unaged = [item.name for item in result.items if not item.last_renewed]
    warnings = (
        (lacking, "No life is written for {}. Give one in the plant file."),
        (
            doubtful,
            "Wear-out is not shown for {}, but a plan may replace by age on the life written. "
            "--distribution exponential writes a constant rate.",
        ),
        (
            unaged,
            "No renewal is on record for {}, so the age written is only the least possible. "
            "Give the true one in the plant file.",
        ),
    )
    return [text.format(listed(names)) for names, text in warnings if names]


def _class(fit: GroupFit, unit: str) -> tuple[list[str], dict[str, Any]]:
    """The remarks on a group's life, and its keys if a plant can use it."""
    counts = f"Failures: {fit.failures:,}. Suspensions: {fit.suspensions:,}."
    remarks = [f"{counts} Wear-out: {fit.wear_out.verdict}. {fit.wear_out.advice}", *fit.cautions]
    if fit.stand_in:
        remarks.append("The failures are too few to fix a shape, so this life stands in.")
    elif fit.no_fit:
        return [*remarks, fit.no_fit], {}
    life = _life(fit.stand_in or fit, unit)
    if _is_allowed(life, unit):
        return remarks, life
    life.pop("uncertainty", None)
    if _is_allowed(life, unit):
        return [*remarks, "Its uncertainty is too large to state."], life
    return [*remarks, f"The fit is outside what a plant file allows: {_flow(life)}."], {}


def _life(fit: FittedLife, unit: str) -> dict[str, Any]:
    values = {
        name: f"{value:.6g} {unit}" if name in TIMES else f"{value:.6g}"
        for name, value in fit.parameters.items()
    }
    life: dict[str, Any] = values if "mtbf" in values else {fit.distribution: values}
    if fit.uncertainty:
        errors = fit.uncertainty.items()
        life["uncertainty"] = {
            name: "inf" if value is None else f"{value:.4g}" for name, value in errors if value != 0
        }
    return life


def _is_allowed(life: dict[str, Any], unit: str) -> bool:
    try:
        LifeSpec.model_validate(life, context=Usage(unit.lower(), 1.0))
    except ValidationError:
        return False
    return True


def _flow(value: Any) -> str:
    if not isinstance(value, dict):
        return str(value)
    return "{" + ", ".join(f"{key}: {_flow(inner)}" for key, inner in value.items()) + "}"


def _item(item: ItemAge, group: str) -> str:
    keys: dict[str, Any] = {"class": scalar(group)}
    keys["last_renewed"] = item.last_renewed or item.first_seen
    if item.last_tested:
        keys["test"] = {"last_tested": item.last_tested}
    remark = "" if item.last_renewed else "  # or earlier: no renewal is on record"
    return f"  {scalar(item.name)}: {_flow(keys)}{remark}"
