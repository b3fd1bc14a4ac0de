"""The probability that the stock falls below a threshold, or rebuilds."""

from dataclasses import dataclass

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.engine.forecast.projection import Projection
from yearclass.engine.forecast.risk import probability_below, probability_reached
from yearclass.engine.forecast.targets import Target
from yearclass.workbench.advice.assumptions.future_biology import mature_biology, weighed_biology
from yearclass.workbench.advice.assumptions.recruitment import is_uncertain
from yearclass.workbench.advice.forecast.projection import (
    before_advice,
    depletion_by_replicate,
    forecast,
    from_advice_on,
    years_ahead,
)
from yearclass.workbench.advice.framework import framework_of
from yearclass.workbench.advice.reference.points import f_levels
from yearclass.workbench.advice.reference.settings import LIMIT_DEPLETION, TARGET_DEPLETION
from yearclass.workbench.advice.risk import settings
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.wording import amount, percent
from yearclass.workbench.history.settings import starts_from_draws

_BRIEF = 6


def at_risk(analysis: Analysis, run: Projection) -> Array:
    """Return the quantity whose risk is counted, as (..., replicate, year)."""
    if analysis[settings.RISK_OF] == "ssb":
        mature_biology(analysis)
        return run.ssb
    weighed_biology(analysis)
    return run.biomass


def _say_what_risk_is(analysis: Analysis) -> None:
    if not is_uncertain(analysis):
        analysis.assume("The forecast is deterministic, so each risk is 0 or 100%. Set recruit_sd.")
    choice, chosen = analysis[settings.RISK_BELOW], analysis.read(settings.RISK_BELOW.is_set)
    if choice == "start" and not chosen:
        analysis.assume(
            "Risk is the probability that the stock is smaller than in "
            f"{years_ahead(analysis)[0]}, "
            "however large it was then. For a limit, set risk_below."
        )
    elif choice == "limit" and analysis.read(framework_of).counts_depletion:
        share = percent(analysis[LIMIT_DEPLETION])
        analysis.assume(f"Risk is the probability of being below {share} of the unfished stock.")


@stage
def thresholds(analysis: Analysis) -> Array:
    """Return the risk threshold in tonnes, as (replicate, 1) or as one value for all."""
    choice = analysis[settings.RISK_BELOW]
    _say_what_risk_is(analysis)
    if choice == "typed":
        return floats(analysis[settings.THRESHOLD])
    if choice == "start":
        first = at_risk(analysis, forecast(analysis).run)[:, :1]
        return first if analysis.read(starts_from_draws) else floats(first.mean())
    framework = analysis.read(framework_of)
    if analysis[settings.RISK_OF] == "ssb":
        return framework.limit_ssb(analysis)
    return framework.limit_biomass(analysis)


def threshold(analysis: Analysis) -> float:
    return float(np.median(thresholds(analysis)))


def _quantity(analysis: Analysis) -> str:
    return "SSB" if analysis[settings.RISK_OF] == "ssb" else "biomass"


def threshold_name(analysis: Analysis) -> str:
    """Return the threshold's name. It holds no result, so edits leave it unchanged."""
    if (below := analysis[settings.RISK_BELOW]) == "start":
        return f"{years_ahead(analysis)[0]} level"
    if below == "limit":
        return analysis.read(framework_of).limit_name(analysis)
    return amount(threshold(analysis), "t")


def risk_name(analysis: Analysis) -> str:
    """Return the event whose risk is counted, with its tonnes if all replicates share them."""
    name = f"{_quantity(analysis)} < {threshold_name(analysis)}"
    if analysis[settings.RISK_BELOW] == "typed" or thresholds(analysis).ndim:
        return name
    return f"{name} ({amount(threshold(analysis), 't')})"


def risk_title(analysis: Analysis) -> str:
    return f"Risk {_quantity(analysis)} < {threshold_name(analysis)}"


def risk_label(analysis: Analysis) -> str:
    """Return the headline's label for risk, which has less room than a chart's title."""
    return "Risk of decline" if analysis[settings.RISK_BELOW] == "start" else risk_title(analysis)


def threshold_in_brief(analysis: Analysis) -> str:
    """Return the threshold for a narrow column: in tonnes, unless each replicate has its own."""
    name = threshold_name(analysis)
    if len(name) <= _BRIEF:
        return name
    if not thresholds(analysis).ndim:
        return amount(threshold(analysis), "t")
    return str(years_ahead(analysis)[0]) if analysis[settings.RISK_BELOW] == "start" else "limit"


def risk_by_year(analysis: Analysis, run: Projection) -> Array:
    return probability_below(at_risk(analysis, run), thresholds(analysis))


def counted_years(analysis: Analysis) -> slice:
    """Return the positions of the forecast years in which risk counts."""
    if analysis[settings.RISK_IN] == "last":
        return slice(-1, None)
    return slice(min(len(before_advice(analysis)) + 1, len(years_ahead(analysis)) - 1), None)


def risk(analysis: Analysis, run: Projection) -> Array:
    """Return the highest yearly risk among the years that count."""
    return floats(risk_by_year(analysis, run)[..., counted_years(analysis)].max(axis=-1))


@stage
def rebuilt_by_year(analysis: Analysis) -> Array:
    depletion = depletion_by_replicate(analysis, forecast(analysis).run)
    return probability_reached(depletion, analysis[TARGET_DEPLETION])


def year_rebuilt(analysis: Analysis) -> int | None:
    sure = np.flatnonzero(rebuilt_by_year(analysis) >= analysis[settings.REBUILD_CHANCE])
    return years_ahead(analysis)[sure[0]] if sure.size else None


@dataclass(frozen=True)
class AgainstF:
    f: Array
    risk: Array
    size: Array
    """The mean, in the last year, of the quantity at risk."""
    total_catch: Array


@stage
def against_f(analysis: Analysis) -> AgainstF:
    """Return the risk at each constant F from the advice year (Archibald et al. 1983, Figure 6)."""
    levels, rows = f_levels(analysis, 20), []
    for f in levels.tolist():
        analysis.progress("Risk against F")
        run = from_advice_on(analysis, Target("f", f))
        size = at_risk(analysis, run)[:, -1].mean()
        rows.append((risk(analysis, run), size, run.catch.mean(axis=0).sum()))
    return AgainstF(levels, *floats(rows).T)


def probability_capped(analysis: Analysis, run: Projection) -> float:
    """Return the probability that the maximum F limits the catch, from the advice year on."""
    return float(run.capped[:, len(before_advice(analysis)) :].any(axis=1).mean())
