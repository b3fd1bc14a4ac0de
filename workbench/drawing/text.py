"""Draws a chart as lines of text: a title with its reading and key, the plot, and the axes."""

from itertools import product

from yearclass.workbench.core.chart import Chart
from yearclass.workbench.core.wording import plain
from yearclass.workbench.drawing.axes import position_axis, x_scale, x_title
from yearclass.workbench.drawing.cells import Line, Span, length, shortened, spans
from yearclass.workbench.drawing.heat import heat_plot
from yearclass.workbench.drawing.plot import line_plot
from yearclass.workbench.drawing.reading import Reading, read_off
from yearclass.workbench.drawing.waterfall import waterfall_lines

__all__ = ["Drawing", "Line", "Span", "chart_lines"]

LEAST_WIDTH, LEAST_HEIGHT = 20, 6
_GAP = ("  ", "")
_MARGIN = 2
"""After the keys, so that they are not read with the next chart's title."""


def chart_lines(chart: Chart, width: int, height: int, *, marks: bool = True) -> list[Line]:
    """Return exactly `height` lines, none wider than `width`. With `marks`, no tint is used."""
    return Drawing(chart, width, height, marks).lines()


class Drawing:
    """A chart at one size. Moving the cursor over it does not plot it again."""

    def __init__(self, chart: Chart, width: int, height: int, marks: bool) -> None:
        self.chart, self.width, self.height = chart, width, height
        self._fits = width >= LEAST_WIDTH and height >= LEAST_HEIGHT
        if chart.waterfall or not self._fits:
            return
        self._plot = (
            heat_plot(chart.heat, width, height - 2, marks)
            if chart.heat
            else line_plot(chart, width, height - 2, marks)
        )
        self._latest = None if chart.note else read_off(chart, self._plot.scale, None)
        self._keys: list[Line] = []
        self._spare_keys: Line = []
        self._place_keys(marks)
        self._body = [self._plot.cells.line(row) for row in range(self._plot.cells.height)]
        self._x_labels = self._label_x()

    def lines(self, cursor: float | None = None, *, selected: bool = False) -> list[Line]:
        ink = "cursor" if selected else "title"
        named: list[Line] = [[(shortened(self.chart.title, self.width), ink)]]
        if not self._fits:
            return _padded(named, self.height)
        if levels := self.chart.waterfall:
            steps = waterfall_lines(levels, self.chart.unit, self.width, self.height - 1)
            return _padded(named + steps, self.height)
        plot, cells = self._plot, self._plot.cells
        reading = self._latest if cursor is None else read_off(self.chart, plot.scale, cursor)
        body, x_labels = list(self._body), list(self._x_labels)
        if cursor is not None and reading:
            column = cells.column(reading.x)
            under = x_labels[plot.gutter + 1 + column][0]
            x_labels[plot.gutter + 1 + column] = ("▲" if under == " " else under, "cursor")
            if not self.chart.heat:
                body[cells.row(reading.y)] = cells.line(cells.row(reading.y), column)
        for row, line in enumerate(body):
            label = plot.y_labels.get(row, "").rjust(plot.gutter)
            rule = " " if self.chart.heat else "┤" if row in plot.y_labels else "│"
            body[row] = [(label, "quiet"), (rule, "focus" if selected else "axis"), *line]
        title, left_over = self._title(reading, ink)
        below = [spans(x_labels), self._spare_keys]
        if left_over and self.chart.heat and len(body) < self.height - 2:
            below[1:] = [left_over]
        elif left_over:
            body[0] = left_over
        keys = [span for key in self._keys for span in (_GAP, *key)]
        if keys and (room := self.width - length(title) - length(keys)) >= 0:
            title += [(" " * max(room - _MARGIN, 0), ""), *keys]
        return _padded([title, *body, *below], self.height)

    def _title(self, reading: Reading | None, ink: str) -> tuple[Line, Line]:
        """Return the fullest title that fits, and the reading if the title has no room for it."""
        chart, unit = self.chart, self._plot.scale[1]
        name: Line = [(shortened(chart.title, self.width), ink)]
        detail: Line = [(f" {plain(chart.detail)}", "quiet")] if chart.detail else []
        if reading:
            mark = "~" if reading.depends_on_terminal_f else ""
            text = f"{reading.value}?" if reading.is_assumed else mark + reading.value
            value = (text, f"{reading.ink} title")
            change: Line = [(f" {reading.change}", "edited")] if reading.change else []
            said = [_GAP, value, (f" {reading.where}", "quiet"), *change]
            more: Line = [(f" {reading.more}", "quiet")] if reading.more else []
            short = [(f" {reading.place} ", "quiet"), value, *change]
            ways = [detail + said + more, said + more, short + more, detail + said, said, short]
        else:
            said = [(f" {unit}", "quiet")] if unit else []
            said += [_GAP, (plain(chart.note), "now title")] if chart.note else []
            comma: Line = [(",", "quiet")] if detail and unit else []
            ways = [detail + comma + said, said]
        for way in ways:
            if length(name + way) <= self.width:
                return name + way, []
        return name, said if length(said) <= self.width else []

    def _place_keys(self, marks: bool) -> None:
        """Put the keys beside the title while there is room, and then in empty corners."""
        title, left_over = self._title(self._latest, "")
        room = self.width - length(title)
        for index, key in enumerate(self._plot.keys):
            cells, size = self._plot.cells, length(key)
            if size + 2 <= room:
                self._keys.append(key)
                room -= size + 2
            elif (self.chart.guessed or self.chart.assumed) and not self.chart.heat and index == 0:
                self._place_shading_key(key, marks, first_row=1 if left_over else 0)
            elif (
                self.chart.heat
                and cells.height < self.height - 2
                and size + self._plot.gutter < self.width
            ):
                self._spare_keys = [(" " * (self._plot.gutter + 1), ""), *key]
            else:
                third = -(-cells.height // 3)
                rows = (*range(third), *range(cells.height - 1, cells.height - 1 - third, -1))
                corners = product((rows[:third], rows[third:]), (cells.width - size, 1))
                cells.label(key, [(row, start) for side, start in corners for row in side])
        if self.chart.quadrants:  # Words are hard to read on their colours.
            cells = self._plot.cells
            cells.tints = {at: tint for at, tint in cells.tints.items() if at not in cells.taken}

    def _place_shading_key(self, key: Line, marks: bool, first_row: int) -> None:
        """Find room in the plot for the key that must be shown, or else give it a row below."""
        cells, size = self._plot.cells, length(key)
        rows = range(first_row, cells.height)
        if marks or self.chart.bands:  # It would hide the shading in the top and bottom rows.
            rows = range(1, cells.height - 1)
        if not cells.label(key, product(rows, (cells.width - size, 1))):
            self._plot = line_plot(self.chart, self.width, self.height - 3, marks)
            text, ink = key[0]
            self._spare_keys = [(shortened(text, self.width).rjust(self.width), ink)]

    def _label_x(self) -> Line:
        """Return a cell for each column, with round values and the axis's name."""
        chart, cells, left = self.chart, self._plot.cells, self._plot.gutter + 1
        low, high = cells.x_axis.low, cells.x_axis.high
        divisor, unit = x_scale(chart, high)
        whole = chart.x_name in ("year", "age")
        axis = position_axis(low / divisor, high / divisor, cells.width / 6, whole=whole)
        name = "" if chart.x_name == "year" else x_title(chart, unit)
        text, end = (name, "") if len(name) < left - 1 else ("", f" {name}"[: cells.width])
        for tick, label in zip(axis.ticks, axis.labels(), strict=True):
            start = left + cells.column(tick * divisor) - len(label) // 2
            start = min(start, self.width - len(label))
            if len(text) < start <= self.width - len(end) - len(label):
                text = text.ljust(start) + label
        return [(letter, "quiet") for letter in text.ljust(self.width - len(end)) + end]


def _padded(lines: list[Line], height: int) -> list[Line]:
    return (lines + [[] for _ in range(height)])[:height]
