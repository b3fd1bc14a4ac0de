"""Mouse reports in the encodings of older terminals, turned into that of mode 1006."""

import re

START = "\x1b[M"
"""Of a report in mode 1000 or 1005. A button, a column and a row follow, each plus 32."""
DECIMAL = re.compile(r"\x1b\[([0-9]{1,4});([0-9]{1,5});([0-9]{1,5})M")
"""A report in mode 1015. Only the button is plus 32."""
_OFFSET, _BUTTONS, _RELEASE, _WHEEL = 32, 3, 3, 64


class OldMouse:
    def __init__(self) -> None:
        self.rows = 24
        """The terminal's height."""
        self._pressed = 0

    def read(self, text: str) -> tuple[str, int] | None:
        """Return the report that the text starts with, and its length. None waits for more.

        Bytes that are not UTF-8 come as surrogates. A report that names no cell, or is cut off by
        another sequence, is returned as nothing.
        """
        if decimal := DECIMAL.match(text):
            button, column, row = map(int, decimal.groups())
            return self._report(button - _OFFSET, column, row), decimal.end()
        values: list[int] = []
        for at, character in enumerate(text[len(START) : len(START) + 3], start=len(START)):
            if character == "\x1b":
                if len(values) == 1 and at + 1 == len(text):
                    return None
                if len(values) != 1 or text[at + 1] == "[":  # Else column 251 has wrapped round.
                    return "", at
            values += self._values(character, len(values), text[at + 1 : at + 2])
            if len(values) >= 3:
                button, column, row = (value - _OFFSET for value in values[:3])
                return self._report(button, column, row), at + 1
        return None

    def _values(self, character: str, position: int, following: str) -> list[int]:
        """Return the numbers that one character of a report stands for.

        Mode 1005 sends UTF-8. So, by chance, may a far column and a low row in mode 1000.
        """
        raw = character.encode(errors="surrogateescape")
        if len(raw) == 2:
            on_screen = self.rows >= raw[1] - _OFFSET
            ends_here = following == "\x1b" or (on_screen and not following)
            if position != 1 or not ends_here:
                return [ord(character)]
        return list(raw)

    def _report(self, button: int, column: int, row: int) -> str:
        if button < 0 or column < 1 or row < 1:
            return ""
        if button < _WHEEL and button & _BUTTONS == _RELEASE:  # It does not say of which button.
            return f"\x1b[<{button - _RELEASE + self._pressed};{column};{row}m"
        if button < _WHEEL:
            self._pressed = button & _BUTTONS
        return f"\x1b[<{button};{column};{row}M"
