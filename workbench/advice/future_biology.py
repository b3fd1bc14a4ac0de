"""The biology of the forecast and the reference points: recent means, unless typed."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from yearclass.engine.arrays import Array, Mask, ratio
from yearclass.engine.forecast.biology import Biology
from yearclass.workbench.advice import forecast_settings as settings
from yearclass.workbench.advice.framework import is_ices
from yearclass.workbench.core.heading import Heading
from yearclass.workbench.core.problems import NoData, StockError
from yearclass.workbench.core.stages import Analysis, Stage, optional, stage
from yearclass.workbench.core.wording import spans
from yearclass.workbench.data.biology import (
    input_values,
    maturity,
    spawning_weights,
    tonnes_per_unit,
    weights,
)
from yearclass.workbench.data.biology_settings import SPAWNERS
from yearclass.workbench.data.discards import split
from yearclass.workbench.data.window import known_catch, mean_f_ages, mean_f_rows, window
from yearclass.workbench.history.past import past, typed_column


def f_scale(analysis: Analysis) -> str:
    """What F means in the forecast, in a few words."""
    if analysis[settings.F_SCALE] == "peak":
        return "peak F"
    return f"mean F, ages {spans(mean_f_ages(analysis))}"


def f_heading(analysis: Analysis, help: str) -> Heading:
    ages = "peak" if analysis[settings.F_SCALE] == "peak" else spans(mean_f_ages(analysis))
    return Heading("F", "", f"{help} ({f_scale(analysis)})", ages)


def on_scale(analysis: Analysis, f: Array) -> Array:
    """The one F that stands for F at age, given as (age, ...)."""
    peak = analysis[settings.F_SCALE] == "peak"
    level: Array = f.max(axis=0) if peak else f[mean_f_rows(analysis)].mean(axis=0)
    return level


def _recent(analysis: Analysis, by_past_year: Array) -> Array:
    mean: Array = by_past_year[:, -analysis[settings.AVERAGE_YEARS] :].mean(axis=1)
    return mean


def _recent_input(analysis: Analysis, values: Array) -> Array:
    return _recent(analysis, values[:, past(analysis).columns])


def _typed_or(
    analysis: Analysis, column: str, usual: Callable[[], Array], unit: float = 1
) -> Array:
    """A column of the Future biology table, with the usual values in its empty cells."""
    typed = typed_column(analysis, column) * unit
    if not np.isnan(typed).any():
        return typed
    return np.where(np.isnan(typed), usual(), typed)


@stage
def selectivity_as_given(analysis: Analysis) -> Array:
    def usual() -> Array:
        if (f := past(analysis).f) is None:
            analysis.assume("Selectivity is 1 where it is not typed.", "future-biology")
            return np.ones(len(window(analysis).ages))
        pattern = _recent(analysis, f)
        return np.nan_to_num(pattern / on_scale(analysis, pattern))

    return _typed_or(analysis, "selectivity", usual)


def _typed_or_recent(
    analysis: Analysis, column: str, given: Stage[Array], unit: float = 1
) -> Array:
    def usual() -> Array:
        if (known := optional(given, analysis)) is None:
            return np.full(len(window(analysis).ages), np.nan)
        return _recent_input(analysis, known)

    return _typed_or(analysis, column, usual, unit)


def _weights(analysis: Analysis, column: str, part: str) -> Array:
    unit = tonnes_per_unit(analysis) if analysis.table("future-biology") else 1
    return _typed_or_recent(analysis, column, lambda each: getattr(weights(each), part), unit)


def _catch_weights(analysis: Analysis) -> tuple[Array, Array | float, Array | None]:
    """Of a fish caught: its weight, its chance of being landed, and the weight that is landed.

    With ices, the first is built from the recent means of the landings' and discards' weights.
    """
    whole, parts = _weights(analysis, "weights", "mid_year"), optional(split, analysis)
    if parts is None:
        return whole, 1.0, None
    share = _recent_input(analysis, parts.landed_share)
    landed = share * _recent_input(analysis, parts.landings_weights)
    both = landed + (1 - share) * _recent_input(analysis, parts.discard_weights)
    if analysis.read(is_ices):
        whole = np.where(np.isnan(typed_column(analysis, "weights")), both, whole)
    return whole, share, whole * ratio(landed, both, otherwise=0)


@stage
def future_biology(analysis: Analysis) -> Biology:
    """Weights and maturity are NaN where the stock has none."""
    known, ages, selectivity = past(analysis), window(analysis).ages, selectivity_as_given(analysis)
    if not (level := on_scale(analysis, selectivity)) > 0:
        raise StockError(
            "The ages of mean F are not fished, so F has no scale. "
            "Change those ages, or type a selectivity in the Future biology table."
        )
    analysis.assume(
        f"In the forecast and targets, F is {f_scale(analysis)}. Selectivity and biology are "
        f"the means of {spans(known.years[-analysis[settings.AVERAGE_YEARS] :])}, unless typed.",
        "future-biology",
    )
    catch_weights, share, landed = _catch_weights(analysis)
    _refuse_weightless_catch(analysis, (catch_weights == 0) & (selectivity > 0))
    fecundity = at_spawning = None
    if analysis.table("spawning-weights") is not None:
        at_spawning = _recent_input(analysis, spawning_weights(analysis))
    if analysis[SPAWNERS] == "fecundity":
        fecundity = _recent_input(analysis, input_values(analysis, "fecundity"))
    first = analysis[settings.FISHED_FROM]
    return Biology(
        m=_typed_or(analysis, "m", lambda: _recent(analysis, known.m)),
        selectivity=selectivity / level,
        catch_weights=catch_weights,
        stock_weights=_weights(analysis, "stock_weights", "stock"),
        maturity=_typed_or_recent(analysis, "maturity", maturity),
        spawning_weights=at_spawning,
        fecundity=fecundity,
        landed_share=share,
        landed_weights=landed,
        f_before_spawning=_recent_input(analysis, input_values(analysis, "f-before-spawning")),
        m_before_spawning=_recent_input(analysis, input_values(analysis, "m-before-spawning")),
        plus_group=analysis[settings.FORECAST_PLUS_GROUP] == "yes",
        first_fished=int((selectivity > 0).argmax()) if first is None else first - ages.start,
    )


def _refuse_weightless_catch(analysis: Analysis, weightless: Mask) -> None:
    used = window(analysis)
    if analysis.table("catch") is not None and past(analysis).f is not None:
        # An age with F but no catch has it only from the terminal guess.
        weightless = weightless & (_recent(analysis, known_catch(analysis))[: len(used.ages)] > 0)
    if ages := [age for age, zero in zip(used.ages, weightless, strict=True) if zero]:
        raise StockError(
            f"The forecast fishes age {spans(ages)}, where the weight is zero. Type a weight.",
            table="weights",
            cells=[(age, used.years[-1]) for age in ages],
        )


def yielding(analysis: Analysis, biology: Biology) -> Biology:
    """For reference points. With ices, only landings count as yield."""
    return replace(biology, catch_weights=biology.landed) if analysis.read(is_ices) else biology


def weighed_biology(analysis: Analysis) -> Biology:
    biology = future_biology(analysis)
    if np.isnan(biology.catch_weights + biology.stock_weights).any():
        raise NoData("This needs weights. Type or paste them into the Weights table.")
    return biology


def mature_biology(analysis: Analysis) -> Biology:
    biology = weighed_biology(analysis)
    if np.isnan(biology.maturity).any():
        raise NoData("This needs maturity. Type or paste it into the Maturity table.")
    if not (biology.maturity * biology.stock_weights).any():
        raise NoData("No age is mature, so there is no spawning biomass.")
    return biology


def spawning_biology(analysis: Analysis) -> Biology:
    """The biology, if it is enough to count spawners."""
    biology = future_biology(analysis)
    return mature_biology(analysis) if biology.fecundity is None else biology


@stage
def recent_f(analysis: Analysis) -> float:
    if (typed := analysis[settings.RECENT_F]) is not None:
        return typed
    if (f := past(analysis).f) is None:
        raise NoData("Typed numbers have no recent F. Set recent_f, or fish at another target.")
    return float(on_scale(analysis, f[:, -1] if analysis.read(is_ices) else _recent(analysis, f)))
