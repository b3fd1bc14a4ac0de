"""Moving about: panes, pages, tables, charts and cells."""

from __future__ import annotations

import re
from functools import partial
from typing import TYPE_CHECKING

from yearclass.tui.commands.command import Command
from yearclass.tui.dialogs import Option, Picker, Prompt
from yearclass.workbench.catalogue import chart_named, chart_names, table_help
from yearclass.workbench.core.problems import Cell, StockError
from yearclass.workbench.pages import PAGES

if TYPE_CHECKING:
    from yearclass.tui.app import YearclassApp

_FAR = 100_000
_ARROWS = {"up": (-1, 0), "down": (1, 0), "left": (0, -1), "right": (0, 1)}
_JUMPS = {
    "home": (0, -_FAR),
    "end": (0, _FAR),
    "ctrl+home": (-_FAR, -_FAR),
    "ctrl+end": (_FAR, _FAR),
}


def _move(down: int, right: int, extend: bool, app: YearclassApp) -> None:
    app.pane.move(down, right, extend=extend)


def _move_page(direction: int, extend: bool, app: YearclassApp) -> None:
    app.pane.move(direction * max(app.pane.size.height - 3, 1), 0, extend=extend)


def _next_pane(step: int, app: YearclassApp) -> None:
    panes = [app.tables, app.form, app.charts]
    app.pane = panes[(panes.index(app.pane) + step) % len(panes)]


def _next_page(step: int, app: YearclassApp) -> None:
    app.turn_to(PAGES[(PAGES.index(app.page) + step) % len(PAGES)])


def _next_table(step: int, app: YearclassApp) -> None:
    tabs = app.tables.tabs
    app.tables.show(tabs[(tabs.index(app.tables.table) + step) % len(tabs)])
    if app.zoomed:
        app.pane = app.tables


def show_table(app: YearclassApp, name: str, cell: Cell | None = None) -> None:
    """Show a table on this page or, if it has a tab only on another, on that one."""
    pages = [page for page in (app.page, *PAGES) if name in page.tab_names(app.stock)]
    app.turn_to(pages[0] if pages else app.page)
    app.tables.show(name, cell)
    app.pane = app.tables


def table_options(app: YearclassApp) -> list[Option]:
    return [
        Option(app.tables.title_of(name), partial(show_table, app, name), help)
        for name, help in table_help(app.stock).items()
    ]


def _pick_table(app: YearclassApp) -> None:
    app.dialog = Picker("Tables", table_options(app))


def _show_chart(app: YearclassApp, name: str) -> None:
    app.charts.put(name)
    if app.zoomed:
        app.pane = app.charts


def chart_options(app: YearclassApp) -> list[Option]:
    names = dict.fromkeys((*app.page.chart_names(app.stock), *chart_names(app.stock)))
    return [Option(chart_named(name).title, partial(_show_chart, app, name)) for name in names]


def _pick_chart(app: YearclassApp) -> None:
    app.dialog = Picker("Charts", chart_options(app))


def _zoom(app: YearclassApp) -> None:
    app.zoomed = not app.zoomed


def _escape(app: YearclassApp) -> None:
    if app.pane is app.tables and app.tables.shown.value and app.tables.cursor.anchor:
        app.tables.cursor.anchor = None
    elif not app.tables.selecting:
        app.zoomed = False
    app.tables.selecting = False


def _go_to_cell(app: YearclassApp) -> None:
    table, cursor = app.tables.sheet.table, app.tables.cursor

    def go(text: str) -> None:
        numbers = [int(found) for found in re.findall(r"[0-9]{1,9}", text)]
        rows = [number for number in numbers if number in table.rows][:1]
        columns = [n for n in numbers if n in table.columns and (n not in rows or len(numbers) > 1)]
        if not numbers or len(rows) + len(columns[-1:]) < len(numbers):
            raise StockError("This table has no such cell.")
        cursor.go_to(table, rows[0] if rows else None, columns[-1] if columns else None)

    example = " ".join(str(label) for label in app.tables.cell if isinstance(label, int))
    app.dialog = Prompt("Go to", f"An age, a year or both, like {example or '14 1979'}", go)


COMMANDS = (
    *(
        Command(
            key, partial(_move, *step, shift), (f"shift+{key}" if shift else key,), listed=False
        )
        for key, step in (_ARROWS | _JUMPS).items()
        for shift in (False, True)
    ),
    *(
        Command(key, partial(_move_page, step, shift), ("shift+" * shift + key,), listed=False)
        for key, step in (("pageup", -1), ("pagedown", 1))
        for shift in (False, True)
    ),
    Command("Next pane", partial(_next_pane, 1), ("tab",)),
    Command("Previous pane", partial(_next_pane, -1), ("shift+tab",)),
    Command("Zoom: fill the screen with this pane, or go back", _zoom, ("z",)),
    Command("Next page", partial(_next_page, 1), (">",)),
    Command("Previous page", partial(_next_page, -1), ("<",)),
    Command("Next table", partial(_next_table, 1), ("]",)),
    Command("Previous table", partial(_next_table, -1), ("[",)),
    Command("Choose a table", _pick_table, ("t",)),
    Command("Choose a chart", _pick_chart, ("c",)),
    Command("Choose a chart", _pick_chart, ("enter",), "charts", listed=False),
    Command("Go to a cell", _go_to_cell, ("g", "ctrl+g"), "tables"),
    Command("Cancel typing, a selection or the zoom", _escape, ("escape",)),
)
