"""The interface of an assessment method. Other subjects ask what it offers, never its name."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.forecast.recruitment import Curve
from yearclass.engine.reconstruction import Reconstruction
from yearclass.workbench.core.headline import Figure
from yearclass.workbench.core.kinds import Choice
from yearclass.workbench.core.layouts import Input
from yearclass.workbench.core.problems import Cell, Label, NoData
from yearclass.workbench.core.setting import Derived, Setting
from yearclass.workbench.core.sheet import Link, Result
from yearclass.workbench.core.stages import Analysis, Stage
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.subject import Section, Subject
from yearclass.workbench.data.fleet_settings import FleetSettings
from yearclass.workbench.data.settings import has_catch, has_history
from yearclass.workbench.data.window import NO_CATCH, window
from yearclass.workbench.methods.finding import NOTHING_FITTED, TERMINAL_F_ESTIMATED, Finding

SMALL_STEP = 1e-4


@dataclass(frozen=True)
class HistoryBatch:
    """A batch of alternative histories that express uncertainty, such as posterior draws."""

    runs: Reconstruction
    curves: Curve | None = None
    parameters: Mapping[str, Array] = field(default_factory=dict)
    """The values of the method's `estimated` parameters in each history."""
    chains: Array | None = None
    """(chain, draw, parameter), if they were drawn by MCMC."""
    across_years: bool = True
    """Whether their covariance is correct between years, and not only within each year."""


@dataclass(frozen=True)
class DataFit:
    """Observed and fitted values of one data set, as (row, year). A total has one unnamed row."""

    row_name: str
    rows: tuple[Label, ...]
    years: tuple[int, ...]
    observed: Array
    expected: Array
    residuals: Array
    kind: str
    """The kind of residual, such as "log residuals"."""
    is_composition: bool = False


class Rerun(Protocol):
    def __call__(
        self,
        analysis: Analysis,
        *,
        m_times: Array = ...,
        f_times: Array = ...,
        catches: Array | None = ...,
    ) -> Reconstruction:
        """Return a batch of histories, for multipliers of M and terminal F or other catches."""


OtherCatches = Callable[[Array], Reconstruction]
"""A function that returns the histories for a batch of catches (batch, age, year)."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Estimation:
    """What a method offers if it is fitted to surveys.

    `total_at_age` is each age's part of the last year's stock size, which is usually SSB.
    """

    accepts: Callable[[Stock], bool]
    """Whether the method can use the stock's surveys."""
    data: Callable[[Stock], list[str]]
    """The names of the data sets that it may be fitted to."""
    fits: Stage[dict[str, DataFit]]
    why_left_out: str = ""
    """The reason to give when a survey's table is left out."""
    years_past_catch: int = 0
    catch_by_age: bool = False
    """Whether the data named "catch" are by age, and not a total."""
    fleet_settings: Callable[[FleetSettings], tuple[Setting[Any], ...]]
    terminal_f_check: Callable[[Analysis, Array], Finding] = lambda analysis, total_at_age: (
        TERMINAL_F_ESTIMATED
    )
    """The check on how much of terminal F is assumed."""
    terminal_log_se: Callable[[Analysis, Array], float | None] = lambda analysis, total_at_age: None
    """The standard error of the last year's log size. With None, the delta method gives it."""
    peel: Callable[[Stock, int], Stock] | None = None
    """Makes the stock for a retrospective peel, if an earlier last_year is not enough."""
    linearised: Stage[OtherCatches] | None = None
    """The fit's linear approximation in the catches. It raises `NoData` if there is none."""
    why_no_errors: str = "the indices do not determine every F."
    """Why there may be no standard errors."""
    dome_advice: str = "Analyse fewer ages (last_age), and compare."
    """The advice to give when the check on cryptic biomass fails."""


