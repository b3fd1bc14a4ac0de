"""The checks without which the stock's size means nothing: they warn on every command."""

from contextlib import suppress

import numpy as np

from yearclass.engine.checks import size
from yearclass.workbench.core.problems import NoData, StockError
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.wording import percent, rounded
from yearclass.workbench.data.settings import has_history
from yearclass.workbench.data.window import window
from yearclass.workbench.history.intervals import interval
from yearclass.workbench.history.stock_size import (
    LEAST_FISHED,
    has_collapsed,
    last_size_at_age,
    size_measure,
    size_words,
)
from yearclass.workbench.methods.finding import Finding, check_limit
from yearclass.workbench.methods.history import history
from yearclass.workbench.methods.method import (
    Estimation,
    can_run,
    is_untuned,
    method_of,
    tuned_methods,
)

MOST_LOG_SE = 0.35
"""The limit of the s.e. of log size. The 95% interval then runs from half to twice the estimate."""
MOST_CRYPTIC = 0.33
"""The limit of cryptic biomass, as a share of the stock."""
_RECENT_YEARS = 5


def size_name(analysis: Analysis) -> str:
    return f"{size_words(analysis)} in {window(analysis).years[-1]}"


def convergence(analysis: Analysis) -> Finding:
    method = analysis.read(method_of)
    if method.estimation is None:
        history(analysis)
    return method.convergence(analysis)


def estimation_of(analysis: Analysis) -> Estimation | None:
    history(analysis)
    return analysis.read(method_of).estimation


def size_log_se(analysis: Analysis) -> float:
    """Return the standard error of the log of the last year's size, or infinity if it has none."""
    estimation = estimation_of(analysis)
    own = estimation.terminal_log_se(analysis, last_size_at_age(analysis)) if estimation else None
    try:
        return float(interval(analysis, size_measure(analysis)).log_se[-1]) if own is None else own
    except NoData:
        return np.inf


def _second_opinions(stock: Stock) -> str:
    others = [
        f"method={each.name}"
        for each in tuned_methods(stock)
        if each.delta_method_runs and each is not method_of(stock) and can_run(each, stock)
    ]
    if not others:
        return "Add an index that spans a fall or a rise in the stock."
    return f"Compare with {' or '.join(others)}."


@stage
def stock_size(analysis: Analysis) -> Finding:
    """Check the precision of the last year's size. Its CV is taken as the s.e. of its log."""
    if (estimation := estimation_of(analysis)) is None:
        source = "the assumed terminal F" if analysis.read(is_untuned) else "the values given"
        return Finding(None, "Stock size is not estimated", f"stock size follows from {source}.")
    says = "Stock size is well estimated", "Stock size is imprecise"
    if estimation.terminal_f_check(analysis, last_size_at_age(analysis)).value == 1:
        detail = (
            "there is no index or effort, so stock size follows from the assumed terminal F. "
            "Add a survey."
        )
        return Finding(False, says[1], detail, limit=MOST_LOG_SE, brief="not estimated")
    error, remedy = size_log_se(analysis), analysis.read(_second_opinions)
    if has_collapsed(analysis):
        share = size.fishing_share_of_deaths(history(analysis))
        detail = (
            f"fishing causes at most {percent(share)} of the "
            f"deaths at any age (under {LEAST_FISHED:.0%}), so the data do not determine the "
            f"stock's size. Do not rely on this result. {remedy}"
        )
        return Finding(False, "F has collapsed", detail, error, MOST_LOG_SE, "f", "F has collapsed")
    detail, brief = estimation.why_no_errors, "no standard error"
    if np.isfinite(error):
        detail = f"the standard error of log {size_name(analysis)} is {rounded(error, 2)}."
        brief = f"CV {error:.0%} (limit {MOST_LOG_SE:.0%})"
    evidence = "intervals" if analysis.read(method_of).delta_method_runs else "survivors"
    return check_limit(error, MOST_LOG_SE, says, detail, remedy, evidence, brief)


@stage
def cryptic_biomass(analysis: Analysis) -> Finding:
    """Check how much of the stock is old fish that dome-shaped selectivity keeps from the catch."""
    f = history(analysis).f[:, -_RECENT_YEARS:].mean(axis=1)
    if (estimation := estimation_of(analysis)) is None:
        return Finding(None, "Selectivity is not estimated", "F at the oldest age is given.")
    share = size.cryptic_share(f, last_size_at_age(analysis))
    peak, hidden = window(analysis).ages[int(f.argmax())], percent(round(share, 2))
    return check_limit(
        share,
        MOST_CRYPTIC,
        ("Cryptic biomass is low", "Cryptic biomass is high"),
        f"selectivity peaks at age {peak}, and {hidden} of {size_name(analysis)} is older fish "
        "that the model takes to be unavailable to the fishery.",
        estimation.dome_advice,
        "f",
        f"{hidden} of {size_words(analysis)} (limit {MOST_CRYPTIC:.0%})",
    )


@stage
def serious_failures(analysis: Analysis) -> list[Finding]:
    """Return the checks here that fail, and warn of each. A method warns of its own convergence."""
    found = []
    for check in (convergence, stock_size, cryptic_biomass) if analysis.read(has_history) else ():
        with suppress(StockError):
            if (finding := check(analysis)).holds is False:
                found.append(finding)
                if check is not convergence:
                    analysis.warn(finding.sentence, "verdict")
    return found
