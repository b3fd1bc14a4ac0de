"""Retrospective peels, and their Mohn's rho."""

from dataclasses import replace

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.summaries.retrospective import mohns_rho
from yearclass.workbench.core.problems import NoData, StockError
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.wording import spans
from yearclass.workbench.data.fleets import data_table
from yearclass.workbench.data.settings import FULL_AGE, years_known
from yearclass.workbench.data.window import window
from yearclass.workbench.data.yearly import years_of, years_with_values
from yearclass.workbench.history.measures import MEASURES
from yearclass.workbench.history.settings import PEELS
from yearclass.workbench.history.stock_size import has_collapsed, size_measure
from yearclass.workbench.methods.data_fits import fitted_data
from yearclass.workbench.methods.history import history
from yearclass.workbench.methods.method import depends_on_catch, method_of

_FEWEST_YEARS = 3
_DIVERGED_FACTOR = 5


def peeled(analysis: Analysis, name: str) -> tuple[Array, list[Array]]:
    """Return a measure by year in the full run, and in each peel."""
    values = MEASURES[name].values
    return values(analysis), [values(peel) for peel in peels(analysis)]


def has_diverged(analysis: Analysis, peel: Analysis) -> bool:
    """Return whether a peel has lost the scale of the stock, and not just revised it."""
    values = MEASURES[size_measure(analysis)].values
    times = 1 + mohns_rho(values(analysis), [values(peel)])
    return has_collapsed(peel) or not 1 / _DIVERGED_FACTOR < times < _DIVERGED_FACTOR


def peel_ends(analysis: Analysis) -> range:
    return window(analysis).years[_FEWEST_YEARS - 1 : -1][::-1][: analysis[PEELS]]


def _report_empty_last_years(analysis: Analysis) -> None:
    """Say where each fleet's peels start, if its table ends in years with no value."""
    last = window(analysis).years[-1]
    for name in analysis.read(fitted_data):
        if (table := data_table(analysis, name)) is None:
            continue
        usable = replace(table, values=np.where(table.values > 0, table.values, np.nan))
        known, end = years_with_values(usable), years_of(table)[-1]
        if not (analysed := [year for year in known if year <= last]):
            continue
        if empty := range(analysed[-1] + 1, min(end, last) + 1):
            analysis.assume(
                f"{name} has no values in {spans(empty)}. As in SAM, the retrospective counts an "
                "empty year among the years that it takes off that table.",
                name,
            )
        if end > last == analysis.read(years_known)[-1]:
            analysis.assume(
                f"{name} runs to {end}, but there are no data after {last}, so the retrospective "
                f"counts back from {last}. SAM would count from {end}, so its Mohn's rho differs.",
                name,
            )


@stage
def peels(analysis: Analysis) -> list[Analysis]:
    """Return the retrospective runs that gave a result, the longest first."""
    history(analysis)
    if not analysis.read(depends_on_catch):
        raise NoData("With this method N and F are given, so every peel would be the same.")
    found = []
    if not (last_years := peel_ends(analysis)):
        raise NoData(f"A retrospective needs more than {_FEWEST_YEARS} years.")
    estimation = analysis.read(method_of).estimation
    own_peel = estimation.peel if estimation else None
    if own_peel:
        _report_empty_last_years(analysis)
    for count, year in enumerate(last_years, start=1):
        analysis.progress(f"Retrospective: {count} of {len(last_years)}")
        try:
            whole = analysis.stock.with_settings(**{FULL_AGE.key: analysis[FULL_AGE]})
            shorter = own_peel(whole, count) if own_peel else whole.with_settings(last_year=year)
            peel = analysis.warm_started_run(f"\0peel {count}", shorter)
            if not history(peel).converged:
                analysis.warn(f"The retrospective run to {year} did not converge.", "retrospective")
            elif has_diverged(analysis, peel):
                analysis.warn(
                    f"The retrospective run to {year} diverged, so Mohn's rho means little.",
                    "retrospective",
                )
            found.append(peel)
        except StockError as error:
            analysis.warn(f"The retrospective run to {year} is left out. {error}", "retrospective")
    if not found:
        raise NoData("No retrospective run gave a result. Press w for the reasons.")
    return found


def rho_of_size(analysis: Analysis) -> float:
    """Return Mohn's rho of the stock's size. Peels that diverged are left out, unless all did."""
    values = MEASURES[size_measure(analysis)].values
    kept = [peel for peel in peels(analysis) if not has_diverged(analysis, peel)]
    return mohns_rho(values(analysis), [values(peel) for peel in kept or peels(analysis)])
