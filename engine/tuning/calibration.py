"""XSA's calibration of each fleet and age against the numbers of one round.

The values that have weight are held in one list. A series is those of one fleet at one age.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from yearclass.engine.arrays import Array, Mask, floats, ratio
from yearclass.engine.reconstruction import Reconstruction
from yearclass.engine.tuning.cohorts import Cohorts
from yearclass.engine.tuning.indices import AbundanceIndex, IndexFit, Treatment, alive_during

FEWEST_POINTS, FEWEST_FOR_REGRESSION = 2, 5
_NO_SLOPE = 1e-9


@dataclass(eq=False, slots=True)
class Calibration:
    log_q: Array
    power: Array
    variance: Array
    """These three are by series. This is of the log numbers that its values imply."""
    miss: Array
    """By value: the log numbers that it implies for 1 January, less those of the round."""
    error: Array
    """By value: the variance of that, with the error of the calibration itself."""


class Fleets:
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
        seen = np.array([np.isfinite(each.logs[:ages]) for each in indices]) & (taper > 0)
        points = seen.sum(axis=-1)
        lender = _lenders(points >= FEWEST_POINTS, rage, qage)
        self._source = (lender + ages * np.arange(len(indices))[:, None]).ravel()
        self._points = points.ravel()
        self._calibrated = (self._points[self._source] >= FEWEST_POINTS) & (self._points > 0)
        self._used = seen & self._calibrated.reshape(-1, ages, 1)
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
        self._over_total = ratio(1, total, otherwise=0)
        self._leverage = 1 + self._over_total
        self._over_spare, self._over_spare_with_slope = (
            ratio(1, np.maximum(total - fitted, 0), otherwise=0) for fitted in (1, 2)
        )
        age = np.tile(np.arange(ages), len(indices))
        self._recruit, self._other_plateau = age <= rage, (age > qage) & (lender.ravel() != qage)
        self._regressed = self._recruit & (self._points >= FEWEST_FOR_REGRESSION) & (total > 2)
        self._any_regressed, self._no_power = bool(self._regressed.any()), np.ones(points.size)
        self._flat: Mask = np.zeros(points.size, dtype=bool)

    def _sum(self, values: Array) -> Array:
        """Over each series, with the taper."""
        return floats(np.bincount(self._series, self.taper * values, len(self._total)))

    def _alive(self, f: Array) -> Array:
        return alive_during((f + self._m).take(self.cell), self._start, self._end)

    def calibrated(self, numbers: Array, f: Array, *, regress: bool) -> Calibration:
        """`numbers` and `f` are laid out by cohort."""
        miss = self._logs - np.log(self._alive(f))
        miss -= (log_numbers := np.log(numbers.take(self.cell)))
        log_q = (self._sum(miss) * self._over_total)[self._source]
        miss -= log_q[self._series]
        if regress and self._any_regressed:
            return self._with_slopes(miss, log_numbers, log_q)
        variance = self._sum(miss * miss) * self._over_spare
        error = (variance * self._leverage)[self._series]
        return Calibration(log_q, self._no_power, variance, miss, error)

    def _with_slopes(self, miss: Array, log_numbers: Array, log_q: Array) -> Calibration:
        """`miss` and `log_q` are those of a constant catchability."""
        series, mean_numbers = self._series, self._sum(log_numbers) * self._over_total
        numbers = log_numbers - mean_numbers[series]
        index = miss + numbers  # The log index on 1 January, about its mean.
        slope = self._sum(index * numbers) / self._sum(numbers * numbers)
        # A weak slope implies wild numbers, but their weight falls with its square.
        sloped = self._regressed & np.isfinite(slope) & (np.abs(slope) > _NO_SLOPE)
        self._flat = self._regressed ^ sloped
        power = np.where(sloped, slope, self._no_power)
        miss = index / power[series] - numbers
        over_spare = np.where(sloped, self._over_spare_with_slope, self._over_spare)
        variance, squares = self._sum(miss * miss) * over_spare, index * index
        by_square = np.where(sloped, variance / self._sum(squares), 0.0)
        error = (variance * self._leverage)[series] + by_square[series] * squares
        return Calibration(log_q + (1 - power) * mean_numbers, power, variance, miss, error)

    def by_fleet_and_cohort(self, values: Array) -> Array:
        fleets, ages, years = self._used.shape
        count = ages + years - 1
        sums = np.bincount(self._series // ages * count + self.cohort, values, fleets * count)
        return floats(sums.reshape(fleets, count))

    def index_fits(
        self, fit: Calibration, run: Reconstruction, shares: Array, min_nse: float
    ) -> tuple[IndexFit, ...]:
        """`shares` are (fleet, age), with any plus group."""
        (fleets, ages, _), rows = self._used.shape, len(run.f)

        def by_age(values: np.ndarray, otherwise: float) -> np.ndarray:
            """From series to (fleet, age, 1)."""
            whole = np.full((fleets, rows, 1), otherwise, dtype=values.dtype)
            whole[:, :ages, 0] = values.reshape(fleets, ages)
            return whole

        log_q, power, se, points = (
            by_age(np.where(self._calibrated, each, np.nan), np.nan)
            for each in (fit.log_q, fit.power, np.sqrt(fit.variance), self._points)
        )
        measured, too_precise = self._total > 1, np.zeros((fleets, *run.f.shape), dtype=bool)
        too_precise[:, :ages][self._used] = measured[self._series] & (np.sqrt(fit.error) < min_nse)
        unusual: dict[Treatment, Mask] = {
            "too few": ~self._calibrated,
            "negative slope": self._calibrated & (fit.power < 0),
            "no slope": self._calibrated & self._flat,
            "too few for slope": self._calibrated & self._recruit & ~self._regressed,
            "other plateau": self._calibrated & self._other_plateau,
            "no scatter": self._calibrated & ~measured,
        }
        unusual = {how: by_age(each, False) for how, each in unusual.items() if each.any()}
        plus_group = np.arange(rows)[:, None] >= ages

        def treatments(fleet: int) -> dict[Treatment, Mask]:
            return {
                "plus group": plus_group,
                "before taper": self._tapered_out & ~plus_group,
                **{how: each[fleet] & ~self._tapered_out for how, each in unusual.items()},
                "least se": too_precise[fleet],
            }

        return tuple(
            IndexFit(
                work_out_expected=partial(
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


def _lenders(enough: Mask, rage: int, qage: int) -> np.ndarray:
    """(fleet, age): the age that lends each its catchability: qage, or the nearest with data."""
    ages = np.arange(enough.shape[1])
    distance = np.where(enough & (ages > rage), np.abs(ages - qage + 0.25), np.inf)
    borrows = (ages > qage) & np.isfinite(distance).any(axis=1, keepdims=True)
    return np.where(borrows, distance.argmin(axis=1)[:, None], ages)
