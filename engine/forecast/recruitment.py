"""Stock-recruit curves, and their fitting."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from yearclass.engine.arrays import Array, floats, ratio
from yearclass.engine.roots import peak

Shape = Literal["constant", "ricker", "beverton-holt", "hockey-stick"]


@dataclass(frozen=True, eq=False)
class Curve:
    """A stock-recruit curve: recruits R from spawners S. `a` and `b` may be batches.

    constant: a. ricker: a S exp(-b S). beverton-holt: a S / (1 + b S). hockey-stick: a min(S, b).
    """

    shape: Shape
    a: Array | float
    b: Array | float = 0.0

    def __call__(self, spawners: Array) -> Array:
        """Return the expected recruits, with the broadcast shape of spawners and parameters."""
        if self.shape == "constant":
            return self.a * np.ones(np.shape(spawners))
        if self.shape == "ricker":
            return self.a * spawners * np.exp(-self.b * spawners)
        if self.shape == "beverton-holt":
            return self.a * spawners / (1 + self.b * spawners)
        return self.a * np.minimum(spawners, self.b)

    def equilibrium(self, spawners_per_recruit: Array) -> Array:
        """Return the equilibrium recruitment R = curve(R phi), for spawners per recruit phi.

        Ricker: R = log(a phi) / (b phi).
        Beverton-Holt: R = (a phi - 1) / (b phi).
        Hockey stick: R = a b.

        Each of these is zero if a phi <= 1, where the stock cannot replace itself.
        """
        if self.shape == "constant":
            return self(spawners_per_recruit)
        growth = np.maximum(self.a * spawners_per_recruit, 1.0)
        if self.shape == "hockey-stick":
            return np.where(growth > 1, self.a * self.b, 0.0)
        spawners = (np.log(growth) if self.shape == "ricker" else growth - 1) / self.b
        return ratio(spawners, spawners_per_recruit, otherwise=0.0)


def same_year_recruits(
    curve: Callable[[Array], Array], older_spawners: Array, per_recruit: Array
) -> Array:
    """Return the recruits R for a lag of 0, where mature recruits count among the spawners.

    R solves R = curve(older_spawners + per_recruit R). `per_recruit` is what one recruit adds to
    the spawners, and the arrays broadcast. Recruits per spawner never rise with the spawners, so
    there is one solution. It is found by bisection on the recruits' share of the spawners.
    """
    if not per_recruit.any():
        return curve(older_spawners)
    share = np.zeros_like(older_spawners)
    for halving in range(np.finfo(share.dtype).nmant):
        tried = share + 0.5 ** (halving + 1)
        spawners = older_spawners / (1 - tried)
        share = np.where(per_recruit * curve(spawners) > tried * spawners, tried, share)
    return curve(older_spawners / (1 - share))


def from_steepness(
    shape: Shape, steepness: Array | float, r0: Array | float, unfished_per_recruit: Array | float
) -> Curve:
    """Return the curve that gives h R0 recruits at 20% of unfished spawners S0 = R0 phi0.

    h is `steepness`, and phi0 is `unfished_per_recruit`, the spawners per recruit at F = 0.

    Ricker: a = (5 h)^1.25 / phi0, and b = 1.25 log(5 h) / S0.
    Beverton-Holt: a = 4 h / ((1 - h) phi0), and b = (5 h - 1) / ((1 - h) S0).
    """
    h, unfished = floats(steepness), r0 * unfished_per_recruit
    if not np.all((h > 0.2) & (h <= 1)):
        raise ValueError("Steepness must be above 0.2, and at most 1.")
    if shape == "ricker":
        return Curve(shape, (5 * h) ** 1.25 / unfished_per_recruit, 1.25 * np.log(5 * h) / unfished)
    if shape != "beverton-holt":
        raise ValueError("Only the Ricker and Beverton-Holt curves have a steepness.")
    gap = np.maximum(1 - h, 1e-12)
    return Curve(shape, 4 * h / (gap * unfished_per_recruit), (5 * h - 1) / (gap * unfished))


def fit_curve(shape: Shape, spawners: Array, recruits: Array) -> tuple[Curve, bool]:
    """Return the least-squares fit to log recruits, and whether the pairs determine b.

    `spawners` and `recruits` are (pair,). If they do not determine b, it is put at the edge of the
    range that was searched.
    """
    _check_pairs(spawners, recruits)
    if shape == "ricker":
        slope, intercept = np.polyfit(spawners / spawners.mean(), np.log(recruits / spawners), 1)
        if slope < 0:
            return Curve(shape, float(np.exp(intercept)), float(-slope / spawners.mean())), True
        raise ValueError(
            "Recruits per spawner do not fall as spawners rise, so no Ricker curve fits. "
            "Choose another curve, or type its parameters."
        )

    def residuals(log_b: Array) -> Array:
        return np.log(recruits / Curve(shape, 1.0, np.exp(log_b)[:, None])(spawners))

    def negative_variance(log_b: Array) -> Array:
        return floats(-residuals(log_b).var(axis=-1))

    low, high = float(spawners.min()), float(spawners.max())
    ends = (low, high) if shape == "hockey-stick" else (0.01 / high, 100 / low)
    grid = np.linspace(np.log(ends[0]), np.log(ends[1]), 400)
    found = peak(negative_variance, grid)
    log_b = grid[[negative_variance(grid).argmax()]] if found is None else np.array([found])
    curve = Curve(shape, float(np.exp(residuals(log_b).mean())), float(np.exp(log_b[0])))
    return curve, found is not None


def fit_r0(
    shape: Shape, steepness: float, unfished_per_recruit: float, spawners: Array, recruits: Array
) -> float:
    """Return the unfished recruitment R0 at a fixed steepness, by least squares on log recruits.

    `spawners` and `recruits` are (pair,), and R0 is in the unit of `recruits`.
    """
    _check_pairs(spawners, recruits)

    def negative_sum_of_squares(log_r0: Array) -> Array:
        curve = from_steepness(shape, steepness, np.exp(log_r0)[:, None], unfished_per_recruit)
        return floats(-(np.log(recruits / np.maximum(curve(spawners), 1e-200)) ** 2).sum(axis=-1))

    found = peak(negative_sum_of_squares, np.log(recruits).mean() + np.linspace(-6, 8, 100))
    if found is None:
        raise ValueError("No unfished recruitment fits at this steepness. Raise it, or type r0.")
    return float(np.exp(found))


def _check_pairs(spawners: Array, recruits: Array) -> None:
    if len(spawners) < 3 or not np.ptp(spawners) > 0:
        raise ValueError(
            "Fitting a curve needs three or more years with both spawners and their recruits. "
            "Type its parameters, or choose mean recruitment."
        )
    if not (np.all(spawners > 0) and np.all(recruits > 0)):
        raise ValueError("A curve cannot be fitted to years with no spawners or no recruits.")
