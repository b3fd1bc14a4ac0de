"""Charts by age and year: catch proportions, F, cohorts and influence."""

from dataclasses import replace
from functools import partial

import numpy as np

from yearclass.engine.arrays import floats, positive_logs, ratio
from yearclass.workbench.biology.catch_curves import along_cohorts
from yearclass.workbench.biology.composition import composition
from yearclass.workbench.checks.influence import influence, result_name
from yearclass.workbench.core.chart import Chart, Cursor, NamedChart, Series, heatmap, nearest
from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.table import Table
from yearclass.workbench.data.settings import has_ages
from yearclass.workbench.data.window import window
from yearclass.workbench.methods.history import history

_COHORTS_EACH_SIDE = 2


def _shares(analysis: Analysis) -> Table:
    used, table = window(analysis), analysis.table("catch") or analysis.table("fishery-ages")
    if table is None:
        raise NoData("This chart needs catch at age.")
    table = table.laid_out([age for age in table.rows if age in used.pooled_ages], used.years)
    return replace(table, values=ratio(table.values, np.nansum(table.values, axis=0)))


def _catch_shares(analysis: Analysis, cursor: Cursor) -> Chart:
    return heatmap("Catch proportions", _shares(analysis), cohort=cursor.cohort)


def _strong_cohorts(analysis: Analysis, cursor: Cursor) -> Chart:
    table = _shares(analysis)
    seen = table.values > 0
    logs = positive_logs(table.values)
    mean_at_age = ratio(logs.sum(axis=1, where=seen), seen.sum(axis=1))[:, None]
    table = replace(table, values=logs - mean_at_age)
    return heatmap("Year class strength", table, signed=True, cohort=cursor.cohort)


def _f(analysis: Analysis, cursor: Cursor) -> Chart:
    return heatmap("F at age", window(analysis).table(history(analysis).f), cohort=cursor.cohort)


def _cohort_curves(analysis: Analysis, cursor: Cursor) -> Chart:
    found = composition(analysis)
    cohorts = {born: each for born, each in along_cohorts(found).items() if (each > 0).sum() > 1}
    if not cohorts:
        raise NoData("No year class is seen at two ages.")
    wanted = list(cohorts)[len(cohorts) // 2] if cursor.cohort is None else cursor.cohort
    middle, ages = nearest(cohorts, wanted), floats(found.ages)
    step = -(-len(ages) // 8)
    lines = {
        born: (born + ages[each >= 0], positive_logs(each)[each >= 0])
        for born, each in cohorts.items()
        if abs(born - middle) <= _COHORTS_EACH_SIDE * step and not (born - middle) % step
    }
    series = [Series(*line, "other") for born, line in lines.items() if born != middle]
    series.append(Series(*lines[middle]))
    return Chart(
        "Cohort catch curves", "log", tuple(series), from_zero=False, note=f"{middle} year class"
    )


def _influence(analysis: Analysis, cursor: Cursor) -> Chart:
    table = influence(analysis)
    title = f"% of {result_name(analysis)}"
    return heatmap(title, replace(table, values=100 * table.values), signed=True)


_by_age = partial(NamedChart, follows_cursor=True, applies=has_ages)
CATCH_SHARES = _by_age("catch-shares", "Catch proportions at age, as a heat map", _catch_shares)
STRONG_COHORTS = _by_age("strong-cohorts", "Strong and weak cohorts", _strong_cohorts)
F_MAP = _by_age("f-map", "F at age, as a heat map", _f)
COHORT_CURVES = NamedChart(
    "cohort-curves", "Cohort catch curves", _cohort_curves, follows_cursor=True
)
INFLUENCE_MAP = NamedChart(
    "influence", "Influence map", _influence, shows_baseline=False, on_request=True
)
CHARTS = (CATCH_SHARES, STRONG_COHORTS, F_MAP, COHORT_CURVES, INFLUENCE_MAP)
