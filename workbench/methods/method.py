"""The one interface of a method. Other subjects ask what it offers, never which it is."""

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
from yearclass.workbench.methods.finding import NO_GUESS, NOTHING_FITTED, Finding

SMALL_STEP = 1e-4


@dataclass(frozen=True)
class Variants:
    """Other histories that the data allow, as one batch."""

    runs: Reconstruction
    curves: Curve | None = None
    parameters: Mapping[str, Array] = field(default_factory=dict)
    """The values of the method's `estimated` parameters, in each."""
    chains: Array | None = None
    """(chain, draw, parameter), if they were drawn by MCMC."""
    across_years: bool = True
    """Whether they vary together rightly from year to year, and not just within each."""


@dataclass(frozen=True)
class DataFit:
    """Arrays are (row, year). A total has one row, and no name for it."""

    row_name: str
    rows: tuple[Label, ...]
    years: tuple[int, ...]
    observed: Array
    expected: Array
    residuals: Array
    kind: str
    """What the residuals are."""


class Rerun(Protocol):
    def __call__(
        self,
        analysis: Analysis,
        *,
        m_times: Array = ...,
        f_times: Array = ...,
        catches: Array | None = ...,
    ) -> Reconstruction:
        """Batches of multiples of M and of the guess of F, or of other catches, in one call."""


OtherCatches = Callable[[Array], Reconstruction]
"""The histories for a batch of catches (batch, age, year)."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Estimation:
    """What a method offers if it is fitted to surveys. `worth` is the last year's size by age."""

    suits: Callable[[Stock], bool]
    """Whether it can take the stock's surveys."""
    data: Callable[[Stock], list[str]]
    fits: Stage[dict[str, DataFit]]
    takes: str = ""
    """Why a survey's table is not among its data."""
    years_past_catch: int = 0
    catch_by_age: bool = False
    """Whether the data named "catch" are by age, and not a total."""
    fleet_settings: Callable[[FleetSettings], tuple[Setting[Any], ...]]
    guess: Callable[[Analysis, Array], Finding] = lambda analysis, worth: NO_GUESS
    size_error: Callable[[Analysis, Array], float | None] = lambda analysis, worth: None
    """Of the log of the last year's size. None is the one that `nearby` gives."""
    peel: Callable[[Stock, int], Stock] | None = None
    """The stock without its last years, if an earlier last_year is not enough."""
    linearised: Stage[OtherCatches] | None = None
    """The fit's first-order answer to other catches. It raises `NoData` if it has none."""
    undetermined: str = "the indices do not determine every F."
    """Why there may be no standard errors."""
    against_dome: str = "Analyse fewer ages (last_age), and compare."


@dataclass(frozen=True, kw_only=True, eq=False)
class ProcessError:
    """What a method offers if survival is random in it, and its last years are quick to draw."""

    last_years: Callable[[Analysis, int, int], Variants]
    """So many of the history's last years, in so many draws."""
    survival_sd: Stage[Array]
    """Of log numbers about what last year's would leave, at each age but the first."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Method(Subject):
    name: str
    help: str
    key: str = ""
    """What picks it from the ways to tune, if not its first letter."""
    history: Stage[Reconstruction]
    needs: Callable[[Stock], bool] = has_catch
    allows_gaps: bool = False
    """Whether it runs with catches missing, and gives its own in their place."""

    follows: Mapping[Setting[Any], tuple[Setting[Any], ...]] = field(default_factory=dict)
    """Those of its settings that stand after another subject's, in that one's section."""
    more_inputs: Callable[[str], Input | None] = lambda name: None
    """Input tables whose names depend on the stock's fleets."""
    main_settings: tuple[Setting[Any], ...] = ()
    """The two or three that an analyst changes most, which stand in the short forms."""
    forms: Mapping[str, Section] = field(default_factory=dict)
    """The settings that stand beside one of its tables."""
    configuration: tuple[Result, ...] = ()
    """Those of its tables that say how it is set up, which also stand beside its results."""
    figures: Stage[list[Figure]] = lambda analysis: []
    """What leads the headline beside its tables."""
    choices: Callable[[Stock, str, Collection[Cell]], list[Link]] = lambda stock, table, cells: []
    """What it offers to do with the cells that are selected in a table."""
    defaults: Mapping[str, Callable[[Stock], Any]] = field(default_factory=dict)

    rerun: Rerun | None = None
    """For a method that starts from a guess."""
    estimation: Estimation | None = None
    delta_method_runs: Stage[Variants] | None = None
    """The history, `SMALL_STEP` standard errors away in each independent direction."""
    draws: Stage[Variants] | None = None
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
        groups = (*(section.settings for section in self.sections), *self.follows.values())
        return {setting.key: setting for group in groups for setting in group}


def _no_history(analysis: Analysis) -> Reconstruction:
    window(analysis)
    raise NoData(NO_CATCH)


_NO_METHOD = Method(name="", help="", history=_no_history)


def methods(stock: Stock) -> Sequence[Method]:
    return stock.declared.methods


def _usual(stock: Stock) -> str:
    return next((each for each in methods(stock) if each.needs(stock)), methods(stock)[0]).name


METHOD: Setting[str] = Setting(
    "method",
    "Method",
    Choice({}),  # The catalogue lists them.
    Derived("pope, or statistical for a stock with no catch at age", _usual),
    "How numbers and F are worked out.",
    applies=has_history,
)


def method_of(stock: Stock) -> Method:
    """The one that is chosen or, if the stock lacks its data, one that offers nothing."""
    name = stock.settings.get(METHOD.key) or _usual(stock)
    return next(
        (each for each in methods(stock) if each.name == name and each.needs(stock)), _NO_METHOD
    )


def from_guess(stock: Stock) -> bool:
    return method_of(stock).rerun is not None


def follows_data(stock: Stock) -> bool:
    """Whether the history would change with the catch, or with fewer years."""
    return from_guess(stock) or method_of(stock).estimation is not None


def ways_to_tune(stock: Stock) -> list[Method]:
    return [
        each
        for each in methods(stock)
        if each.needs(stock) and each.estimation and each.estimation.suits(stock)
    ]


def can_run(method: Method, stock: Stock) -> bool:
    """Whether gaps in the catch would not stop it."""
    catch = stock.tables.get("catch")
    return method.allows_gaps or (catch is not None and not np.isnan(catch.values).any())


def only_for(
    analysis: Analysis, offers: Callable[[Method], object], what: str = "This is"
) -> NoData:
    *rest, last = (each.name for each in analysis.read(methods) if offers(each))
    names = f"s {', '.join(rest)} and {last}" if rest else f" {last}"
    lacks = f" {NO_CATCH}" * (analysis.read(method_of) is _NO_METHOD)
    return NoData(f"{what} for the method{names}.{lacks}")
