"""The Monte Carlo error of the advised catch."""

import math
from dataclasses import replace

from yearclass.engine.arrays import Array
from yearclass.engine.forecast.stochastic import StochasticModel, monte_carlo_error
from yearclass.workbench.advice.assumptions.stochastic_model import (
    dependent_replicates,
    stochastic_model,
)
from yearclass.workbench.advice.assumptions.stochastic_settings import is_noisy
from yearclass.workbench.advice.forecast import stochastic
from yearclass.workbench.advice.forecast.projection import before_advice
from yearclass.workbench.advice.ices.advice_rule import advice_rule
from yearclass.workbench.advice.ices.rounding import whole
from yearclass.workbench.advice.ices.stochastic_options import advice_year
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.methods.settings import SEED


@stage
def error_of_advice(analysis: Analysis) -> float:
    """Return the Monte Carlo standard error of the advised catch, or NaN if it has none."""
    if not analysis.read(is_noisy) or (rule := advice_rule(analysis)) is None:
        return math.nan
    before = stochastic.assessed_targets(analysis) + before_advice(analysis)
    caps = stochastic.base_year(analysis).f_cap, advice_year(analysis).f_cap

    def advised(model: StochasticModel) -> Array:
        year = replace(model.base_year(caps[0]).after(before), f_cap=caps[1])
        return replace(rule, last=rule.last._replace(ssb=year.last.ssb)).catch(year)

    error = monte_carlo_error(
        advised,
        stochastic_model(analysis),
        years=len(before) + 2,
        together=dependent_replicates(analysis),
        seed=analysis[SEED],
    )
    return round(error, 3)  # A catch that a limit on the TAC fixes has none.


def error_sentence(analysis: Analysis) -> str:
    """Return what a statement of advice adds if its figures are medians, with a space before it."""
    if not analysis.read(is_noisy):
        return ""
    text = f" These are medians of {len(stochastic.assessed_run(analysis).f):,} replicates"
    if (error := error_of_advice(analysis)) > 0:
        text += f", and the Monte Carlo standard error of the catch is {whole(error)} t"
    return f"{text}."
