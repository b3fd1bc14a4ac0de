"""EqSim for this stock: its inputs, and the F reference points that it estimates."""

import pickle
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.forecast import eqsim_points as points
from yearclass.engine.forecast.curve_bootstrap import RecruitmentFits, bootstrap
from yearclass.engine.forecast.eqsim import EqsimInputs, ResamplingPool, Scan
from yearclass.workbench.advice.assumptions.future_biology import (
    mature_biology,
    overall_f,
    recent_biology,
)
from yearclass.workbench.advice.assumptions.recent_means import mean_where
from yearclass.workbench.advice.framework import BTRIGGER
from yearclass.workbench.advice.ices import eqsim_settings as settings
from yearclass.workbench.advice.ices.biomass_points import (
    Trigger,
    in_use,
    proposed_trigger,
    ssb_pairs,
)
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.stages import Analysis, Stage, optional, stage
from yearclass.workbench.core.wording import amount, percent, spans
from yearclass.workbench.data.biology import input_values, maturity, spawning_weights, weights
from yearclass.workbench.data.discards import split
from yearclass.workbench.data.stated import last_catch_year, observed_biology
from yearclass.workbench.history.past import past, typed_column
from yearclass.workbench.methods.settings import RECRUIT_LAG, SEED

RUNS = 1000
DOING = "EqSim"


def _usual_years(analysis: Analysis, tables: Iterable[str]) -> range:
    """Return the last ten years, less any after the last catch that a table does not reach."""
    known = past(analysis).years
    ends = [source.last_year for name in tables if (source := observed_biology(analysis, name))]
    end = max(min(ends, default=known[-1]), analysis.read(last_catch_year), known.start)
    return range(known.start, min(end + 1, known.stop))[-settings.USUAL_YEARS :]


def _chosen(
    analysis: Analysis, setting: Setting[tuple[int, ...] | None], tables: Iterable[str]
) -> list[int]:
    """Return the positions of a setting's years among the past years."""
    known = past(analysis).years
    years = analysis[setting] or _usual_years(analysis, tables)
    if outside := [year for year in years if year not in known]:
        raise StockError(
            f"{setting.key}: the stock has no {spans(outside)}. Use years in {spans(known)}."
        )
    return [known.index(year) for year in years]


def _selectivity_by_year(analysis: Analysis) -> tuple[list[int], Array]:
    """Return the selectivity years, without any that have no F, and the selectivity in each."""
    years = _chosen(analysis, settings.FISHERY_YEARS, ["landed-share"])
    usual = mature_biology(analysis).selectivity[:, None]
    if (f := past(analysis).f) is None:
        return years, np.repeat(usual, len(years), axis=1)
    if not (years := [year for year in years if overall_f(analysis, f[:, year]) > 0]):
        raise StockError("There was no fishing in eqsim_fishery_years. Choose other years.")
    f = np.nan_to_num(f[:, years])
    typed = np.isfinite(typed_column(analysis, "selectivity"))[:, None]
    pattern = np.where(typed, usual, f / overall_f(analysis, f))
    return years, pattern / overall_f(analysis, pattern)


def _stated_or_mean(analysis: Analysis, name: str, values: Array, columns: list[int]) -> Array:
    """Give each cell that its table does not state the mean of those that it does, at that age."""
    if (source := observed_biology(analysis, name)) is None:
        return values
    known = source.known[:, columns]
    mean = mean_where(values, known)
    if name in recent_biology(analysis):
        mean = np.where(np.isnan(mean), recent_biology(analysis)[name], mean)
    return np.where(known | np.isnan(mean)[:, None], values, mean[:, None])


