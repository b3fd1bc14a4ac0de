"""The checks without which the stock's size means nothing: they warn on every command."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.checks import size
from yearclass.engine.statistical.fit import LARGEST_GRADIENT
from yearclass.engine.tuning.xsa import Xsa
from yearclass.engine.tuning.xsa_error import xsa_error
from yearclass.workbench.analysis import abundance
from yearclass.workbench.analysis.finding import Finding, within
from yearclass.workbench.analysis.history import history
from yearclass.workbench.analysis.statistical import fitting
from yearclass.workbench.analysis.statistical.model import model
from yearclass.workbench.analysis.tuning import adapted, tuned, xsa_options
from yearclass.workbench.analysis.uncertainty import interval
from yearclass.workbench.core.problems import NoData, StockError
from yearclass.workbench.core.stages import Analysis, optional, stage
from yearclass.workbench.core.wording import counted, percent, rounded
from yearclass.workbench.data.settings import has_history
from yearclass.workbench.data.window import window
from yearclass.workbench.settings import tuning as xsa
from yearclass.workbench.settings.cohort import (
    LAST_YEAR_RULE,
    METHOD,
    is_adapt,
    is_statistical,
    is_untuned,
    is_xsa,
)

MOST_ERROR = 0.35
"""In logs. The 95% interval then runs from half to twice the estimate."""
MOST_HIDDEN = 0.33
LEAST_FISHED = 0.05
_RECENT_YEARS = 5
_CONVERGED = ("The fit converged", "The fit did not converge")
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


def _xsa(analysis: Analysis) -> Xsa:
    result = tuned(analysis).result
    assert isinstance(result, Xsa)
    return result


@stage
def convergence(analysis: Analysis) -> Finding:
    if analysis.read(is_statistical):
        fit = fitting.fit(analysis)
        gradient = fit.minimum.largest_gradient
        detail = f"its largest gradient is {rounded(gradient, 2)}."
        if fit.spread is None:
            detail = f"the data do not determine {fit.least_determined}."
        says = _CONVERGED[not fit.converged]
        return Finding(fit.converged, says, detail, gradient, LARGEST_GRADIENT, "fit")
    holds = history(analysis).converged
    if analysis.read(is_xsa):
        count, most = _xsa(analysis).iterations, analysis[xsa.MAXIT]
        detail = f"XSA {'settled in' if holds else 'is still moving after'} "
        detail += f"{counted(count, 'iteration')}.{'' if holds else ' Raise maxit, or lower fse.'}"
        return Finding(holds, _CONVERGED[not holds], detail, count, most, "survivors")
    if analysis.read(is_adapt):
        detail = "ADAPT found its least squares." if holds else "estimate fewer ages."
        return Finding(holds, _CONVERGED[not holds], detail, evidence="survivors")
    if analysis.read(LAST_YEAR_RULE.applies) and analysis[LAST_YEAR_RULE] == "recent":
        detail = f"last-year F {'settled' if holds else 'does not settle'} on its recent mean."
        return Finding(holds, _CONVERGED[not holds], detail, evidence="f")
    return Finding(None, "Nothing is fitted", "the cohorts are worked out directly.")


def size_error(analysis: Analysis) -> float:
    """The standard error of the log of the last year's size."""
    if analysis.read(is_xsa):
        indices = list(tuned(analysis).indices.values())
        return xsa_error(_xsa(analysis), indices, xsa_options(analysis), last_size_at_age(analysis))
    if analysis.read(is_adapt) and adapted(analysis).at_bound:
        return np.inf
    try:
        return float(interval(analysis, size_measure(analysis)).log_se[-1])
    except NoData:
        return np.inf


def has_collapsed(analysis: Analysis) -> bool:
    """With almost no F, any larger stock fits the catches as well."""
    return size.share_fished(history(analysis)) < LEAST_FISHED


def _other_methods(analysis: Analysis) -> str:
    others = [name for name in ("adapt", "statistical") if name != analysis[METHOD]]
    if (catch := analysis.table("catch")) is None or np.isnan(catch.values).any():
        return "Add an index that spans a fall or a rise in the stock."
    return f"Compare with {' or '.join(f'method={name}' for name in others)}."


@stage
def stock_size(analysis: Analysis) -> Finding:
    run = history(analysis)
    if analysis.read(is_untuned):
        return Finding(None, "The size is not estimated", "it follows the guess of terminal F.")
    if analysis.read(is_statistical) and model(analysis).last_f:
        detail = "there is no index or effort, so it follows the guess of terminal F. Add a survey."
        return Finding(False, "The data do not fix the size", detail, limit=MOST_ERROR)
    error, way_on = size_error(analysis), _other_methods(analysis)
    if has_collapsed(analysis):
        detail = (
            f"fishing causes at most {percent(size.share_fished(run))} of the deaths at any age, "
            f"so the scale is not determined. Do not rely on this result. {way_on}"
        )
        return Finding(False, "F has collapsed", detail, error, MOST_ERROR, "f")
    detail = f"{size_name(analysis)} has a standard error of {rounded(error, 2)} in logs."
    found = within(
        error,
        MOST_ERROR,
        ("The data fix the size", "The data do not fix the size"),
        detail if np.isfinite(error) else "the indices do not determine every F.",
        way_on,
    )
    return replace(found, evidence="survivors" if analysis.read(is_xsa) else "intervals")


@stage
def dome(analysis: Analysis) -> Finding:
    f = history(analysis).f[:, -_RECENT_YEARS:].mean(axis=1)
    if analysis.read(is_untuned):
        return Finding(None, "No dome is estimated", "F at the oldest age is given.")
    share = size.share_behind_dome(f, last_size_at_age(analysis))
    peak = window(analysis).ages[int(f.argmax())]
    way_on = "Analyse fewer ages (last_age), and compare."
    if analysis.read(is_statistical):
        way_on = "Compare with selectivity_form=logistic."
    found = within(
        share,
        MOST_HIDDEN,
        ("No dome hides much", "A dome hides biomass"),
        f"F peaks at age {peak}, and {percent(round(share, 2))} of {size_name(analysis)} is older "
        "fish that the fishery is taken not to see.",
        way_on,
    )
    return replace(found, evidence="f")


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
