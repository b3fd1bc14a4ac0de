"""Result tables of the statistical model's fit."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.workbench.analysis.history import Variants
from yearclass.workbench.analysis.uncertainty import yearly
from yearclass.workbench.core.sheet import Described, Link, Result, Sheet, sheet_of
from yearclass.workbench.core.stages import Analysis, optional, stage
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import table_of
from yearclass.workbench.core.wording import spans
from yearclass.workbench.data.window import window
from yearclass.workbench.settings import statistical as settings
from yearclass.workbench.settings.diagnostics import PROFILE_OF

if TYPE_CHECKING:
    from yearclass.engine.statistical.fit import Fit

_SWITCHES = {"m": settings.ESTIMATE_M, "steepness": settings.ESTIMATE_STEEPNESS}


def _components(fit: "Fit") -> dict[str, float]:
    return {name: float(node.value[0]) for name, node in fit.outcome.misfits.items()}


def _fit(analysis: Analysis) -> Sheet:
    from yearclass.workbench.analysis.statistical import fitting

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
    return Sheet(table_of("name", list(rows), {"value": floats(values)}, remarks), mixed_units=True)


def _with_fixed(name: str, value: float | None, stock: Stock) -> Stock:
    """Fix a parameter at a value or, with None, set it free."""
    kept = [item for item in settings.FIXED.of(stock) if item.partition("=")[0] != name]
    changes: dict[str, object] = {
        settings.FIXED.key: [*kept, *[f"{name}={value}"] * (value is not None)] or None
    }
    if value is None and name in _SWITCHES and _SWITCHES[name].of(stock) == "no":
        changes[_SWITCHES[name].key] = "yes"
    return stock.with_settings(**changes)


def _parameters(analysis: Analysis) -> Sheet:
    from yearclass.workbench.analysis.statistical import fitting

    fit = fitting.converged_fit(analysis)
    assert fit.spread is not None
    parameters, x, sd = (
        fit.objective.parameters,
        fit.minimum.x,
        np.sqrt((fit.spread**2).sum(axis=0)),
    )
    value, moved = floats(
        [
            scale.natural(floats([at, at + 1e-6]))
            for scale, at in zip(parameters.scales, x, strict=True)
        ]
    ).T
    columns = {
        "value": (value, "On its natural scale"),
        "se": (
            np.where(fit.minimum.free, (moved - value) * 1e6 * sd, np.nan),
            "Its standard error",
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
        sheet_of("name", parameters.names, columns, states), mixed_units=True, links=links
    )


@stage
def fitted_selectivity(analysis: Analysis) -> Sheet:
    from yearclass.workbench.analysis.statistical import fitting

    fit, used = fitting.converged_fit(analysis), window(analysis)
    fishery, *_ = (curves := fit.outcome.selectivity).values()
    blocks = [spans(np.array(used.years)[years > 0]) for years in fit.objective.model.block_of_year]
    columns = dict(zip(blocks, fishery.value[0].T, strict=True))
    columns |= {name: node.value[0, :, 0] for name, node in list(curves.items())[1:]}
    table = table_of("age", used.ages, {name: each / each.max() for name, each in columns.items()})
    return Sheet(table, "peak 1", plus_group=used.plus_group)


@stage
def profile(analysis: Analysis) -> Sheet:
    from yearclass.workbench.analysis.statistical import fitting

    fits, name = fitting.profile(analysis), analysis[PROFILE_OF]
    failed = np.where([fit.converged for fit in fits.values()], 0, np.nan)
    objective = floats([fit.minimum.value for fit in fits.values()]) + failed

    def last(quantity: str) -> Array:
        def of(each: Analysis) -> Array:
            runs = (Variants(fit.at(fit.minimum.x)[0]) for fit in fits.values())
            return floats([yearly(each, run, quantity)[-1] for run in runs]) + failed

        found = optional(of, analysis)
        return failed * np.nan if found is None else found

    parts = [_components(fit) for fit in fits.values()]
    columns: Described = {
        "objective": (objective, "The negative log posterior"),
        "above_best": (
            objective - np.nanmin(objective, initial=np.inf),
            "Under 1.92 is within a 95% interval",
        ),
        "biomass": (last("biomass"), "In the last year (t)"),
        **{
            part: (floats([each[part] for each in parts]) + failed, "Its part") for part in parts[0]
        },
    }
    return sheet_of(name, list(fits), columns, ["" if each == 0 else "Failed" for each in failed])


RESULTS = (
    Result("fit", "Fit", "Convergence, and the objective by component", _fit),
    Result("parameters", "Parameters", "Estimates and standard errors", _parameters),
    Result(
        "fitted-selectivity", "Selectivity", "By block of years, and by survey", fitted_selectivity
    ),
    Result(
        "profile", "Profile", "The fit at each value of M or steepness", profile, on_request=True
    ),
)
