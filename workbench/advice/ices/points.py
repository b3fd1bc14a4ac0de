"""The reference points that have been adopted."""

from dataclasses import dataclass
from typing import Any

from yearclass.workbench.advice.assumptions.forecast_settings import MANAGEMENT_PLAN, RULE
from yearclass.workbench.advice.framework import (
    BLIM,
    BPA,
    BTRIGGER,
    FLIM,
    FMSY,
    FMSY_LOWER,
    FMSY_UPPER,
    FPA,
    POINTS,
    framework_of,
)
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.wording import rounded
from yearclass.workbench.data.biology_settings import M
from yearclass.workbench.data.settings import (
    LAST_AGE,
    MEAN_F_FROM,
    MEAN_F_TO,
    MEAN_F_WEIGHTING,
    OLDEST,
)

NAME = "ices"
NONE_ADOPTED = "Adopt reference points first: press p to type them, or P to estimate them"
_MEASURED_BY: dict[Setting[Any], str] = {
    **dict.fromkeys((MEAN_F_FROM, MEAN_F_TO), "a different age range for mean F"),
    MEAN_F_WEIGHTING: "a different weighting of mean F",
    **dict.fromkeys((OLDEST, LAST_AGE), "a different oldest age"),
    M: "a different M",
}
_IN_ORDER = (
    (BLIM, BPA),
    (BLIM, BTRIGGER),
    (FPA, FLIM),
    (FMSY, FLIM),
    (FMSY_LOWER, FMSY),
    (FMSY, FMSY_UPPER),
)


def is_chosen(stock: Stock) -> bool:
    return framework_of(stock).name == NAME


@dataclass(frozen=True)
class Adopted:
    """The adopted reference points. One that has not been adopted is None."""

    blim: float | None
    bpa: float | None
    btrigger: float | None
    fmsy: float | None
    fpa: float | None
    flim: float | None
    fmsy_lower: float | None
    fmsy_upper: float | None


@stage
def adopted(analysis: Analysis) -> Adopted:
    for lower, higher in _IN_ORDER:
        low, high = analysis[lower], analysis[higher]
        if low and high and low > high:
            raise StockError(
                f"{lower.label} ({rounded(low, 6)}) is above {higher.label} ({rounded(high, 6)}). "
                f"Lower {lower.key}, or raise {higher.key}."
            )
    return Adopted(*(analysis[each] for each in POINTS))


def trigger_of(analysis: Analysis) -> float | None:
    points = adopted(analysis)
    if points.bpa and not points.btrigger:
        analysis.assume("No MSY Btrigger is adopted, so Bpa is used in its place.")
    return points.btrigger or points.bpa


def outdated_points_message(before: Stock, after: Stock) -> str:
    """Return a message if an edit changes the basis of the adopted reference points."""
    kept = [p for p in POINTS if p.is_set(before) and p.of(before) == p.of(after)]
    changed = [words for each, words in _MEASURED_BY.items() if each.of(before) != each.of(after)]
    if kept and changed:
        return (
            f"The reference points were adopted with {changed[0]}. Press P to estimate them again."
        )
    return ""


def follows_plan(stock: Stock) -> bool:
    return RULE.of(stock) == MANAGEMENT_PLAN


def has_rule(stock: Stock) -> bool:
    """Return whether there is a management plan, or the points that the ICES rule needs."""
    if follows_plan(stock):
        return True
    return FMSY.is_set(stock) and (BTRIGGER.is_set(stock) or BPA.is_set(stock))
