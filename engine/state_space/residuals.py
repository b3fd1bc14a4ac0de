"""Residuals that are independent and standard normal if the model holds (Thygesen et al. 2017).

The model is linearised about the mode of the states, with the parameters at their estimates.
"""

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.engine.state_space.draws import draw_last_states
from yearclass.engine.state_space.fit import Fit
from yearclass.engine.state_space.joint import JointEvaluation
from yearclass.engine.state_space.tridiagonal import transpose

INITIAL_SD = 10.0
"""The SD of the prior on the first year's log states, which is centred on their mode."""


def one_step_residuals(fit: Fit) -> Array:
    """Return the one-step-ahead residuals, as (year, observation).

    Each is (log observation - its mean given all earlier ones) / its SD given those, in the order
    of year, fleet and age. It is NaN where the observation is missing, or where the prior on the
    first year's states gives over half of that variance.
    """
    innovations, sds = _kalman_filter(fit.best.point, INITIAL_SD * np.sqrt([1, 1.1]))
    from_prior = (sds[1] / sds[0]) ** 2 > 1.05
    return floats(
        np.where(fit.structure.observations.cells.seen & ~from_prior, innovations[0], np.nan)
    )


def _kalman_filter(point: JointEvaluation, initial_sd: Array) -> tuple[Array, Array]:
    """Return the standardised innovations and their SDs, each (prior, year, observation).

    This is a square-root filter, so rounding cannot make a variance negative.
    """
    z, ages, density = point.observation_likelihood.standardised, point.ages, point.density
    (years, count), size = z.residual.shape, point.states.shape[1]
    # Each year's residuals and next year's states are linear in this year's states and new noise.
    transition = np.zeros((years, count + size, size))
    noise_root = np.zeros((years, *[count + size] * 2))
    residual_d1 = z.residual_d1 + z.residual * z.log_sd_d1
    transition[:, :count] = -residual_d1[..., None] * point.predictions.jacobian[:, ages:]
    transition[:, count : count + ages] = point.predictions.jacobian[:, :ages]
    transition[:, count + ages :, ages:] = density.fishing.autoregression
    noise_root[:, : count + ages, : count + ages] = np.diag([*np.ones(count), *density.survival.sd])
    noise_root[:, count + ages :, count + ages :] = np.linalg.cholesky(density.fishing.covariance)
    for each in density.observations.correlations:
        seen = density.observations.cells.seen[:, each.columns]
        kept = np.where(seen[:, None] & seen[..., None], each.matrix, np.eye(len(each.matrix)))
        noise_root[:, each.columns, each.columns] = np.linalg.cholesky(kept)
    process_errors = np.zeros((years, size, 1))
    process_errors[:-1, :, 0] = np.hstack(
        [point.process_errors, density.fishing.errors(point.states)]
    )

    mean, root = np.zeros((len(initial_sd), size, 1)), initial_sd[:, None, None] * np.eye(size)
    innovations, sds = np.empty((2, len(initial_sd), years, count))
    pre_array = np.empty((len(initial_sd), count + size, count + 2 * size))
    for year in range(years):
        pre_array[..., :size], pre_array[..., size:] = transition[year] @ root, noise_root[year]
        post_array = transpose(np.asarray(np.linalg.qr(transpose(pre_array), mode="r")))
        post_array *= np.where(np.einsum("pii->pi", post_array) < 0, -1, 1)[:, None]
        expected, innovation_root = transition[year] @ mean, post_array[:, :count, :count]
        innovation = np.linalg.solve(
            innovation_root, z.residual[year, :, None] - expected[:, :count]
        )
        innovations[:, year] = innovation[..., 0]
        sds[:, year] = np.einsum("pii->pi", innovation_root)
        mean = (
            expected[:, count:] - process_errors[year] + post_array[:, count:, :count] @ innovation
        )
        root = post_array[:, count:, count:]
    return innovations, sds


def process_residuals(fit: Fit, seed: int) -> tuple[Array, Array]:
    """Return the standardised process errors of log N and log F, in one joint draw of the states.

    Those of N are (year - 1, age). Those of F are (year - 1, F state), each conditional on the
    F states before it.
    """
    point, ages = fit.best.point, fit.model.ages
    drawn = draw_last_states(fit, None, years=fit.model.years, count=1, seed=seed)[0]
    deviation = drawn - point.states
    expected = (point.predictions.jacobian[:-1, :ages] @ deviation[:-1, :, None])[..., 0]
    of_n = (point.process_errors + deviation[1:, :ages] - expected) / point.density.survival.sd
    fishing = point.density.fishing
    of_f = np.linalg.solve(np.linalg.cholesky(fishing.covariance), fishing.errors(drawn).T).T
    return of_n, floats(of_f)
