"""The interface of an advice framework. Other code asks what it offers, never its name."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from yearclass.engine.arrays import Array
from yearclass.engine.forecast.projection import Projection
from yearclass.engine.forecast.rules import HarvestRule
from yearclass.workbench.core.chart import NamedChart
from yearclass.workbench.core.headline import Figure
from yearclass.workbench.core.kinds import Choice, Number, OrAuto
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.setting import Setting, automatic
from yearclass.workbench.core.sheet import Result, Sheet
from yearclass.workbench.core.stages import Analysis, Stage
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.subject import Section, Subject
from yearclass.workbench.data.settings import has_maturity


@dataclass(frozen=True)
class Forecast:
    years: range
    run: Projection
    """Its arrays are (replicate, year)."""
    next_ssb: Array
    """The SSB in the year after each year's catch."""


@dataclass(frozen=True)
class Advice:
    """The catch and F of the advice year, for all that shows them."""

    year: int
    catch: float
    f: float
    basis: str
    """Why F has this value, as a sentence with no full stop."""
    by_rule: bool = False
    """Whether an adopted rule gave it. If not, it is only what the plan's forecast takes."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Framework(Subject):
    """A way of giving advice: its conventions, its reference points and what it reports."""

    name: str
    title: str
    help: str

    # Conventions of the forecast
    defaults: Mapping[str, Callable[[Stock], Any]] = field(default_factory=dict)
    """The derived defaults of shared settings that it replaces, by key."""
    has_intermediate_year: bool = False
    """Whether a year of assumed catch lies between the last catch and the advice year."""
    status_quo_is_last_f: bool = False
    """Whether F status quo is the last year's F, and not the mean of recent years."""
    yield_is_landings: bool = False
    """Whether only landings are yield, and catch weights are built from landings and discards."""
    rules: Mapping[str, Callable[[Analysis, float], HarvestRule]]
    """Its harvest rules, given a target F, by name. Any stock's plan may choose one of them."""
    rules_with_own_f: Mapping[str, Stage[HarvestRule]] = field(default_factory=dict)
    """Its rules that do not take the reference F as their target."""

    # Reference points
    limit_ssb: Stage[Array]
    """The limit in tonnes, as (replicate, 1) or as one value for all."""
    limit_biomass: Stage[Array]
    """The same, for a risk to total biomass."""
    limit_name: Stage[str]
    counts_depletion: bool = False
    """Whether its limit and target are shares of the unfished stock, which move with the inputs."""
    adopted_f: Stage[float] | None = None
    """The adopted Fmsy. It is the reference F, unless another is chosen."""
    adopted_trigger: Stage[float] | None = None
    proposed_points: Result | None = None
    has_rule: Callable[[Stock], bool] = lambda stock: False
    """Whether the reference points that its advice rule needs are adopted."""
    outdated_points: Callable[[Stock, Stock], str] = lambda before, after: ""
    """A message, if an edit changes the basis of the adopted reference points."""

    # What it reports
    reported_forecast: Stage[Forecast]
    reports_means: bool
    """Whether `reported_forecast` is the replicates, whose means are shown."""
    advice: Stage[Advice]
    statement: Stage[str]
    """The advice in a few sentences, to head a report."""
    options: Stage[Sheet]
    options_start_with_advice: bool = False
    """Whether the first catch option is the advice, with its basis, in whole tonnes."""
    status: Stage[Sheet]
    figures: Stage[list[Figure]] = lambda analysis: []
    """The headline of the advice. With none, the headline is that of the plan's forecast."""
    intermediate_values: Stage[Mapping[str, float]] = lambda analysis: {}
    """The "f", "catch" and "landings" that the advice takes for the intermediate year."""
    points_estimated_here: Stage[bool] = lambda analysis: False
    """Whether the adopted reference points come from `proposed_points`."""
    years_charted_after_advice: int | None = None
    """How far past the advice year its charts go. With None, they show the whole forecast."""

    # Its part of the Advice page
    form: Section
    points_form: Section | None = None
    """The adopted reference points, and the rule that uses them."""
    forms: Mapping[str, Section] = field(default_factory=dict)
    """The settings to show beside a table, by the table's name."""
    charts_beside: Mapping[str, tuple[NamedChart, ...]] = field(default_factory=dict)
    option_tabs: tuple[Result, ...] = ()
    """The tabs that follow the catch options, for a stock with SSB."""
    last_tabs: tuple[Result, ...] = ()
    rare_tabs: tuple[Result, ...] = ()
    """Its tables that can be picked by name, whichever framework is chosen."""


