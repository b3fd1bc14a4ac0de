"""The advice year's catch: its options, ABC and OY."""

from dataclasses import dataclass

from yearclass.engine.arrays import floats
from yearclass.engine.forecast.projection import Projection
from yearclass.engine.forecast.targets import Target
from yearclass.workbench.advice.assessment_draws import drawn_starts
from yearclass.workbench.advice.future_biology import recent_f, weighed_biology
from yearclass.workbench.advice.projection import (
    before_advice,
    control_rule,
    forecast,
    operating_model,
)
from yearclass.workbench.advice.reference import points, reference
from yearclass.workbench.core.stages import Analysis, optional, stage
from yearclass.workbench.history.abundance import catch_weight
from yearclass.workbench.history.past import past
from yearclass.workbench.history.settings import process_error_of

_CHANGES = (-50, -25, -10, 0, 10, 25, 50)


def one_year(analysis: Analysis, target: Target) -> Projection:
    """Return a projection of the plan, with this target in the advice year and the next."""
    return operating_model(analysis).project_with([*before_advice(analysis), target, target])


@stage
def previous_catch(analysis: Analysis) -> float | None:
    """Return the catch in the year before the advice year, if it is known."""
    if before := before_advice(analysis):
        return float(forecast(analysis).run.catch[:, len(before) - 1].mean())
    if past(analysis).f is None:
        return None
    return float(catch_weight(analysis)[:, -1].sum())


@dataclass(frozen=True)
class Option:
    name: str
    run: Projection


@stage
def catch_options(analysis: Analysis) -> list[Option]:
    weighed_biology(analysis)
    targets = {"zero": Target("f", 0.0)}
    if (recent := optional(recent_f, analysis)) is not None:
        own = drawn_starts(analysis).recent_f if analysis.read(process_error_of) else recent
        targets["status quo F"] = Target("f", own)
    targets |= {point.name: Target("f", point.f) for point in points(analysis) if point.f}
    if (named := optional(reference, analysis)) and (rule := optional(control_rule, analysis)):
        targets["control rule"] = Target("f", named[1], rule)
    catch, name = previous_catch(analysis), "last catch"
    if not catch:
        index = len(before_advice(analysis))
        catch, name = float(forecast(analysis).run.catch[:, index].mean()), "plan catch"
    for change in _CHANGES if catch else ():
        label = f"catch {change:+}%" if change else name
        targets[label] = Target("catch", catch * (1 + change / 100))
    return [Option(name, one_year(analysis, target)) for name, target in targets.items()]


@stage
def abc_and_oy(analysis: Analysis) -> tuple[float, float]:
    """Return the advice year's catch at the reference F, before and after the control rule."""
    run = one_year(analysis, Target("f", reference(analysis)[1], control_rule(analysis)))
    abc, oy = floats([run.catch_without_rule[:, -2], run.catch[:, -2]]).mean(axis=1).tolist()
    return abc, oy
