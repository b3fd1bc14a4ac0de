"""The data of a state-space assessment, and which of its cells share a parameter.

A parameter is given by its name. Cells with the same name share it, and "" is none.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from yearclass.engine.arrays import Array, Mask

Counts = Literal["catch", "numbers", "spawners", "fishable", "total"]
Correlation = Literal["independent", "neighbours", "free"]
FProcess = Literal["independent", "alike", "neighbours", "separable"]
Names = Sequence[str]
NO_F = -1


@dataclass(frozen=True, kw_only=True, eq=False)
class Fleet:
    """The catch, or one survey. An index of the whole stock has one row."""

    name: str
    observed: Array
    """(row, year). What is not above zero is missing."""
    counts: Counts = "numbers"
    first_age: int = 0
    """The position of its first row among the model's ages."""
    years: slice = field(default_factory=lambda: slice(None))
    """Those that its table covers, whether or not they have values."""
    time: float = 0.0
    plus_group: bool = False
    """Whether its last row counts all older fish too."""
    worth: Array | None = None
    """(age, year): what one fish adds to an index of the whole stock."""

    sd: Names
    q: Names = ()
    power: Names = ()
    link: Names = ()
    """Where the variance follows the prediction (Breivik et al. 2021)."""
    correlation: Correlation = "independent"
    gaps: Names = ()
    """The distance from each row to the next, where neighbours are correlated. "" parts them."""
    scale: Mapping[tuple[int, int], str] = field(default_factory=dict)
    """By (row, year): what the true catch is a multiple of that reported by."""
    extra_sd: Mapping[tuple[int, int], str] = field(default_factory=dict)
    weights: Array | None = None
    """(row, year): each divides its variance. NaN is none."""
    weights_are_variances: bool = False

    @property
    def is_total(self) -> bool:
        return self.counts not in ("catch", "numbers")


@dataclass(frozen=True, kw_only=True, eq=False)
class Model:
    fleets: Sequence[Fleet]
    """The catch comes first."""
    m: Array
    """(age, year)"""
    plus_group: bool
    f_states: Sequence[int]
    """By age: the state that is its log F, counted from 0, or `NO_F`."""
    f_sd: Names
    """By F state."""
    n_sd: Names
    """By age."""
    f_process: FProcess = "neighbours"
    recruit_levels: Names = ()
    """By year: the mean that log recruits vary round. Without them, they are a random walk."""
    f_before_spawning: Array | float = 0.0
    m_before_spawning: Array | float = 0.0
    first_year: int = 0

    @property
    def ages(self) -> int:
        return len(self.m)

    @property
    def years(self) -> int:
        return int(self.m.shape[1])

    @property
    def size(self) -> int:
        """Of one year's state: log N by age, and then the F states."""
        return self.ages + max(self.f_states) + 1

    @property
    def fished(self) -> Mask:
        return np.not_equal(self.f_states, NO_F)

    def seen(self, fleet: Fleet) -> Mask:
        """(row, year): the observations that are fitted."""
        seen: Mask = fleet.observed > 0
        if fleet.counts == "catch":
            seen &= self.fished[fleet.first_age : fleet.first_age + len(seen), None]
        return seen

    def numbers_and_f(self, states: Array) -> tuple[Array, Array]:
        """From states (..., year, state). Each is (..., age, year)."""
        natural = np.exp(states).swapaxes(-1, -2)
        f = natural[..., self.ages + np.array(self.f_states), :] * self.fished[:, None]
        return natural[..., : self.ages, :], f