@dataclass(frozen=True, kw_only=True, eq=False)
class ProcessError:
    """What a method offers if survival has process error, and its last years are quick to draw."""

    last_years: Callable[[Analysis, int, int], HistoryBatch]
    """Draws the history's last years, given the number of years and the number of draws."""
    survival_sd: Stage[Array]
    """The SD of the process error in log numbers, at each age but the first."""
    next_f: Callable[[Analysis, Array, Array], Array] = lambda analysis, f, normals: f
    """Returns F a year later, given F and standard normal numbers. All three are (..., age)."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Method(Subject):
    """An assessment method: how it estimates the history, and what else it offers."""

    name: str
    help: str
    key: str = ""
    """The key that picks it from the menu of tuned methods, if not its first letter."""
    history: Stage[Reconstruction]
    needs: Callable[[Stock], bool] = has_catch
    allows_gaps: bool = False
    """Whether it runs with catches missing, and gives its own in their place."""

    settings_after: Mapping[Setting[Any], tuple[Setting[Any], ...]] = field(default_factory=dict)
    """Its settings that are shown after another subject's setting, in that setting's section."""
    more_inputs: Callable[[str], Input | None] = lambda name: None
    """Input tables whose names depend on the stock's fleets."""
    main_settings: tuple[Setting[Any], ...] = ()
    """The two or three settings that an analyst changes most. The short forms show them."""
    forms: Mapping[str, Section] = field(default_factory=dict)
    """The settings to show beside a table, by the table's name."""
    configuration: tuple[Result, ...] = ()
    """The tables that show its configuration. They are also listed with its results."""
    figures: Stage[list[Figure]] = lambda analysis: []
    """The figures that come first in the headline, beside its tables."""
    choices: Callable[[Stock, str, Collection[Cell]], list[Link]] = lambda stock, table, cells: []
    """The actions that it offers for the selected cells of a table."""
    defaults: Mapping[str, Callable[[Stock], Any]] = field(default_factory=dict)

    rerun: Rerun | None = None
    """Only an untuned method, which assumes terminal F, has this."""
    estimation: Estimation | None = None
    delta_method_runs: Stage[HistoryBatch] | None = None
    """The history, `SMALL_STEP` standard errors away in each independent direction."""
    draws: Stage[HistoryBatch] | None = None
    process_error: ProcessError | None = None
    """With this, the forecast starts from draws unless it is told not to."""
    estimated: Callable[[Stock], Collection[str]] = lambda stock: ()
    """Which of "m" and "steepness" it estimates."""
    curve_shape: Callable[[Stock], str] = lambda stock: "mean"
    curve: Stage[Curve] | None = None
    """The recruitment curve that it estimates."""

    convergence: Stage[Finding] = lambda analysis: NOTHING_FITTED
    checks: Mapping[str, Stage[Finding]] = field(default_factory=dict)
    """Its own rows of the verdict."""

    @cached_property
    def settings(self) -> dict[str, Setting[Any]]:
        groups = (*(section.settings for section in self.sections), *self.settings_after.values())
        return {setting.key: setting for group in groups for setting in group}


def _no_history(analysis: Analysis) -> Reconstruction:
    window(analysis)
    raise NoData(NO_CATCH)


_NO_METHOD = Method(name="", help="", history=_no_history)


def methods(stock: Stock) -> Sequence[Method]:
    return stock.declared.methods


def _default_method(stock: Stock) -> str:
    return next((each for each in methods(stock) if each.needs(stock)), methods(stock)[0]).name


METHOD: Setting[str] = Setting(
    "method",
    "Method",
    Choice({}),  # The catalogue lists them.
    Derived("pope, or statistical for a stock with no catch at age", _default_method),
    "The assessment method that estimates numbers and F at age.",
    applies=has_history,
)


def method_of(stock: Stock) -> Method:
    """Return the chosen method or, if the stock lacks its data, one that offers nothing."""
    name = stock.settings.get(METHOD.key) or _default_method(stock)
    return next(
        (each for each in methods(stock) if each.name == name and each.needs(stock)), _NO_METHOD
    )


def is_untuned(stock: Stock) -> bool:
    """Return whether the method is an untuned VPA, which starts from an assumed terminal F."""
    return method_of(stock).rerun is not None


def depends_on_catch(stock: Stock) -> bool:
    """Return whether the history would change with the catch, or with fewer years."""
    return is_untuned(stock) or method_of(stock).estimation is not None


def tuned_methods(stock: Stock) -> list[Method]:
    """Return the methods that can be fitted to this stock's surveys."""
    return [
        each
        for each in methods(stock)
        if each.needs(stock) and each.estimation and each.estimation.accepts(stock)
    ]


def can_run(method: Method, stock: Stock) -> bool:
    """Return whether the catch is complete, or the method allows gaps in it."""
    catch = stock.tables.get("catch")
    return method.allows_gaps or (catch is not None and not np.isnan(catch.values).any())


def not_offered_error(
    analysis: Analysis, offers: Callable[[Method], object], what: str = "This is"
) -> NoData:
    """Return the error that names the methods which offer a result."""
    *rest, last = (each.name for each in analysis.read(methods) if offers(each))
    names = f"s {', '.join(rest)} and {last}" if rest else f" {last}"
    lacks = f" {NO_CATCH}" if analysis.read(method_of) is _NO_METHOD else ""
    return NoData(f"{what} only for the method{names}.{lacks}")
