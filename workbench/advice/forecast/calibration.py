"""The M at which a forecast from one survey best fits later ones (Wespestad et al. 1982)."""

from dataclasses import dataclass, replace

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.engine.roots import peak
from yearclass.workbench.advice.assumptions.future_biology import weighed_biology
from yearclass.workbench.advice.forecast.projection import operating_model, plan, years_ahead
from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.history.past import typed_numbers
from yearclass.workbench.history.settings import starts_from_typed_numbers

_SEARCHED = np.linspace(0.01, 3, 100)


@dataclass(frozen=True)
class Calibration:
    """The fit of projected to surveyed exploitable biomass. `projected` is (M, year)."""

    best: float
    m: Array
    rmse: Array
    years: list[int]
    surveyed: Array
    projected: Array


@stage
def calibration(analysis: Analysis) -> Calibration:
    """Return the M that minimises squared log residuals, under the plan's catches and recruits."""
    no_surveys = NoData(
        "Calibration needs a forecast from the Start numbers table, with later years filled in."
    )
    if not analysis.read(starts_from_typed_numbers):
        raise no_surveys
    ahead, biology = years_ahead(analysis), weighed_biology(analysis)
    numbers = typed_numbers(analysis, ahead).T.copy()
    numbers[:, : biology.first_fished] = 0
    setup = operating_model(analysis)
    surveyed = floats(
        [each @ setup.biology_in(at).fished_weights for at, each in enumerate(numbers)]
    )
    later = [index for index in np.flatnonzero(surveyed > 0).tolist() if index]
    if not later:
        raise no_surveys
    targets = plan(analysis)[: later[-1] + 1]
    deterministic = replace(setup, noise=np.ones((1, len(targets))))

    def projected(m: Array) -> Array:
        each_m = deterministic.in_every_year(m=m[:, None] * np.ones(len(biology.m)))
        return each_m.project_with(targets).fished_biomass[:, later]

    def rmse(m: Array) -> Array:
        return floats(np.sqrt((np.log(projected(m) / surveyed[later]) ** 2).mean(axis=1)))

    if (best := peak(lambda m: -rmse(m), _SEARCHED)) is None:
        raise NoData("No M from 0.01 to 3 gives a best fit of the forecast to the later surveys.")
    best = float(f"{best:.3g}")
    m = floats([float(f"{best * times:.3g}") for times in np.linspace(0.7, 1.3, 7)])
    years = [ahead[index] for index in later]
    return Calibration(best, m, rmse(m), years, surveyed[later], projected(m))
