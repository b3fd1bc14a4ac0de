"""Goal seek: the most fishing, from the advice year on, that is safe or that rebuilds."""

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
from yearclass.workbench.advice import risk, settings
from yearclass.workbench.advice.forecast_settings import F_CAP
from yearclass.workbench.advice.projection import (
    before_advice,
    depletion_by_future,
    from_advice_on,
    years_ahead,
)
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


class _Aim(NamedTuple):
    words: str
    share: float
    """Of the futures, that may miss it."""
    judge: Callable[[Projection], tuple[bool, Array]]
    """Whether a run meets it, and each (future, year) that counts over the level that it needs."""


def _safety(analysis: Analysis) -> _Aim:
    level, years = analysis[settings.RISK_LEVEL], risk.counted_years(analysis)

    def judge(run: Projection) -> tuple[bool, Array]:
        sizes = risk.at_risk(analysis, run)[:, years]
        return bool(risk.risk(analysis, run) <= level), sizes / risk.thresholds(analysis)

    words = f"the chance of {risk.risk_name(analysis)} is at most {percent(level)}"
    return _Aim(words, level, judge)


def _rebuilding(analysis: Analysis) -> _Aim:
    chance, year = analysis[settings.REBUILD_CHANCE], analysis[settings.REBUILD_YEAR]
    index, target = years_ahead(analysis).index(year), analysis[settings.TARGET_DEPLETION]

    def judge(run: Projection) -> tuple[bool, Array]:
        depletion = depletion_by_future(analysis, run)[:, [index]]
        return bool((depletion >= target).mean() >= chance), depletion / target

    words = f"the chance of being rebuilt in {year} is {percent(chance)} or more"
    return _Aim(words, 1 - chance, judge)


_AIMS = {"risk": _safety, "rebuild": _rebuilding}


@stage
def _unfished(analysis: Analysis) -> Projection:
    return from_advice_on(analysis, Target("f", 0.0))


@stage
def _at_first_f(analysis: Analysis) -> Projection:
    return from_advice_on(analysis, Target("f", _FIRST_F))


def _run(analysis: Analysis, kind: Kind, value: float) -> Projection:
    """The runs that the searches start with are made once for them all."""
    if not value:
        return _unfished(analysis)
    if (kind, value) == ("f", _FIRST_F):
        return _at_first_f(analysis)
    return from_advice_on(analysis, Target(kind, value))


def _margin(analysis: Analysis, aim: _Aim, kind: Kind, run: Projection) -> float:
    """By how much the future that decides the aim clears it. Negative if the aim is missed."""
    met, sizes = aim.judge(run)
    # A catch that often cannot be taken is not a constant catch.
    if met and kind == "catch" and risk.chance_short(analysis, run) > analysis[settings.RISK_LEVEL]:
        return -math.inf
    deciding = np.sort(sizes, axis=0)[min(int(aim.share * len(sizes) + 1e-9), len(sizes) - 1)].min()
    # A stock falls in about a straight line with its catch, and its log does with F.
    margin = float(deciding - 1 if kind == "catch" else np.log(deciding))
    if math.isnan(margin) or met != (margin >= 0):
        return math.inf if met else -math.inf
    return margin


def _range(analysis: Analysis, name: str, aim: _Aim, kind: Kind) -> tuple[float, float]:
    """The most that is looked at, and a first guess."""
    if kind == "f":
        return analysis[F_CAP], _FIRST_F
    most = float(f"{2 * _unfished(analysis).biomass.max():.2g}")
    if (at_f := GOALS[f"{name}-f"](analysis).run) is None:
        return most, most
    catches = at_f.catch[:, len(before_advice(analysis)) :].mean(axis=1, keepdims=True)
    return most, quantiles(catches, (aim.share,)).item()


def _seek(name: str, kind: Kind, analysis: Analysis) -> Goal:
    doing, best = f"Goal seek: {name} by {kind}", None
    analysis.progress(doing)
    aim = _AIMS[name](analysis)

    def margin(value: float) -> float:
        nonlocal best
        analysis.progress(doing)
        run = _run(analysis, kind, value)
        if (found := _margin(analysis, aim, kind, run)) >= 0:
            best = run  # Each that is allowed is larger than the last.
        return found

    try:
        most, guess = _range(analysis, name, aim, kind)
        value = largest_allowed(margin, most, guess)
    except NoData as error:
        return Goal(kind, None, None, f"None. {error}")
    if value is None:
        return Goal(
            kind, None, None, f"None, even unfished. The goal, set in the form: {aim.words}"
        )
    remark = f"The largest {_KINDS[kind]} at which {aim.words}"
    if value == most:
        remark = f"Even at the highest F allowed (f_cap), {aim.words}"
    return Goal(kind, value, best, remark)


GOALS: dict[str, Stage[Goal]] = {
    f"{name}-{kind}": stage(partial(_seek, name, kind)) for name in _AIMS for kind in _KINDS
}
"""Each is a stage, so that it can be shown while the next is sought."""


def safe_catch(analysis: Analysis) -> float | None:
    """The largest constant catch that keeps the risk down."""
    return GOALS["risk-catch"](analysis).value
