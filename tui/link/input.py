"""Bytes from the terminal to keys and pastes, however a slow link splits or stalls them."""

import codecs
import math
import re
from dataclasses import dataclass
from typing import Literal

from textual._ansi_sequences import ANSI_SEQUENCES_KEYS

from yearclass.tui.link import mouse

ESCAPE_SECONDS, STALL_SECONDS, ANSWER_SECONDS = 0.15, 1.5, 1.5
_FASTER_THAN_FINGERS, _TEXT_SECONDS, _CELLS_SECONDS = 0.015, 0.02, 0.2
_ESC, _PASTE, _PASTE_END = "\x1b", "\x1b[200~", "\x1b[201~"
_LONGEST_PASTE, _LONGEST_KEY = 30_000_000, 8
_SEQUENCE = re.compile(r"\x1b(\[\[[A-E]|\[[0-?]*[ -/]*[@-Z\\-~]|O[0-9]?[@-~])")
_UNFINISHED = re.compile(r"\x1b(\[\[?|\[[0-?]{0,30}[ -/]?|O[0-9]?)?")
_BACKGROUND = "\x1b]11;"
_ANSWER = re.compile(r"\x1b\]11;([rg:/#0-9a-fA-F]{0,40})(\x07|\x1b\\|[\x9c\udc9c])?")
_TEXT = re.compile(r"[^\x00-\x08\x0b\x0c\x0e-\x1f\x7f]+")
_NOT_UTF8 = re.compile(r"[\udc80-\udcff]")
_SEPARATOR, _SECOND_CELL = re.compile(r"[\t\r\n]"), re.compile(r"\t|[\r\n][^\n]")
_ENDS_A_STALL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]|^[^\d\s.,;+eE-]$")


@dataclass(frozen=True)
class Input:
    kind: Literal["key", "paste", "burst", "stalled", "dropped", "no memory", "background"]
    text: str = ""
    """A character, a whole escape sequence, what was pasted, or a colour.

    A burst is text that came all at once, so it may have been pasted or typed ahead.
    """


class _Gatherer:
    """Holds text for a moment, in case it is a paste with no brackets and more is on its way.

    A key that comes alone is not held, so typing never waits.
    """

    def __init__(self) -> None:
        self.due = math.inf
        self._parts: list[str] = []
        self._size = 0
        self._cells = self._lone_before = self._after_burst = False

    def add(self, text: str, now: float, *, lone: bool) -> list[Input]:
        typing = lone and (self._lone_before or not self._parts)
        self._cells |= bool(_SECOND_CELL.search("".join(self._parts[-1:])[-1:] + text))
        self._size, self._lone_before = self._size + len(text), lone
        if self._size < _LONGEST_PASTE:
            self._parts.append(text)
        if typing:
            return self.release()
        self.due = now + (_CELLS_SECONDS if self._cells else _TEXT_SECONDS)
        return []

    def release(self) -> list[Input]:
        text, too_long = "".join(self._parts), self._size >= _LONGEST_PASTE
        self._parts, self._size, self._cells, self.due = [], 0, False, math.inf
        if too_long:
            return [Input("dropped")]
        if text:
            self._after_burst = len(text) > 1 and (
                self._after_burst or bool(_SEPARATOR.search(text))
            )
        if text and self._after_burst:
            return [Input("burst", text)]
        return [Input("key", character) for character in text]


