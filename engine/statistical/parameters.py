"""The model's parameters. They are estimated on a scale without limits, such as the log."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.engine.statistical.tape import Node

Values = Mapping[str, Node]
"""Each group's parameters by its name, as (batch, member)."""


@dataclass(frozen=True)
class Scale:
    """From the estimated value x to the natural one, which is `offset` plus `unit` times a form."""

    form: Literal["plain", "exp", "logistic", "softplus"]
    unit: float = 1.0
    offset: float = 0.0

    def of(self, x: Node) -> Node:
        forms = {"exp": x.exp, "logistic": x.logistic, "softplus": x.softplus}
        return (forms[self.form]() if self.form in forms else x) * self.unit + self.offset

    def natural(self, x: Array) -> Array:
        return self.of(Node(x)).value

    def estimated(self, value: float) -> float:
        """NaN or infinite for a value that the parameter cannot take."""
        y = floats((value - self.offset) / self.unit)
        with np.errstate(all="ignore"):
            inverses = {
                "exp": np.log(y),
                "logistic": np.log(y / (1 - y)),
                "softplus": y + np.log(-np.expm1(-y)),
            }
        return float(inverses.get(self.form, y))


PLAIN, LOG = Scale("plain"), Scale("exp")
LEVELS, SHAPES, BIOLOGY, NEVER = 1, 2, 3, 9
"""The phases in which parameters are set free."""


@dataclass(frozen=True, eq=False)
class Group:
    name: str
    start: Array | float
    scale: Scale = LOG
    phase: int = SHAPES
    labels: Sequence[object] = ()
    """What tells its members apart. Without any, it is one parameter."""
    bounds: tuple[float, float] = (-50.0, 50.0)
    vague_sd: float = np.inf
    """Of a wide normal prior about the start, for a parameter that the data may leave loose."""


class Parameters:
    """All the groups, laid end to end."""

    def __init__(self, groups: Sequence[Group]) -> None:
        self.names: list[str] = []
        self.places: dict[str, slice] = {}
        members: list[Group] = []
        for group in groups:
            names = [f"{group.name}_{label}" for label in group.labels] or [group.name]
            self.places[group.name] = slice(len(members), len(members) + len(names))
            self.names += names
            members += [group] * len(names)
        self.scales = [group.scale for group in members]
        self.phases = np.array([group.phase for group in members])
        self.low, self.high = floats([group.bounds for group in members]).T
        self.vague_weights = floats([0.5 / group.vague_sd**2 for group in members])
        starts = [np.broadcast_to(group.start, max(len(group.labels), 1)) for group in groups]
        self.start: Array = np.clip(np.concatenate(starts), self.low, self.high)
