"""The biology of the forecast and the reference points: means of past years, or typed values."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from yearclass.engine.arrays import Array, Mask, floats, ratio
from yearclass.engine.forecast.biology import Biology
from yearclass.engine.reconstruction import Reconstruction
from yearclass.workbench.advice.assumptions import forecast_settings as settings
from yearclass.workbench.advice.assumptions.chosen_years import chosen_columns
from yearclass.workbench.advice.assumptions.recent_means import RecentMeans, biology_source
from yearclass.workbench.advice.assumptions.rho import rho_adjusted
from yearclass.workbench.advice.assumptions.stochastic_settings import reports_medians
from yearclass.workbench.advice.framework import framework_of
from yearclass.workbench.core.heading import Heading
from yearclass.workbench.core.problems import NoData, StockError
from yearclass.workbench.core.stages import Analysis, Stage, optional, stage
from yearclass.workbench.core.wording import spans
from yearclass.workbench.data.biology import (
    input_values,
    maturity,
    natural_mortality,
    spawning_weights,
    tonnes_per_unit,
    weights,
)
from yearclass.workbench.data.biology_settings import SPAWNERS
from yearclass.workbench.data.discards import split
from yearclass.workbench.data.stated import is_weight
from yearclass.workbench.data.window import (
    known_catch,
    mean_f,
    mean_f_detail,
    mean_f_is_weighted,
    mean_f_label,
    mean_f_rows,
    window,
)
from yearclass.workbench.history.past import past, typed_column
from yearclass.workbench.methods.history import history

TYPED_AS = {
    "m": "m",
    "weights": "weights",
    "stock-weights": "stock_weights",
    "maturity": "maturity",
}
"""By input table, the column of the Forecast inputs table that replaces it."""
_MAY_BE_ABSENT = ("weights", "stock-weights", "maturity")


def f_scale(analysis: Analysis) -> str:
    """Return the definition of the forecast's F, in a few words."""
    if analysis[settings.F_SCALE] == "peak":
        return "apical F"
    return f"mean F, {mean_f_detail(analysis)}"


def f_detail(analysis: Analysis) -> str:
    """Return the same definition for a chart whose title already says F."""
    return "apical F" if analysis[settings.F_SCALE] == "peak" else mean_f_detail(analysis)


def f_heading(analysis: Analysis, help: str) -> Heading:
    ages = "apical" if analysis[settings.F_SCALE] == "peak" else mean_f_label(analysis)
    return Heading("F", "", f"{help} ({f_scale(analysis)})", ages)


def weighted_ages(analysis: Analysis) -> slice | None:
    """Return the rows of the forecast's F if it is weighted by numbers."""
    is_weighted = mean_f_is_weighted(analysis) and analysis[settings.F_SCALE] == "mean"
    return mean_f_rows(analysis) if is_weighted else None


def overall_f(analysis: Analysis, f: Array, numbers: Array | None = None) -> Array:
    """Return mean F or apical F, as the settings choose, from F at age given as (age, ...).

    Without numbers of the same shape the mean is unweighted, which serves to scale a selectivity.
    """
    if analysis[settings.F_SCALE] == "peak":
        return floats(f.max(axis=0))
    if numbers is None or not weighted_ages(analysis):
        return floats(f[mean_f_rows(analysis)].mean(axis=0))
    return mean_f(analysis, f.T[..., None], numbers.T[..., None])[..., 0].T


def history_f(analysis: Analysis) -> Array | None:
    """Return each past year's F as the forecast defines it, or None for typed start numbers."""
    known = past(analysis)
    return None if known.f is None else overall_f(analysis, known.f, known.numbers)


def _recent(analysis: Analysis, by_past_year: Array) -> Array:
    mean: Array = by_past_year[:, chosen_columns(analysis, settings.SELECTIVITY_YEARS)].mean(axis=1)
    return mean


