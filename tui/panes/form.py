"""The form pane: the page's few settings, or the section of one that was picked by name."""

from typing import Any

from yearclass.tui.lines import Line, clipped, fitted, scrolled, spread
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
from yearclass.workbench.core.wording import amount, rounded
from yearclass.workbench.data.inputs import uses_table
from yearclass.workbench.editing.arithmetic import is_scaling
from yearclass.workbench.editing.settings import table_nudged, table_scaled, typed_value
from yearclass.workbench.methods.forms import form_sections
from yearclass.workbench.pages.forms import MOST_SETTINGS
from yearclass.workbench.pages.page import Page


def _section_with(stock: Stock, key: str) -> Section | None:
    sections = (Section(title, tuple(each)) for title, each in form_sections(stock).items())
    return next((each for each in sections if any(s.key == key for s in each.settings)), None)


class FormPane(WorkPane):
    role = "form"

    def keys(self) -> str:
        back = "  Esc back" * bool(self._visited)
        return f"Enter edit  +/- nudge  Del default{back}  m more settings"

    def __init__(self, view: View, tables: TablePane) -> None:
        super().__init__(view)
        self._tables = tables
        self._keys: dict[str, str] = {}
        self._usual, self._other = Latest(Page.form_beside), Latest(_section_with)
        self._visit: tuple[Page, str] | None = None
        """A page, and a setting that its form lacks."""
        self._top = 0

    @property
    def _visited(self) -> Section | None:
        if self._visit and self._visit[0] is self.view.page:
            return self._other(self.view.stock, self._visit[1])
        self._visit = None
        return None

    def go_back(self) -> bool:
        """To the page's own form. Returns whether another was shown."""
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
        if 0 < y <= MOST_SETTINGS and (found := self.settings[self._top + y - 1 :]):
            self.go_to(found[0])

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
        limits = f"{setting.bounds(self.view.stock)} {setting.unit}".strip()
        return f"{setting.help} {limits[:1].upper()}{limits[1:]}."

    def draw(self, width: int, height: int) -> list[Line]:
        settings, inner = self.settings, width - 2
        visible = max(min(height - 2, MOST_SETTINGS), 1)
        at = settings.index(self.setting) if settings else 0
        self._top = scrolled(self._top, at, visible, len(settings))
        lines = [self._line(each, inner) for each in settings[self._top : self._top + visible]]
        lines += [[] for _ in range(min(height - 2, MOST_SETTINGS + 1) - len(lines))]
        below = max(len(settings) - self._top - visible, 0)
        more: Line = [(" m ", "key"), ("More settings", "quiet")]
        lines.append(spread(more, [(f"+{below} " * bool(below), "quiet")], inner))
        title = [(f" {clipped(self.section.title, inner - 2)} ", "title")]
        return boxed(title, lines, width, height, active=self.active)

    def _line(self, setting: Setting[Any], width: int) -> Line:
        stock = self.view.stock
        current = self.active and setting is self.setting
        mark, ink = mark_of(setting, stock, self.view.document.baseline)
        name = setting.label.replace("  ", " ")
        room = max(width - len(name) - 3, 4)
        lead = ">" if current and self.view.marks else " "
        label = fitted([(lead, "key"), (name, "key" if current else "")], width - room - 1)
        if current and (entry := self.view.entry):
            return label + entry.line(room + 1)
        value = value_text(setting, stock, room)
        pad = " " * (room - len(value))
        return [*label, (pad, ""), (value + mark, "cursor" if current else ink)]


def mark_of(setting: Setting[Any], stock: Stock, baseline: Stock) -> tuple[str, str]:
    """The mark after its value, and the ink of both."""
    if stock.settings.get(setting.key) != baseline.settings.get(setting.key):
        return "*", "edited"
    if setting.is_set(stock) or uses_table(setting, stock):
        return " ", ""
    return ("?", "guessed") if setting.assumed else (" ", "")


def value_text(setting: Setting[Any], stock: Stock, room: int) -> str:
    if uses_table(setting, stock):
        return "table"
    value = setting.of(stock)
    forms = [setting.kind.words(value)]
    if isinstance(value, float):
        forms.append(rounded(value))
        if setting.unit == "t":
            forms.insert(0, amount(value, "t"))
    elif isinstance(value, tuple) and value:
        ends = [rounded(end, 2) for end in (value[0], value[-1]) if isinstance(end, float)]
        forms += [" to ".join(dict.fromkeys(ends))] if ends else []
        forms += [f"{len(value)} values", "list"]
    return next((text for text in forms if len(text) <= room), clipped(forms[-1], room))
