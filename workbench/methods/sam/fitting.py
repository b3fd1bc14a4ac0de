"""The fit of the state-space model, and its uncertainty.

A reported fit starts from the default values or, for a run such as a retrospective peel, from the
fit of the full stock. A warm start from the fit before the last edit gives only a preview.
"""

import re
import time
from dataclasses import replace

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.engine.catch_equation import catch_from_numbers
from yearclass.engine.reconstruction import Reconstruction
from yearclass.engine.state_space import uncertainty as errors
from yearclass.engine.state_space.fit import Fit, fit_model
from yearclass.workbench.core.problems import NoData, StockError
from yearclass.workbench.core.stages import Analysis, refusals, stage
from yearclass.workbench.methods.method import method_of
from yearclass.workbench.methods.sam import settings
from yearclass.workbench.methods.sam.model import model
from yearclass.workbench.methods.settings import fixed_values

_QUICK_SECONDS = 0.25
"""The CPU time that a preview's warm start may take. A slower one gives way to the cold start."""
_FIT, _HESSIAN, _SLOW = "sam", "sam hessian", "sam slow"
"""The keys of the starting values that are kept for a later analysis."""


@stage
def fit(analysis: Analysis) -> Fit:
    """Return the fit, whether or not it converged."""
    chosen, fixed, started = model(analysis), _fixed_parameters(analysis), time.thread_time()
    last_fit = analysis.start_values.get(_FIT)
    earlier = last_fit if analysis.preview else analysis.from_parent(_warm_start)

    def progress(text: str) -> None:
        quick = analysis.preview and earlier and analysis.start_values.get(_SLOW) != (chosen, fixed)
        if quick and time.thread_time() - started < _QUICK_SECONDS:
            return
        if analysis.preview:
            analysis.start_values[_SLOW] = chosen, fixed
        analysis.progress(text)

    with refusals():
        found = fit_model(chosen, fixed=fixed, earlier=earlier, progress=progress)
    if analysis.preview:
        analysis.provisional("Confirming the fit")
    if lacking := fixed.keys() - set(found.names):
        names = ", ".join(sorted(lacking))
        analysis.warn(f"The setting fixed names {names}, which this model does not have.")
    if found.converged:
        analysis.start_values[_FIT] = found
    return found


def _fixed_parameters(analysis: Analysis) -> dict[str, float]:
    """Return the setting `fixed`, which is in lower case, with the fleets' own spelling."""
    spelt = {fleet.name.lower(): fleet.name for fleet in model(analysis).fleets}
    return {
        re.sub(r"(?<=\.)[^.+]+", lambda fleet: spelt.get(fleet[0], fleet[0]), name, count=1): value
        for name, value in fixed_values(analysis).items()
    }


def _warm_start(analysis: Analysis) -> Fit | None:
    if analysis.read(method_of).name != settings.NAME:
        return None
    return replace(converged_fit(analysis), approximate_hessian=_starting_hessian(analysis))


@stage
def converged_fit(analysis: Analysis) -> Fit:
    if not (found := fit(analysis)).converged:
        raise StockError(
            f"The fit did not converge in {found.steps} steps. Look for an outlier, "
            "tie more parameters, or analyse more years.",
            table="fit",
        )
    return found


@stage
def _hessian(analysis: Analysis) -> Array:
    found = converged_fit(analysis)
    free = [name for name, is_free in zip(found.names, found.free, strict=True) if is_free]
    names, earlier = analysis.start_values.get(_HESSIAN, (None, None))
    if analysis.preview:
        analysis.provisional("Standard errors")
        return floats(earlier) if names == free else found.approximate_hessian
    with refusals():
        hessian = errors.parameter_hessian(found, analysis.progress)
    analysis.start_values[_HESSIAN] = free, hessian
    if errors.is_well_determined(hessian):
        analysis.start_values[_FIT] = replace(found, approximate_hessian=hessian)
    return hessian


def _starting_hessian(analysis: Analysis) -> Array:
    hessian = _hessian(analysis)
    return hessian if errors.is_well_determined(hessian) else fit(analysis).approximate_hessian


@stage
def uncertainty(analysis: Analysis) -> errors.Uncertainty:
    found, hessian = converged_fit(analysis), _hessian(analysis)
    with refusals(NoData):
        known = errors.uncertainty(found, hessian)
    if names := [name for name, at in zip(found.names, known.at_limit, strict=True) if at]:
        analysis.warn(
            f"At a bound, so not determined by the data: {', '.join(names[:5])}. "
            "The standard errors treat each such parameter as fixed.",
            "parameters",
            tuple((name, "value") for name in names),
        )
    return known


def history_of(found: Fit, states: Array) -> Reconstruction:
    """Return the history for states (..., year, state) that end in the last year.

    Its catch is the model's prediction, and not the reported catch.
    """
    (numbers, f), m = found.model.numbers_and_f(states), found.model.m[:, -states.shape[-2] :]
    catch = catch_from_numbers(numbers, f, m)
    m = np.broadcast_to(m, f.shape)
    return Reconstruction(numbers=numbers, f=f, m=m, catch=catch, plus_group=found.model.plus_group)