@stage
def pool(analysis: Analysis) -> ResamplingPool:
    """Return the years to resample. A value typed in Forecast inputs holds in every year."""
    known, usual = past(analysis), mature_biology(analysis)
    years = _chosen(
        analysis, settings.BIOLOGY_YEARS, recent_biology(analysis).keys() - {"landed-share"}
    )
    fished, selectivity = _selectivity_by_year(analysis)
    columns = [known.columns[year] for year in years]
    resampled = analysis[settings.RESAMPLE] == "yes"

    def held(values: Array) -> Array:
        return values if resampled else values.mean(axis=1, keepdims=True)

    def typed_or(column: str, usual_values: Array, values: Array) -> Array:
        typed = np.isfinite(typed_column(analysis, column))[:, None]
        return np.where(typed | np.isnan(values), usual_values[:, None], values)

    def given(name: str, table: Stage[Array]) -> Array:
        if (values := optional(table, analysis)) is None:
            return np.full((len(usual.m), len(years)), np.nan)
        return _stated_or_mean(analysis, name, values[:, columns], columns)

    def timing(name: str) -> Array:
        return held(given(name, partial(input_values, name=name)))

    caught = given("weights", lambda each: weights(each).mid_year)
    caught = typed_or("weights", usual.catch_weights, caught)
    share = np.ones(selectivity.shape)
    if parts := optional(split, analysis):
        fished_columns = [known.columns[year] for year in fished]
        share = parts.landed_share[:, fished_columns]
        share = _stated_or_mean(analysis, "landed-share", share, fished_columns)
        caught = given("landings-weights", lambda each: parts.landings_weights)
    at_spawning = given("spawning-weights", spawning_weights)
    if usual.spawning_weights is None:
        at_spawning = typed_or("stock_weights", usual.stock_weights, at_spawning)
    m = typed_or("m", usual.m, _stated_or_mean(analysis, "m", known.m[:, years], columns))
    if usual.plus_group and not m[-1].all():
        raise StockError(
            "With M of zero, the plus group grows without limit. Give it an M above zero."
        )
    analysis.assume(
        f"EqSim {'resamples' if resampled else 'averages'} biology from "
        f"{spans(known.years[year] for year in years)}, and selectivity from "
        f"{spans(known.years[year] for year in fished)}."
    )
    mature = typed_or("maturity", usual.maturity, given("maturity", maturity))
    return ResamplingPool(
        m=held(m),
        mature_weights=held(at_spawning) * held(mature),
        landings_weights=held(caught),
        f_before_spawning=timing("f-before-spawning"),
        m_before_spawning=timing("m-before-spawning"),
        selectivity=held(selectivity),
        landed_share=held(share),
    )


def _resampled(analysis: Analysis, names: tuple[str, ...]) -> tuple[RecruitmentFits, Array]:
    seen = ssb_pairs(analysis)
    return bootstrap(
        names,
        seen.spawners,
        seen.recruits,
        runs=RUNS,
        seed=analysis[SEED],
        blim=in_use(analysis).blim,
        autocorrelated=analysis[settings.AUTOCORRELATION] == "yes",
    )


@stage
def curves(analysis: Analysis) -> tuple[RecruitmentFits, dict[str, float]]:
    """Return each replicate's stock-recruit curve, and each model's weight."""
    names = analysis[settings.EQSIM_CURVES]
    fits, wins = _resampled(analysis, names)
    shares = dict(zip(names, wins.tolist(), strict=True))
    listed = ", ".join(
        f"{settings.CURVE_NAMES[name]} {percent(share)}" for name, share in shares.items()
    )
    analysis.assume(
        "EqSim's stock-recruit models are fitted to the recruits of "
        f"{spans(ssb_pairs(analysis).years)}. Their weights are {listed}."
    )
    return fits, shares


@stage
def eqsim_inputs(analysis: Analysis) -> EqsimInputs:
    seen, used = ssb_pairs(analysis), in_use(analysis)
    f_cv, f_phi = analysis[settings.F_CV], analysis[settings.F_PHI]
    return EqsimInputs(
        pool=pool(analysis),
        fits=curves(analysis)[0],
        initial_recruits=float(seen.recruits.mean()),
        blim=used.blim,
        weighted_ages=mature_biology(analysis).weighted_ages,
        lag=analysis[RECRUIT_LAG],
        plus_group=mature_biology(analysis).plus_group,
        btrigger=used.btrigger,
        f_cv=f_cv,
        f_phi=f_phi,
        ssb_cv=analysis[settings.SSB_CV],
        seed=analysis[SEED],
    )


@stage
def _at_blim(analysis: Analysis) -> RecruitmentFits:
    return _resampled(analysis, ("segmented-blim",))[0]


@stage
def _coarse_scans(analysis: Analysis) -> points.Scans:
    return points.coarse_scans(eqsim_inputs(analysis), _at_blim(analysis))


