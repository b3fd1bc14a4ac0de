"""Bootstrapped stock-recruit fits with model averaging, as in `eqsr_fit` of the msy package."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from yearclass.engine.arrays import Array, floats, ratio
from yearclass.engine.forecast.recruitment import Curve

CURVES = ("ricker", "beverton-holt", "segmented", "segmented-blim")
_GRID, _THINNING = 400, 5


@dataclass(frozen=True, eq=False)
class RecruitmentFits:
    """One stock-recruit curve for each replicate. Every array is (replicate,).

    R = a min(S, breakpoint) exp(-ricker_b S) / (1 + beverton_holt_b S), where S is SSB. A model
    that does not use a parameter has an infinite breakpoint, or a b of zero.
    """

    a: Array
    breakpoint: Array
    ricker_b: Array
    beverton_holt_b: Array
    sd: Array
    """The standard deviation of the log residuals, with divisor n."""
    rho: Array
    """The lag-1 autocorrelation of the log residuals."""

    def __call__(self, ssb: Array) -> Array:
        """Return median recruitment for `ssb`. Both are (..., replicate)."""
        recruits: Array = self.a * np.minimum(ssb, self.breakpoint)
        if self.ricker_b.any():
            recruits *= np.exp(-self.ricker_b * ssb)
        if self.beverton_holt_b.any():
            recruits /= 1 + self.beverton_holt_b * ssb
        return recruits


def fit_shape(
    name: str, ssb: Array, recruits: Array, weights: Array, blim: float = 0.0
) -> RecruitmentFits:
    """Return one model's fit for each replicate, by weighted least squares on log recruits.

    name: one of CURVES. "segmented-blim" has its breakpoint fixed at `blim`.
    ssb, recruits: (pair,).
    weights: (replicate, pair). Each row sums to 1.
    """
    zeros, infinite = np.zeros(len(weights)), np.full(len(weights), np.inf)
    if name == "ricker":
        logs, centred = np.log(recruits / ssb), ssb - (weights @ ssb)[:, None]
        ssb_variance = (weights * centred**2).sum(axis=1)
        ssb_variance[ssb_variance < 1e-20 * ssb.max() ** 2] = 0
        ricker_b = np.maximum(-ratio((weights * centred) @ logs, ssb_variance, otherwise=0.0), 0)
        residuals = logs + ricker_b[:, None] * ssb
        log_a = (weights * residuals).sum(axis=1)
        sd = np.sqrt((weights * (residuals - log_a[:, None]) ** 2).sum(axis=1))
        return RecruitmentFits(np.exp(log_a), infinite, ricker_b, zeros, sd, zeros)
    if name == "beverton-holt":
        grid = np.geomspace(1e-3 / ssb.max(), 1e4 / ssb.min(), _GRID)
        beverton_holt_b, a, sd = _search(
            Curve("beverton-holt", 1.0, grid[:, None]), ssb, recruits, weights
        )
        return RecruitmentFits(a, infinite, zeros, beverton_holt_b, sd, zeros)
    grid = np.union1d(np.geomspace(ssb.min(), ssb.max(), _GRID), ssb)
    grid = floats([blim]) if name == "segmented-blim" else grid
    breakpoint, a, sd = _search(Curve("hockey-stick", 1.0, grid[:, None]), ssb, recruits, weights)
    return RecruitmentFits(a, breakpoint, zeros, zeros, sd, zeros)


def _search(
    curves: Curve, ssb: Array, recruits: Array, weights: Array
) -> tuple[Array, Array, Array]:
    """Return the best b on a grid, with its a and residual SD. A tie goes to the lowest b."""
    residuals = np.log(recruits / curves(ssb))
    middle = residuals.mean(axis=1)
    residuals -= middle[:, None]
    log_a = weights @ residuals.T
    variance = weights @ (residuals**2).T - log_a**2
    best = (variance <= variance.min(axis=1, keepdims=True) + 1e-12).argmax(axis=1)
    runs = np.arange(len(weights))
    sd = np.sqrt(np.maximum(variance[runs, best], 0))
    return floats(curves.b)[best, 0], np.exp(log_a[runs, best] + middle[best]), sd


def best_fit(name: str, ssb: Array, recruits: Array, blim: float = 0.0) -> RecruitmentFits:
    """Return one model's fit to the original pairs, (pair,) each, as a single replicate."""
    return fit_shape(name, ssb, recruits, np.full((1, len(ssb)), 1 / len(ssb)), blim)


def bootstrap(
    names: Sequence[str],
    ssb: Array,
    recruits: Array,
    *,
    runs: int,
    seed: int,
    blim: float = 0.0,
    autocorrelated: bool = False,
) -> tuple[RecruitmentFits, Array]:
    """Return the best curve for each of `runs` bootstrap samples, and each model's weight.

    The best curve has the lowest residual SD. The weights are (model,): the fraction of samples in
    which each model is best. If `autocorrelated`, rho comes from each curve's residuals on the
    original pairs.

    Five times as many samples are drawn, sorted by model and by recruitment at the highest SSB, and
    thinned. This makes the result depend less on the seed.
    """
    count, many = len(ssb), runs * _THINNING
    drawn = np.random.default_rng([seed, 3]).multinomial(count, np.full(count, 1 / count), many)
    each = [fit_shape(name, ssb, recruits, drawn / count, blim) for name in names]
    winner = np.argmin([fits.sd for fits in each], axis=0)
    best = floats([list(vars(fits).values()) for fits in each])[winner, :, np.arange(many)]
    in_order = np.lexsort((RecruitmentFits(*best.T)(ssb.max()), winner))
    kept = np.sort(in_order[_THINNING // 2 :: _THINNING])
    fits, winner = RecruitmentFits(*best[kept].T.copy()), winner[kept]
    if autocorrelated:
        fits.rho[:] = _lag_one_correlation(np.log(recruits[:, None] / fits(ssb[:, None])))
    return fits, np.bincount(winner, minlength=len(names)) / runs


def _lag_one_correlation(residuals: Array) -> Array:
    """Return the lag-1 autocorrelation as (replicate,), from residuals (year, replicate)."""
    early, late = (part - part.mean(axis=0) for part in (residuals[:-1], residuals[1:]))
    size = np.sqrt((early**2).sum(axis=0) * (late**2).sum(axis=0))
    return np.clip(ratio((early * late).sum(axis=0), size, otherwise=0.0), -0.999, 0.999)
