"""Settings of the forecast: where it starts, and how it is fished."""

from typing import Any

import numpy as np

from yearclass.workbench.advice.assumptions.stochastic_settings import (
    STOCHASTIC_SETTINGS,
    assessed_years,
    continues_sam,
)
from yearclass.workbench.advice.framework import INTERIM_CATCH, framework_of, has_intermediate_year
from yearclass.workbench.core.kinds import Choice, ChoiceOrNumber, Number, OrAuto, Whole, yes_or_no
from yearclass.workbench.core.setting import Derived, Setting, automatic
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.subject import Section
from yearclass.workbench.core.year_range import YearRange, Years
from yearclass.workbench.data.biology_settings import F_BEFORE_SPAWNING
from yearclass.workbench.data.settings import LAST_YEAR, LATEST_YEAR, OLDEST_AGE, has_plus_group
from yearclass.workbench.history.settings import (
    FORECAST_FROM,
    START_YEAR,
    starts_from_typed_numbers,
)

A_FORECAST_F = Number(0, 10, step=0.01)


def forecast_years(stock: Stock) -> range:
    first = (
        START_YEAR.nearest(stock) if starts_from_typed_numbers(stock) else LAST_YEAR.of(stock) + 1
    )
    return range(first, first + FORECAST_YEARS.of(stock))


def plan_rows(stock: Stock) -> range:
    """Return the forecast's years, after those of the assessment that it simulates."""
    years = forecast_years(stock)
    return range(years.start - len(assessed_years(stock)), years.stop)


def planned_years(stock: Stock) -> range:
    """Return the forecast years up to the last one that has a target in the plan."""
    years, plan = forecast_years(stock), stock.tables.get("plan")
    if plan is None:
        return years[:0]
    typed = np.flatnonzero(np.isfinite(plan.over(years, TARGETS)).any(axis=1))
    return years[: typed.max(initial=-1) + 1]


def ends_in_intermediate_year(stock: Stock) -> bool:
    """Return whether the assessment's last year is the intermediate year, with surveys only."""
    return (
        has_intermediate_year(stock)
        and not starts_from_typed_numbers(stock)
        and LAST_YEAR.of(stock) > stock.years[-1]
    )


def from_form(stock: Stock) -> dict[int, tuple[str, float]]:
    """Return the kind and value of the target in each year after those typed in the plan."""
    target, years = TARGET.of(stock), forecast_years(stock)[len(planned_years(stock)) :]
    found = dict.fromkeys(years, (target, TARGET_VALUES[target].of(stock)))
    if has_intermediate_year(stock):
        advice, catch = ADVICE_YEAR.nearest(stock), INTERIM_CATCH.of(stock)
        found |= {year: ("f_times", 1.0) for year in years if year < advice}
        if catch is not None and advice - 1 in years:
            found[advice - 1] = "catch", catch
    return found


def _usual_advice_year(stock: Stock) -> int:
    years, planned = forecast_years(stock), planned_years(stock)
    if has_intermediate_year(stock):
        return years[:2][0 if ends_in_intermediate_year(stock) else -1]
    return years.start if planned == years else planned.stop


def _usual_selectivity_years(stock: Stock) -> Years:
    if not continues_sam(stock):
        return AVERAGE_YEARS.of(stock)
    base, *later = assessed_years(stock)
    return f"{base}-{base}" if later else 1


def _uses_rule(stock: Stock) -> bool:
    plan = stock.tables.get("plan")
    in_plan = plan is not None and bool(np.isfinite(plan.over(plan.rows, ["rule"])).any())
    return in_plan or TARGET.of(stock) == "rule"


def _fishes_before_spawning(stock: Stock) -> bool:
    table = stock.tables.get("f-before-spawning")
    if table is None or F_BEFORE_SPAWNING.is_set(stock):
        return any(F_BEFORE_SPAWNING.of(stock))
    return bool((table.values > 0).any())


