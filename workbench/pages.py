"""The pages. Each names its tables, its form and its charts."""

from collections.abc import Callable
from dataclasses import dataclass

from yearclass.workbench.analysis.stages import Analysis
from yearclass.workbench.inputs.catalogue import INPUTS
from yearclass.workbench.results import headline
from yearclass.workbench.settings.catalogue import FLEETS
from yearclass.workbench.settings.fleets import fleet_of
from yearclass.workbench.settings.forecast import starts_typed
from yearclass.workbench.settings.window import has_history
from yearclass.workbench.stock import Stock

Names = Callable[[Stock], tuple[str, ...]]


@dataclass(frozen=True)
class Page:
    title: str
    tabs: Names
    """The tables with a tab of their own. Any other can be picked by name."""
    sections: tuple[str, ...]
    charts: Names
    """In order of importance: a larger terminal shows more of them."""
    figures: Callable[[Analysis], list[headline.Figure]]


def _names(*parts: str | tuple[Callable[[Stock], bool], str] | Names) -> Names:
    """Names with spaces between. Those paired with a test are for the stocks that pass it."""

    def names(stock: Stock) -> tuple[str, ...]:
        found: list[str] = []
        for part in parts:
            if isinstance(part, tuple):
                found += part[1].split() if part[0](stock) else []
            else:
                found += part.split() if isinstance(part, str) else part(stock)
        return tuple(found)

    return names


def _other_inputs(stock: Stock) -> tuple[str, ...]:
    """The stock's tables that have no tab on every stock."""
    usual = ("catch", "weights", "maturity", "m", "plan", "future-biology", "start-numbers")
    named = [name for name in INPUTS if name in stock.tables and name not in usual]
    return (*named, *sorted(filter(fleet_of, stock.tables), key=fleet_of))


def _has(table: str) -> Callable[[Stock], bool]:
    return lambda stock: table in stock.tables


_MATURE = _has("maturity")

HISTORY = Page(
    "History",
    tabs=_names(
        "catch weights maturity m",
        "numbers f biomass ssb summary production sensitivity",
        _other_inputs,
    ),
    sections=("Analysis", "Starting the cohorts", "Summaries", "Sensitivity", "Units", FLEETS),
    charts=_names("biomass mean-f recruitment ssb catch cohort f-at-age range production"),
    figures=headline.history_figures,
)
FORECAST = Page(
    "Forecast",
    tabs=_names(
        "plan projection catch-options goal-seek risk risk-by-f future-biology",
        (starts_typed, "start-numbers calibration"),
    ),
    sections=("Forecast", "Recruitment", "Risk and goal seek", "Future biology"),
    charts=_names(
        "future-biomass future-catch",
        (_MATURE, "future-ssb"),
        "risk future-f future-recruits",
        (_MATURE, "rebuilding stock-recruit"),
        "cumulative-catch risk-by-f",
    ),
    figures=headline.forecast_figures,
)
TARGETS = Page(
    "Targets",
    tabs=_names("reference-points status per-recruit equilibrium stock-recruit future-biology"),
    sections=("Reference points", "Recruitment", "Future biology"),
    charts=_names(
        (_MATURE, "steady-yield kobe ypr depletion stock-recruit steady-biomass spr"),
        (lambda stock: not _MATURE(stock), "ypr steady-yield steady-biomass"),
    ),
    figures=headline.target_figures,
)
COMPARE = Page(
    "Compare",
    tabs=_names("scenarios differences"),
    sections=("Forecast", "Risk and goal seek"),
    charts=_names(
        "compare-biomass compare-catch compare-risk",
        (_MATURE, "compare-ssb"),
        "compare-f compare-cumulative-catch compare-recruits",
    ),
    figures=headline.forecast_figures,
)
PAGES = (HISTORY, FORECAST, TARGETS, COMPARE)


def first_page(stock: Stock) -> Page:
    return HISTORY if has_history(stock) and not starts_typed(stock) else FORECAST
