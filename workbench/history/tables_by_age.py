"""Result tables with a row for each age."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from yearclass.engine.arrays import Array, ratio
from yearclass.engine.summaries.averages import relative_f
from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.sheet import Result, Sheet
from yearclass.workbench.core.stages import Analysis, Stage
from yearclass.workbench.core.table import Table
from yearclass.workbench.core.wording import spans
from yearclass.workbench.data.biology import weights
from yearclass.workbench.data.settings import FULL_AGE, NUMBER_UNIT, TONNES_IN, WEIGHT_UNIT
from yearclass.workbench.data.window import fish_per_unit, full_age_row, mean_f_label, window
from yearclass.workbench.history import abundance
from yearclass.workbench.history.measures import MEASURES
from yearclass.workbench.history.settings import PERIOD_YEARS
from yearclass.workbench.methods.history import history


def _sheet(
    analysis: Analysis,
    values: Array,
    unit: str,
    foot: tuple[str, Array] | None,
    *,
    estimated: bool = True,
) -> Sheet:
    used = window(analysis)
    guessed = abundance.cells_depending_on_terminal_f(analysis) if estimated else None
    return Sheet(used.table(values), unit, guessed, foot=foot, plus_group=used.plus_group)


def _tonnes(values: Stage[Array], *, estimated: bool = True) -> Callable[[Analysis], Sheet]:
    def sheet(analysis: Analysis) -> Sheet:
        tonnes = values(analysis)
        return _sheet(analysis, tonnes, "t", ("total", tonnes.sum(axis=0)), estimated=estimated)

    return sheet


def _numbers(analysis: Analysis) -> Sheet:
    numbers = history(analysis).numbers
    return _sheet(analysis, numbers, analysis[NUMBER_UNIT], ("total", numbers.sum(axis=0)))


def _f(analysis: Analysis) -> Sheet:
    f, mean = history(analysis).f, MEASURES["mean_f"].values(analysis)
    assumed = np.broadcast_to(MEASURES["mean_f"].assumed(analysis), f.shape)
    return replace(_sheet(analysis, f, "per year", (mean_f_label(analysis), mean)), assumed=assumed)


def _yield(analysis: Analysis) -> Sheet:
    sheet = _tonnes(abundance.catch_weight, estimated=False)(analysis)
    fitted = np.broadcast_to(abundance.catch_is_fitted(analysis), sheet.table.values.shape)
    return replace(sheet, assumed=fitted)


def _cumulative_f(analysis: Analysis) -> Sheet:
    if (values := history(analysis).cumulative_f) is None:
        raise NoData("Cumulative F is only for the methods that start from an assumed terminal F.")
    return _sheet(analysis, values, "", None)


def _start_weights(analysis: Analysis) -> Sheet:
    tonnes = weights(analysis).stock / fish_per_unit(analysis)
    unit = analysis[WEIGHT_UNIT]
    return _sheet(analysis, tonnes / TONNES_IN[unit], unit, None, estimated=False)


def _growth_shares(analysis: Analysis) -> Sheet:
    growth = abundance.production(analysis).growth
    shares = 100 * ratio(growth, growth.sum(axis=0))
    return _sheet(analysis, shares, "%", ("total", shares.sum(axis=0)))


def _relative_f(analysis: Analysis) -> Sheet:
    used, length = window(analysis), analysis[PERIOD_YEARS]
    periods = [slice(start, start + length) for start in range(0, len(used.years), length)]
    values = relative_f(history(analysis).f, full_age=full_age_row(analysis), periods=periods)
    table = Table(tuple(used.ages), tuple(spans(used.years[part]) for part in periods), values)
    if np.isnan(values).any():
        analysis.warn(
            "Relative F is empty for periods with no catch at the age of full recruitment "
            "(full_age)."
        )
    guessed = abundance.cells_depending_on_terminal_f(analysis)
    marks = np.column_stack([guessed[:, period].any(axis=1) for period in periods])
    return Sheet(table, f"age {analysis[FULL_AGE]} = 1", marks, plus_group=used.plus_group)


NUMBERS = Result("numbers", "Numbers", "Numbers at the start of the year", _numbers)
F_AT_AGE = Result("f", "F at age", "Fishing mortality", _f)
BIOMASS_AT_AGE = Result(
    "biomass", "Biomass at age", "Biomass at the start of the year", _tonnes(abundance.biomass)
)
SSB_AT_AGE = Result(
    "ssb", "SSB at age", "Spawning stock biomass", _tonnes(abundance.spawning_biomass)
)
RESULTS = (
    NUMBERS,
    F_AT_AGE,
    BIOMASS_AT_AGE,
    Result(
        "mean-biomass",
        "Mean biomass",
        "Biomass averaged through the year",
        _tonnes(abundance.mean_biomass),
    ),
    SSB_AT_AGE,
    Result("yield", "Yield at age", "Catch in weight", _yield),
    Result("start-weights", "Start weights", "Weights at the start of the year", _start_weights),
    Result(
        "growth-shares",
        "Growth shares",
        "Each age's share of the production from growth",
        _growth_shares,
    ),
    Result(
        "relative-f",
        "Relative F",
        "F at age in each period, relative to F at full recruitment",
        _relative_f,
    ),
    Result(
        "cumulative-f",
        "Cumulative F",
        "F summed along each cohort, from each cell to the terminal F",
        _cumulative_f,
    ),
)
