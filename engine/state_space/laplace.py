"""The Laplace approximation to the negative log likelihood, and its exact gradient.

With j the joint negative log density and H its Hessian at the likeliest states, it is
j + log det(H / 2 pi) / 2 (Skaug and Fournier 2006).
"""

from functools import cached_property

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.state_space.joint import Density, Point
from yearclass.engine.state_space.observations import Blurred
from yearclass.engine.state_space.tridiagonal import Blocks, Factored, turned

_MOST_STEPS, _MOST_HALVINGS, _LONGEST_STEP = 60, 20, 3.0
_ROUNDING = 1e-9


class NoMode(Exception):
    """The likeliest states were not found, as when the parameters are far out."""


class Laplace:
    """At a point that is within a small Newton `step` of the likeliest states."""

    def __init__(self, point: Point, factored: Factored) -> None:
        self.point, self.factored, self.theta = point, factored, point.density.theta

    @cached_property
    def step(self) -> Array:
        return -self.factored.solve_one(self.point.gradient)

    @property
    def shortfall(self) -> float:
        """What that step gains in log density."""
        return float(-np.vdot(self.step, self.point.gradient) / 2)

    @property
    def states(self) -> Array:
        return self.point.states + self.step

    @cached_property
    def covariance(self) -> Blocks:
        """Of the states, with the parameters known."""
        return self.factored.inverse()

    @property
    def value(self) -> float:
        """Corrected for the last step, so that its error is of the second order."""
        point = self.point
        volume = self.factored.log_determinant - point.states.size * np.log(2 * np.pi)
        rest = np.vdot(point.gradient, self.step / 2 + self._blur[0])
        return float(point.value + point.misfit.over_gaps + volume / 2 + rest)

    @cached_property
    def _blur(self) -> tuple[Array, Array, Array, Blurred]:
        """How the determinant's slope in the states moves them, and the steps to that."""
        point, ages, states = self.point, self.point.ages, self.covariance
        slopes, precision = point.predictions.slopes, point.density.survival.precision
        spread, ahead = slopes @ states.diagonal, turned(states.upper[..., :ages])
        variances = np.einsum("yai,yai->ya", spread[:, :ages] - 2 * ahead, slopes[:, :ages])[:-1]
        variances += np.einsum("yii->yi", states.diagonal)[1:, :ages]
        blurred = Blurred(point.misfit, slopes[:, ages:], spread[:, ages:])

        rows = np.empty(spread.shape)
        rows[:, :ages], rows[-1, :ages] = (spread[:, :ages] - ahead) * precision[:, None], 0
        rows[:, ages:] = point.misfit.stiffened(spread[:, ages:], exact=True)
        traces, bent = point.predictions.under(states.diagonal, point.pulls, rows)
        bias, pulls = traces / 2, np.zeros(traces.shape)
        pulls[:-1, :ages] = bias[:-1, :ages] * precision
        pulls[:, ages:] = blurred.in_predictions(bias[:, ages:])
        slope = bent / 2 + (pulls[:, None] @ slopes)[:, 0]
        slope[1:, :ages] -= pulls[:-1, :ages]
        return -self.factored.solve_one(slope), bias, variances, blurred

    @property
    def _moved(self) -> Array:
        """(year, prediction): how far the blur moves each."""
        shift, bias, *_ = self._blur
        return bias + (self.point.predictions.slopes @ shift[..., None])[..., 0]

    def prediction_slopes(self) -> Array:
        """(year, observation): the value's slope in a constant added to each prediction."""
        misfit, moved = self.point.misfit, self._moved[:, self.point.ages :, None]
        return np.asarray(misfit.pulls + misfit.stiffened(moved, exact=True)[..., 0])

    @cached_property
    def gradient(self) -> Array:
        """That of j + tr(S H) / 2 + shift · grad j, with the states, S and the shift held."""
        point, ages, (shift, _, variances, blurred) = self.point, self.point.ages, self._blur
        moved = self._moved
        found, density = np.zeros(len(self.theta)), point.density
        blurred.add_slopes(found, moved[:, ages:])
        density.fishing.add_slopes(found, point.states, self.covariance, shift)
        density.survival.add_slopes(
            found, point.noise, variances, moved[:-1, :ages] - shift[1:, :ages]
        )
        return found

    @cached_property
    def _mixed(self) -> tuple[Array, Array]:
        """The slopes of j's gradient in the parameters, and their size if the states were known."""
        point, ages, count = self.point, self.point.ages, len(self.theta)
        slopes, survival = turned(point.predictions.slopes), point.density.survival
        observed, stepped = (
            point.misfit.pull_slopes(count),
            survival.pull_slopes(point.noise, count),
        )
        mixed = slopes[..., ages:] @ observed
        mixed[:-1] += slopes[:-1, :, :ages] @ stepped
        mixed[1:, :ages] -= stepped
        scaled = (stepped * survival.sd[:, None]).reshape(-1, count)
        size = point.misfit.information(observed) + scaled.T @ scaled
        point.density.fishing.add_mixed(mixed, size, point.states)
        return mixed, size

    @cached_property
    def state_slopes(self) -> Array:
        """(year, state, parameter): how the likeliest states follow the parameters."""
        return -self.factored.solve(self._mixed[0])

    def information(self) -> Array:
        """The average information (Gilmour et al. 1995), which is near the Hessian and cheap."""
        (mixed, size), roles = self._mixed, self.point.density.parts.parameters.roles
        found = size + np.tensordot(mixed, self.state_slopes, ([0, 1], [0, 1]))
        spread = np.array([role.is_spread for role in roles])
        return np.where(spread[:, None] == spread, found / (1 + spread), 0)


def approximate(density: Density, states: Array, tolerance: float) -> Laplace:
    """Newton's method, until a step would gain less than `tolerance`."""
    point = Point(density, states)
    for _ in range(_MOST_STEPS):
        if not np.isfinite(point.value):
            break
        found, exact = _factored(point)
        if exact and found.shortfall < tolerance:
            return found
        point, whole = _downhill(point, found.step)
        if whole and exact:  # A second step with the same Hessian costs little.
            again = Point(density, point.states - found.factored.solve_one(point.gradient))
            point = again if again.value < point.value + _ROUNDING else point
    raise NoMode


def _factored(point: Point) -> tuple[Laplace, bool]:
    for exact in (True, False):
        try:
            return Laplace(point, Factored(point.hessian(exact=exact))), exact
        except np.linalg.LinAlgError:
            continue
    raise NoMode


def _downhill(point: Point, step: Array) -> tuple[Point, bool]:
    share = min(1.0, _LONGEST_STEP / abs(step).max(initial=_ROUNDING))
    for _ in range(_MOST_HALVINGS):
        tried = Point(point.density, point.states + share * step)
        if tried.value < point.value + _ROUNDING:
            return tried, share == 1
        share /= 2
    raise NoMode
