"""Recruitment curves fitted to resamples of the pairs, with the best kept for each."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from yearclass.engine.arrays import Array, floats, ratio
from yearclass.engine.forecast.recruitment import Curve

CURVES = ("ricker", "beverton-holt", "segmented", "segmented-blim")
_GRID, _THINNED = 400, 5


@dataclass(frozen=True, eq=False)
class Fits:
    """One curve for each run: a min(S, breakpoint) exp(-fall S) / (1 + bend S)."""

    a: Array
    breakpoint: Array
    fall: Array
    bend: Array
    sd: Array
    """Of the log residuals."""
    rho: Array
    """Their lag-one autocorrelation."""

    def __call__(self, ssb: Array) -> Array:
        """`ssb` is (..., run)."""
        recruits: Array = self.a * np.minimum(ssb, self.breakpoint)
        if self.fall.any():
            recruits *= np.exp(-self.fall * ssb)
        if self.bend.any():
            recruits /= 1 + self.bend * ssb
        return recruits


def fit_shape(name: str, ssb: Array, recruits: Array, weights: Array, blim: float = 0.0) -> Fits:
    """Least squares on log recruits. Each row of `weights`, (run, pair), sums to 1."""
    none, endless = np.zeros(len(weights)), np.full(len(weights), np.inf)
    if name == "ricker":
        logs, off = np.log(recruits / ssb), ssb - (weights @ ssb)[:, None]
        spread = (weights * off**2).sum(axis=1)
        spread[spread < 1e-20 * ssb.max() ** 2] = 0
        fall = np.maximum(-ratio((weights * off) @ logs, spread, otherwise=0.0), 0)
        misses = logs + fall[:, None] * ssb
        level = (weights * misses).sum(axis=1)
        sd = np.sqrt((weights * (misses - level[:, None]) ** 2).sum(axis=1))
        return Fits(np.exp(level), endless, fall, none, sd, none)
    if name == "beverton-holt":
        grid = np.geomspace(1e-3 / ssb.max(), 1e4 / ssb.min(), _GRID)
        bend, a, sd = _search(Curve("beverton-holt", 1.0, grid[:, None]), ssb, recruits, weights)
        return Fits(a, endless, none, bend, sd, none)
    grid = np.union1d(np.geomspace(ssb.min(), ssb.max(), _GRID), ssb)
    grid = floats([blim]) if name == "segmented-blim" else grid
    breakpoint, a, sd = _search(Curve("hockey-stick", 1.0, grid[:, None]), ssb, recruits, weights)
    return Fits(a, breakpoint, none, none, sd, none)


def _search(
    curves: Curve, ssb: Array, recruits: Array, weights: Array
) -> tuple[Array, Array, Array]:
    """The best b of a grid, with its a and standard deviation. A tie goes to the lowest b."""
    misses = np.log(recruits / curves(ssb))
    middle = misses.mean(axis=1)
    misses -= middle[:, None]
    level = weights @ misses.T
    variance = weights @ (misses**2).T - level**2
    best = (variance <= variance.min(axis=1, keepdims=True) + 1e-12).argmax(axis=1)
    runs = np.arange(len(weights))
    sd = np.sqrt(np.maximum(variance[runs, best], 0))
    return floats(curves.b)[best, 0], np.exp(level[runs, best] + middle[best]), sd


def best_fit(name: str, ssb: Array, recruits: Array, blim: float = 0.0) -> Fits:
    """The one fit to the pairs as they are."""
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
) -> tuple[Fits, Array]:
    """The best curve for each resample, and each shape's share of the wins.

    The runs are an even spread of many more resamples, so that they depend less on the seed.
    """
    count, many = len(ssb), runs * _THINNED
    drawn = np.random.default_rng([seed, 3]).multinomial(count, np.full(count, 1 / count), many)
    each = [fit_shape(name, ssb, recruits, drawn / count, blim) for name in names]
    winner = np.argmin([fits.sd for fits in each], axis=0)
    best = floats([list(vars(fits).values()) for fits in each])[winner, :, np.arange(many)]
    in_order = np.lexsort((Fits(*best.T)(ssb.max()), winner))
    kept = np.sort(in_order[_THINNED // 2 :: _THINNED])
    fits, winner = Fits(*best[kept].T.copy()), winner[kept]
    if autocorrelated:
        fits.rho[:] = _lag_one(np.log(recruits[:, None] / fits(ssb[:, None])))
    return fits, np.bincount(winner, minlength=len(names)) / runs


def _lag_one(residuals: Array) -> Array:
    """The correlation of each year with the next, down (year, run)."""
    early, late = (part - part.mean(axis=0) for part in (residuals[:-1], residuals[1:]))
    size = np.sqrt((early**2).sum(axis=0) * (late**2).sum(axis=0))
    return np.clip(ratio((early * late).sum(axis=0), size, otherwise=0.0), -0.999, 0.999)
