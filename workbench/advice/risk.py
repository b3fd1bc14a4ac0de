"""The chance of falling low or rebuilding, and the fishing that keeps it within a goal."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.engine.forecast.projection import Projection
from yearclass.engine.forecast.risk import chance_below, chance_reached
from yearclass.engine.forecast.targets import Target
from yearclass.engine.roots import largest_allowed
from yearclass.workbench.advice import settings
from yearclass.workbench.advice.forecast_settings import F_CAP
from yearclass.workbench.advice.framework import NONE_ADOPTED, adopted, is_ices
from yearclass.workbench.advice.future_biology import mature_biology, weighed_biology
from yearclass.workbench.advice.projection import (
    before_advice,
    depletion_by_future,
    forecast,
    from_advice_on,
    unfished_by_future,
    years_ahead,
)
from yearclass.workbench.advice.reference import f_levels, steady_state
from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.wording import amount, percent
from yearclass.workbench.history.settings import outlook_of, starts_from_draws


def at_risk(analysis: Analysis, run: Projection) -> Array:
    """The quantity whose risk is counted, as (..., future, year)."""
    if analysis[settings.RISK_OF] == "ssb":
        mature_biology(analysis)
        return run.ssb
    weighed_biology(analysis)
    return run.biomass


@stage
def _thresholds(analysis: Analysis) -> Array:
    """As (future, 1), or one value for all."""
    choice = analysis[settings.RISK_BELOW]
    if choice == "typed":
        return floats(analysis[settings.THRESHOLD])
    if choice == "start":
        first = at_risk(analysis, forecast(analysis).run)[:, :1]
        return first if analysis.read(starts_from_draws) else floats(first.mean())
    if analysis.read(is_ices):
        if (blim := adopted(analysis).blim) is None:
            raise NoData(f"Risk needs a Blim. {NONE_ADOPTED}.")
        return floats(blim)
    if analysis[settings.RISK_OF] == "ssb":
        return analysis[settings.LIMIT_DEPLETION] * unfished_by_future(analysis)[..., None]
    return analysis[settings.LIMIT_DEPLETION] * steady_state(analysis, 0).biomass


def threshold(analysis: Analysis) -> float:
    return float(np.median(_thresholds(analysis)))


def risk_name(analysis: Analysis) -> str:
    what = "SSB" if analysis[settings.RISK_OF] == "ssb" else "biomass"
    if analysis.read(outlook_of) and _thresholds(analysis).ndim:  # Each future has its own.
        if analysis[settings.RISK_BELOW] == "start":
            return f"{what} < that of {years_ahead(analysis)[0]}"
        return f"{what} < {percent(analysis[settings.LIMIT_DEPLETION])} unfished"
    return f"{what} < {amount(threshold(analysis), 't')}"


def risk_label(analysis: Analysis) -> str:
    """For the headline. It holds no result, so an edit leaves it the same."""
    what = "SSB" if analysis[settings.RISK_OF] == "ssb" else "biomass"
    if (below := analysis[settings.RISK_BELOW]) == "start":
        return f"Risk {what} falls"
    if below == "limit" and analysis.read(is_ices):
        return f"Risk {what} < Blim"
    if below == "limit":
        return f"Risk {what} < {percent(analysis[settings.LIMIT_DEPLETION])} unfished"
    return f"Risk {risk_name(analysis)}"


def risk_by_year(analysis: Analysis, run: Projection) -> Array:
    return chance_below(at_risk(analysis, run), _thresholds(analysis))


def risk(analysis: Analysis, run: Projection) -> Array:
    """The one chance that counts."""
    by_year = risk_by_year(analysis, run)
    first = min(len(before_advice(analysis)) + 1, by_year.shape[-1] - 1)
    counted = by_year[..., -1 if analysis[settings.RISK_IN] == "last" else first :]
    return floats(counted.max(axis=-1))


def rebuilt_by_year(analysis: Analysis) -> Array:
    depletion = depletion_by_future(analysis, forecast(analysis).run)
    return chance_reached(depletion, analysis[settings.TARGET_DEPLETION])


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
    """Constant F from the advice year on (Archibald et al. 1983, Figure 6)."""
    levels, rows = f_levels(analysis, 20), []
    for f in levels.tolist():
        analysis.progress("Risk against F")
        run = from_advice_on(analysis, Target("f", f))
        size = at_risk(analysis, run)[:, -1].mean()
        rows.append((risk(analysis, run), size, run.catch.mean(axis=0).sum()))
    return AgainstF(levels, *floats(rows).T)


@dataclass(frozen=True)
class Goal:
    name: str
    kind: Literal["f", "catch"]
    value: float | None
    run: Projection | None
    remark: str


def _seek(
    analysis: Analysis, aim: str, kind: Literal["f", "catch"], met: Callable[[Projection], bool]
) -> tuple[float | None, bool]:
    """The largest value that meets the goal, and whether that is just the highest allowed."""

    def allowed(value: float) -> bool:
        analysis.progress(f"Goal seek: {aim} by {kind}")
        run = from_advice_on(analysis, Target(kind, value))
        # A catch that often cannot be taken is not a constant catch.
        short = run.capped[:, len(before_advice(analysis)) :].any(axis=1).mean()
        return met(run) and short <= analysis[settings.RISK_LEVEL]

    most = analysis[F_CAP]
    if kind == "catch":
        most = float(f"{2 * from_advice_on(analysis, Target('f', 0.0)).biomass.max():.2g}")
    found = largest_allowed(allowed, most)
    return found, found == most


def chance_short(analysis: Analysis, run: Projection) -> float:
    """The chance that F stops at its cap, short of the target, from the advice year on."""
    return float(run.capped[:, len(before_advice(analysis)) :].any(axis=1).mean())


@stage
def safe_catch(analysis: Analysis) -> float | None:
    """The first of the goals, alone: the largest constant catch that keeps the risk down."""
    level = analysis[settings.RISK_LEVEL]
    return _seek(analysis, "risk", "catch", lambda run: bool(risk(analysis, run) <= level))[0]


@stage
def goals(analysis: Analysis) -> list[Goal]:
    """The largest F and constant catch that keep the risk down, and that rebuild in time."""
    level, chance = analysis[settings.RISK_LEVEL], analysis[settings.REBUILD_CHANCE]
    year = analysis[settings.REBUILD_YEAR]
    index = years_ahead(analysis).index(year)

    def rebuilds(run: Projection) -> bool:
        depletion = depletion_by_future(analysis, run)[:, index]
        return bool((depletion >= analysis[settings.TARGET_DEPLETION]).mean() >= chance)

    aims: dict[str, tuple[Callable[[Projection], bool], str]] = {
        "risk": (
            lambda run: bool(risk(analysis, run) <= level),
            f"the chance of {risk_name(analysis)} is at most {percent(level)}",
        ),
        "rebuild": (
            rebuilds,
            f"the chance of being rebuilt in {year} is {percent(chance)} or more",
        ),
    }
    found = []
    kinds: dict[Literal["f", "catch"], str] = {"catch": "constant catch", "f": "F"}
    for aim, (met, text) in aims.items():
        for kind, words in kinds.items():
            try:
                value, at_top = _seek(analysis, aim, kind, met)
                remark = f"The largest {words} at which {text}{' is f_cap' * at_top}"
                remark = remark if value is not None else f"None, even unfished. The goal: {text}"
            except NoData as error:
                value, remark = None, f"None. {error}"
            run = None if value is None else from_advice_on(analysis, Target(kind, value))
            found.append(Goal(f"{aim}-{kind}", kind, value, run, remark))
    return found
