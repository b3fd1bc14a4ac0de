"""The forms of selectivity. Each gives log selectivity as (batch, age, block of years)."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.engine.statistical.parameters import IDENTITY, LOG, ParameterGroup, Transform, Values
from yearclass.engine.statistical.tape import Node


class Selectivity(Protocol):
    def groups(self) -> list[ParameterGroup]:
        """Return the form's parameters, with their starting values."""

    def log_selectivity(self, values: Values) -> tuple[Node, dict[str, Node]]:
        """Return log selectivity as (batch, age, block), and the penalties by name as (batch,)."""


@dataclass(frozen=True, eq=False)
class Logistic:
    """Selectivity = 1 / (1 + exp(-log(19) (age - a50) / (a95 - a50)))."""

    name: str
    ages: range
    start_a50: float
    """The starting value for the age at 50% selectivity."""

    def groups(self) -> list[ParameterGroup]:
        bounds, span = (self.ages[0] - 2.0, self.ages[-1] + 2.0), len(self.ages)
        return [
            ParameterGroup(
                f"{self.name}.a50", self.start_a50, IDENTITY, bounds=bounds, vague_sd=span
            ),
            ParameterGroup(
                f"{self.name}.a50_to_a95", np.log(span / 5), LOG, bounds=(-3, 5), vague_sd=2
            ),
        ]

    def log_selectivity(self, values: Values) -> tuple[Node, dict[str, Node]]:
        from_a50 = -values[f"{self.name}.a50"] + floats(self.ages)
        logit = from_a50 * np.log(19) / values[f"{self.name}.a50_to_a95"].exp()
        return (logit.logistic() + 1e-9).log().as_column(), {}


@dataclass(frozen=True, eq=False)
class ArchibaldCurve:
    """Log selectivity is a quadratic in s^age (Archibald et al. 1983, equations 1.1 and 1.2).

    It is constant from the age at position `flat_from`. The paper's b1 and b2 are confounded with
    s, so the quadratic is given instead by its values at the youngest age and half-way to
    `flat_from`, relative to the value at `flat_from`. The curves are the same.
    """

    name: str
    ages: range
    flat_from: int

    def groups(self) -> list[ParameterGroup]:
        labels = self.ages[0], self.ages[self.flat_from // 2]
        return [
            ParameterGroup(f"{self.name}.selectivity", floats([-2, 0]), labels=labels, vague_sd=10),
            ParameterGroup(
                f"{self.name}.s", 2.0, Transform("logistic"), bounds=(-1, 8), vague_sd=5
            ),
        ]

    def log_selectivity(self, values: Values) -> tuple[Node, dict[str, Node]]:
        log_s, given = values[f"{self.name}.s"].logistic().log(), values[f"{self.name}.selectivity"]
        steps = floats(np.minimum(np.arange(len(self.ages)), self.flat_from))
        scaled_age = (1 - (log_s * steps).exp()) / (1 - (log_s * self.flat_from).exp())
        middle, first = scaled_age[:, self.flat_from // 2, None], given[:, :1]
        quadratic = (given[:, 1:] / (1 - middle) - first) / middle
        return ((1 - scaled_age) * (scaled_age * quadratic + first)).as_column(), {}


@dataclass(frozen=True, kw_only=True, eq=False)
class AtAge:
    """A parameter for each age below position `flat_from`, in each block (Hamel 2009, Table 7f).

    The parameters are log selectivity relative to the age at `flat_from`. Each penalty is a weight
    on a sum of squares: `curvature` on second differences over age, `dome` on decreases with age,
    and `change` on differences between blocks.
    """

    name: str
    ages: range
    flat_from: int
    start_a50: float
    blocks: tuple[int, ...] = (0,)
    """The first year of each time block."""
    curvature: float
    dome: float = 0.0
    change: float = 0.0

    def groups(self) -> list[ParameterGroup]:
        young = self.ages[: self.flat_from]
        rise = -np.log1p(np.exp((self.start_a50 - floats(self.ages)) * 10 / len(self.ages)))
        start = np.repeat(rise[: len(young)] - rise[len(young)], len(self.blocks))
        several = len(self.blocks) > 1
        labels = [f"{age}_{year}" if several else age for age in young for year in self.blocks]
        return [ParameterGroup(f"{self.name}.selectivity", start, labels=labels, vague_sd=5)]

    @cached_property
    def _matrices(self) -> tuple[Array, Array, Array, Array]:
        """Return the matrices that map the parameters to four sets of log selectivities.

        These are the values at every age, and up to `flat_from` the first differences, the second
        differences and the centred values.
        """
        free = np.eye(self.flat_from + 1, self.flat_from)
        centred = free - free.mean(axis=0)
        every = centred[np.minimum(np.arange(len(self.ages)), self.flat_from)]
        return every, np.diff(free, axis=0), np.diff(free, 2, axis=0), centred

    def log_selectivity(self, values: Values) -> tuple[Node, dict[str, Node]]:
        count, (every, differences, second_differences, centred) = len(self.blocks), self._matrices
        logs = values[f"{self.name}.selectivity"].reshape(self.flat_from, count)
        penalties = {}
        if self.curvature and len(second_differences):
            penalties["curvature"] = logs.premultiplied(second_differences).sum_of_squares(
                self.curvature / count
            )
        if self.dome:
            penalties["dome"] = (
                logs.premultiplied(-differences).positive_part().sum_of_squares(self.dome)
            )
        if self.change and count > 1:
            changes = logs.premultiplied(centred) @ np.diff(np.eye(count))
            penalties["change"] = changes.sum_of_squares(self.change)
        return logs.premultiplied(every), penalties
