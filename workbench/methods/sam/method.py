"""The state-space model as a method."""

from dataclasses import replace

import numpy as np

from yearclass.engine.reconstruction import Reconstruction
from yearclass.engine.state_space.draws import draw_last_states
from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.stock import Stock, with_table
from yearclass.workbench.core.wording import counted
from yearclass.workbench.data.settings import FIRST_YEAR, LAST_YEAR, years_used
from yearclass.workbench.data.yearly import years_of
from yearclass.workbench.methods.finding import Finding, converged
from yearclass.workbench.methods.history import draw_count
from yearclass.workbench.methods.method import SMALL_STEP, Estimation, HistoryBatch, Method
from yearclass.workbench.methods.sam import (
    fitting,
    grid,
    influence,
    observed,
    processes,
    residuals,
    settings,
    tables,
    tying,
)
from yearclass.workbench.methods.sam.inputs import precision_input
from yearclass.workbench.methods.sam.process_error import PROCESS_ERROR
from yearclass.workbench.methods.sam.unsupported import UNSUPPORTED
from yearclass.workbench.methods.settings import SEED


def _history(analysis: Analysis) -> Reconstruction:
    fit = fitting.converged_fit(analysis)
    return fitting.history_of(fit, fit.best.states)


@stage
def _delta_method_runs(analysis: Analysis) -> HistoryBatch:
    known = fitting.uncertainty(analysis)
    states = known.fit.best.states + SMALL_STEP * known.covariance_factor()
    return HistoryBatch(fitting.history_of(known.fit, states), across_years=False)


@stage
def _draws(analysis: Analysis) -> HistoryBatch:
    known, count = fitting.uncertainty(analysis), draw_count(analysis)
    analysis.assume("The draws are from a normal approximation in logs, and not from an MCMC.")
    fit = known.fit
    states = draw_last_states(
        fit, known.parameter_root, years=fit.model.years, count=count, seed=analysis[SEED]
    )
    return HistoryBatch(fitting.history_of(fit, states))


def _convergence(analysis: Analysis) -> Finding:
    fit = fitting.fit(analysis)
    gradient = float(abs(fit.best.gradient[fit.free]).max(initial=0))
    detail = f"the optimiser took {counted(fit.steps, 'step')}."
    if fit.converged:
        try:
            fitting.uncertainty(analysis)
        except NoData as error:
            analysis.warn(f"{error} Tie or fix that parameter, or add a survey.", "fit")
            return converged(False, str(error), "fit", gradient)
    return converged(fit.converged, detail, "fit", gradient)


def _without_last_years(stock: Stock, count: int) -> Stock:
    """Return a peel. As in SAM, each fleet loses its own last years, even if they are empty."""
    shorter, years = stock, years_used(stock)
    for name in residuals.fitted_data(stock):
        table = stock.tables[name]
        last = min(years_of(table)[-1], years[-1]) - count
        late = (
            np.array(table.rows)[:, None] if table.row_name == "year" else np.array(table.columns)
        )
        values = np.where(late > last, np.nan, table.values)
        shorter = with_table(shorter, name, replace(table, values=values))
    return replace(
        shorter,
        settings={**stock.settings, LAST_YEAR.key: years[-1] - count, FIRST_YEAR.key: years[0]},
    )


SAM = Method(
    name=settings.NAME,
    key="m",
    help="SAM's state-space model: N and F are random effects, with estimated process error",
    history=_history,
    allows_gaps=True,
    estimation=Estimation(
        accepts=lambda stock: bool(observed.survey_tables(stock)),
        data=residuals.fitted_data,
        fits=residuals.fits,
        why_left_out="SAM takes one index from each fleet, with no age or length compositions",
        catch_by_age=True,
        years_past_catch=1000,
        fleet_settings=lambda fleet: fleet.all_but_cv,
        peel=_without_last_years,
        linearised=influence.with_other_catches,
        why_no_errors="a parameter is not determined, so there are no standard errors.",
        dome_advice="Tie F at the older ages, and compare.",
    ),
    delta_method_runs=_delta_method_runs,
    draws=_draws,
    process_error=PROCESS_ERROR,
    convergence=_convergence,
    sections=(settings.STRUCTURE,),
    main_settings=(UNSUPPORTED, settings.F_PROCESS, settings.RECRUITS, settings.RECRUIT_BREAKS),
    defaults={FIRST_YEAR.key: observed.first_year, LAST_YEAR.key: observed.last_year},
    configuration=(grid.MODEL,),
    choices=tying.choices,
    figures=tables.figures,
    tables=(grid.MODEL, tables.FIT_TABLE, tables.PARAMETERS, *processes.TABLES),
    charts=processes.MAPS,
    more_inputs=precision_input,
)
