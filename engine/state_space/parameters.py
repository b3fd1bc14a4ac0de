"""The parameters that a model has data for, and the scale on which each is searched."""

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
    """What a parameter is, and where its search starts on the searched scale."""

    name: str
    start: float
    is_spread: bool = False
    """Whether it shapes a covariance, and not a mean."""
    natural: Callable[[Any], Any] = np.exp
    searched: Callable[[Any], Any] = np.log
    limits: tuple[float, float] = (-np.inf, np.inf)
    """Past these, a variance is as good as zero, and rounding would swamp the gradient."""


def _spread(name: str, start: float) -> Role:
    return Role(name, start, is_spread=True, limits=(-8, 8))


def _correlation(name: str, start: float, *, is_spread: bool) -> Role:
    return Role(name, start, is_spread, np.tanh, np.arctanh, (-6.5, 6.5))


CATCHABILITY, POWER, SCALE = Role("q", 0.0), Role("power", 0.0), Role("scale", 0.0)
SD, EXTRA_SD, LINK = _spread("sd", -1.0), _spread("extra_sd", 0.0), _spread("link", 0.0)
GAP, LOADING = _spread("gap", 0.0), Role("loading", 0.1, True, np.positive, np.positive)
N_SD, RECRUITS = _spread("n_sd", -1.0), Role("recruits", 0.0)
F_SD, F_RHO = _spread("f_sd", -1.5), _correlation("f_rho", 1.0, is_spread=True)
F_MEMORY = _correlation("f_memory", 1.5, is_spread=False)
F_DRIFT = Role("f_drift", 0.0, False, np.positive, np.positive)


class Parameters:
    """A list that grows as the parts of a model ask for their own."""

    def __init__(self) -> None:
        self.positions: dict[str, int] = {}
        self.roles: list[Role] = []

    def __len__(self) -> int:
        return len(self.roles)

    def at(self, role: Role, labels: Iterable[str]) -> Positions:
        """Each label's position. That of "" is -1, where `padded` has a zero."""
        found = []
        for label in labels:
            name = f"{role.name}.{label}"
            if label and name not in self.positions:
                self.positions[name] = len(self.roles)
                self.roles.append(role)
            found.append(self.positions[name] if label else -1)
        return np.array(found, dtype=np.intp)


def padded(theta: Array) -> Array:
    return np.append(theta, 0.0)


def gathered(positions: Positions, values: Array, count: int) -> Array:
    """Sum each cell's value into its parameter."""
    return floats(np.bincount(positions.ravel() + 1, values.ravel(), count + 1)[1:])


def with_slopes(function: Callable[[Any], Any], values: Array) -> tuple[Array, Array]:
    """A function's value, and its exact slope in each of `values`, by complex steps.

    It is called once, with a leading axis of one more than there are values.
    """
    stepped = function(values + 1j * COMPLEX_STEP * np.eye(len(values) + 1, len(values), -1))
    return stepped[0].real, stepped[1:].imag / COMPLEX_STEP
