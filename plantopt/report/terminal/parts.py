"""`parts` for a terminal."""

from plantopt.handbook.library import ENVIRONMENTS
from plantopt.report.figures import counted, figure, percent
from plantopt.report.results.parts import EstimatedRate, FoundPart, PartsResult, UpdatedRate
from plantopt.report.terminal.page import Page

_MOST_MODES = 8


def show(result: PartsResult, page: Page) -> None:
    page.say(result.caveat, "yellow")
    others = result.parts
    if result.words:
        best, *others = result.parts
        _rates(best, page)
        _fits(best, page)
        _modes(best, page)
        if best.updated:
            _update(best, best.updated, page)
        page.heading("For a plant file")
        page.verbatim(best.life)
        fit = next((fit for fit in best.fits if fit.environment == best.environment), None)
        if fit and fit.rejects_constant_rate and not best.updated:
            page.say("This takes the Weibull fit, since that rejects a constant rate.", "dim")
    if others:
        page.heading("Other matches" if result.words else counted(len(others), "part"))
        page.table(
            ["Part", "Environment", ">Rate", ">Failures"],
            (
                [
                    part.name,
                    part.environment,
                    figure(rate.rate_per_million_hours),
                    str(rate.failures),
                ]
                for part in others
                for rate in part.rates
                if rate.environment == part.environment
            ),
        )
        page.say("Rates are per million hours. Give a part's whole name to see it in full.", "dim")


def _rates(part: FoundPart, page: Page) -> None:
    page.heading(f"{part.name}: failures per million hours")
    page.table(
        ["Environment", ">Rate", ">60% interval", ">Failures", ">Hours"],
        (
            [f"{rate.environment} {ENVIRONMENTS[rate.environment]}", *_evidence(rate)]
            for rate in part.rates
        ),
    )
    if any(rate.failures == 0 for rate in part.rates):
        page.say("Where nothing failed, the rate is the upper limit.", "dim")
    if all(rate.environment != "GF" for rate in part.rates):
        page.say("There is no rate for GF (ground fixed), which is the nearest to a plant.", "dim")
    if any(rate.few_failures for rate in part.rates if rate.environment == part.environment):
        page.say(f"The {part.environment} rate rests on three failures or fewer.", "yellow")


def _fits(part: FoundPart, page: Page) -> None:
    page.heading("Weibull fits")
    if not part.fits:
        page.say("The library has none for this part.")
        return
    page.table(
        ["In", ">Shape", ">60% interval", ">Scale", ">Failures", "Constant rate", ""],
        (
            [
                fit.environment,
                f"{fit.shape:.2f}",
                "{:.2f} to {:.2f}".format(*fit.shape_limits) if fit.shape_limits else "",
                f"{figure(fit.scale_hours)} h",
                str(fit.failures),
                f"{'rejected' if fit.rejects_constant_rate else 'kept'}, p {fit.exponential_p:.3f}",
                "too few" if fit.few_failures else "",
            ]
            for fit in part.fits
        ),
    )
    if any(fit.few_failures for fit in part.fits):
        page.say("Too few: the fit rests on three failures or fewer.", "yellow")
    if any(fit.shape > 1 and not fit.rejects_constant_rate for fit in part.fits):
        page.say("Where the constant rate is kept, a shape above 1 does not show wear.", "dim")


def _modes(part: FoundPart, page: Page) -> None:
    page.heading("Failure modes, over all parts of its class")
    modes = [f"{mode} {share:g}%" for mode, share in part.failure_modes.items()]
    page.say(f"{page.names(modes, _MOST_MODES) or 'The library has none'}.")


def _update(part: FoundPart, updated: UpdatedRate, page: Page) -> None:
    page.heading("With your own records")
    library = next(rate for rate in part.rates if rate.environment == part.environment)
    page.table(
        ["", ">Rate", ">60% interval", ">Failures", ">Hours"],
        [
            [f"Library, {part.environment}", *_evidence(library)],
            ["Your own", *_evidence(updated.own)],
            ["Updated", *_estimate(updated), "", ""],
        ],
    )
    page.say(f"Your records carry {percent(updated.own_share)} of the weight.")


def _estimate(rate: EstimatedRate | UpdatedRate) -> list[str]:
    limits = f"{figure(rate.lower_per_million_hours)} to {figure(rate.upper_per_million_hours)}"
    return [figure(rate.rate_per_million_hours), limits]


def _evidence(rate: EstimatedRate) -> list[str]:
    return [*_estimate(rate), f"{rate.failures:,}", figure(rate.operating_hours)]