FORECAST_YEARS: Setting[int] = Setting(
    "forecast_years", "Forecast years", Whole(1, 1000), 10, "The number of years in the forecast."
)
TARGET: Setting[str] = Setting(
    "target",
    "Harvest target",
    Choice(
        {
            "f": "a fixed fishing mortality",
            "f_times": "a multiple of F status quo",
            "rate": "a harvest rate: catch divided by exploitable biomass",
            "catch": "a catch in tonnes",
            "rule": "a harvest control rule (HCR), applied to a multiple of the reference F",
        },
        {
            "f": "fixed F",
            "f_times": "F status quo",
            "rate": "harvest rate",
            "catch": "fixed catch",
            "rule": "HCR",
        },
    ),
    Derived(
        "f_times; rule, once ICES reference points are adopted",
        lambda stock: "rule" if framework_of(stock).has_rule(stock) else "f_times",
    ),
    "How the stock is fished in the forecast years that have no target in the Plan table.",
)
FORECAST_F: Setting[float] = Setting(
    "forecast_f",
    "  F",
    A_FORECAST_F,
    0.1,
    "The fishing mortality in the forecast years that have no target in the Plan table.",
    unit="per year",
    applies=TARGET.is_at("f"),
)
FORECAST_F_TIMES: Setting[float] = Setting(
    "forecast_f_times",
    "  F multiplier",
    Number(0, 100, step=0.1),
    1.0,
    "F status quo is multiplied by this in the forecast years that have no target in the "
    "Plan table.",
    applies=TARGET.is_at("f_times"),
)
FORECAST_RATE: Setting[float] = Setting(
    "forecast_rate",
    "  Harvest rate",
    Number(0, 1, step=0.01),
    0.1,
    "The catch divided by exploitable biomass, in the forecast years that have no target in the "
    "Plan table.",
    applies=TARGET.is_at("rate"),
)
FORECAST_CATCH: Setting[float] = Setting(
    "forecast_catch",
    "  Catch",
    Number(),
    0.0,
    "The catch in the forecast years that have no target in the Plan table.",
    unit="t",
    applies=TARGET.is_at("catch"),
    assumed=True,
)
FORECAST_RULE: Setting[float] = Setting(
    "forecast_rule",
    "  Ref. F multiplier",
    Number(0, 100, step=0.05),
    1.0,
    "The reference F is multiplied by this to give the target F of the harvest control rule (HCR).",
    applies=TARGET.is_at("rule"),
)
TARGET_VALUES = {
    "f": FORECAST_F,
    "f_times": FORECAST_F_TIMES,
    "rate": FORECAST_RATE,
    "catch": FORECAST_CATCH,
    "rule": FORECAST_RULE,
}
TARGETS = (*TARGET_VALUES, "last_f", "landings", "next_ssb")
"""The columns of the plan that hold a target. The form offers only those of `TARGET_VALUES`."""
TARGET_SETTINGS: tuple[Setting[Any], ...] = (TARGET, *TARGET_VALUES.values())

