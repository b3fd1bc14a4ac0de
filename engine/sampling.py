"""Hamiltonian Monte Carlo, and the convergence diagnostics of its chains."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from yearclass.engine.arrays import Array, Mask, floats
from yearclass.engine.minimise import WithGradient

_TARGET_ACCEPTANCE = 0.8
_MAX_LEAPFROG_STEPS = 120
_DIVERGENT_ENERGY_ERROR = 1000.0


@dataclass(frozen=True, eq=False)
class Chains:
    """The draws of an MCMC run, without its warm-up."""

    draws: Array
    """(chain, draw, parameter)"""
    accepted: float
    """The fraction of proposals that were accepted after the warm-up."""
    diverged: int
    """The number of divergent transitions after the warm-up."""


def hamiltonian_monte_carlo(
    function: WithGradient,
    centre: Array,
    covariance_root: Array,
    *,
    draws: int,
    chains: int,
    warm_up: int,
    seed: int,
    starts: Array | None = None,
    allowed: Callable[[Array], Mask] = lambda x: np.ones(len(x), dtype=bool),
    progress: Callable[[int], object] = lambda iteration: None,
) -> Chains:
    """Return draws from the density proportional to exp(-function), by Hamiltonian Monte Carlo.

    The chains run as one batch. The leapfrog step size is tuned during the warm-up.

    centre: (parameter,), near the mode.
    covariance_root: (direction, parameter), a matrix X for which X' X is near the covariance. The
    sampler moves in z, where the parameters are centre + z X.
    starts: (chain, parameter). By default the chains start at random near the centre.
    allowed: a proposal for which this is False is rejected. That does not shorten the step, since a
    shorter step would not help.
    """
    rng = np.random.default_rng(seed)

    def potential(z: Array) -> tuple[Array, Array]:
        values, gradients = function(centre + z @ covariance_root)
        usable = np.isfinite(values) & np.isfinite(gradients).all(axis=1)
        return np.where(usable, values, np.inf), np.where(
            usable[:, None], gradients, 0
        ) @ covariance_root.T

    z = 0.5 * rng.standard_normal((chains, len(covariance_root)))
    if starts is not None:
        z = floats(np.linalg.lstsq(covariance_root.T, (starts - centre).T)[0].T)
    z[np.isinf(potential(z)[0]) | ~allowed(centre + z @ covariance_root)] = 0
    (value, gradient), log_step = potential(z), np.log(0.5 / len(covariance_root) ** 0.25)
    kept, accepted, diverged = np.empty((chains, draws, len(covariance_root))), 0.0, 0
    for iteration in range(-warm_up, draws):
        progress(iteration + warm_up)
        # A random step size lets a chain leave a narrow region. A random length avoids cycles.
        step = np.exp(log_step) * rng.uniform(0.6, 1.2, (chains, 1))
        leapfrog_steps = min(
            int(np.ceil(rng.uniform(1.5, 3.0) / np.exp(log_step))), _MAX_LEAPFROG_STEPS
        )
        momentum = rng.standard_normal(z.shape)
        initial_energy = value + 0.5 * (momentum**2).sum(axis=1)
        new_z, new_value, new_gradient = z, value, gradient
        with np.errstate(all="ignore"):
            for _ in range(leapfrog_steps):
                momentum = momentum - 0.5 * step * new_gradient
                new_z = new_z + step * momentum
                new_value, new_gradient = potential(new_z)
                momentum = momentum - 0.5 * step * new_gradient
            energy_error = np.nan_to_num(
                new_value + 0.5 * (momentum**2).sum(axis=1) - initial_energy, nan=np.inf
            )
        acceptance = np.exp(-np.maximum(energy_error, 0))
        moved = (rng.random(chains) < acceptance) & allowed(centre + new_z @ covariance_root)
        z[moved], value[moved] = new_z[moved], new_value[moved]
        gradient[moved] = new_gradient[moved]
        if iteration < 0:
            log_step += (
                (acceptance.mean() - _TARGET_ACCEPTANCE) * 2 / np.sqrt(iteration + warm_up + 4)
            )
        else:
            kept[:, iteration], accepted = z, accepted + float(moved.mean()) / draws
            diverged += int(
                ((energy_error > _DIVERGENT_ENERGY_ERROR) & np.isfinite(new_value)).sum()
            )
    return Chains(centre + kept @ covariance_root, accepted, diverged)


def _split_chains(draws: Array) -> Array:
    half = draws.shape[1] // 2
    return np.concatenate([draws[:, :half], draws[:, -half:]])


def _variances(halves: Array) -> tuple[Array, Array]:
    """Return the within-chain variance W, and the pooled estimate (n - 1) / n W + B / n."""
    within = halves.var(axis=1, ddof=1).mean(axis=0)
    return within, within * (1 - 1 / halves.shape[1]) + halves.mean(axis=1).var(axis=0, ddof=1)


def r_hat(draws: Array) -> Array:
    """Return split R-hat (Gelman et al. 2013) for each quantity of (chain, draw, quantity).

    It is the square root of the pooled variance over the within-chain variance, with each chain
    split in two. It is near 1 when the chains agree.
    """
    within, pooled = _variances(_split_chains(draws))
    return floats(np.sqrt(pooled / within))


def effective_sample_size(draws: Array) -> Array:
    """Return the effective sample size (quantity,) of draws (chain, draw, quantity).

    It is the number of draws over 1 + 2 sum(autocorrelations), where the sum is cut off by Geyer's
    (1992) initial monotone sequence.
    """
    halves = _split_chains(draws)
    (within, pooled), length = _variances(halves), halves.shape[1]
    spectrum = np.fft.rfft(halves - halves.mean(axis=1, keepdims=True), 2 * length, axis=1)
    covariance = np.fft.irfft(np.abs(spectrum) ** 2, axis=1)[:, :length].mean(axis=0) / length
    correlation = 1 - (within - covariance) / pooled
    correlation[0] = 1
    pairs = correlation[0 : length - 1 : 2] + correlation[1::2]
    positive = np.minimum.accumulate(np.maximum(pairs, 0), axis=0)
    count = halves.shape[0] * length
    return floats(count / np.maximum(2 * positive.sum(axis=0) - 1, 1 / np.log10(count)))
