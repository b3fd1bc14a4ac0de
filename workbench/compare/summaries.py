"""What is kept of a scenario's forecast, once its replicates are freed."""

import numpy as np

from yearclass.workbench.advice import forecast_charts
from yearclass.workbench.advice.assumptions.forecast_settings import ADVICE_YEAR
from yearclass.workbench.advice.forecast import tables as forecast_tables
from yearclass.workbench.advice.forecast.projection import (
    before_advice,
    forecast,
    reported_forecast,
    years_ahead,
)
from yearclass.workbench.advice.framework import framework_of
from yearclass.workbench.advice.headline import forecast_figures
from yearclass.workbench.advice.risk import probabilities as risk
from yearclass.workbench.advice.risk.settings import RISK_LEVEL
from yearclass.workbench.compare.replicates import free_replicates
from yearclass.workbench.core.headline import Figure
from yearclass.workbench.core.stages import Analysis, optional, stage

risk_line = stage(forecast_charts.risk_line)


@stage
def outcome(analysis: Analysis) -> list[float]:
    """Return a row of the table of scenarios."""
    run = reported_forecast(analysis).run
    advice = len(before_advice(analysis))
    chance = optional(lambda each: float(risk.risk(each, forecast(each).run)), analysis)
    return [
        run.catch[:, advice].mean(),
        run.biomass[:, -1].mean(),
        np.nan if chance is None else chance,
        run.ssb[:, -1].mean(),
        run.catch.mean(axis=0).sum(),
        run.f[:, advice].mean(),
        run.biomass[:, 0].mean(),
        optional(risk.year_rebuilt, analysis) or np.nan,
    ]


@stage
def figures(analysis: Analysis) -> list[Figure]:
    """Return a scenario's headline figures.

    Where the usual headline is the first catch option, a scenario's plan does not change it, so
    the figures come from the planned forecast.
    """
    if not analysis.read(framework_of).options_start_with_advice:
        return forecast_figures(analysis)
    catch, _, chance, ssb, _, f, *_ = outcome(analysis)
    year, too_high = analysis[ADVICE_YEAR], chance > analysis[RISK_LEVEL]
    listed = [
        Figure("Catch", catch, "t", year),
        Figure("F", f, "", year),
        Figure(risk.risk_label(analysis), 100 * chance, "%", too_high=too_high),
        Figure("SSB", ssb, "t", years_ahead(analysis)[-1]),
    ]
    return [each for each in listed if np.isfinite(each.value)]


def summarised(run: Analysis) -> Analysis:
    """Return the analysis, with its replicates freed and its summaries kept."""
    free_replicates(run, keep=(outcome, figures, risk_line, forecast_tables.projection))
    return run
