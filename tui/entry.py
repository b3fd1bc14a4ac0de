"""One line of text being typed."""

from dataclasses import dataclass, field

from rich.cells import cell_len

from yearclass.tui.lines import Line
from yearclass.workbench.core.wording import plain

_LONGEST = 20_000


@dataclass
class Entry:
    text: str = ""
    replacing: bool = False
    """Whether the text is selected, so that typing replaces it."""
    caret: int = field(init=False)

    def __post_init__(self) -> None:
        self.caret = len(self.text)

    def insert(self, text: str) -> None:
        if self.replacing:
            self.text, self.caret, self.replacing = "", 0, False
        text = plain(text)[: _LONGEST - len(self.text)]
        self.text = self.text[: self.caret] + text + self.text[self.caret :]
        self.caret += len(text)

    def press(self, key: str, character: str | None) -> bool:
        """Apply an editing key. Returns whether it was one."""
        moves = {"left": self.caret - 1, "right": self.caret + 1, "home": 0, "end": len(self.text)}
        cuts = {
            "backspace": (max(self.caret - 1, 0), self.caret),
            "delete": (self.caret, self.caret + 1),
            "ctrl+u": (0, len(self.text)),
        }
        if character:
            self.insert(character)
        elif key in moves:
            self.caret = min(max(moves[key], 0), len(self.text))
        elif key in cuts:
            start, stop = cuts[key]
            self.text, self.caret = self.text[:start] + self.text[stop:], start
        else:
            return False
        self.replacing = False
        return True

    def line(self, width: int) -> Line:
        """Return the text around the caret, in at most `width` cells."""
        before, after = self.text[: self.caret][-width:], self.text[self.caret :] or " "
        while before and cell_len(before + after[0]) > width:
            before = before[1:]
        ink = "selected" if self.replacing else ""
        return [(before, ink), (after[0], "cursor"), (after[1 : width - len(before)], "")]
