"""Goal seek: the highest catch or F from the advice year that meets a risk or rebuilding goal."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal, NamedTuple

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.forecast.projection import Projection
from yearclass.engine.forecast.risk import quantiles
from yearclass.engine.forecast.targets import Target
from yearclass.engine.roots import largest_allowed
from yearclass.workbench.advice.assumptions.forecast_settings import F_CAP
from yearclass.workbench.advice.forecast.projection import (
    before_advice,
    depletion_by_replicate,
    from_advice_on,
    years_ahead,
)
from yearclass.workbench.advice.reference.settings import TARGET_DEPLETION
from yearclass.workbench.advice.risk import probabilities as risk
from yearclass.workbench.advice.risk import settings
from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.stages import Analysis, Stage, stage
from yearclass.workbench.core.wording import percent

Kind = Literal["f", "catch"]
_KINDS: dict[Kind, str] = {"catch": "constant catch", "f": "F"}
_FIRST_F = 0.15


@dataclass(frozen=True)
class Goal:
    kind: Kind
    value: float | None
    run: Projection | None
    remark: str


class _Criterion(NamedTuple):
    words: str
    share: float
    """The fraction of replicates that may miss the goal."""
    evaluate: Callable[[Projection], tuple[bool, Array]]
    """Returns whether a run meets the goal, and stock size / required size as (replicate, year)."""


def _low_risk(analysis: Analysis) -> _Criterion:
    level, years = analysis[settings.RISK_LEVEL], risk.counted_years(analysis)

    def evaluate(run: Projection) -> tuple[bool, Array]:
        sizes = risk.at_risk(analysis, run)[:, years]
        return bool(risk.risk(analysis, run) <= level), sizes / risk.thresholds(analysis)

    words = f"the probability of {risk.risk_name(analysis)} is at most {percent(level)}"
    return _Criterion(words, level, evaluate)


def _rebuilding(analysis: Analysis) -> _Criterion:
    chance, year = analysis[settings.REBUILD_CHANCE], analysis[settings.REBUILD_YEAR]
    index, target = years_ahead(analysis).index(year), analysis[TARGET_DEPLETION]

    def evaluate(run: Projection) -> tuple[bool, Array]:
        depletion = depletion_by_replicate(analysis, run)[:, [index]]
        return bool((depletion >= target).mean() >= chance), depletion / target

    words = f"the probability of being rebuilt in {year} is {percent(chance)} or more"
    return _Criterion(words, 1 - chance, evaluate)


_CRITERIA = {"risk": _low_risk, "rebuild": _rebuilding}


@stage
def _unfished(analysis: Analysis) -> Projection:
    return from_advice_on(analysis, Target("f", 0.0))


@stage
def _at_first_f(analysis: Analysis) -> Projection:
    return from_advice_on(analysis, Target("f", _FIRST_F))


def _run(analysis: Analysis, kind: Kind, value: float) -> Projection:
    """Return the projection at this target. All the searches share their first runs."""
    if not value:
        return _unfished(analysis)
    if (kind, value) == ("f", _FIRST_F):
        return _at_first_f(analysis)
    return from_advice_on(analysis, Target(kind, value))


def _margin(analysis: Analysis, criterion: _Criterion, kind: Kind, run: Projection) -> float:
    """Return the margin by which the deciding replicate meets the goal, negative if it fails."""
    met, sizes = criterion.evaluate(run)
    # A catch that often cannot be taken is not a constant catch.
    if (
        met
        and kind == "catch"
        and risk.probability_capped(analysis, run) > analysis[settings.RISK_LEVEL]
    ):
        return -math.inf
    deciding = np.sort(sizes, axis=0)[
        min(int(criterion.share * len(sizes) + 1e-9), len(sizes) - 1)
    ].min()
    # A stock falls in about a straight line with its catch, and its log does with F.
    margin = float(deciding - 1 if kind == "catch" else np.log(deciding))
    if math.isnan(margin) or met != (margin >= 0):
        return math.inf if met else -math.inf
    return margin


def _range(analysis: Analysis, name: str, criterion: _Criterion, kind: Kind) -> tuple[float, float]:
    """Return the upper bound of the search, and its starting value."""
    if kind == "f":
        return analysis[F_CAP], _FIRST_F
    upper = float(f"{2 * _unfished(analysis).biomass.max():.2g}")
    if (at_f := GOALS[f"{name}-f"](analysis).run) is None:
        return upper, upper
    catches = at_f.catch[:, len(before_advice(analysis)) :].mean(axis=1, keepdims=True)
    return upper, quantiles(catches, (criterion.share,)).item()


def _seek(name: str, kind: Kind, analysis: Analysis) -> Goal:
    doing, best = f"Goal seek: {name} by {kind}", None
    analysis.progress(doing)
    criterion = _CRITERIA[name](analysis)

    def margin(value: float) -> float:
        nonlocal best
        analysis.progress(doing)
        run = _run(analysis, kind, value)
        if (found := _margin(analysis, criterion, kind, run)) >= 0:
            best = run  # Each that is allowed is larger than the last.
        return found

    try:
        upper, guess = _range(analysis, name, criterion, kind)
        value = largest_allowed(margin, upper, guess)
    except NoData as error:
        return Goal(kind, None, None, f"No solution. {error}")
    if value is None:
        return Goal(
            kind,
            None,
            None,
            f"No solution, even with no fishing. The goal is that {criterion.words}",
        )
    remark = f"The largest {_KINDS[kind]} at which {criterion.words}"
    if value == upper:
        remark = f"Even at the maximum F (f_cap), {criterion.words}"
    return Goal(kind, value, best, remark)


GOALS: dict[str, Stage[Goal]] = {
    f"{name}-{kind}": stage(partial(_seek, name, kind)) for name in _CRITERIA for kind in _KINDS
}
"""Each is a stage, so that it can be shown while the next is sought."""


def safe_catch(analysis: Analysis) -> float | None:
    """Return the largest constant catch whose risk is at or below the accepted risk."""
    return GOALS["risk-catch"](analysis).value
