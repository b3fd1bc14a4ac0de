"""The reconstruction by the chosen method, and how uncertain it is."""

from yearclass.engine.reconstruction import Reconstruction
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.data.window import window
from yearclass.workbench.methods.method import HistoryBatch, method_of, not_offered_error
from yearclass.workbench.methods.settings import DRAWS, FEWEST_DRAWS

MAX_DRAWN_CELLS = 5_000_000


@stage
def history(analysis: Analysis) -> Reconstruction:
    return analysis.read(method_of).history(analysis)


def delta_method_runs(analysis: Analysis) -> HistoryBatch:
    if offered := analysis.read(method_of).delta_method_runs:
        return offered(analysis)
    raise not_offered_error(analysis, lambda each: each.delta_method_runs, "Standard errors are")


def draws(analysis: Analysis) -> HistoryBatch:
    """Return histories drawn from the posterior or the bootstrap, one chain after another."""
    if offered := analysis.read(method_of).draws:
        return offered(analysis)
    raise not_offered_error(analysis, lambda each: each.draws, "Draws are")


def draw_count(analysis: Analysis) -> int:
    used = window(analysis)
    if analysis[DRAWS] > (most := MAX_DRAWN_CELLS // (len(used.ages) * len(used.years))):
        advice = "Lower draws" if most >= FEWEST_DRAWS else "Analyse fewer ages or years"
        raise StockError(f"A stock of this size can have at most {most:,} draws. {advice}.")
    return analysis[DRAWS]
