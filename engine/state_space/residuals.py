"""Residuals that are independent and standard normal if the model holds (Thygesen et al. 2017).

The model is made linear about its likeliest states, with the parameters held.
"""

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.engine.state_space.draws import last_states
from yearclass.engine.state_space.fit import Fit
from yearclass.engine.state_space.joint import Point
from yearclass.engine.state_space.tridiagonal import turned

FIRST_SD = 10.0
"""Of the prior on the first states, in logs. It is centred on them, so units do not matter."""


def one_step(fit: Fit) -> Array:
    """(year, observation): how far each is from what all before it predict, in standard deviations.

    NaN where it is missing, or where the first year's prior gives over half of that variance.
    """
    found, sizes = _filtered(fit.best.point, FIRST_SD * np.sqrt([1, 1.1]))
    from_prior = (sizes[1] / sizes[0]) ** 2 > 1.05
    return floats(np.where(fit.parts.observations.cells.seen & ~from_prior, found[0], np.nan))


def _filtered(point: Point, first_sd: Array) -> tuple[Array, Array]:
    """A Kalman filter for each prior: its standardised innovations, and their sizes.

    It carries the root of the covariance, which rounding cannot make negative.
    """
    now, ages, density = point.misfit.scaled, point.ages, point.density
    (years, count), size = now.error.shape, point.states.shape[1]
    # Each year's errors and next year's states, in this year's states and in fresh noise.
    follow, noise = np.zeros((years, count + size, size)), np.zeros((years, *[count + size] * 2))
    per_sd = now.error_slope + now.error * now.log_sd_slope
    follow[:, :count] = -per_sd[..., None] * point.predictions.slopes[:, ages:]
    follow[:, count : count + ages] = point.predictions.slopes[:, :ages]
    follow[:, count + ages :, ages:] = density.fishing.memory
    noise[:, : count + ages, : count + ages] = np.diag([*np.ones(count), *density.survival.sd])
    noise[:, count + ages :, count + ages :] = np.linalg.cholesky(density.fishing.covariance)
    for each in density.observations.correlations:
        seen = density.observations.cells.seen[:, each.columns]
        kept = np.where(seen[:, None] & seen[..., None], each.matrix, np.eye(len(each.matrix)))
        noise[:, each.columns, each.columns] = np.linalg.cholesky(kept)
    steps = np.zeros((years, size, 1))
    steps[:-1, :, 0] = np.hstack([point.noise, density.fishing.noise(point.states)])

    mean, root = np.zeros((len(first_sd), size, 1)), first_sd[:, None, None] * np.eye(size)
    found, sizes = np.empty((2, len(first_sd), years, count))
    both = np.empty((len(first_sd), count + size, count + 2 * size))
    for year in range(years):
        both[..., :size], both[..., size:] = follow[year] @ root, noise[year]
        lower = turned(np.asarray(np.linalg.qr(turned(both), mode="r")))
        lower *= np.where(np.einsum("pii->pi", lower) < 0, -1, 1)[:, None]
        expected, own = follow[year] @ mean, lower[:, :count, :count]
        news = np.linalg.solve(own, now.error[year, :, None] - expected[:, :count])
        found[:, year], sizes[:, year] = news[..., 0], np.einsum("pii->pi", own)
        mean = expected[:, count:] - steps[year] + lower[:, count:, :count] @ news
        root = lower[:, count:, count:]
    return found, sizes


def of_processes(fit: Fit, seed: int) -> tuple[Array, Array]:
    """The steps to each year but the first, in one draw of the states.

    Those of N are (year, age). Those of F are (year, F state), each given the states before it.
    """
    point, ages = fit.best.point, fit.model.ages
    drawn = last_states(fit, None, years=fit.model.years, count=1, seed=seed)[0]
    moved = drawn - point.states
    expected = (point.predictions.slopes[:-1, :ages] @ moved[:-1, :, None])[..., 0]
    of_n = (point.noise + moved[1:, :ages] - expected) / point.density.survival.sd
    fishing = point.density.fishing
    of_f = np.linalg.solve(np.linalg.cholesky(fishing.covariance), fishing.noise(drawn).T).T
    return of_n, floats(of_f)
