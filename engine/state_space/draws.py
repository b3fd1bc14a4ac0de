"""Seeded joint draws of the states, from the normal approximation at the fit."""

from functools import lru_cache

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.state_space.fishing import FishingDensity
from yearclass.engine.state_space.fit import Fit
from yearclass.engine.state_space.model import Model
from yearclass.engine.state_space.tridiagonal import transpose


@lru_cache(maxsize=4)
def _normals(seed: int, stream: int, shape: tuple[int, ...]) -> Array:
    """Return standard normals. A longer first axis starts with the numbers of a shorter one."""
    normals = np.random.default_rng([seed, 1, stream]).standard_normal(shape)
    normals.flags.writeable = False
    return normals


def draw_last_states(
    fit: Fit, parameter_root: Array | None, *, years: int, count: int, seed: int
) -> Array:
    """Return `count` draws of the states of the last `years`, as (draw, year, state), in logs.

    The covariance is S + D V D', where S is that of the states given the parameters, D is the
    Jacobian of the mode in the parameters, and V is their covariance. `parameter_root` is a square
    root of V, as (parameter, direction). With None, the parameters are taken as known.

    Sampling runs backwards, each year given the next. A year has the same random numbers however
    many years are drawn, and its N has the same ones however F is coupled between ages.
    """
    best, model = fit.best, fit.model
    within, across = best.covariance.diagonal[-years:], best.covariance.upper[-years:-1]
    regression = across @ np.linalg.inv(within[1:])
    conditional = within.copy()
    conditional[:-1] -= regression @ transpose(across)
    eigenvalues, eigenvectors = np.linalg.eigh(conditional)
    # A symmetric root changes smoothly with the data, and so do the draws.
    roots = eigenvectors * np.sqrt(np.maximum(eigenvalues, 0))[:, None] @ transpose(eigenvectors)
    drawn = roots @ _normals(seed, 0, (len(conditional), 2 * model.ages, count))[::-1, : model.size]
    for year in range(len(regression) - 1, -1, -1):
        drawn[year] += regression[year] @ drawn[year + 1]
    if parameter_root is not None:
        drawn += (
            best.state_jacobian[-years:]
            @ parameter_root
            @ _normals(seed, 1, (parameter_root.shape[1], count))
        )
    drawn += best.states[-years:, :, None]
    return np.asarray(drawn.transpose(2, 0, 1))


def step_f(model: Model, process: FishingDensity, f: Array, normals: Array) -> Array:
    """Return F after one step of the fitted process of log F. Arrays are (..., age).

    `normals` are standard normal numbers, of which each F state takes one.
    """
    size = len(process.drift)
    logs = np.log(f[..., [list(model.f_states).index(state) for state in range(size)]])
    errors = normals[..., :size] @ np.linalg.cholesky(process.covariance).T
    stepped = np.exp(logs @ process.autoregression.T + process.drift + errors)
    return np.asarray(stepped[..., list(model.f_states)] * model.fished)
