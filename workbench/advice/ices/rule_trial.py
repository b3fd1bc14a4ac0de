"""The stock, recruits and errors that a rule is tested against."""

from dataclasses import replace

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.engine.forecast import noise
from yearclass.engine.forecast.recruitment import Curve
from yearclass.engine.forecast.strategy import MseModel
from yearclass.workbench.advice import recruitment
from yearclass.workbench.advice import recruitment_settings as recruits
from yearclass.workbench.advice.framework import NONE_ADOPTED, adopted, is_ices, trigger_of
from yearclass.workbench.advice.future_biology import mature_biology
from yearclass.workbench.advice.ices import rule_settings as settings
from yearclass.workbench.advice.projection import (
    OperatingModel,
    before_advice,
    operating_model,
    years_ahead,
)
from yearclass.workbench.core.problems import NoData, StockError
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.wording import amount, exact, percent, rounded
from yearclass.workbench.history.past import past, past_spawners
from yearclass.workbench.history.settings import process_error_of
from yearclass.workbench.methods.settings import RECRUIT_LAG, SEED

YEARS = 30
"""Under the rule."""
MOST_CELLS = 10_000_000
"""Futures times ages times years."""


@stage
def adopted_rule(analysis: Analysis) -> tuple[float, float, float]:
    """Blim, Fmsy and MSY Btrigger."""
    if not analysis.read(is_ices):
        raise NoData("This tests the ICES rule. Set framework=ices.")
    blim, fmsy, trigger = adopted(analysis).blim, adopted(analysis).fmsy, trigger_of(analysis)
    if blim and fmsy and trigger:
        return blim, fmsy, trigger
    needed = {"blim": blim, "fmsy": fmsy, "btrigger": trigger}
    missing = ", ".join(key for key, value in needed.items() if not value)
    raise NoData(f"A test of the rule needs {missing}. {NONE_ADOPTED}.")


def _broken_at_blim(analysis: Analysis, setup: OperatingModel) -> OperatingModel:
    """Recruits that ignore the spawners would flatter any rule."""
    if setup.curve.shape != "constant":
        return setup
    blim = adopted_rule(analysis)[0]
    analysis.assume(
        f"In the test of the rule, recruits fall in a line from the forecast's at Blim "
        f"({amount(blim, 't')}) to none at no SSB. Choose a curve in recruitment to use that."
    )
    lag = analysis[RECRUIT_LAG]
    earlier = np.full(lag, np.nan)
    if lag and setup.biology.fecundity is None:
        earlier = np.append(earlier, past_spawners(analysis))[-lag:]
    if np.isnan(earlier).any():
        analysis.assume("In the test of the rule, the first year's SSB stands in for earlier ones.")
        first = setup.biology_in(0).spawning(np.nan_to_num(setup.numbers), 0.0)[0].mean()
        earlier = np.where(np.isnan(earlier), first, earlier)
    curve = Curve("hockey-stick", setup.curve.a / blim, blim)
    return replace(setup.in_every_year(fecundity=None), curve=curve, earlier_spawners=earlier)


def _scatter(analysis: Analysis) -> float:
    """Of log recruits, even where the forecast leaves it out."""
    if (typed := analysis[recruits.RECRUIT_SD]) is not None:
        return typed
    logs = floats(list(recruitment.residuals(analysis).values()))
    if len(logs) < 3:
        seen = past(analysis).numbers[0]
        logs = np.log(seen[seen > 0])
    if len(logs) < 3:
        analysis.warn(
            "Too few past recruits show their scatter, so the test of the rule has none, and "
            "understates the risk. Set recruit_sd."
        )
        return 0.0
    return float(logs.std())


def _recruit_noise(analysis: Analysis, count: int, years: int) -> Array:
    if analysis[recruits.RECRUITMENT] == "resample":
        return recruitment.noise_for(analysis, count, years)
    sd, corrected = _scatter(analysis), analysis[recruits.BIAS_CORRECTION] == "yes"
    analysis.assume(
        f"In the test of the rule, log recruits have a standard deviation of {rounded(sd)}, "
        f"{'with' if corrected else 'without'} bias correction."
    )
    draws = noise.standard_draws(analysis[SEED], count, years)
    return noise.lognormal_noise(
        draws, sd=sd, rho=analysis[recruits.RECRUIT_RHO], bias_corrected=corrected
    )


def _errors(analysis: Analysis, count: int, years: int) -> tuple[Array, Array]:
    """Of the assessment, and of the catch. Each has a median of 1."""
    sd, rho = analysis[settings.ASSESSMENT_SD], analysis[settings.ASSESSMENT_RHO]
    catch_sd, most = analysis[settings.IMPLEMENTATION_SD], analysis[settings.TAC_CHANGE]
    limit = "freely" if most is None else f"by at most {percent(most)}, unless below Btrigger"
    analysis.assume(
        f"The rule is tested in {count:,} futures, with assessment error of {exact(sd)} "
        f"(correlation {exact(rho)}) and catch error of {exact(catch_sd)}. The TAC changes "
        f"{limit}. Below Blim, F goes on falling in line with SSB."
    )
    draws = np.random.default_rng([analysis[SEED], 3]).standard_normal((2, years, count))
    return (
        noise.lognormal_noise(draws[0].T, sd=sd, rho=rho, bias_corrected=False),
        noise.lognormal_noise(draws[1].T, sd=catch_sd, bias_corrected=False),
    )


@stage
def trial(analysis: Analysis) -> MseModel:
    adopted_rule(analysis)
    mature_biology(analysis)
    setup, opening = _broken_at_blim(analysis, operating_model(analysis)), before_advice(analysis)
    is_drawn, years = setup.numbers.ndim > 1, len(opening) + YEARS
    count = len(setup.numbers) if is_drawn else analysis[recruits.FUTURES]
    outlook = analysis.read(process_error_of)
    if count > (most := MOST_CELLS // (setup.numbers.shape[-1] * years)):
        key = "draws" if is_drawn and not outlook else "futures"
        raise StockError(f"This test of the rule can have at most {most:,} futures. Lower {key}.")
    if count < 1000:
        analysis.warn(f"Prob3 tends to be too high with under 1,000 futures, and here are {count}.")
    assessment_error, catch_error = _errors(analysis, count, years)
    survival = None
    if outlook and setup.survival_noise is not None:
        survival = noise.survival_noise(outlook.survival_sd(analysis), analysis[SEED], count, years)
    return MseModel(
        numbers=setup.numbers,
        biology=setup.biology,
        biology_by_year=setup.biology_by_year,
        curve=setup.curve,
        noise=_recruit_noise(analysis, count, years),
        assessment_error=assessment_error,
        catch_error=catch_error,
        opening=opening,
        known_recruits=setup.known_recruits,
        earlier_spawners=setup.earlier_spawners,
        survival_noise=survival,
        f_cap=setup.f_cap,
        most_change=analysis[settings.TAC_CHANGE],
    )


def terms(analysis: Analysis) -> dict[str, range]:
    """The rule's first five years and its last ten, counted from the forecast's first."""
    first = len(trial(analysis).opening)
    return {"short": range(first, first + 5), "long": range(first + YEARS - 10, first + YEARS)}


def term_words(analysis: Analysis, term: str) -> str:
    start, years = years_ahead(analysis).start, terms(analysis)[term]
    return f"{start + years[0]}-{start + years[-1]}"
