"""Management strategy evaluation (MSE) of harvest control rules (ICES WKGMSE, 2013).

Each year an `Assessor` estimates the stock. The estimate is projected through the intermediate
year, with a catch equal to the TAC, and a `HarvestRule` then sets the next year's TAC.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np

from yearclass.engine.arrays import Array, Mask, floats, ratio
from yearclass.engine.forecast.biology import Biology
from yearclass.engine.forecast.dynamics import fish_year, next_ssb_by_f
from yearclass.engine.forecast.fishery import Fishery
from yearclass.engine.forecast.mortality import sum_over_ages
from yearclass.engine.forecast.recruitment import Curve, same_year_recruits
from yearclass.engine.forecast.risk import probability_below
from yearclass.engine.forecast.rules import PER_STOCK, HarvestRule, LastYear
from yearclass.engine.forecast.targets import Target, fishing_for

_CELLS_AT_ONCE = 260_000
"""Ages x replicates x rules: enough to spread the fixed cost of each year's steps."""
_MIN_SINGLE_PRECISION_M = 0.01
"""Below this, single precision loses the deaths of an unfished age."""


@dataclass(frozen=True, kw_only=True, eq=False)
class MseModel:
    """The operating model and random errors that all rules share.

    A field that is also an argument of `project` has the same meaning here.
    """

    numbers: Array
    biology: Biology
    curve: Curve
    noise: Array
    """(replicate, year) multipliers of the curve's recruits."""
    catch_error: Array
    """(replicate, year): implementation error, the realised catch divided by the TAC."""
    opening: Sequence[Target] = ()
    """The targets of the years before the rule's first."""
    biology_by_year: Mapping[int, Biology] = field(default_factory=dict)
    known_recruits: Mapping[int, Array | float] = field(default_factory=dict)
    earlier_spawners: Array = field(default_factory=lambda: np.empty(0))
    survival_noise: Array | None = None
    f_cap: float = 10.0

    def first(self, count: int) -> "MseModel":
        """Return the model with only its first `count` replicates."""

        def cut(values: Any, axes: int = 1) -> Any:
            """Return the first replicates, if the values have more than one replicate's `axes`."""
            return values[:count] if np.ndim(values) > axes else values

        def cut_target(target: Target) -> Target:
            rule = target.rule and target.rule.mapped(lambda values: cut(values, 0))
            return replace(target, value=cut(target.value, 0), rule=rule)

        def cut_biology(biology: Biology) -> Biology:
            return Biology(**{name: cut(each) for name, each in vars(biology).items()})

        survival = self.survival_noise
        return replace(
            self,
            numbers=cut(self.numbers),
            biology=cut_biology(self.biology),
            biology_by_year={year: cut_biology(b) for year, b in self.biology_by_year.items()},
            curve=Curve(self.curve.shape, cut(self.curve.a, 0), cut(self.curve.b, 0)),
            noise=self.noise[:count],
            catch_error=self.catch_error[:count],
            opening=[cut_target(each) for each in self.opening],
            known_recruits={year: cut(each, 0) for year, each in self.known_recruits.items()},
            earlier_spawners=cut(self.earlier_spawners),
            survival_noise=None if survival is None else survival[:, :count],
        )


class TrueStock(NamedTuple):
    """The operating model at the start of a year, which is counted from zero.

    The last axis of each array is the stock: all the replicates of one rule, then of the next.
    """

    year: int
    numbers: Array
    """(age, stock), with this year's recruits."""
    expected_recruits: Array
    """This year's recruits, before their random deviation."""
    spawners: Sequence[Array]
    """Those of the past years whose recruits are still to come, the earliest first."""
    last_f: Array
    """Last year's F, or zero in the first year."""


class Estimate(NamedTuple):
    """What managers believe the `numbers` and `spawners` of a `TrueStock` to be."""

    numbers: Array
    spawners: Sequence[Array]


class Assessor(Protocol):
    """The assessment inside the loop. It holds its own random numbers, which all rules share."""

    def estimate(self, truth: TrueStock) -> Estimate:
        """Return the estimate. It is asked for each year in turn, and must not alter `truth`."""


@dataclass(frozen=True, eq=False)
class ShortCut:
    """An assessment that is the truth times an error, the same at all ages."""

    error: Array
    """(replicate, year): assessed numbers divided by true numbers."""

    def estimate(self, truth: TrueStock) -> Estimate:
        rules = truth.numbers.shape[1] // len(self.error)
        error = np.tile(self.error[:, truth.year].astype(truth.numbers.dtype), rules)
        numbers = truth.numbers * error
        # The assessment does not yet know how far this year's recruits are from those expected.
        numbers[0] = truth.expected_recruits * error
        return Estimate(numbers, [each * error for each in truth.spawners])


