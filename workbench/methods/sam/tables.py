"""Result tables of the state-space model's fit."""

from dataclasses import replace
from functools import partial

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.engine.state_space.fit import Fit
from yearclass.engine.state_space.parameters import value_and_jacobian
from yearclass.workbench.core.heading import Heading
from yearclass.workbench.core.headline import Figure
from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.sheet import Sheet, sheet_of
from yearclass.workbench.core.stages import Analysis, optional, stage
from yearclass.workbench.core.wording import capital
from yearclass.workbench.methods.fit_tables import (
    FIT_ROW_WORDS,
    fit_result,
    fixing_links,
    parameter_sheet,
    parameters_result,
    with_fixed,
)
from yearclass.workbench.methods.sam import fitting
from yearclass.workbench.methods.sam.words import display_order, parameter_words


def natural_values(fit: Fit) -> tuple[Array, Array]:
    """Return each parameter on its natural scale, and the derivative of that transformation."""
    pairs = (
        value_and_jacobian(role.to_natural_scale, floats([at]))
        for role, at in zip(fit.structure.parameters.roles, fit.best.theta, strict=True)
    )
    value, derivative = floats([(value.item(), derivative.item()) for value, derivative in pairs]).T
    return value, derivative


def _hessian_row(analysis: Analysis) -> tuple[float, str]:
    if not fitting.fit(analysis).converged:
        return np.nan, "Not known until the fit converges"
    try:
        fitting.uncertainty(analysis)
    except NoData as error:
        return False, f"No. {error}"
    return True, "Yes"


def _fit(analysis: Analysis) -> Sheet:
    fit = fitting.fit(analysis)
    gradient = abs(fit.best.gradient[fit.free]).max(initial=0)
    seen = sum(int(fit.model.seen(fleet).sum()) for fleet in fit.model.fleets)
    rows = {
        "converged": (fit.converged, "Yes" if fit.converged else "No: this is not a result"),
        "objective": (fit.best.value, "The negative log-likelihood: lower is better"),
        "largest gradient": (gradient, "Near zero at an optimum"),
        "Hessian positive": _hessian_row(analysis),
        "parameters": (fit.free.sum(), "Estimated, not counting the states N and F"),
        "AIC": (fit.aic, "Lower is better, for the same data"),
        "observations": (seen, "Catches and index values that are fitted"),
    }
    values, remarks = zip(*rows.values(), strict=True)
    return replace(
        sheet_of("name", list(rows), {"value": (floats(values), Heading("Value"))}, remarks),
        mixed_units=True,
        row_words=tuple(FIT_ROW_WORDS.get(name) or capital(name) for name in rows),
    )


@stage
def _parameters(analysis: Analysis) -> Sheet:
    """Return the estimates even without standard errors, so that a parameter can be fixed."""
    fit, known = fitting.converged_fit(analysis), optional(fitting.uncertainty, analysis)
    value, derivative = natural_values(fit)
    errors = derivative * (known.standard_errors if known else np.nan)
    states = np.where(fit.free, np.where(known.at_limit if known else 0, "At a bound", ""), "Fixed")
    order = np.argsort([display_order(name) for name in fit.names], kind="stable")
    names = [fit.names[at] for at in order]
    return replace(
        parameter_sheet(names, value[order], errors[order], states[order].tolist()),
        links=fixing_links(names, value[order], fit.free[order], with_fixed),
        row_words=tuple(map(partial(parameter_words, analysis), names)),
    )


def figures(analysis: Analysis) -> list[Figure]:
    fit = fitting.converged_fit(analysis)
    return [
        Figure("-logL", fit.best.value, "", decimals=2),
        Figure("Par.", int(fit.free.sum()), "", decimals=0),
        Figure("AIC", fit.aic, "", decimals=1),
    ]


FIT_TABLE = fit_result(_fit)
PARAMETERS = parameters_result(_parameters)
