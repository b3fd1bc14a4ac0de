"""Settings of the cohort analysis."""

from typing import Any

from yearclass.workbench.core.kinds import Choice, Number, NumberList, Numbers, Whole
from yearclass.workbench.core.setting import Derived, Setting
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.subject import Section
from yearclass.workbench.data.settings import (
    A_YEAR,
    FISH_IN,
    LAST_YEAR,
    NUMBER_UNIT,
    OLDEST_AGE,
    has_plus_group,
    true_ages,
    years_used,
)
from yearclass.workbench.methods.method import is_untuned, method_of
from yearclass.workbench.methods.settings import AN_F, TERMINAL_F

A_RATIO = Number(0, 10, above_low=True, step=0.05)


def starts_midway(stock: Stock) -> bool:
    """Return whether Murphy's method starts the cohorts at a chosen age."""
    return MURPHY_START.key in method_of(stock).settings and MURPHY_START.of(stock) != "terminal"


def starts_at_ends(stock: Stock) -> bool:
    """Return whether an untuned VPA starts from the last year and the oldest age."""
    return is_untuned(stock) and not starts_midway(stock)


def needs_oldest_f(stock: Stock) -> bool:
    return not (starts_midway(stock) or PLUS_GROUP.is_at("survivors")(stock))


def _is_linked(stock: Stock) -> bool:
    return starts_midway(stock) and MURPHY_START.of(stock) == "linked"


def _murphy_ages(stock: Stock) -> range:
    return true_ages(stock)[:-1] if _is_linked(stock) else true_ages(stock)


def _uses_selectivity(stock: Stock) -> bool:
    return not starts_at_ends(stock) or LAST_YEAR_RULE.of(stock) == "selectivity"


def uses_terminal_f(stock: Stock) -> bool:
    return _uses_selectivity(stock) or any(
        each.applies(stock) and not each.is_set(stock)
        for each in (OLDEST_F, OLDEST_F_BY_YEAR, LAST_YEAR_F)
    )


def _terminal_f_at_age(stock: Stock) -> Numbers:
    given = SELECTIVITY.of(stock)
    factors = given + given[-1:] * (len(stock.ages) - len(given))
    return tuple(float(f"{TERMINAL_F.of(stock) * factor:.12g}") for factor in factors)


def _small_catch(stock: Stock) -> float:
    thousand, table = (
        FISH_IN["thousands"] / FISH_IN[NUMBER_UNIT.of(stock)],
        stock.tables.get("catch"),
    )
    return float(table.values[table.values > 0].min(initial=thousand)) if table else thousand


