"""How far each cell of a table lies from what the rest of the table expects.

Logs are fitted by age, year and cohort effects. What is left runs smoothly over the ages of a year
in most tables, so each cell is then compared with its neighbours in age.
"""

from dataclasses import dataclass

import numpy as np

from yearclass.engine.arrays import Array, Mask, floats, ratio
from yearclass.engine.cohort.diagonals import cohort_of

_SET_ASIDE = 3.0
"""Cells that miss by more standard deviations than this take no part in the fit."""
_ROUNDS, _SWEEPS = 5, 8
_SD_OF_MEDIAN = 1.4826


@dataclass(frozen=True, eq=False)
class Misfit:
    """Arrays are (age, year), and on the scale of logs."""

    effects: Array
    """The sum of the three effects."""
    expected: Array
    """That, and what the cell's neighbours in age add to it."""
    sd: Array


def typical(values: Array, axis: int | None = None) -> Array:
    """The median of the values that are known, and zero where none are."""
    if axis is None:
        values, axis = values.ravel(), 0
    count, ordered = np.isfinite(values).sum(axis, keepdims=True), np.sort(values, axis)
    low, high = (np.take_along_axis(ordered, at, axis) for at in ((count - 1) // 2, count // 2))
    return np.nan_to_num((low + high) / 2)


def _effects(logs: Array) -> tuple[Array, Array]:
    """Their sum, and the variance of the cohort's effect when a cell itself is left out.

    Median polish comes first, and then means with Huber's weights. Cohort effects are shrunk
    towards zero, as far as they are small beside what is left.
    """
    by_age = typical(logs - (by_year := typical(logs - typical(logs, 1), 0)), 1)
    cohorts = cohort_of(*logs.shape)
    by_cohort, known, shrink = np.zeros(logs.shape), np.isfinite(logs), 1.0
    left = np.where(known, logs - by_age - by_year, 0)
    for _ in range(_SWEEPS):
        sd = max(_SD_OF_MEDIAN * typical(np.where(known, np.abs(left), np.nan)).item(), 0.02)
        weights = known * 1.5 * sd / np.maximum(np.abs(left), 1.5 * sd)
        left += by_cohort
        sums, counts = (np.bincount(cohorts.ravel(), x.ravel()) for x in (weights * left, weights))
        by_cohort = (sums / (counts + shrink))[cohorts]
        left -= by_cohort
        shrink = sd**2 / max(float((by_cohort**2).mean()), 0.2 * sd**2)
        for axis, effect in ((0, by_year), (1, by_age)):
            sums, counts = (x.sum(axis, keepdims=True) for x in (weights * left, weights))
            effect += (step := ratio(sums, counts, otherwise=0))
            left -= step
    others = np.bincount(cohorts.ravel(), known.ravel())[cohorts] - known
    return floats(by_age + by_year + by_cohort), floats(sd**2 / (others + shrink))


def _neighbour_weights(left: Array, known: Mask) -> Array:
    """(age, age): what best predicts each age's residual from the others of its year."""
    apart = np.abs(np.subtract.outer(*[np.arange(len(left))] * 2))
    choices = [np.zeros(apart.shape)]
    for reach, noise in ((1.5, 1.0), (2.5, 0.3), (2.5, 0.05), (3.5, 0.01)):
        smooth = (1 + 1.7 * apart / reach) * np.exp(-1.7 * apart / reach)
        precision = np.linalg.inv(smooth + noise * np.eye(len(left)))
        choices.append(np.eye(len(left)) - precision / np.diag(precision)[:, None])
    return min(choices, key=lambda each: np.sqrt(np.abs(left - each @ left))[known].sum())


def _scatter(misses: Array) -> Array:
    """Each cell's standard deviation, from the others of its age and year, and of the table."""
    sizes = np.abs(misses)
    sd = np.full(misses.shape, max(_SD_OF_MEDIAN * typical(sizes).item(), 0.02))
    for axis in (1, 0, 1):
        squares, known = np.nan_to_num(np.minimum(sizes / sd, _SET_ASIDE) ** 2), floats(sizes >= 0)
        sums, counts = (x.sum(axis, keepdims=True) - x for x in (squares, known))
        sd *= np.sqrt((sums + 4) / (counts + 4))
    return sd


def misfit(logs: Array, *, least_sd: float) -> Misfit:
    """`logs` is (age, year), with NaN for gaps and zeros. `least_sd` is added to the scatter."""
    aside = np.zeros(logs.shape, dtype=bool)
    for _ in range(_ROUNDS):
        kept = np.where(aside, np.nan, logs)
        known, (effects, doubt) = np.isfinite(kept), _effects(kept)
        left = np.nan_to_num(kept - effects)
        weights = _neighbour_weights(left, known)
        for _ in range(0 if known.all() else 20):
            left = np.where(known, left, (left + weights @ left) / 2)
        expected = effects + weights @ left
        sd = np.sqrt(_scatter(kept - expected) ** 2 + 2 * doubt + least_sd**2)
        found = Misfit(effects, expected, sd)
        # One bad cell spoils its neighbours, so a year gives up only its worst in each round.
        scores = np.nan_to_num(np.abs(logs - found.expected) / found.sd)
        new = np.where(aside, 0, scores)
        worst = (new == new.max(axis=0)) & (new > _SET_ASIDE)
        before, aside = aside, (aside & (scores > _SET_ASIDE)) | worst
        if (aside == before).all():
            break
    return found
