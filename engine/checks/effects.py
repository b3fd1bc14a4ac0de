"""A robust fit to a table by age and year, which predicts each cell from the others.

Logs are fitted by age, year and cohort effects. In most tables the residuals run smoothly over the
ages of a year, so each cell is then compared with its neighbours in age.
"""

from dataclasses import dataclass

import numpy as np

from yearclass.engine.arrays import Array, Mask, floats, ratio
from yearclass.engine.cohort.diagonals import cohort_of

_EXCLUDE_BEYOND = 3.0
"""Cells with a residual of more standard deviations than this are left out of the fit."""
_ROUNDS, _SWEEPS = 5, 8
_MAD_TO_SD = 1.4826


@dataclass(frozen=True, eq=False)
class RobustFit:
    """Arrays are (age, year), and on the scale of logs."""

    effects: Array
    """The sum of the age, year and cohort effects."""
    expected: Array
    """The effects, plus the residual that the cell's neighbours in age predict."""
    sd: Array
    """The standard deviation of a cell about `expected`."""


def finite_median(values: Array, axis: int | None = None) -> Array:
    """Return the median of the finite values, or 0 if there are none. The axis stays, as 1 long."""
    if axis is None:
        values, axis = values.ravel(), 0
    count, ordered = np.isfinite(values).sum(axis, keepdims=True), np.sort(values, axis)
    low, high = (np.take_along_axis(ordered, at, axis) for at in ((count - 1) // 2, count // 2))
    return np.nan_to_num((low + high) / 2)


def _effects(logs: Array) -> tuple[Array, Array]:
    """Return the sum of the effects, and the variance of the cohort effect without each cell.

    Median polish comes first, and then means with Huber's weights. Cohort effects are shrunk
    towards zero, as far as they are small beside the residuals.
    """
    by_age = finite_median(logs - (by_year := finite_median(logs - finite_median(logs, 1), 0)), 1)
    cohorts = cohort_of(*logs.shape)
    by_cohort, known, shrink = np.zeros(logs.shape), np.isfinite(logs), 1.0
    residuals = np.where(known, logs - by_age - by_year, 0)
    for _ in range(_SWEEPS):
        sd = max(
            _MAD_TO_SD * finite_median(np.where(known, np.abs(residuals), np.nan)).item(), 0.02
        )
        weights = known * 1.5 * sd / np.maximum(np.abs(residuals), 1.5 * sd)
        residuals += by_cohort
        sums, counts = (
            np.bincount(cohorts.ravel(), x.ravel()) for x in (weights * residuals, weights)
        )
        by_cohort = (sums / (counts + shrink))[cohorts]
        residuals -= by_cohort
        shrink = sd**2 / max(float((by_cohort**2).mean()), 0.2 * sd**2)
        for axis, effect in ((0, by_year), (1, by_age)):
            sums, counts = (x.sum(axis, keepdims=True) for x in (weights * residuals, weights))
            effect += (step := ratio(sums, counts, otherwise=0))
            residuals -= step
    others = np.bincount(cohorts.ravel(), known.ravel())[cohorts] - known
    return floats(by_age + by_year + by_cohort), floats(sd**2 / (others + shrink))


def _neighbour_weights(residuals: Array, known: Mask) -> Array:
    """Return the weights (age, age) that predict each age's residual from the others of its year.

    They are the leave-one-out kriging weights of whichever correlation in age predicts best.
    """
    distance = np.abs(np.subtract.outer(*[np.arange(len(residuals))] * 2))
    choices = [np.zeros(distance.shape)]
    for length_scale, nugget in ((1.5, 1.0), (2.5, 0.3), (2.5, 0.05), (3.5, 0.01)):
        correlation = (1 + 1.7 * distance / length_scale) * np.exp(-1.7 * distance / length_scale)
        precision = np.linalg.inv(correlation + nugget * np.eye(len(residuals)))
        choices.append(np.eye(len(residuals)) - precision / np.diag(precision)[:, None])
    return min(choices, key=lambda each: np.sqrt(np.abs(residuals - each @ residuals))[known].sum())


def _cell_sd(residuals: Array) -> Array:
    """Return each cell's SD, from the others of its age and year, shrunk to that of the table."""
    sizes = np.abs(residuals)
    sd = np.full(residuals.shape, max(_MAD_TO_SD * finite_median(sizes).item(), 0.02))
    for axis in (1, 0, 1):
        squares, known = (
            np.nan_to_num(np.minimum(sizes / sd, _EXCLUDE_BEYOND) ** 2),
            floats(sizes >= 0),
        )
        sums, counts = (x.sum(axis, keepdims=True) - x for x in (squares, known))
        sd *= np.sqrt((sums + 4) / (counts + 4))
    return sd


def robust_fit(logs: Array, *, least_sd: float) -> RobustFit:
    """Return the robust fit of log x = age effect + year effect + cohort effect + residual.

    logs: (age, year), with NaN for gaps and zeros.
    least_sd: a floor on each cell's standard deviation. Its square is added to the variance.
    """
    excluded = np.zeros(logs.shape, dtype=bool)
    for _ in range(_ROUNDS):
        kept = np.where(excluded, np.nan, logs)
        known, (effects, cohort_variance) = np.isfinite(kept), _effects(kept)
        residuals = np.nan_to_num(kept - effects)
        weights = _neighbour_weights(residuals, known)
        for _ in range(0 if known.all() else 20):
            residuals = np.where(known, residuals, (residuals + weights @ residuals) / 2)
        expected = effects + weights @ residuals
        sd = np.sqrt(_cell_sd(kept - expected) ** 2 + 2 * cohort_variance + least_sd**2)
        found = RobustFit(effects, expected, sd)
        # One bad cell spoils its neighbours, so a year gives up only its worst in each round.
        scores = np.nan_to_num(np.abs(logs - found.expected) / found.sd)
        new = np.where(excluded, 0, scores)
        worst = (new == new.max(axis=0)) & (new > _EXCLUDE_BEYOND)
        before, excluded = excluded, (excluded & (scores > _EXCLUDE_BEYOND)) | worst
        if (excluded == before).all():
            break
    return found
