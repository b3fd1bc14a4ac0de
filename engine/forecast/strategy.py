"""A short-cut evaluation of harvest rules (ICES WKGMSE, 2013).

Each year the assessment is the true stock times an error. It is carried through the intermediate
year, in which the TAC is taken as caught, and the rule then sets the next year's TAC.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from yearclass.engine.arrays import Array, floats, ratio
from yearclass.engine.forecast.biology import Biology
from yearclass.engine.forecast.fishery import Fishery
from yearclass.engine.forecast.mortality import summed
from yearclass.engine.forecast.recruitment import Curve, same_year_recruits
from yearclass.engine.forecast.risk import chance_below
from yearclass.engine.forecast.targets import Target, fishing_for

_CELLS_AT_ONCE = 80_000
"""Ages times futures times rules: about what stays in the processor's cache."""
_LEAST_QUICK_M = 0.01
"""Below this, single precision loses the deaths of an unfished age."""


@dataclass(frozen=True, kw_only=True, eq=False)
class MseModel:
    """What every rule meets alike. The names that `project` has mean the same here."""

    numbers: Array
    biology: Biology
    curve: Curve
    noise: Array
    """(future, year)"""
    assessment_error: Array
    """(future, year) multipliers of the numbers that each year's assessment sees."""
    catch_error: Array
    """(future, year) multipliers of the TAC."""
    opening: Sequence[Target] = ()
    """The targets of the years before the rule's first."""
    biology_by_year: Mapping[int, Biology] = field(default_factory=dict)
    known_recruits: Mapping[int, Array | float] = field(default_factory=dict)
    earlier_spawners: Array = field(default_factory=lambda: np.empty(0))
    survival_noise: Array | None = None
    f_cap: float = 10.0
    most_change: float | None = None
    """The share by which a TAC may differ from the last. It lapses below the trigger."""

    def first(self, count: int) -> "MseModel":
        """With only its first futures."""

        def cut(values: Any, axes: int = 1) -> Any:
            """It is a batch if it has more axes than one future's has."""
            return values[:count] if np.ndim(values) > axes else values

        def aim(target: Target) -> Target:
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
            opening=[aim(each) for each in self.opening],
            known_recruits={year: cut(each, 0) for year, each in self.known_recruits.items()},
            earlier_spawners=cut(self.earlier_spawners),
            survival_noise=None if survival is None else survival[:, :count],
        )


class Outcome(NamedTuple):
    """One rule's true stock and fishery, as (future, year)."""

    ssb: Array
    f: Array
    catch: Array
    landings: Array


