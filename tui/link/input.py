"""Bytes from the terminal to keys and pastes, however a slow link splits or stalls them."""

import codecs
import re
from dataclasses import dataclass
from typing import Literal

from textual._ansi_sequences import ANSI_SEQUENCES_KEYS

ESCAPE_SECONDS, STALL_SECONDS, ANSWER_SECONDS = 0.15, 1.5, 1.5
_ESC, _PASTE, _PASTE_END = "\x1b", "\x1b[200~", "\x1b[201~"
_LONGEST_PASTE = 30_000_000
_SEQUENCE = re.compile(r"\x1b(\[\[[A-E]|\[[0-?]*[ -/]*[@-Z\\-~]|O[0-9]?[@-~])")
_UNFINISHED = re.compile(r"\x1b(\[\[?|\[[0-?]{0,30}[ -/]?|O[0-9]?)?")
_BACKGROUND = "\x1b]11;"
_ANSWER = re.compile(r"\x1b\]11;([rg:/#0-9a-fA-F]{0,40})(\x07|\x1b\\|[\x9c\ufffd])?")
_ENDS_A_STALL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]|^[^\d\s.,;+eE-]$")


@dataclass(frozen=True)
class Input:
    kind: Literal["key", "paste", "stalled", "dropped", "background"]
    text: str = ""
    """A character, a whole escape sequence, what was pasted, or a colour."""


class InputReader:
    """A sequence that has begun is waited for without limit, so its tail is never typed.

    Only a lone Esc has to be decided by time. If the rest of a sequence then comes after all,
    it is still recognised.
    """

    def __init__(self) -> None:
        self._decode = codecs.getincrementaldecoder("utf-8")(errors="replace").decode
        self._held = ""
        self._sent = 0
        """How much of what is held has already gone out as keys."""
        self._paste: list[str] | None = None
        self._pasted = 0
        self._stalled = False
        self._heard = 0.0
        self._answer_due: float | None = None

    def expect_background(self, now: float) -> None:
        """The terminal has been asked for its background, and may answer at any time or never."""
        self._answer_due = now + ANSWER_SECONDS

    def awaits_answer(self, now: float) -> bool:
        """Whether an answer is likely to be on its way."""
        if self._answer_due is None:
            return False
        begun = self._held.startswith(_BACKGROUND[:3]) and now < self._heard + ANSWER_SECONDS
        return begun or now < self._answer_due

    def feed(self, data: bytes, now: float) -> list[Input]:
        text, found, self._heard = self._decode(data), [], now
        self._held += text
        while step := (self._next_key() if self._paste is None else self._more_paste()):
            found += step
        return [each for each in found if each.text or each.kind != "key"]

    def wait(self, now: float) -> list[Input]:
        """What silence until now decides."""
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
        return [Input("key", "" if sent or held[0] == "\ufffd" else held[0])]

    def _background(self, answer: re.Match[str]) -> list[Input]:
        """An answer that breaks off is dropped."""
        rest = self._held[answer.end() :]
        if not answer[2] and rest in ("", _ESC):
            return []
        self._held, self._sent, self._answer_due = rest, 0, None
        return [Input("background", answer[1]) if answer[2] else Input("key")]

    def _more_paste(self) -> list[Input]:
        assert self._paste is not None
        text, marker, rest = self._held.partition(_PASTE_END)
        if marker:
            whole = "".join([*self._paste, text])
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
