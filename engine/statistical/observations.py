"""The kinds of data, and how unlikely each is under the model. Years are positions."""

from dataclasses import dataclass
from functools import cached_property
from math import erf, sqrt
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from yearclass.engine.arrays import Array, floats, ratio
from yearclass.engine.statistical.selectivity import Selectivity
from yearclass.engine.statistical.tape import Node

Positions = NDArray[np.intp]
_FLOOR = 1e-5
"""Added to shares, so that one fish where none are expected is not impossible."""


@dataclass(frozen=True, eq=False)
class Lognormal:
    """Catches, effort or an index. `values` is (row, year), above zero or NaN."""

    name: str
    years: Positions
    values: Array
    sd: Array | None
    """Of the logs, by year. None if it is to be estimated."""

    @cached_property
    def _logs_and_weights(self) -> tuple[Array, Array]:
        seen = np.isfinite(self.values)
        variance = 1.0 if self.sd is None else self.sd**2
        return np.log(np.where(seen, self.values, 1.0)), 0.5 * seen / variance

    def misfit(self, log_expected: Node, log_sd: Node | None = None) -> Node:
        logs, weights = self._logs_and_weights
        if log_sd is None:
            return (log_expected - logs).sum_of_squares(weights)
        scaled = (log_expected - logs) * (-log_sd).exp().as_column()
        return scaled.sum_of_squares(weights) + log_sd.total(2 * float(weights.sum()))

    def pulls(self, values: Array, log_expected: Array) -> Array:
        """How far other values would lower the misfit's slope in the logs expected."""
        assert self.sd is not None
        return floats(np.nan_to_num(np.log(values / self.values)) / self.sd**2)


@dataclass(frozen=True, eq=False)
class Composition:
    """`shares` is (bin, year), summing to 1 over the bins that are not NaN."""

    name: str
    years: Positions
    shares: Array
    samples: Array
    bins_of_age: Array
    """(bin, age): the chance that a fish of each true age is put in each bin."""

    def expected(self, at_age: Node) -> Node:
        """From numbers (batch, age, year) in the years sampled."""
        binned, seen = at_age.mapped(self.bins_of_age), np.isfinite(self.shares)
        return binned / binned.over_ages(None if seen.all() else floats(seen)).as_row()

    def misfit(self, expected: Node) -> Node:
        """The multinomial, less its value at a perfect fit."""
        weights, best = self._weights_and_best
        return best - (expected + _FLOOR).log().total(weights)

    def pulls(self, shares: Array, expected: Array) -> Array:
        """How far other shares would lower the misfit's slope in the shares expected."""
        return np.nan_to_num(shares - self.shares) * self.samples / (expected + _FLOOR)

    @cached_property
    def _weights_and_best(self) -> tuple[Array, float]:
        weights = np.nan_to_num(self.shares + _FLOOR) * self.samples
        return weights, float((weights * np.log(np.nan_to_num(self.shares) + _FLOOR)).sum())

    @property
    def evidence(self) -> Array:
        """(age, year): the fish sampled, discounted where their bin mixes several ages."""
        mixed = ratio(self.bins_of_age, self.bins_of_age.sum(axis=1, keepdims=True), otherwise=0)
        return floats((mixed**2).T @ np.nan_to_num(self.shares) * self.samples)


@dataclass(frozen=True, kw_only=True, eq=False)
class Survey:
    name: str
    time: float
    """The share of the year that has passed."""
    selectivity: Selectivity | Literal["fishery"] | Array
    """An array is (age, year)."""
    total: Lognormal | None = None
    per_fish: Array | None = None
    """(age, year): what a fish adds to the total, if not 1."""
    at_age: Lognormal | None = None
    ages: Positions | None = None
    """The rows of `at_age`, each of which has its own catchability."""
    compositions: tuple[Composition, ...] = ()


def ageing_error(ages: range, cv: float) -> Array:
    """(age read, true age): normal errors, rounded, with the tails kept at the end ages."""
    if not cv:
        return np.eye(len(ages))
    below = [
        [0.5 + 0.5 * erf((read + 0.5 - age) / (sqrt(2) * cv * max(age, 0.5))) for age in ages]
        for read in ages[:-1]
    ]
    return np.diff(below, axis=0, prepend=0, append=1)
