"""The starting states and the process error that the state-space model gives to a forecast."""

from yearclass.engine.arrays import Array
from yearclass.engine.state_space.draws import draw_last_states, step_f
from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.methods.method import HistoryBatch, ProcessError
from yearclass.workbench.methods.sam import fitting
from yearclass.workbench.methods.settings import SEED


def _last_years(analysis: Analysis, years: int, count: int) -> HistoryBatch:
    fit, parameter_root = fitting.converged_fit(analysis), None
    try:
        parameter_root = fitting.uncertainty(analysis).parameter_root
    except NoData as error:
        analysis.warn(
            f"{error} The forecast takes the parameters as known, so it understates the risk.",
            "projection",
        )
    states = draw_last_states(fit, parameter_root, years=years, count=count, seed=analysis[SEED])
    return HistoryBatch(fitting.history_of(fit, states))


def _survival_sd(analysis: Analysis) -> Array:
    return fitting.converged_fit(analysis).best.point.density.survival.sd[1:]


def _next_f(analysis: Analysis, f: Array, normals: Array) -> Array:
    fit = fitting.converged_fit(analysis)
    return step_f(fit.model, fit.best.point.density.fishing, f, normals)


PROCESS_ERROR = ProcessError(last_years=_last_years, survival_sd=_survival_sd, next_f=_next_f)
