"""Charts of the reconstruction."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from yearclass.engine.arrays import Array, Mask, floats
from yearclass.workbench.core.chart import Band, Chart, Cursor, NamedChart, Series, nearest
from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.stages import Analysis, optional
from yearclass.workbench.data.window import fish_per_unit, mean_f_detail, window
from yearclass.workbench.history import abundance
from yearclass.workbench.history.intervals import WITH_INTERVALS, interval
from yearclass.workbench.history.measures import DISCARDS, MEASURES
from yearclass.workbench.history.tables_by_year import sensitivity_totals
from yearclass.workbench.methods.history import history
from yearclass.workbench.methods.method import is_untuned, method_of

Draw = Callable[[Analysis, Cursor], Chart]


def _line(title: str, unit: str, x: Array, y: Array, guessed: Mask, x_name: str) -> Chart:
    return Chart(title, unit, (Series(x, y),), x_name=x_name, guessed=tuple(x[guessed].tolist()))


def assumed_word(*, fitted: Mask, assumed: Mask) -> str:
    """Return the legend's label for the years whose values are not observed."""
    kinds = {"fitted": fitted, "assumed": assumed}
    return " or ".join(word for word, years in kinds.items() if years.any())


def yearly_chart(analysis: Analysis, title: str, name: str) -> Chart:
    """Return the chart of a measure by year, with its interval if the method gives one."""
    measure, years = MEASURES[name], floats(window(analysis).years)
    scale = fish_per_unit(analysis) if measure.unit == "fish" else 1.0
    values = measure.values(analysis) * scale
    chart = _line(
        title, measure.unit, years, values, measure.depends_on_terminal_f(analysis), "year"
    )
    if (assumed := measure.assumed(analysis)).any():
        no_data = assumed & MEASURES["mean_f"].assumed(analysis)
        word = assumed_word(fitted=assumed & ~no_data, assumed=no_data)
        chart = replace(chart, assumed=tuple(years[assumed].tolist()), assumed_word=word)
    if name in WITH_INTERVALS and (found := optional(partial(interval, name=name), analysis)):
        # A band far wider than its line would flatten the line.
        band = Band(years, found.low * scale, found.high * scale, "90% CI")
        chart = replace(chart, bands=(band,), most=(np.inf, 3 * values.max()))
    return chart


def or_numbers(in_weight: Draw, in_numbers: Draw) -> Draw:
    """Return a chart function that uses numbers if the stock has no weights."""

    def draw(analysis: Analysis, cursor: Cursor) -> Chart:
        try:
            return in_weight(analysis, cursor)
        except NoData:
            return in_numbers(analysis, cursor)

    return draw


def _measure(title: str, name: str, *, bars: bool = False) -> Draw:
    return lambda analysis, cursor: replace(yearly_chart(analysis, title, name), bars=bars)


def _mean_f(analysis: Analysis, cursor: Cursor) -> Chart:
    ages = mean_f_detail(analysis)
    return replace(yearly_chart(analysis, "Mean F", "mean_f"), unit="/yr", detail=ages)


def _catch(analysis: Analysis, cursor: Cursor) -> Chart:
    chart = replace(yearly_chart(analysis, "Catch", "yield"), bars=True)
    discards = optional(DISCARDS.values, analysis)
    if discards is None or not (bars := chart.bar_series):
        return chart
    return replace(chart, series=(bars, Series(bars.x, np.minimum(discards, bars.y), "discards")))


def _recruitment(analysis: Analysis, cursor: Cursor) -> Chart:
    age = f"age {window(analysis).ages.start}"
    return replace(yearly_chart(analysis, "Recruits", "recruits"), detail=age, bars=True)


def _sensitivity_range(title: str, name: str) -> Draw:
    def draw(analysis: Analysis, cursor: Cursor) -> Chart:
        chart = yearly_chart(analysis, title, name)
        runs = sensitivity_totals(analysis)[name]
        runs = runs.reshape(-1, runs.shape[-1])
        runs = runs * (fish_per_unit(analysis) if chart.unit == "fish" else 1.0)
        band = Band(chart.series[0].x, runs.min(axis=0), runs.max(axis=0), "M, F range")
        return replace(chart, bands=(band,), most=(np.inf, np.inf))

    return draw


def _f_at_age(analysis: Analysis, cursor: Cursor) -> Chart:
    used, f = window(analysis), history(analysis).f
    year = nearest(used.years, cursor.year)
    ages, column = floats(used.ages), used.years.index(year)
    guessed = abundance.cells_depending_on_terminal_f(analysis)[:, column]
    chart = _line(f"F in {year}", "/yr", ages, f[:, column], guessed, "age")
    return replace(
        chart, series=(Series(ages, f.mean(axis=1), "other", "mean of years"), *chart.series)
    )


def _cohort(analysis: Analysis, cursor: Cursor) -> Chart:
    used, run = window(analysis), history(analysis)
    true_ages = used.ages[:-1] if used.plus_group else used.ages
    year = nearest(used.years, cursor.year)
    age = true_ages[len(true_ages) // 2] if cursor.age is None else cursor.age
    year_class = year - nearest(true_ages, age)
    ages = np.array(true_ages)
    seen = np.isin(year_class + ages, used.years)
    cells = (ages - used.ages.start, np.where(seen, year_class + ages - used.years.start, 0))
    x, fish = floats(ages), np.where(seen, fish_per_unit(analysis), np.nan)
    guessed = abundance.cells_depending_on_terminal_f(analysis)[cells] & seen
    chart = _line(f"{year_class} year class", "fish", x, run.numbers[cells] * fish, guessed, "age")
    label = "fitted catch" if analysis.read(method_of).allows_gaps else "catch"
    caught = Series(x, run.catch[cells] * fish, "other", label)
    return replace(chart, series=(caught, *chart.series))


BIOMASS_CHART = NamedChart(
    "biomass", "Biomass", or_numbers(_measure("Biomass", "biomass"), _measure("Numbers", "numbers"))
)
MEAN_F_CHART = NamedChart("mean-f", "Mean F", _mean_f)
RECRUITS_CHART = NamedChart("recruitment", "Recruitment", _recruitment)
SSB_CHART = NamedChart("ssb", "Spawning biomass", _measure("Spawning biomass", "ssb"))
CATCH_CHART = NamedChart(
    "catch",
    "Catch",
    or_numbers(_catch, _measure("Catch", "catch_numbers", bars=True)),
)
COHORT_CHART = NamedChart("cohort", "Year class at the cursor", _cohort, follows_cursor=True)
F_CHART = NamedChart(
    "f-at-age", "F at age, in the year at the cursor", _f_at_age, follows_cursor=True
)
RANGE_CHART = NamedChart(
    "range",
    "Mean biomass, with its range over M and terminal F",
    or_numbers(
        _sensitivity_range("Mean biomass", "mean_biomass"), _sensitivity_range("Numbers", "numbers")
    ),
    applies=is_untuned,
)
PRODUCTION_CHART = NamedChart(
    "production",
    "Surplus production",
    lambda analysis, cursor: yearly_chart(analysis, "Surplus production", "surplus_production"),
)
CHARTS = (
    *(BIOMASS_CHART, MEAN_F_CHART, RECRUITS_CHART, SSB_CHART, CATCH_CHART),
    *(COHORT_CHART, F_CHART, RANGE_CHART, PRODUCTION_CHART),
)
