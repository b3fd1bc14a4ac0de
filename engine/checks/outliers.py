"""Outliers in a table by age and year: cells, years and ages that look like typing errors."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from yearclass.engine.arrays import Array, floats, positive_logs
from yearclass.engine.checks.effects import RobustFit, finite_median, robust_fit

ALARM = 4.5
"""The score, in standard deviations, above which a cell is an outlier."""
FEWEST = 4
"""The fewest ages, and the fewest years, that a table needs to be checked."""
_WRONG_UNIT = np.log(100)
_SHRINK = np.log(1.1)


@dataclass(frozen=True, kw_only=True)
class Outlier:
    """An outlier. `age` and `year` are positions; for a whole age or year, of its worst cell."""

    kind: Literal["cell", "year shifted", "age shifted", "year scaled", "shrinks"]
    age: int
    year: int
    score: float
    expected: float
    size: float = 0.0
    """By kind: the number of places shifted, the scale factor, or how many cohorts lose weight."""


def find_outliers(
    values: ArrayLike, *, plus_group: bool = False, least_sd: float = 0.2
) -> list[Outlier]:
    """Return the outliers of a table (age, year), the highest score first.

    A cell's score is |log value - expected log| / sd, from a robust fit of age, year and cohort
    effects. A table with fewer than four ages or four years has no outliers.

    plus_group: the last age mixes cohorts, so it is allowed 1.5 times the standard deviation.
    least_sd: the standard deviation of logs that is allowed in even the smoothest table.
    """
    values = floats(values)
    with np.errstate(all="ignore"):
        logs = positive_logs(values)
        if min(np.isfinite(logs).any(axis=axis).sum() for axis in (0, 1)) < FEWEST:
            return []
        fit = robust_fit(logs, least_sd=least_sd)
        outliers = _scaled_years(logs)
        if shifts := _shifts(logs, fit):
            for each in shifts:
                logs[np.s_[:, each.year] if each.kind == "year shifted" else each.age] = np.nan
            fit = robust_fit(logs, least_sd=least_sd)
        scores = np.nan_to_num(np.abs(logs - fit.expected) / fit.sd)
        scores += _lone_zeros(values, logs, fit)
        scores[-1] /= 1.5 if plus_group else 1
    outliers += [
        Outlier(kind="cell", age=a, year=y, score=scores[a, y], expected=np.exp(fit.expected[a, y]))
        for a, y in np.argwhere(scores > ALARM).tolist()
    ]
    return sorted([*outliers, *shifts], key=lambda outlier: -outlier.score)


def _lone_zeros(values: Array, logs: Array, fit: RobustFit) -> Array:
    """A zero among cells with fish is scored as if it were the least value in the table."""
    around = np.pad(np.isfinite(logs), ((1, 1), (0, 0)), constant_values=True)
    usual = (values > 0).mean(axis=1, keepdims=True) > 0.7
    lone = (values == 0) & around[:-2] & around[2:] & usual
    least = min(np.nanmin(logs), finite_median(logs).item() - 5)
    above_the_rest = fit.expected > np.nanquantile(logs, 0.15)
    return np.where(lone & above_the_rest, (fit.expected - least) / fit.sd, 0)


def _scaled_years(logs: Array) -> list[Outlier]:
    """A year in the wrong unit hides in its own effect, so it is compared with nearby years."""
    outliers, years = [], logs.shape[1]
    for year in range(years):
        near = [each for each in range(year - 2, year + 3) if each != year and 0 <= each < years]
        steps = logs[:, [year]] - logs[:, near]
        sizes = finite_median(steps, 0)[0][np.isfinite(steps).any(axis=0)]
        if len(sizes) > 1 and ((sizes > _WRONG_UNIT).all() or (sizes < -_WRONG_UNIT).all()):
            step, age = float(np.median(sizes)), int(np.nanargmax(logs[:, year]))
            outliers.append(
                Outlier(
                    kind="year scaled",
                    age=age,
                    year=year,
                    score=10 * abs(step),
                    expected=np.exp(logs[age, year] - step),
                    size=np.exp(step),
                )
            )
    return outliers


def _shifts(logs: Array, fit: RobustFit) -> list[Outlier]:
    """Return the year and the age, if any, that fit far better when shifted by one place."""
    outliers = []
    for axis, kind in ((0, "year shifted"), (1, "age shifted")):

        def roughness(residuals: Array, axis: int = axis) -> Array:
            sizes = np.abs(residuals - finite_median(residuals, axis)) / fit.sd.mean(
                axis=1 - axis, keepdims=True
            )
            return floats(np.nansum(sizes, axis) / np.isfinite(sizes).sum(axis))

        now = roughness(logs - fit.effects)
        for places in (1, -1):
            back = np.roll(logs, -places, axis)
            np.moveaxis(back, axis, 0)[-1 if places > 0 else 0] = np.nan
            score = np.nan_to_num(
                now / np.maximum(roughness(back - fit.effects), finite_median(now) / 2)
            )
            score *= (np.isfinite(back).sum(axis) > FEWEST) & (now > 2 * finite_median(now))
            if score.max() > 2:
                line = int(score.argmax())
                errors = np.nan_to_num(np.abs(logs - fit.effects)).take(line, 1 - axis)
                age, year = (int(errors.argmax()), line)[:: 1 if axis == 0 else -1]
                outliers.append(
                    Outlier(
                        kind=kind,  # type: ignore[arg-type]
                        age=age,
                        year=year,
                        score=ALARM * score.max(),
                        expected=np.exp(fit.effects[age, year]),
                        size=places,
                    )
                )
    return outliers


def find_weight_losses(weights: Array) -> list[Outlier]:
    """Return the cohort that loses most weight, for each year with a loss of over about a tenth.

    weights: (age, year), in any unit. A table with one column holds for every year.
    The score is log(w[a - 1, y - 1] / w[a, y]) / log(1.1), and only scores above 1 are returned.
    """
    logs = positive_logs(weights)
    later = int(logs.shape[1] > 1)
    losses = np.nan_to_num(logs[:-1, : logs.shape[1] - later] - logs[1:, later:])
    return [
        Outlier(
            kind="shrinks",
            age=int(lost.argmax()) + 1,
            year=year + later,
            score=float(lost.max() / _SHRINK),
            expected=float(weights[lost.argmax(), year]),
            size=float((lost > _SHRINK).sum()),
        )
        for year, lost in enumerate(losses.T)
        if lost.max(initial=0) > _SHRINK
    ]
