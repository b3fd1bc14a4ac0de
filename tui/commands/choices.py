"""What the method offers to do with the selected cells: by a key, a menu or the palette."""

from contextlib import suppress
from functools import partial

from yearclass.tui.commands.command import key_text
from yearclass.tui.desk import Desk
from yearclass.tui.dialogs import Menu, Option
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.sheet import Link
from yearclass.workbench.methods.method import method_of


def _offered(desk: Desk) -> list[Link]:
    tables = desk.tables
    if desk.pane is not tables or not tables.shown.value:
        return []
    cells = tables.cursor.block.values(tables.sheet.table)
    return method_of(desk.stock).choices(desk.stock, tables.table, cells)


def _choose(desk: Desk, link: Link) -> None:
    assert link.change
    changed = desk.document.edit(link.done.rstrip("."), link.change(desk.stock))
    desk.tables.selecting = False
    desk.say(
        link.done if changed else "Nothing has changed. Select cells with Shift and the arrows."
    )


def options(desk: Desk) -> list[Option]:
    with suppress(StockError):
        return [
            Option(link.does, partial(_choose, desk, link), key=link.key and key_text(link.key))
            for link in _offered(desk)
        ]
    return []


def pressed(desk: Desk, key: str) -> bool:
    """Act on a key in the Model table, and return whether that table has the cursor."""
    if desk.pane is not desk.tables or not desk.tables.has_tokens:
        return False
    if key == "enter":
        desk.dialog = Menu(desk.tables.where(), options(desk))
    for link in _offered(desk):
        if link.key == key:
            _choose(desk, link)
    return True
