"""The statistical model as a method."""

from yearclass.engine.arrays import Array
from yearclass.engine.statistical.fit import LARGEST_GRADIENT
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.subject import Section
from yearclass.workbench.data.biology_settings import M
from yearclass.workbench.data.fleets import fleets_used
from yearclass.workbench.data.settings import has_history
from yearclass.workbench.methods.finding import (
    TERMINAL_F_ESTIMATED,
    Finding,
    converged,
    terminal_f_finding,
)
from yearclass.workbench.methods.method import METHOD, SMALL_STEP, Estimation, HistoryBatch, Method
from yearclass.workbench.methods.settings import TERMINAL_F
from yearclass.workbench.methods.statistical import fitting, settings, tables
from yearclass.workbench.methods.statistical.charts import PROFILE_CHART, SELECTIVITY_CHART
from yearclass.workbench.methods.statistical.influence import with_other_catches
from yearclass.workbench.methods.statistical.model import model
from yearclass.workbench.methods.statistical.residuals import model_data, model_fits
from yearclass.workbench.methods.statistical.weighting import WEIGHTING


def _has_no_index_or_effort(stock: Stock) -> bool:
    return not fleets_used(stock) and not settings.has_effort(stock)


def _estimated(stock: Stock) -> list[str]:
    return [
        name for name, switch in settings.ESTIMATION_SWITCHES.items() if switch.is_at("yes")(stock)
    ]


@stage
def _delta_method_runs(analysis: Analysis) -> HistoryBatch:
    fit = fitting.converged_fit(analysis)
    assert fit.covariance_root is not None
    return HistoryBatch(*fit.history_at(fit.minimum.x + SMALL_STEP * fit.covariance_root))


@stage
def _draws(analysis: Analysis) -> HistoryBatch:
    fit, drawn = fitting.converged_fit(analysis), fitting.chains(analysis).draws
    each, parameters = drawn.reshape(-1, drawn.shape[-1]), fit.objective.parameters
    named = {
        name: parameters.transforms[index].natural(each[:, index])
        for index, name in enumerate(parameters.names)
        if name in settings.ESTIMATION_SWITCHES and fit.estimated[index]
    }
    return HistoryBatch(*fit.history_at(each), named, drawn[..., fit.estimated])


def _convergence(analysis: Analysis) -> Finding:
    fit = fitting.fit(analysis)
    gradient = fit.minimum.largest_gradient
    detail = "the gradient is that of the negative log-likelihood, at its largest."
    if fit.covariance_root is None:
        detail = f"the data do not determine {fit.least_determined}."
    return converged(fit.converged, detail, tables.FIT_TABLE.name, gradient, LARGEST_GRADIENT)


def _terminal_f_finding(analysis: Analysis, total_at_age: Array) -> Finding:
    if model(analysis).terminal_f_prior:
        return terminal_f_finding(
            1, "a prior holds the last year's F near terminal_f.", "Add a survey."
        )
    return TERMINAL_F_ESTIMATED


STATISTICAL = Method(
    name="statistical",
    help="statistical catch-at-age: a forward model, fitted to all the data at once",
    history=lambda analysis: fitting.fitted_history(analysis)[0],
    needs=has_history,
    allows_gaps=True,
    estimation=Estimation(
        accepts=lambda stock: True,
        data=model_data,
        fits=model_fits,
        fleet_settings=lambda fleet: fleet.all,
        terminal_f_check=_terminal_f_finding,
        linearised=with_other_catches,
        dome_advice="Compare with selectivity_form=logistic.",
    ),
    delta_method_runs=_delta_method_runs,
    draws=_draws,
    estimated=_estimated,
    curve_shape=settings.MODEL_RECRUITMENT.of,
    curve=lambda analysis: fitting.fitted_history(analysis)[1],
    convergence=_convergence,
    sections=(settings.STRUCTURE, WEIGHTING),
    main_settings=(TERMINAL_F, settings.SELECTIVITY_FORM, settings.MODEL_RECRUITMENT),
    forms={tables.PROFILE.name: Section("Profile", (settings.PROFILE_OF, settings.PROFILE_VALUES))},
    settings_after={
        METHOD: (settings.PRESET, settings.CATCHABILITY),
        M: (settings.ESTIMATE_M, settings.M_PRIOR_SD, TERMINAL_F.where(_has_no_index_or_effort)),
    },
    tables=(tables.FIT_TABLE, tables.PARAMETERS, tables.FITTED_SELECTIVITY, tables.PROFILE),
    charts=(SELECTIVITY_CHART, PROFILE_CHART),
)
