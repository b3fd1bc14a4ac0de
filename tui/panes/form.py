"""The form pane: the page's few settings, or the section of one that was picked by name."""

from typing import Any

from rich.cells import cell_len

from yearclass.tui.lines import Line, clipped, fitted, spread, wrapped
from yearclass.tui.panes.box import boxed
from yearclass.tui.panes.latest import Latest
from yearclass.tui.panes.pane import WorkPane
from yearclass.tui.panes.table import TablePane
from yearclass.tui.view import View
from yearclass.workbench.core.kinds import Choice
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.subject import Section
from yearclass.workbench.core.wording import counted, plain, rounded, short_amount
from yearclass.workbench.data.inputs import uses_table
from yearclass.workbench.editing.arithmetic import is_scaling
from yearclass.workbench.editing.settings import table_nudged, table_scaled, typed_value
from yearclass.workbench.pages.forms import MOST_SETTINGS, form_with
from yearclass.workbench.pages.page import Page

_MOST_DIGITS, _MOST_NAMES = 10, 10


class FormPane(WorkPane):
    role = "form"

    def keys(self) -> str:
        back = "  Esc back" if self._visited else ""
        return f"Enter edit  +/- nudge  Del default{back}  m more settings"

    def __init__(self, view: View, tables: TablePane) -> None:
        super().__init__(view)
        self._tables = tables
        self._keys: dict[str, str] = {}
        self._usual, self._other = Latest(Page.form_beside), Latest(form_with)
        self._visit: tuple[Page, str] | None = None
        """A page, and a setting that its form lacks."""
        self._top = 0
        self._setting_at_row: list[Setting[Any]] = []

    @property
    def _visited(self) -> Section | None:
        if self._visit and self._visit[0] is self.view.page:
            return self._other(self.view.stock, self._visit[1])
        self._visit = None
        return None

    def go_back(self) -> bool:
        """Go back to the page's own form, and return whether another was shown."""
        visited, self._visit = self._visited, None
        return bool(visited)

    @property
    def section(self) -> Section:
        return self._visited or self._usual(self.view.page, self.view.stock, self._tables.table)

    @property
    def settings(self) -> tuple[Setting[Any], ...]:
        return self.section.settings

    @property
    def setting(self) -> Setting[Any]:
        settings, key = self.settings, self._keys.get(self.view.page.title)
        if not settings:
            raise StockError("This page has no settings for this stock.")
        return next((each for each in settings if each.key == key), settings[0])

    def go_to(self, setting: Setting[Any]) -> None:
        self._keys[self.view.page.title] = setting.key
        if all(each.key != setting.key for each in self.settings):
            self._visit = self.view.page, setting.key

    def move(self, down: int, right: int, *, extend: bool = False) -> None:
        if settings := self.settings:
            index = settings.index(self.setting) + down
            self.go_to(settings[max(min(index, len(settings) - 1), 0)])

    def point_at(self, x: int, y: int) -> None:
        if 0 < y <= len(self._setting_at_row):
            self.go_to(self._setting_at_row[y - 1])

    def text_to_edit(self) -> str:
        return self.setting.kind.write(self.setting.of(self.view.stock))

    def accept(self, text: str) -> None:
        setting, stock = self.setting, self.view.stock
        if uses_table(setting, stock) and is_scaling(text):
            self._change_table(*table_scaled(setting, stock, text))
        else:
            self.set(typed_value(setting, stock, text))

    def nudge(self, direction: int) -> bool:
        setting, stock = self.setting, self.view.stock
        if uses_table(setting, stock):
            return self._change_table(*table_nudged(setting, stock, direction), run=setting.key)
        return self.set(setting.kind.nudge(setting.of(stock), direction), run=setting.key)

    def _change_table(self, stock: Stock, said: str, run: str | None = None) -> bool:
        if changed := self.view.document.edit(f"the whole {self.where()} table", stock, run):
            self.view.say(said)
        return changed

    def set(self, value: object, run: str | None = None) -> bool:
        setting = self.setting
        stock = self.view.stock.with_settings(**{setting.key: value})
        return self.view.document.choose(setting.key, stock, run)

    def where(self) -> str:
        return self.setting.label.strip()

    def hint(self) -> str:
        if not self.settings:
            return ""
        setting = self.setting
        if isinstance(setting.kind, Choice):
            return setting.help
        limits = setting.bounds(self.view.stock)
        if setting.unit:
            limits = f"{'tonnes' if setting.unit == 't' else setting.unit}: {limits}"
        return f"{setting.help} {limits[:1].upper()}{limits[1:]}."

    def draw(self, width: int, height: int) -> list[Line]:
        settings, inner, room = self.settings, width - 2, max(height - 2, 1)
        blocks = [self._setting_lines(each, inner) for each in settings]
        at = settings.index(self.setting) if settings else 0
        shown = _in_view([len(block) for block in blocks], self._top, at, room)
        self._top = shown.start
        self._setting_at_row = [settings[i] for i in shown for _ in blocks[i]][:room]
        lines = [line for i in shown for line in blocks[i]][:room]
        lines += [[] for _ in range(min(room, max(len(lines), MOST_SETTINGS) + 1) - len(lines))]
        below = len(settings) - shown.stop
        more: Line = [(" m ", "key"), ("More settings", "quiet")]
        lines.append(spread(more, [(f"+{below} " if below else "", "quiet")], inner))
        title = [(f" {clipped(self.section.title, inner - 2)} ", "title")]
        return boxed(title, lines, width, height, active=self.active)

    def _setting_lines(self, setting: Setting[Any], width: int) -> list[Line]:
        """Return the label with its value beside it or, if both do not fit, below it."""
        stock = self.view.stock
        current = self.active and setting is self.setting
        name = setting.label.replace("  ", " ")
        lead = ">" if current and self.view.marks else " "
        label: Line = [(lead, "key"), (name, "key" if current else "")]
        beside, below = width - cell_len(name) - 3, width - 2
        # A number is rounded to stay on its label's line. Anything else is better read whole.
        value = value_text(setting, stock, beside if _is_number(setting, stock) else below)
        fits = cell_len(value) <= beside
        if current and (entry := self.view.entry):
            if fits and cell_len(entry.text) <= beside:
                return [fitted(label, width - beside - 1) + entry.line(beside + 1)]
            return [label, spread([], entry.line(width - 1), width)]
        mark, ink = mark_of(setting, stock, self.view.document.baseline)
        ink = "cursor" if current else ink
        if fits:
            return [spread(label, [(value + mark, ink)], width)]
        *first, last = wrapped(value, below)
        parts = [*(f"{part} " for part in first), last + mark]
        return [label, *(spread([], [(part, ink)], width) for part in parts)]


