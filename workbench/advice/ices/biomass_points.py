"""Blim by stock type, and the Bpa and MSY Btrigger that follow from it."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.forecast.curve_bootstrap import best_fit
from yearclass.workbench.advice.assumptions.forecast_settings import ends_in_intermediate_year
from yearclass.workbench.advice.assumptions.future_biology import history_f, mature_biology
from yearclass.workbench.advice.assumptions.recruitment import Pairs
from yearclass.workbench.advice.framework import BLIM, BPA, BTRIGGER
from yearclass.workbench.advice.ices.eqsim_settings import (
    BPA_SIGMA,
    STOCK_TYPE,
    STOCK_TYPES,
    TYPE_NAMES,
)
from yearclass.workbench.core.problems import NoData, StockError
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.wording import amount, rounded, spans
from yearclass.workbench.history.intervals import interval
from yearclass.workbench.history.past import past, past_ssb
from yearclass.workbench.methods.method import method_of
from yearclass.workbench.methods.settings import RECRUIT_LAG

FEWEST_PAIRS, _YEARS_AT_FMSY = 5, 5
USUAL_SIGMA, _DOUBTFUL_SIGMA = 0.2, 0.5
_LARGE = 5
"""A large year class, in a spasmodic stock, is this many times the median."""
_CHI_SQUARED_95 = 3.84
"""The 5% critical value of a likelihood-ratio test with one degree of freedom."""


def to_three_figures(value: float) -> float:
    """Return the value rounded to three significant figures."""
    return float(f"{value:.3g}")


@stage
def ssb_pairs(analysis: Analysis) -> Pairs:
    mature_biology(analysis)
    known, lag = past(analysis), analysis[RECRUIT_LAG]
    recruits, years = known.numbers[0, lag:], np.array(known.years[lag:])
    ssb = past_ssb(analysis)[: len(recruits)]
    used = (ssb > 0) & (recruits > 0)
    if used.sum() < FEWEST_PAIRS:
        raise NoData(
            f"A stock-recruit curve needs {FEWEST_PAIRS} or more years with both SSB and its "
            f"recruits, and this stock has {used.sum()}. Add years, or type the reference points."
        )
    if not np.ptp(ssb[used]) > 0:
        raise NoData(
            "SSB never changes, so no stock-recruit curve fits. Type the reference points."
        )
    if not used.all():
        analysis.assume(f"EqSim leaves out {spans(years[~used])}, with no recruits or no SSB.")
    return Pairs(years[used].tolist(), ssb[used], recruits[used])


def _suggested_type(ssb: Array, recruits: Array) -> tuple[str, str]:
    """Return the stock type that the stock-recruit pairs suggest, and the reason."""
    logs, segmented = np.log(recruits), best_fit("segmented", ssb, recruits)

    def beats_the_mean(sd: float) -> bool:
        return bool(logs.std() > max(sd, 1e-9) * np.exp(_CHI_SQUARED_95 / (2 * len(ssb))))

    if ssb.max() < 1.5 * ssb.min():
        return "narrow", "the highest SSB is less than 1.5 times the lowest"
    if beats_the_mean(segmented.sd[0]):
        if (ssb > segmented.breakpoint[0]).sum() < 3:
            return "rising", "recruitment rises with SSB, and reaches no plateau"
        return "plateau", "a segmented regression fits significantly better than the mean"
    if logs.std() > 0.8 and recruits.max() > _LARGE * np.median(recruits):
        return "spasmodic", f"some year classes are over {_LARGE} times the median"
    slope, level = np.polyfit(np.log(ssb), logs, 1)
    if slope < 0 and beats_the_mean((logs - level - slope * np.log(ssb)).std()):
        return "falling", "recruitment rises significantly as SSB falls"
    return "unimpaired", "recruitment is not significantly lower at low SSB"


@stage
def stock_type(analysis: Analysis) -> tuple[str, str]:
    """Return the stock type, and the reason for it."""
    if (chosen := analysis[STOCK_TYPE]) != "auto":
        return chosen, "as chosen"
    seen = ssb_pairs(analysis)
    chosen, reason = _suggested_type(seen.spawners, seen.recruits)
    analysis.assume(f"The stock is taken as {type_words(chosen)}: {reason}. Set stock_type.")
    return chosen, reason


def numbered_type(name: str) -> str:
    return f"type {list(STOCK_TYPES).index(name) + 1}"


def type_words(name: str) -> str:
    return f"{numbered_type(name)} ({TYPE_NAMES[name]})"


@stage
def _standard_error(analysis: Analysis) -> float | None:
    """Return the standard error of log SSB in the last year, if the method gives one."""
    if analysis.read(method_of).delta_method_runs and past(analysis).f is not None:
        with suppress(StockError):
            if 0 < (own := float(interval(analysis, "ssb").log_se[-1])) < np.inf:
                return own
    return None


@stage
def sigma(analysis: Analysis) -> float:
    """Return the uncertainty of log SSB that separates Bpa from Blim."""
    if isinstance(choice := analysis[BPA_SIGMA], float):
        return choice
    if (own := _standard_error(analysis)) is None:
        analysis.assume(f"The last SSB has no standard error, so Bpa uses sigma = {USUAL_SIGMA}.")
        return USUAL_SIGMA
    described = f"{rounded(own, 2)}, the standard error of log SSB in the last year"
    if own < USUAL_SIGMA and choice == "larger":
        analysis.assume(f"Bpa uses sigma = {USUAL_SIGMA}, which is larger than {described}.")
        return USUAL_SIGMA
    analysis.assume(f"Bpa uses sigma = {described}.")
    if own > _DOUBTFUL_SIGMA:
        analysis.warn("The last SSB is so uncertain that Bpa is far above Blim.")
    elif own < USUAL_SIGMA and not analysis.read(BPA_SIGMA.is_set):
        analysis.warn(
            f"Bpa is close to Blim, as the model's sigma is only {rounded(own, 2)}. Many working "
            f"groups use at least {USUAL_SIGMA}: for that, set bpa_sigma=larger."
        )
    return own


def bpa_multiplier(analysis: Analysis) -> float:
    """Return Bpa / Blim, which is exp(1.645 sigma)."""
    return float(np.exp(1.645 * sigma(analysis)))


@stage
def proposed_blim(analysis: Analysis) -> tuple[float, str]:
    """Return the Blim that follows from the stock type, and its basis in a few words."""
    seen, kind = ssb_pairs(analysis), stock_type(analysis)[0]
    ssb, recruits = seen.spawners, seen.recruits
    lowest = float(np.min(every := past_ssb(analysis), where=every > 0, initial=np.inf))
    if kind == "spasmodic":
        large = recruits >= min(_LARGE * np.median(recruits), np.quantile(recruits, 0.9))
        return to_three_figures(ssb[large].min()), "lowest SSB with a large year class"
    if kind == "plateau":
        return to_three_figures(
            best_fit("segmented", ssb, recruits).breakpoint[0]
        ), "the breakpoint of the segmented regression"
    if kind == "rising":
        if analysis[BLIM] is None:
            analysis.warn(
                "Recruitment has no plateau, so Blim needs expert judgement. Type blim to set it."
            )
        return to_three_figures(ssb.max()), "the highest SSB"
    if kind == "unimpaired":
        return to_three_figures(lowest), "the lowest SSB"
    return to_three_figures(
        lowest / bpa_multiplier(analysis)
    ), f"the lowest SSB / {bpa_multiplier(analysis):.2f}"


@dataclass(frozen=True)
class Biomasses:
    blim: float
    bpa: float
    btrigger: float


@stage
def in_use(analysis: Analysis) -> Biomasses:
    """Return Blim and Bpa as adopted or else as proposed, and MSY Btrigger or else Bpa."""
    blim = analysis[BLIM] or proposed_blim(analysis)[0]
    bpa = analysis[BPA] or bpa_from(analysis, blim)
    points = Biomasses(blim, bpa, analysis[BTRIGGER] or bpa)
    for setting, value in ((BPA, bpa), (BTRIGGER, points.btrigger)):
        if blim > value:
            raise StockError(
                f"Blim ({amount(blim, 't')}) is above {setting.label} ({amount(value, 't')}). "
                f"Type a lower blim, or raise {setting.key}."
            )
    return points


def bpa_from(analysis: Analysis, blim: float) -> float:
    return max(to_three_figures(blim * bpa_multiplier(analysis)), blim)


@dataclass(frozen=True)
class Trigger:
    """A proposed MSY Btrigger, and its basis in full and in brief."""

    value: float
    basis: str
    brief: str


def proposed_trigger(analysis: Analysis, fmsy: float, low_ssb: float) -> Trigger:
    """Return Bpa or, after five years at or below Fmsy, the 5th percentile of SSB at Fmsy.

    That percentile, `low_ssb`, is capped at the 5th percentile of the present SSB.
    """
    bpa, f = in_use(analysis).bpa, history_f(analysis)
    if f is None or not low_ssb > bpa:
        return Trigger(bpa, "Bpa", "Bpa")
    if analysis.read(ends_in_intermediate_year):
        f = f[:-1]
    if len(f) < _YEARS_AT_FMSY or not (f[-_YEARS_AT_FMSY:] <= fmsy).all():
        return Trigger(bpa, "Bpa, as F has not been at or below Fmsy for five years", "Bpa")
    present = float(past_ssb(analysis)[-1]) / bpa_multiplier(analysis)
    if (value := to_three_figures(min(low_ssb, present))) <= bpa:
        return Trigger(bpa, "Bpa, as the present SSB is not clearly above it", "Bpa")
    which = "SSB at Fmsy" if low_ssb <= present else "the present SSB"
    basis = f"the 5th percentile of {which}, as F has been at or below Fmsy for five years"
    return Trigger(value, basis, "5th percentile")
