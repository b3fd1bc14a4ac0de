"""Short-cut management strategy evaluation (MSE) of harvest control rules (ICES WKGMSE, 2013).

Each year the assessment is the true stock times an error. It is projected through the
intermediate year, with a catch equal to the TAC, and the rule then sets the next year's TAC.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from yearclass.engine.arrays import Array, floats, ratio
from yearclass.engine.forecast.biology import Biology
from yearclass.engine.forecast.fishery import Fishery
from yearclass.engine.forecast.mortality import sum_over_ages
from yearclass.engine.forecast.recruitment import Curve, same_year_recruits
from yearclass.engine.forecast.risk import probability_below
from yearclass.engine.forecast.targets import Target, fishing_for

_CELLS_AT_ONCE = 80_000
"""Ages x replicates x rules: about what stays in the processor's cache."""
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
    assessment_error: Array
    """(replicate, year): assessed numbers divided by true numbers."""
    catch_error: Array
    """(replicate, year): implementation error, the realised catch divided by the TAC."""
    opening: Sequence[Target] = ()
    """The targets of the years before the rule's first."""
    biology_by_year: Mapping[int, Biology] = field(default_factory=dict)
    known_recruits: Mapping[int, Array | float] = field(default_factory=dict)
    earlier_spawners: Array = field(default_factory=lambda: np.empty(0))
    survival_noise: Array | None = None
    f_cap: float = 10.0
    max_tac_change: float | None = None
    """The largest relative change in TAC between years. It does not apply below the trigger."""

    def first(self, count: int) -> "MseModel":
        """Return the model with only its first `count` replicates."""

        def cut(values: Any, axes: int = 1) -> Any:
            """Return the first replicates, if the values have more than one replicate's `axes`."""
            return values[:count] if np.ndim(values) > axes else values

        def cut_target(target: Target) -> Target:
            rule = target.rule and replace(
                target.rule, trigger=cut(target.rule.trigger, 0), limit=cut(target.rule.limit, 0)
            )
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
            assessment_error=self.assessment_error[:count],
            catch_error=self.catch_error[:count],
            opening=[cut_target(each) for each in self.opening],
            known_recruits={year: cut(each, 0) for year, each in self.known_recruits.items()},
            earlier_spawners=cut(self.earlier_spawners),
            survival_noise=None if survival is None else survival[:, :count],
        )


class Outcome(NamedTuple):
    """One rule's true stock and fishery, as (replicate, year)."""

    ssb: Array
    f: Array
    catch: Array
    landings: Array


def outcomes(
    model: MseModel,
    f: Array,
    trigger: Array,
    *,
    quick: bool = False,
    progress: Callable[[int], None] = lambda done: None,
) -> Iterator[Outcome]:
    """Yield the outcome of each rule F = f min(1, SSB / trigger), in order.

    f, trigger: (rule,). The rule uses the assessed SSB, before any fishing in the advice year.
    quick: whether to use single precision, which is good to about four significant figures.
    progress: is called often with the number of rules that are finished.
    """
    replicates, years = model.noise.shape
    least_m = min(each.m.min() for each in (model.biology, *model.biology_by_year.values()))
    dtype = np.float32 if quick and least_m >= _MIN_SINGLE_PRECISION_M else np.float64
    at_once = max(_CELLS_AT_ONCE // (replicates * model.numbers.shape[-1]), 1)
    for first in range(0, len(f), at_once):
        rules = slice(first, first + at_once)
        loop, by_year = _Loop(model, f[rules], trigger[rules], dtype), []
        for year in range(years):
            progress(first)
            by_year.append(loop.step(year))
        for rule in np.array(by_year).reshape(years, 4, -1, replicates).transpose(2, 1, 3, 0):
            yield Outcome(*rule)


class _Loop:
    """The annual management cycle, for all replicates of several rules at once."""

    def __init__(self, model: MseModel, f: Array, trigger: Array, dtype: type) -> None:
        self.model, self.dtype, self.shape = model, dtype, (len(f), len(model.noise))
        self._usual = Fishery(model.biology, model.f_cap, self.shape, dtype)
        self._by_year = {
            year: Fishery(biology, model.f_cap, self.shape, dtype)
            for year, biology in model.biology_by_year.items()
        }
        self.target = self._each(np.minimum(f, model.f_cap)[:, None])
        self.trigger = self._each(trigger[:, None])
        self.curve = Curve(model.curve.shape, self._each(model.curve.a), self._each(model.curve.b))
        self.numbers = self._by_age(model.numbers)
        self.spawners = list(self._by_age(model.earlier_spawners))
        self.lag = len(self.spawners)
        self.f = self.tac = self._each(0.0)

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
        # The assessment does not yet know how far this year's recruits are from those expected.
        error = self._each(model.assessment_error[:, year])
        assessed = numbers * error
        if year not in model.known_recruits:
            numbers[0] *= self._each(model.noise[:, year])
        if year < len(model.opening):
            shared = floats(numbers[:, : self.shape[1]].T)
            now, following = (model.biology_by_year.get(y, model.biology) for y in (year, year + 1))
            f = self._each(fishing_for(model.opening[year], shared, now, model.f_cap, following).f)
        else:
            if year == 0:
                self._advise(year, assessed)
            catch_error = self._each(model.catch_error[:, year])
            f = fishery.solver.f_for(self.tac * catch_error, numbers)[0]
        self.numbers, (catch, landings, _) = fishery.fished(numbers, f)
        self.f, spawning = f, fishery.at_spawning(numbers, f)
        self.spawners.append(sum_over_ages(spawning, fishery.spawners))
        if year < len(model.opening):
            self.tac = catch
        if year + 1 >= len(model.opening):
            self._advise(year + 1, self._short_term_forecast(year, assessed, error))
        return sum_over_ages(spawning, fishery.ssb), f, catch, landings

    def _short_term_forecast(self, year: int, assessed: Array, error: Array) -> Array:
        """Return the assessed numbers, projected through the intermediate year with its TAC."""
        fishery, parents = self._fishery(year), None
        f = fishery.solver.f_for(self.tac, assessed)[0]
        ahead = fishery.fished(assessed, f)[0]
        if self.lag == 1:
            parents = sum_over_ages(fishery.at_spawning(assessed, f), fishery.spawners)
        elif self.lag:
            parents = self.spawners[year + 1] * error
        self._recruit(year + 1, ahead, parents, f)
        return ahead

    def _advise(self, year: int, numbers: Array) -> None:
        fishery, max_change = self._fishery(year), self.model.max_tac_change
        share = sum_over_ages(numbers, fishery.ssb) / self.trigger
        f = self.target * np.minimum(share, 1)
        tac = fishery.fished(numbers, f)[1][0]
        if max_change is not None:
            held = np.clip(tac, (1 - max_change) * self.tac, (1 + max_change) * self.tac)
            tac = np.where((share >= 1) & (self.tac > 0), held, tac)
        self.tac = tac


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
        *(float(np.median(each)) for each in (catch, landings, change, ssb)),
    )
