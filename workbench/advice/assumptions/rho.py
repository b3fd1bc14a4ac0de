"""The adjustment of the forecast's starting numbers for retrospective bias (Mohn's rho)."""

from dataclasses import replace

import numpy as np

from yearclass.engine.arrays import Array, ratio
from yearclass.engine.catch_equation import catch_from_numbers, f_from_share_caught
from yearclass.engine.reconstruction import Reconstruction
from yearclass.workbench.advice.assumptions.forecast_settings import F_CAP, RHO_ADJUSTMENT
from yearclass.workbench.core.problems import NoData, StockError
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.wording import counted, exact, rounded, spans
from yearclass.workbench.data.window import table_years, window
from yearclass.workbench.history.peels import has_diverged, peels, rho_of_size
from yearclass.workbench.history.stock_size import size_words
from yearclass.workbench.methods.history import history
from yearclass.workbench.methods.method import method_of


@stage
def rho(analysis: Analysis) -> float:
    """Return the Mohn's rho that the forecast is adjusted for, or zero for no adjustment."""
    if (chosen := analysis[RHO_ADJUSTMENT]) == "no":
        return 0.0
    if isinstance(chosen, str):
        value, source = _from_retrospective(analysis)
    else:
        value, source = chosen, "as typed"
    f = ", and F at each age is solved again from the catch" if _has_last_catch(analysis) else ""
    analysis.assume(
        f"The forecast is adjusted for a Mohn's rho of {rounded(value)} ({source}). Numbers in "
        f"{window(analysis).years[-1]} are divided by {rounded(1 + value, 4)}{f}. The history, "
        "selectivity, mean recruitment and reference points are not adjusted."
    )
    return value


def _from_retrospective(analysis: Analysis) -> tuple[float, str]:
    remedy = "Type Mohn's rho in rho_adjustment, or set it to no."
    try:
        count = sum(not has_diverged(analysis, peel) for peel in peels(analysis))
    except NoData as error:
        raise StockError(f"The rho adjustment needs a retrospective. {error} {remedy}") from None
    if not count:
        raise StockError(f"Every retrospective peel diverged, so there is no Mohn's rho. {remedy}")
    if analysis.read(method_of).estimation is None:
        analysis.warn(
            "The method does not estimate terminal F, so the rho adjustment reflects only the "
            "terminal F that is assumed."
        )
    return rho_of_size(analysis), f"{size_words(analysis)}, over {counted(count, 'peel')}"


def _has_last_catch(analysis: Analysis) -> bool:
    return window(analysis).years[-1] in analysis.read(table_years)


def _with_last_year(values: Array, last: Array) -> Array:
    earlier = np.broadcast_to(values[..., :-1], (*last.shape, values.shape[-1] - 1))
    return np.concatenate([earlier, last[..., None]], axis=-1)


def rho_adjusted(analysis: Analysis, runs: Reconstruction) -> Reconstruction:
    """Return histories with the last year's N divided by 1 + rho, and its catch at age kept.

    F rises no further than the maximum F. In a last year that has only surveys, F is kept.
    """
    if not (bias := rho(analysis)):
        return runs
    numbers, f, m = (each[..., -1] for each in (runs.numbers, runs.f, runs.m))
    if _has_last_catch(analysis):
        most = np.maximum(f, analysis[F_CAP])
        share = (1 + bias) * ratio(catch_from_numbers(numbers, f, m), numbers, otherwise=0)
        is_within = share < catch_from_numbers(np.ones(()), most, m)
        f = np.where(is_within, f_from_share_caught(np.where(is_within, share, 0), m), most)
    return replace(
        runs,
        numbers=_with_last_year(runs.numbers, numbers / (1 + bias)),
        f=_with_last_year(runs.f, f),
    )


@stage
def adjusted_history(analysis: Analysis) -> Reconstruction:
    """Return the point estimates that the forecast starts from."""
    run, cap = rho_adjusted(analysis, history(analysis)), analysis[F_CAP]
    if rho(analysis) > 0 and _has_last_catch(analysis) and (capped := run.f[:, -1] >= cap).any():
        used = window(analysis)
        ages = spans(np.array(used.ages)[capped].tolist())
        analysis.warn(
            f"After the rho adjustment, the catch at age {ages} in {used.years[-1]} needs more "
            f"than the maximum F of {exact(cap)} (f_cap), so only part of it is taken."
        )
    return run
