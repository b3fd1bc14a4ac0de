"""The four standard graphs, and the reference points that they and the status are judged by."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from yearclass.engine.arrays import floats
from yearclass.workbench.advice.assumptions.future_biology import f_detail
from yearclass.workbench.advice.framework import counts_depletion, framework_of
from yearclass.workbench.advice.reference import points
from yearclass.workbench.advice.reference.settings import (
    LIMIT_DEPLETION,
    REFERENCE,
    TARGET_DEPLETION,
)
from yearclass.workbench.core.chart import Band, Chart, Guide, Series
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.data.window import window
from yearclass.workbench.files.writers.standard_series import StandardSeries, Yearly
from yearclass.workbench.history.charts import MEAN_F_CHART, SSB_CHART, assumed_word


@dataclass(frozen=True)
class Levels:
    """The reference points of F and of SSB."""

    f: tuple[Guide, ...] = ()
    ssb: tuple[Guide, ...] = ()
    are_chosen: bool = True
    """False if they are only defaults, by which the stock cannot be judged."""


def _adopted(analysis: Analysis, chart: str) -> tuple[Guide, ...]:
    """Return the framework's lines for a chart, with the limit last."""
    with suppress(StockError):  # The cautions say why.
        if lines := analysis.read(framework_of).guides.get(chart):
            return tuple(sorted(lines(analysis), key=lambda line: line.limit))
    return ()


def _of_depletion(analysis: Analysis) -> Levels:
    chosen = any(analysis.read(s.is_set) for s in (LIMIT_DEPLETION, TARGET_DEPLETION, REFERENCE))
    levels = Levels(are_chosen=chosen)
    with suppress(StockError):
        unfished = points.unfished_ssb(analysis)
        shares = (analysis[TARGET_DEPLETION], False), (analysis[LIMIT_DEPLETION], chosen)
        ssb = (Guide("y", each * unfished, f"B{100 * each:g}%", limit) for each, limit in shares)
        levels = replace(levels, ssb=tuple(ssb))
    with suppress(StockError):
        name, f = points.reference(analysis)
        levels = replace(levels, f=(Guide("y", f, name),))
    return levels


def reference_levels(analysis: Analysis) -> Levels:
    if analysis.read(counts_depletion):
        return _of_depletion(analysis)
    return Levels(_adopted(analysis, MEAN_F_CHART.name), _adopted(analysis, SSB_CHART.name))


def _graph(title: str, series: StandardSeries, each: Yearly, *levels: Guide) -> Chart:
    years = floats(series.years)
    return Chart(
        title,
        each.heading.unit.removesuffix("s"),  # As in "94 thousand".
        (Series(years, each.values),),
        bands=(Band(years, each.low, each.high, "95% CI"),) if each.has_interval else (),
        guessed=tuple(years[each.guessed].tolist()),
        assumed=tuple(years[each.assumed].tolist()),
        guides=levels,
        # An interval far wider than its line would flatten the line.
        most=(np.inf, max([2 * np.nanmax(each.values), *(g.value for g in levels)])),
    )


def _catch(series: StandardSeries) -> Chart:
    chart, fitted = _graph("Catch", series, series.catch), series.fitted_catch
    word = assumed_word(fitted=fitted, assumed=series.catch.assumed & ~fitted)
    bars = chart.series
    if discards := series.of.get("discards"):
        bars += (Series(bars[0].x, np.minimum(discards.values, bars[0].y), "discards"),)
    return replace(chart, series=bars, bars=True, assumed_word=word)


def standard_graphs(analysis: Analysis, series: StandardSeries, levels: Levels) -> list[Chart]:
    """Return the graphs of catch, recruitment, F and the stock's size."""
    recruits = _graph("Recruits", series, series.of["recruits"])
    f = _graph("F", series, series.of["mean_f"], *levels.f)
    return [
        _catch(series),
        replace(recruits, detail=f"age {window(analysis).ages.start}", bars=True),
        replace(f, unit="/yr", detail=f_detail(analysis)),
        _graph(series.size.heading.words, series, series.size, *levels.ssb),
    ]
