"""The state-space model's fit to the catch and to each survey."""

import numpy as np

from yearclass.engine.state_space.residuals import one_step_residuals
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.data.window import window
from yearclass.workbench.methods.method import DataFit
from yearclass.workbench.methods.sam.fitting import converged_fit
from yearclass.workbench.methods.sam.observed import CATCH, observed, survey_tables


def fitted_data(stock: Stock) -> list[str]:
    return [*survey_tables(stock), CATCH]


@stage
def fits(analysis: Analysis) -> dict[str, DataFit]:
    fit, years, found = converged_fit(analysis), window(analysis).years, {}
    likelihood = fit.best.point.observation_likelihood
    expected = np.exp(likelihood.density.errors.expected(likelihood.predicted)).T
    residuals = one_step_residuals(fit).T
    analysis.assume(
        "Residuals are one step ahead and standardised, from a Kalman filter linearised about "
        "the fit. The first few are left out, because no earlier data predict them."
    )
    for data, own in zip(observed(analysis), fit.structure.observations.columns, strict=True):
        known = np.flatnonzero(np.isfinite(data.values).any(axis=0))
        span = slice(known[0], known[-1] + 1)
        row_name, ages = "age" if data.ages else "", tuple(data.ages)
        found[data.table] = DataFit(
            row_name,
            ages,
            tuple(years[span]),
            data.values[:, span],
            expected[own, span],
            residuals[own, span],
            "one-step-ahead residuals",
        )
    return found
