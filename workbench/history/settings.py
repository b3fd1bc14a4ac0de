"""Settings for what is derived from a reconstruction."""

from yearclass.workbench.core.kinds import Choice, Number, NumberList, Numbers, Whole
from yearclass.workbench.core.setting import Derived, Setting
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.subject import Section
from yearclass.workbench.core.table import whole_range
from yearclass.workbench.data.biology_settings import AN_M, F_BEFORE_SPAWNING, M_BEFORE_SPAWNING
from yearclass.workbench.data.settings import (
    A_YEAR,
    FULL_AGE,
    LAST_YEAR,
    LATEST_YEAR,
    MEAN_F_FROM,
    MEAN_F_TO,
    MEAN_F_WEIGHTING,
    has_history,
)
from yearclass.workbench.methods.method import ProcessError, is_untuned, method_of
from yearclass.workbench.methods.settings import AN_F

CONVERGED_F: Setting[float] = Setting(
    "converged_f",
    "Cumulative F limit",
    Number(0, 10, step=0.1),
    1.0,
    "Results with a cumulative F below this limit still depend on terminal F, and are marked so.",
    applies=is_untuned,
)
PERIOD_YEARS: Setting[int] = Setting(
    "period_years",
    "Period length",
    Whole(1, 1000),
    3,
    "The number of years in each period of the Relative F table.",
    applies=has_history,
)
PEELS: Setting[int] = Setting(
    "peels",
    "Retrospective peels",
    Whole(1, 20),
    5,
    "The number of retrospective runs (peels) for Mohn's rho. Each drops one more year of data. "
    "In SAM, this is year in retro().",
    applies=has_history,
)
GRID_M: Setting[Numbers] = Setting(
    "grid_m",
    "M multipliers",
    NumberList(Number(0, AN_M.high * 2, step=0.1), longest=12),
    (1 / 3, 2 / 3, 1.0, 4 / 3, 2.0),
    "The multipliers of M in the Sensitivity table, and in the chart of the range over M and "
    "terminal F.",
    applies=is_untuned,
)
GRID_F: Setting[Numbers] = Setting(
    "grid_f",
    "F multipliers",
    NumberList(Number(0, AN_F.high * 2, above_low=True, step=0.1), longest=12),
    (0.5, 1.0, 1.5, 2.0, 3.0),
    "The multipliers of terminal F in the Sensitivity table, and in the chart of the range over M "
    "and terminal F.",
    applies=is_untuned,
)
GRID_YEAR: Setting[int] = Setting(
    "grid_year",
    "Year shown",
    A_YEAR,
    Derived("the last year", LAST_YEAR.of),
    "The year whose numbers and biomass the Sensitivity table shows.",
    applies=is_untuned,
)


def starts_from_typed_numbers(stock: Stock) -> bool:
    """Return whether the forecast starts from the Start numbers table."""
    return FORECAST_FROM.of(stock) == "numbers"


def starts_from_draws(stock: Stock) -> bool:
    return FORECAST_FROM.of(stock) == "draws"


def process_error_of(stock: Stock) -> ProcessError | None:
    """Return the method's process error, if the forecast uses it."""
    return method_of(stock).process_error if starts_from_draws(stock) else None


def _usual_start(stock: Stock) -> str:
    if not has_history(stock):
        return "numbers"
    return "draws" if method_of(stock).process_error else "survivors"


def typed_years(stock: Stock) -> range:
    table = stock.tables.get("start-numbers")
    return whole_range(table.columns) if table else range(LAST_YEAR.of(stock), stock.years.stop)


FORECAST_FROM: Setting[str] = Setting(
    "forecast_from",
    "Start from",
    Choice(
        {
            "survivors": "the assessment's point estimate of the survivors",
            "draws": "random draws of the survivors, which carry the assessment's uncertainty",
            "numbers": "one year of the Start numbers table",
        }
    ),
    Derived("survivors; draws with sam; numbers for a stock with no catches", _usual_start),
    "The source of the numbers at age in the first year of the forecast.",
    applies=lambda stock: has_history(stock) or FORECAST_FROM.is_set(stock),
)
START_YEAR: Setting[int] = Setting(
    "start_year",
    "Start year",
    Whole(0, LATEST_YEAR, typed_years),
    Derived("the table's last year", lambda stock: typed_years(stock).stop - 1),
    "The year of the Start numbers table that the forecast starts from.",
    applies=starts_from_typed_numbers,
)

SUMMARIES = Section(
    "Summaries",
    (
        FULL_AGE,
        MEAN_F_FROM,
        MEAN_F_TO,
        MEAN_F_WEIGHTING,
        F_BEFORE_SPAWNING,
        M_BEFORE_SPAWNING,
        CONVERGED_F,
        PERIOD_YEARS,
    ),
)
GRID = Section("Sensitivity", (GRID_M, GRID_F, GRID_YEAR))
