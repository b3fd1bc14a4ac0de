"""The reconstruction by the chosen method, and how uncertain it is."""

from dataclasses import dataclass

from yearclass.engine import Reconstruction
from yearclass.engine.forecast.recruitment import Curve
from yearclass.workbench.analysis.cohort import untuned
from yearclass.workbench.analysis.stages import Analysis, stage
from yearclass.workbench.problems import NoData
from yearclass.workbench.settings.cohort import is_statistical

SMALL_STEP = 1e-4


@dataclass(frozen=True)
class Variants:
    """Other histories that the data allow, as one batch."""

    runs: Reconstruction
    curves: Curve | None = None


@stage
def history(analysis: Analysis) -> Reconstruction:
    if analysis.read(is_statistical):
        from yearclass.workbench.analysis.statistical.fitting import best_history

        return best_history(analysis)[0]
    return untuned(analysis)


@stage
def nearby(analysis: Analysis) -> Variants:
    """The history, `SMALL_STEP` standard errors away in each independent direction."""
    if analysis.read(is_statistical):
        from yearclass.workbench.analysis.statistical.fitting import converged_fit

        fit = converged_fit(analysis)
        assert fit.spread is not None
        return Variants(*fit.at(fit.minimum.x + SMALL_STEP * fit.spread))
    raise NoData("Standard errors need the method statistical or adapt.")


@stage
def draws(analysis: Analysis) -> Variants:
    """Histories drawn at random, chain by chain."""
    if analysis.read(is_statistical):
        from yearclass.workbench.analysis.statistical.fitting import chains, converged_fit

        drawn = chains(analysis).draws
        return Variants(*converged_fit(analysis).at(drawn.reshape(-1, drawn.shape[-1])))
    raise NoData("Draws need the method statistical or adapt.")