SELECTIVITY: Setting[Numbers] = Setting(
    "selectivity",
    "Selectivity",
    NumberList(A_RATIO, by="age"),
    (1.0,),
    "Selectivity at age, from the youngest, multiplies terminal F. The last value also applies to "
    "all older ages.",
    applies=_uses_selectivity,
    assumed=True,
)
LAST_YEAR_RULE: Setting[str] = Setting(
    "last_year_rule",
    "Last-year F",
    Choice(
        {
            "selectivity": "terminal F times selectivity",
            "typed": "typed for each age",
            "recent": "each age's mean F in the years just before",
        },
        {"recent": "recent mean"},
    ),
    "selectivity",
    "The rule that sets F at each age in the last year.",
    applies=starts_at_ends,
)
LAST_YEAR_F: Setting[Numbers] = Setting(
    "last_year_f",
    "  F at age",
    NumberList(AN_F, by="age"),
    Derived("terminal F times selectivity", _terminal_f_at_age),
    "F in the last year, for each age from the youngest in the table.",
    unit="per year",
    applies=LAST_YEAR_RULE.is_at("typed"),
)
RECENT_YEARS: Setting[int] = Setting(
    "recent_years",
    "  Years in mean",
    Whole(1, 999, lambda stock: range(1, len(years_used(stock)))),
    3,
    "The number of years before the last that are averaged to give last-year F.",
    applies=LAST_YEAR_RULE.is_at("recent"),
)
OLDEST_RULE: Setting[str] = Setting(
    "oldest_rule",
    "Oldest-age F",
    Choice(
        {
            "fixed": "the same in every year",
            "typed": "typed for each year",
            "ratio": "a ratio to the mean F of younger ages",
            "heincke": "a ratio to the pooled F of younger ages (Heincke's method)",
        },
        {"heincke": "Heincke"},
    ),
    Derived("fixed, or ratio for adapt", lambda stock: "fixed"),
    "The rule that sets F at the oldest true age (the oldest that is not a plus group), in the "
    "years before the last.",
    applies=needs_oldest_f,
)
OLDEST_F: Setting[float] = Setting(
    "oldest_f",
    "  Fixed at",
    AN_F,
    Derived("terminal F", TERMINAL_F.of),
    "F at the oldest true age, in the years before the last. It equals terminal F unless you set "
    "it.",
    unit="per year",
    applies=OLDEST_RULE.is_at("fixed"),
)
OLDEST_F_BY_YEAR: Setting[Numbers] = Setting(
    "oldest_f_by_year",
    "  F by year",
    NumberList(AN_F, by="year"),
    Derived("the fixed F", lambda stock: (OLDEST_F.of(stock),)),
    "F at the oldest true age in each year, from the table's first year. The value for the last "
    "year is not used.",
    unit="per year",
    applies=OLDEST_RULE.is_at("typed"),
)
OLDEST_RATIO: Setting[float] = Setting(
    "oldest_ratio",
    "  Ratio",
    A_RATIO,
    1.0,
    "The ratio of F at the oldest true age to the mean F of the ages just below it.",
    applies=OLDEST_RULE.is_at("ratio", "heincke"),
)
OLDEST_RATIO_AGES: Setting[int] = Setting(
    "oldest_ratio_ages",
    "  Ages in mean",
    Whole(1, OLDEST_AGE, lambda stock: range(1, len(true_ages(stock)))),
    Derived("1, or 2 for adapt", lambda stock: 1),
    "The number of ages just below the oldest true age whose F is averaged.",
    applies=OLDEST_RULE.is_at("ratio", "heincke"),
)
PLUS_GROUP: Setting[str] = Setting(
    "plus_group",
    "  Numbers from",
    Choice(
        {
            "catch": "its own catch and F",
            "survivors": "its survivors and those of the age below (a dynamic plus group)",
        }
    ),
    "catch",
    "How numbers in the plus group are calculated. Using survivors also sets oldest-age F.",
    applies=lambda stock: has_plus_group(stock) and starts_at_ends(stock),
)
PLUS_RATIO: Setting[float] = Setting(
    "plus_ratio",
    "  F ratio",
    A_RATIO,
    1.0,
    "The ratio of the plus group's F to F at the oldest true age, in the years before the last.",
    applies=has_plus_group,
)
TERMINAL_EQUATION: Setting[str] = Setting(
    "terminal_equation",
    "Terminal equation",
    Choice(
        {
            "exact": "the Baranov catch equation, as in Ito (1982)",
            "pope": "Pope's approximation, as in the R package frasyr",
        },
        {"pope": "Pope"},
    ),
    "exact",
    "The equation that gives each cohort's terminal numbers from its catch and terminal F.",
)
ZERO_CATCH: Setting[float] = Setting(
    "zero_catch",
    "Replace zero catch",
    Number(above_low=True),
    Derived("a thousand fish, or the smallest catch if that is less", _small_catch),
    "A cohort cannot be back-calculated from a zero catch, so this value replaces that zero. It "
    "is in the unit of the catch.",
)
MURPHY_START: Setting[str] = Setting(
    "murphy_start",
    "  Start",
    Choice(
        {
            "terminal": "from the last year and the oldest age",
            "age": "every cohort from terminal F at one age",
            "linked": "one cohort from terminal F, and the others linked by equal F at two ages",
        },
        {"age": "one age", "linked": "one cohort"},
    ),
    "terminal",
    "Where Murphy's method starts each cohort.",
)
MURPHY_AGE: Setting[int] = Setting(
    "murphy_age",
    "  At age",
    Whole(0, OLDEST_AGE, _murphy_ages),
    Derived("the oldest possible", lambda stock: _murphy_ages(stock).stop - 1),
    "The age at which Murphy's method starts. When cohorts are linked, this age and the next have "
    "the same F.",
    applies=starts_midway,
)
MURPHY_YEAR: Setting[int] = Setting(
    "murphy_year",
    "  In year",
    A_YEAR,
    Derived("the last year", LAST_YEAR.of),
    "The year in which the first of the linked cohorts starts from terminal F.",
    applies=_is_linked,
)
AT_OLDEST_AGE = (OLDEST_RULE, OLDEST_F, OLDEST_F_BY_YEAR, OLDEST_RATIO, OLDEST_RATIO_AGES)


def terminal_section(*settings: Setting[Any]) -> Section:
    """Return the section of the form that says how the cohorts are started."""
    return Section("Terminal assumptions", (*settings, ZERO_CATCH))
