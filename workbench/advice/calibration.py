"""The M that best carries one survey onto the later ones (Wespestad et al. 1982)."""

from dataclasses import dataclass, replace

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.engine.roots import peak
from yearclass.workbench.advice.future_biology import weighed_biology
from yearclass.workbench.advice.projection import operating_model, plan, years_ahead
from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.history.past import typed_numbers
from yearclass.workbench.history.settings import starts_typed

_SEARCHED = np.linspace(0.01, 3, 100)


@dataclass(frozen=True)
class Calibration:
    """Fished biomass in the surveyed years. `projected` is (M, year)."""

    best: float
    m: Array
    misfit: Array
    years: list[int]
    surveyed: Array
    projected: Array


@stage
def calibration(analysis: Analysis) -> Calibration:
    """Least squares on log fished biomass, under the plan's catches and recruits."""
    lacking = NoData(
        "Calibration needs a forecast from the Start numbers table, with later years filled in."
    )
    if not analysis.read(starts_typed):
        raise lacking
    ahead, biology = years_ahead(analysis), weighed_biology(analysis)
    numbers = typed_numbers(analysis, ahead).T.copy()
    numbers[:, : biology.first_fished] = 0
    setup = operating_model(analysis)
    surveyed = floats(
        [each @ setup.biology_in(at).fished_weights for at, each in enumerate(numbers)]
    )
    later = [index for index in np.flatnonzero(surveyed > 0).tolist() if index]
    if not later:
        raise lacking
    targets = plan(analysis)[: later[-1] + 1]
    steady = replace(setup, noise=np.ones((1, len(targets))))

    def projected(m: Array) -> Array:
        each_m = steady.in_every_year(m=m[:, None] * np.ones(len(biology.m)))
        return each_m.under(targets).fished_biomass[:, later]

    def misfit(m: Array) -> Array:
        return floats(np.sqrt((np.log(projected(m) / surveyed[later]) ** 2).mean(axis=1)))

    if (best := peak(lambda m: -misfit(m), _SEARCHED)) is None:
        raise NoData("No M from 0.01 to 3 carries the start year onto the later ones.")
    best = float(f"{best:.3g}")
    m = floats([float(f"{best * times:.3g}") for times in np.linspace(0.7, 1.3, 7)])
    years = [ahead[index] for index in later]
    return Calibration(best, m, misfit(m), years, surveyed[later], projected(m))
