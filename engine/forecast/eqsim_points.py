"""Fmsy, its range, Fp05 and Flim, read from EqSim's scans. A point that is not reached is NaN."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.engine.forecast.curve_bootstrap import RecruitmentFits
from yearclass.engine.forecast.eqsim import EqsimInputs, ResamplingPool, Scan, scan

MAX_F = 3.0
ACCEPTED_RISK, LIMIT_RISK, RANGE_SHARE = 0.05, 0.5, 0.95
_STEPS, _COARSE_REPLICATES, _COARSE_YEARS = 41, 100, 100


@dataclass(frozen=True)
class Scans:
    """The three EqSim scans over F that the ICES reference points need."""

    constant_f: Scan
    """With advice error and no advice rule, for Fmsy and its range."""
    with_rule: Scan
    """With advice error and the advice rule, for Fp05."""
    limit: Scan
    """With no advice error or rule, mean biology and a breakpoint at Blim, for Flim."""
    low_ssb_at_fmsy: float
    """The 5th percentile of SSB at Fmsy, with no advice error or rule, for MSY Btrigger."""


def loess(x: Array, y: Array, at: Array, span: float = 0.2) -> Array:
    """Return the loess smooth of y on x, with the shape of `at` (Cleveland 1979).

    Each value comes from a quadratic fitted with tricube weights to the nearest `span` of the
    points, and to no fewer than the nearest five.
    """
    distances = x - at[:, None]
    bandwidth = np.sort(abs(distances), axis=1)[:, max(int(span * len(x)), 5) - 1, None]
    root_weights = np.clip(1 - abs(distances / bandwidth) ** 3, 0, None) ** 1.5
    design = root_weights[..., None] * (distances / bandwidth)[..., None] ** np.arange(3)
    return floats((np.linalg.pinv(design)[:, 0] * root_weights) @ y)


def msy_range(found: Scan) -> tuple[float, float, float]:
    """Return Fmsy, Fmsy lower and Fmsy upper, from the loess smooth of median landings.

    Fmsy is the peak of the smooth. The range is where the smooth is at least 95% of the largest
    unsmoothed median (ICES WKMSYREF3, 2014).
    """
    f = np.linspace(found.f[0], found.f[-1], 1000)
    smooth = loess(found.f, found.landings, f)
    if not found.landings.max() > 0 or found.landings.argmax() == len(found.f) - 1:
        return np.nan, np.nan, np.nan
    in_range = f[smooth >= min(RANGE_SHARE * found.landings.max(), smooth.max())]
    return f[smooth.argmax()], in_range[0], in_range[-1] if in_range[-1] < f[-1] else np.nan


def lower_bound(found: Scan, fmsy: float) -> float:
    """Return the lowest F with 95% of the smoothed median landings at an Fmsy that was capped."""
    f = np.linspace(found.f[0], fmsy, 1000)
    smooth = loess(found.f, found.landings, f)
    return float(f[(smooth >= RANGE_SHARE * smooth[-1]).argmax()])


def _low_ssb_at_fmsy(setup: EqsimInputs, constant_f: Scan) -> float:
    if np.isnan(fmsy := msy_range(constant_f)[0]):
        return np.nan
    low = scan(replace(setup, btrigger=0.0, f_cv=0.0), floats([fmsy])).low_ssb
    assert low is not None
    return float(low[0])


def f_at_risk(found: Scan, risk: float) -> float:
    """Return the F at which the risk first exceeds this level, by linear interpolation.

    It is NaN if the risk never exceeds the level, or does so at the lowest F.
    """
    over = int((found.risk > risk).argmax())
    if not over:
        return np.nan
    return float(np.interp(risk, found.risk[over - 1 : over + 1], found.f[over - 1 : over + 1]))


def mean_pool(pool: ResamplingPool) -> ResamplingPool:
    """Return a pool of one year, which holds the means over the years, as (age, 1)."""
    return ResamplingPool(
        **{name: each.mean(axis=1, keepdims=True) for name, each in vars(pool).items()}
    )


def _inputs_of_scans(
    setup: EqsimInputs, at_blim: RecruitmentFits
) -> tuple[EqsimInputs, EqsimInputs, EqsimInputs]:
    constant_f = replace(setup, btrigger=0.0)
    return (
        constant_f,
        setup,
        replace(constant_f, pool=mean_pool(setup.pool), fits=at_blim, f_cv=0.0),
    )


def coarse_scans(setup: EqsimInputs, at_blim: RecruitmentFits) -> Scans:
    """Return quick scans with few replicates and years, over F from 0 to its maximum."""

    def brief(each: EqsimInputs) -> EqsimInputs:
        fits = RecruitmentFits(
            *(values[:_COARSE_REPLICATES] for values in vars(each.fits).values())
        )
        return replace(each, fits=fits, years=_COARSE_YEARS, kept=_COARSE_YEARS // 4)

    f = np.append(0, np.geomspace(0.01, MAX_F, 30))
    constant_f, with_rule, limit = (
        scan(brief(each), f) for each in _inputs_of_scans(setup, at_blim)
    )
    return Scans(constant_f, with_rule, limit, _low_ssb_at_fmsy(brief(setup), constant_f))


def highest_f(found: Scans) -> float:
    """Return an F that is well above Fmsy, Fmsy upper and Fp05 in the constant-F scan."""
    fmsy, _, upper = msy_range(found.constant_f)
    ends = [2 * fmsy, 1.7 * upper, 1.5 * f_at_risk(found.constant_f, ACCEPTED_RISK)]
    return MAX_F if np.isnan(upper) else min(float(np.nanmax(ends)), MAX_F)


def full_scans(
    setup: EqsimInputs,
    at_blim: RecruitmentFits,
    coarse: Scans,
    progress: Callable[[float], object],
    other_trigger: Scans | None = None,
) -> Scans:
    """Return the full scans, each over the range of F in which the coarse scan has its points.

    at_blim: the segmented regressions with their breakpoint at Blim, for Flim.
    other_trigger: the full scans of the same inputs with another Btrigger. Only the scan with the
        rule is then run.
    """
    top = highest_f(coarse)

    def f_grid(found: Scan, risk: float) -> Array:
        f = f_at_risk(found, risk)
        unmet = top if found.risk[0] > risk else MAX_F
        return np.linspace(0, unmet if np.isnan(f) else min(1.4 * f + 0.05, MAX_F), _STEPS)

    def run(done: int, each: EqsimInputs, f: Array) -> Scan:
        return scan(each, f, lambda share: progress((done + share) / 3))

    constant_f, with_rule, limit = _inputs_of_scans(setup, at_blim)
    if other_trigger:
        again = run(2, with_rule, f_grid(coarse.with_rule, ACCEPTED_RISK))
        return replace(other_trigger, with_rule=again)
    first = run(0, constant_f, np.linspace(0, top, _STEPS))
    return Scans(
        first,
        run(1, with_rule, f_grid(coarse.with_rule, ACCEPTED_RISK)),
        run(2, limit, f_grid(coarse.limit, LIMIT_RISK)),
        _low_ssb_at_fmsy(setup, first),
    )
