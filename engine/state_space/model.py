"""The data of a state-space assessment, and which of its cells share a parameter.

A parameter is given by its name. Cells with the same name share it, and "" is none.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from yearclass.engine.arrays import Array, Mask

FleetKind = Literal["catch", "numbers", "spawners", "fishable", "total"]
"""Catch at age, a survey at age, or an index of SSB, of exploitable biomass or of all fish."""
Correlation = Literal["independent", "ar1", "unstructured"]
FProcess = Literal["independent", "alike", "neighbours", "separable"]
"""The process of log F. "alike" is compound symmetry, and "neighbours" is AR(1) over ages."""
Names = Sequence[str]
NO_F = -1


@dataclass(frozen=True, kw_only=True, eq=False)
class Fleet:
    """The catch, or one survey. An index of the whole stock has one row."""

    name: str
    observed: Array
    """(row, year). A value that is not above zero is missing."""
    kind: FleetKind = "numbers"
    first_age: int = 0
    """The position of its first row among the model's ages."""
    years: slice = field(default_factory=lambda: slice(None))
    """The years that its table covers, whether or not they have values."""
    time: float = 0.0
    """The fraction of the year that has passed at the survey."""
    plus_group: bool = False
    """Whether its last row counts all older fish too."""
    per_fish: Array | None = None
    """(age, year): what one fish adds to an index of the whole stock."""

    sd: Names
    """By row: the SD of the log observation."""
    q: Names = ()
    """By row: catchability."""
    power: Names = ()
    """By row: b in index = q N^b."""
    link: Names = ()
    """By row: the power that links the variance to the prediction (Breivik et al. 2021)."""
    correlation: Correlation = "independent"
    gaps: Names = ()
    """For AR(1), the distance from each row to the next. "" makes the two independent."""
    scale: Mapping[tuple[int, int], str] = field(default_factory=dict)
    """By (row, year): the ratio of the true catch to the reported catch."""
    extra_sd: Mapping[tuple[int, int], str] = field(default_factory=dict)
    """By (row, year): a factor on the SD."""
    weights: Array | None = None
    """(row, year): the variance of an observation is divided by its weight. NaN is no weight."""
    weights_are_variances: bool = False

    @property
    def is_total(self) -> bool:
        """Return whether this is an index of the whole stock, with no ages."""
        return self.kind not in ("catch", "numbers")


@dataclass(frozen=True, kw_only=True, eq=False)
class Model:
    """The data and configuration of an assessment. Ages and years are counted from 0."""

    fleets: Sequence[Fleet]
    """The catch comes first."""
    m: Array
    """(age, year): natural mortality, per year."""
    plus_group: bool
    f_states: Sequence[int]
    """By age: the state that is its log F, counted from 0, or `NO_F`."""
    f_sd: Names
    """By F state: the SD of the yearly step in log F."""
    n_sd: Names
    """By age: the SD of the process error in log N."""
    f_process: FProcess = "neighbours"
    recruit_levels: Names = ()
    """By year: the mean of log recruitment. If empty, recruitment is a random walk."""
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
        """Return the number of states in one year: log N by age, and then the F states."""
        return self.ages + max(self.f_states) + 1

    @property
    def fished(self) -> Mask:
        """Return whether each age has an F, as (age,)."""
        return np.not_equal(self.f_states, NO_F)

    def seen(self, fleet: Fleet) -> Mask:
        """Return which of a fleet's observations are fitted, as (row, year)."""
        seen: Mask = fleet.observed > 0
        if fleet.kind == "catch":
            seen &= self.fished[fleet.first_age : fleet.first_age + len(seen), None]
        return seen

    def numbers_and_f(self, states: Array) -> tuple[Array, Array]:
        """Return N and F (per year), each (..., age, year), from states (..., year, state)."""
        n_and_f = np.exp(states).swapaxes(-1, -2)
        f = n_and_f[..., self.ages + np.array(self.f_states), :] * self.fished[:, None]
        return n_and_f[..., : self.ages, :], f
