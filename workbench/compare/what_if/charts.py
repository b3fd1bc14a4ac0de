"""Charts of the what-if grid: a line for each column, along the rows."""

from functools import partial
from string import ascii_uppercase

import numpy as np

from yearclass.engine.arrays import floats
from yearclass.workbench.advice.risk import probabilities as risk
from yearclass.workbench.advice.risk.settings import RISK_LEVEL, RISK_OF
from yearclass.workbench.compare.what_if.grid import Grid, grid
from yearclass.workbench.compare.what_if.table import column_label, measure_words
from yearclass.workbench.core.chart import Chart, Cursor, Guide, NamedChart, Role, Series
from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.data.settings import has_maturity


def _guides(analysis: Analysis, found: Grid, measure: str) -> list[Guide]:
    if measure == "risk":
        return [Guide("y", 100 * analysis[RISK_LEVEL], "risk limit", limit=True)]
    at_risk = analysis[RISK_OF] == "ssb" or not analysis.read(has_maturity)
    return [Guide("y", found.threshold, "threshold")] if found.threshold and at_risk else []


def _along_rows(measure: str, analysis: Analysis, cursor: Cursor) -> Chart:
    found, unit = grid(analysis), "%" if measure == "risk" else "t"
    if measure == "risk" and found.threshold is None:
        risk.threshold(analysis)  # Raises an error that says what is missing.
    labels = [step.label for step in found.rows.steps]
    numbered = any(isinstance(label, str) for label in labels)
    x = floats(range(1, len(labels) + 1) if numbered else labels)
    order, series = np.argsort(x), []
    values = found.values(measure)[order] * (100 if unit == "%" else 1)
    for j, step in enumerate(found.columns.steps):
        if (known := np.isfinite(values[:, j])).any():
            role: Role = "picked" if column_label(found, step) == cursor.column else "scenario"
            name, letter = found.columns.describe(step), ascii_uppercase[j]
            series.append(Series(x[order][known], values[known, j], role, name, letter, shade=j))
    if not series:
        raise NoData("No cell of the grid has a result.")
    guides, by_catch = _guides(analysis, found, measure), found.rows.target == "catch"
    if by_catch and found.safe and x.min() <= (found.safe.catch or -1) <= x.max():
        guides.append(Guide("x", found.safe.catch or 0, "safe"))
    return Chart(
        "Risk" if measure == "risk" else measure_words(analysis, found, measure),
        unit,
        tuple(sorted(series, key=lambda each: each.role == "picked")),
        x_name="row" if numbered else "catch" if by_catch else found.rows.title,
        x_unit="t" if by_catch else "",
        guides=tuple(guides),
    )


CHARTS = tuple(
    NamedChart(
        f"what-if-{measure}",
        f"{title} in the what-if grid",
        partial(_along_rows, measure),
        follows_cursor=True,
        shows_baseline=False,
        on_request=True,
    )
    for measure, title in (("risk", "Risk"), ("ssb", "Spawning biomass"))
)
