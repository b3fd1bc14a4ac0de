"""The forms of selectivity. Each gives log selectivity as (batch, age, block of years)."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.engine.statistical.parameters import LOG, PLAIN, Group, Scale, Values
from yearclass.engine.statistical.tape import Node


class Selectivity(Protocol):
    def groups(self) -> list[Group]: ...

    def logs(self, values: Values) -> tuple[Node, dict[str, Node]]:
        """Also its penalties, by name."""


@dataclass(frozen=True, eq=False)
class Logistic:
    name: str
    ages: range
    half_at: float
    """The starting guess at the age of 50% selection."""

    def groups(self) -> list[Group]:
        bounds, span = (self.ages[0] - 2.0, self.ages[-1] + 2.0), len(self.ages)
        return [
            Group(f"{self.name}.a50", self.half_at, PLAIN, bounds=bounds, vague_sd=span),
            Group(f"{self.name}.a50_to_a95", np.log(span / 5), LOG, bounds=(-3, 5), vague_sd=2),
        ]

    def logs(self, values: Values) -> tuple[Node, dict[str, Node]]:
        past_half = -values[f"{self.name}.a50"] + floats(self.ages)
        odds = past_half * np.log(19) / values[f"{self.name}.a50_to_a95"].exp()
        return (odds.logistic() + 1e-9).log().as_column(), {}


@dataclass(frozen=True, eq=False)
class BentParabola:
    """Archibald et al. (1983), equations 1.1 and 1.2, flat from position `flat_from`.

    In place of b1 and b2, which trade off against s, the parabola is given by its values at the
    youngest age and half-way up, over that at `flat_from`. The curves are the same.
    """

    name: str
    ages: range
    flat_from: int

    def groups(self) -> list[Group]:
        labels = self.ages[0], self.ages[self.flat_from // 2]
        return [
            Group(f"{self.name}.selectivity", floats([-2, 0]), labels=labels, vague_sd=10),
            Group(f"{self.name}.s", 2.0, Scale("logistic"), bounds=(-1, 8), vague_sd=5),
        ]

    def logs(self, values: Values) -> tuple[Node, dict[str, Node]]:
        log_s, given = values[f"{self.name}.s"].logistic().log(), values[f"{self.name}.selectivity"]
        steps = floats(np.minimum(np.arange(len(self.ages)), self.flat_from))
        along = (1 - (log_s * steps).exp()) / (1 - (log_s * self.flat_from).exp())
        middle, first = along[:, self.flat_from // 2, None], given[:, :1]
        bend = (given[:, 1:] / (1 - middle) - first) / middle
        return ((1 - along) * (along * bend + first)).as_column(), {}


@dataclass(frozen=True, kw_only=True, eq=False)
class AtAge:
    """A value for each age up to position `flat_from`, in each block (Hamel 2009, Table 7f).

    The parameters are relative to that age. The penalties are weights on squared differences.
    """

    name: str
    ages: range
    flat_from: int
    half_at: float
    blocks: tuple[int, ...] = (0,)
    """The first year of each."""
    curvature: float
    dome: float = 0.0
    change: float = 0.0

    def groups(self) -> list[Group]:
        young = self.ages[: self.flat_from]
        rise = -np.log1p(np.exp((self.half_at - floats(self.ages)) * 10 / len(self.ages)))
        start = np.repeat(rise[: len(young)] - rise[len(young)], len(self.blocks))
        several = len(self.blocks) > 1
        labels = [f"{age}_{year}" if several else age for age in young for year in self.blocks]
        return [Group(f"{self.name}.selectivity", start, labels=labels, vague_sd=5)]

    @cached_property
    def _matrices(self) -> tuple[Array, Array, Array, Array]:
        """From the parameters to every age, and to their steps, bends and centred values."""
        free = np.eye(self.flat_from + 1, self.flat_from)
        centred = free - free.mean(axis=0)
        every = centred[np.minimum(np.arange(len(self.ages)), self.flat_from)]
        return every, np.diff(free, axis=0), np.diff(free, 2, axis=0), centred

    def logs(self, values: Values) -> tuple[Node, dict[str, Node]]:
        count, (every, steps, bends, centred) = len(self.blocks), self._matrices
        logs = values[f"{self.name}.selectivity"].reshape(self.flat_from, count)
        penalties = {}
        if self.curvature and len(bends):
            penalties["curvature"] = logs.mapped(bends).sum_of_squares(self.curvature / count)
        if self.dome:
            penalties["dome"] = logs.mapped(-steps).positive_part().sum_of_squares(self.dome)
        if self.change and count > 1:
            changes = logs.mapped(centred) @ np.diff(np.eye(count))
            penalties["change"] = changes.sum_of_squares(self.change)
        return logs.mapped(every), penalties
