"""The short-cut MSE of the adopted advice rule, and of a grid of rules around it."""

from dataclasses import dataclass, replace

import numpy as np

from yearclass.engine.arrays import Array, Mask, floats
from yearclass.engine.forecast.mse import Performance, ShortCut, outcomes, performance
from yearclass.engine.forecast.rules import ManagementPlan
from yearclass.workbench.advice.ices.mse_inputs import adopted_rule, mse_model, short_cut, terms
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.stages import Analysis, stage

MAX_RISK = 0.05
"""A rule is precautionary if Prob3 is no higher."""
_STEP, _F_STEPS, _TRIGGER_STEPS = 0.15, range(-4, 6), range(-2, 8)
_PREVIEW_REPLICATES = 40
"""The number of replicates in the preview of the grid."""


def _checked(result: Performance) -> Performance:
    if not np.isfinite(result).all():
        raise StockError("Numbers overflow in the short-cut MSE. Check the stock-recruit curve.")
    return result


@stage
def adopted_rule_performance(analysis: Analysis) -> dict[str, Performance]:
    """Return the adopted rule's performance in the short term and the long term."""
    rule, blim = adopted_rule(analysis)
    model = mse_model(analysis)

    def progress(done: int) -> None:
        analysis.progress("Short-cut MSE")

    (outcome,) = outcomes(model, short_cut(analysis), [rule], progress=progress)
    return {
        term: _checked(performance(outcome, blim, years)) for term, years in terms(analysis).items()
    }


@dataclass(frozen=True)
class RuleMap:
    f: Array
    trigger: Array
    landings: Array
    """(f, trigger): the long-term median."""
    prob3: Array

    @property
    def safe(self) -> Mask:
        return self.prob3 <= MAX_RISK

    @property
    def best(self) -> tuple[int, int] | None:
        """Return the position of the precautionary rule with the highest yield."""
        at = int(np.where(self.safe, self.landings, -1).argmax())
        return divmod(at, len(self.trigger)) if self.safe.any() else None


def _around(value: float, steps: range, above: float) -> Array:
    """Return the value and its neighbours. Those that are too low give way to higher ones."""
    wider = range(steps.start, steps.stop - steps.start)
    values = [float(f"{value * (1 + _STEP * n):.3g}") if n else value for n in wider]
    return floats([each for each in values if each > above or each == value][: len(steps)])


@stage
def rule_map(analysis: Analysis) -> RuleMap:
    rule, blim = adopted_rule(analysis)
    lowest, limit = (rule.lowest, rule.limit) if isinstance(rule, ManagementPlan) else (0.0, 0.0)
    f = _around(float(rule.target), _F_STEPS, lowest)
    trigger = _around(float(rule.trigger), _TRIGGER_STEPS, float(limit))
    model, years, count = mse_model(analysis), terms(analysis)["long"], len(f) * len(trigger)
    assessor = short_cut(analysis)
    if is_coarse := analysis.preview and len(model.noise) > _PREVIEW_REPLICATES:
        analysis.provisional(f"HCR grid: a preview from {_PREVIEW_REPLICATES} replicates")
        model = model.first(_PREVIEW_REPLICATES)
        assessor = ShortCut(assessor.error[:_PREVIEW_REPLICATES])

    def progress(done: int) -> None:
        if not is_coarse:
            analysis.progress(f"HCR grid: {done} of {count} rules")

    rules = [replace(rule, target=each, trigger=ssb) for each in f for ssb in trigger]
    results = [
        _checked(performance(each, blim, years))
        for each in outcomes(model, assessor, rules, quick=True, progress=progress)
    ]
    by_rule = floats([(each.landings, each.prob3) for each in results])
    return RuleMap(f, trigger, *by_rule.T.reshape(2, len(f), len(trigger)))
