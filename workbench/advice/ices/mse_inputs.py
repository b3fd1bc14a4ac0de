"""The operating model of the short-cut MSE: its stock, recruitment and errors."""

from dataclasses import replace

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.engine.forecast import noise
from yearclass.engine.forecast.mse import MseModel, ShortCut
from yearclass.engine.forecast.recruitment import Curve
from yearclass.engine.forecast.rules import SlidingRule
from yearclass.workbench.advice.assumptions import recruitment
from yearclass.workbench.advice.assumptions import recruitment_settings as recruits
from yearclass.workbench.advice.assumptions.future_biology import mature_biology
from yearclass.workbench.advice.forecast.projection import (
    OperatingModel,
    before_advice,
    operating_model,
    years_ahead,
)
from yearclass.workbench.advice.ices import mse_settings as settings
from yearclass.workbench.advice.ices.advice_rule import management_plan, msy_rule, tac_range
from yearclass.workbench.advice.ices.points import (
    NONE_ADOPTED,
    adopted,
    follows_plan,
    is_chosen,
    trigger_of,
)
from yearclass.workbench.core.problems import NoData, StockError
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.wording import amount, exact, percent, rounded
from yearclass.workbench.history.past import past, past_spawners
from yearclass.workbench.history.settings import process_error_of
from yearclass.workbench.methods.settings import RECRUIT_LAG, SEED

YEARS = 30
"""The number of years that are simulated under the rule."""
MAX_CELLS = 10_000_000
"""The limit on replicates x ages x years."""


@stage
def adopted_rule(analysis: Analysis) -> tuple[SlidingRule, float]:
    """Return the rule that gives the advice, with the TAC constraint if there is one, and Blim."""
    if not analysis.read(is_chosen):
        raise NoData("The short-cut MSE tests the ICES advice rule. Set framework=ices.")
    blim, fmsy = adopted(analysis).blim, adopted(analysis).fmsy
    needed = {"blim": blim}
    if not analysis.read(follows_plan):
        needed |= {"fmsy": fmsy, "btrigger": trigger_of(analysis)}
        if blim and fmsy and needed["btrigger"]:
            return replace(msy_rule(analysis, fmsy), tac_range=tac_range(analysis)), blim
    elif blim:
        return management_plan(analysis), blim
    missing = ", ".join(key for key, value in needed.items() if not value)
    raise NoData(f"The short-cut MSE needs {missing}. {NONE_ADOPTED}.")


def _broken_at_blim(analysis: Analysis, model: OperatingModel) -> OperatingModel:
    """Replace constant recruitment, which would understate risk, by a hockey stick at Blim."""
    if model.curve.shape != "constant":
        return model
    blim = adopted_rule(analysis)[1]
    analysis.assume(
        "In the short-cut MSE, recruitment is a hockey stick with its breakpoint at Blim "
        f"({amount(blim, 't')}) and its plateau at the forecast's recruitment. "
        "To use another curve, set recruitment."
    )
    lag = analysis[RECRUIT_LAG]
    earlier = np.full(lag, np.nan)
    if lag and model.biology.fecundity is None:
        earlier = np.append(earlier, past_spawners(analysis))[-lag:]
    if np.isnan(earlier).any():
        analysis.assume("In the short-cut MSE, the first year's SSB is used for earlier years.")
        first = model.biology_in(0).spawning(np.nan_to_num(model.numbers), 0.0)[0].mean()
        earlier = np.where(np.isnan(earlier), first, earlier)
    curve = Curve("hockey-stick", model.curve.a / blim, blim)
    return replace(model.in_every_year(fecundity=None), curve=curve, earlier_spawners=earlier)


def _recruitment_sigma(analysis: Analysis) -> float:
    """Return the SD of log recruitment, even if the forecast is deterministic."""
    if (typed := analysis[recruits.RECRUIT_SD]) is not None:
        return typed
    logs = floats(list(recruitment.residuals(analysis).values()))
    if len(logs) < 3:
        seen = past(analysis).numbers[0]
        logs = np.log(seen[seen > 0])
    if len(logs) < 3:
        analysis.warn(
            "There are too few years to estimate recruitment sigma, so the short-cut MSE has "
            "deterministic recruitment and understates the risk. Set recruit_sd."
        )
        return 0.0
    return float(logs.std())


