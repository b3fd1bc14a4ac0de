"""What one year's state predicts: next year's log N at each age, and then each log observation.

With Z = F + M, the predictions of Nielsen and Berg (2014) are

    survivors        log N - Z, with the last two ages summed in a plus group
    catch            log N + log F + log((1 - exp(-Z)) / Z)
    survey at age    log N - time Z
    total index      log of the sum over ages of N times survival times what one fish adds

Catchability, its power and catch scaling are applied in `observation_errors`, so nothing here
depends on the parameters.

A term is one age's log N plus a smooth function h of its log F. A prediction is a term, plus or
minus log-sum-exps of more terms. So its first three derivatives are in closed form. If term t has
the share w[t] of its sum, and a[t] is its gradient less that of the sum, a prediction's Hessian is

    K = sum_t w[t] (a[t] a[t]' + h2[t] e[t] e[t]')

where h2 is the second derivative of h, and e[t] is the unit vector of the term's log F. A term
outside a sum has w = 1 and a = 0.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.state_space.model import Fleet, Model
from yearclass.engine.state_space.tridiagonal import transpose

_MIN_Z = 1e-12


@dataclass(frozen=True)
class _Term:
    """The term n log N + f log F - f_passed F + constant. The last two may vary by year."""

    age: int = 0
    n: float = 0.0
    f: float = 0.0
    f_passed: Array | float = 0.0
    constant: Array | float = 0.0
    is_catch: bool = False
    """Whether it also has the log of (1 - exp(-Z)) / Z."""


_Prediction = tuple[_Term, list[tuple[int, list[_Term]]]]
"""A term, and the sign and the terms of each log-sum-exp that is added to it."""


def _log_survivors(model: Model, age: int, time: float) -> _Term:
    """Return log N - time Z, the log of the numbers alive after that fraction of the year."""
    return _Term(age, n=1, f_passed=time, constant=-time * model.m[age])


def _log_sum(terms: list[_Term]) -> _Prediction:
    return (terms[0], []) if len(terms) == 1 else (_Term(), [(1, terms)])


def _next_year(model: Model) -> list[_Prediction]:
    recruits, last = _Term(n=0 if model.recruit_levels else 1), model.ages - 1
    older = [[age] for age in range(last)]
    if model.plus_group and older:
        older[-1].append(last)
    return [
        (recruits, []),
        *(_log_sum([_log_survivors(model, a, 1) for a in ages]) for ages in older),
    ]


def _at_age(model: Model, fleet: Fleet) -> list[_Prediction]:
    *ages, last = range(fleet.first_age, fleet.first_age + len(fleet.observed))
    if fleet.kind == "catch":
        return [(_Term(age, n=1, f=1, is_catch=True), []) for age in (*ages, last)]
    groups = [*([age] for age in ages), range(last, model.ages if fleet.plus_group else last + 1)]
    return [_log_sum([_log_survivors(model, age, fleet.time) for age in group]) for group in groups]


def _total_index(model: Model, fleet: Fleet) -> _Prediction:
    assert fleet.per_fish is not None
    fishable = fleet.kind == "fishable"
    before: tuple[Array | float, ...] = (0.5 if fishable else fleet.time,) * 2
    if fleet.kind == "spawners":
        before = model.f_before_spawning, model.m_before_spawning
    f_passed, m_passed = (np.broadcast_to(each, model.m.shape) for each in before)
    with np.errstate(divide="ignore"):
        # A year with no observation may have no weights either.
        log_per_fish = np.log(np.where(model.seen(fleet), fleet.per_fish, 1)) - m_passed * model.m
    ages = np.flatnonzero(model.fished).tolist() if fishable else range(model.ages)
    terms = [_Term(age, 1, fishable, f_passed[age], log_per_fish[age]) for age in ages]
    sums = [(1, terms)]
    if fishable:  # Selectivity is F over the sum of F.
        sums.append((-1, [_Term(age, f=1) for age in ages]))
    return _Term(), sums


class Terms:
    """A model's terms as arrays: one for each of `count` predictions, then those of the sums.

    `owner` gives each term's prediction, and `sum_of` the sum of each term that is in one. The
    arrays `to_f_state`, `to_owner`, `in_sum` and `sums_to_predictions` are indicator matrices.
    """

    def __init__(self, model: Model) -> None:
        predictions = _next_year(model)
        for fleet in model.fleets:
            predictions += [_total_index(model, fleet)] if fleet.is_total else _at_age(model, fleet)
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
    """The predictions at some states (year, state).

    `values` is (year, prediction). `jacobian` is (year, prediction, state), in that year's states.
    """

    def __init__(self, terms: Terms, states: Array) -> None:
        self._terms, count, catches = terms, terms.count, terms.catches
        f = np.exp(states)[:, terms.f_state]
        self._minus_f_passed = -terms.f_passed * f
        values = states @ terms.linear.T + self._minus_f_passed + terms.constant
        self._f = f[:, catches]
        self._z = z = np.maximum(self._f + terms.catch_m, _MIN_Z)
        self._odds = 1 / np.expm1(z)  # Of surviving the year.
        values[:, catches] -= np.log(z * (1 + self._odds))
        self._first = self._f * (self._odds - 1 / z)
        jacobian = np.empty((*values.shape, states.shape[1]))
        jacobian[:] = terms.linear
        each = np.arange(values.shape[1])
        jacobian[:, each, terms.f_state] += self._log_f_derivative(self._first)
        self.values, self.jacobian = values[:, :count], jacobian[:, :count]

        self._shares = np.ones(values.shape)
        """The derivative of its prediction in each term: 1, or its signed share of its sum."""
        self._centred = jacobian[:, count:]
        """The gradient of each term in a sum, less the gradient of that log-sum-exp."""
        if terms.starts.size:
            largest = np.maximum.reduceat(values[:, count:], terms.starts, axis=1)
            exponentials = np.exp(values[:, count:] - largest[:, terms.sum_of])
            totals = exponentials @ terms.in_sum.T
            shares = exponentials / totals[:, terms.sum_of]
            means = (terms.in_sum * shares[:, None]) @ self._centred
            self._centred = self._centred - means[:, terms.sum_of]
            self._shares[:, count:] = shares * terms.signs[terms.sum_of]
            self.values = self.values + (largest + np.log(totals)) @ terms.sums_to_predictions.T
            self.jacobian = self.jacobian + terms.sums_to_predictions @ means

    def _log_f_derivative(self, of_catch: Array) -> Array:
        """Return a derivative of h, of any order, as (year, term), given that of the catch terms.

        Every derivative of -f_passed F in log F is -f_passed F itself.
        """
        derivative: Array = self._minus_f_passed.copy()
        derivative[:, self._terms.catches] = of_catch
        return derivative

    @cached_property
    def _higher_derivatives(self) -> tuple[Array, Array]:
        """Return h2 and h3, the second and third derivatives of each term in its log F."""
        f, odds, share = self._f, self._odds, self._f / self._z
        odds_term = f * f * odds * (1 + odds)
        second = share * share - odds_term
        third = odds_term * f * (1 + 2 * odds) - 2 * share * share * share
        first = self._first  # These three are F^k times the kth derivative in F.
        h2, h3 = first + second, first + 3 * second + third
        return self._log_f_derivative(h2), self._log_f_derivative(h3)

    def weighted_hessian(self, scores: Array) -> Array:
        """Return sum_p s[p] K[p] as (year, state, state), for `scores` s (year, prediction)."""
        terms = self._terms
        weights = scores[:, terms.owner] * self._shares
        hessian = transpose(self._centred * weights[:, terms.count :, None]) @ self._centred
        second, _ = self._higher_derivatives
        np.einsum("yii->yi", hessian)[...] += (weights * second) @ terms.to_f_state
        return hessian

    def trace_terms(self, covariance: Array, scores: Array, wjs: Array) -> tuple[Array, Array]:
        """Return the parts of the log-determinant's derivative that need K (see `laplace`).

        covariance: (year, state, state), the diagonal blocks of S.
        scores: (year, prediction), s.
        wjs: (year, prediction, state), each prediction's row of W J S in its own year.

        The first result is the bias b[p] = 1/2 tr(S K[p]), as (year, prediction). The second is
        (year, state): the Jacobian term, sum_p K[p] wjs[p], plus the third-derivative term,
        sum_p s[p] db[p]/du. With V[t] the variance of the term's log F, and S held constant,

            trace[t] = h2[t] V[t] + a[t]' S a[t]
            2 b = sum_t w[t] trace[t]
            2 db/du = sum_t w[t] (trace[t] a[t] + (h3[t] V[t] + 2 h2[t] e[t]' S a[t]) e[t])
        """
        terms, (second, third), centred = self._terms, self._higher_derivatives, self._centred
        count, each = terms.count, np.arange(len(terms.owner))
        variances = np.einsum("yii->yi", covariance)[:, terms.f_state]
        centred_s, traces = centred @ covariance, second * variances
        traces[:, count:] += np.einsum("yti,yti->yt", centred_s, centred)
        weights = scores[:, terms.owner] * self._shares

        # The parts of both terms, doubled, that lie along each term's own log F.
        along_f = weights * third * variances
        along_f += 2 * self._shares * second * wjs[:, terms.owner, terms.f_state]
        along_f[:, count:] += (
            2 * (weights * second)[:, count:] * centred_s[:, each[:-count], terms.f_state[count:]]
        )
        # The parts that lie along each term's centred gradient.
        along_centred = np.einsum("yti,yti->yt", centred, wjs[:, terms.owner[count:]])
        along_centred = (weights * traces)[:, count:] + 2 * self._shares[:, count:] * along_centred
        gradient = along_f @ terms.to_f_state + (along_centred[:, None] @ centred)[:, 0]
        return (self._shares * traces) @ terms.to_owner / 2, gradient / 2
