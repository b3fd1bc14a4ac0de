"""The types of data, and their negative log-likelihoods. `years` index the model's years."""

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
"""Added to proportions, so that a fish where none is expected has a finite likelihood."""


@dataclass(frozen=True, eq=False)
class Lognormal:
    """Catches, effort or an index, with lognormal error. `values` is (row, year), > 0 or NaN."""

    name: str
    years: Positions
    values: Array
    sd: Array | None
    """(year,): the SD of the log values. None if it is to be estimated."""

    @cached_property
    def _logs_and_weights(self) -> tuple[Array, Array]:
        observed = np.isfinite(self.values)
        variance = 1.0 if self.sd is None else self.sd**2
        return np.log(np.where(observed, self.values, 1.0)), 0.5 * observed / variance

    def negative_log_likelihood(self, log_expected: Node, log_sd: Node | None = None) -> Node:
        """Return the sum of (log observed - log expected)^2 / (2 sd^2), as (batch,).

        log_expected: (batch, row, year).
        log_sd: (batch, 1), if the SD is estimated. Each observation then adds log sd.
        """
        logs, weights = self._logs_and_weights
        if log_sd is None:
            return (log_expected - logs).sum_of_squares(weights)
        scaled = (log_expected - logs) * (-log_sd).exp().as_column()
        return scaled.sum_of_squares(weights) + log_sd.total(2 * float(weights.sum()))

    def score_change(self, values: Array, log_expected: Array) -> Array:
        """Return the change in the score if `values` (batch, row, year) replaced the data.

        The score is the log-likelihood's gradient with respect to the log expected values. It
        changes by log(new / old) / sd^2, whatever is expected.
        """
        assert self.sd is not None
        return floats(np.nan_to_num(np.log(values / self.values)) / self.sd**2)


@dataclass(frozen=True, eq=False)
class Composition:
    """Age or length compositions, with multinomial error.

    `proportions` is (bin, year), and sums to 1 over the bins that are not NaN.
    """

    name: str
    years: Positions
    proportions: Array
    sample_sizes: Array
    """(year,): the effective sample sizes."""
    age_to_bin: Array
    """(bin, age): the probability that a fish of each true age is recorded in each bin."""

    def expected(self, at_age: Node) -> Node:
        """Return the expected proportions (batch, bin, year), from numbers (batch, age, year).

        Both cover only the years that were sampled.
        """
        binned, observed = at_age.premultiplied(self.age_to_bin), np.isfinite(self.proportions)
        return binned / binned.sum_over_ages(None if observed.all() else floats(observed)).as_row()

    def negative_log_likelihood(self, expected: Node) -> Node:
        """Return the sum of n p log(p / expected), as (batch,), for sample size n and proportion p.

        This is the multinomial negative log-likelihood, less its value at a perfect fit.
        """
        weights, saturated = self._counts_and_saturated
        return saturated - (expected + _FLOOR).log().total(weights)

    def score_change(self, proportions: Array, expected: Array) -> Array:
        """Return the change in the score if `proportions` (batch, bin, year) replaced the data.

        The score is the log-likelihood's gradient with respect to the expected proportions. It
        changes by n (new - old) / expected.
        """
        return (
            np.nan_to_num(proportions - self.proportions) * self.sample_sizes / (expected + _FLOOR)
        )

    @cached_property
    def _counts_and_saturated(self) -> tuple[Array, float]:
        weights = np.nan_to_num(self.proportions + _FLOOR) * self.sample_sizes
        return weights, float((weights * np.log(np.nan_to_num(self.proportions) + _FLOOR)).sum())

    @property
    def information(self) -> Array:
        """Return the approximate Fisher information on log numbers, as (age, year).

        It is the number of fish sampled, discounted where their bin mixes several ages.
        """
        age_given_bin = ratio(
            self.age_to_bin, self.age_to_bin.sum(axis=1, keepdims=True), otherwise=0
        )
        return floats((age_given_bin**2).T @ np.nan_to_num(self.proportions) * self.sample_sizes)


@dataclass(frozen=True, kw_only=True, eq=False)
class Survey:
    """A survey's indices and compositions, which observe selectivity times N exp(-Z time).

    An index at age has a catchability for each age in place of the selectivity.
    """

    name: str
    time: float
    """The fraction of the year that has passed when the survey is taken."""
    selectivity: Selectivity | Literal["fishery"] | Array
    """A form to estimate, the fishery's selectivity, or fixed values as (age, year)."""
    total: Lognormal | None = None
    per_fish: Array | None = None
    """(age, year): what one fish adds to the total index, such as its weight. None means 1."""
    at_age: Lognormal | None = None
    ages: Positions | None = None
    """The position of the age of each row of `at_age`. Each has its own catchability."""
    compositions: tuple[Composition, ...] = ()


def ageing_error(ages: range, cv: float) -> Array:
    """Return the ageing-error matrix: the probabilities as (age read, true age).

    Readings are normal about the true age, with SD = cv max(age, 0.5), and rounded to whole years.
    The youngest and oldest ages take in the tails.
    """
    if not cv:
        return np.eye(len(ages))
    cumulative = [
        [0.5 + 0.5 * erf((read + 0.5 - age) / (sqrt(2) * cv * max(age, 0.5))) for age in ages]
        for read in ages[:-1]
    ]
    return np.diff(cumulative, axis=0, prepend=0, append=1)
