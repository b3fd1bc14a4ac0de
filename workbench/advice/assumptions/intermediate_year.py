"""An intermediate year that the assessment has already estimated, from its surveys alone."""

from dataclasses import dataclass, replace

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.forecast.biology import Biology
from yearclass.engine.forecast.targets import f_for_catch
from yearclass.engine.reconstruction import Reconstruction
from yearclass.workbench.advice.assumptions.forecast_settings import (
    ADVICE_YEAR,
    F_CAP,
    ends_in_intermediate_year,
)
from yearclass.workbench.advice.assumptions.future_biology import overall_f, weighed_biology
from yearclass.workbench.advice.assumptions.rho import adjusted_history
from yearclass.workbench.advice.framework import INTERIM_CATCH
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.stages import Analysis, optional
from yearclass.workbench.core.wording import amount
from yearclass.workbench.data.biology import weights
from yearclass.workbench.data.discards import split
from yearclass.workbench.history.abundance import spawners_of
from yearclass.workbench.history.past import past, past_ssb
from yearclass.workbench.methods.method import HistoryBatch


@dataclass(frozen=True)
class IntermediateYear:
    """The F, catch and landings of the intermediate year, which precedes the advice year."""

    f: float
    catch: float
    landings: float


def catch_too_large(catch: float) -> StockError:
    return StockError(
        f"The intermediate-year catch of {amount(catch, 't')} cannot be taken, even at the "
        "maximum F. Lower interim_catch."
    )


def _biology(analysis: Analysis, runs: Reconstruction, selectivity: Array) -> Biology:
    """Return the biology with that year's own weights, so that its catch matches the summary."""
    own, parts = weights(analysis).mid_year[:, -1], optional(split, analysis)
    return replace(
        weighed_biology(analysis),
        m=runs.m[..., -1],
        selectivity=selectivity,
        weighted_ages=None,
        catch_weights=own,
        landed_weights=parts.landed[:, -1] if parts else None,
    )


def _typed_catch(analysis: Analysis) -> float | None:
    """Return the intermediate-year catch, if that year is the last of the assessment."""
    if not analysis.read(ends_in_intermediate_year):
        return None
    is_last = analysis[ADVICE_YEAR] - 1 == past(analysis).years[-1]
    return analysis[INTERIM_CATCH] if is_last else None


def _last_f(analysis: Analysis, runs: Reconstruction) -> tuple[Array, Array]:
    """Return F at age scaled to take the intermediate-year catch, and where F is capped."""
    f, catch = runs.f[..., -1], _typed_catch(analysis)
    if catch is None:
        return f, np.zeros(())
    pattern = f / overall_f(analysis, f.T)[..., None]
    biology = _biology(analysis, runs, pattern)
    level, capped = f_for_catch(np.array(catch), runs.numbers[..., -1], biology, analysis[F_CAP])
    return level[..., None] * pattern, capped


def survivors_of_intermediate_year(analysis: Analysis, runs: Reconstruction) -> Array | None:
    """Return the survivors of the intermediate-year catch, or None if the assessment's stand.

    `runs` have had any rho adjustment.
    """
    if _typed_catch(analysis) is None:
        return None
    return replace(runs, f=_last_f(analysis, runs)[0][..., None], m=runs.m[..., -1:]).survivors


def last_assessed_ssb(analysis: Analysis) -> float:
    """Return the SSB of the history's last year, after any rho adjustment and typed catch."""
    if past(analysis).f is None:
        return float(past_ssb(analysis)[-1])
    run = adjusted_history(analysis)
    if analysis.read(ends_in_intermediate_year):
        run = replace(run, f=np.column_stack([run.f[:, :-1], _last_f(analysis, run)[0]]))
    return float(spawners_of(analysis, HistoryBatch(run), in_eggs=False)[-1])


def assessed_intermediate_year(analysis: Analysis) -> IntermediateYear | None:
    if not analysis.read(ends_in_intermediate_year):
        return None
    run = adjusted_history(analysis)
    f, capped = _last_f(analysis, run)
    if capped.any():
        raise catch_too_large(analysis[INTERIM_CATCH] or 0)
    biology = _biology(analysis, run, f)
    caught = run.numbers[:, -1] * biology.share_caught(1.0)
    return IntermediateYear(
        float(overall_f(analysis, f, run.numbers[:, -1])),
        float(caught @ biology.catch_weights),
        float(caught @ biology.landed),
    )
