"""From the tallies of the runs to the figures of a `Simulation`."""

import itertools
import math
from collections.abc import Iterator, Mapping

import numpy as np

from plantopt.base.arrays import Floats
from plantopt.base.quantities import DAYS_A_YEAR
from plantopt.report.results.plan import CostSplit
from plantopt.report.results.simulate import (
    Difference,
    SimulatedItem,
    SimulatedPolicy,
    SimulatedProtection,
    YearCost,
)
from plantopt.simulation.kernel import rows
from plantopt.simulation.layout import Layout
from plantopt.simulation.policies import Policy
from plantopt.simulation.tallies import Tally


def policy_result(layout: Layout, policy: Policy, tally: Tally) -> SimulatedPolicy:
    days = layout.horizon * len(tally.costs)
    years = days / DAYS_A_YEAR
    split, running = tally.split / days, np.maximum(days - tally.days_down, 0)
    percentiles = {f"p{share}": tally.year_cost(share / 100) for share in (10, 50, 90)}
    return SimulatedPolicy(
        cost_per_day=tally.costs.sum() / days,
        standard_error=_standard_error(tally.costs / layout.horizon),
        costs=CostSplit(
            work=split[rows.WORK],
            lost_production=split[rows.LOST_PRODUCTION],
            failures=split[rows.FAILURES],
            hazard=split[rows.HAZARD],
            fouling=split[rows.FOULING],
        ),
        total_cost=tally.costs.mean(),
        present_cost=tally.present_costs.mean(),
        present_cost_error=_standard_error(tally.present_costs),
        year_cost=YearCost.model_validate(percentiles) if tally.years else None,
        availability=dict(zip(layout.units, running / days, strict=True)),
        planned_stops_per_year=tally.stops[0] / years,
        breakdowns_per_year=tally.stops[1] / years,
        breaches_per_year=tally.stops[2] / years,
        stops_per_year=dict(zip(layout.units, tally.unit_stops / years, strict=True)),
        hazards_per_year=tally.hazards.sum() / years,
        protections={
            name: SimulatedProtection(
                hazards_per_year=tally.hazards[number] / years,
                fdt=tally.days_dead[number] / max(running[layout.units[each.unit]], 1e-9),
            )
            for number, (name, each) in enumerate(layout.plant.protections.items())
        },
        equipment=_items(layout, tally, days),
        interval=policy.interval,
        critical_ages=policy.critical_ages,
    )


def differences(costs: Mapping[str, Floats]) -> Iterator[Difference]:
    """`costs` are a day, by policy and run. The runs pair up, since they had the same lives."""
    from scipy.special import stdtrit

    ranked = sorted(costs, key=lambda name: costs[name].mean())
    for cheaper, dearer in itertools.combinations(ranked, 2):
        gaps = costs[dearer] - costs[cheaper]
        mean, error = float(gaps.mean()), _standard_error(gaps)
        reach = None if error is None else error * stdtrit(len(gaps) - 1, 0.975)
        yield Difference(
            policy=dearer,
            against=cheaper,
            cost_per_day=mean,
            standard_error=error,
            low=None if reach is None else mean - reach,
            high=None if reach is None else mean + reach,
        )


def _standard_error(values: Floats) -> float | None:
    return float(values.std(ddof=1)) / math.sqrt(len(values)) if len(values) > 1 else None


def _items(layout: Layout, tally: Tally, days: float) -> dict[str, SimulatedItem]:
    owners = rows.column(layout.world.jobs, "owner")[: layout.recurring]
    jobs = np.bincount(owners, tally.jobs_done[: layout.recurring])
    return {
        layout.items[number].name: SimulatedItem(
            cost_per_day=tally.item_costs[number] / days,
            failures_per_year=tally.failures[number] / days * DAYS_A_YEAR,
            jobs_per_year=jobs[number] / days * DAYS_A_YEAR,
        )
        for number in np.argsort(-tally.item_costs, kind="stable").tolist()
    }
