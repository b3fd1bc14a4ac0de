"""Moving about: panes, pages, tables, charts and cells."""

import re
from functools import partial

from yearclass.tui.commands.command import Command
from yearclass.tui.desk import Desk
from yearclass.tui.dialogs import Option, Picker, Prompt
from yearclass.tui.synonyms import synonyms_of
from yearclass.workbench.catalogue import chart_named, chart_names, table_help
from yearclass.workbench.core.problems import Cell, Note, StockError
from yearclass.workbench.data.fleet_inputs import FISHERY
from yearclass.workbench.data.inputs import M_TABLE, MATURITY, WEIGHTS
from yearclass.workbench.pages.listing import PAGES, page_of

_USUAL_INPUTS = (WEIGHTS.name, MATURITY.name, M_TABLE.name, FISHERY.name)
"""Listed even when they are empty, as a new stock needs them."""
_FAR = 100_000
_ARROWS = {"up": (-1, 0), "down": (1, 0), "left": (0, -1), "right": (0, 1)}
_JUMPS = {
    "home": (0, -_FAR),
    "end": (0, _FAR),
    "ctrl+home": (-_FAR, -_FAR),
    "ctrl+end": (_FAR, _FAR),
}


def _move(down: int, right: int, extend: bool, desk: Desk) -> None:
    desk.pane.move(down, right, extend=extend)


def _move_page(direction: int, extend: bool, desk: Desk) -> None:
    desk.pane.move(direction * max(desk.pane.size.height - 3, 1), 0, extend=extend)


def _next_pane(step: int, desk: Desk) -> None:
    panes = [desk.tables, desk.form, desk.charts]
    if desk.form_hidden:
        panes.remove(desk.form)
    desk.pane = panes[(panes.index(desk.pane) + step) % len(panes)]


def _next_page(step: int, desk: Desk) -> None:
    desk.turn_to(PAGES[(PAGES.index(desk.page) + step) % len(PAGES)])


def _next_table(step: int, desk: Desk) -> None:
    tabs = desk.tables.tabs
    desk.tables.show(tabs[(tabs.index(desk.tables.table) + step) % len(tabs)])
    if desk.zoomed:
        desk.pane = desk.tables


def show_table(desk: Desk, name: str, cell: Cell | None = None) -> None:
    """Show a table on this page or, if it has a tab only on another, on that one."""
    desk.turn_to(page_of(desk.stock, name, desk.page))
    desk.tables.show(name, cell)
    desk.pane = desk.tables


def visit(desk: Desk, note: Note) -> None:
    if note.table:
        show_table(desk, note.table, note.cells[0] if note.cells else None)


def table_options(desk: Desk) -> list[Option]:
    """List every table. Only a search finds those with no tab: they are empty or seldom used."""
    tabs = {name for page in PAGES for name in page.tab_names(desk.stock)}
    return [
        Option(
            desk.tables.title_of(name),
            partial(show_table, desk, name),
            help,
            name=name,
            synonyms=synonyms_of("table", name),
            rare=name not in (*tabs, *_USUAL_INPUTS),
        )
        for name, help in table_help(desk.stock).items()
    ]


def _pick_table(desk: Desk) -> None:
    desk.dialog = Picker("Tables", table_options(desk))


def _show_chart(desk: Desk, name: str) -> None:
    desk.charts.put(name)
    if desk.zoomed:
        desk.pane = desk.charts


def chart_options(desk: Desk) -> list[Option]:
    names = dict.fromkeys((*desk.page.chart_names(desk.stock), *chart_names(desk.stock)))
    return [Option(chart_named(name).title, partial(_show_chart, desk, name)) for name in names]


def _pick_chart(desk: Desk) -> None:
    desk.dialog = Picker("Charts", chart_options(desk))


def _zoom(desk: Desk) -> None:
    desk.zoomed = not desk.zoomed


def _escape(desk: Desk) -> None:
    if desk.pane is desk.tables and desk.tables.shown.value and desk.tables.cursor.anchor:
        desk.tables.cursor.anchor = None
    elif not desk.tables.selecting and not desk.form.go_back():
        desk.zoomed = False
    desk.tables.selecting = False


def _go_to_cell(desk: Desk) -> None:
    table, cursor = desk.tables.sheet.table, desk.tables.cursor

    def go(text: str) -> None:
        numbers = [int(found) for found in re.findall(r"[0-9]{1,9}", text)]
        rows = [number for number in numbers if number in table.rows][:1]
        columns = [n for n in numbers if n in table.columns and (n not in rows or len(numbers) > 1)]
        if not numbers or len(rows) + len(columns[-1:]) < len(numbers):
            raise StockError("This table has no such cell.")
        cursor.go_to(table, rows[0] if rows else None, columns[-1] if columns else None)

    example = " ".join(str(label) for label in desk.tables.cell if isinstance(label, int))
    desk.dialog = Prompt("Go to", f"An age, a year or both, like {example or '14 1979'}", go)


COMMANDS = (
    *(
        Command(
            key, partial(_move, *step, shift), (f"shift+{key}" if shift else key,), listed=False
        )
        for key, step in (_ARROWS | _JUMPS).items()
        for shift in (False, True)
    ),
    *(
        Command(
            key, partial(_move_page, step, shift), (f"shift+{key}" if shift else key,), listed=False
        )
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
    Command("Select the next chart", lambda desk: desk.charts.select(1), ("space",), "charts"),
    Command("Go to a cell", _go_to_cell, ("g", "ctrl+g"), "tables"),
    Command("Cancel typing, a selection or the zoom", _escape, ("escape",)),
)
