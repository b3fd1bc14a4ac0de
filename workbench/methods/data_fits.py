"""Observed and fitted values, for each data set that the method is fitted to."""

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.workbench.core.problems import Label, NoData
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.methods.history import history
from yearclass.workbench.methods.method import DataFit, method_of

FIT, RESIDUALS = "fit-", "residuals-"
"""The prefixes of the names of each data set's charts and tables."""


def log_residual_fit(
    row_name: str, rows: tuple[Label, ...], years: tuple[int, ...], observed: Array, expected: Array
) -> DataFit:
    """Return a fit whose residuals are log(observed / expected)."""
    return DataFit(
        row_name, rows, years, observed, expected, np.log(observed / expected), "log residuals"
    )


def fitted_data(stock: Stock) -> list[str]:
    """Return the names of the data sets that the stock's method may be fitted to."""
    estimation = method_of(stock).estimation
    return estimation.data(stock) if estimation else []


def fits_catch_by_age(stock: Stock) -> bool:
    estimation = method_of(stock).estimation
    return bool(estimation and estimation.catch_by_age)


def data_fit(analysis: Analysis, name: str) -> DataFit:
    history(analysis)
    estimation = analysis.read(method_of).estimation
    if estimation is None or name not in (fits := estimation.fits(analysis)):
        raise NoData(f"No values of {name} are used in the fit.")
    return fits[name]
