"""The pages. Each names its tables, its form and its charts."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module

from yearclass.workbench.biology.building.catch import has_any_effort
from yearclass.workbench.catalogue import ANALYSIS, INPUTS
from yearclass.workbench.core.headline import Figure
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.subject import Section
from yearclass.workbench.data.fleet_settings import fleet_of
from yearclass.workbench.data.settings import has_ages, has_catch, has_history, has_maturity
from yearclass.workbench.history.settings import starts_typed
from yearclass.workbench.methods.data_fits import RESIDUALS, fitted_data
from yearclass.workbench.methods.forms import FLEETS
from yearclass.workbench.methods.method import from_guess, method_of

Names = Callable[[Stock], tuple[str, ...]]


@dataclass(frozen=True)
class Page:
    title: str
    tabs: Names
    """The tables with a tab of their own. Any other can be picked by name."""
    sections: tuple[str, ...]
    charts: Names
    """In order of importance: a larger terminal shows more of them."""
    headline: str
    """The module of `results` whose `figures` are always on screen."""

    def figures(self, analysis: Analysis) -> list[Figure]:
        return list(import_module(f"{__package__}.{self.headline}").figures(analysis))

    def sections_beside(self, stock: Stock, table: str) -> tuple[Section, ...]:
        known = {
            each.title: each
            for each in (ANALYSIS, FLEETS, *stock.declared.sections, *method_of(stock).sections)
        }
        return tuple(
            known[title] for title in SECTIONS_OF_TABLE.get(table, self.sections) if title in known
        )

    def charts_beside(self, stock: Stock, table: str) -> tuple[str, ...]:
        """The page's charts, after any that belong with the table that is shown."""
        data = table.removeprefix(RESIDUALS)
        own = _CHARTS_OF_TABLE.get(table, _names())(stock)
        if data != table or (fleet_of(table) and table in fitted_data(stock)):
            own = (f"fit-{data}", RESIDUALS + data if data != table else "biomass")
        return tuple(dict.fromkeys((*own, *self.charts(stock))))


def _names(*parts: str | tuple[Callable[[Stock], bool], str] | Names) -> Names:
    """Names with spaces between. Those paired with a test are for the stocks that pass it."""

    def names(stock: Stock) -> tuple[str, ...]:
        found: list[str] = []
        for part in parts:
            if isinstance(part, tuple):
                found += part[1].split() if part[0](stock) else []
            else:
                found += part.split() if isinstance(part, str) else part(stock)
        return tuple(dict.fromkeys(found))

    return names


def _other_inputs(stock: Stock) -> tuple[str, ...]:
    """The stock's tables that have no tab on every stock."""
    usual = ("catch", "weights", "maturity", "m", "plan", "future-biology", "start-numbers")
    named = [name for name in INPUTS if name in stock.tables and name not in usual]
    return (*named, *sorted(filter(fleet_of, stock.tables), key=fleet_of))


def _has(table: str) -> Callable[[Stock], bool]:
    return lambda stock: table in stock.tables


def _residual_tables(stock: Stock) -> tuple[str, ...]:
    return tuple(RESIDUALS + data for data in fitted_data(stock))


def _fit_charts(stock: Stock) -> tuple[str, ...]:
    """Lines for the totals, and shaded residuals for what is by age or length."""
    totals = ("total", "effort", "catch")
    return tuple(
        ("fit-" if data.startswith(totals) else RESIDUALS) + data for data in fitted_data(stock)
    )


def has_errors(stock: Stock) -> bool:
    return method_of(stock).draws is not None


SECTIONS_OF_TABLE = {
    "catch-curves": ("Catch curves", "Age composition"),
    "m-estimates": ("Catch curves", "Age composition"),
    "built-catch": ("Building the catch", "Units"),
    "built-weights": ("Growth curves", "Units"),
    "growth-fit": ("Growth curves",),
    "built-maturity": ("Maturity ogive",),
    "built-ages": ("Ages from lengths",),
    "cpue": ("Analysis",),
}
"""The tables that bring a form of their own."""
_RETROSPECTIVES = _names((has_maturity, "retro-ssb"), "retro-mean_f retro-recruits")
_CHARTS_OF_TABLE = {
    "sensitivity": _names("range"),
    "production": _names("production"),
    "fitted-selectivity": _names("fitted-selectivity"),
    "profile": _names("profile"),
    "retrospective": _RETROSPECTIVES,
    "intervals": _names("biomass mean-f"),
    "posterior": _names(
        (has_maturity, "posterior-depletion"),
        (lambda stock: "m" in method_of(stock).estimated(stock), "posterior-m"),
        (lambda stock: "steepness" in method_of(stock).estimated(stock), "posterior-steepness"),
        "posterior-mean_f",
    ),
    "catchability": _names("catchability"),
    "leave-one-out": _names((has_maturity, "without-ssb"), "without-mean_f"),
    "survivors": _names(_fit_charts),
    "influence": _names("influence"),
    "turnover": _names("life-biomass life-numbers"),
    "mortality": _names("mortality life-z"),
    "mean-mortality": _names("mortality life-yield"),
    "catch-curves": _names("catch-curve cohort-curves"),
    "m-estimates": _names("catch-curve z-and-effort"),
    "cpue": _names("cpue biomass"),
    "built-catch": _names("built-catch catch-shares"),
    "built-weights": _names("built-weights life-growth"),
    "growth-fit": _names("growth-curve length-weight"),
    "built-maturity": _names("built-maturity"),
    "built-ages": _names("lengths built-ages"),
    "suspects": _names((has_ages, "catch-shares strong-cohorts")),
    "risk": _names("risk"),
    "risk-by-f": _names("risk-by-f"),
    "calibration": _names("calibration"),
    "per-recruit": _names("ypr", (has_maturity, "spr")),
    "equilibrium": _names("steady-yield steady-biomass"),
    "status": _names((has_maturity, "depletion kobe")),
    "stock-recruit": _names("stock-recruit"),
}