def _recruit_noise(analysis: Analysis, count: int, years: int) -> Array:
    if analysis[recruits.RECRUITMENT] == "resample":
        return recruitment.noise_for(analysis, count, years)
    sd, corrected = _recruitment_sigma(analysis), analysis[recruits.BIAS_CORRECTION] == "yes"
    analysis.assume(
        f"In the short-cut MSE, recruitment sigma is {rounded(sd)}, "
        f"{'with' if corrected else 'without'} bias correction."
    )
    draws = noise.standard_draws(analysis[SEED], count, years)
    return noise.lognormal_noise(
        draws, sd=sd, rho=analysis[recruits.RECRUIT_RHO], bias_corrected=corrected
    )


def _error_draws(analysis: Analysis, count: int, years: int) -> Array:
    """Return standard normal numbers for the assessment and the catch, as (2, year, replicate)."""
    return np.random.default_rng([analysis[SEED], 3]).standard_normal((2, years, count))


def _implementation_error(analysis: Analysis, count: int, years: int) -> Array:
    """Return the multipliers of the TAC, with a median of 1."""
    sd, limit = analysis[settings.IMPLEMENTATION_SD], "freely"
    if held := tac_range(analysis):
        limit = f"by -{percent(1 - held[0])} to +{percent(held[1] - 1)}, unless below the trigger"
    clause = " Below Blim, F is reduced to bring the next year's SSB to Blim."
    analysis.assume(
        f"The short-cut MSE has {count:,} replicates, with implementation error of {exact(sd)}. "
        f"The TAC changes {limit}.{'' if analysis.read(follows_plan) else clause}"
    )
    draws = _error_draws(analysis, count, years)[1]
    return noise.lognormal_noise(draws.T, sd=sd, bias_corrected=False)


@stage
def mse_model(analysis: Analysis) -> MseModel:
    adopted_rule(analysis)
    mature_biology(analysis)
    model, opening = _broken_at_blim(analysis, operating_model(analysis)), before_advice(analysis)
    is_drawn, years = model.numbers.ndim > 1, len(opening) + YEARS
    count = len(model.numbers) if is_drawn else analysis[recruits.REPLICATES]
    process_error = analysis.read(process_error_of)
    if count > (most := MAX_CELLS // (model.numbers.shape[-1] * years)):
        key = "draws" if is_drawn and not process_error else "futures"
        raise StockError(
            f"This short-cut MSE can have at most {most:,} replicates. Lower the setting {key}."
        )
    if count < 1000:
        analysis.warn(
            f"Prob3 is biased upwards with fewer than 1,000 replicates, and this run has {count}."
        )
    survival = None
    if process_error and model.survival_noise is not None:
        survival = noise.survival_noise(
            process_error.survival_sd(analysis), analysis[SEED], count, years
        )
    return MseModel(
        numbers=model.numbers,
        biology=model.biology,
        biology_by_year=model.biology_by_year,
        curve=model.curve,
        noise=_recruit_noise(analysis, count, years),
        catch_error=_implementation_error(analysis, count, years),
        opening=opening,
        known_recruits=model.known_recruits,
        earlier_spawners=model.earlier_spawners,
        survival_noise=survival,
        f_cap=model.f_cap,
    )


@stage
def short_cut(analysis: Analysis) -> ShortCut:
    """Return the assessor of the short-cut MSE, whose errors have a median of 1."""
    draws = _error_draws(analysis, *mse_model(analysis).noise.shape)[0]
    sd, rho = analysis[settings.ASSESSMENT_SD], analysis[settings.ASSESSMENT_RHO]
    analysis.assume(
        f"The short-cut MSE has assessment error of {exact(sd)} (autocorrelation {exact(rho)})."
    )
    return ShortCut(noise.lognormal_noise(draws.T, sd=sd, rho=rho, bias_corrected=False))


def terms(analysis: Analysis) -> dict[str, range]:
    """Return the rule's first five and last ten years, counted from the start of the forecast."""
    first = len(mse_model(analysis).opening)
    return {"short": range(first, first + 5), "long": range(first + YEARS - 10, first + YEARS)}


def term_words(analysis: Analysis, term: str) -> str:
    start, years = years_ahead(analysis).start, terms(analysis)[term]
    return f"{start + years[0]}-{start + years[-1]}"