MANAGEMENT_PLAN = "management-plan"
RULE: Setting[str] = Setting(
    "rule",
    "Harvest control rule",
    Choice(
        {
            "40-10": "catch falls linearly below 40% of unfished SSB, to zero at 10%",
            "ramp": "F falls linearly below the trigger SSB, to zero at the limit SSB",
            "ices": "F falls in proportion to SSB below MSY Btrigger, and further below Blim",
            MANAGEMENT_PLAN: "F rises from a lowest F to Fmgt, and the TAC's change may be limited",
        },
        {"ices": "ICES", MANAGEMENT_PLAN: "management plan"},
    ),
    Derived("40-10, or ices with that framework", lambda stock: "40-10"),
    "The harvest control rule (HCR) says how fishing is reduced when spawning biomass is low. "
    "With ICES, the advice follows a management plan, or else the ICES rule.",
    applies=lambda stock: _uses_rule(stock) or has_intermediate_year(stock),
)
RULE_TRIGGER: Setting[float] = Setting(
    "rule_trigger",
    "  Trigger SSB",
    Number(above_low=True),
    Derived("0.4; in a management plan, MSY Btrigger", lambda stock: 0.4),
    "The SSB below which the harvest control rule reduces F. In a management plan it is in tonnes.",
    applies=RULE.is_at("ramp", MANAGEMENT_PLAN),
)
RULE_LIMIT: Setting[float] = Setting(
    "rule_limit",
    "  Limit SSB",
    Number(),
    Derived("0.1; in a management plan, Blim", lambda stock: 0.1),
    "The SSB at which the harvest control rule reduces F to zero. "
    "In a management plan it is in tonnes, and F falls to the lowest F.",
    applies=RULE.is_at("ramp", MANAGEMENT_PLAN),
)
RULE_UNIT: Setting[str] = Setting(
    "rule_unit",
    "  Unit",
    Choice(
        {"share": "a fraction of unfished spawning biomass", "t": "tonnes"},
        {"share": "fraction", "t": "tonnes"},
    ),
    "share",
    "The unit of the harvest control rule's trigger SSB and limit SSB.",
    applies=RULE.is_at("ramp"),
)
F_CAP: Setting[float] = Setting(
    "f_cap",
    "Maximum F",
    Number(0, 10, above_low=True, step=0.1),
    2.0,
    "The highest F allowed in the forecast. "
    "If a target catch needs a higher F, only part of that catch is taken.",
    unit="per year",
)
ADVICE_YEAR: Setting[int] = Setting(
    "advice_year",
    "Advice year",
    Whole(0, LATEST_YEAR + 1000, forecast_years),
    Derived(
        "the first year with no target in the plan; with ices, two years after the last catch",
        _usual_advice_year,
    ),
    "The year for which catch options, ABC and OY are given. "
    "Goal seek changes the fishing from this year on.",
)
F_SCALE: Setting[str] = Setting(
    "f_scale",
    "F defined as",
    Choice(
        {"mean": "Fbar, the mean over the age range of mean F", "peak": "the highest F at any age"},
        {"mean": "mean F", "peak": "apical F"},
    ),
    "mean",
    "Whether each F in the forecast and the reference points is mean F (Fbar) or apical F.",
)
AVERAGE_YEARS: Setting[Years] = Setting(
    "average_years",
    "Biology years",
    YearRange(),
    3,
    "The years averaged to give the forecast's weights, maturity, M and landed fraction.",
)
SELECTIVITY_YEARS: Setting[Years] = Setting(
    "selectivity_years",
    "Selectivity years",
    YearRange(),
    Derived(
        "as average_years; in SAM's stochastic forecast, the base year", _usual_selectivity_years
    ),
    "The years whose F at age is averaged to give the forecast's selectivity.",
    applies=lambda stock: not starts_from_typed_numbers(stock),
)
RHO_ADJUSTMENT: Setting[str | float] = Setting(
    "rho_adjustment",
    "Rho adjustment",
    ChoiceOrNumber(
        yes_or_no("Mohn's rho of SSB, from the retrospective", "no adjustment"),
        Number(-1, 10, above_low=True, step=0.01),
    ),
    "no",
    "Divides the last year's numbers by 1 + Mohn's rho before the forecast. "
    "With yes, rho is that of SSB in the retrospective.",
    applies=lambda stock: not starts_from_typed_numbers(stock),
)
NEXT_YEAR_F: Setting[float | None] = Setting(
    "next_year_f",
    "F after advice year",
    OrAuto(A_FORECAST_F),
    automatic("each option's own F"),
    "The F that the catch options assume in the year after the advice year. It changes that "
    "year's SSB only if fishing comes before spawning. The option of zero catch stays at zero.",
    unit="per year",
    applies=lambda stock: has_intermediate_year(stock) and _fishes_before_spawning(stock),
)
RECENT_F: Setting[float | None] = Setting(
    "recent_f",
    "F status quo",
    OrAuto(A_FORECAST_F),
    automatic("the mean over selectivity_years; with ices, the last year's F"),
    "The current fishing mortality (Fsq). The harvest target F status quo is a multiple of it.",
    unit="per year",
)
FORECAST_PLUS_GROUP: Setting[str] = Setting(
    "forecast_plus_group",
    "Plus group",
    yes_or_no("survivors stay in the last age", "survivors of the last age leave the stock"),
    Derived(
        "as in the assessment; yes in SAM's stochastic forecast",
        lambda stock: "yes" if has_plus_group(stock) or continues_sam(stock) else "no",
    ),
    "Whether the last age is a plus group in the forecast and the reference points.",
)
FISHED_FROM: Setting[int | None] = Setting(
    "fished_from",
    "First exploited age",
    OrAuto(Whole(0, OLDEST_AGE)),
    automatic("the youngest age with any selectivity"),
    "Exploitable biomass is the biomass of this age and older. "
    "The harvest rate is the catch divided by it.",
)

FORECAST_FORM = Section(
    "Forecast",
    (
        *TARGET_SETTINGS,
        RULE,
        RULE_TRIGGER,
        RULE_LIMIT,
        RULE_UNIT,
        FORECAST_YEARS,
        *STOCHASTIC_SETTINGS,
        FORECAST_FROM,
        START_YEAR,
        RHO_ADJUSTMENT,
        ADVICE_YEAR,
        NEXT_YEAR_F,
        F_CAP,
    ),
)
FUTURE_BIOLOGY_FORM = Section(
    "Forecast inputs",
    (AVERAGE_YEARS, SELECTIVITY_YEARS, F_SCALE, RECENT_F, FORECAST_PLUS_GROUP, FISHED_FROM),
)
