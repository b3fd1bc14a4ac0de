"""Settings for what is derived from a reconstruction."""

from yearclass.workbench.core.kinds import Number, NumberList, Numbers, Whole
from yearclass.workbench.core.setting import Derived, Setting
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.settings.cohort import AN_F, AN_M, is_untuned, true_ages
from yearclass.workbench.settings.window import (
    A_YEAR,
    AN_AGE,
    LAST_YEAR,
    OLDEST_AGE,
    ages_used,
    has_history,
)

A_SHARE = Number(0, 1, step=0.05)


def _modal_age(stock: Stock) -> int:
    ages = true_ages(stock) or ages_used(stock)
    if (table := stock.tables.get("catch") or stock.tables.get("fishery-ages")) is None:
        return ages.start
    catch = table.over(ages, stock.years)
    return ages[int(catch.sum(axis=1, where=catch > 0).argmax())] if ages else ages.start


def _has_maturity(stock: Stock) -> bool:
    return "maturity" in stock.tables or "fecundity" in stock.tables


FULL_AGE: Setting[int] = Setting(
    "full_age",
    "Full recruitment",
    AN_AGE,
    Derived("the age with the largest catch", _modal_age),
    "The first fully recruited age: for the Biology page, post-recruits and weighted F.",
)
MEAN_F_FROM: Setting[int] = Setting(
    "mean_f_from",
    "Mean F from age",
    AN_AGE,
    Derived("the age of full recruitment", FULL_AGE.of),
    "The youngest age in mean F.",
)
MEAN_F_TO: Setting[int] = Setting(
    "mean_f_to",
    "Mean F to age",
    Whole(0, OLDEST_AGE, lambda stock: mean_f_ages_allowed(stock)),
    Derived("the oldest true age", lambda stock: max(true_ages(stock).stop - 1, _first(stock))),
    "The oldest age in mean F.",
)


def _first(stock: Stock) -> int:
    ages = ages_used(stock)
    return min(max(MEAN_F_FROM.of(stock), ages.start), ages.stop - 1)


def mean_f_ages_allowed(stock: Stock) -> range:
    return range(_first(stock), ages_used(stock).stop)


F_BEFORE_SPAWNING: Setting[Numbers] = Setting(
    "f_before_spawning",
    "F before spawning",
    NumberList(A_SHARE, by="age"),
    (0.0,),
    "The share of the year's F that acts before spawning. It overrides a table.",
    applies=_has_maturity,
)
M_BEFORE_SPAWNING: Setting[Numbers] = Setting(
    "m_before_spawning",
    "M before spawning",
    NumberList(A_SHARE, by="age"),
    (0.0,),
    "The share of the year that passes before spawning. It overrides a table.",
    applies=_has_maturity,
)
CONVERGED_F: Setting[float] = Setting(
    "converged_f",
    "Mark ~ under sum F",
    Number(0, 10, step=0.1),
    1.0,
    "Results with less cumulative F than this still follow the terminal guess.",
    applies=is_untuned,
)
PERIOD_YEARS: Setting[int] = Setting(
    "period_years",
    "Years in a period",
    Whole(1, 1000),
    3,
    "The length of the periods in the table of relative F.",
    applies=has_history,
)
GRID_M: Setting[Numbers] = Setting(
    "grid_m",
    "M, times",
    NumberList(Number(0, AN_M.high * 2, step=0.1), longest=12),
    (1 / 3, 2 / 3, 1.0, 4 / 3, 2.0),
    "The multiples of M in the sensitivity table and the range band.",
    applies=is_untuned,
)
GRID_F: Setting[Numbers] = Setting(
    "grid_f",
    "Terminal F, times",
    NumberList(Number(0, AN_F.high * 2, above_low=True, step=0.1), longest=12),
    (0.5, 1.0, 1.5, 2.0, 3.0),
    "The multiples of terminal F in the sensitivity table and the range band.",
    applies=is_untuned,
)
GRID_YEAR: Setting[int] = Setting(
    "grid_year",
    "Year in table",
    A_YEAR,
    Derived("the last year", LAST_YEAR.of),
    "The year that the sensitivity table reports.",
    applies=is_untuned,
)
