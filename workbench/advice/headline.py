"""The figures that stay on screen beside the forecast and the reference points."""

import math
from contextlib import suppress

from yearclass.workbench.advice.assumptions.future_biology import (
    weighed_biology,
)
from yearclass.workbench.advice.assumptions.recruitment import is_uncertain
from yearclass.workbench.advice.forecast.options import abc_and_oy
from yearclass.workbench.advice.forecast.projection import (
    depletion,
    forecast,
    years_ahead,
)
from yearclass.workbench.advice.forecast.tables import planned_advice, projection
from yearclass.workbench.advice.framework import framework_of
from yearclass.workbench.advice.reference import points as reference
from yearclass.workbench.advice.risk import probabilities as risk
from yearclass.workbench.advice.risk.settings import RISK_LEVEL, RISK_OF
from yearclass.workbench.core.headline import Figure
from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.stages import Analysis, optional
from yearclass.workbench.data.window import fish_per_unit


def forecast_figures(analysis: Analysis) -> list[Figure]:
    """Return the headline: the advice year's catch and F, the risk, and the final stock size."""
    if advised := optional(analysis.read(framework_of).figures, analysis):
        return advised
    table, advice = projection(analysis).table, planned_advice(analysis)
    last = years_ahead(analysis)[-1]
    label, size = ("SSB", "ssb") if analysis[RISK_OF] == "ssb" else ("Biomass", "biomass")
    listed = [
        Figure("Catch", advice.catch, "t", advice.year),
        Figure("F", advice.f, "", advice.year),
        Figure(label, table.column(size)[-1], "t", last),
    ]
    if not math.isfinite(listed[2].value):
        fish = table.column("numbers")[-1] * fish_per_unit(analysis)
        listed[2] = Figure("Numbers", fish, "fish", last)
    with suppress(NoData):
        chance = float(risk.risk(analysis, forecast(analysis).run))
        figure = Figure(
            risk.risk_label(analysis), 100 * chance, "%", too_high=chance > analysis[RISK_LEVEL]
        )
        listed[2:2] = [figure] if is_uncertain(analysis) else []
        listed.append(Figure("Total catch", table.column("cumulative_catch")[-1], "t"))
        if rebuilt := risk.year_rebuilt(analysis):
            listed.append(Figure("Rebuilt", rebuilt, "year"))
    return [figure for figure in listed if math.isfinite(figure.value)]


def reference_figures(analysis: Analysis) -> list[Figure]:
    """Return the headline beside the reference points."""
    weighed_biology(analysis)
    if advised := optional(analysis.read(framework_of).figures, analysis):
        return advised
    listed = []
    with suppress(NoData):
        listed.append(Figure("Depletion", 100 * depletion(analysis), "%"))
        name, f = reference.reference(analysis)
        abc, oy = abc_and_oy(analysis)
        listed += [Figure(name, f, ""), Figure("ABC", abc, "t"), Figure("OY", oy, "t")]
    found = {point.name: point.f for point in reference.points(analysis)}
    if fmsy := found["Fmsy"]:
        listed.append(Figure("MSY", float(reference.equilibrium_at(analysis, fmsy).catch), "t"))
    shown = [figure.label for figure in listed]
    others = [(name, found[name]) for name in ("Fmsy", "F0.1") if name not in shown]
    return listed + [Figure(name, value, "") for name, value in others if value]
