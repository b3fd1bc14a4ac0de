"""What one year's state predicts: next year's log N at each age, and then each observation.

A term is one age's log N plus a smooth function of its log F. A prediction is a term, plus or minus
logs of sums of the exponentials of more. So its first three derivatives are in closed form.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.state_space.model import Fleet, Model
from yearclass.engine.state_space.tridiagonal import turned

_LEAST_Z = 1e-12


@dataclass(frozen=True)
class _Term:
    """n log N + f log F - f_passed F + constant. The last two may be by year."""

    age: int = 0
    n: float = 0.0
    f: float = 0.0
    f_passed: Array | float = 0.0
    constant: Array | float = 0.0
    is_catch: bool = False
    """Whether it also has the log of (1 - exp(-Z)) / Z."""


_Prediction = tuple[_Term, list[tuple[int, list[_Term]]]]
"""A term, and each sum with its sign."""


def _alive(model: Model, age: int, time: float) -> _Term:
    return _Term(age, n=1, f_passed=time, constant=-time * model.m[age])


def _added_up(terms: list[_Term]) -> _Prediction:
    return (terms[0], []) if len(terms) == 1 else (_Term(), [(1, terms)])


def _next_year(model: Model) -> list[_Prediction]:
    recruits, last = _Term(n=0 if model.recruit_levels else 1), model.ages - 1
    older = (range(age, age + 1 + (model.plus_group and age + 1 == last)) for age in range(last))
    return [(recruits, []), *(_added_up([_alive(model, a, 1) for a in ages]) for ages in older)]


def _at_age(model: Model, fleet: Fleet) -> list[_Prediction]:
    *ages, last = range(fleet.first_age, fleet.first_age + len(fleet.observed))
    if fleet.counts == "catch":
        return [(_Term(age, n=1, f=1, is_catch=True), []) for age in (*ages, last)]
    groups = [*([age] for age in ages), range(last, model.ages if fleet.plus_group else last + 1)]
    return [_added_up([_alive(model, age, fleet.time) for age in group]) for group in groups]


def _total(model: Model, fleet: Fleet) -> _Prediction:
    assert fleet.worth is not None
    fishable = fleet.counts == "fishable"
    before: tuple[Array | float, ...] = (0.5 if fishable else fleet.time,) * 2
    if fleet.counts == "spawners":
        before = model.f_before_spawning, model.m_before_spawning
    f_passed, m_passed = (np.broadcast_to(each, model.m.shape) for each in before)
    with np.errstate(divide="ignore"):
        # A year with no observation may have no worth either.
        worth = np.log(np.where(model.seen(fleet), fleet.worth, 1)) - m_passed * model.m
    ages = np.flatnonzero(model.fished).tolist() if fishable else range(model.ages)
    terms = [_Term(age, 1, fishable, f_passed[age], worth[age]) for age in ages]
    return _Term(), [(1, terms), *[(-1, [_Term(age, f=1) for age in ages])] * fishable]


class Terms:
    """A model's terms as arrays: one for each prediction, and then those of all the sums."""

    def __init__(self, model: Model) -> None:
        predictions = _next_year(model)
        for fleet in model.fleets:
            predictions += [_total(model, fleet)] if fleet.is_total else _at_age(model, fleet)
        sums = [(at, *each) for at, (_, own) in enumerate(predictions) for each in own]
        terms = [term for term, _ in predictions] + [term for *_, own in sums for term in own]
        terms = [t if model.fished[t.age] else replace(t, f=0, f_passed=0) for t in terms]
        self.count, lengths = len(predictions), [len(own) for *_, own in sums]

        ages, years = np.array([term.age for term in terms]), np.ones(model.years)
        self.f_state = model.ages + np.maximum(np.array(model.f_states)[ages], 0)
        self.to_f_state = np.eye(model.size)[self.f_state]
        self.linear = np.array([[t.n] for t in terms]) * np.eye(model.size)[ages]
        self.linear += np.array([[t.f] for t in terms]) * self.to_f_state
        self.f_passed = np.array([term.f_passed * years for term in terms]).T.copy()
        self.constant = np.array([term.constant * years for term in terms]).T.copy()
        self.catches = np.flatnonzero([term.is_catch for term in terms])
        self.catch_m = model.m[ages[self.catches]].T

        self.starts = np.cumsum([0, *lengths])[:-1]
        self.sum_of = np.repeat(np.arange(len(sums)), lengths).astype(int)
        self.in_sum = np.eye(len(sums))[:, self.sum_of]
        self.signs = np.array([sign for _, sign, _ in sums], dtype=float)
        owners = np.array([at for at, *_ in sums], dtype=int)
        self.sums_to_predictions = np.eye(self.count)[:, owners] * self.signs
        self.owner = np.concatenate([np.arange(self.count), owners[self.sum_of]])
        self.to_owner = np.eye(self.count)[self.owner]


