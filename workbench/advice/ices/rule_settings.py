"""Settings of the rule that gives the advice."""

from yearclass.workbench.advice.assumptions.forecast_settings import (
    A_FORECAST_F,
    MANAGEMENT_PLAN,
    RULE,
    RULE_LIMIT,
    RULE_TRIGGER,
)
from yearclass.workbench.advice.framework import BLIM, BPA, BTRIGGER, OrNone
from yearclass.workbench.advice.ices.points import follows_plan, is_chosen
from yearclass.workbench.core.kinds import Choice, Number, OrAuto
from yearclass.workbench.core.setting import Derived, Setting, automatic
from yearclass.workbench.core.stock import Stock

RULE_SSB_YEAR: Setting[str] = Setting(
    "rule_ssb_year",
    "Rule's SSB year",
    Choice(
        {
            "advice": "SSB at spawning time in the advice year",
            "intermediate": "SSB at spawning time in the year before the advice year",
        }
    ),
    "advice",
    "The year whose SSB is compared with the trigger, and sets the F of the advice rule.",
    applies=is_chosen,
)
FMGT: Setting[float | None] = Setting(
    "fmgt",
    "  Target F (Fmgt)",
    OrAuto(Number(0, 10, above_low=True, step=0.01)),
    automatic("Fmsy"),
    "The management plan's F (Fmgt) when SSB is at or above its trigger. auto is Fmsy.",
    unit="per year",
    applies=RULE.is_at(MANAGEMENT_PLAN),
)
LOWEST_F: Setting[float] = Setting(
    "rule_lowest_f",
    "  Lowest F",
    A_FORECAST_F,
    0.0,
    "The management plan's F when SSB is at or below its limit.",
    unit="per year",
    applies=RULE.is_at(MANAGEMENT_PLAN),
)
TAC_CHANGE: Setting[float | None] = Setting(
    "tac_change",
    "TAC constraint",
    OrNone(Number(0, 1, step=0.05)),
    automatic("no limit"),
    "The largest yearly change in TAC, such as 20%, in a management plan and the short-cut MSE. "
    "It is lifted below the trigger.",
    applies=lambda stock: is_chosen(stock) or follows_plan(stock),
)
TAC_INCREASE: Setting[float | None] = Setting(
    "tac_increase",
    "  Largest increase",
    OrAuto(Number(0, 1, step=0.05)),
    automatic("the TAC constraint"),
    "The largest increase in TAC, such as 0.25 for 25%, if it differs from the largest decrease.",
    applies=lambda stock: TAC_CHANGE.applies(stock) and TAC_CHANGE.of(stock) is not None,
)


def usual_trigger(stock: Stock) -> float:
    """Return the default of `rule_trigger`, which for a management plan is MSY Btrigger."""
    adopted = BTRIGGER.of(stock) or BPA.of(stock)
    return adopted if adopted and follows_plan(stock) else _as_fraction(RULE_TRIGGER, stock)


def usual_limit(stock: Stock) -> float:
    """Return the default of `rule_limit`, which for a management plan is Blim."""
    return (BLIM.of(stock) or 0.0) if follows_plan(stock) else _as_fraction(RULE_LIMIT, stock)


def _as_fraction(setting: Setting[float], stock: Stock) -> float:
    assert isinstance(setting.default, Derived)
    return setting.default.function(stock)
