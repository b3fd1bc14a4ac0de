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
    """Fish at age, from fish at length as (length,) or (length, year).

    `key` is aged fish as (length, age). Lengths at which none were aged are left out.
    """
    key = np.nan_to_num(floats(key))
    shares = ratio(key, key.sum(axis=1, keepdims=True), otherwise=0)
    return shares.T @ np.nan_to_num(floats(frequency))


@dataclass(frozen=True, kw_only=True, eq=False)
class Mixture:
    """A normal curve of lengths for each age group, the youngest first."""

    shares: Array
    means: Array
    sds: Array
    expected: Array
    """Fish in each length class."""
    converged: bool

    @property
    def separation(self) -> Array:
        """The distance from each mode to the next, in standard deviations."""
        return 2 * np.diff(self.means) / (self.sds[1:] + self.sds[:-1])


def fit_mixture(
    lengths: ArrayLike,
    frequency: ArrayLike,
    *,
    groups: int,
    spread: Spread = "cv",
    means: ArrayLike | None = None,
) -> Mixture:
    """MacDonald and Pitcher's (1979) mixture of normals, by maximum likelihood on the classes.

    lengths: the lower end of each class. The first and last classes take in the tails.
    spread: whether the groups share a CV, share a standard deviation, or each have their own.
    means: a guess at each group's mean length.
    """
    lengths, counts = floats(lengths), np.nan_to_num(floats(frequency))
    widths = groups if spread == "free" else 1
    if groups < 1 or (counts > 0).sum() <= 2 * groups + widths:
        raise ValueError(f"There are too few length classes with fish for {groups} age groups.")
    size, seen = float(lengths[-1]), counts * 1000 / counts.sum()

    def parts(x: Array) -> tuple[Array, Array, Array, Array]:
        amounts, centres = np.exp(x[:, :groups]), size * np.exp(x[:, groups : 2 * groups])
        sds = np.exp(x[:, 2 * groups :]) * (centres if spread == "cv" else np.full(groups, size))
        below = 0.5 + 0.5 * _erf((lengths[1:] - centres[..., None]) / sds[..., None] / np.sqrt(2))
        expected = (amounts[..., None] * np.diff(below, prepend=0, append=1)).sum(axis=1)
        return amounts, centres, sds, expected + 1e-9

    def deviances(x: Array) -> Array:
        expected = parts(x)[3]
        halves = seen * np.log(np.where(seen > 0, seen, 1) / expected) - seen + expected
        return floats(np.sign(seen - expected) * np.sqrt(2 * np.abs(halves)))

    def start(centres: Array) -> Array:
        width = max(np.ptp(centres) / groups / 3, np.diff(lengths).min())
        scale = centres.mean() if spread == "cv" else size
        amounts = np.full(groups, 1000 / groups)
        return floats(np.log([*amounts, *centres / size, *[width / scale] * widths]))

    middles, total = lengths + np.gradient(lengths) / 2, np.cumsum(seen) / 1000
    places = (np.arange(groups) + 0.5) / groups
    low, high = np.interp([0.03, 0.97], total, middles)
    guesses = [np.interp(places, total, middles), low + (high - low) * places]
    guesses.append(low + (high - low) * np.linspace(0.05, 0.95, groups) ** 0.8)
    fits = [
        least_squares(deviances, start(floats(each)), most_steps=100)
        for each in (guesses if means is None else [means])
    ]
    best = min(fits, key=lambda each: np.nan_to_num(each.sum_of_squares, nan=np.inf))
    amounts, centres, sds, expected = (each[0] for each in parts(best.x[None]))
    order = np.argsort(centres)
    return Mixture(
        shares=amounts[order] / amounts.sum(),
        means=centres[order],
        sds=sds[order],
        expected=expected * counts.sum() / 1000,
        converged=best.converged,
    )
