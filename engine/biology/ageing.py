"""Ages from a length frequency."""

from dataclasses import dataclass
from math import erf
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from yearclass.engine.arrays import Array, floats, ratio
from yearclass.engine.least_squares import least_squares

Spread = Literal["cv", "equal", "free"]
CLEAR_SEPARATION = 2.0
"""Modes closer than this many standard deviations merge into one hump."""
_erf = np.vectorize(erf, otypes=[float])


def ages_from_key(frequency: ArrayLike, key: ArrayLike) -> Array:
    """Return the numbers at age, as (age,) or (age, year), by a forward age-length key.

    N[a] is the sum over lengths l of frequency[l] P(a | l).

    frequency: the numbers at length, as (length,) or (length, year).
    key: the numbers of aged fish, as (length, age). Lengths with no aged fish are left out.
    """
    key = np.nan_to_num(floats(key))
    shares = ratio(key, key.sum(axis=1, keepdims=True), otherwise=0)
    return shares.T @ np.nan_to_num(floats(frequency))


@dataclass(frozen=True, kw_only=True, eq=False)
class Mixture:
    """A normal distribution of length for each age group. Arrays are (group,), youngest first."""

    shares: Array
    means: Array
    sds: Array
    expected: Array
    """(length,): the expected number of fish in each length class."""
    converged: bool

    @property
    def separation(self) -> Array:
        """Return the separation index, (group - 1,): the gap between means over their mean SD."""
        return 2 * np.diff(self.means) / (self.sds[1:] + self.sds[:-1])


def fit_mixture(
    lengths: ArrayLike,
    frequency: ArrayLike,
    *,
    groups: int,
    spread: Spread = "cv",
    means: ArrayLike | None = None,
) -> Mixture:
    """Return a mixture of normal distributions fitted to a length frequency.

    The fit is by maximum likelihood on the grouped data (MacDonald and Pitcher 1979).

    lengths: (length,), the lower end of each class. The first and last classes take in the tails.
    frequency: (length,), the number of fish in each class.
    spread: whether the groups share a CV, share a standard deviation, or each have their own.
    means: (group,), starting values for the mean lengths.
    """
    lengths, counts = floats(lengths), np.nan_to_num(floats(frequency))
    sd_count = groups if spread == "free" else 1
    if groups < 1 or (counts > 0).sum() <= 2 * groups + sd_count:
        raise ValueError(f"There are too few length classes with fish for {groups} age groups.")
    size, observed = float(lengths[-1]), counts * 1000 / counts.sum()

    def unpack(x: Array) -> tuple[Array, Array, Array, Array]:
        amounts, centres = np.exp(x[:, :groups]), size * np.exp(x[:, groups : 2 * groups])
        sds = np.exp(x[:, 2 * groups :]) * (centres if spread == "cv" else np.full(groups, size))
        cumulative = 0.5 + 0.5 * _erf(
            (lengths[1:] - centres[..., None]) / sds[..., None] / np.sqrt(2)
        )
        expected = (amounts[..., None] * np.diff(cumulative, prepend=0, append=1)).sum(axis=1)
        return amounts, centres, sds, expected + 1e-9

    def deviance_residuals(x: Array) -> Array:
        expected = unpack(x)[3]
        half_deviances = (
            observed * np.log(np.where(observed > 0, observed, 1) / expected) - observed + expected
        )
        return floats(np.sign(observed - expected) * np.sqrt(2 * np.abs(half_deviances)))

    def start(centres: Array) -> Array:
        width = max(np.ptp(centres) / groups / 3, np.diff(lengths).min())
        scale = centres.mean() if spread == "cv" else size
        amounts = np.full(groups, 1000 / groups)
        return floats(np.log([*amounts, *centres / size, *[width / scale] * sd_count]))

    midpoints, total = lengths + np.gradient(lengths) / 2, np.cumsum(observed) / 1000
    quantiles = (np.arange(groups) + 0.5) / groups
    low, high = np.interp([0.03, 0.97], total, midpoints)
    starts = [np.interp(quantiles, total, midpoints), low + (high - low) * quantiles]
    starts.append(low + (high - low) * np.linspace(0.05, 0.95, groups) ** 0.8)
    fits = [
        least_squares(deviance_residuals, start(floats(each)), most_steps=100)
        for each in (starts if means is None else [means])
    ]
    best = min(fits, key=lambda each: np.nan_to_num(each.sum_of_squares, nan=np.inf))
    amounts, centres, sds, expected = (each[0] for each in unpack(best.x[None]))
    order = np.argsort(centres)
    return Mixture(
        shares=amounts[order] / amounts.sum(),
        means=centres[order],
        sds=sds[order],
        expected=expected * counts.sum() / 1000,
        converged=best.converged,
    )
