"""Length, weight and maturity at age (Ito 1982, equations 10 and 11)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from yearclass.engine.arrays import Array, floats
from yearclass.engine.least_squares import fit_line, least_squares


@dataclass(frozen=True, kw_only=True)
class GrowthCurve:
    """The von Bertalanffy growth curve. `k` is per year, and `t0` is in years."""

    l_inf: float
    k: float
    t0: float

    def length(self, ages: ArrayLike) -> Array:
        """Return l_inf (1 - exp(-k (age - t0))) for each age, in the unit of `l_inf`."""
        return self.l_inf * -np.expm1(-self.k * (floats(ages) - self.t0))


@dataclass(frozen=True, kw_only=True)
class LengthWeight:
    """The length-weight relationship."""

    alpha: float
    beta: float

    def weight(self, lengths: ArrayLike) -> Array:
        """Return alpha length^beta for each length."""
        return self.alpha * floats(lengths) ** self.beta


def _pairs(x: ArrayLike, y: ArrayLike, fewest: int, what: str) -> tuple[Array, Array]:
    x, y = np.broadcast_arrays(floats(x), floats(y))
    known = np.isfinite(x + y)
    if len(np.unique(x[known])) < fewest:
        raise ValueError(f"Fitting this curve needs {what}.")
    return x[known], y[known]


def fit_growth(ages: ArrayLike, lengths: ArrayLike) -> GrowthCurve:
    """Return the von Bertalanffy curve, fitted by least squares on length.

    `ages`, in years, and `lengths` are (observation,). Pairs with a NaN are skipped.
    """
    ages, lengths = _pairs(ages, lengths, 4, "lengths at four or more ages")

    def best_line(log_k: Array) -> tuple[Array, Array, Array]:
        """At a given k, length is a straight line in exp(-k age)."""
        x = np.exp(-np.exp(log_k) * (ages - ages.min()))
        centred = x - x.mean(axis=1, keepdims=True)
        slope = (centred @ lengths / (centred**2).sum(axis=1))[:, None]
        intercept = lengths.mean() - slope * x.mean(axis=1, keepdims=True)
        return intercept + slope * x - lengths, intercept, slope

    grid = np.linspace(-7, 2, 46)[:, None]
    start = grid[(best_line(grid)[0] ** 2).sum(axis=1).argmin()]
    log_k = least_squares(lambda x: best_line(x)[0], start).x
    intercept, slope = (each.item() for each in best_line(log_k[None])[1:])
    if not (slope < 0 < intercept and -7 < log_k[0] < 2):
        raise ValueError("The lengths do not rise and level off with age, so no growth curve fits.")
    k = float(np.exp(log_k[0]))
    return GrowthCurve(l_inf=intercept, k=k, t0=float(ages.min() + np.log(-slope / intercept) / k))


def fit_length_weight(lengths: ArrayLike, weights: ArrayLike) -> LengthWeight:
    """Return the length-weight relationship, fitted by least squares on logs (Ito 1982).

    `lengths` and `weights` are (observation,). Pairs with a NaN are skipped.
    """
    lengths, weights = _pairs(lengths, weights, 3, "weights at three or more lengths")
    if not ((lengths > 0) & (weights > 0)).all():
        raise ValueError("A length or a weight is zero. Correct it, or make it missing.")
    line = fit_line(np.log(lengths), np.log(weights))
    return LengthWeight(alpha=float(np.exp(line.intercept)), beta=line.slope)


def logistic_maturity(ages: ArrayLike, *, a50: float, a95: float) -> Array:
    """Return the proportion mature at each age: 1 / (1 + exp(-log(19) (age - a50) / (a95 - a50))).

    `a50` and `a95` are the ages at 50% and 95% maturity.
    """
    if not a95 > a50:
        raise ValueError("The age at 95% maturity must be above the age at 50%.")
    return floats(0.5 + 0.5 * np.tanh(np.log(19) * (floats(ages) - a50) / (a95 - a50) / 2))