def outcomes(
    trial: MseModel,
    f: Array,
    trigger: Array,
    *,
    quick: bool = False,
    progress: Callable[[int], None] = lambda done: None,
) -> Iterator[Outcome]:
    """For each rule F = f min(1, SSB / trigger). If `quick`, good to about four figures."""
    futures, years = trial.noise.shape
    least_m = min(each.m.min() for each in (trial.biology, *trial.biology_by_year.values()))
    kind = np.float32 if quick and least_m >= _LEAST_QUICK_M else np.float64
    at_once = max(_CELLS_AT_ONCE // (futures * trial.numbers.shape[-1]), 1)
    for first in range(0, len(f), at_once):
        rules = slice(first, first + at_once)
        loop, by_year = _Loop(trial, f[rules], trigger[rules], kind), []
        for year in range(years):
            progress(first)
            by_year.append(loop.step(year))
        for rule in np.array(by_year).reshape(years, 4, -1, futures).transpose(2, 1, 3, 0):
            yield Outcome(*rule)


class _Loop:
    """Some rules' futures side by side, a year at a time."""

    def __init__(self, trial: MseModel, f: Array, trigger: Array, kind: type) -> None:
        self.trial, self.kind, self.shape = trial, kind, (len(f), len(trial.noise))
        self._usual = Fishery(trial.biology, trial.f_cap, self.shape, kind)
        self._by_year = {
            year: Fishery(biology, trial.f_cap, self.shape, kind)
            for year, biology in trial.biology_by_year.items()
        }
        self.target = self._each(np.minimum(f, trial.f_cap)[:, None])
        self.trigger = self._each(trigger[:, None])
        self.curve = Curve(trial.curve.shape, self._each(trial.curve.a), self._each(trial.curve.b))
        self.numbers = self._by_age(trial.numbers)
        self.spawners = list(self._by_age(trial.earlier_spawners))
        self.lag = len(self.spawners)
        self.f = self.tac = self._each(0.0)

    def _fishery(self, year: int) -> Fishery:
        return self._by_year.get(year, self._usual)

    def _each(self, values: Array | float) -> Array:
        return np.broadcast_to(values, self.shape).astype(self.kind, order="C").ravel()

    def _by_age(self, values: Array) -> Array:
        return np.array([self._each(each) for each in values.T])

    def _recruit(self, year: int, numbers: Array, parents: Array | None, f: Array) -> None:
        """Put in the recruits that are known or expected. With no lag, `f` is last year's."""
        if year in self.trial.known_recruits:
            numbers[0] = self._each(self.trial.known_recruits[year])
        elif parents is not None:
            numbers[0] = self.curve(parents)
        else:
            fishery, numbers[0] = self._fishery(year), 1
            spawners = fishery.at_spawning(numbers, f) * fishery.spawners
            numbers[0] = same_year_recruits(self.curve, spawners[1:].sum(axis=0), spawners[0])

    def step(self, year: int) -> tuple[Array, Array, Array, Array]:
        trial, fishery, numbers = self.trial, self._fishery(year), self.numbers
        if trial.survival_noise is not None:
            numbers *= np.tile(trial.survival_noise[year].T.astype(self.kind), self.shape[0])
        self._recruit(year, numbers, self.spawners[year] if self.lag else None, self.f)
        # The assessment has not yet seen how far this year's recruits are from those expected.
        error = self._each(trial.assessment_error[:, year])
        seen = numbers * error
        if year not in trial.known_recruits:
            numbers[0] *= self._each(trial.noise[:, year])
        if year < len(trial.opening):
            shared = floats(numbers[:, : self.shape[1]].T)
            now, following = (trial.biology_by_year.get(y, trial.biology) for y in (year, year + 1))
            f = self._each(fishing_for(trial.opening[year], shared, now, trial.f_cap, following).f)
        else:
            if year == 0:
                self._advise(year, seen)
            over = self._each(trial.catch_error[:, year])
            f = fishery.solver.f_for(self.tac * over, numbers)[0]
        self.numbers, (catch, landings, _) = fishery.fished(numbers, f)
        self.f, spawning = f, fishery.at_spawning(numbers, f)
        self.spawners.append(summed(spawning, fishery.spawners))
        if year < len(trial.opening):
            self.tac = catch
        if year + 1 >= len(trial.opening):
            self._advise(year + 1, self._a_year_on(year, seen, error))
        return summed(spawning, fishery.ssb), f, catch, landings

    def _a_year_on(self, year: int, seen: Array, error: Array) -> Array:
        """The assessed stock, once the intermediate year's TAC is taken."""
        fishery, parents = self._fishery(year), None
        f = fishery.solver.f_for(self.tac, seen)[0]
        ahead = fishery.fished(seen, f)[0]
        if self.lag == 1:
            parents = summed(fishery.at_spawning(seen, f), fishery.spawners)
        elif self.lag:
            parents = self.spawners[year + 1] * error
        self._recruit(year + 1, ahead, parents, f)
        return ahead

    def _advise(self, year: int, numbers: Array) -> None:
        fishery, most = self._fishery(year), self.trial.most_change
        share = summed(numbers, fishery.ssb) / self.trigger
        f = self.target * np.minimum(share, 1)
        tac = fishery.fished(numbers, f)[1][0]
        if most is not None:
            held = np.clip(tac, (1 - most) * self.tac, (1 + most) * self.tac)
            tac = np.where((share >= 1) & (self.tac > 0), held, tac)
        self.tac = tac


class Performance(NamedTuple):
    """Over a period. Medians pool its years and futures."""

    prob1: float
    """The mean of the yearly chances of SSB below Blim."""
    prob2: float
    """The chance of being below it at least once."""
    prob3: float
    """The highest of the yearly chances."""
    catch: float
    landings: float
    variability: float
    """The median over futures of the mean change in catch, over the mean catch before it."""
    ssb: float


def performance(outcome: Outcome, blim: float, years: range) -> Performance:
    ssb, _, catch, landings = (floats(each[:, years.start : years.stop]) for each in outcome)
    chances = chance_below(ssb, blim)
    linked = floats(outcome.catch[:, max(years.start - 1, 0) : years.stop])
    change = ratio(np.abs(np.diff(linked)).sum(axis=1), linked[:, :-1].sum(axis=1), otherwise=0.0)
    return Performance(
        float(chances.mean()),
        float(chance_below(ssb.min(axis=1, keepdims=True), blim)[0]),
        float(chances.max()),
        *(float(np.median(each)) for each in (catch, landings, change, ssb)),
    )
