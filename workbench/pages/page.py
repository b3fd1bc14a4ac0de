"""One page: its tables, its form, its charts and its headline."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from yearclass.workbench.advice.forecast.tables import CATCH_OPTIONS
from yearclass.workbench.advice.framework import framework_of
from yearclass.workbench.core.chart import NamedChart
from yearclass.workbench.core.headline import Figure
from yearclass.workbench.core.layouts import Input
from yearclass.workbench.core.sheet import Result
from yearclass.workbench.core.stages import Stage
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.subject import Section
from yearclass.workbench.pages import companions
from yearclass.workbench.pages.forms import Form

Tab = Input | Result


@dataclass(frozen=True)
class Page:
    title: str
    tabs: Callable[[Stock], Iterable[Tab]]
    """The tables with a tab of their own, the answer first."""
    form: Form
    charts: Callable[[Stock], Iterable[NamedChart]]
    """In order of importance: a larger terminal shows more of them."""
    figures: Stage[list[Figure]]
    """The headline figures, which are always on screen."""
    rare: tuple[Tab, ...] = ()
    """Its other tables, which are picked by name."""

    def tab_names(self, stock: Stock) -> tuple[str, ...]:
        return tuple(dict.fromkeys(tab.name for tab in self.tabs(stock)))

    def table_names(self, stock: Stock) -> tuple[str, ...]:
        return tuple(dict.fromkeys(tab.name for tab in (*self.tabs(stock), *self.rare)))

    def form_beside(self, stock: Stock, table: str) -> Section:
        return companions.form(stock, table) or self.form(stock)

    def figures_beside(self, stock: Stock, table: str) -> Stage[list[Figure]]:
        return companions.figures(stock, table) or self.figures

    def gives_advice(self, stock: Stock, table: str) -> bool:
        """Return whether this table is the advice, which has first claim on the screen's room."""
        return table == CATCH_OPTIONS.name and framework_of(stock).options_start_with_advice

    def chart_names(self, stock: Stock, table: str = "") -> tuple[str, ...]:
        """Return the page's charts, after any that belong with the table that is shown."""
        usual = (chart.name for chart in self.charts(stock) if chart.applies(stock))
        return tuple(dict.fromkeys((*companions.charts(stock, table), *usual)))
