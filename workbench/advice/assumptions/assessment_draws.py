"""The forecast's starting point for each draw from the assessment's uncertainty."""

from dataclasses import dataclass, replace

import numpy as np

from yearclass.engine.arrays import Array, ratio
from yearclass.engine.forecast import noise
from yearclass.engine.forecast.biology import Biology
from yearclass.engine.forecast.equilibrium import equilibrium
from yearclass.engine.forecast.recruitment import Curve
from yearclass.workbench.advice.assumptions import recruitment_settings as settings
from yearclass.workbench.advice.assumptions.chosen_years import chosen_columns, chosen_years
from yearclass.workbench.advice.assumptions.forecast_settings import (
    FORECAST_YEARS,
    RECENT_F,
    SELECTIVITY_YEARS,
)
from yearclass.workbench.advice.assumptions.future_biology import (
    future_biology,
    overall_f,
    recent_f_of,
)
from yearclass.workbench.advice.assumptions.recruitment import curve
from yearclass.workbench.advice.assumptions.rho import adjusted_history, rho_adjusted
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.stages import Analysis, refusals, stage
from yearclass.workbench.core.wording import rounded
from yearclass.workbench.data.window import window
from yearclass.workbench.history.past import typed_column
from yearclass.workbench.history.settings import process_error_of
from yearclass.workbench.methods.history import draws, history
from yearclass.workbench.methods.method import HistoryBatch
from yearclass.workbench.methods.settings import RECRUIT_LAG, SEED

_MAX_DRAWN, _MAX_NOISE = 10_000_000, 20_000_000
"""Limits on replicates x ages x years, for the drawn past and for the forecast."""


@dataclass(frozen=True)
class Starts:
    """The forecast inputs of each draw. The first axis of each array is the draw."""

    biology: Biology
    curve: Curve
    recent_f: Array

    @property
    def unfished_ssb(self) -> Array:
        with refusals():
            return equilibrium(0, self.biology, self.curve).ssb


def starts(analysis: Analysis, variants: HistoryBatch) -> Starts:
    """Return each draw's inputs. Typed values, and curves fitted to point estimates, are shared."""
    runs, recent = variants.runs, chosen_columns(analysis, SELECTIVITY_YEARS)
    f = runs.f[..., recent].mean(axis=-1)
    level = overall_f(analysis, f.T)
    # Each history's M is a multiple of the best one's, whichever years that is a mean of.
    m_times = ratio(runs.m[..., -1], history(analysis).m[:, -1], otherwise=1.0)
    m, selectivity = (
        np.where(np.isnan(typed := typed_column(analysis, name)), own, typed)
        for name, own in (
            ("m", future_biology(analysis).m * m_times),
            ("selectivity", f / level[:, None]),
        )
    )
    selectivity = selectivity / overall_f(analysis, selectivity.T)[:, None]
    curves, choice = curve(analysis), analysis[settings.RECRUITMENT]
    if choice in ("mean", "resample"):
        curves = Curve(
            "constant",
            runs.numbers[:, 0, chosen_columns(analysis, settings.RECRUIT_YEARS)].mean(axis=1),
        )
    elif choice == "geometric":
        recruits = runs.numbers[:, 0, chosen_columns(analysis, settings.RECRUIT_YEARS)]
        curves = Curve("constant", np.exp(np.log(recruits).mean(axis=1)))
    elif choice in settings.CURVES and analysis[settings.CURVE_FROM] == "model" and variants.curves:
        curves = variants.curves
    typed_f = analysis[RECENT_F]
    level = recent_f_of(analysis, runs)
    biology = replace(future_biology(analysis), m=m, selectivity=selectivity)
    return Starts(biology, curves, level if typed_f is None else np.full(len(f), typed_f))


def _years_needed(analysis: Analysis) -> int:
    stop = window(analysis).years.stop
    years = stop - chosen_years(analysis, SELECTIVITY_YEARS).start
    if analysis.read(settings.uses_curve):
        years = max(years, analysis[RECRUIT_LAG])
    elif analysis[settings.RECRUITMENT] != "constant":
        years = max(years, stop - chosen_years(analysis, settings.RECRUIT_YEARS).start)
    return min(years, len(window(analysis).years))


def _checked_replicates(analysis: Analysis, years: int, max_cells: int) -> int:
    if analysis[settings.REPLICATES] > (most := max_cells // (len(window(analysis).ages) * years)):
        raise StockError(
            f"This forecast can have at most {most:,} replicates. Lower the setting futures."
        )
    return analysis[settings.REPLICATES]


@stage
def drawn_histories(analysis: Analysis) -> HistoryBatch:
    """Return one drawn history for each replicate. It may cover only the last years."""
    if (process_error := analysis.read(process_error_of)) is None:
        count = len(draws(analysis).runs.f)
        analysis.assume(
            f"The forecast has one replicate for each of {count:,} draws of the stock's history."
        )
        return draws(analysis)
    best, years = history(analysis), _years_needed(analysis)
    drawn = process_error.last_years(
        analysis, years, _checked_replicates(analysis, years, _MAX_DRAWN)
    )
    analysis.assume(
        "Each replicate starts from its own draw of N and F, with the assessment's uncertainty. "
        "The draws are scaled so that their means are the estimates."
    )
    numbers = noise.scaled_to_means(drawn.runs.numbers, best.numbers[:, -years:])
    f = noise.scaled_to_means(drawn.runs.f, best.f[:, -years:])
    return replace(drawn, runs=replace(drawn.runs, numbers=numbers, f=f))


def drawn_survivors(analysis: Analysis) -> Array:
    survivors = rho_adjusted(analysis, drawn_histories(analysis).runs).survivors
    if analysis.read(process_error_of):
        return noise.scaled_to_means(survivors, adjusted_history(analysis).survivors)
    return survivors


@stage
def drawn_starts(analysis: Analysis) -> Starts:
    return starts(analysis, drawn_histories(analysis))


@stage
def survival_noise(analysis: Analysis) -> Array | None:
    """Return survival multipliers as (year, replicate, age), for the forecast and a year more."""
    if (process_error := analysis.read(process_error_of)) is None:
        return None
    sd, years = process_error.survival_sd(analysis), analysis[FORECAST_YEARS] + 1
    sizes = " to ".join(dict.fromkeys(rounded(each, 2) for each in (sd.min(), sd.max())))
    analysis.assume(
        f"The forecast has the model's process error in survival (log-scale SD {sizes}), with "
        "bias correction. Set forecast_from=survivors to omit this error and the draws."
    )
    return noise.survival_noise(
        sd, analysis[SEED], _checked_replicates(analysis, years, _MAX_NOISE), years
    )
