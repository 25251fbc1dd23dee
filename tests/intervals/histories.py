"""A plain simulation of tested devices, written apart from the program, to check its dead time."""

import numpy as np


def dead_on_grid(rng, runs, times, draw, interval, since=0.0, **more):
    """Whether a device is dead at each time, in each run. `draw` gives lives."""
    coverage, diagnosed = more.get("coverage", 1), more.get("diagnosed", 0)
    repair, error, max_age = more.get("repair", 0), more.get("error", 0), more.get("max_age")
    dead = np.zeros((runs, len(times)), dtype=bool)
    fails, kind, mended = draw(runs), rng.random(runs), np.zeros(runs)
    next_test, next_renewal = interval - since, max_age or np.inf

    def renew(which, when):
        fails[which] = when + draw(which.sum())
        kind[which] = rng.random(which.sum())

    for column, now in enumerate(times):
        shown = (fails < now) & (kind < diagnosed)
        mended[shown] = fails[shown] + repair
        renew(shown, mended[shown])
        if now > next_renewal:
            renew(np.ones(runs, dtype=bool), next_renewal)
            next_test, next_renewal = next_renewal + interval, next_renewal + max_age
        if now > next_test:
            findable = kind > 1 - (1 - diagnosed) * coverage
            found = (fails < next_test) & findable
            mended[found] = next_test + repair
            renew(found, next_test + repair)
            spoilt = (rng.random(runs) < error) & (fails > next_test)
            fails[spoilt], kind[spoilt] = next_test, 1.0
            next_test += interval
        dead[:, column] = (fails < now) | (mended > now)
    return dead


def common_fault_on_grid(rng, runs, times, rate, interval, since):
    """For each device, whether a shock to them all has come since its own last test."""
    shocks = np.cumsum(rng.random((runs, len(times))) < rate * (times[1] - times[0]), axis=1)
    for elapsed in since:
        last_test = np.searchsorted(times, times - (times + elapsed) % interval)
        yield shocks > shocks[:, last_test]
