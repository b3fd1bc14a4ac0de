"""Keeps the keys that are typed ahead of a table of results, until it is there."""

from functools import partial

from yearclass.tui.bursts import Bursts
from yearclass.tui.desk import Desk
from yearclass.tui.keyboard import Keyboard

_CHOOSING = ("up", "down", "enter")
_DROPPING = ("escape", "ctrl+c", "ctrl+q")
_PASTE, _BURST = "paste", "burst"


class TypeAhead:
    """Enter on a row that is still being worked out waits for it, and so do the keys after it.

    Otherwise they would run as commands: the name of a scenario, say, letter by letter.
    """

    def __init__(self, desk: Desk) -> None:
        self.desk = desk
        self.held, self._keyboard = desk.held_keys, Keyboard(desk)
        self._bursts = Bursts(desk, self._press, partial(self._press, _PASTE))

    def press(self, key: str, character: str | None) -> None:
        if self.held:
            self._press(key, character)
        else:
            self._bursts.press(key, character)

    def burst(self, text: str) -> None:
        if ("enter", None) in self.held:
            self._press(_BURST, text)
        else:
            self._bursts.take(text)

    def _press(self, key: str, character: str | None) -> None:
        entered = ("enter", None) in self.held
        stops = character == "x" and not any(text for _, text in self.held)
        if entered and (key in _DROPPING or stops):
            self.held.clear()
            if key in ("escape", "ctrl+c"):
                return
        elif entered or (key in _CHOOSING and (self.held or self._too_soon(key))):
            self.held.append((key, character))
            if entered or key == "enter":
                self.desk.say("Your keys are waiting for this table. Esc drops them.")
            return
        self.held.clear()
        if key == _PASTE:
            self._keyboard.paste(character or "")
        elif key == _BURST:
            self._bursts.take(character or "")
        else:
            self._keyboard.press(key, character)

    def paste(self, text: str) -> None:
        self.press(_PASTE, text)

    def release(self) -> bool:
        """Press the held keys, if their table has come. Returns whether it did."""
        if not self.held or self.desk.tables.pending:
            return False
        held, self.held[:] = list(self.held), []
        for key, character in held:
            self.desk.respond(partial(self._press, key, character))
        return True

    def _too_soon(self, key: str) -> bool:
        desk = self.desk
        if desk.dialog or desk.pane is not desk.tables or not desk.tables.pending:
            return False
        return key == "enter" or desk.tables.shown.value is None
