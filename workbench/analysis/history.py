"""The reconstruction by the chosen method, and how uncertain it is."""

from dataclasses import dataclass

from yearclass.engine.forecast.recruitment import Curve
from yearclass.engine.reconstruction import Reconstruction
from yearclass.workbench.analysis.cohort import untuned
from yearclass.workbench.core.problems import NoData, StockError
from yearclass.workbench.core.stages import Analysis, refusals, stage
from yearclass.workbench.data.window import window
from yearclass.workbench.settings.cohort import is_adapt, is_statistical, is_tuned
from yearclass.workbench.settings.diagnostics import DRAWS, FEWEST_DRAWS
from yearclass.workbench.settings.recruitment import SEED

SMALL_STEP = 1e-4
MOST_DRAWN_CELLS = 5_000_000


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
    if analysis.read(is_tuned):
        from yearclass.workbench.analysis.tuning import tuned

        return tuned(analysis).result.history
    return untuned(analysis)


@stage
def nearby(analysis: Analysis) -> Variants:
    """The history, `SMALL_STEP` standard errors away in each independent direction."""
    if analysis.read(is_statistical):
        from yearclass.workbench.analysis.statistical.fitting import converged_fit

        fit = converged_fit(analysis)
        assert fit.spread is not None
        return Variants(*fit.at(fit.minimum.x + SMALL_STEP * fit.spread))
    if analysis.read(is_adapt):
        from yearclass.workbench.analysis.tuning import adapted

        with refusals(NoData):
            return Variants(adapted(analysis).nearby(SMALL_STEP))
    raise NoData("Standard errors need the method statistical or adapt.")


def draw_count(analysis: Analysis) -> int:
    used = window(analysis)
    if analysis[DRAWS] > (most := MOST_DRAWN_CELLS // (len(used.ages) * len(used.years))):
        way_on = "Lower draws" if most >= FEWEST_DRAWS else "Analyse fewer ages or years"
        raise StockError(f"A stock of this size can have at most {most:,} draws. {way_on}.")
    return analysis[DRAWS]


def _bootstrap(analysis: Analysis) -> Variants:
    from yearclass.workbench.analysis.tuning import adapted

    def progress(share: float) -> None:
        analysis.progress(f"Bootstrap {100 * share:.0f}%")

    with refusals():
        fit = adapted(analysis)
        return Variants(fit.bootstrap(draw_count(analysis), seed=analysis[SEED], progress=progress))


@stage
def draws(analysis: Analysis) -> Variants:
    """Histories drawn at random, chain by chain."""
    if analysis.read(is_statistical):
        from yearclass.workbench.analysis.statistical.fitting import chains, converged_fit

        drawn = chains(analysis).draws
        return Variants(*converged_fit(analysis).at(drawn.reshape(-1, drawn.shape[-1])))
    if analysis.read(is_adapt):
        return _bootstrap(analysis)
    raise NoData("Draws need the method statistical or adapt.")
