"""XSA's calibration of each index against one iteration's numbers (Darby and Flatman 1994).

With the index I corrected to 1 January, the model for each fleet and age is

    log I = log q + power x log N

The power is 1 above `rage`, and log q is then the tapered mean of log(I / N). Up to `rage` both
come from a weighted regression (the power model). Ages above `qage` use the q of `qage`.

All index values that have weight are held in one flat array. A series is one fleet at one age.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from yearclass.engine.arrays import Array, Mask, floats, ratio
from yearclass.engine.reconstruction import Reconstruction
from yearclass.engine.tuning.cohorts import Cohorts
from yearclass.engine.tuning.indices import AbundanceIndex, IndexFit, Treatment, alive_during

MIN_POINTS, MIN_POINTS_FOR_REGRESSION = 2, 5
_NO_SLOPE = 1e-9


@dataclass(eq=False, slots=True)
class Calibration:
    """The result of `Fleets.calibrate`. The first three arrays are by series."""

    log_q: Array
    power: Array
    variance: Array
    """The variance of the series' residuals."""
    residual: Array
    """By value: the log N on 1 January that the value predicts, minus the iteration's log N."""
    prediction_variance: Array
    """By value: the variance of that prediction, including the error of the calibration."""


class Fleets:
    """The index values of all fleets. `taper` is (year,), and `rage` and `qage` are positions."""

    def __init__(
        self,
        indices: Sequence[AbundanceIndex],
        cohorts: Cohorts,
        taper: Array,
        *,
        rage: int,
        qage: int,
    ) -> None:
        ages, years = cohorts.cell.shape
        if not indices or any(np.shape(each.values)[1:] != (years,) for each in indices):
            raise ValueError("XSA needs indices at age, with the ages and years of the catch.")
        if qage <= rage:
            raise ValueError("qage must be above rage.")
        observed = np.array([np.isfinite(each.logs[:ages]) for each in indices]) & (taper > 0)
        points = observed.sum(axis=-1)
        q_age = _q_ages(points >= MIN_POINTS, rage, qage)
        self._q_series = (q_age + ages * np.arange(len(indices))[:, None]).ravel()
        self._points = points.ravel()
        self._calibrated = (self._points[self._q_series] >= MIN_POINTS) & (self._points > 0)
        self._used = observed & self._calibrated.reshape(-1, ages, 1)
        if not self._used.any():
            raise ValueError("No index has two or more values at any age within the time taper.")
        self._indices, self._tapered_out = indices, taper == 0

        fleet, age, year = np.nonzero(self._used)
        self.cell, self.cohort = cohorts.cell[age, year], cohorts.cohort[age, year]
        self.taper, self._series = taper[year], fleet * ages + age
        logs = [each.logs[:ages][used] for each, used in zip(indices, self._used, strict=True)]
        self._logs, self._m = np.concatenate(logs), cohorts.m
        self._start, self._end = floats([(i.start, i.end) for i in indices]).T.take(fleet, 1)

        self._total = total = floats(np.bincount(self._series, self.taper, points.size))
        self._inverse_total = ratio(1, total, otherwise=0)
        self._prediction_factor = 1 + self._inverse_total
        self._inverse_df, self._inverse_df_with_slope = (
            ratio(1, np.maximum(total - fitted, 0), otherwise=0) for fitted in (1, 2)
        )
        age = np.tile(np.arange(ages), len(indices))
        self._recruit, self._other_plateau = age <= rage, (age > qage) & (q_age.ravel() != qage)
        self._regressed = self._recruit & (self._points >= MIN_POINTS_FOR_REGRESSION) & (total > 2)
        self._any_regressed, self._unit_power = bool(self._regressed.any()), np.ones(points.size)
        self._flat: Mask = np.zeros(points.size, dtype=bool)

    def _tapered_sum(self, values: Array) -> Array:
        """Return the sum over each series, weighted by the time taper."""
        return floats(np.bincount(self._series, self.taper * values, len(self._total)))

    def _alive(self, f: Array) -> Array:
        return alive_during((f + self._m).take(self.cell), self._start, self._end)

    def calibrate(self, numbers: Array, f: Array, *, regress: bool) -> Calibration:
        """Return q, and each value's residual and its variance, for these (age, cohort) N and F.

        With `regress`, ages up to `rage` use the power model. Otherwise the prediction variance is
        s^2 (1 + 1 / n), where n = sum(taper) and s^2 = sum(taper x residual^2) / (n - 1).
        """
        residual = self._logs - np.log(self._alive(f))
        residual -= (log_numbers := np.log(numbers.take(self.cell)))
        log_q = (self._tapered_sum(residual) * self._inverse_total)[self._q_series]
        residual -= log_q[self._series]
        if regress and self._any_regressed:
            return self._power_model(residual, log_numbers, log_q)
        variance = self._tapered_sum(residual * residual) * self._inverse_df
        prediction_variance = (variance * self._prediction_factor)[self._series]
        return Calibration(log_q, self._unit_power, variance, residual, prediction_variance)

    def _power_model(self, residual: Array, log_numbers: Array, log_q: Array) -> Calibration:
        """Return the calibration by regression, from the `residual` and `log_q` of constant q."""
        series, mean_numbers = self._series, self._tapered_sum(log_numbers) * self._inverse_total
        numbers = log_numbers - mean_numbers[series]
        index = residual + numbers  # The log index on 1 January, about its mean.
        slope = self._tapered_sum(index * numbers) / self._tapered_sum(numbers * numbers)
        # A weak slope implies wild numbers, but their weight falls with its square.
        sloped = self._regressed & np.isfinite(slope) & (np.abs(slope) > _NO_SLOPE)
        self._flat = self._regressed ^ sloped
        power = np.where(sloped, slope, self._unit_power)
        residual = index / power[series] - numbers
        inverse_df = np.where(sloped, self._inverse_df_with_slope, self._inverse_df)
        variance, squares = self._tapered_sum(residual * residual) * inverse_df, index * index
        slope_variance = np.where(sloped, variance / self._tapered_sum(squares), 0.0)
        prediction_variance = (variance * self._prediction_factor)[series] + slope_variance[
            series
        ] * squares
        return Calibration(
            log_q + (1 - power) * mean_numbers, power, variance, residual, prediction_variance
        )

    def by_fleet_and_cohort(self, values: Array) -> Array:
        """Return the sums (fleet, cohort) of an array that has one entry for each index value."""
        fleets, ages, years = self._used.shape
        count = ages + years - 1
        sums = np.bincount(self._series // ages * count + self.cohort, values, fleets * count)
        return floats(sums.reshape(fleets, count))

    def index_fits(
        self, fit: Calibration, run: Reconstruction, shares: Array, min_nse: float
    ) -> tuple[IndexFit, ...]:
        """Return the fit to each index.

        shares: (fleet, age), with any plus group: each fleet's share of the weight in survivors.
        """
        (fleets, ages, _), rows = self._used.shape, len(run.f)

        def by_age(values: np.ndarray, otherwise: float) -> np.ndarray:
            """Reshape an array by series to (fleet, age, 1)."""
            whole = np.full((fleets, rows, 1), otherwise, dtype=values.dtype)
            whole[:, :ages, 0] = values.reshape(fleets, ages)
            return whole

        log_q, power, se, points = (
            by_age(np.where(self._calibrated, each, np.nan), np.nan)
            for each in (fit.log_q, fit.power, np.sqrt(fit.variance), self._points)
        )
        has_se, too_precise = self._total > 1, np.zeros((fleets, *run.f.shape), dtype=bool)
        too_precise[:, :ages][self._used] = has_se[self._series] & (
            np.sqrt(fit.prediction_variance) < min_nse
        )
        unusual: dict[Treatment, Mask] = {
            "too few": ~self._calibrated,
            "negative slope": self._calibrated & (fit.power < 0),
            "no slope": self._calibrated & self._flat,
            "too few for slope": self._calibrated & self._recruit & ~self._regressed,
            "other plateau": self._calibrated & self._other_plateau,
            "no scatter": self._calibrated & ~has_se,
        }
        unusual = {
            treatment: by_age(each, False) for treatment, each in unusual.items() if each.any()
        }
        plus_group = np.arange(rows)[:, None] >= ages

        def treatments(fleet: int) -> dict[Treatment, Mask]:
            return {
                "plus group": plus_group,
                "before taper": self._tapered_out & ~plus_group,
                **{
                    treatment: each[fleet] & ~self._tapered_out
                    for treatment, each in unusual.items()
                },
                "least se": too_precise[fleet],
            }

        return tuple(
            IndexFit(
                compute_expected=partial(
                    _expected, run, log_q[at], power[at], index.start, index.end
                ),
                log_q=log_q[at, :, 0],
                power=power[at, :, 0],
                se=se[at, :, 0],
                points=points[at, :, 0],
                weight=shares[at],
                treated=index.values_treated(treatments(at)),
            )
            for at, index in enumerate(self._indices)
        )


def _expected(run: Reconstruction, log_q: Array, power: Array, start: float, end: float) -> Array:
    with np.errstate(all="ignore"):
        on_1_january = np.exp(log_q + power * np.log(run.numbers))
    return floats(on_1_january * alive_during(run.z, start, end))


def _q_ages(enough: Mask, rage: int, qage: int) -> np.ndarray:
    """Return (fleet, age): the age whose q each age uses.

    Above `qage` that is `qage` or, if the fleet has too few values there, the nearest with enough.
    """
    ages = np.arange(enough.shape[1])
    distance = np.where(enough & (ages > rage), np.abs(ages - qage + 0.25), np.inf)
    on_plateau = (ages > qage) & np.isfinite(distance).any(axis=1, keepdims=True)
    return np.where(on_plateau, distance.argmin(axis=1)[:, None], ages)