class InputReader:
    """Turns bytes into keys and pastes.

    A sequence that has begun is waited for without limit, so its tail is never typed. Only a lone
    Esc has to be decided by time. If the rest of a sequence then comes, it is still recognised.
    """

    def __init__(self) -> None:
        self._decode = codecs.getincrementaldecoder("utf-8")(errors="surrogateescape").decode
        self.mouse, self._gatherer = mouse.OldMouse(), _Gatherer()
        self._held = ""
        self._sent = 0
        """How much of what is held has already gone out as keys."""
        self._paste: list[str] | None = None
        self._pasted = 0
        self._stalled = False
        self._heard = -math.inf
        self._answer_due: float | None = None
        self._deaf_until = -math.inf

    def expect_background(self, now: float) -> None:
        """The terminal has been asked for its background, and may answer at any time or never."""
        self._answer_due = now + ANSWER_SECONDS

    def awaits_answer(self, now: float) -> bool:
        """Return whether the terminal's answer about its background may still come."""
        if self._answer_due is None:
            return False
        begun = self._held.startswith(_BACKGROUND[:3]) and now < self._heard + ANSWER_SECONDS
        return begun or now < self._answer_due

    @property
    def patience(self) -> float:
        """Return how many seconds of silence may pass before `wait` is next called."""
        return 0.05 if self._gatherer.due == math.inf else 0.01

    def give_up(self, now: float) -> list[Input]:
        """Drop a paste that memory cannot hold, and the rest of it, until the line falls silent."""
        self._paste, self._held, self._sent, self._gatherer = None, "", 0, _Gatherer()
        self._deaf_until = now + STALL_SECONDS
        return [Input("no memory")]

    def feed(self, data: bytes, now: float) -> list[Input]:
        if now < self._deaf_until and len(data) > _LONGEST_KEY:
            self._deaf_until = now + STALL_SECONDS
        if now < self._deaf_until:
            return []
        text, found = self._decode(data), list[Input]()
        lone = len(text) == 1 and now - self._heard > _FASTER_THAN_FINGERS
        self._held, self._heard = self._held + text, now
        while step := (self._next_key() if self._paste is None else self._more_paste()):
            for each in step:
                if each.kind == "burst":
                    # Keys that were held as a possible sequence were still typed one by one.
                    for part in each.text if lone else filter(None, [each.text]):
                        found += self._gatherer.add(part, now, lone=lone)
                elif each.text or each.kind != "key":
                    found += [*self._gatherer.release(), each]
        return found

    def wait(self, now: float) -> list[Input]:
        """Return the input that is settled by the silence until now, such as a lone Esc."""
        decided = self._decide(now)
        return [*self._gatherer.release(), *decided] if decided or now >= self._gatherer.due else []

    def _decide(self, now: float) -> list[Input]:
        quiet = now - self._heard
        if self._paste is not None:
            if self._stalled and self._held == _ESC and quiet > STALL_SECONDS:
                self._paste, self._stalled = None, False
                return [Input("dropped")]
            if not self._stalled and quiet > STALL_SECONDS:
                self._stalled, self._heard = True, now
                return [Input("stalled")]
        elif self.awaits_answer(now):
            return []
        elif self._held == _BACKGROUND[:2] and self._sent < 2 and quiet > ESCAPE_SECONDS:
            keys, self._sent = self._held[self._sent :], 2
            return [Input("key", key) for key in keys]
        elif self._held == _ESC and not self._sent and quiet > ESCAPE_SECONDS:
            self._sent = 1
            return [Input("key", _ESC)]
        elif 0 < self._sent < len(self._held) == 2 and quiet > 2 * ESCAPE_SECONDS:
            self._sent = 2  # Esc and then [ may be two keys. Neither changes a cell.
            return [Input("key", "[")] if self._held[1] == "[" else []
        return []

    def _next_key(self) -> list[Input]:
        held, sent = self._held, self._sent
        if not held or _UNFINISHED.fullmatch(held):
            return []
        if self._answer_due is not None and _BACKGROUND.startswith(held):
            return []
        if answer := _ANSWER.match(held):
            return self._background(answer)
        if held.startswith(mouse.START) or mouse.DECIMAL.match(held):
            if not (report := self.mouse.read(held)):
                return []
            self._held, self._sent = held[report[1] :], 0
            return [Input("key", report[0])]
        if text := _TEXT.match(held):
            self._held = held[text.end() :]
            return [Input("burst", _NOT_UTF8.sub("", text[0]))]
        self._sent = 0
        whole = _SEQUENCE.match(held)
        if whole and (not sent or _is_known(whole[0])):
            self._held = held[whole.end() :]
            if whole[0] == _PASTE:
                self._paste, self._pasted, self._stalled = [], 0, False
            return [Input("key", "" if whole[0] in (_PASTE, _PASTE_END) else whole[0])]
        if not sent and held[0] == _ESC and held[1] in "[O":
            broken = _UNFINISHED.match(held)
            self._held = held[broken.end() if broken else 1 :]
            return [Input("key")]
        self._held = held[sent or 1 :]
        return [Input("key", "" if sent else held[0])]

    def _background(self, answer: re.Match[str]) -> list[Input]:
        """Read the terminal's answer about its background. One that breaks off is dropped."""
        rest = self._held[answer.end() :]
        if not answer[2] and rest in ("", _ESC):
            return []
        self._held, self._sent, self._answer_due = rest, 0, None
        return [Input("background", answer[1]) if answer[2] else Input("key")]

    def _more_paste(self) -> list[Input]:
        assert self._paste is not None
        text, marker, rest = self._held.partition(_PASTE_END)
        if marker:
            whole = _NOT_UTF8.sub("\ufffd", "".join([*self._paste, text]))
            self._paste, self._held = None, rest
            return [Input("paste", whole) if self._pasted < _LONGEST_PASTE else Input("dropped")]
        start = text.rfind(_ESC)
        start = start if start >= 0 and _PASTE_END.startswith(text[start:]) else len(text)
        if self._stalled and (key := _ENDS_A_STALL.search(text[:start])):
            self._paste, self._held = None, text[key.start() :]
            return [Input("dropped")]
        self._pasted += start
        if self._pasted < _LONGEST_PASTE:
            self._paste.append(text[:start])
        self._held = text[start:]
        return []


def _is_known(sequence: str) -> bool:
    return sequence in ANSI_SEQUENCES_KEYS or sequence == _PASTE or sequence[2] == "<"
