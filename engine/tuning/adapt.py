"""ADAPT (Gavaris 1988): the last year's F by least squares on log indices."""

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

LEAST_F, MOST_F = 1e-5, 5.0
_CELLS_AT_ONCE = 200_000
_STEP = 1e-5


@dataclass(frozen=True, kw_only=True, eq=False)
class _Problem:
    """Its parameters are log F in the last year: at each estimated age, or one for all."""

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
    """(series, year): each index's rows, one below another."""
    size: Size

    def history(self, x: Array) -> Reconstruction:
        estimated, rule = np.exp(x).clip(LEAST_F, MOST_F), self.oldest_f
        top = len(self.catch) - 1 - isinstance(self.oldest, PlusGroup)
        level = estimated[..., 0]
        if self.ages:
            below = rule.ages if isinstance(rule, RatioToYounger) else 1
            # The F of a lifted zero says nothing about the F of other ages.
            fished = [at for at, age in enumerate(self.ages) if self.catch[age, -1] > 0]
            fished = fished or list(range(len(self.ages)))
            guides = [at for at in fished if self.ages[at] >= top - below] or fished[-1:]
            level = (estimated / self.selectivity[self.ages])[..., guides].mean(axis=-1)
        f = level[..., None] * self.selectivity
        f[..., top] *= rule.ratio if isinstance(rule, RatioToYounger) else 1
        f[..., self.ages] = estimated[..., : len(self.ages)]
        if isinstance(self.oldest, PlusGroup):
            f[..., -1] = self.oldest.f_ratio * f[..., top]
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

    def abundance(self, run: Reconstruction) -> Array:
        """(..., series, year): the log of what each value is an index of."""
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

    def log_q(self, logs: Array, abundance: Array) -> Array:
        seen = np.isfinite(self.logs)
        total = np.where(seen, logs - abundance, 0).sum(axis=-1, keepdims=True)
        return floats(total / np.maximum(seen.sum(axis=-1, keepdims=True), 1))

    def residuals(self, x: Array, logs: Array | None = None) -> Array:
        logs, abundance = self.logs if logs is None else logs, self.abundance(self.history(x))
        return (logs - abundance - self.log_q(logs, abundance))[..., np.isfinite(self.logs)]


