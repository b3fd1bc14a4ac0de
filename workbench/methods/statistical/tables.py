"""Result tables of the statistical model's fit."""

from dataclasses import replace
from functools import partial

import numpy as np

from yearclass.engine.arrays import floats
from yearclass.engine.statistical.fit import Fit
from yearclass.workbench.core.heading import Heading
from yearclass.workbench.core.sheet import Described, Link, Result, Sheet, sheet_of
from yearclass.workbench.core.stages import Analysis, optional, stage
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import table_of
from yearclass.workbench.core.wording import spans
from yearclass.workbench.data.biology import weights
from yearclass.workbench.data.titles import table_title
from yearclass.workbench.data.window import window
from yearclass.workbench.methods.parameter_words import parameter_words
from yearclass.workbench.methods.settings import FIXED
from yearclass.workbench.methods.statistical import fitting, settings
from yearclass.workbench.methods.statistical.settings import PROFILE_OF


def _components(fit: Fit) -> dict[str, float]:
    return {name: float(node.value[0]) for name, node in fit.outcome.misfits.items()}


def _fit(analysis: Analysis) -> Sheet:
    fit = fitting.fit(analysis)
    definite = fit.spread is not None
    rows = {
        "converged": (fit.converged, "Yes" if fit.converged else "No: this is not a result"),
        "objective": (fit.minimum.value, "The negative log posterior: lower is better"),
        "largest gradient": (fit.minimum.largest_gradient, "Under 0.001 counts as converged"),
        "Hessian positive": (definite, "Yes" if definite else f"No: see {fit.least_determined}"),
        "parameters": (fit.estimated.sum(), "Estimated"),
        "at bounds": (len(fit.at_bounds), ", ".join(fit.at_bounds) or "None"),
    }
    rows |= {name: (value, "Its part of the objective") for name, value in _components(fit).items()}
    values, remarks = zip(*rows.values(), strict=True)
    worded = dict(zip(rows, remarks, strict=True))
    worded["at bounds"] = "; ".join(map(parameter_words, fit.at_bounds)) or "None"
    if not definite:
        worded["Hessian positive"] = f"No: see {parameter_words(fit.least_determined)}"
    return replace(
        sheet_of("name", list(rows), {"value": (floats(values), Heading("Value"))}, remarks),
        mixed_units=True,
        row_words=tuple(map(table_title, rows)),
        remark_words=tuple(worded.values()),
    )


def _with_fixed(name: str, value: float | None, stock: Stock) -> Stock:
    """Fix a parameter at a value or, with None, set it free."""
    kept = [item for item in FIXED.of(stock) if item.partition("=")[0] != name]
    fixed = kept if value is None else [*kept, f"{name}={value}"]
    changes: dict[str, object] = {FIXED.key: fixed or None}
    if value is None and name in settings.SWITCHES and settings.SWITCHES[name].of(stock) == "no":
        changes[settings.SWITCHES[name].key] = "yes"
    return stock.with_settings(**changes)


def _parameters(analysis: Analysis) -> Sheet:
    fit = fitting.converged_fit(analysis)
    assert fit.spread is not None
    parameters = fit.objective.parameters
    x = fit.minimum.x
    sd = np.sqrt((fit.spread**2).sum(axis=0))
    value, moved = floats(
        [
            scale.natural(floats([at, at + 1e-6]))
            for scale, at in zip(parameters.scales, x, strict=True)
        ]
    ).T
    columns = {
        "value": (value, Heading("Value", "", "On its natural scale")),
        "se": (
            np.where(fit.minimum.free, (moved - value) * 1e6 * sd, np.nan),
            Heading("s.e.", "", "Its standard error"),
        ),
    }
    states = np.where(fit.minimum.free, "", np.where(fit.estimated, "At a bound", "Fixed")).tolist()
    links = {
        row: Link("fixes it here", partial(_with_fixed, name, float(f"{value[row]:.5g}")))
        if fit.estimated[row]
        else Link("sets it free", partial(_with_fixed, name, None))
        for row, name in enumerate(parameters.names)
    }
    return replace(
        sheet_of("name", parameters.names, columns, states),
        mixed_units=True,
        links=links,
        row_words=tuple(map(parameter_words, parameters.names)),
    )


@stage
def fitted_selectivity(analysis: Analysis) -> Sheet:
    fit, used = fitting.converged_fit(analysis), window(analysis)
    fishery, *_ = (curves := fit.outcome.selectivity).values()
    blocks = [spans(np.array(used.years)[years > 0]) for years in fit.objective.model.block_of_year]
    columns = dict(zip(blocks, fishery.value[0].T, strict=True))
    columns |= {name: node.value[0, :, 0] for name, node in list(curves.items())[1:]}
    table = table_of("age", used.ages, {name: each / each.max() for name, each in columns.items()})
    return Sheet(table, "peak 1", plus_group=used.plus_group)


@stage
def profile(analysis: Analysis) -> Sheet:
    fits, name = fitting.profile(analysis), analysis[PROFILE_OF]
    failed = np.where([fit.converged for fit in fits.values()], 0, np.nan)
    objective = floats([fit.minimum.value for fit in fits.values()]) + failed

    biomass = failed * np.nan
    if each := optional(weights, analysis):
        numbers = floats([fit.at(fit.minimum.x)[0].numbers[:, -1] for fit in fits.values()])
        biomass = numbers @ each.stock[:, -1] + failed
    parts = [_components(fit) for fit in fits.values()]
    columns: Described = {
        "objective": (objective, Heading("Objective", "", "The negative log posterior")),
        "above_best": (
            objective - np.nanmin(objective, initial=np.inf),
            Heading("Above best", "", "Under 1.92 is within a 95% interval"),
        ),
        "biomass": (
            biomass,
            Heading(f"Biomass {window(analysis).years[-1]}", "t", "In the last year"),
        ),
        **{
            part: (
                floats([each[part] for each in parts]) + failed,
                Heading(table_title(part), "", "Its part"),
            )
            for part in parts[0]
        },
    }
    return sheet_of(name, list(fits), columns, ["" if each == 0 else "Failed" for each in failed])


FIT_TABLE = Result("fit", "Model fit", "Convergence, and the objective by component", _fit)
PARAMETERS = Result("parameters", "Parameters", "Estimates and standard errors", _parameters)
FITTED_SELECTIVITY = Result(
    "fitted-selectivity", "Selectivity", "By block of years, and by survey", fitted_selectivity
)
PROFILE = Result(
    "profile", "Profile", "The fit at each value of M or steepness", profile, on_request=True
)
