"""Seeded process error in recruitment and survival."""

from functools import lru_cache

import numpy as np

from yearclass.engine.arrays import Array, floats, ratio


@lru_cache(maxsize=2)
def standard_draws(seed: int, replicates: int, years: int) -> Array:
    """Return standard normal numbers as (replicate, year), read-only.

    A longer forecast starts with the same numbers as a shorter one.
    """
    draws = np.random.default_rng(seed).standard_normal((years, replicates)).T
    draws.flags.writeable = False
    return draws


def lognormal_noise(
    draws: Array, *, sd: float, rho: float = 0.0, bias_corrected: bool, last: float | None = None
) -> Array:
    """Return lognormal AR(1) multipliers, from standard normal `draws` z of (..., year).

    The log deviation is e[y] = rho e[y-1] + sqrt(1 - rho^2) sd z[y]. With bias correction the
    multiplier is exp(e - sd^2 / 2), whose mean is 1. Without it, the multiplier is exp(e), whose
    median is 1. `last` is e in the year before the first. If it is None, e[0] = sd z[0].
    """
    logs = sd * draws
    if rho:
        innovation_sd = np.sqrt(1 - rho**2)
        if last is not None:
            logs[..., 0] = rho * last + innovation_sd * logs[..., 0]
        for year in range(1, logs.shape[-1]):
            logs[..., year] = rho * logs[..., year - 1] + innovation_sd * logs[..., year]
    return floats(np.exp(logs - (sd**2 / 2 if bias_corrected else 0.0)))


@lru_cache(maxsize=1)
def _draws_by_age(seed: int, replicates: int, years: int, ages: int) -> Array:
    return np.random.default_rng([seed, 2]).standard_normal((years, replicates, ages))


def survival_noise(sd: Array, seed: int, replicates: int, years: int) -> Array:
    """Return independent multipliers exp(sd z - sd^2 / 2), as (year, replicate, age).

    z is standard normal, so each has a mean of 1. `sd` is (age - 1,), for every age but the first,
    whose multiplier is 1.
    """
    sd = np.append(0.0, sd)
    return floats(np.exp(sd * _draws_by_age(seed, replicates, years, len(sd)) - sd**2 / 2))


def scaled_to_means(draws: Array, means: Array) -> Array:
    """Return draws (replicate, ...) rescaled so that their means over replicates are `means`."""
    return draws * ratio(means, draws.mean(axis=0), otherwise=1.0)


def resampled(values: Array, seed: int, replicates: int, years: int) -> Array:
    """Return values drawn at random with replacement, as (replicate, year)."""
    places = np.random.default_rng(seed).random((years, replicates)).T
    return floats(values[(places * len(values)).astype(int)])


def _in_pairs(first: Array, second: Array, count: int) -> Array:
    """Return `count` replicates as (year, replicate, ...), taken from the two arrays in turn."""
    both = np.stack([first, second], axis=2)
    return both.reshape(len(both), -1, *both.shape[3:])[:, :count]


def paired_normals(seed: int, stream: int, shape: tuple[int, ...]) -> Array:
    """Return standard normal numbers as (year, replicate, ...), in antithetic pairs z and -z.

    A longer forecast starts with the same numbers as a shorter one.
    """
    years, count, *rest = shape
    z = np.random.default_rng([seed, 3, stream]).standard_normal((years, (count + 1) // 2, *rest))
    return _in_pairs(z, -z, count)


def resampled_in_pairs(values: Array, seed: int, shape: tuple[int, ...]) -> Array:
    """Return values drawn with replacement, as (year, replicate), in pairs of opposite rank."""
    years, count = shape
    places = np.random.default_rng([seed, 4]).random((years, (count + 1) // 2))
    ordered, ranks = np.sort(values), (places * len(values)).astype(int)
    return _in_pairs(ordered[ranks], ordered[::-1][ranks], count)


def with_reflections(draws: Array, medians: Array) -> Array:
    """Return lognormal draws (draw, ...), each followed by its mirror image on the log scale."""
    mirrored = medians * ratio(medians, draws, otherwise=0.0)
    return floats(_in_pairs(draws[None], mirrored[None], 2 * len(draws))[0])
