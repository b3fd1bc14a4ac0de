"""Settings for the units of the tables, and for the ages and years to analyse and average."""

from yearclass.workbench.core.kinds import Choice, Ranges, Whole
from yearclass.workbench.core.setting import Derived, Setting
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.subject import Section

OLDEST_AGE = 250
LATEST_YEAR = 9999
FISH_IN = {"fish": 1.0, "thousands": 1e3, "millions": 1e6, "billions": 1e9}
TONNES_IN = {"g": 1e-6, "kg": 1e-3, "t": 1.0}


def ages_used(stock: Stock) -> range:
    return range(FIRST_AGE.of(stock), LAST_AGE.of(stock) + 1)


def years_used(stock: Stock) -> range:
    return range(FIRST_YEAR.of(stock), LAST_YEAR.of(stock) + 1) if stock.years else range(0)


def years_known(stock: Stock) -> range:
    """Return the years of the catch, and any more that the method takes from the surveys."""
    own, years = stock.declared.defaults(stock), stock.years
    if LAST_YEAR.key not in own or not years:
        return years
    return range(own[FIRST_YEAR.key](stock), own[LAST_YEAR.key](stock) + 1)


def has_catch(stock: Stock) -> bool:
    return "catch" in stock.tables


def has_history(stock: Stock) -> bool:
    """Return whether there are catches to reconstruct the stock from."""
    return has_catch(stock) or "fishery" in stock.tables


def has_ages(stock: Stock) -> bool:
    """Return whether the age composition of the catch is known."""
    return has_catch(stock) or "fishery-ages" in stock.tables


def has_total(stock: Stock, column: str) -> bool:
    return "fishery" in stock.tables and column in stock.tables["fishery"].columns


def true_ages(stock: Stock) -> range:
    return ages_used(stock)[:-1] if has_plus_group(stock) else ages_used(stock)


def _in_forecast_inputs(stock: Stock, column: str) -> bool:
    return "future-biology" in stock.tables and column in stock.tables["future-biology"].columns


def has_maturity(stock: Stock) -> bool:
    return "maturity" in stock.tables or (
        _in_forecast_inputs(stock, "maturity") and not has_history(stock)
    )


def has_weights(stock: Stock) -> bool:
    given = "weights" in stock.tables or "stock-weights" in stock.tables
    return given or _in_forecast_inputs(stock, "weights")


def has_plus_group(stock: Stock) -> bool:
    return OLDEST.of(stock) == "plus"


AN_AGE = Whole(0, OLDEST_AGE, ages_used)
A_YEAR = Whole(0, LATEST_YEAR, years_used)