class Outcome(NamedTuple):
    """One rule's true stock and fishery, as (replicate, year)."""

    ssb: Array
    f: Array
    catch: Array
    landings: Array


def outcomes(
    model: MseModel,
    assessor: Assessor,
    rules: Sequence[HarvestRule],
    *,
    quick: bool = False,
    progress: Callable[[int], None] = lambda done: None,
) -> Iterator[Outcome]:
    """Yield the outcome of each rule, in order.

    rules: they may differ only in `target`, `trigger` and `limit`.
    quick: whether to use single precision, which is good to about four significant figures.
    progress: is called often with the number of rules that are finished.
    """
    replicates, years = model.noise.shape
    least_m = min(each.m.min() for each in (model.biology, *model.biology_by_year.values()))
    dtype = np.float32 if quick and least_m >= _MIN_SINGLE_PRECISION_M else np.float64
    at_once = max(_CELLS_AT_ONCE // (replicates * model.numbers.shape[-1]), 1)
    for first in range(0, len(rules), at_once):
        loop, by_year = _Loop(model, assessor, rules[first : first + at_once], dtype), []
        for year in range(years):
            progress(first)
            by_year.append(loop.step(year))
        for rule in np.array(by_year).reshape(years, 4, -1, replicates).transpose(2, 1, 3, 0):
            yield Outcome(*rule)


@dataclass(frozen=True)
class _AssessedYear:
    """The `AdviceYear` that managers expect, from forecast numbers (age, stock)."""

    numbers: Array
    fishery: Fishery
    following: Fishery
    fishes_before_spawning: bool

    @cached_property
    def _multiplier(self) -> Array | float:
        return self.fishery.f_multiplier(self.numbers)

    def _unweighted(self, f: Array | float) -> Array:
        return np.asarray(f * self._multiplier, self.numbers.dtype)

    def ssb(self, f: Array | float) -> Array:
        spawning = self.fishery.at_spawning(self.numbers, self._unweighted(f))
        return sum_over_ages(spawning, self.fishery.ssb)

    def next_ssb(self, stocks: Mask) -> Callable[[Array], Array]:
        return next_ssb_by_f(self.numbers, self.fishery, self.following, np.flatnonzero(stocks))

    def catch(self, f: Array | float) -> Array:
        each = self._unweighted(f).reshape(1, -1)
        catch: Array = fish_year(self.numbers, each, self.fishery)[1].catch[0]
        return catch

    def f_for(self, catch: Array) -> Array:
        return self.fishery.solver.f_for(catch, self.numbers)[0] / self._multiplier


class _Loop:
    """The annual management cycle, for all replicates of several rules at once."""

    def __init__(
        self, model: MseModel, assessor: Assessor, rules: Sequence[HarvestRule], dtype: type
    ) -> None:
        self.model, self.assessor = model, assessor
        self.dtype, self.shape = dtype, (len(rules), len(model.noise))
        self._usual = Fishery(model.biology, model.f_cap, self.shape, dtype)
        self._by_year = {
            year: Fishery(biology, model.f_cap, self.shape, dtype)
            for year, biology in model.biology_by_year.items()
        }
        self.rule = self._stacked(rules)
        self.curve = Curve(model.curve.shape, self._each(model.curve.a), self._each(model.curve.b))
        self.numbers = self._by_age(model.numbers)
        self.spawners = list(self._by_age(model.earlier_spawners))
        self.lag = len(self.spawners)
        self.f = self.tac = self._each(0.0)
        self.ssb = self._each(np.nan)

    def _stacked(self, rules: Sequence[HarvestRule]) -> HarvestRule:
        """Return one rule that has each stock's values, with no target above the maximum F."""
        fields: dict[str, Any] = {
            name: self._each(floats([np.full(self.shape[1], vars(each)[name]) for each in rules]))
            for name in PER_STOCK
        }
        fields["target"] = np.minimum(fields["target"], self.model.f_cap)
        return replace(rules[0], **fields)

    def _fishery(self, year: int) -> Fishery:
        return self._by_year.get(year, self._usual)

    def _each(self, values: Array | float) -> Array:
        return np.broadcast_to(values, self.shape).astype(self.dtype, order="C").ravel()

    def _by_age(self, values: Array) -> Array:
        return np.array([self._each(each) for each in values.T])

    def _recruit(self, year: int, numbers: Array, parents: Array | None, f: Array) -> None:
        """Put in the recruits that are known or expected. With no lag, `f` is last year's."""
        if year in self.model.known_recruits:
            numbers[0] = self._each(self.model.known_recruits[year])
        elif parents is not None:
            numbers[0] = self.curve(parents)
        else:
            fishery, numbers[0] = self._fishery(year), 1
            spawners = fishery.at_spawning(numbers, f) * fishery.spawners
            numbers[0] = same_year_recruits(self.curve, spawners[1:].sum(axis=0), spawners[0])

    def step(self, year: int) -> tuple[Array, Array, Array, Array]:
        model, fishery, numbers = self.model, self._fishery(year), self.numbers
        if model.survival_noise is not None:
            numbers *= np.tile(model.survival_noise[year].T.astype(self.dtype), self.shape[0])
        self._recruit(year, numbers, self.spawners[year] if self.lag else None, self.f)
        expected = numbers[0].copy()
        if year not in model.known_recruits:
            numbers[0] *= self._each(model.noise[:, year])
        assessed = self.assessor.estimate(
            TrueStock(year, numbers, expected, self.spawners[year + 1 :], self.f)
        )
        multiplier = fishery.f_multiplier(numbers)
        if year < len(model.opening):
            shared = floats(numbers[:, : self.shape[1]].T)
            now, following = (model.biology_by_year.get(y, model.biology) for y in (year, year + 1))
            if rule := (target := model.opening[year]).rule:
                last = LastYear(*(floats(each[: self.shape[1]]) for each in (self.ssb, self.tac)))
                target = replace(target, rule=rule.in_year(year, last))
            fishing = fishing_for(target, shared, now.for_numbers(shared), model.f_cap, following)
            f = self._each(fishing.f) * multiplier
        else:
            if year == 0:
                self._advise(year, assessed.numbers, self.ssb)
            catch_error = self._each(model.catch_error[:, year])
            f = fishery.solver.f_for(self.tac * catch_error, numbers)[0]
        self.numbers, ((catch,), (landings,), _) = fish_year(numbers, f[None], fishery)
        self.f, spawning = f, fishery.at_spawning(numbers, f)
        self.spawners.append(sum_over_ages(spawning, fishery.spawners))
        if year < len(model.opening):
            self.tac = catch
        if year + 1 >= len(model.opening):
            self._advise(year + 1, *self._short_term_forecast(year, assessed))
        self.ssb = sum_over_ages(spawning, fishery.ssb)
        return self.ssb, f / multiplier, catch, landings

    def _short_term_forecast(self, year: int, assessed: Estimate) -> tuple[Array, Array]:
        """Return the assessed numbers after the intermediate year's TAC, and that year's SSB."""
        fishery, parents = self._fishery(year), None
        f = fishery.solver.f_for(self.tac, assessed.numbers)[0]
        ahead = fish_year(assessed.numbers, f[None], fishery)[0]
        spawning = fishery.at_spawning(assessed.numbers, f)
        if self.lag == 1:
            parents = sum_over_ages(spawning, fishery.spawners)
        elif self.lag:
            parents = assessed.spawners[0]
        self._recruit(year + 1, ahead, parents, f)
        return ahead, sum_over_ages(spawning, fishery.ssb)

    def _advise(self, year: int, numbers: Array, last_ssb: Array) -> None:
        before = self.model.biology_by_year.get(year, self.model.biology).f_before_spawning
        expected = _AssessedYear(
            numbers, self._fishery(year), self._fishery(year + 1), bool(np.any(before))
        )
        self.tac = self.rule.in_year(year, LastYear(last_ssb, self.tac)).catch(expected)


class Performance(NamedTuple):
    """A rule's performance statistics over a period. Medians pool years and replicates."""

    prob1: float
    """The mean of the yearly probabilities of SSB below Blim."""
    prob2: float
    """The probability that SSB is below Blim at least once."""
    prob3: float
    """The highest of the yearly probabilities."""
    catch: float
    landings: float
    variability: float
    """The median over replicates of sum |C[y] - C[y-1]| / sum C[y-1], for catch C."""
    ssb: float


def _median(values: Array) -> float:
    """Return the median, or NaN if any value is. Sorting is quicker than `np.median`."""
    ordered = np.sort(values, axis=None)
    middle = (ordered[(ordered.size - 1) // 2] + ordered[ordered.size // 2]) / 2
    return float(np.nan if np.isnan(ordered[-1]) else middle)


def performance(outcome: Outcome, blim: float, years: range) -> Performance:
    """Return the statistics for these years, which are counted from zero."""
    ssb, _, catch, landings = (floats(each[:, years.start : years.stop]) for each in outcome)
    probabilities = probability_below(ssb, blim)
    linked = floats(outcome.catch[:, max(years.start - 1, 0) : years.stop])
    change = ratio(np.abs(np.diff(linked)).sum(axis=1), linked[:, :-1].sum(axis=1), otherwise=0.0)
    return Performance(
        float(probabilities.mean()),
        float(probability_below(ssb.min(axis=1, keepdims=True), blim)[0]),
        float(probabilities.max()),
        *(_median(each) for each in (catch, landings, change, ssb)),
    )
