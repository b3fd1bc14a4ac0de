"""Seeded joint draws of the states, from the normal approximation at the fit."""

from functools import lru_cache

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.state_space.fit import Fit
from yearclass.engine.state_space.tridiagonal import turned


@lru_cache(maxsize=4)
def _normals(seed: int, stream: int, shape: tuple[int, ...]) -> Array:
    """A longer first axis starts with the numbers of a shorter one."""
    normals = np.random.default_rng([seed, 1, stream]).standard_normal(shape)
    normals.flags.writeable = False
    return normals


def last_states(fit: Fit, spread: Array | None, *, years: int, count: int, seed: int) -> Array:
    """(draw, year, state) of the last years, drawn backwards: each year given the next.

    `spread` is that of `Uncertainty`. Without it, the parameters are taken as known. A year has the
    same random numbers however many are drawn, and its N has them however F is tied.
    """
    best, model = fit.best, fit.model
    within, across = best.covariance.diagonal[-years:], best.covariance.upper[-years:-1]
    follows = across @ np.linalg.inv(within[1:])
    left = within.copy()
    left[:-1] -= follows @ turned(across)
    sizes, directions = np.linalg.eigh(left)
    # A symmetric root changes smoothly with the data, and so do the draws.
    roots = directions * np.sqrt(np.maximum(sizes, 0))[:, None] @ turned(directions)
    drawn = roots @ _normals(seed, 0, (len(left), 2 * model.ages, count))[::-1, : model.size]
    for year in range(len(follows) - 1, -1, -1):
        drawn[year] += follows[year] @ drawn[year + 1]
    if spread is not None:
        drawn += best.state_slopes[-years:] @ spread @ _normals(seed, 1, (spread.shape[1], count))
    drawn += best.states[-years:, :, None]
    return np.asarray(drawn.transpose(2, 0, 1))