def _typed_or(
    analysis: Analysis, column: str, usual: Callable[[], Array], unit: float = 1
) -> Array:
    """Return a column of the Forecast inputs table, with the usual values in its empty cells."""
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
        return np.nan_to_num(pattern / overall_f(analysis, pattern))

    return _typed_or(analysis, "selectivity", usual)


def _inputs(analysis: Analysis) -> dict[str, Stage[Array]]:
    """Return, by the name of its table, each input that the forecast takes, as (age, year)."""

    def m(analysis: Analysis) -> Array:
        return natural_mortality(analysis) if past(analysis).f is None else past(analysis).m

    inputs: dict[str, Stage[Array]] = {
        "m": m,
        "weights": lambda each: weights(each).mid_year,
        "stock-weights": lambda each: weights(each).stock,
        "maturity": maturity,
        "f-before-spawning": partial(input_values, name="f-before-spawning"),
        "m-before-spawning": partial(input_values, name="m-before-spawning"),
    }
    if analysis.table("spawning-weights") is not None:
        inputs["spawning-weights"] = spawning_weights
    if analysis[SPAWNERS] == "fecundity":
        inputs["fecundity"] = partial(input_values, name="fecundity")
    if parts := optional(split, analysis):
        inputs["landed-share"] = lambda each: parts.landed_share
        inputs["landings-weights"] = lambda each: parts.landings_weights
        inputs["discard-weights"] = lambda each: parts.discard_weights
    return inputs


@stage
def recent_biology(analysis: Analysis) -> dict[str, Array]:
    """Return each input by age, as typed or else as its recent mean. Weights are in tonnes."""
    means, found = RecentMeans(analysis), {}

    def mean(name: str, source: Stage[Array]) -> Array:
        values = optional(source, analysis) if name in _MAY_BE_ABSENT else source(analysis)
        if values is None:
            return np.full(len(window(analysis).ages), np.nan)
        return means.of(name, values)

    for name, source in _inputs(analysis).items():
        if name in TYPED_AS:
            has_unit = is_weight(name) and analysis.table("future-biology")
            unit = tonnes_per_unit(analysis) if has_unit else 1
            found[name] = _typed_or(analysis, TYPED_AS[name], partial(mean, name, source), unit)
        else:
            found[name] = mean(name, source)
    analysis.assume(
        f"In the forecast and reference points, F is {f_scale(analysis)}. {means.description()}",
        "future-biology",
    )
    return found


def biology_from_inputs(analysis: Analysis, given: Mapping[str, Array]) -> Biology:
    """Return the biology of a year, from the inputs given for it and the recent means of the rest.

    Where yield is landings, catch weights are built from those of the landings and the discards.
    The stochastic forecast takes both catch weights and landings weights as they are, as SAM does.
    """
    ages, selectivity = window(analysis).ages, selectivity_as_given(analysis)
    inputs = {"selectivity": selectivity, **recent_biology(analysis)}
    inputs |= {name: np.where(np.isnan(own), inputs[name], own) for name, own in given.items()}
    caught, landed = inputs["weights"], None
    if (share := inputs.get("landed-share")) is not None:
        landed = share * inputs["landings-weights"]
        both = landed + (1 - share) * inputs["discard-weights"]
        is_mean = np.isnan(typed_column(analysis, "weights"))
        if analysis.read(reports_medians):
            both = np.where(is_mean | np.isfinite(given.get("weights", np.nan)), caught, both)
        elif analysis.read(framework_of).yield_is_landings:
            caught = np.where(is_mean & np.isnan(given.get("weights", np.nan)), both, caught)
        landed = caught * ratio(landed, both, otherwise=0)
    first = analysis[settings.FISHED_FROM]
    return Biology(
        m=inputs["m"],
        selectivity=inputs["selectivity"] / overall_f(analysis, inputs["selectivity"]),
        catch_weights=caught,
        stock_weights=inputs["stock-weights"],
        maturity=inputs["maturity"],
        spawning_weights=inputs.get("spawning-weights"),
        fecundity=inputs.get("fecundity"),
        landed_share=inputs.get("landed-share", 1.0),
        landed_weights=landed,
        f_before_spawning=inputs["f-before-spawning"],
        m_before_spawning=inputs["m-before-spawning"],
        plus_group=analysis[settings.FORECAST_PLUS_GROUP] == "yes",
        first_fished=int((selectivity > 0).argmax()) if first is None else first - ages.start,
        weighted_ages=weighted_ages(analysis),
    )


