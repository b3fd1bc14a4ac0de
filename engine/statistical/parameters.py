"""The model's parameters, which are estimated on an unconstrained scale such as the log."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.engine.statistical.tape import Node

Values = Mapping[str, Node]
"""Each group's parameters by its name, as (batch, member)."""


@dataclass(frozen=True)
class Transform:
    """The map from an unconstrained value x to the natural one: offset + unit * form(x)."""

    form: Literal["plain", "exp", "logistic", "softplus"]
    unit: float = 1.0
    offset: float = 0.0

    def of(self, x: Node) -> Node:
        """Return the natural value as a node, so that it can be differentiated."""
        forms = {"exp": x.exp, "logistic": x.logistic, "softplus": x.softplus}
        return (forms[self.form]() if self.form in forms else x) * self.unit + self.offset

    def natural(self, x: Array) -> Array:
        """Return the natural value of x, in the same shape."""
        return self.of(Node(x)).value

    def unconstrained(self, value: float) -> float:
        """Return the x that gives this natural value, or NaN or infinity if none does."""
        y = floats((value - self.offset) / self.unit)
        with np.errstate(all="ignore"):
            inverses = {
                "exp": np.log(y),
                "logistic": np.log(y / (1 - y)),
                "softplus": y + np.log(-np.expm1(-y)),
            }
        return float(inverses.get(self.form, y))


IDENTITY, LOG = Transform("plain"), Transform("exp")
LEVELS, SHAPES, BIOLOGY, NEVER = 1, 2, 3, 9
"""The estimation phases. A parameter is estimated from its own phase onwards."""


@dataclass(frozen=True, eq=False)
class ParameterGroup:
    """Parameters of one kind, such as log F by year. `start` and `bounds` are unconstrained."""

    name: str
    start: Array | float
    transform: Transform = LOG
    phase: int = SHAPES
    labels: Sequence[object] = ()
    """The age or year of each member. With no labels, the group is one parameter."""
    bounds: tuple[float, float] = (-50.0, 50.0)
    vague_sd: float = np.inf
    """The SD of a vague normal prior about `start`, for what the data may not determine."""


class Parameters:
    """All the groups as one vector. `slices` gives each group's place in the vector."""

    def __init__(self, groups: Sequence[ParameterGroup]) -> None:
        self.names: list[str] = []
        self.slices: dict[str, slice] = {}
        members: list[ParameterGroup] = []
        for group in groups:
            names = [f"{group.name}_{label}" for label in group.labels] or [group.name]
            self.slices[group.name] = slice(len(members), len(members) + len(names))
            self.names += names
            members += [group] * len(names)
        self.transforms = [group.transform for group in members]
        self.phases = np.array([group.phase for group in members])
        self.low, self.high = floats([group.bounds for group in members]).T
        self.vague_weights = floats([0.5 / group.vague_sd**2 for group in members])
        starts = [np.broadcast_to(group.start, max(len(group.labels), 1)) for group in groups]
        self.start: Array = np.clip(np.concatenate(starts), self.low, self.high)
