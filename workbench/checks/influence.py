"""The change in one result when a catch, or a setting, is 10% higher."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from yearclass.engine.arrays import Array, Mask, floats
from yearclass.engine.cohort.pooling import pool_numbers
from yearclass.engine.forecast.targets import Target
from yearclass.engine.reconstruction import Reconstruction
from yearclass.workbench.advice.assumptions import assessment_draws
from yearclass.workbench.advice.assumptions import forecast_settings as ahead
from yearclass.workbench.advice.assumptions import recruitment_settings as recruits
from yearclass.workbench.advice.assumptions.chosen_years import chosen_columns
from yearclass.workbench.advice.assumptions.future_biology import weighed_biology
from yearclass.workbench.advice.assumptions.recent_means import RecentMeans
from yearclass.workbench.advice.assumptions.recruitment import recruitment_sigma
from yearclass.workbench.advice.assumptions.rho import rho, rho_adjusted
from yearclass.workbench.advice.forecast import projection
from yearclass.workbench.checks.settings import INFLUENCE_ON
from yearclass.workbench.core.kinds import Number, NumberList, OrAuto
from yearclass.workbench.core.problems import NoData, StockError
from yearclass.workbench.core.stages import Analysis, optional, stage
from yearclass.workbench.core.stock import Stock, with_table
from yearclass.workbench.core.table import Table
from yearclass.workbench.data.biology import weights
from yearclass.workbench.data.settings import FULL_AGE
from yearclass.workbench.data.window import window
from yearclass.workbench.history.intervals import yearly
from yearclass.workbench.history.settings import starts_from_typed_numbers
from yearclass.workbench.methods.forms import form_sections
from yearclass.workbench.methods.history import history
from yearclass.workbench.methods.method import HistoryBatch, depends_on_catch, is_untuned, method_of

MORE = 1.1
TABLE_ROWS = {name: f"{name} table" for name in ("m", "weights", "stock-weights", "catch")}
"""The tables that are raised as a whole, and the label of the row of each."""
MOST_CELLS = 6000
_CELLS_AT_ONCE = 400_000


def _column(analysis: Analysis) -> str:
    column = analysis[INFLUENCE_ON]
    return "numbers" if column == "biomass" and not optional(weights, analysis) else column


def result_name(analysis: Analysis) -> str:
    if analysis[INFLUENCE_ON] == "catch":
        return f"catch in {analysis[ahead.ADVICE_YEAR]}"
    column = _column(analysis)
    name = {"ssb": "SSB", "mean_f": "F"}.get(column, column)
    return f"{name} in {window(analysis).years[-1]}"


def result(analysis: Analysis) -> float:
    if analysis[INFLUENCE_ON] != "catch":
        return float(yearly(analysis, HistoryBatch(history(analysis)), _column(analysis))[-1])
    weighed_biology(analysis)
    targets = projection.plan(analysis)[: len(projection.before_advice(analysis)) + 1]
    return float(projection.operating_model(analysis).project_with(targets).catch[:, -1].mean())


def _result_of(analysis: Analysis, stock: Stock) -> float:
    if analysis[INFLUENCE_ON] == "catch" and analysis[ahead.RHO_ADJUSTMENT] == "yes":
        analysis.assume("In the influence analysis, Mohn's rho is held at its present value.")
        stock = stock.with_settings(rho_adjustment=rho(analysis))
    try:
        return result(analysis.warm_started_run("\0influence", stock))
    except StockError:
        return np.nan


def _mean_noise(analysis: Analysis, variants: HistoryBatch, noise: Array) -> Array:
    """At a set F the catch is linear in recruits, so one replicate with the mean error will do."""
    if len(noise) == 1 or analysis[recruits.RECRUIT_SD] is not None:
        return floats(noise.mean(axis=0, keepdims=True))
    years = chosen_columns(analysis, recruits.RECRUIT_YEARS)
    sd = np.log(variants.runs.numbers[:, 0, years]).std(axis=1)
    own, corrected = recruitment_sigma(analysis), analysis[recruits.BIAS_CORRECTION] == "yes"
    draws = (np.log(noise) + corrected * own**2 / 2) / own
    means = np.exp(sd[:, None, None] * draws).mean(axis=1)
    return floats(means * np.exp(-int(corrected) * sd[:, None] ** 2 / 2))


def _catches_ahead(analysis: Analysis, variants: HistoryBatch) -> Array:
    starts, model = (
        assessment_draws.starts(analysis, variants),
        projection.operating_model(analysis),
    )
    targets = projection.plan(analysis)[: len(projection.before_advice(analysis)) + 1]
    for year, (name, value) in enumerate(projection.planned(analysis)[: len(targets)]):
        if name == "f_times":
            targets[year] = Target("f", value * starts.recent_f)
    batch = replace(
        model,
        numbers=rho_adjusted(analysis, variants.runs).survivors,
        biology=starts.biology,
        curve=starts.curve,
        noise=_mean_noise(analysis, variants, model.noise[:, : len(targets)]),
        survival_noise=None,
    )
    return batch.project_with(targets).catch[:, -1]


def _results_of(analysis: Analysis, runs: Reconstruction) -> Array:
    if analysis[INFLUENCE_ON] == "catch":
        return _catches_ahead(analysis, HistoryBatch(runs))
    return yearly(analysis, HistoryBatch(runs), _column(analysis))[:, -1]


def _by_batch(analysis: Analysis, catch: Array) -> Callable[[Array], Array] | None:
    """Return a function from a batch of catches to results, if the method needs no run for each."""
    method = analysis.read(method_of)
    if rerun := method.rerun:
        return lambda catches: _results_of(analysis, rerun(analysis, catches=catches))
    offered = method.estimation and method.estimation.linearised
    if not offered or (histories := optional(offered, analysis)) is None:
        return None
    analysis.assume(
        "The influence map is a linear approximation to the fit, so a refit will differ a little."
    )
    # A forecast from draws is taken to move as the one from the estimates does.
    scale = result(analysis) / _results_of(analysis, histories(catch[None]))
    return lambda catches: scale * _results_of(analysis, histories(catches))


def _in_one_batch(analysis: Analysis, shape: tuple[int, ...]) -> Mask:
    """Mark the cells that affect the result only through the estimates of N and F."""
    together = np.full(shape, True)
    targets = ("f", "f_times") if analysis.read(is_untuned) else ("f", "f_times", "catch", "rate")
    recent = 1
    if analysis[INFLUENCE_ON] == "catch":
        recent = window(analysis).years.stop - RecentMeans(analysis).years.start
        together &= (
            analysis[recruits.RECRUITMENT] == "mean"
            and not analysis[recruits.RECRUIT_RHO]
            and not analysis.read(starts_from_typed_numbers)
            and all(name in targets for name, _ in projection.planned(analysis))
        )
    used = window(analysis)
    if used.pooled_ages != used.ages:  # These also set the plus group's weight.
        together[len(used.ages) - 1 :, -recent:] = False
    return together


@stage
def influence(analysis: Analysis) -> Table:
    """Return the relative change in the result when each catch alone is 10% higher."""
    used, table, now = window(analysis), analysis.table("catch"), result(analysis)
    if table is None:
        raise NoData("The influence map needs catch at age.")
    if not analysis.read(depends_on_catch):
        raise NoData("With this method, the result does not depend on the catch at age.")
    catch = table.over(used.pooled_ages, used.years)
    if catch.size > MOST_CELLS:
        raise NoData(f"The influence map takes at most {MOST_CELLS:,} cells. Analyse fewer years.")
    results, together = np.where(catch == 0, now, np.nan), _in_one_batch(analysis, catch.shape)
    by_batch = _by_batch(analysis, pool_numbers(np.nan_to_num(catch), len(used.ages)))
    together &= by_batch is not None
    cells, size = np.argwhere(together & (catch > 0)), _CELLS_AT_ONCE // catch.size
    for first in range(0, len(cells), size):
        if first:
            analysis.progress(f"Influence: {first} of {len(cells)}")
        assert by_batch is not None
        ages, years = cells[first : first + size].T
        catches = np.repeat(np.nan_to_num(catch)[None], len(ages), axis=0)
        catches[np.arange(len(ages)), ages, years] *= MORE
        results[ages, years] = by_batch(pool_numbers(catches, len(used.ages)))
    # Which age has the most catch sets a default, and must not flip with a cell.
    held = analysis.stock.with_settings(**{FULL_AGE.key: analysis[FULL_AGE]})
    in_turn = np.argwhere(~together & (catch > 0)).tolist()
    for count, (age, year) in enumerate(in_turn):
        analysis.progress(f"Influence: {count} of {len(in_turn)}")
        edited = table.with_cells(
            {(used.pooled_ages[age], used.years[year]): MORE * catch[age, year]}
        )
        results[age, year] = _result_of(analysis, with_table(held, "catch", edited))
    return Table(tuple(used.pooled_ages), tuple(used.years), results / now - 1)


def _raised(stock: Stock) -> dict[str, Stock]:
    """Return a stock for each numeric setting and each of `TABLE_ROWS`, with that 10% higher."""
    raised = {}
    for section in form_sections(stock).values():
        for setting in section:
            kind = setting.kind.typed if isinstance(setting.kind, OrAuto) else setting.kind
            overridden = setting.key.replace("_", "-") in stock.tables and not setting.is_set(stock)
            if (
                isinstance(kind, Number | NumberList)
                and np.any(setting.of(stock))
                and not overridden
            ):
                with suppress(StockError):
                    higher = (MORE * floats(setting.of(stock))).tolist()
                    raised[setting.key] = stock.with_settings(**{setting.key: higher})
    for name in TABLE_ROWS.keys() & stock.tables.keys():
        higher = replace(stock.tables[name], values=MORE * stock.tables[name].values)
        raised[TABLE_ROWS[name]] = with_table(stock, name, higher)
    return raised


@stage
def influence_of_settings(analysis: Analysis) -> dict[str, float]:
    """Return the relative change in the result for each input that has any, the largest first."""
    now, changes = result(analysis), {}
    for name, stock in _raised(analysis.stock).items():
        analysis.progress(f"Influence of {name}")
        if abs(change := _result_of(analysis, stock) / now - 1) > 1e-7:
            changes[name] = change
    return dict(sorted(changes.items(), key=lambda item: (-round(abs(item[1]), 9), item[0])))
