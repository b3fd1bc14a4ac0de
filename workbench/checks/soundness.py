"""The checks without which the stock's size means nothing: they warn on every command."""

from contextlib import suppress

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.checks import size
from yearclass.workbench.core.problems import NoData, StockError
from yearclass.workbench.core.stages import Analysis, optional, stage
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.wording import percent, rounded
from yearclass.workbench.data.settings import has_history
from yearclass.workbench.data.window import window
from yearclass.workbench.history import abundance
from yearclass.workbench.history.intervals import interval
from yearclass.workbench.methods.finding import Finding, within
from yearclass.workbench.methods.history import history
from yearclass.workbench.methods.method import (
    Estimation,
    can_run,
    from_guess,
    method_of,
    ways_to_tune,
)

MOST_ERROR = 0.35
"""In logs. The 95% interval then runs from half to twice the estimate."""
MOST_HIDDEN = 0.33
LEAST_FISHED = 0.05
_RECENT_YEARS = 5
_SIZES = {
    "ssb": ("SSB", abundance.spawning_biomass),
    "biomass": ("biomass", abundance.biomass),
    "numbers": ("numbers", abundance.numbers),
}


@stage
def size_measure(analysis: Analysis) -> str:
    """Spawning biomass or, for a stock that cannot give it, biomass or numbers."""
    known = (name for name, (_, cells) in _SIZES.items() if _any(optional(cells, analysis)))
    return next(known, "numbers")


def _any(cells: Array | None) -> bool:
    return cells is not None and bool(cells[:, -1].any())


def size_name(analysis: Analysis) -> str:
    return f"{_SIZES[size_measure(analysis)][0]} in {window(analysis).years[-1]}"


def last_size_at_age(analysis: Analysis) -> Array:
    return _SIZES[size_measure(analysis)][1](analysis)[:, -1]


def convergence(analysis: Analysis) -> Finding:
    method = analysis.read(method_of)
    if method.estimation is None:
        history(analysis)
    return method.convergence(analysis)


def estimation_of(analysis: Analysis) -> Estimation | None:
    history(analysis)
    return analysis.read(method_of).estimation


def size_error(analysis: Analysis) -> float:
    """The standard error of the log of the last year's size."""
    estimation = estimation_of(analysis)
    own = estimation.size_error(analysis, last_size_at_age(analysis)) if estimation else None
    try:
        return float(interval(analysis, size_measure(analysis)).log_se[-1]) if own is None else own
    except NoData:
        return np.inf


def has_collapsed(analysis: Analysis) -> bool:
    """With almost no F, any larger stock fits the catches as well."""
    return size.share_fished(history(analysis)) < LEAST_FISHED


def _second_opinions(stock: Stock) -> str:
    others = [
        f"method={each.name}"
        for each in ways_to_tune(stock)
        if each.delta_method_runs and each is not method_of(stock) and can_run(each, stock)
    ]
    if not others:
        return "Add an index that spans a fall or a rise in the stock."
    return f"Compare with {' or '.join(others)}."


@stage
def stock_size(analysis: Analysis) -> Finding:
    says = "The data fix the size", "The data do not fix the size"
    if (estimation := estimation_of(analysis)) is None:
        source = "the guess of terminal F" if analysis.read(from_guess) else "what was given"
        return Finding(None, "The size is not estimated", f"it follows {source}.")
    if estimation.guess(analysis, last_size_at_age(analysis)).value == 1:
        detail = "there is no index or effort, so it follows the guess of terminal F. Add a survey."
        return Finding(False, says[1], detail, limit=MOST_ERROR)
    error, way_on = size_error(analysis), analysis.read(_second_opinions)
    if has_collapsed(analysis):
        detail = (
            f"fishing causes at most {percent(size.share_fished(history(analysis)))} of the "
            "deaths at any age, so the scale is not determined. Do not rely on this result. "
            f"{way_on}"
        )
        return Finding(False, "F has collapsed", detail, error, MOST_ERROR, "f")
    detail = f"{size_name(analysis)} has a standard error of {rounded(error, 2)} in logs."
    detail = detail if np.isfinite(error) else estimation.undetermined
    brief = f"log s.e. {rounded(error, 2)}" if np.isfinite(error) else ""
    evidence = "intervals" if analysis.read(method_of).delta_method_runs else "survivors"
    return within(error, MOST_ERROR, says, detail, way_on, evidence, brief)


@stage
def dome(analysis: Analysis) -> Finding:
    f = history(analysis).f[:, -_RECENT_YEARS:].mean(axis=1)
    if (estimation := estimation_of(analysis)) is None:
        return Finding(None, "No dome is estimated", "F at the oldest age is given.")
    share = size.share_behind_dome(f, last_size_at_age(analysis))
    peak = window(analysis).ages[int(f.argmax())]
    return within(
        share,
        MOST_HIDDEN,
        ("No dome hides much", "A dome hides biomass"),
        f"F peaks at age {peak}, and {percent(round(share, 2))} of {size_name(analysis)} is older "
        "fish that the fishery is taken not to see.",
        estimation.against_dome,
        "f",
        f"{share:.0%} is hidden",
    )


@stage
def doubts(analysis: Analysis) -> list[Finding]:
    """Those of these checks that fail. Each method gives its own warning of not converging."""
    found = []
    for check in (convergence, stock_size, dome) if analysis.read(has_history) else ():
        with suppress(StockError):
            if (finding := check(analysis)).holds is False:
                found.append(finding)
                if check is not convergence:
                    analysis.warn(finding.sentence, "verdict")
    return found
