"""The charts pane: as many charts as there is room for."""

from dataclasses import replace

from yearclass.tui.calculator import Shown
from yearclass.tui.lines import Line, clipped, fitted, wrapped
from yearclass.tui.panes.latest import Latest
from yearclass.tui.panes.pane import WorkPane
from yearclass.tui.panes.table import TablePane
from yearclass.tui.view import View
from yearclass.workbench.catalogue import chart_named
from yearclass.workbench.core.chart import Chart
from yearclass.workbench.drawing.text import chart_lines
from yearclass.workbench.pages.page import Page

_LEAST_ROWS = 9


class ChartsPane(WorkPane):
    role = "charts"

    def keys(self) -> str:
        return "Left/Right select  Up/Down change  z zoom"

    def __init__(self, view: View, tables: TablePane) -> None:
        super().__init__(view)
        self._tables = tables
        self._orders: dict[tuple[str, ...], list[str]] = {}
        self._usual = Latest(Page.chart_names)
        self._slot = 0
        self._drawn: dict[str, tuple[Chart, int, int, list[Line]]] = {}

    @property
    def order(self) -> list[str]:
        """The page's charts, as the analyst has rearranged them."""
        view = self.view
        usual = self._usual(view.page, view.stock, self._tables.table)
        return self._orders.setdefault(usual, list(usual))

    @property
    def shape(self) -> tuple[int, int]:
        """Charts across, and down, when the pane shares the screen."""
        width, height = self.view.size
        across = 1 if width < 64 else 2 if width < 135 else 3 if width < 210 else 4
        down = max(min(self.usual_height(height) // _LEAST_ROWS, -(-len(self.order) // across)), 1)
        return min(across, len(self.order)), down

    @staticmethod
    def usual_height(screen_height: int) -> int:
        return max((screen_height - 4) * 9 // 20 + (screen_height > 40) * 2, 6)

    @property
    def slot(self) -> int:
        across, down = self.shape
        return min(self._slot, across * down - 1, len(self.order) - 1)

    @property
    def visible_charts(self) -> tuple[str, ...]:
        if self.view.zoomed:
            return (self.order[self.slot],) if self.active else ()
        across, down = self.shape
        return tuple(self.order[: across * down])

    def put(self, name: str) -> None:
        """Show a chart in the selected place, swapping it with the one that was there."""
        order, slot = self.order, self.slot
        if name not in order:
            order.append(name)
        index = order.index(name)
        order[slot], order[index] = order[index], order[slot]

    def move(self, down: int, right: int, *, extend: bool = False) -> None:
        if down or self.view.zoomed:
            others = set(self.visible_charts) - {self.order[self.slot]}
            if len(others) + 1 == len(self.order):
                others = set()
            names = [
                name
                for name in dict.fromkeys(
                    (*self.view.page.chart_names(self.view.stock), *self.order)
                )
                if name not in others
            ]
            step = 1 if down + right > 0 else -1
            self.put(names[(names.index(self.order[self.slot]) + step) % len(names)])
        else:
            self._slot = max(self.slot + right, 0)

    def point_at(self, x: int, y: int) -> None:
        if not self.view.zoomed:
            across, down = self.shape
            self._slot = y * down // self.size.height * across + x * across // self.size.width

    def hint(self) -> str:
        return f"{chart_named(self.order[self.slot]).title}. Enter lists all the charts."

    def draw(self, width: int, height: int) -> list[Line]:
        names, frame = self.visible_charts, self.view.frame
        across, down = (1, 1) if self.view.zoomed else self.shape
        each_width, each_height = width // across, height // down
        lines: list[Line] = [[] for _ in range(height)]
        for index, name in enumerate(names):
            shown = frame.charts.get(name, Shown()) if frame else Shown()
            chart = self._chart(name, shown, each_width - 1, each_height)
            if self.active and name == self.order[self.slot] and chart[0]:
                chart = [[(f"> {chart[0][0][0]}", "cursor"), *chart[0][1:-1]], *chart[1:]]
            for y, line in enumerate(chart[:each_height], start=index // across * each_height):
                lines[y] += fitted(fitted(line, each_width - 1), each_width)
        return lines

    def _chart(self, name: str, shown: Shown[Chart], width: int, height: int) -> list[Line]:
        if (chart := shown.value) is None:
            text = wrapped(shown.problem.text, width - 2) if shown.problem else []
            lines: list[Line] = [[(clipped(chart_named(name).title, width), "title")], []]
            lines += [[(f" {line}", "quiet")] for line in text]
            return lines + [[] for _ in range(height - len(lines))]
        if shown.stale:
            chart = replace(chart, title=f"STALE: {chart.title}")
        if name not in self._drawn or self._drawn[name][:3] != (chart, width, height):
            self._drawn[name] = chart, width, height, chart_lines(chart, width, height)
        return self._drawn[name][3]
