"""The draws of SAM's stochastic forecast: its base year, biology, recruits and process noise.

Random numbers come in antithetic pairs. That leaves each replicate's distribution as it is in SAM,
and makes the Monte Carlo error of the medians smaller.
"""

from dataclasses import replace

import numpy as np

from yearclass.engine.arrays import Array, floats, ratio
from yearclass.engine.forecast.biology import Biology
from yearclass.engine.forecast.noise import (
    lognormal_noise,
    paired_normals,
    resampled_in_pairs,
    with_reflections,
)
from yearclass.engine.forecast.stochastic import StochasticModel
from yearclass.engine.reconstruction import Reconstruction
from yearclass.workbench.advice.assumptions import recruitment
from yearclass.workbench.advice.assumptions import recruitment_settings as recruits
from yearclass.workbench.advice.assumptions.chosen_years import chosen_columns
from yearclass.workbench.advice.assumptions.forecast_settings import (
    RHO_ADJUSTMENT,
    SELECTIVITY_YEARS,
    forecast_years,
)
from yearclass.workbench.advice.assumptions.future_biology import (
    biology_of_past_year,
    future_biology,
    overall_f,
)
from yearclass.workbench.advice.assumptions.given_biology import given_biology
from yearclass.workbench.advice.assumptions.rho import rho_adjusted
from yearclass.workbench.advice.assumptions.stochastic_settings import (
    EXACT_CATCH,
    FORECAST_NOISE,
    assessed_years,
)
from yearclass.workbench.advice.framework import has_intermediate_year
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.wording import rounded
from yearclass.workbench.data.window import window
from yearclass.workbench.history.past import past, past_spawners, typed_column
from yearclass.workbench.history.settings import FORECAST_FROM, starts_from_typed_numbers
from yearclass.workbench.methods.history import draws, history
from yearclass.workbench.methods.method import ProcessError, method_of, not_offered_error
from yearclass.workbench.methods.settings import RECRUIT_LAG, SEED

_MAX_CELLS = 15_000_000
"""The limit on replicates x ages x years."""
_SURVIVAL, _F, _RECRUITS = range(3)
"""The streams of random numbers."""
_MCMC_RUN = 20
_INSTEAD = "set forecast_method=deterministic"


def stochastic_years(stock: Stock) -> range:
    """Return the years from the base year on. A rule may look two years past the forecast."""
    return range(assessed_years(stock).start, forecast_years(stock).stop + 2)


def check_offered(analysis: Analysis) -> None:
    if not analysis.read(has_intermediate_year):
        raise StockError(f"The stochastic forecast needs framework=ices. Set that, or {_INSTEAD}.")
    if analysis.read(method_of).draws is None:
        error = not_offered_error(analysis, lambda each: each.draws, "it is")
        raise StockError(
            f"The stochastic forecast starts from draws of the assessment, so {error} "
            f"Choose one of them, or {_INSTEAD}."
        )
    if analysis.read(starts_from_typed_numbers):
        raise StockError(
            "The stochastic forecast starts from draws of the assessment, and not from typed "
            f"numbers. Set forecast_from=draws, or {_INSTEAD}."
        )
    if len(analysis.read(assessed_years)) > 1 and analysis[RHO_ADJUSTMENT] != "no":
        raise StockError(
            "The rho adjustment changes the last year, which this forecast does not start from. "
            "Set base_year=last, or rho_adjustment=no."
        )


def _process_error(analysis: Analysis) -> ProcessError | None:
    return analysis.read(method_of).process_error


def _is_random(analysis: Analysis) -> bool:
    return analysis[FORECAST_NOISE] != "none"


def _within_limit(analysis: Analysis, count: int, setting: str) -> int:
    most = _MAX_CELLS // (len(window(analysis).ages) * len(analysis.read(stochastic_years)))
    if count > most:
        raise StockError(
            f"This forecast can have at most {most:,} replicates. "
            f"Lower the setting {setting}, or forecast_years."
        )
    return count