def frameworks(stock: Stock) -> Sequence[Framework]:
    return stock.declared.frameworks


FRAMEWORK: Setting[str] = Setting(
    "framework",
    "Framework",
    Choice({}),  # The catalogue lists them.
    "depletion",
    "The advice framework decides which reference points are used, and how the catch is advised.",
)


def framework_of(stock: Stock) -> Framework:
    name = FRAMEWORK.of(stock)
    return next(each for each in frameworks(stock) if each.name == name)


def counts_depletion(stock: Stock) -> bool:
    return has_maturity(stock) and framework_of(stock).counts_depletion


def adopts_points(stock: Stock) -> bool:
    return framework_of(stock).adopted_f is not None


def has_intermediate_year(stock: Stock) -> bool:
    return framework_of(stock).has_intermediate_year


class OrNone(OrAuto[float]):
    """A number that may be absent. It is stored as auto, and shown as none."""

    def read(self, given: object) -> float | None:
        is_none = isinstance(given, str) and given.strip().lower() == "none"
        return None if is_none else super().read(given)

    def words(self, value: float | None) -> str:
        return "none" if value is None else super().words(value)

    def nudge(self, value: float | None, direction: int) -> float | None:
        if value is None:
            raise StockError("This has no value yet. Type a number to set it.")
        return super().nudge(value, direction)

    @property
    def bounds(self) -> str:
        return f"{self.typed.bounds}, or none"


def _point(key: str, label: str, unit: str, help: str) -> Setting[float | None]:
    kind = Number(above_low=True) if unit == "t" else Number(0, 10, above_low=True, step=0.01)
    return Setting(key, label, OrNone(kind), automatic("none adopted"), help, unit, adopts_points)


BLIM = _point(
    "blim", "Blim", "t", "The limit reference point for SSB. Below it, recruitment is impaired."
)
BPA = _point(
    "bpa",
    "Bpa",
    "t",
    "The precautionary reference point for SSB. "
    "If estimated SSB is above it, true SSB is very likely above Blim.",
)
BTRIGGER = _point(
    "btrigger", "MSY Btrigger", "t", "The SSB below which the ICES advice rule reduces F from Fmsy."
)
FMSY = _point(
    "fmsy",
    "Fmsy",
    "per year",
    "The F that gives maximum sustainable yield. It is the target of the ICES advice rule.",
)
FPA = _point(
    "fpa",
    "Fpa",
    "per year",
    "The precautionary reference point for F. "
    "It gives a 5% probability that SSB is below Blim (Fp05).",
)
FLIM = _point(
    "flim",
    "Flim",
    "per year",
    "The limit reference point for F. "
    "In the long term it gives a 50% probability that SSB is below Blim.",
)
FMSY_LOWER = _point(
    "fmsy_lower",
    "Fmsy lower",
    "per year",
    "The lower end of the Fmsy range, in which long-term yield is at least 95% of MSY.",
)
FMSY_UPPER = _point(
    "fmsy_upper",
    "Fmsy upper",
    "per year",
    "The upper end of the Fmsy range, in which long-term yield is at least 95% of MSY.",
)
POINTS = (BLIM, BPA, BTRIGGER, FMSY, FPA, FLIM, FMSY_LOWER, FMSY_UPPER)


def _catch(key: str, label: str, unset: str, help: str) -> Setting[float | None]:
    kind = OrNone(Number()) if unset == "none" else OrAuto(Number())
    return Setting(key, label, kind, automatic(unset), help, "t", has_intermediate_year)


INTERIM_CATCH = _catch(
    "interim_catch",
    "Intermediate-year catch",
    "F status quo",
    "The total catch in the year before the advice year. auto is F status quo.",
)
TAC = _catch(
    "tac",
    "Current TAC",
    "the intermediate-year catch",
    "The total allowable catch (TAC) in the intermediate year. "
    "Each catch option is compared with it.",
)
PREVIOUS_ADVICE = _catch(
    "previous_advice",
    "Previous advice",
    "none",
    "The catch advised for the intermediate year. Each catch option is compared with it.",
)
INTERIM_FORM = Section("Intermediate year", (INTERIM_CATCH, TAC, PREVIOUS_ADVICE))
FRAMEWORK_FORM = Section("Adopted points", (FRAMEWORK, *POINTS))
