"""The charts pane: as many charts as there is room for."""

from dataclasses import replace

import numpy as np

from yearclass.tui.calculator import Shown
from yearclass.tui.lines import Line, clipped, fitted, wrapped
from yearclass.tui.panes.latest import Latest
from yearclass.tui.panes.pane import WorkPane
from yearclass.tui.panes.table import TablePane
from yearclass.tui.view import View
from yearclass.workbench.catalogue import chart_named
from yearclass.workbench.core.chart import Chart
from yearclass.workbench.drawing.reading import cursor_positions
from yearclass.workbench.drawing.text import Drawing
from yearclass.workbench.pages.page import Page

_LEAST_ROWS = 16
"""Charts grow to twice this height before a second row of them is added."""
_FEWEST_ROWS, _USUAL_OPTIONS = 8, 16
_ROWS_AROUND_TABLE = 8
"""The bars, the table's border and heading, and a second line of the hint."""


class ChartsPane(WorkPane):
    role = "charts"

    def keys(self) -> str:
        return "Left/Right read  Space next  Up/Down change  z zoom"

    def __init__(self, view: View, tables: TablePane) -> None:
        super().__init__(view)
        self._tables = tables
        self._orders: dict[tuple[str, ...], list[str]] = {}
        self._usual = Latest(Page.chart_names)
        self._slot = 0
        self._drawn: dict[str, tuple[tuple[Chart, int, int, bool], Drawing]] = {}
        self._cursors: dict[str, float] = {}
        """The year, age or F that is read off. Until it is moved, it is the last."""

    @property
    def order(self) -> list[str]:
        """Return the page's charts, as the analyst has rearranged them."""
        view = self.view
        usual = self._usual(view.page, view.stock, self._tables.table)
        return self._orders.setdefault(usual, list(usual))

    @property
    def shape(self) -> tuple[int, int]:
        """Return the number of charts across and down, when the pane shares the screen."""
        width = self.view.size.width
        across = 1 if width < 64 else 2 if width < 135 else 3 if width < 210 else 4
        down = max(min(self.height // _LEAST_ROWS, -(-len(self.order) // across)), 1)
        return min(across, len(self.order)), down

    @staticmethod
    def usual_height(screen_height: int) -> int:
        return max(min(screen_height * 7 // 12 - 4, screen_height // 2), 6)

    @property
    def height(self) -> int:
        """Return the rows that the charts take. The advice leaves them only what is spare."""
        view = self.view
        usual = self.usual_height(view.size.height)
        if self.active or not view.page.gives_advice(view.stock, self._tables.table):
            return usual
        sheet = self._tables.shown.value
        rows = max(len(sheet.table.rows) if sheet else 0, _USUAL_OPTIONS)
        spare = view.size.height - _ROWS_AROUND_TABLE - rows
        return min(usual, spare) if spare >= _FEWEST_ROWS else 0

    @property
    def slot(self) -> int:
        across, down = self.shape
        return min(self._slot, across * down - 1, len(self.order) - 1)

    @property
    def visible_charts(self) -> tuple[str, ...]:
        if self.view.zoomed:
            return (self.order[self.slot],) if self.active else ()
        across, down = self.shape
        return tuple(self.order[: across * down]) if self.height else ()

    def put(self, name: str) -> None:
        """Show a chart in the selected place, swapping it with the one that was there."""
        order, slot = self.order, self.slot
        if name not in order:
            order.append(name)
        index = order.index(name)
        order[slot], order[index] = order[index], order[slot]

    def move(self, down: int, right: int, *, extend: bool = False) -> None:
        if not right:
            self._change(1 if down > 0 else -1)
        elif extend:
            self.select(1 if right > 0 else -1)
        else:
            self._move_cursor(right)

    def select(self, step: int) -> None:
        """Select the next chart on screen or, when zoomed, show the page's next chart."""
        if self.view.zoomed:
            self._change(step)
        else:
            self._slot = (self.slot + step) % len(self.visible_charts)

    def _change(self, step: int) -> None:
        others = set(self.visible_charts) - {self.order[self.slot]}
        if len(others) + 1 == len(self.order):
            others = set()
        usual = self.view.page.chart_names(self.view.stock)
        names = [name for name in dict.fromkeys((*usual, *self.order)) if name not in others]
        self.put(names[(names.index(self.order[self.slot]) + step) % len(names)])

    def _move_cursor(self, steps: int) -> None:
        chart = self._shown(self.order[self.slot]).value
        if chart is None or not (places := cursor_positions(chart)).size:
            return
        cursor = min(self._cursors.get(chart.along, np.inf), places[-1])
        stride = 1 if chart.along in ("year", "age") else max(len(places) // 40, 1)
        at = int(np.abs(places - cursor).argmin()) + steps * stride
        self._cursors[chart.along] = float(places[min(max(at, 0), len(places) - 1)])

    def _shown(self, name: str) -> Shown[Chart]:
        return self.view.frame.charts.get(name, Shown()) if self.view.frame else Shown()

    def point_at(self, x: int, y: int) -> None:
        if not self.view.zoomed:
            across, down = self.shape
            self._slot = y * down // self.size.height * across + x * across // self.size.width

    def hint(self) -> str:
        return f"{chart_named(self.order[self.slot]).title}. Enter lists all the charts."

    def draw(self, width: int, height: int) -> list[Line]:
        names = self.visible_charts
        across, down = (1, 1) if self.view.zoomed else self.shape
        each_width, each_height = width // across, height // down
        gap = 1 if across == 1 else 2 if each_width < 48 else 3
        lines: list[Line] = [[] for _ in range(height)]
        for index, name in enumerate(names):
            chart = self._chart(name, each_width - gap, each_height)
            for y, line in enumerate(chart[:each_height], start=index // across * each_height):
                lines[y] += fitted(fitted(line, each_width - gap), each_width)
        return lines

    def _chart(self, name: str, width: int, height: int) -> list[Line]:
        shown, selected = self._shown(name), self.active and name == self.order[self.slot]
        if (chart := shown.value) is None:
            text = wrapped(shown.problem.text, width - 2) if shown.problem else []
            title = clipped(chart_named(name).title, width)
            lines: list[Line] = [[(title, "cursor" if selected else "title")], []]
            lines += [[(f" {line}", "quiet")] for line in text]
            return lines + [[] for _ in range(height - len(lines))]
        if shown.stale:
            chart = replace(chart, title=f"STALE: {chart.title}")
        wanted = chart, width, height, self.view.marks
        if name not in self._drawn or self._drawn[name][0] != wanted:
            self._drawn[name] = wanted, Drawing(*wanted)
        cursor = self._cursors.get(chart.along, np.inf) if self.active else None
        return self._drawn[name][1].lines(cursor, selected=selected)
