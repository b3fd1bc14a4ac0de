"""Fmsy, its range, Fp05 and Flim, read from EqSim's scans. A point that is not reached is NaN."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.engine.forecast.curve_bootstrap import Fits
from yearclass.engine.forecast.eqsim import Pool, Scan, Setup, scan

MOST_F = 3.0
ACCEPTED_RISK, LIMIT_RISK, RANGE_SHARE = 0.05, 0.5, 0.95
_STEPS, _ROUGH_RUNS, _ROUGH_YEARS = 41, 100, 100


@dataclass(frozen=True)
class Scans:
    plain: Scan
    """With advice error, and no rule."""
    ruled: Scan
    limit: Scan
    """With no error and no rule, mean biology, and a curve that breaks at Blim."""


def loess(x: Array, y: Array, at: Array, span: float = 0.2) -> Array:
    """Local quadratics through the nearest `span` of the points, with tricube weights."""
    gaps = x - at[:, None]
    reach = np.sort(abs(gaps), axis=1)[:, max(int(span * len(x)), 5) - 1, None]
    roots = np.clip(1 - abs(gaps / reach) ** 3, 0, None) ** 1.5
    design = roots[..., None] * (gaps / reach)[..., None] ** np.arange(3)
    return floats((np.linalg.pinv(design)[:, 0] * roots) @ y)


def msy_range(found: Scan) -> tuple[float, float, float]:
    """Fmsy, and the lowest and highest F that give 95% of the most landings."""
    f = np.linspace(found.f[0], found.f[-1], 1000)
    smooth = loess(found.f, found.landings, f)
    if not found.landings.max() > 0 or found.landings.argmax() == len(found.f) - 1:
        return np.nan, np.nan, np.nan
    good = f[smooth >= min(RANGE_SHARE * found.landings.max(), smooth.max())]
    return f[smooth.argmax()], good[0], good[-1] if good[-1] < f[-1] else np.nan


def f_at_risk(found: Scan, risk: float) -> float:
    """The F at which the risk first passes this level."""
    over = int((found.risk > risk).argmax())
    if not over:
        return np.nan
    return float(np.interp(risk, found.risk[over - 1 : over + 1], found.f[over - 1 : over + 1]))


def at_means(pool: Pool) -> Pool:
    return Pool(**{name: each.mean(axis=1, keepdims=True) for name, each in vars(pool).items()})


def _three(setup: Setup, at_blim: Fits) -> tuple[Setup, Setup, Setup]:
    plain = replace(setup, btrigger=0.0)
    return plain, setup, replace(plain, pool=at_means(setup.pool), fits=at_blim, f_cv=0.0)


def rough_scans(setup: Setup, at_blim: Fits) -> Scans:
    """Few runs and years, over every likely F."""

    def brief(each: Setup) -> Setup:
        fits = Fits(*(values[:_ROUGH_RUNS] for values in vars(each.fits).values()))
        return replace(each, fits=fits, years=_ROUGH_YEARS, kept=_ROUGH_YEARS // 4)

    f = np.append(0, np.geomspace(0.01, MOST_F, 30))
    return Scans(*(scan(brief(each), f) for each in _three(setup, at_blim)))


def highest_f(found: Scans) -> float:
    """An F that is well past the points of the scan with no rule."""
    fmsy, _, upper = msy_range(found.plain)
    ends = [2 * fmsy, 1.7 * upper, 1.5 * f_at_risk(found.plain, ACCEPTED_RISK)]
    return MOST_F if np.isnan(upper) else min(float(np.nanmax(ends)), MOST_F)


def full_scans(
    setup: Setup, at_blim: Fits, rough: Scans, progress: Callable[[float], object]
) -> Scans:
    """Each over the Fs at which the rough scans say that its points lie."""
    top = highest_f(rough)

    def past(found: Scan, risk: float) -> Array:
        f = f_at_risk(found, risk)
        unmet = top if found.risk[0] > risk else MOST_F
        return np.linspace(0, unmet if np.isnan(f) else min(1.4 * f + 0.05, MOST_F), _STEPS)

    def run(done: int, each: Setup, f: Array) -> Scan:
        return scan(each, f, lambda share: progress((done + share) / 3))

    plain, ruled, limit = _three(setup, at_blim)
    return Scans(
        run(0, plain, np.linspace(0, top, _STEPS)),
        run(1, ruled, past(rough.ruled, ACCEPTED_RISK)),
        run(2, limit, past(rough.limit, LIMIT_RISK)),
    )
