"""ADAPT (Gavaris 1988): terminal F by least squares on log indices.

It minimises the sum of (log I - log q - log N)^2 over all fleets, ages and years, where N is a
VPA's mean numbers during the survey. For any N, the best log q is the mean of log(I / N).
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from yearclass.engine.arrays import Array, Mask, floats, ratio
from yearclass.engine.cohort.backward import Method, cohort_analysis
from yearclass.engine.cohort.terminal import Oldest, PlusGroup, RatioToYounger, checked_inputs
from yearclass.engine.least_squares import Solution, least_squares, least_squares_of_each
from yearclass.engine.reconstruction import Reconstruction
from yearclass.engine.tuning.indices import (
    AbundanceIndex,
    IndexFit,
    Treatment,
    Tuning,
    alive_during,
)
from yearclass.engine.tuning.size import Size

MIN_F, MAX_F = 1e-5, 5.0
_CELLS_AT_ONCE = 200_000
_DIFFERENCE_STEP = 1e-5


@dataclass(frozen=True, kw_only=True, eq=False)
class _Problem:
    """The least-squares problem. Its parameters x are log terminal F, by age or one for all."""

    catch: Array
    m: Array
    indices: Sequence[AbundanceIndex]
    ages: list[int]
    selectivity: Array
    oldest_f: Array | RatioToYounger | None
    oldest: Oldest
    method: Method
    zero_catch: float
    logs: Array
    """(series, year): the log indices, stacked. A series is one fleet at one age."""
    size: Size

    def history(self, x: Array) -> Reconstruction:
        """Return the VPA for parameters (..., parameter)."""
        estimated, rule = np.exp(x).clip(MIN_F, MAX_F), self.oldest_f
        oldest_true = len(self.catch) - 1 - isinstance(self.oldest, PlusGroup)
        level = estimated[..., 0]
        if self.ages:
            below = rule.ages if isinstance(rule, RatioToYounger) else 1
            # The F of a replaced zero catch says nothing about the F of other ages.
            fished = [at for at, age in enumerate(self.ages) if self.catch[age, -1] > 0]
            fished = fished or list(range(len(self.ages)))
            reference_ages = [
                at for at in fished if self.ages[at] >= oldest_true - below
            ] or fished[-1:]
            level = (estimated / self.selectivity[self.ages])[..., reference_ages].mean(axis=-1)
        f = level[..., None] * self.selectivity
        f[..., oldest_true] *= rule.ratio if isinstance(rule, RatioToYounger) else 1
        f[..., self.ages] = estimated[..., : len(self.ages)]
        if isinstance(self.oldest, PlusGroup):
            f[..., -1] = self.oldest.f_ratio * f[..., oldest_true]
        run = cohort_analysis(
            self.catch,
            m=self.m,
            last_year_f=f,
            oldest_f=level[..., None] if rule is None else rule,
            method=self.method,
            oldest=self.oldest,
            zero_catch=self.zero_catch,
            pope_terminal=self.method == "pope",
        )
        return replace(run, cumulative_f=None)

    def log_abundance(self, run: Reconstruction) -> Array:
        """Return (..., series, year): the log of the abundance that each index value measures."""
        numbers, z = run.numbers, run.z
        if self.logs.shape[1] > z.shape[-1]:
            survivors = run.survivors
            survivors[..., 0] = numbers[..., 0, :].mean(axis=-1)
            numbers = np.concatenate([numbers, survivors[..., None]], axis=-1)
            z = np.concatenate([z, z[..., -1:]], axis=-1)
        rows = []
        for each in self.indices:
            alive = numbers * alive_during(z, each.start, each.end) if each.end else numbers
            if each.is_total:
                alive = (alive * floats(each.per_fish)).sum(axis=-2, keepdims=True)
            rows.append(alive)
        return np.log(np.concatenate(rows, axis=-2))

    def log_q(self, logs: Array, log_abundance: Array) -> Array:
        observed = np.isfinite(self.logs)
        total = np.where(observed, logs - log_abundance, 0).sum(axis=-1, keepdims=True)
        return floats(total / np.maximum(observed.sum(axis=-1, keepdims=True), 1))

    def residuals(self, x: Array, logs: Array | None = None) -> Array:
        logs, log_abundance = (
            self.logs if logs is None else logs,
            self.log_abundance(self.history(x)),
        )
        return (logs - log_abundance - self.log_q(logs, log_abundance))[..., np.isfinite(self.logs)]


@dataclass(frozen=True, kw_only=True, eq=False)
class Adapt(Tuning):
    """The result of `adapt`."""

    at_bound: bool
    """Whether an F stopped at its lower or upper bound."""
    _problem: _Problem = field(repr=False)
    _solution: Solution = field(repr=False)
    _covariance_root: Array = field(repr=False)

    def delta_method_runs(self, step: float) -> Reconstruction:
        """Return a batch (parameter, age, year) of histories for the delta method.

        Each is `step` standard errors from the estimate, along one principal axis of the errors.
        """
        if np.isnan(self._covariance_root).any():
            raise ValueError("The indices do not determine every F, so there are no errors.")
        return self._problem.history(self._solution.x + step * self._covariance_root)

    def bootstrap(
        self, draws: int, *, seed: int, progress: Callable[[float], object] = lambda share: None
    ) -> Reconstruction:
        """Return a batch (draw, age, year) of histories, by a conditioned residual bootstrap.

        Each is a fit to the fitted indices plus residuals, resampled within each fleet and age.
        `progress` is called with the fraction that is done.
        """
        problem, best, rng = self._problem, self._solution, np.random.default_rng(seed)
        problem.size.check_draws(draws)
        observed = np.isfinite(problem.logs)
        series, counts = np.nonzero(observed)[0], observed.sum(axis=1)
        first = (np.cumsum(counts) - counts)[series]
        resampled = first + (rng.random((draws, len(series))) * counts[series]).astype(int)
        size, estimates = max(_CELLS_AT_ONCE // problem.logs.size // (len(best.x) + 1), 1), []
        # Residuals are smaller than the errors, so correct for the degrees of freedom.
        inflation = np.sqrt(len(series) / (len(series) - (counts > 0).sum() - len(best.x)))
        for start in range(0, draws, size):
            progress(start / draws)
            drawn = inflation * best.residuals[resampled[start : start + size]]
            logs = np.zeros((len(drawn), *observed.shape))
            logs[:, observed] = problem.logs[observed] - best.residuals + drawn
            estimates.append(least_squares_of_each(problem.residuals, best.x, logs))
        return problem.history(np.concatenate(estimates))


def adapt(
    catch: ArrayLike,
    *,
    m: ArrayLike,
    indices: Sequence[AbundanceIndex],
    ages: Sequence[int] = (),
    selectivity: ArrayLike = 1.0,
    oldest_f: ArrayLike | RatioToYounger | None = None,
    oldest: Oldest = "incomplete",
    method: Method = "gulland",
    zero_catch: float = 1.0,
) -> Adapt:
    """Return numbers, F and each index's fit, by ADAPT (Gavaris 1988).

    catch: (age, year), in any unit of numbers.
    m: per year, as one value, a list by age, or (age, year).
    indices: all may run one year past the catch, where they measure the survivors.
    ages: the positions of the ages in the last year whose survivors are estimated. The others have
        `selectivity` times the F of the oldest of these. With none, one terminal F is estimated.
    oldest_f, oldest, method: as in `cohort_analysis`. No `oldest_f` means the terminal F.

    Ages times years times indices times estimated Fs may be at most three million.
    """
    catch, m = checked_inputs(catch, m, oldest)
    widths = {np.atleast_1d(each.values).shape[-1] - catch.shape[-1] for each in indices}
    if catch.ndim > 2 or widths not in ({0}, {1}):
        raise ValueError("ADAPT needs one table, and indices for its years or for one year more.")
    count = max(len(ages), 1)
    size = Size(ages=len(catch), years=catch.shape[1], indices=len(indices), estimated=count)
    size.check()
    logs = [each.logs for each in indices]
    for each, values in zip(indices, logs, strict=True):
        if widths == {1} and not each.is_total:
            values[0, -1] = np.nan  # Next year's recruits are in no cohort yet.
        values[np.isfinite(values).sum(axis=1) < 2] = np.nan
    problem = _Problem(
        catch=catch,
        m=m,
        indices=indices,
        ages=sorted(ages),
        selectivity=floats(selectivity) * np.ones(len(catch)),
        oldest_f=oldest_f if isinstance(oldest_f, RatioToYounger | None) else floats(oldest_f),
        oldest=oldest,
        method=method,
        zero_catch=zero_catch,
        logs=np.vstack(logs),
        size=size,
    )
    observed = np.isfinite(problem.logs)
    series = int(observed.any(axis=1).sum())
    if observed.sum() <= series + count:
        raise ValueError(
            f"The indices have too few values: {observed.sum()} that can be used, for "
            f"{series + count} catchabilities and Fs. Each age of an index needs two or more."
        )
    shape = np.log(problem.selectivity[problem.ages]) if ages else np.zeros(1)
    starts = np.log([0.03, 0.1, 0.3, 1.0])[:, None] + shape
    best = starts[np.nan_to_num((problem.residuals(starts) ** 2).sum(axis=1), nan=np.inf).argmin()]
    return _result(problem, least_squares(problem.residuals, best), series)


def _result(problem: _Problem, solution: Solution, series: int) -> Adapt:
    covariance, observed = solution.covariance(others=series), np.isfinite(problem.logs)
    covariance_root = covariance if np.isnan(covariance).any() else _matrix_root(covariance)
    run = problem.history(solution.x)
    log_abundance, points = problem.log_abundance(run), floats(observed.sum(axis=1))
    log_q = np.where(points > 0, problem.log_q(problem.logs, log_abundance)[:, 0], np.nan)
    rows = np.nonzero(observed)[0]
    se = np.sqrt(ratio(np.bincount(rows, solution.residuals**2, len(observed)), np.abs(points - 1)))

    def log_survivors(history: Reconstruction) -> Array:
        return np.log(history.numbers[..., -1]) - history.z[..., -1]

    perturbed = problem.history(solution.x + _DIFFERENCE_STEP * np.eye(len(solution.x)))
    jacobian = (log_survivors(perturbed) - log_survivors(run)) / _DIFFERENCE_STEP
    dx_dlog_index = np.linalg.pinv(solution.jacobian.T)

    def variance_from(values: Mask) -> Array:
        """Return (age,): these values' part of the variance of log survivors, up to a factor."""
        own = dx_dlog_index[:, values]
        return floats(np.abs((jacobian * (own @ own.T @ jacobian)).sum(axis=0)))

    variance = variance_from(rows >= 0)
    edges = np.cumsum([0, *(len(each.logs) for each in problem.indices)])
    fits = tuple(
        IndexFit(
            compute_expected=partial(np.exp, (log_abundance + log_q[:, None])[first:last]),
            log_q=log_q[first:last],
            power=np.ones(last - first),
            se=(se + 0 * log_q)[first:last],
            points=(points + 0 * log_q)[first:last],
            weight=ratio(variance_from((rows >= first) & (rows < last)), variance),
            treated=_treated(index, observed[first:last], problem.catch.shape[1]),
        )
        for index, (first, last) in zip(problem.indices, pairwise(edges), strict=True)
    )
    f = np.exp(solution.x)
    return Adapt(
        history=replace(run, converged=solution.converged),
        fits=fits,
        survivors_cv=np.sqrt(((covariance_root @ jacobian) ** 2).sum(axis=0)),
        at_bound=bool(((f <= MIN_F * 1.01) | (f >= MAX_F / 1.01)).any()),
        _problem=problem,
        _solution=solution,
        _covariance_root=covariance_root,
    )


def _treated(index: AbundanceIndex, used: Mask, years: int) -> dict[Treatment, Mask]:
    """Return the (age, year) masks of the values that were left out or used unusually."""
    ages, after = np.arange(len(used))[:, None], np.arange(used.shape[1]) >= years
    next_recruits = (ages == 0) & after & (not index.is_total)
    return index.values_treated(
        {
            "next recruits": next_recruits,
            "too few": ~used & ~next_recruits,
            "mean recruits": used & after & index.is_total,
            "last mortality": used & after & (index.end > 0),
        }
    )


def _matrix_root(covariance: Array) -> Array:
    """Return R with R' R = covariance. Its rows are the principal axes."""
    values, vectors = np.linalg.eigh(covariance)
    return floats((vectors * np.sqrt(np.abs(values))).T)
