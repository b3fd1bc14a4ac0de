"""The advice year's catch under one target, and ABC and OY."""

from yearclass.engine.arrays import floats
from yearclass.engine.forecast.projection import Projection
from yearclass.engine.forecast.targets import Target
from yearclass.workbench.advice.forecast.projection import (
    before_advice,
    control_rule,
    forecast,
    replicates_under,
)
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.history.abundance import catch_weight
from yearclass.workbench.history.past import past


def one_year(analysis: Analysis, target: Target) -> Projection:
    """Return a projection of the plan, with this target in the advice year and the next."""
    return replicates_under(analysis, [target, target])


@stage
def previous_catch(analysis: Analysis) -> float | None:
    """Return the catch in the year before the advice year, if it is known."""
    if before := before_advice(analysis):
        return float(forecast(analysis).run.catch[:, len(before) - 1].mean())
    if past(analysis).f is None:
        return None
    return float(catch_weight(analysis)[:, -1].sum())


@stage
def abc_and_oy(analysis: Analysis) -> tuple[float, float]:
    """Return the advice year's catch at the reference F, before and after the control rule."""
    run = one_year(analysis, Target("rule", rule=control_rule(analysis)))
    abc, oy = floats([run.catch_without_rule[:, -2], run.catch[:, -2]]).mean(axis=1).tolist()
    return abc, oy
