"""The report's tables and charts, each of which is printed once."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field

from yearclass.workbench.catalogue import chart_named, result_named
from yearclass.workbench.core.chart import Chart, Cursor
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.sheet import Sheet
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.data.titles import table_title
from yearclass.workbench.files.writers import markup
from yearclass.workbench.methods.data_fits import RESIDUALS
from yearclass.workbench.pages.listing import STOCK
from yearclass.workbench.pages.page import Page

_OPEN = ("projection", "reference-points", "scenarios", "life-table")


@dataclass
class Parts:
    """Hands out each table and chart once, so that it stands where it is first asked for."""

    analysis: Analysis
    sheets: dict[str, Sheet]
    drawn: set[str] = field(default_factory=set)

    def chart(self, name: str) -> list[Chart]:
        named = chart_named(name)
        if name in self.drawn or named.on_request or not named.applies(self.analysis.stock):
            return []
        self.drawn.add(name)
        with suppress(StockError):
            return [named.draw(self.analysis, Cursor())]
        return []

    def charts(self, names: Iterable[str]) -> str:
        return markup.panels(chart for name in names for chart in self.chart(name))

    def table(self, name: str, *, opened: bool = True) -> str:
        if name not in self.sheets:
            return ""
        return markup.table(_caption(name), self.sheets.pop(name), opened=opened)

    def grid(self, name: str) -> str:
        return markup.grid(self.sheets.pop(name)) if name in self.sheets else ""

    def rest_of(self, page: Page) -> str:
        stock = self.analysis.stock
        names = (page.tab_names if page is STOCK else page.table_names)(stock)
        tables = (self.table(name, opened=name in _OPEN) for name in names)
        return self.charts(page.chart_names(stock)) + "".join(tables)


def _caption(name: str) -> str:
    data = name.removeprefix(RESIDUALS)
    return result_named(name).help if data == name else f"Residuals: {table_title(data)}"
