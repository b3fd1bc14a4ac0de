"""The forecast's stock-recruit curve, and the random deviations from it."""

from dataclasses import dataclass
from typing import cast

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.engine.forecast import noise as draws
from yearclass.engine.forecast.equilibrium import equilibrium
from yearclass.engine.forecast.recruitment import Curve, Shape, fit_curve, fit_r0, from_steepness
from yearclass.workbench.advice.assumptions import recruitment_settings as settings
from yearclass.workbench.advice.assumptions.forecast_settings import forecast_years
from yearclass.workbench.advice.assumptions.future_biology import spawning_biology
from yearclass.workbench.advice.assumptions.rho import adjusted_history, rho
from yearclass.workbench.advice.assumptions.stochastic_settings import is_noisy, reports_medians
from yearclass.workbench.advice.framework import framework_of
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.stages import Analysis, refusals, stage
from yearclass.workbench.core.wording import amount, rounded, spans
from yearclass.workbench.core.year_range import Years, years_among
from yearclass.workbench.data.biology_settings import SPAWNERS
from yearclass.workbench.data.window import fish_per_unit, window
from yearclass.workbench.history.abundance import spawners_of
from yearclass.workbench.history.past import past, past_spawners
from yearclass.workbench.history.settings import process_error_of, starts_from_draws
from yearclass.workbench.methods import history
from yearclass.workbench.methods.method import HistoryBatch, method_of
from yearclass.workbench.methods.settings import RECRUIT_LAG, SEED

MAX_CELLS = 60_000_000
MAX_REPLICATE_YEARS = 3_100_000


@dataclass(frozen=True)
class Pairs:
    """Recruits, by the year in which they recruited, and the spawners that they came from."""

    years: list[int]
    spawners: Array
    recruits: Array


@stage
def pairs(analysis: Analysis) -> Pairs:
    known, lag = past(analysis), analysis[RECRUIT_LAG]
    recruits = known.numbers[0, lag:]
    spawners = past_spawners(analysis)[: len(recruits)]
    both = np.isfinite(spawners + recruits)
    return Pairs(np.array(known.years[lag:])[both].tolist(), spawners[both], recruits[both])


def _recent_recruits(analysis: Analysis, chosen: Years) -> tuple[list[int], Array]:
    known = past(analysis)
    kept = np.flatnonzero(np.isfinite(known.numbers[0]))
    if isinstance(chosen, int):
        kept = kept[-chosen:]
    else:
        years = years_among(chosen, known.years, settings.RECRUIT_YEARS.key)
        kept = kept[np.isin(kept + known.years.start, years)]
    if not kept.size:
        raise StockError(
            "No past recruitment is known. Choose constant recruitment, and type its value."
        )
    return [known.years[index] for index in kept], known.numbers[0, kept]


@stage
def curve(analysis: Analysis) -> Curve:
    """Return the curve of expected recruitment."""
    choice = analysis[settings.RECRUITMENT]
    if choice in settings.CURVES:
        with refusals():
            return _curve_of_spawners(analysis, cast(Shape, choice))
    if choice == "constant" and (typed := analysis[settings.RECRUITS]) is not None:
        return Curve("constant", typed)
    chosen = 1 if choice == "constant" else analysis[settings.RECRUIT_YEARS]
    years, recruits = _recent_recruits(analysis, chosen)
    how, level = "resampled from those" if choice == "resample" else "the mean", recruits.mean()
    if choice == "geometric":
        how, level = "the geometric mean", np.exp(np.log(recruits).mean())
    mean = amount(level * fish_per_unit(analysis), "fish")
    analysis.assume(f"Future recruits are {how} of {spans(years)}: {mean} a year.")
    return Curve("constant", float(level))


def _curve_of_spawners(analysis: Analysis, shape: Shape) -> Curve:
    biology, origin = spawning_biology(analysis), analysis[settings.CURVE_FROM]
    if origin == "model":
        own = analysis.read(method_of).curve
        if own is None or (fitted := own(analysis)).shape != shape:
            raise StockError(f"No statistical model has a {shape} curve here. Set curve_from.")
        return fitted
    if origin == "typed":
        return Curve(shape, analysis[settings.CURVE_A], analysis[settings.CURVE_B])
    if origin == "steepness":
        steepness, per_recruit = analysis[settings.STEEPNESS], equilibrium(0, biology).spawners
        if (r0 := analysis[settings.R0]) is None:
            seen = pairs(analysis)
            r0 = fit_r0(shape, steepness, float(per_recruit), seen.spawners, seen.recruits)
            analysis.assume(f"r0 is fitted to the recruits of {spans(seen.years)}: {rounded(r0)}.")
        return from_steepness(shape, steepness, r0, per_recruit)
    seen = pairs(analysis)
    fitted, is_interior = fit_curve(shape, seen.spawners, seen.recruits)
    analysis.assume(
        f"The {shape} curve is fitted to the recruits of {spans(seen.years)}: "
        f"a = {fitted.a:.5g}, b = {fitted.b:.5g}."
    )
    if not is_interior:
        analysis.warn(
            f"The stock-recruit pairs do not determine b of the {shape} curve, so the fit stopped "
            "at a bound. Fmsy and unfished biomass depend on that bound."
        )
    return fitted