@dataclass(frozen=True, kw_only=True, eq=False)
class Adapt(Tuning):
    at_bound: bool
    """Whether an F stopped at the least or the most that is allowed."""
    _problem: _Problem = field(repr=False)
    _solution: Solution = field(repr=False)
    _spread: Array = field(repr=False)

    def delta_method_runs(self, step: float) -> Reconstruction:
        """Histories that are `step` standard errors away, in each independent direction."""
        if np.isnan(self._spread).any():
            raise ValueError("The indices do not determine every F, so there are no errors.")
        return self._problem.history(self._solution.x + step * self._spread)

    def bootstrap(
        self, draws: int, *, seed: int, progress: Callable[[float], object] = lambda share: None
    ) -> Reconstruction:
        """Fits to the expected indices plus residuals, drawn within each fleet and age."""
        problem, best, rng = self._problem, self._solution, np.random.default_rng(seed)
        problem.size.check_draws(draws)
        seen = np.isfinite(problem.logs)
        series, counts = np.nonzero(seen)[0], seen.sum(axis=1)
        first = (np.cumsum(counts) - counts)[series]
        picks = first + (rng.random((draws, len(series))) * counts[series]).astype(int)
        size, found = max(_CELLS_AT_ONCE // problem.logs.size // (len(best.x) + 1), 1), []
        # Residuals are smaller than the errors, by what the fit has taken out of them.
        inflation = np.sqrt(len(series) / (len(series) - (counts > 0).sum() - len(best.x)))
        for start in range(0, draws, size):
            progress(start / draws)
            drawn = inflation * best.residuals[picks[start : start + size]]
            logs = np.zeros((len(drawn), *seen.shape))
            logs[:, seen] = problem.logs[seen] - best.residuals + drawn
            found.append(least_squares_of_each(problem.residuals, best.x, logs))
        return problem.history(np.concatenate(found))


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
    """Tune one (age, year) catch table. Each catchability is solved directly, as a mean of logs.

    indices: all may run one year past the catch, where they see the survivors.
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
    seen = np.isfinite(problem.logs)
    series = int(seen.any(axis=1).sum())
    if seen.sum() <= series + count:
        raise ValueError(
            f"The indices have too few values: {seen.sum()} that can be used, for {series + count} "
            "catchabilities and Fs. Each age of an index needs two or more."
        )
    shape = np.log(problem.selectivity[problem.ages]) if ages else np.zeros(1)
    starts = np.log([0.03, 0.1, 0.3, 1.0])[:, None] + shape
    best = starts[np.nan_to_num((problem.residuals(starts) ** 2).sum(axis=1), nan=np.inf).argmin()]
    return _result(problem, least_squares(problem.residuals, best), series)


def _result(problem: _Problem, found: Solution, series: int) -> Adapt:
    covariance, seen = found.covariance(others=series), np.isfinite(problem.logs)
    spread = covariance if np.isnan(covariance).any() else _root(covariance)
    run = problem.history(found.x)
    abundance, points = problem.abundance(run), floats(seen.sum(axis=1))
    log_q = np.where(points > 0, problem.log_q(problem.logs, abundance)[:, 0], np.nan)
    rows = np.nonzero(seen)[0]
    se = np.sqrt(ratio(np.bincount(rows, found.residuals**2, len(seen)), np.abs(points - 1)))

    def log_survivors(history: Reconstruction) -> Array:
        return np.log(history.numbers[..., -1]) - history.z[..., -1]

    moved = problem.history(found.x + _STEP * np.eye(len(found.x)))
    slopes = (log_survivors(moved) - log_survivors(run)) / _STEP
    pulls = np.linalg.pinv(found.slopes.T)

    def variance_from(values: Mask) -> Array:
        """What the errors of these values add to the variance of each age's survivors."""
        own = pulls[:, values]
        return floats(np.abs((slopes * (own @ own.T @ slopes)).sum(axis=0)))

    variance = variance_from(rows >= 0)
    edges = np.cumsum([0, *(len(each.logs) for each in problem.indices)])
    fits = tuple(
        IndexFit(
            work_out_expected=partial(np.exp, (abundance + log_q[:, None])[first:last]),
            log_q=log_q[first:last],
            power=np.ones(last - first),
            se=(se + 0 * log_q)[first:last],
            points=(points + 0 * log_q)[first:last],
            weight=ratio(variance_from((rows >= first) & (rows < last)), variance),
            treated=_treated(index, seen[first:last], problem.catch.shape[1]),
        )
        for index, (first, last) in zip(problem.indices, pairwise(edges), strict=True)
    )
    f = np.exp(found.x)
    return Adapt(
        history=replace(run, converged=found.converged),
        fits=fits,
        survivors_cv=np.sqrt(((spread @ slopes) ** 2).sum(axis=0)),
        at_bound=bool(((f <= LEAST_F * 1.01) | (f >= MOST_F / 1.01)).any()),
        _problem=problem,
        _solution=found,
        _spread=spread,
    )


def _treated(index: AbundanceIndex, used: Mask, years: int) -> dict[Treatment, Mask]:
    ages, after = np.arange(len(used))[:, None], np.arange(used.shape[1]) >= years
    unborn = (ages == 0) & after & (not index.is_total)
    return index.values_treated(
        {
            "next recruits": unborn,
            "too few": ~used & ~unborn,
            "mean recruits": used & after & index.is_total,
            "last mortality": used & after & (index.end > 0),
        }
    )


def _root(covariance: Array) -> Array:
    values, vectors = np.linalg.eigh(covariance)
    return floats((vectors * np.sqrt(np.abs(values))).T)