HISTORY = Page(
    "History",
    tabs=_names(
        lambda stock: ("catch" if has_catch(stock) or not has_history(stock) else "fishery",),
        (_has("fishery-ages"), "fishery-ages"),
        "weights maturity m numbers f biomass ssb summary production",
        (from_guess, "sensitivity"),
        _other_inputs,
    ),
    sections=(
        *("Analysis", "Tuning", "Starting the cohorts", "Statistical model", "Weight of the data"),
        *("Summaries", "Sensitivity", "Units", "Fleets"),
    ),
    charts=_names(
        "biomass mean-f recruitment ssb catch cohort f-at-age", (from_guess, "range"), "production"
    ),
    headline="history.tables_by_year",
)
CHECKS = Page(
    "Checks",
    tabs=_names(
        "verdict",
        (has_catch, "suspects"),
        lambda stock: tuple(each.name for each in method_of(stock).tables),
        _residual_tables,
        (
            lambda stock: len({fleet_of(data) for data in fitted_data(stock)} - {""}) > 1,
            "leave-one-out",
        ),
        (has_history, "retrospective"),
        (has_catch, "influence"),
        (has_history, "influence-of-settings"),
        (has_errors, "intervals"),
        (has_errors, "posterior"),
        "suspects",
    ),
    sections=(
        "Diagnostics",
        "Tuning",
        "Analysis",
        "Statistical model",
        "Weight of the data",
        "Fleets",
    ),
    charts=_names(
        _fit_charts,
        (lambda stock: method_of(stock).curve is not None, "fitted-selectivity biomass"),
        (has_ages, "catch-shares strong-cohorts f-map"),
        "cohort-curves",
        (from_guess, "retro-mean_f retro-recruits"),
    ),
    headline="history.tables_by_year",
)
BIOLOGY = Page(
    "Biology",
    tabs=_names(
        "life-table turnover mortality mean-mortality catch-curves m-estimates",
        (has_any_effort, "cpue"),
        "built-catch built-weights growth-fit built-maturity built-ages",
    ),
    sections=("Life table", "Age composition"),
    charts=_names(
        "life-biomass life-m mortality life-yield life-growth catch-curve life-z life-numbers",
        (has_any_effort, "cpue"),
    ),
    headline="biology.tables",
)
FORECAST = Page(
    "Forecast",
    tabs=_names(
        "plan projection catch-options goal-seek risk risk-by-f future-biology",
        (starts_typed, "start-numbers calibration"),
        (has_errors, "decision"),
    ),
    sections=("Forecast", "Recruitment", "Risk and goal seek", "Future biology"),
    charts=_names(
        "future-biomass future-catch",
        (has_maturity, "future-ssb"),
        "risk future-f future-recruits",
        (has_maturity, "rebuilding stock-recruit"),
        "cumulative-catch risk-by-f",
    ),
    headline="advice.forecast_tables",
)
TARGETS = Page(
    "Targets",
    tabs=_names("reference-points status per-recruit equilibrium stock-recruit future-biology"),
    sections=("Reference points", "Recruitment", "Future biology"),
    charts=_names(
        (has_maturity, "steady-yield kobe ypr depletion stock-recruit steady-biomass spr"),
        (lambda stock: not has_maturity(stock), "ypr steady-yield steady-biomass"),
    ),
    headline="advice.reference_tables",
)
COMPARE = Page(
    "Compare",
    tabs=_names("scenarios differences"),
    sections=("Forecast", "Risk and goal seek"),
    charts=_names(
        "compare-biomass compare-catch compare-risk",
        (has_maturity, "compare-ssb"),
        "compare-f compare-cumulative-catch compare-recruits",
    ),
    headline="advice.forecast_tables",
)
PAGES = (HISTORY, CHECKS, BIOLOGY, FORECAST, TARGETS, COMPARE)


def first_page(stock: Stock) -> Page:
    return HISTORY if has_history(stock) and not starts_typed(stock) else FORECAST
