"""Find, in the table on screen."""

from functools import partial

from yearclass.tui.commands.command import Command
from yearclass.tui.desk import Desk
from yearclass.tui.dialogs import Prompt
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.wording import quoted
from yearclass.workbench.editing.finding import Match, matches

_HELP = "A value, a comparison like >1000, the word missing, or a row's or a column's label"


def _ask(desk: Desk) -> None:
    desk.pane = desk.tables
    desk.dialog = Prompt("Find", _HELP, partial(_find, desk, again=False), desk.sought)


def _next(desk: Desk) -> None:
    if desk.sought:
        _find(desk, desk.sought, again=True)
    else:
        _ask(desk)


def _find(desk: Desk, text: str, *, again: bool) -> None:
    if not text:
        return
    tables, cursor = desk.tables, desk.tables.cursor
    if not (found := matches(tables.sheet, text)):
        raise StockError(f"Nothing in {tables.title_of(tables.table)} matches {quoted(text)}.")
    here = cursor.row, cursor.column

    def place(match: Match) -> tuple[int, int]:
        row, column = match
        return here[0] if row is None else row, here[1] if column is None else column

    if again and desk.found in found and place(desk.found) == here:
        at = found.index(desk.found) + 1
    elif not again and None in found[0]:
        at = 0
    else:
        cells = ((at, place(match)) for at, match in enumerate(found) if None not in match)
        ahead = (at for at, cell in cells if cell > here or (cell == here and not again))
        at = next(ahead, 0)
    at %= len(found)
    desk.sought, desk.found = text, found[at]
    cursor.row, cursor.column = place(found[at])
    cursor.anchor, tables.selecting = None, False
    what = ""
    if None in found[at]:
        what = ", this column" if found[at].row is None else ", this row"
    more = " n finds the next." if len(found) > 1 else ""
    desk.say(f"{quoted(text)}: {at + 1:,} of {len(found):,}{what}.{more}")


COMMANDS = (
    Command(
        "Find a value, >1000, missing, or a label in this table", _ask, ("f", "ctrl+f"), "tables"
    ),
    Command("Find", _ask, ("ctrl+f",), listed=False),
    Command("Find the next", _next, ("n",), "tables"),
)
