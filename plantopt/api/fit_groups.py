"""Fitting the lives of each group in a set of records, and putting the fits into a result."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from plantopt.api.arguments import Arguments
from plantopt.base.clock import Clock
from plantopt.base.errors import InputError, Problem
from plantopt.base.quantities import finite
from plantopt.life.comparison import Comparison, compare_lives
from plantopt.life.fitting import LifeFit, NoFit, fit_life
from plantopt.life.sample import Sample
from plantopt.life.trend import History, Trend, trend_test
from plantopt.records.lives import Lives, Records
from plantopt.records.names import NONE, name_key
from plantopt.report.results.fit import (
    FitLimits,
    FittedLife,
    GroupComparison,
    GroupFit,
    NextFailure,
    Range,
    WearOutVerdict,
)

MOST_GROUPS = 5_000
Group = tuple[GroupFit, LifeFit | NoFit]


@dataclass(frozen=True)
class Estimator:
    method: str
    distribution: str
    shape: float | None
    confidence: float

    def __post_init__(self) -> None:
        # Wrong arguments are refused here, before any file is read.
        self.fit(Sample.of([]))

    def fit(self, sample: Sample) -> LifeFit | NoFit:
        return fit_life(
            sample, self.method, self.distribution, shape=self.shape, confidence=self.confidence
        )


def fit_groups(records: Records, estimator: Estimator) -> list[Group]:
    if (count := len(records.groups) * max(len(records.modes), 1)) > MOST_GROUPS:
        cause = f"There are {count:,} groups to fit, over the limit of {MOST_GROUPS:,}."
        raise InputError([Problem(cause, "Pool like assets, or name fewer parts.", subject="by")])
    groups, clock = [], Clock()
    for number, (name, sample, trend) in enumerate(_samples(records, estimator), start=1):
        clock.say(f"Fitting {number:,} of {count:,}: {name}")
        fit = estimator.fit(sample)
        groups.append((_summary(name, fit, trend, estimator), fit))
    return sorted(groups, key=lambda group: name_key(group[0].group or ""))


def compare_groups(groups: list[Group], names: Sequence[str], confidence: float) -> GroupComparison:
    samples = {summary.group: fit.sample for summary, fit in groups if summary.group}
    spellings = {name_key(name): name for name in samples}
    first, second = (spellings.get(name_key(str(name)), str(name)) for name in names)
    with Arguments() as arguments:
        if len(samples) < 2 or first == second:
            arguments.refuse("compare", "There are not two groups.", "Make groups with --by.")
        else:
            for name in (first, second):
                arguments.is_one_of("compare", name, samples, "group")
    found = compare_lives(samples[first], samples[second], confidence)
    if isinstance(found, NoFit):
        return GroupComparison(groups=(first, second), verdict=f"{found.cause} {found.remedy}")
    return GroupComparison(
        groups=(first, second),
        verdict=_verdict(found, (first, second), confidence),
        kind=found.kind,
        exact=found.exact,
        shape_ratio=finite(found.shape_ratio),
        shape_p_value=found.shape_p_value,
        scale_ratio=finite(found.scale_ratio),
        scale_p_value=found.scale_p_value,
        longer=None if found.longer is None else (first, second)[found.longer],
    )


def _verdict(found: Comparison, names: tuple[str, str], confidence: float) -> str:
    sure = f"with {100 * confidence:g}% confidence"
    if found.longer is None:
        verdict = f"Neither {names[0]} nor {names[1]} is shown to last longer, {sure}."
    else:
        verdict = f"{names[found.longer]} lasts longer than {names[1 - found.longer]}, {sure}."
    if found.shapes_differ:
        verdict += " They age differently"
        if found.crossing_age:
            steeper = names[found.shape_ratio < 1]
            verdict += f": fewer of {steeper} have failed up to an age of {found.crossing_age:.4g}"
        verdict += "."
    return verdict


def _samples(records: Records, estimator: Estimator) -> Iterator[tuple[str, Sample, Trend | None]]:
    by_group = dict(records.lives.split(records.lives.group))
    groups = sorted({*by_group, *(item.group for item in records.items)})
    if not groups:
        yield "", Sample.of([]), None
    for group in groups:
        name = records.groups[group]
        if group not in by_group:
            yield name, Sample.of([]), None
            continue
        lives = by_group[group]
        if records.merge_days is not None and estimator.method in ("auto", "mle"):
            lives = lives.as_observed(records.merge_days)
        modes = [records.modes[mode] for mode in lives.mode.tolist()] if records.modes else None
        sample = Sample.of(
            lives.time,
            lives.failed,
            count=lives.count,
            entry=lives.entry,
            last_good=lives.last_good,
            mode=modes,
        )
        for mode in sample.modes:
            yield f"{name}: {mode}" if name else mode, sample.of_mode(mode), None
        if not sample.modes:
            yield name, sample, _trend(lives)


def _trend(lives: Lives) -> Trend | None:
    """The test is of failures alone, so it is left out where planned renewals come between."""
    last = np.diff(lives.item, append=NONE) != 0
    if (lives.item == NONE).all() or np.count_nonzero(~lives.failed & ~last) > 0.1 * len(lives):
        return None
    histories = []
    for _, own in lives.split(lives.item):
        ages = np.cumsum(own.time - own.entry)
        histories.append(History(ages[own.failed].tolist(), None if own.failed[-1] else ages[-1]))
    return trend_test(histories)


def _summary(name: str, fit: LifeFit | NoFit, trend: Trend | None, asked: Estimator) -> GroupFit:
    cautions = [str(caution) for caution in fit.cautions]
    if trend and trend.verdict in ("worsening", "improving"):
        pace = "faster" if trend.verdict == "worsening" else "slower"
        cautions.append(
            f"Failures come {pace} as the record goes on, so the lives are not all alike. "
            "Check that a repair makes the item as new, or fit recent years with --start."
        )
    figures: dict[str, Any]
    if isinstance(fit, NoFit):
        figures = {
            "distribution": asked.distribution,
            "method": "mle" if asked.method == "auto" else asked.method,
            "parameters": {},
            "no_fit": f"{fit.cause} {fit.remedy}",
            "scale_above": finite(fit.scale_above),
        }
    else:
        figures = {**dict(_life(fit)), "aics": fit.aics}
        if window := fit.next_failure:
            figures["next_failure"] = NextFailure(
                level=(window.tail, 1 - window.tail),
                earliest=finite(window.earliest),
                latest=finite(window.latest),
            )
    wear_out = fit.wear_out
    return GroupFit(
        group=name or None,
        failures=fit.sample.failures,
        suspensions=fit.sample.suspensions,
        wear_out=WearOutVerdict(
            verdict=wear_out.verdict, reason=wear_out.reason, advice=wear_out.advice
        ),
        stand_in=_life(fit.stand_in) if fit.stand_in else None,
        trend_p_value=trend.p_value if trend else None,
        cautions=cautions,
        **figures,
    )


def _life(fit: LifeFit) -> FittedLife:
    parameters, limits, uncertainty = fit.parameters, fit.limits, fit.uncertainty
    with np.errstate(over="ignore"):
        mean, b10 = finite(fit.life.mean), finite(fit.life.quantile(0.1))
    return FittedLife(
        distribution=fit.distribution,
        method=fit.method,
        parameters=parameters,
        shape=parameters.get("shape", 1.0 if "mtbf" in parameters else None),
        scale=parameters.get("scale", parameters.get("mtbf")),
        mean=mean,
        b10=b10,
        limits=None
        if limits is None
        else FitLimits(
            kind=limits.kind,
            exact=limits.exact,
            parameters={name: _range(each) for name, each in limits.parameters.items()},
            b10=_range(limits.b10) if limits.b10 else None,
        ),
        standard_errors={name: finite(each) for name, each in fit.standard_errors.items()},
        uncertainty=None
        if uncertainty is None
        else {name: finite(each) for name, each in uncertainty._asdict().items()},
        log_likelihood=finite(fit.log_likelihood),
        aic=finite(fit.aic),
    )


def _range(limits: tuple[float, float]) -> Range:
    return finite(limits[0]), finite(limits[1])
