"""Hamiltonian Monte Carlo, and the measures of whether its chains have mixed."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from yearclass.engine.arrays import Array, Mask, floats
from yearclass.engine.minimise import WithGradient

_ACCEPTED = 0.8
_MOST_LEAPS = 120
_DIVERGED = 1000.0


@dataclass(frozen=True, eq=False)
class Chains:
    draws: Array
    """(chain, draw, parameter)"""
    accepted: float
    diverged: int


def hamiltonian(
    function: WithGradient,
    centre: Array,
    spread: Array,
    *,
    draws: int,
    chains: int,
    warm_up: int,
    seed: int,
    starts: Array | None = None,
    allowed: Callable[[Array], Mask] = lambda x: np.ones(len(x), dtype=bool),
    progress: Callable[[int], object] = lambda turn: None,
) -> Chains:
    """Draw from exp(-function), in chains that run as one batch.

    `spread` is (direction, parameter), and its square roughly the covariance: moves are made in
    those directions. The step is tuned during the warm-up, which is left out. A move that ends
    where it is not `allowed` is refused, but does not shorten the step, which would not help.
    """
    rng = np.random.default_rng(seed)

    def energy(z: Array) -> tuple[Array, Array]:
        values, gradients = function(centre + z @ spread)
        usable = np.isfinite(values) & np.isfinite(gradients).all(axis=1)
        return np.where(usable, values, np.inf), np.where(usable[:, None], gradients, 0) @ spread.T

    z = 0.5 * rng.standard_normal((chains, len(spread)))
    if starts is not None:
        z = floats(np.linalg.lstsq(spread.T, (starts - centre).T)[0].T)
    z[np.isinf(energy(z)[0]) | ~allowed(centre + z @ spread)] = 0
    (value, gradient), log_step = energy(z), np.log(0.5 / len(spread) ** 0.25)
    kept, accepted, diverged = np.empty((chains, draws, len(spread))), 0.0, 0
    for turn in range(-warm_up, draws):
        progress(turn + warm_up)
        # Steps that differ let a chain out of a narrow place. Paths that differ avoid cycles.
        step = np.exp(log_step) * rng.uniform(0.6, 1.2, (chains, 1))
        leaps = min(int(np.ceil(rng.uniform(1.5, 3.0) / np.exp(log_step))), _MOST_LEAPS)
        momentum = rng.standard_normal(z.shape)
        before = value + 0.5 * (momentum**2).sum(axis=1)
        new_z, new_value, new_gradient = z, value, gradient
        with np.errstate(all="ignore"):
            for _ in range(leaps):
                momentum = momentum - 0.5 * step * new_gradient
                new_z = new_z + step * momentum
                new_value, new_gradient = energy(new_z)
                momentum = momentum - 0.5 * step * new_gradient
            error = np.nan_to_num(new_value + 0.5 * (momentum**2).sum(axis=1) - before, nan=np.inf)
        chance = np.exp(-np.maximum(error, 0))
        moved = (rng.random(chains) < chance) & allowed(centre + new_z @ spread)
        z[moved], value[moved] = new_z[moved], new_value[moved]
        gradient[moved] = new_gradient[moved]
        if turn < 0:
            log_step += (chance.mean() - _ACCEPTED) * 2 / np.sqrt(turn + warm_up + 4)
        else:
            kept[:, turn], accepted = z, accepted + float(moved.mean()) / draws
            diverged += int(((error > _DIVERGED) & np.isfinite(new_value)).sum())
    return Chains(centre + kept @ spread, accepted, diverged)


def _halves(draws: Array) -> Array:
    half = draws.shape[1] // 2
    return np.concatenate([draws[:, :half], draws[:, -half:]])


def _variances(halves: Array) -> tuple[Array, Array]:
    within = halves.var(axis=1, ddof=1).mean(axis=0)
    return within, within * (1 - 1 / halves.shape[1]) + halves.mean(axis=1).var(axis=0, ddof=1)


def r_hat(draws: Array) -> Array:
    """Split R-hat (Gelman et al. 2013) of (chain, draw, quantity). Near 1 when the chains agree."""
    within, overall = _variances(_halves(draws))
    return floats(np.sqrt(overall / within))


def effective_size(draws: Array) -> Array:
    """How many independent draws these are worth, by Geyer's initial positive sequence."""
    halves = _halves(draws)
    (within, overall), length = _variances(halves), halves.shape[1]
    spectrum = np.fft.rfft(halves - halves.mean(axis=1, keepdims=True), 2 * length, axis=1)
    covariance = np.fft.irfft(np.abs(spectrum) ** 2, axis=1)[:, :length].mean(axis=0) / length
    correlation = 1 - (within - covariance) / overall
    correlation[0] = 1
    pairs = correlation[0 : length - 1 : 2] + correlation[1::2]
    positive = np.minimum.accumulate(np.maximum(pairs, 0), axis=0)
    count = halves.shape[0] * length
    return floats(count / np.maximum(2 * positive.sum(axis=0) - 1, 1 / np.log10(count)))
