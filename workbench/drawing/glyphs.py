"""ASCII stand-ins for the characters that charts and frames are drawn with."""

import os
import re
import sys
import unicodedata
from contextlib import suppress
from functools import cache
from pathlib import Path

_FRAMES = dict(zip("─│┤┬└┘┌┐┊╌░▒▓█·…✓", "-|++++++:-:%%#.~+", strict=True))
_FRAMES |= dict(zip("╭╮╰╯┏┓┗┛━┃", "++++####=#", strict=True))
_SHAPES = dict(zip("▁▂▃▄▅▆▇▌▐•●◆▲", "__.==####o@>^", strict=True))
_DOT_ROWS = ((0, 3), (1, 4), (2, 5), (6, 7))
"""The bits of a braille cell's left and right dot, from the top row down."""


def _given_ctype() -> str:
    """Return LC_CTYPE as the user had it. In the C locale, Python starts by setting it to UTF-8."""
    now = os.environ.get("LC_CTYPE", "")
    if now not in ("C.UTF-8", "C.utf8", "UTF-8") or not sys.flags.utf8_mode:
        return now
    with suppress(OSError):
        found = re.search(rb"(?:^|\0)LC_CTYPE=([^\0]*)", Path("/proc/self/environ").read_bytes())
        return os.fsdecode(found[1]) if found else ""
    return ""


def in_c_locale() -> bool:
    """Return whether the user chose the C locale, in which Python would still write UTF-8."""
    return (os.environ.get("LC_ALL") or _given_ctype() or os.environ.get("LANG")) in ("C", "POSIX")


def needs_ascii() -> bool:
    """Return whether the terminal, or YEARCLASS_ASCII, says that braille will not show."""
    unicode = (sys.stdout.encoding or "").lower().startswith("utf") and not in_c_locale()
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
    return braille | {ord(glyph): stand_in for glyph, stand_in in (_FRAMES | _SHAPES).items()}


def _letter_in_ascii(letter: str) -> str:
    """Return the letter without its accent, or else question marks of the same width."""
    if letter.isascii() or unicodedata.combining(letter):
        return letter if letter.isascii() else ""
    bare, wide = unicodedata.normalize("NFD", letter)[0], unicodedata.east_asian_width(letter)
    return bare if bare.isascii() else "??" if wide in "WF" else "?"


def in_ascii(text: str) -> str:
    """Return the text with our glyphs in ASCII. Users' letters change only in the C locale."""
    text = text.translate(_stand_ins())
    return text if text.isascii() or not in_c_locale() else "".join(map(_letter_in_ascii, text))