@stage
def _base_year(analysis: Analysis) -> tuple[Array, Array, Array]:
    """Return N and F in the base year, and M divided by its estimate, each (replicate, age)."""
    best, back = history(analysis), len(analysis.read(assessed_years))
    runs: Reconstruction = best
    if not _is_random(analysis):
        runs = replace(best, numbers=best.numbers[None], f=best.f[None], m=best.m[None])
    elif process_error := _process_error(analysis):
        count = _within_limit(analysis, analysis[recruits.REPLICATES], "futures")
        runs = process_error.last_years(analysis, back, (count + 1) // 2).runs
        runs = replace(
            runs,
            numbers=with_reflections(runs.numbers, best.numbers[:, -back:])[:count],
            f=with_reflections(runs.f, best.f[:, -back:])[:count],
            m=best.m[None, :, -back:],
        )
    else:
        runs = draws(analysis).runs
        _within_limit(analysis, len(runs.f), "draws")
    runs = rho_adjusted(analysis, runs)
    m_times = ratio(runs.m[..., -back], best.m[:, -back], otherwise=1.0)
    return runs.numbers[..., -back], runs.f[..., -back], m_times


def dependent_replicates(analysis: Analysis) -> int:
    """Return the length of the runs of replicates that are not independent of each other."""
    is_mcmc = not _process_error(analysis) and draws(analysis).chains is not None
    return _MCMC_RUN if is_mcmc else 2


def _normals(analysis: Analysis, stream: int, *by_age: int) -> Array:
    """Return standard normal numbers as (year, replicate, ...), or zeros if there is no noise."""
    shape = len(analysis.read(stochastic_years)), len(_base_year(analysis)[0]), *by_age
    if not _is_random(analysis) or (stream == _F and analysis[FORECAST_NOISE] == "no_f"):
        return np.zeros(shape)
    return paired_normals(analysis[SEED], stream, shape)


def _selectivity_varies(analysis: Analysis) -> bool:
    return any("selectivity" in each for each in given_biology(analysis).values())


def _has_fixed_selectivity(analysis: Analysis) -> bool:
    is_typed = np.isfinite(typed_column(analysis, "selectivity")).any()
    is_chosen = is_typed or _selectivity_varies(analysis) or analysis.read(SELECTIVITY_YEARS.is_set)
    return bool(is_chosen) or not _process_error(analysis)


def _f_at_age(analysis: Analysis, biology: list[Biology]) -> list[Array]:
    """Return each year's F as (replicate, age), before any target scales it."""
    by_year, process_error = [_base_year(analysis)[1]], _process_error(analysis)
    if process_error is None or _has_fixed_selectivity(analysis):
        level = overall_f(analysis, by_year[0].T)
        return by_year + [each.f_at_age(level) for each in biology[1:]]
    for normals in _normals(analysis, _F, len(window(analysis).ages))[1:]:
        by_year.append(process_error.next_f(analysis, by_year[-1], normals))
    return by_year


def _biology_by_year(analysis: Analysis) -> list[Biology]:
    usual, given = future_biology(analysis), given_biology(analysis)
    by_year = [biology_of_past_year(analysis, year) for year in analysis.read(assessed_years)]
    later = range(len(analysis.read(stochastic_years)) - len(by_year))
    by_year += [replace(usual, **given.get(index, {})) for index in later]
    m_times = np.where(np.isnan(typed_column(analysis, "m")), _base_year(analysis)[2], 1.0)
    if (m_times == 1).all():
        return by_year
    return [replace(each, m=each.m * m_times) for each in by_year]


def _survival_noise(analysis: Analysis) -> Array:
    if (process_error := _process_error(analysis)) is None:
        return np.ones((len(analysis.read(stochastic_years)), len(_base_year(analysis)[0]), 1))
    sd = np.append(0.0, process_error.survival_sd(analysis))
    return floats(np.exp(sd * _normals(analysis, _SURVIVAL, len(sd))))


def _recruit_noise(analysis: Analysis) -> Array:
    """Return multipliers of expected recruitment, as (year, replicate)."""
    normals = _normals(analysis, _RECRUITS)
    if not _is_random(analysis):
        return np.ones(normals.shape)
    if analysis[recruits.RECRUITMENT] == "resample":
        pool = past(analysis).numbers[0, chosen_columns(analysis, recruits.RECRUIT_YEARS)]
        relative = ratio(pool, pool.mean(), otherwise=0.0)
        return resampled_in_pairs(relative, analysis[SEED], normals.shape)
    sd = recruitment.recruitment_sigma(analysis)
    corrected = analysis[recruits.BIAS_CORRECTION] == "yes"
    analysis.assume(
        f"Recruitment sigma (the SD of log recruitment) is {rounded(sd)}, "
        f"{'with' if corrected else 'without'} bias correction."
    )
    last = recruitment.residuals(analysis).get(analysis.read(assessed_years).start)
    later = lognormal_noise(
        normals[1:].T,
        sd=sd,
        rho=analysis[recruits.RECRUIT_RHO],
        bias_corrected=corrected,
        last=None if last is None else last + corrected * sd**2 / 2,
    )
    return np.vstack([np.ones(len(later)), later.T])


def _known_recruits(analysis: Analysis) -> dict[int, float]:
    if (table := analysis.table("plan")) is None:
        return {}
    typed = table.over(analysis.read(stochastic_years), ["recruits"])[:, 0]
    return {int(index): float(typed[index]) for index in np.flatnonzero(np.isfinite(typed))}


def _earlier_spawners(analysis: Analysis, lag: int) -> list[float]:
    """Return the spawners of the lag - 1 years before the base year."""
    if lag < 2:
        return []
    up_to_last = recruitment.earlier_spawners(analysis).tolist()
    if len(analysis.read(assessed_years)) == 1:
        return list(up_to_last[:-1])
    return [float(past_spawners(analysis)[-lag - 1 :][0]), *up_to_last[:-2]]


def _from_next_year(analysis: Analysis) -> tuple[str, ...]:
    """SAM's survivors have the new year's M and, from the base year on, a fixed selectivity."""
    if not _process_error(analysis):
        return ()
    is_one_shape = _has_fixed_selectivity(analysis) and not _selectivity_varies(analysis)
    return ("m", "selectivity") if is_one_shape else ("m",)


def _say_what_is_drawn(analysis: Analysis, count: int) -> None:
    base, is_fixed = analysis.read(assessed_years).start, _has_fixed_selectivity(analysis)
    text = f"The forecast is SAM's, with no noise. It starts from the estimates for {base}."
    if _is_random(analysis):
        text = (
            f"The forecast is stochastic: its results are medians of {count:,} replicates, each "
            f"from its own draw of N and F in {base}."
        )
        if _process_error(analysis):
            in_f = not is_fixed and analysis[FORECAST_NOISE] == "all"
            text += (
                f" They have the model's process noise in N{' and F' if in_f else ', not in F'}."
            )
    if not is_fixed:
        text += " Each keeps its own selectivity. To fix that, set selectivity_years."
    analysis.assume(text, "projection")
    if analysis.read(FORECAST_FROM.is_set) and analysis[FORECAST_FROM] == "survivors":
        analysis.warn(
            "forecast_from=survivors is not used by the stochastic forecast. "
            "To start from the point estimates, set forecast_noise=none."
        )


@stage
def stochastic_model(analysis: Analysis) -> StochasticModel:
    check_offered(analysis)
    numbers, by_year = _base_year(analysis)[0], _biology_by_year(analysis)
    at_age = _f_at_age(analysis, by_year)
    _say_what_is_drawn(analysis, len(numbers))
    f = floats([overall_f(analysis, each.T) for each in at_age])
    lag = analysis[RECRUIT_LAG] if analysis.read(recruits.uses_curve) else 1
    return StochasticModel(
        numbers=numbers,
        f=f,
        biology=[
            replace(biology, selectivity=ratio(own, level[:, None], otherwise=0.0))
            for biology, own, level in zip(by_year, at_age, f, strict=True)
        ],
        survival_noise=_survival_noise(analysis),
        curve=recruitment.curve(analysis),
        recruit_noise=_recruit_noise(analysis),
        known_recruits=_known_recruits(analysis),
        lag=lag,
        earlier_spawners=_earlier_spawners(analysis, lag),
        from_next_year=_from_next_year(analysis),
        exact_catch=analysis[EXACT_CATCH] == "yes",
        first_forecast_year=len(analysis.read(assessed_years)),
    )
