"""XSA's calibration of each fleet and age against the numbers of one round."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from yearclass.engine.arrays import Array, Mask, floats
from yearclass.engine.tuning.indices import AbundanceIndex, Treatment, alive_during

FEWEST_POINTS, FEWEST_FOR_REGRESSION = 2, 5
_NO_SLOPE = 1e-9


@dataclass(frozen=True, eq=False)
class Calibration:
    """Arrays broadcast to (fleet, age, year)."""

    log_q: Array
    power: Array
    scatter: Array
    """The standard deviation of the log numbers that the values imply."""
    se: Array
    """That, with the error of the calibration itself."""
    log_numbers: Array
    """What each value implies for 1 January."""
    log_expected: Array
    flat: Mask
    """Where a regression was tried, and there was no slope to find."""


def _summed(values: Array) -> Array:
    return floats(values.sum(axis=-1, keepdims=True))


class Fleets:
    def __init__(
        self,
        indices: Sequence[AbundanceIndex],
        shape: tuple[int, ...],
        taper: Array,
        *,
        rage: int,
        qage: int,
    ) -> None:
        if not indices or any(each.is_total or each.logs.shape[1] != shape[1] for each in indices):
            raise ValueError("XSA needs indices at age, with the ages and years of the catch.")
        if qage <= rage:
            raise ValueError("qage must be above rage.")
        logs = floats([each.logs[: shape[0]] for each in indices])
        self._start = floats([each.start for each in indices])[:, None, None]
        self._end = floats([each.end for each in indices])[:, None, None]
        weights = np.isfinite(logs) * taper
        self.points = _summed(floats(weights > 0))
        self._logs = np.nan_to_num(logs)
        self._source = self._plateau(self.points[..., 0] >= FEWEST_POINTS, rage, qage)
        self.calibrated_ages = (self.points[self._source] >= FEWEST_POINTS) & (self.points > 0)
        self.weights = weights * self.calibrated_ages
        self._total = np.maximum(_summed(self.weights), 1e-300)
        ages = np.arange(shape[0])[:, None]
        self._recruit, self._tapered_out = ages <= rage, taper == 0
        self._other_plateau = (ages > qage) & (self._source[1][..., None] != qage)
        self._regressed = self._recruit & (self.points >= FEWEST_FOR_REGRESSION) & (self._total > 2)
        if not self.weights.any():
            raise ValueError("No index has two or more values at any age within the time taper.")

    @staticmethod
    def _plateau(enough: np.ndarray, rage: int, qage: int) -> tuple[np.ndarray, np.ndarray]:
        """The fleet and age that lends each its catchability: qage, or the nearest with data."""
        ages = np.arange(enough.shape[1])
        distance = np.where(enough & (ages > rage), np.abs(ages - qage + 0.25), np.inf)
        lender = distance.argmin(axis=1)[:, None]
        borrows = (ages > qage) & np.isfinite(distance).any(axis=1, keepdims=True)
        return np.arange(len(enough))[:, None], np.where(borrows, lender, ages)

    def _mean(self, values: Array) -> Array:
        return _summed(self.weights * values) / self._total

    def calibrated(self, log_numbers: Array, z: Array, *, regress: bool) -> Calibration:
        timing = np.log(alive_during(z, self._start, self._end))
        on_1_january, total = self._logs - timing, self._total
        log_q = self._mean(on_1_january - log_numbers)[self._source]
        power, spare, leverage = np.ones(log_q.shape), total - 1, 1 / total
        flat = np.zeros(log_q.shape, dtype=bool)
        if regress and self._regressed.any():
            mean_index, mean_numbers = self._mean(on_1_january), self._mean(log_numbers)
            index, numbers = on_1_january - mean_index, log_numbers - mean_numbers
            slope = self._mean(index * numbers) / self._mean(numbers**2)
            # A weak slope implies wild numbers, but their weight falls with its square.
            used = self._regressed & np.isfinite(slope) & (np.abs(slope) > _NO_SLOPE)
            flat = self._regressed & ~used
            power = np.where(used, slope, 1.0)
            log_q = np.where(used, mean_index - slope * mean_numbers, log_q)
            spare = spare - used
            leverage = leverage + np.where(used, index**2 / _summed(self.weights * index**2), 0)
        implied = (on_1_january - log_q) / power
        variance = np.where(spare > 0, self._mean((implied - log_numbers) ** 2) * total / spare, 0)
        expected = log_q + power * log_numbers + timing
        se = np.sqrt(np.where(spare > 0, variance * (1 + leverage), 0))
        return Calibration(log_q, power, np.sqrt(variance), se, implied, expected, flat)

    def treatments(self, fit: Calibration, min_nse: float) -> dict[Treatment, Mask]:
        """Masks that broadcast to (fleet, age, year)."""
        used, measured = self.weights > 0, self._total > 1
        return {
            "before taper": self._tapered_out,
            "too few": ~self.calibrated_ages & ~self._tapered_out,
            "negative slope": used & (fit.power < 0),
            "no slope": used & fit.flat,
            "too few for slope": used & self._recruit & ~self._regressed,
            "other plateau": used & self._other_plateau,
            "no scatter": used & ~measured,
            "least se": used & measured & (fit.se < min_nse),
        }
