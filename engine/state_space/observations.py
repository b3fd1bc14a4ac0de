"""The observations' part of the joint negative log density. Arrays are (year, observation)."""

from functools import cached_property
from itertools import accumulate

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.state_space import parameters as roles
from yearclass.engine.state_space.correlations import Correlation, Structure
from yearclass.engine.state_space.errors import Cells, Errors, LinkedErrors, Scaled
from yearclass.engine.state_space.model import Model
from yearclass.engine.state_space.parameters import Parameters, Role, gathered
from yearclass.engine.state_space.tridiagonal import turned


class ObservationModel:
    def __init__(self, model: Model, parameters: Parameters) -> None:
        self.cells = Cells(model, parameters)
        ends = [0, *accumulate(len(fleet.observed) for fleet in model.fleets)]
        self.columns = [slice(*ends[at : at + 2]) for at in range(len(model.fleets))]
        self.structures = [
            Structure(fleet, own, self.cells.seen[:, own], parameters)
            for fleet, own in zip(model.fleets, self.columns, strict=True)
            if fleet.correlation != "independent" and len(fleet.observed) > 1
        ]
        self.constant = self.cells.seen.sum() * np.log(2 * np.pi) / 2


class Observations:
    """At some parameters."""

    def __init__(self, model: ObservationModel, theta: Array) -> None:
        self.cells = cells = model.cells
        self.errors = (LinkedErrors if roles.LINK in cells.roles else Errors)(cells, theta)
        self.correlations = [Correlation(each, theta) for each in model.structures]
        self.constant = model.constant + sum(c.half_log_determinant for c in self.correlations)

    def weighed(self, columns: Array) -> Array:
        """(year, observation, column), times the inverse of each year's correlations."""
        found = columns.copy() if self.correlations else columns
        for each in self.correlations:
            found[:, each.columns] = each.precision @ columns[:, each.columns]
        return found

    def weighed_one(self, column: Array) -> Array:
        return self.weighed(column[..., None])[..., 0]


class Misfit:
    """The observations at some parameters, against some predictions."""

    def __init__(self, observations: Observations, predicted: Array) -> None:
        self.of, self.predicted = observations, predicted
        self.scaled = now = observations.errors.at(predicted)
        self.weighed = observations.weighed_one(now.error)
        squares = np.vdot(now.error, self.weighed)
        self.value = float(squares / 2 + now.log_sd.sum() + observations.constant)
        self.over_gaps = -float(now.log_sd[observations.cells.gaps].sum())
        """What integrating over the missing values takes back."""
        self.pulls: Array = self.weighed * now.error_slope + now.log_sd_slope
        """The value's slope in each prediction."""

    def stiffened(self, slopes: Array, *, exact: bool) -> Array:
        """The value's Hessian in the predictions, times (year, observation, state)."""
        now = self.scaled
        if not self.of.correlations:
            found = (now.error_slope * now.error_slope)[..., None] * slopes
        else:
            found = now.error_slope[..., None] * self.of.weighed(
                now.error_slope[..., None] * slopes
            )
        if exact and isinstance(now.error_bend, np.ndarray):
            found += (self.weighed * now.error_bend + now.log_sd_bend)[..., None] * slopes
        return np.asarray(found)

    @cached_property
    def in_parameters(self) -> dict[Role, Scaled]:
        return self.of.errors.in_parameters(self.predicted, self.scaled)

    def pull_slopes(self, count: int) -> Array:
        """(year, observation, parameter)"""
        now, cells = self.scaled, self.of.cells
        years, columns = np.indices(now.error.shape, sparse=True)
        errors, own = np.zeros((2, *now.error.shape, count + 1))
        for role in cells.roles:
            slopes, at = self.in_parameters[role], (years, columns, cells.positions[role])
            errors[at] = slopes.error
            own[at] = self.weighed * slopes.error_slope + slopes.log_sd_slope
        for each in self.of.correlations:
            errors[:, each.columns, each.positions] -= (
                each.slopes @ self.weighed[:, each.columns].T
            ).T
        return np.asarray(now.error_slope[..., None] * self.of.weighed(errors) + own)[..., :-1]

    def information(self, pull_slopes: Array) -> Array:
        """(parameter, parameter): their size in the observations' own metric."""
        slope = self.scaled.error_slope
        plain = pull_slopes / np.where(slope == 0, np.inf, slope)[..., None]
        spread = plain.copy()
        for each in self.of.correlations:
            spread[:, each.columns] = each.matrix @ plain[:, each.columns]
        return np.tensordot(plain, spread, ([0, 1], [0, 1]))


class Blurred:
    """What the misfit gains when its predictions have a covariance, and move by a `shift`.

    That is tr(Hessian covariance) / 2 + pulls shift. `spread` times `slopes` is the covariance.
    """

    def __init__(self, misfit: Misfit, slopes: Array, spread: Array) -> None:
        self._misfit, self._of, now = misfit, misfit.of, misfit.scaled
        self._variances = np.einsum("yoi,yoi->yo", spread, slopes)
        self._by_slope = self._variances * now.error_slope
        self._covariances = []
        for each in self._of.correlations:
            own = each.columns
            self._covariances.append(spread[:, own] @ turned(slopes[:, own]))
            weighed = each.precision * self._covariances[-1]
            self._by_slope[:, own] = (weighed @ now.error_slope[:, own, None])[..., 0]

    def _by_part(self, shift: Array) -> Scaled:
        """Its slope in each part of the scaled errors."""
        now, weighed, half = self._misfit.scaled, self._misfit.weighed, self._variances / 2
        moved = self._of.weighed_one(now.error_slope * shift + now.error_bend * half)
        return Scaled(
            moved,
            self._by_slope + weighed * shift,
            weighed * half,
            -1.0 * self._of.cells.gaps,
            shift,
            half,
        )

    def in_predictions(self, shift: Array) -> Array:
        return _chained(self._by_part(shift), self._of.errors.in_prediction(self._misfit.predicted))

    def add_slopes(self, slopes: Array, shift: Array) -> None:
        """Add the slopes in the parameters of this and the misfit together."""
        misfit, cells, gain = self._misfit, self._of.cells, self._by_part(shift)
        by_part = gain._replace(error=gain.error + misfit.weighed, log_sd=gain.log_sd + 1)
        for role in cells.roles:
            by_cell = _chained(by_part, misfit.in_parameters[role])
            slopes += gathered(cells.positions[role], by_cell, len(slopes))
        for each, covariance in zip(self._of.correlations, self._covariances, strict=True):
            weighed, moved = misfit.weighed[:, each.columns], gain.error[:, each.columns]
            scaled = each.precision * misfit.scaled.error_slope[:, None, each.columns]
            blur = (each.precision - scaled @ covariance @ turned(scaled)).sum(axis=0)
            by_entry = (blur - weighed.T @ (weighed + 2 * moved)) / 2
            slopes[each.positions] += np.einsum("pij,ij->p", each.slopes, by_entry)


def _chained(outer: Scaled, inner: Scaled) -> Array:
    pairs = zip(outer, inner, strict=True)
    return np.asarray(sum(a * b for a, b in pairs if isinstance(b, np.ndarray) or b))