FIRST_AGE: Setting[int] = Setting(
    "first_age",
    "First age",
    Whole(0, OLDEST_AGE, lambda stock: range(stock.ages[0], LAST_AGE.of(stock))),
    Derived("the youngest in the table", lambda stock: stock.ages[0]),
    "The youngest age analysed. Fish of this age are the recruits.",
)
LAST_AGE: Setting[int] = Setting(
    "last_age",
    "Last age",
    Whole(0, OLDEST_AGE, lambda stock: range(stock.ages[0] + 1, stock.ages[-1] + 1)),
    Derived("the oldest in the table, or tuned_last_age", lambda stock: stock.ages[-1]),
    "The oldest age analysed. Older ages are left out, or summed into a plus group.",
)
FIRST_YEAR: Setting[int] = Setting(
    "first_year",
    "First year",
    Whole(0, LATEST_YEAR, lambda stock: range(years_known(stock).start, LAST_YEAR.of(stock) + 1)),
    Derived("the first in the table or, for sam, in any survey", lambda stock: stock.years.start),
    "The first year analysed.",
    applies=has_history,
)
LAST_YEAR: Setting[int] = Setting(
    "last_year",
    "Last year",
    Whole(0, LATEST_YEAR, years_known),
    Derived("the last in the table or, for sam, in any survey", lambda stock: stock.years.stop - 1),
    "The last year analysed.",
    applies=has_history,
)
OLDEST: Setting[str] = Setting(
    "oldest",
    "Oldest age",
    Choice(
        {
            "incomplete": "a true age: fish live on past it, and are not counted",
            "complete": "a true age, after which no fish of a cohort are caught",
            "plus": "the last age holds all older fish",
        },
        {"incomplete": "true age", "complete": "fished out", "plus": "plus group"},
    ),
    Derived(
        "plus if the last age is written like 10+, else incomplete",
        lambda stock: "plus" if stock.ends_in_plus else "incomplete",
    ),
    "Whether the last age is a plus group, or a true age with incomplete or complete fishing.",
    assumed=True,
)
NUMBER_UNIT: Setting[str] = Setting(
    "number_unit",
    "Numbers in",
    Choice({unit: f"1 in a table is {size:,.0f} fish" for unit, size in FISH_IN.items()}),
    "thousands",
    "The unit of catch and stock numbers. Changing the unit does not convert the values.",
    assumed=True,
)
WEIGHT_UNIT: Setting[str] = Setting(
    "weight_unit",
    "Weights in",
    Choice({"g": "grams", "kg": "kilograms", "t": "tonnes"}),
    "kg",
    "The unit of weight at age. Changing the unit does not convert the values.",
    applies=has_weights,
    assumed=True,
)
START_WEIGHTS: Setting[str] = Setting(
    "start_weights",
    "Start weights",
    Choice(
        {
            "rivard": "interpolated along each cohort from the mid-year weights",
            "same": "the same as the weights in the catch",
        },
        {"rivard": "Rivard", "same": "as in catch"},
    ),
    "rivard",
    "Weights at the start of the year, for a stock with no table of stock weights.",
    applies=lambda stock: "weights" in stock.tables and "stock-weights" not in stock.tables,
)


def _modal_age(stock: Stock) -> int:
    ages = true_ages(stock) or ages_used(stock)
    if (table := stock.tables.get("catch") or stock.tables.get("fishery-ages")) is None:
        return ages.start
    catch = table.over(ages, stock.years)
    return ages[int(catch.sum(axis=1, where=catch > 0).argmax())] if ages else ages.start


FULL_AGE: Setting[int] = Setting(
    "full_age",
    "Fully recruited age",
    AN_AGE,
    Derived("the age with the largest catch", _modal_age),
    "The first age fully recruited to the fishery. The Biology page, post-recruits and "
    "weighted F use it.",
)
MEAN_F_FROM: Setting[int] = Setting(
    "mean_f_from",
    "Mean F from age",
    AN_AGE,
    Derived("the age of full recruitment", FULL_AGE.of),
    "The youngest age in mean F, or Fbar (fbarRange in SAM, minfbar in FLR).",
)
MEAN_F_TO: Setting[int] = Setting(
    "mean_f_to",
    "Mean F to age",
    Whole(0, OLDEST_AGE, lambda stock: range(_first(stock), ages_used(stock).stop)),
    Derived("the oldest true age", lambda stock: max(true_ages(stock).stop - 1, _first(stock))),
    "The oldest age in mean F, or Fbar (fbarRange in SAM, maxfbar in FLR).",
)
MEAN_F_WEIGHTING: Setting[str] = Setting(
    "mean_f_weighting",
    "Mean F weighting",
    Choice(
        {
            "none": "each age counts equally",
            "numbers": "each age is weighted by its numbers at the start of the year",
        }
    ),
    "none",
    "How the ages are weighted in mean F, in the history, the forecast and the reference points.",
)


def _first(stock: Stock) -> int:
    ages = ages_used(stock)
    return min(max(MEAN_F_FROM.of(stock), ages.start), ages.stop - 1)


FILLED_YEARS: Setting[tuple[int, ...]] = Setting(
    "filled_years",
    "Filled years",
    Ranges("1973-1976, 1980"),
    (),
    "The years whose catch at age was filled in from the age compositions of nearby years. "
    "They are marked as assumed.",
    applies=has_catch,
)

UNITS = Section("Units", (NUMBER_UNIT, WEIGHT_UNIT, START_WEIGHTS))