def _in_view(heights: list[int], top: int, cursor: int, room: int) -> range:
    """Return the settings to show, from their heights in lines and the first that was shown.

    The form scrolls by half a page, which costs fewer bytes than scrolling by lines.
    """

    def first_within(stop: int, lines: int) -> int:
        return next(i for i in range(stop + 1) if sum(heights[i:stop]) <= max(lines, 0))

    if not heights:
        return range(0)
    if cursor < top or sum(heights[top : cursor + 1]) > room:
        top = first_within(cursor, min(room // 2, room - heights[cursor]))
    top = min(top, first_within(len(heights), room))
    stop = cursor + 1
    while stop < len(heights) and sum(heights[top : stop + 1]) <= room:
        stop += 1
    return range(top, stop)


def _is_number(setting: Setting[Any], stock: Stock) -> bool:
    return isinstance(setting.of(stock), float)


def mark_of(setting: Setting[Any], stock: Stock, baseline: Stock) -> tuple[str, str]:
    """Return the mark that follows a setting's value, and the ink of both."""
    if stock.settings.get(setting.key) != baseline.settings.get(setting.key):
        return "*", "edited"
    if setting.is_set(stock) or uses_table(setting, stock):
        return " ", ""
    return ("?", "guessed") if setting.assumed else (" ", "")


def value_text(setting: Setting[Any], stock: Stock, room: int) -> str:
    """Return the fullest form of the value that fits, or else the shortest. None is cut."""
    if uses_table(setting, stock):
        return "table"
    value = setting.of(stock)
    forms = [plain(setting.kind.words(value))]
    if isinstance(value, float):
        if len(forms[0]) > _MOST_DIGITS:
            forms = [rounded(value, 6)]
        forms.append(rounded(value))
        if setting.unit == "t":
            forms.insert(0, short_amount(value, "t"))
    elif isinstance(value, tuple) and value:
        ends = [rounded(end, 2) for end in (value[0], value[-1]) if isinstance(end, float)]
        forms += [" to ".join(dict.fromkeys(ends))] if ends else []
        if not (isinstance(value[0], str) and len(value) <= _MOST_NAMES):
            forms += [counted(len(value), "value")]
    return next((text for text in forms if len(text) <= room), min(forms, key=len))