class Predictions:
    """Their `values` (year, prediction) and `slopes` (year, prediction, state) at some states."""

    def __init__(self, terms: Terms, states: Array) -> None:
        self._terms, count, catches = terms, terms.count, terms.catches
        f = np.exp(states)[:, terms.f_state]
        self._passed = -terms.f_passed * f
        values = states @ terms.linear.T + self._passed + terms.constant
        self._f = f[:, catches]
        self._z = z = np.maximum(self._f + terms.catch_m, _LEAST_Z)
        self._odds = 1 / np.expm1(z)
        values[:, catches] -= np.log(z * (1 + self._odds))
        self._first = self._f * (self._odds - 1 / z)
        slopes = np.empty((*values.shape, states.shape[1]))
        slopes[:] = terms.linear
        slopes[:, np.arange(values.shape[1]), terms.f_state] += self._with_catch(self._first)
        self.values, self.slopes = values[:, :count], slopes[:, :count]

        self._shares = np.ones(values.shape)
        """How much of each term's change reaches its prediction."""
        self._apart = slopes[:, count:]
        """The slope of each term in a sum, less that of the sum."""
        if terms.starts.size:
            top = np.maximum.reduceat(values[:, count:], terms.starts, axis=1)
            parts = np.exp(values[:, count:] - top[:, terms.sum_of])
            totals = parts @ terms.in_sum.T
            shares = parts / totals[:, terms.sum_of]
            means = (terms.in_sum * shares[:, None]) @ self._apart
            self._apart = self._apart - means[:, terms.sum_of]
            self._shares[:, count:] = shares * terms.signs[terms.sum_of]
            self.values = self.values + (top + np.log(totals)) @ terms.sums_to_predictions.T
            self.slopes = self.slopes + terms.sums_to_predictions @ means

    def _with_catch(self, of_catch: Array) -> Array:
        """A derivative of each term in its log F. All of those of -f_passed F are itself."""
        found: Array = self._passed.copy()
        found[:, self._terms.catches] = of_catch
        return found

    @cached_property
    def _bends(self) -> tuple[Array, Array]:
        """The second and third derivatives of each term in its log F."""
        f, odds, share = self._f, self._odds, self._f / self._z
        spread = f * f * odds * (1 + odds)
        second = share * share - spread
        third = spread * f * (1 + 2 * odds) - 2 * share * share * share
        first = self._first
        return self._with_catch(first + second), self._with_catch(first + 3 * second + third)

    def curvature(self, pulls: Array) -> Array:
        """The sum of the predictions' Hessians, each times its pull: (year, state, state)."""
        terms = self._terms
        weights = pulls[:, terms.owner] * self._shares
        found = turned(self._apart * weights[:, terms.count :, None]) @ self._apart
        np.einsum("yii->yi", found)[...] += (weights * self._bends[0]) @ terms.to_f_state
        return found

    def under(self, covariance: Array, pulls: Array, rows: Array) -> tuple[Array, Array]:
        """What the Hessians add when the states have this covariance.

        First, tr(covariance Hessian) of each prediction. Second, (year, state): the slope of the
        sum of those times their pulls, plus twice each Hessian times its own of `rows`.
        """
        terms, (second, third), apart = self._terms, self._bends, self._apart
        count, each = terms.count, np.arange(len(terms.owner))
        variances = np.einsum("yii->yi", covariance)[:, terms.f_state]
        spread, sizes = apart @ covariance, second * variances
        sizes[:, count:] += np.einsum("yti,yti->yt", spread, apart)
        weights = pulls[:, terms.owner] * self._shares

        in_f = weights * third * variances
        in_f += 2 * self._shares * second * rows[:, terms.owner, terms.f_state]
        in_f[:, count:] += (
            2 * (weights * second)[:, count:] * spread[:, each[:-count], terms.f_state[count:]]
        )
        along = np.einsum("yti,yti->yt", apart, rows[:, terms.owner[count:]])
        along = (weights * sizes)[:, count:] + 2 * self._shares[:, count:] * along
        slope = in_f @ terms.to_f_state + (along[:, None] @ apart)[:, 0]
        return (self._shares * sizes) @ terms.to_owner, slope