def _scans(analysis: Analysis, btrigger: float) -> tuple[points.Scans, bool]:
    """Return the scans over F, and whether they are only the coarse ones of a preview."""
    usual, at_blim = eqsim_inputs(analysis), _at_blim(analysis)
    setup = replace(usual, btrigger=btrigger)
    # Adopting the proposed points changes settings but not these, so nothing need be run again.
    state = pickle.dumps((replace(usual, btrigger=0.0), at_blim))
    earlier, by_trigger = analysis.start_values.get(DOING, (b"", {}))
    by_trigger = by_trigger if earlier == state else {}
    if btrigger in by_trigger:
        return by_trigger[btrigger], False
    is_usual = btrigger == usual.btrigger
    coarse = _coarse_scans(analysis) if is_usual else points.coarse_scans(setup, at_blim)
    if analysis.preview:
        analysis.provisional(DOING)
        return coarse, True
    scans = points.full_scans(
        setup,
        at_blim,
        coarse,
        lambda done: analysis.progress(f"{DOING}, {done:.0%}"),
        next(iter(by_trigger.values()), None),
    )
    analysis.start_values[DOING] = state, by_trigger | {btrigger: scans}
    return scans, False


@dataclass(frozen=True)
class Point:
    """An F, and the medians and the risk that it leads to. All are NaN if it is not reached."""

    f: float
    landings: float
    ssb: float
    risk: float


@dataclass(frozen=True)
class EqsimResult:
    scans: points.Scans
    points: dict[str, Point]
    is_provisional: bool
    proposed_trigger: Trigger
    btrigger: float
    """The MSY Btrigger of Fp05: the adopted one, or else the one proposed."""


def _point(scan: Scan, f: float) -> Point:
    along = (scan.landings, scan.ssb, scan.risk)
    return Point(float(f), *(float(np.interp(f, scan.f, each)) for each in along))


@stage
def eqsim_result(analysis: Analysis) -> EqsimResult:
    setup = eqsim_inputs(analysis)
    scans, is_provisional = _scans(analysis, setup.btrigger)
    trigger = proposed_trigger(
        analysis, points.msy_range(scans.constant_f)[0], scans.low_ssb_at_fmsy
    )
    if (btrigger := analysis[BTRIGGER] or trigger.value) != setup.btrigger:
        scans, is_coarse = _scans(analysis, btrigger)
        is_provisional |= is_coarse
    analysis.assume(
        f"EqSim uses a Blim of {amount(setup.blim, 't')}, a Btrigger of {amount(btrigger, 't')}, "
        f"and advice error with Fcv = {setup.f_cv:g} and Fphi = {setup.f_phi:g}."
    )
    constant_f, with_rule, limit = scans.constant_f, scans.with_rule, scans.limit
    fmsy, lower, upper = points.msy_range(constant_f)
    named = {
        "Fmsy": _point(constant_f, fmsy),
        "Fmsy lower": _point(constant_f, lower),
        "Fmsy upper": _point(constant_f, upper),
        "Fp05": _point(with_rule, points.f_at_risk(with_rule, points.ACCEPTED_RISK)),
        "Fp05 without the rule": _point(
            constant_f, points.f_at_risk(constant_f, points.ACCEPTED_RISK)
        ),
        "Flim": _point(limit, points.f_at_risk(limit, points.LIMIT_RISK)),
    }
    if not is_provisional:
        _warn(analysis, scans, fmsy)
    return EqsimResult(scans, named, is_provisional, trigger, btrigger)


def no_precautionary_f(scans: points.Scans) -> bool:
    return bool(scans.with_rule.risk[0] > points.ACCEPTED_RISK)


def _warn(analysis: Analysis, scans: points.Scans, fmsy: float) -> None:
    if no_precautionary_f(scans):
        analysis.warn(
            f"Even with no fishing, SSB is below Blim in {percent(scans.with_rule.risk[0])} "
            "of years, "
            "so no F is precautionary. Check stock_type, blim and eqsim_curves."
        )
    if np.isnan(fmsy):
        analysis.warn(
            f"Median landings have no maximum up to F = {scans.constant_f.f[-1]:.2g}, so there is "
            "no Fmsy."
        )
