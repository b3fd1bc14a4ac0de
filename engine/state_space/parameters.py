"""The vector theta of a model's parameters, and the scale on which each is estimated.

The estimation scale is the log for most, and arctanh for a correlation.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from yearclass.engine.arrays import Array, floats

Positions = NDArray[np.intp]
COMPLEX_STEP = 1e-30


@dataclass(frozen=True)
class Role:
    """A kind of parameter, with its transformation and its `start` on the estimation scale."""

    name: str
    start: float
    is_variance: bool = False
    """Whether it is a parameter of a covariance, and not of a mean."""
    to_natural_scale: Callable[[Any], Any] = np.exp
    to_estimation_scale: Callable[[Any], Any] = np.log
    limits: tuple[float, float] = (-np.inf, np.inf)
    """Bounds on the estimation scale. Past them, rounding would swamp the gradient."""


def _variance_role(name: str, start: float) -> Role:
    return Role(name, start, is_variance=True, limits=(-8, 8))


def _correlation_role(name: str, start: float, *, is_variance: bool) -> Role:
    return Role(name, start, is_variance, np.tanh, np.arctanh, (-6.5, 6.5))


CATCHABILITY, POWER, SCALE = Role("q", 0.0), Role("power", 0.0), Role("scale", 0.0)
SD = _variance_role("sd", -1.0)
EXTRA_SD = _variance_role("extra_sd", 0.0)
LINK = _variance_role("link", 0.0)
GAP, LOADING = _variance_role("gap", 0.0), Role("loading", 0.1, True, np.positive, np.positive)
N_SD, RECRUITS = _variance_role("n_sd", -1.0), Role("recruits", 0.0)
F_SD, F_RHO = _variance_role("f_sd", -1.5), _correlation_role("f_rho", 1.0, is_variance=True)
F_MEMORY = _correlation_role("f_memory", 1.5, is_variance=False)
F_DRIFT = Role("f_drift", 0.0, False, np.positive, np.positive)


class Parameters:
    """The names and roles of the parameters, which each part of the model registers in turn."""

    def __init__(self) -> None:
        self.positions: dict[str, int] = {}
        self.roles: list[Role] = []

    def __len__(self) -> int:
        return len(self.roles)

    def register(self, role: Role, labels: Iterable[str]) -> Positions:
        """Return each label's position in theta, adding those that are new.

        An empty label means no parameter. Its position is -1, where `padded` has a zero.
        """
        positions = []
        for label in labels:
            name = f"{role.name}.{label}"
            if label and name not in self.positions:
                self.positions[name] = len(self.roles)
                self.roles.append(role)
            positions.append(self.positions[name] if label else -1)
        return np.array(positions, dtype=np.intp)


def padded(theta: Array) -> Array:
    """Return theta with a zero after it, so that position -1 reads as 0."""
    return np.append(theta, 0.0)


def sum_by_parameter(positions: Positions, values: Array, count: int) -> Array:
    """Return the sum of `values` at each of `count` positions, leaving out position -1."""
    return floats(np.bincount(positions.ravel() + 1, values.ravel(), count + 1)[1:])


def value_and_jacobian(function: Callable[[Any], Any], values: Array) -> tuple[Array, Array]:
    """Return a function's value (...) and its Jacobian (parameter, ...) at `values`.

    The complex-step method, f'(x) = Im f(x + ih) / h, is exact to rounding. The function is called
    once, on (parameter + 1, parameter).
    """
    stepped = function(values + 1j * COMPLEX_STEP * np.eye(len(values) + 1, len(values), -1))
    return stepped[0].real, stepped[1:].imag / COMPLEX_STEP
