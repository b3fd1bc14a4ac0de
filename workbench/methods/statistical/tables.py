"""Result tables of the statistical model's fit."""

from dataclasses import replace

import numpy as np

from yearclass.engine.arrays import floats
from yearclass.engine.statistical.fit import Fit
from yearclass.workbench.core.heading import Heading
from yearclass.workbench.core.sheet import Described, Result, Sheet, sheet_of
from yearclass.workbench.core.stages import Analysis, optional, stage
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import table_of
from yearclass.workbench.core.wording import spans
from yearclass.workbench.data.biology import weights
from yearclass.workbench.data.titles import table_title
from yearclass.workbench.data.window import window
from yearclass.workbench.methods.fit_tables import (
    FIT_ROW_WORDS,
    fit_result,
    fixing_links,
    parameter_sheet,
    parameters_result,
    with_fixed,
)
from yearclass.workbench.methods.parameter_words import parameter_words
from yearclass.workbench.methods.statistical import fitting, settings
from yearclass.workbench.methods.statistical.settings import PROFILE_OF

_ROW_WORDS = {
    **FIT_ROW_WORDS,
    "first year": "Initial numbers",
    "terminal F guess": "Terminal F prior",
}
_COMPONENT = "A component of the objective"


def _row_title(name: str) -> str:
    return _ROW_WORDS.get(name) or table_title(name)


def _components(fit: Fit) -> dict[str, float]:
    return {name: float(node.value[0]) for name, node in fit.output.components.items()}


def _fit(analysis: Analysis) -> Sheet:
    fit = fitting.fit(analysis)
    definite = fit.covariance_root is not None
    rows = {
        "converged": (fit.converged, "Yes" if fit.converged else "No: this is not a result"),
        "objective": (fit.minimum.value, "The negative log posterior: lower is better"),
        "largest gradient": (fit.minimum.largest_gradient, "Under 0.001 counts as converged"),
        "Hessian positive": (definite, "Yes" if definite else f"No: see {fit.least_determined}"),
        "parameters": (fit.estimated.sum(), "The number that are estimated"),
        "at bounds": (len(fit.at_bounds), ", ".join(fit.at_bounds) or "None"),
    }
    rows |= {name: (value, _COMPONENT) for name, value in _components(fit).items()}
    values, remarks = zip(*rows.values(), strict=True)
    worded = dict(zip(rows, remarks, strict=True))
    worded["at bounds"] = "; ".join(map(parameter_words, fit.at_bounds)) or "None"
    if not definite:
        worded["Hessian positive"] = f"No: see {parameter_words(fit.least_determined)}"
    return replace(
        sheet_of("name", list(rows), {"value": (floats(values), Heading("Value"))}, remarks),
        mixed_units=True,
        row_words=tuple(map(_row_title, rows)),
        remark_words=tuple(worded.values()),
    )


def _with_fixed(name: str, value: float | None, stock: Stock) -> Stock:
    """Fix or free a parameter. Freeing M or steepness also switches its estimation on."""
    if (
        value is None
        and name in settings.ESTIMATION_SWITCHES
        and settings.ESTIMATION_SWITCHES[name].of(stock) == "no"
    ):
        stock = stock.with_settings(**{settings.ESTIMATION_SWITCHES[name].key: "yes"})
    return with_fixed(name, value, stock)


def _parameters(analysis: Analysis) -> Sheet:
    fit = fitting.converged_fit(analysis)
    assert fit.covariance_root is not None
    parameters = fit.objective.parameters
    x = fit.minimum.x
    sd = np.sqrt((fit.covariance_root**2).sum(axis=0))
    value, moved = floats(
        [
            scale.natural(floats([at, at + 1e-6]))
            for scale, at in zip(parameters.transforms, x, strict=True)
        ]
    ).T
    errors = np.where(fit.minimum.free, (moved - value) * 1e6 * sd, np.nan)
    states = np.where(fit.minimum.free, "", np.where(fit.estimated, "At a bound", "Fixed")).tolist()
    return replace(
        parameter_sheet(parameters.names, value, errors, states),
        links=fixing_links(parameters.names, value, fit.estimated, _with_fixed),
        row_words=tuple(map(parameter_words, parameters.names)),
    )


@stage
def fitted_selectivity(analysis: Analysis) -> Sheet:
    fit, used = fitting.converged_fit(analysis), window(analysis)
    fishery, *_ = (curves := fit.output.selectivity).values()
    blocks = [spans(np.array(used.years)[years > 0]) for years in fit.objective.model.block_of_year]
    columns = dict(zip(blocks, fishery.value[0].T, strict=True))
    columns |= {name: node.value[0, :, 0] for name, node in list(curves.items())[1:]}
    table = table_of("age", used.ages, {name: each / each.max() for name, each in columns.items()})
    return Sheet(table, "maximum 1", plus_group=used.plus_group)


@stage
def profile(analysis: Analysis) -> Sheet:
    fits, name = fitting.profile(analysis), analysis[PROFILE_OF]
    failed = np.where([fit.converged for fit in fits.values()], 0, np.nan)
    objective = floats([fit.minimum.value for fit in fits.values()]) + failed

    biomass = failed * np.nan
    if each := optional(weights, analysis):
        numbers = floats([fit.history_at(fit.minimum.x)[0].numbers[:, -1] for fit in fits.values()])
        biomass = numbers @ each.stock[:, -1] + failed
    parts = [_components(fit) for fit in fits.values()]
    columns: Described = {
        "objective": (objective, Heading("Objective", "", "The negative log posterior")),
        "above_best": (
            objective - np.nanmin(objective, initial=np.inf),
            Heading(
                "Change",
                "",
                "The objective less its minimum. Values under 1.92 are within the 95% interval",
            ),
        ),
        "biomass": (
            biomass,
            Heading(
                f"Biomass {window(analysis).years[-1]}",
                "t",
                "Biomass at the start of the last year",
            ),
        ),
        **{
            part: (
                floats([each[part] for each in parts]) + failed,
                Heading(_row_title(part), "", _COMPONENT),
            )
            for part in parts[0]
        },
    }
    return sheet_of(name, list(fits), columns, ["" if each == 0 else "Failed" for each in failed])


FIT_TABLE = fit_result(_fit)
PARAMETERS = parameters_result(_parameters)
FITTED_SELECTIVITY = Result(
    "fitted-selectivity",
    "Selectivity",
    "Selectivity at age, for each time block of the fishery and for surveys",
    fitted_selectivity,
)
PROFILE = Result(
    "profile", "Profile", "The likelihood profile over M or steepness", profile, on_request=True
)
