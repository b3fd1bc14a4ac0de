"""Seeded variation in recruitment, as (future, year), and in survival."""

from functools import lru_cache

import numpy as np

from yearclass.engine.arrays import Array, floats, ratio


@lru_cache(maxsize=2)
def standard_draws(seed: int, futures: int, years: int) -> Array:
    """Standard normal numbers. A longer forecast starts with those of a shorter one."""
    draws = np.random.default_rng(seed).standard_normal((years, futures)).T
    draws.flags.writeable = False
    return draws


def lognormal_noise(
    draws: Array, *, sd: float, rho: float = 0.0, bias_corrected: bool, last: float | None = None
) -> Array:
    """Multipliers whose logs have this standard deviation and lag-one autocorrelation.

    With bias correction their mean is 1, and without it their median is. `last` is the log
    deviation of the year before the first, where it is known.
    """
    logs = sd * draws
    if rho:
        fresh = np.sqrt(1 - rho**2)
        if last is not None:
            logs[..., 0] = rho * last + fresh * logs[..., 0]
        for year in range(1, logs.shape[-1]):
            logs[..., year] = rho * logs[..., year - 1] + fresh * logs[..., year]
    return floats(np.exp(logs - bias_corrected * sd**2 / 2))


@lru_cache(maxsize=1)
def _draws_by_age(seed: int, futures: int, years: int, ages: int) -> Array:
    return np.random.default_rng([seed, 2]).standard_normal((years, futures, ages))


def survival_noise(sd: Array, seed: int, futures: int, years: int) -> Array:
    """(year, future, age): independent lognormal multipliers, each with a mean of 1.

    `sd` is that of their logs, at each age but the first.
    """
    sd = np.append(0.0, sd)
    return floats(np.exp(sd * _draws_by_age(seed, futures, years, len(sd)) - sd**2 / 2))


def centred(draws: Array, means: Array) -> Array:
    """Draws along the first axis, scaled to have these means."""
    return draws * ratio(means, draws.mean(axis=0), otherwise=1.0)


def resampled(values: Array, seed: int, futures: int, years: int) -> Array:
    """Values drawn from history, with replacement."""
    places = np.random.default_rng(seed).random((years, futures)).T
    return floats(values[(places * len(values)).astype(int)])
