"""Acts on text that arrives all at once: a paste with no brackets, or keys typed ahead."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from textual.keys import _character_to_key

from yearclass.tui.desk import Desk
from yearclass.tui.dialogs import Action, Dialog
from yearclass.tui.lines import Line, clipped, wrapped
from yearclass.tui.link.input import STALL_SECONDS
from yearclass.tui.view import Focus
from yearclass.workbench.core.problems import Cell
from yearclass.workbench.core.wording import counted, plain
from yearclass.workbench.editable import is_editable
from yearclass.workbench.editing import bursts
from yearclass.workbench.editing.bursts import InputKind, shape_of
from yearclass.workbench.pages.page import Page

Key = tuple[str, str | None]
_NAMED = {"\t": "tab", "\n": "enter", " ": "space"}
_SEPARATORS = {"tab": "\t", "enter": "\n"}
_IN_A_NUMBER = frozenset("0123456789.,")
_LATEST_REST_SECONDS = 15.0
_LINES_SHOWN = 4


def _key(character: str) -> Key:
    name = _NAMED.get(character) or _character_to_key(character)
    return name, character if character.isprintable() else None


class _PasteQuestion(Dialog):
    """Asks whether text was pasted or typed. Keys other than its answers are held back."""

    title = "Pasted or typed?"
    keys = "Press a letter  Esc drop it all"

    def __init__(self, text: str, answers: dict[str, tuple[str, Action]]) -> None:
        self.text, self.answers = text, answers
        self.waiting: list[Key] = []

    def press(self, key: str, character: str | None) -> Action | None:
        if character and character in self.answers:
            return self.answers[character][1]
        self.waiting.append((key, character))
        return None

    def draw(self, width: int, height: int) -> list[Line]:
        said = "This arrived all at once, and the terminal did not mark it as a paste:"
        rows = self.text.removesuffix("\n").split("\n", _LINES_SHOWN)
        rows[_LINES_SHOWN:] = ["..." for _ in rows[_LINES_SHOWN:]]
        shown = (clipped(plain(row[:width].replace("\t", " | ")), width - 2) for row in rows)
        lines: list[Line] = [[(line, "")] for line in wrapped(said, width)]
        lines += [[(f"  {row}", "quiet")] for row in shown]
        lines += [[(f"{key}  ", "key"), (label, "")] for key, (label, _) in self.answers.items()]
        if self.waiting:
            lines.append([(f"k also presses {counted(len(self.waiting), 'later key')}.", "quiet")])
        return lines


@dataclass(frozen=True)
class _Place:
    opening: int
    steps: int
    page: Page
    focus: Focus
    table: str
    cell: Cell | None

    @classmethod
    def of(cls, desk: Desk) -> "_Place":
        tables = desk.tables
        cell = tables.cell if is_editable(tables.table) else None
        return cls(desk.opening, len(desk.document.done), desk.page, desk.focus, tables.table, cell)

    def go_back(self, desk: Desk) -> None:
        while len(desk.document.done) > self.steps:
            desk.document.undo()
        desk.dialog = desk.entry = None
        if _Place.of(desk) != self:  # Showing a cell ends a selection.
            desk.page, desk.focus = self.page, self.focus
            desk.tables.show(self.table, self.cell)


@dataclass(frozen=True)
class _Piece:
    """The last text to arrive, which may turn out to be the start of a paste."""

    text: str
    verdict: InputKind
    before: _Place
    after: _Place
    at: float

    @property
    def age(self) -> float:
        return time.monotonic() - self.at

    def is_continued_by(self, text: str) -> bool:
        if text == self.text or self.before.opening != self.after.opening:
            return False
        if (kind := shape_of(self.text + text).kind) in ("block", "unfinished"):
            return True
        if self.verdict == "keys":
            first_digits = _IN_A_NUMBER.issuperset(self.text)
            return first_digits and kind != "keys" and self.age < STALL_SECONDS
        return not self.text.endswith("\n") or shape_of(self.text).kind != "block"


class Bursts:
    """Treats text as a paste or as keys. A stalled paste is undone and redone when complete."""

    def __init__(
        self, desk: Desk, press: Callable[[str, str | None], None], paste: Callable[[str], None]
    ) -> None:
        self.desk, self._pass_on, self._paste = desk, press, paste
        self._last: _Piece | None = None
        self._signed = False
        """Whether the last key was a + or a -, which a digit makes the start of a value."""

    def press(self, key: str, character: str | None) -> None:
        """Act on a key that came alone, which may still be the first or the last of a paste."""
        last, text = self._recent(STALL_SECONDS), _SEPARATORS.get(key, character or "")
        in_number = text in _IN_A_NUMBER and key == _key(text)[0]
        unended = last and last.verdict != "keys" and not last.text.endswith("\n")
        if unended and (in_number or key in _SEPARATORS):
            self.take(text)
        elif in_number and not self.desk.dialog:
            self._act(text, "keys", last)
        else:
            self._last = None
            self._press(key, character)

    def take(self, text: str) -> None:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
        last, dialog = self._recent(_LATEST_REST_SECONDS), self.desk.dialog
        asking = isinstance(dialog, _PasteQuestion)
        answers = isinstance(dialog, _PasteQuestion) and text[0] in dialog.answers
        if not last or not last.is_continued_by(text) or (answers and last.age > STALL_SECONDS):
            self._take_alone(text)
        elif asking or last.age < STALL_SECONDS:
            self._join(last, text)
        else:
            self._last = None
            joined = "It is the rest of the paste before it", partial(self._join, last, text)
            self._ask(text, {"j": joined}, "It is something new", partial(self._take_alone, text))

    def _press(self, key: str, character: str | None) -> None:
        self._signed = character in ("+", "-")
        self._pass_on(key, character)

    @property
    def _mid_value(self) -> bool:
        return self._signed or bool(self.desk.entry and not self.desk.entry.replacing)

    def _recent(self, seconds: float) -> _Piece | None:
        last = self._last
        return last if last and last.age < seconds and last.after == _Place.of(self.desk) else None

    def _join(self, last: _Piece, text: str) -> None:
        last.before.go_back(self.desk)
        self._last = None
        self._take_alone(last.text + text)

    def _take_alone(self, text: str) -> None:
        if self.desk.dialog and shape_of(text).kind == "block":
            self._last = None
            self._paste(text)
            return
        at = 0
        while self.desk.dialog and at < len(text):
            self._last = None
            self._type(text[at])
            at += 1
        if rest := text[at:]:
            self._act(rest, self._verdict(rest), self._recent(STALL_SECONDS))

    def _verdict(self, text: str) -> InputKind:
        desk, shape = self.desk, shape_of(text)
        if shape.kind == "block":
            return "paste"
        if not shape.cells:
            return "keys" if shape.kind == "keys" else "ask"
        tables = desk.tables
        if desk.pane is not tables or not is_editable(tables.table):
            return bursts.classify_away_from_cells(shape)
        if self._mid_value:  # The first cell ends a value being typed.
            return "keys" if all(shape.cells[1:]) else "ask"
        return bursts.classify_in_cells(shape, desk.stock, tables.table, tables.cursor.block)

    def _act(self, text: str, verdict: InputKind, last: _Piece | None) -> None:
        desk, self._last = self.desk, None
        before, mid_value = _Place.of(desk), self._mid_value
        if verdict == "keys":
            self._type(text)
        elif verdict == "paste":
            desk.respond(partial(self._paste, text))
        else:
            paste = "It was pasted: put it in as one block", partial(self._paste, text)
            typed = "It was typed: press these keys"
            self._ask(text, {"p": paste}, typed, partial(self._type, text))
        piece = _Piece(text, verdict, before, _Place.of(desk), time.monotonic())
        if last and last.verdict == verdict == "keys" and _may_start_a_block(last.text + text):
            self._last = replace(piece, text=last.text + text, before=last.before)
        elif verdict != "keys" or not mid_value:
            self._last = piece

    def _ask(
        self, text: str, answers: dict[str, tuple[str, Action]], label: str, then: Action
    ) -> None:
        """Ask about the text. The answer `k` does `then`, and presses the keys that were held."""

        def go_on() -> None:
            then()
            for key in doubt.waiting:
                self.desk.respond(partial(self._press, *key))

        self.desk.dialog = doubt = _PasteQuestion(text, {**answers, "k": (label, go_on)})

    def _type(self, text: str) -> None:
        for character in text:
            self.desk.respond(partial(self._press, *_key(character)))


def _may_start_a_block(text: str) -> bool:
    first, *others = text.split("\n")
    return not others or (len(others) == 1 and "\t" in first)
