"""Solver profiles: a gap, a time limit and HiGHS options, from `solvers/` or a user's file."""

from pathlib import Path
from typing import Annotated

import highspy

from plantopt.base.errors import InputError, Place, Problem, quoted, suggest
from plantopt.base.files import shipped
from plantopt.plant.section import Entry, Section, validate
from plantopt.plant.values import Chance, Days, Name, Positive
from plantopt.plant.yaml_tree import read_yaml

_SET_BY_PLANTOPT = ("time_limit", "mip_rel_gap", "mip_abs_gap", "objective_bound")


class Profile(Section):
    """How hard to work at a plan."""

    gap: Chance
    """Stop once the plan is proven to be within this share of the best possible."""
    time_limit: Annotated[Days, Positive]
    """Stop after this long, with the best plan so far."""
    highs: dict[str, Name] = {}
    """HiGHS options, by their own names."""


def load_profile(name: str | Path) -> Profile:
    """A shipped profile by name, or a file."""
    built_in = {path.stem: path for path in sorted(shipped("solvers").glob("*.yaml"))}
    path = built_in.get(str(name), Path(name))
    if not path.suffix:
        cause = f"There is no profile {quoted(name)}."
        raise InputError([Problem(cause, suggest(str(name), built_in), subject="solver")])
    document = read_yaml(path)
    root, problems = Entry(document.root, Place(str(path), 1)), document.problems
    profile = validate(Profile, root, problems)
    if profile:
        options = root.child("highs")
        problems += [
            options.child(option).problem(*fault)
            for option, value in profile.highs.items()
            if (fault := _option_fault(option, value))
        ]
    if problems or profile is None:
        raise InputError(problems)
    return profile


def _option_fault(option: str, value: str) -> tuple[str, str] | None:
    """HiGHS ignores an option that it does not know, so each is tried first."""
    if option in _SET_BY_PLANTOPT:
        return "plantopt sets this option itself.", "Use `gap` and `time_limit`."
    trial = highspy.Highs()
    trial.setOptionValue("output_flag", False)
    if trial.getOptionType(option)[0] != highspy.HighsStatus.kOk:
        known = [name for name in dir(highspy.HighsOptions) if not name.startswith("_")]
        return f"HiGHS has no option {quoted(option)}.", suggest(option, known)
    if trial.setOptionValue(option, value) != highspy.HighsStatus.kOk:
        return f"HiGHS refuses the value {quoted(value)}.", "See the list of options in its manual."
    return None
