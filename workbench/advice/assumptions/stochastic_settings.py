"""Settings of SAM's stochastic forecast."""

from typing import Any

from yearclass.workbench.advice.framework import has_intermediate_year
from yearclass.workbench.core.kinds import Choice, yes_or_no
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.data.settings import LAST_YEAR
from yearclass.workbench.methods.method import method_of


def reports_medians(stock: Stock) -> bool:
    """Return whether the forecast is SAM's stochastic one."""
    return FORECAST_METHOD.of(stock) == "stochastic"


def continues_sam(stock: Stock) -> bool:
    """Return whether the stochastic forecast runs a state-space model's own processes on."""
    return reports_medians(stock) and method_of(stock).process_error is not None


def is_noisy(stock: Stock) -> bool:
    return reports_medians(stock) and FORECAST_NOISE.of(stock) != "none"


def assessed_years(stock: Stock) -> range:
    """Return the assessment's years that the stochastic forecast covers, from its base year."""
    stop = LAST_YEAR.of(stock) + 1
    if not reports_medians(stock):
        return range(stop, stop)
    return range(stop - (2 if BASE_YEAR.of(stock) == "previous" else 1), stop)


def _is_offered(stock: Stock) -> bool:
    can_run = has_intermediate_year(stock) and method_of(stock).draws is not None
    return can_run or reports_medians(stock)


FORECAST_METHOD: Setting[str] = Setting(
    "forecast_method",
    "Forecast method",
    Choice(
        {
            "deterministic": "one projection of the point estimates",
            "stochastic": "SAM's simulation from draws of the assessment, reported as medians",
        }
    ),
    "deterministic",
    "How the ICES catch options and the advice are calculated. "
    "The stochastic forecast needs framework=ices, and a method that has draws.",
    applies=_is_offered,
)
BASE_YEAR: Setting[str] = Setting(
    "base_year",
    "  Base year",
    Choice(
        {
            "last": "the last year of the assessment",
            "previous": "the year before it, so that the last year is simulated",
        },
        {"last": "last year", "previous": "year before"},
    ),
    "last",
    "The year whose N and F are drawn to start the stochastic forecast (SAM's year.base).",
    applies=reports_medians,
)
FORECAST_NOISE: Setting[str] = Setting(
    "forecast_noise",
    "  Noise",
    Choice(
        {
            "all": "draws of the base year, random recruits, and process noise in N and F",
            "no_f": "the same, with no process noise in F (SAM's processNoiseF=FALSE)",
            "none": "one run from the point estimates (SAM's deterministic=TRUE)",
        },
        {"no_f": "none in F"},
    ),
    "all",
    "What is random in the stochastic forecast. With selectivity_years set (SAM's "
    "overwriteSelYears), selectivity is fixed and F has no process noise.",
    applies=reports_medians,
)
EXACT_CATCH: Setting[str] = Setting(
    "exact_catch",
    "  Exact catch",
    yes_or_no(
        "every replicate takes the catch (SAM's catchval.exact)",
        "the median of the replicates is the catch (SAM's catchval and landval)",
    ),
    "no",
    "How the stochastic forecast meets a target catch, such as the intermediate-year catch.",
    applies=reports_medians,
)
STOCHASTIC_SETTINGS: tuple[Setting[Any], ...] = (
    FORECAST_METHOD,
    BASE_YEAR,
    FORECAST_NOISE,
    EXACT_CATCH,
)