@stage
def residuals(analysis: Analysis) -> dict[int, float]:
    """Return log(observed / expected recruitment), by year."""
    expected = curve(analysis)
    if analysis.read(settings.uses_curve):
        seen = pairs(analysis)
        years, logs = seen.years, np.log(seen.recruits / expected(seen.spawners))
    elif analysis[settings.RECRUITMENT] == "constant":
        return {}
    else:
        years, recruits = _recent_recruits(analysis, analysis[settings.RECRUIT_YEARS])
        logs = np.log(recruits / expected.a)
    return {year: log for year, log in zip(years, logs.tolist(), strict=True) if np.isfinite(log)}


@stage
def recruitment_sigma(analysis: Analysis) -> float:
    if (typed := analysis[settings.RECRUIT_SD]) is not None:
        return typed
    logs = floats(list(residuals(analysis).values()))
    fitted = 2 if analysis.read(settings.uses_curve) else 1
    if len(logs) <= fitted:
        if analysis[settings.RECRUITMENT] != "constant":
            analysis.assume(
                "There are too few years to estimate recruitment sigma, so recruitment is "
                "deterministic."
            )
        return 0.0
    return float(logs.std())


def is_stochastic(analysis: Analysis) -> bool:
    return analysis[settings.RECRUITMENT] == "resample" or recruitment_sigma(analysis) > 0


def is_uncertain(analysis: Analysis) -> bool:
    """Return whether the forecast is stochastic, and so has more than one replicate."""
    if analysis.read(reports_medians):
        return analysis.read(is_noisy)
    return is_stochastic(analysis) or analysis.read(starts_from_draws)


def noise_for(analysis: Analysis, replicates: int, years: int, last: float | None = None) -> Array:
    """Return multipliers of expected recruitment, as (replicate, year)."""
    seed = analysis[SEED]
    if analysis[settings.RECRUITMENT] == "resample":
        recruits = _recent_recruits(analysis, analysis[settings.RECRUIT_YEARS])[1]
        return draws.resampled(np.nan_to_num(recruits / recruits.mean()), seed, replicates, years)
    sd, corrected = recruitment_sigma(analysis), analysis[settings.BIAS_CORRECTION] == "yes"
    use = (
        "Results are means over the replicates"
        if analysis.read(framework_of).reports_means
        else "It affects only the risks and the intervals"
    )
    analysis.assume(
        f"Recruitment sigma (the SD of log recruitment) is {rounded(sd)}, "
        f"{'with' if corrected else 'without'} bias correction. {use}."
    )
    return draws.lognormal_noise(
        draws.standard_draws(seed, replicates, years),
        sd=sd,
        rho=analysis[settings.RECRUIT_RHO],
        bias_corrected=corrected,
        last=None if last is None else last + corrected * sd**2 / 2,
    )


def _drawn_replicates(analysis: Analysis) -> int:
    """Return the number of replicates that start from their own draw of the assessment."""
    if analysis.read(process_error_of):
        return analysis[settings.REPLICATES]
    return len(history.draws(analysis).runs.f) if analysis.read(starts_from_draws) else 0


@stage
def noise(analysis: Analysis) -> Array:
    """Return the recruitment multipliers, for the forecast years and one year more."""
    years = analysis.read(forecast_years)
    drawn = _drawn_replicates(analysis)
    if not is_stochastic(analysis):
        return np.ones((drawn or 1, len(years) + 1))
    replicates, ages = drawn or analysis[settings.REPLICATES], len(window(analysis).ages)
    most = min(MAX_CELLS // ages, MAX_REPLICATE_YEARS) // len(years)
    if replicates > most:
        raise StockError(f"A forecast this long can have at most {most:,} replicates.")
    known = int(np.isfinite(past(analysis).start[0]))
    last = None
    if analysis[settings.RECRUIT_RHO]:
        last = residuals(analysis).get(years.start + known - 1)
    unknown = noise_for(analysis, replicates, len(years) + 1 - known, last)
    return np.concatenate([np.ones((known, replicates)), unknown.T]).T


@stage
def earlier_spawners(analysis: Analysis) -> Array:
    """Return the spawners in the years before the forecast that produce its first recruits."""
    if not analysis.read(settings.uses_curve):
        return np.ones(1)
    first, lag = analysis.read(forecast_years).start, analysis[RECRUIT_LAG]
    known = past(analysis)
    spawners = dict(zip(known.years, past_spawners(analysis).tolist(), strict=True))
    if known.f is not None and rho(analysis):
        adjusted, in_eggs = HistoryBatch(adjusted_history(analysis)), analysis[SPAWNERS] != "ssb"
        spawners[known.years[-1]] = float(spawners_of(analysis, adjusted, in_eggs=in_eggs)[-1])
    typed = analysis[settings.EARLIER_SPAWNERS] or ()
    spawners |= dict(zip(range(first - len(typed), first), typed, strict=True))
    spawners = {year: value for year, value in spawners.items() if np.isfinite(value)}
    if not spawners:
        raise StockError("No past spawners are known. Type them in earlier_spawners.")
    years = range(first - lag, first)
    nearest = [min((abs(other - year), other) for other in spawners)[1] for year in years]
    needed = years[int(np.isfinite(known.start[0])) :]
    if unknown := [year for year in needed if year not in spawners]:
        analysis.assume(
            f"The spawners of {spans(unknown)} are not known, so the nearest year's are used."
        )
    return floats([spawners[year] for year in nearest])
