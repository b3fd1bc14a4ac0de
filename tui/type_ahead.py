"""Keeps the keys that are typed ahead of a table of results, until it is there."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from yearclass.tui.app import YearclassApp

_CHOOSING = ("up", "down", "enter")
_DROPPING = ("escape", "ctrl+c", "ctrl+q")
_PASTE = "paste"


class TypeAhead:
    """Enter on a row that is still being worked out waits for it, and so do the keys after it.

    Otherwise they would run as commands: the name of a scenario, say, letter by letter.
    """

    def __init__(self, app: YearclassApp) -> None:
        self.app = app
        self.held: list[tuple[str, str | None]] = []

    def press(self, key: str, character: str | None) -> None:
        entered = ("enter", None) in self.held
        stops = character == "x" and not any(text for _, text in self.held)
        if entered and (key in _DROPPING or stops):
            self.held.clear()
            if key in ("escape", "ctrl+c"):
                return
        elif entered or (key in _CHOOSING and (self.held or self._too_soon(key))):
            self.held.append((key, character))
            if entered or key == "enter":
                self.app.say("Your keys are waiting for this table. Esc drops them.")
            return
        self.held.clear()
        if key == _PASTE:
            self.app.keyboard.paste(character or "")
        else:
            self.app.keyboard.press(key, character)

    def paste(self, text: str) -> None:
        self.press(_PASTE, text)

    def release(self) -> None:
        """Press the held keys, if their table has come."""
        if self.held and not self.app.tables.pending:
            held, self.held = self.held, []
            for key, character in held:
                self.app.respond(partial(self.press, key, character))

    def _too_soon(self, key: str) -> bool:
        app = self.app
        if app.dialog or app.pane is not app.tables or not app.tables.pending:
            return False
        return key == "enter" or app.tables.shown.value is None
