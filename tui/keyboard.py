"""Sends each key, in the order typed, to the dialog, the text being typed, or a command."""

from __future__ import annotations

from typing import TYPE_CHECKING

from yearclass.tui.commands.catalogue import command_for
from yearclass.tui.commands.cells import paste_text
from yearclass.tui.dialogs import Prompt
from yearclass.tui.entry import Entry
from yearclass.workbench.core.problems import Cell, StockError

if TYPE_CHECKING:
    from yearclass.tui.app import YearclassApp

_LEAVING = {"enter": (1, 0), "down": (1, 0), "up": (-1, 0), "tab": (0, 1), "shift+tab": (0, -1)}
_SIDEWAYS = {"left": (0, -1), "right": (0, 1)}


class Keyboard:
    def __init__(self, app: YearclassApp) -> None:
        self.app = app
        self.entry: Entry | None = None
        self._amending = False
        self._refused = False
        self._stuck_at: tuple[str, Cell] | None = None
        """A cell just typed in, from which there was nowhere to move on."""
        self._warned = False
        self._signs = ""
        """The + or - keys just pressed."""
        self.nudged = False
        """Whether the last of those changed a value."""

    def start_typing(self, text: str, *, amending: bool = False) -> None:
        self.app.editor.text_to_edit()  # Refuses where nothing can be typed.
        self.entry, self._amending = Entry(text, replacing=amending), amending
        self._refused = self._warned = False

    def press(self, key: str, character: str | None) -> None:
        """`character` is set for printable keys only."""
        signs, self._signs = self._signs, ""
        if self.app.dialog:
            self._in_dialog(key, character)
        elif self.entry:
            self._while_typing(self.entry, key, character)
        elif len(signs) == 1 and character and character in "0123456789.":
            # That was the sign of a number, not a nudge.
            if self.nudged:
                self.app.document.retract()
            self.start_typing(signs + character)
        elif command := command_for(self.app, character if character and character != " " else key):
            if character in ("+", "-"):
                self._signs, self.nudged = signs + character, False
            self._stuck_at = None
            command.run(self.app)
        elif character and character != " ":
            self.start_typing(character)

    def paste(self, text: str) -> None:
        self._signs = ""
        if self.app.dialog:
            self.app.dialog.paste(text)
        elif self.entry and len(text.split()) == 1:
            self.entry.insert(text.strip())
        else:
            self.entry = self._stuck_at = None
            paste_text(self.app, text)

    def _in_dialog(self, key: str, character: str | None) -> None:
        app, dialog = self.app, self.app.dialog
        assert dialog is not None
        if key in ("escape", "ctrl+c", "ctrl+q"):
            app.dialog = dialog.behind if key == "escape" else None
            if key == "ctrl+q":
                self.press(key, character)
        elif action := dialog.press(key, character):
            app.dialog = None
            try:
                action()
            except StockError as error:
                if not dialog.retries:
                    raise
                app.dialog, dialog.error = dialog, str(error)
                if isinstance(dialog, Prompt):
                    dialog.entry.replacing = True

    def _while_typing(self, entry: Entry, key: str, character: str | None) -> None:
        moves = (
            _LEAVING if self._amending or self.app.pane is self.app.form else _LEAVING | _SIDEWAYS
        )
        if key in ("escape", "ctrl+z", "ctrl+c", "ctrl+q"):
            self.entry = None
            if key == "ctrl+q":
                self.press(key, character)
        elif key in moves or key in ("ctrl+s", "ctrl+p"):
            if typed := self._refused or not entry.replacing:
                self._accept(entry)
            self.entry = None
            in_form = self.app.pane is self.app.form
            if key not in moves or (in_form and "tab" in key):
                self.press(key, character)
            elif in_form:
                self.app.form.move(*moves[key] if key != "enter" else (0, 0))
            elif key != "enter" or not self.app.tables.cursor.anchor:
                tables = self.app.tables
                moved = tables.advance(*moves[key], wrap=key in ("enter", "tab"))
                self._stuck_at = (tables.table, tables.cell) if typed and not moved else None
        elif entry.press(key, character):
            self._warned = False

    def _accept(self, entry: Entry) -> None:
        """A refused entry stays open, so that what is typed next cannot land in a wrong cell."""
        app = self.app
        try:
            stuck = app.pane is app.tables and self._stuck_at == (app.tables.table, app.tables.cell)
            if stuck and not self._warned:
                self._warned = True
                raise StockError(
                    f"There is no next cell, and this one holds the {app.tables.text_to_edit()} "
                    "just typed. Enter again replaces it."
                )
            app.editor.accept(entry.text)
        except StockError:
            entry.replacing = self._refused = self._amending = True
            raise