def biology_of_past_year(analysis: Analysis, year: int) -> Biology:
    """Return an assessed year's own biology, with the forecast's where a table has no value."""
    column, given = window(analysis).years.index(year), {}
    for name, values_of in _inputs(analysis).items():
        if (values := optional(values_of, analysis)) is not None:
            source = biology_source(analysis, name)
            known = source.known[:, column] if source else True
            given[name] = np.where(known, values[:, column], np.nan)
    return biology_from_inputs(analysis, given)


@stage
def future_biology(analysis: Analysis) -> Biology:
    """Return the forecast's usual biology. Weights and maturity are NaN if the stock has none."""
    past(analysis)
    if not overall_f(analysis, selectivity := selectivity_as_given(analysis)) > 0:
        raise StockError(
            "Selectivity is zero over the age range of mean F, so it cannot be scaled. "
            "Change the age range, or type a selectivity in the Forecast inputs table."
        )
    biology = biology_from_inputs(analysis, {})
    _refuse_weightless_catch(analysis, (biology.catch_weights == 0) & (selectivity > 0))
    return biology


def _refuse_weightless_catch(analysis: Analysis, weightless: Mask) -> None:
    used = window(analysis)
    if analysis.table("catch") is not None and past(analysis).f is not None:
        # An age with F but no catch has it only from the terminal F.
        weightless = weightless & (_recent(analysis, known_catch(analysis))[: len(used.ages)] > 0)
    if ages := [age for age, zero in zip(used.ages, weightless, strict=True) if zero]:
        raise StockError(
            f"The forecast has a catch at age {spans(ages)}, where the weight is zero. "
            "Type a weight.",
            table="weights",
            cells=[(age, used.years[-1]) for age in ages],
        )


def yield_biology(analysis: Analysis, biology: Biology) -> Biology:
    """Return the biology for reference points, whose catch weights are those of the yield."""
    return (
        replace(biology, catch_weights=biology.landed)
        if analysis.read(framework_of).yield_is_landings
        else biology
    )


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


def check_needs_of(analysis: Analysis, target: str) -> None:
    """Raise NoData if the stock lacks the weights or maturity that this kind of target needs."""
    if target == "next_ssb":
        mature_biology(analysis)
    elif target in ("catch", "rate", "landings"):
        weighed_biology(analysis)


def spawning_biology(analysis: Analysis) -> Biology:
    """Return the biology, or raise NoData if spawners cannot be calculated from it."""
    biology = future_biology(analysis)
    return mature_biology(analysis) if biology.fecundity is None else biology


@stage
def recent_f(analysis: Analysis) -> float:
    if (typed := analysis[settings.RECENT_F]) is not None:
        return typed
    if past(analysis).f is None:
        raise NoData(
            "A forecast from start numbers has no F status quo. "
            "Set recent_f, or choose another harvest target."
        )
    return float(recent_f_of(analysis, history(analysis)))


def recent_f_of(analysis: Analysis, runs: Reconstruction) -> Array:
    """Return the F status quo of each history, as (...), after any rho adjustment."""
    runs, years = rho_adjusted(analysis, runs), slice(-1, None)
    if not analysis.read(framework_of).status_quo_is_last_f:
        years = chosen_columns(analysis, settings.SELECTIVITY_YEARS)
    if weighted_ages(analysis):
        return floats(mean_f(analysis, runs.f, runs.numbers)[..., years].mean(axis=-1))
    return overall_f(analysis, runs.f[..., years].mean(axis=-1).T)
