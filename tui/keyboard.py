"""Sends each key, in the order typed, to the dialog, the text being typed, or a command."""

import time

from yearclass.tui.commands.catalogue import command_for
from yearclass.tui.commands.cells import paste_text
from yearclass.tui.commands.update import after_typing
from yearclass.tui.desk import Desk
from yearclass.tui.dialogs import Prompt
from yearclass.tui.view import Typing
from yearclass.workbench.core.problems import Cell, StockError
from yearclass.workbench.data.checklist import MissingYear, gaps_in

_LEAVING = {"enter": (1, 0), "down": (1, 0), "up": (-1, 0), "tab": (0, 1), "shift+tab": (0, -1)}
_WORD_SECONDS = 1.0
_SIDEWAYS = {"left": (0, -1), "right": (0, 1)}


class Keyboard:
    def __init__(self, desk: Desk) -> None:
        self.desk = desk
        self._stuck_at: tuple[str, Cell] | None = None
        """A cell just typed in, from which there was nowhere to move on."""
        self._filling: MissingYear | None = None
        """The year being typed, which leaves the checklist with its first value."""
        self._signs = ""
        """The + or - just pressed, as often as it was repeated."""
        self._word_until = 0.0

    def press(self, key: str, character: str | None) -> None:
        """Act on one key. `character` is set for printable keys only."""
        signs, self._signs = self._signs, ""
        in_word, self._word_until = time.monotonic() < self._word_until, 0.0
        letter = bool(character and character.isalpha())
        if self.desk.dialog:
            self._in_dialog(key, character)
        elif self.desk.entry:
            self._while_typing(self.desk.entry, key, character)
        elif letter and in_word:
            self._refuse_word()
        elif len(signs) == 1 and character and character in "0123456789.":
            # That was the sign of a number, not a nudge.
            if self.desk.nudged:
                self.desk.document.retract()
            self.desk.start_typing(signs + character)
        elif command := command_for(
            self.desk, character if character and character != " " else key
        ):
            if character in ("+", "-"):
                repeated = signs if signs.endswith(character) else ""
                self._signs, self.desk.nudged = repeated + character, False
            self._stuck_at = None
            command.run(self.desk)
        elif letter:
            self._refuse_word()
        elif character and character != " ":
            self.desk.start_typing(character)

    def _refuse_word(self) -> None:
        """Refuse a letter that is no command, and the rest of its word, which may hold some."""
        self._word_until = time.monotonic() + _WORD_SECONDS
        raise StockError("Letters are commands: ? lists them. To type a word, press Enter first.")

    def paste(self, text: str) -> None:
        self._signs = ""
        if self.desk.dialog:
            self.desk.dialog.paste(text)
        elif self.desk.entry and len(text.split()) == 1:
            self.desk.entry.insert(text.strip())
        else:
            self.desk.entry = self._stuck_at = None
            paste_text(self.desk, text)

    def _in_dialog(self, key: str, character: str | None) -> None:
        desk, dialog = self.desk, self.desk.dialog
        assert dialog is not None
        if key in ("escape", "ctrl+c", "ctrl+q"):
            desk.dialog = dialog.behind if key == "escape" else None
            if key == "ctrl+q":
                self.press(key, character)
        elif action := dialog.press(key, character):
            desk.dialog = None
            try:
                action()
            except StockError as error:
                if not dialog.retries:
                    raise
                desk.dialog, dialog.error = dialog, str(error)
                if isinstance(dialog, Prompt):
                    dialog.entry.replacing = True

    def _while_typing(self, entry: Typing, key: str, character: str | None) -> None:
        moves = (
            _LEAVING if entry.amending or self.desk.pane is self.desk.form else _LEAVING | _SIDEWAYS
        )
        if key in ("escape", "ctrl+z", "ctrl+c", "ctrl+q"):
            self.desk.entry = None
            if key == "ctrl+q":
                self.press(key, character)
        elif key in moves or key in ("ctrl+s", "ctrl+p"):
            if typed := entry.refused or not entry.replacing:
                self._accept(entry)
            self.desk.entry = None
            in_form = self.desk.pane is self.desk.form
            if key not in moves or (in_form and "tab" in key):
                self.press(key, character)
            elif in_form:
                self.desk.form.move(*moves[key])
            elif key != "enter" or not self.desk.tables.cursor.anchor:
                tables = self.desk.tables
                done = typed and key in ("enter", "tab") and after_typing(self.desk, self._filling)
                moved = done or tables.advance(*moves[key], wrap=key in ("enter", "tab"))
                self._stuck_at = (tables.table, tables.cell) if typed and not moved else None
        elif entry.press(key, character):
            entry.warned = False

    def _accept(self, entry: Typing) -> None:
        """Apply what was typed. A refused entry stays open, so later keys reach no wrong cell."""
        desk = self.desk
        try:
            stuck = desk.pane is desk.tables and self._stuck_at == (
                desk.tables.table,
                desk.tables.cell,
            )
            if stuck and not entry.warned:
                entry.warned = True
                raise StockError(
                    f"There is no next cell, and this one holds the {desk.tables.text_to_edit()} "
                    "just typed. Enter again replaces it."
                )
            self._filling = self._year_being_filled() if desk.pane is desk.tables else None
            desk.editor.accept(entry.text)
        except (StockError, MemoryError):
            entry.replacing = entry.refused = entry.amending = True
            raise

    def _year_being_filled(self) -> MissingYear | None:
        """Return the checklist's missing year, if the cursor is on one of its empty cells."""
        tables = self.desk.tables
        table = self.desk.stock.tables.get(tables.table)
        for lack in (tables.lacking.get(tables.table), self._filling):
            if (
                table
                and lack
                and lack.table == tables.table
                and tables.cell in gaps_in(table, lack.year)
            ):
                return lack
        return None
