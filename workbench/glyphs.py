"""ASCII stand-ins for the characters that charts and frames are drawn with."""

import os
import sys
from functools import cache

_FRAMES = dict(zip("─│┤┬└┘┌┐┊╌░▒▓█·…", "-|++++++:-.:%#.~", strict=True))
_DOT_ROWS = ((0, 3), (1, 4), (2, 5), (6, 7))
"""The bits of a braille cell's left and right dot, from the top row down."""


def needs_ascii() -> bool:
    """Whether the terminal, or its user's YEARCLASS_ASCII, says that braille will not show."""
    unicode = (sys.stdout.encoding or "").lower().startswith("utf")
    plain_terminal = os.environ.get("TERM", "").startswith(("linux", "vt"))
    return os.environ.get("YEARCLASS_ASCII", "0") not in ("", "0") or plain_terminal or not unicode


def _like_braille(dots: int) -> str:
    sides = [
        [row for row, bits in enumerate(_DOT_ROWS) if dots >> bits[side] & 1] for side in (0, 1)
    ]
    rows = sides[0] + sides[1]
    if not rows:
        return " "
    if max(rows) - min(rows) < 2:
        return "'-._"[round(sum(rows) / len(rows))] if len(rows) > 1 else "'`.."[rows[0]]
    if not all(sides):
        return "|"
    return "/" if sum(sides[0]) / len(sides[0]) > sum(sides[1]) / len(sides[1]) else "\\"


@cache
def _stand_ins() -> dict[int, str]:
    braille = {0x2800 + dots: _like_braille(dots) for dots in range(256)}
    return braille | {ord(glyph): stand_in for glyph, stand_in in _FRAMES.items()}


def in_ascii(text: str) -> str:
    """Our own glyphs in ASCII. Users' letters stay as they are."""
    return text.translate(_stand_ins())
