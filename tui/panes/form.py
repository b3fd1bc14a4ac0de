"""The form pane: the settings that the page and the chosen method need."""

from typing import Any

from yearclass.tui.lines import Line, clipped, fitted, scrolled
from yearclass.tui.panes.latest import Latest
from yearclass.tui.panes.pane import WorkPane
from yearclass.tui.panes.table import TablePane
from yearclass.tui.view import View
from yearclass.workbench.core.kinds import Choice
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.setting import Derived, Setting
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.wording import rounded
from yearclass.workbench.data.inputs import TABLE_BEHIND
from yearclass.workbench.editing.percentages import for_setting
from yearclass.workbench.methods.forms import form_sections
from yearclass.workbench.pages import Page


def _form_rows(stock: Stock, page: Page, table: str) -> list[Setting[Any] | str]:
    rows: list[Setting[Any] | str] = []
    for title, settings in form_sections(stock, page.form_beside(stock, table)).items():
        rows += [title, *settings]
    return rows


class FormPane(WorkPane):
    role = "form"

    def keys(self) -> str:
        return "Enter edit  +/- nudge  Del default"

    def __init__(self, view: View, tables: TablePane) -> None:
        super().__init__(view)
        self._tables = tables
        self._keys: dict[str, str] = {}
        self._rows = Latest(_form_rows)
        self._top = 0

    @property
    def rows(self) -> list[Setting[Any] | str]:
        """The settings that apply, under their sections' headings."""
        view = self.view
        return self._rows(view.stock, view.page, self._tables.table)

    @property
    def settings(self) -> list[Setting[Any]]:
        return [row for row in self.rows if isinstance(row, Setting)]

    @property
    def setting(self) -> Setting[Any]:
        settings, key = self.settings, self._keys.get(self.view.page.title)
        if not settings:
            raise StockError("This page has no settings for this stock.")
        return next((each for each in settings if each.key == key), settings[0])

    def go_to(self, setting: Setting[Any]) -> None:
        self._keys[self.view.page.title] = setting.key

    def move(self, down: int, right: int, *, extend: bool = False) -> None:
        if settings := self.settings:
            index = settings.index(self.setting) + down
            self.go_to(settings[max(min(index, len(settings) - 1), 0)])

    def point_at(self, x: int, y: int) -> None:
        for row in self.rows[self._top + y : self._top + y + 1]:
            if isinstance(row, Setting):
                self.go_to(row)

    def text_to_edit(self) -> str:
        return self.setting.kind.write(self.setting.of(self.view.stock))

    def accept(self, text: str) -> None:
        self.set(for_setting(self.setting, text.strip()) or None)

    def nudge(self, direction: int) -> bool:
        setting, stock = self.setting, self.view.stock
        if _uses_table(setting, stock):
            raise StockError(f"{setting.label} comes from its table. Press Enter to edit it there.")
        return self.set(setting.kind.nudge(setting.of(stock), direction))

    def set(self, value: object) -> bool:
        setting = self.setting
        stock = self.view.stock.with_settings(**{setting.key: value})
        return self.view.document.choose(setting.key, stock)

    def where(self) -> str:
        return self.setting.label.strip()

    def hint(self) -> str:
        return self.setting.help if self.settings else ""

    def draw(self, width: int, height: int) -> list[Line]:
        rows, visible, width = self.rows, height - 1, width - 1
        if not rows:
            return [[("│", "axis")] for _ in range(height)]
        at = rows.index(self.setting)
        self._top = scrolled(self._top if at > 1 else 0, at, visible, len(rows))
        lines = [
            [(f" {row} ".ljust(width, "─"), "title")]
            if isinstance(row, str)
            else self._line(row, width)
            for row in rows[self._top : self._top + visible]
        ]
        lines += [[] for _ in range(visible - len(lines))]
        hidden = sum(isinstance(row, Setting) for row in rows[self._top + visible :])
        foot = self._limits() if self.active else f"v {hidden} more: Tab" if hidden else ""
        lines.append([(" " + clipped(foot, width - 1), "guessed" if self.active else "quiet")])
        return [[("│", "axis"), *line] for line in lines]

    def _limits(self) -> str:
        setting = self.setting
        if isinstance(setting.kind, Choice):
            return f"Enter: {len(setting.kind.options)} choices"
        unit = setting.unit.replace("per year", "/yr")
        return f"{setting.bounds(self.view.stock)} {unit}".strip()

    def _line(self, setting: Setting[Any], width: int) -> Line:
        stock, baseline = self.view.stock, self.view.document.baseline
        current = self.active and setting is self.setting
        mark, ink = " ", ""
        if stock.settings.get(setting.key) != baseline.settings.get(setting.key):
            mark, ink = "*", "edited"
        elif not setting.is_set(stock) and not _uses_table(setting, stock):
            derived = isinstance(setting.default, Derived)
            mark, ink = ("?", "guessed") if setting.assumed else (" ", "quiet" if derived else "")
        room = max(width - len(setting.label) - 3, 4)
        value = _value_text(setting, stock, room)
        label = fitted([(">" if current else " ", "key"), (setting.label, "")], width - room - 1)
        if current and (entry := self.view.entry):
            return label + entry.line(room + 1)
        return [
            *label,
            (" " * (room - len(value)), ""),
            (value + mark, "cursor" if current else ink),
        ]


def _uses_table(setting: Setting[Any], stock: Stock) -> bool:
    return TABLE_BEHIND.get(setting) in stock.tables and not setting.is_set(stock)


def _value_text(setting: Setting[Any], stock: Stock, room: int) -> str:
    if _uses_table(setting, stock):
        return "table"
    value = setting.of(stock)
    forms = [setting.kind.write(value)]
    if isinstance(value, float):
        forms.append(rounded(value))
    elif isinstance(value, tuple) and value:
        ends = [rounded(end, 2) for end in (value[0], value[-1]) if isinstance(end, float)]
        forms += ["..".join(dict.fromkeys(ends))] if ends else []
        forms += [f"{len(value)} values", "list"]
    return next((text for text in forms if len(text) <= room), clipped(forms[-1], room))
