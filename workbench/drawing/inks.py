"""What each ink means, and its style on each kind of terminal.

A colour has one meaning: blue is the estimate and where the analyst is, green the future or a
check that holds, orange what differs from the baseline, yellow a doubt, purple what is assumed or
guessed, and red an error or an exceeded limit.
"""

from dataclasses import dataclass
from functools import cache

from rich.style import Style

# Each ink on a dark terminal and on a light one, as numbers of the 256 colours, and then in the
# terminal's own 16. Tints of the background are left out of those, where marks take their place.
_INKS = {
    "": ("", "", ""),
    "title": ("bold", "bold", "bold"),
    "quiet": ("246", "242", "dim"),
    "axis": ("242", "246", "dim"),
    "key": ("bold 75", "bold 25", "bold"),
    "focus": ("75", "25", "bold"),
    "bar": ("153 on 24", "153 on 24", "reverse"),
    "bar-title": ("bold 231 on 24", "bold 231 on 24", "bold reverse"),
    "page": ("bold 24 on 255", "bold 24 on 255", "bold"),
    "cursor": ("bold 231 on 25", "bold 231 on 25", "reverse"),
    "selected": ("253 on 239", "234 on 153", "underline bold"),
    "cohort": ("253 on 236", "234 on 254", "underline"),
    "now": ("75", "25", "bright_blue"),
    "points": ("252", "237", ""),
    "forecast": ("114", "28", "green"),
    "good": ("114", "28", "green"),
    "edited": ("215", "166", "magenta"),
    "baseline": ("246", "242", "dim"),
    "other": ("246", "242", "dim"),
    "guessed": ("183", "97", "cyan"),
    "caution": ("221", "130", "bold yellow"),
    "warning": ("bold 203", "bold 160", "bold red"),
    "guide": ("203", "160", "red"),
    "scenario-0": ("80", "30", "cyan"),
    "scenario-1": ("212", "162", "magenta"),
    "scenario-2": ("149", "64", "green"),
    "scenario-3": ("141", "92", "yellow"),
    "scenario-4": ("250", "240", ""),
    "picked": ("bold 215", "bold 166", "bold magenta"),
    "band": ("246", "242", "dim"),
    "band-tint": ("250 on 236", "240 on 255", ""),
    "inner-tint": ("252 on 238", "238 on 253", ""),
    "bars": ("68", "68", "bright_blue"),
    "bars-tint": ("16 on 68", "16 on 68", ""),
    "rise": ("180", "208", "magenta"),
    "fall": ("110", "26", "bright_blue"),
    "discards": ("248", "248", "dim"),
    "discards-tint": ("16 on 248", "16 on 248", ""),
    "guessed-tint": ("253 on 236", "234 on 254", ""),
    "guessed-bars": ("140", "140", "cyan"),
    "guessed-bars-tint": ("16 on 140", "16 on 140", ""),
    "assumed-bars": ("183", "140", "cyan"),
    "good-tint": ("253 on 22", "234 on 194", ""),
    "doubt-tint": ("253 on 236", "234 on 230", ""),
    "bad-tint": ("253 on 52", "234 on 224", ""),
    "group-0": ("253 on 23", "234 on 194", ""),
    "group-1": ("253 on 53", "234 on 225", ""),
    "group-2": ("253 on 58", "234 on 230", ""),
    "group-3": ("253 on 60", "234 on 189", ""),
    "group-4": ("231 on 95", "234 on 223", ""),
    "heat-0": ("253 on 236", "234 on 254", ""),
    "heat-1": ("253 on 24", "234 on 153", ""),
    "heat-2": ("16 on 32", "234 on 111", ""),
    "heat-3": ("16 on 75", "16 on 69", ""),
    "heat-4": ("16 on 153", "231 on 25", ""),
    "lowest": ("bold 16 on 110", "bold 231 on 26", "bold reverse bright_blue"),
    "low": ("253 on 24", "234 on 153", "bright_blue"),
    "high": ("231 on 95", "234 on 223", "magenta"),
    "highest": ("bold 16 on 180", "bold 16 on 208", "bold reverse magenta"),
}


@dataclass(frozen=True)
class Palette:
    name: str
    column: int
    tints: bool
    """Whether it has backgrounds that are quiet enough to draw over."""

    def style(self, inks: str) -> Style:
        """Return the style of an ink, or of several with spaces between, like a line on a band."""
        return _style(self.column, inks)


DARK, LIGHT, BASIC = Palette("dark", 0, True), Palette("light", 1, True), Palette("16", 2, False)


@cache
def _style(column: int, inks: str) -> Style:
    words = " ".join(_INKS[ink][column] for ink in inks.split()).split()
    return Style.parse(" ".join(f"color({word})" if word.isdigit() else word for word in words))
