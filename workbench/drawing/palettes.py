"""Which palette a terminal gets."""

import math
import os
import re
from colorsys import rgb_to_hsv
from functools import cache

from rich.color import Color
from rich.style import Style

from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.wording import quoted
from yearclass.workbench.drawing.inks import BASIC, DARK, LIGHT, Palette

NAMED = {palette.name: palette for palette in (DARK, LIGHT, BASIC)}
_RICH_TERMINALS = re.compile(r"256|direct|truecolor|kitty|alacritty|ghostty|wezterm|foot")
_READABLE_ON_BOTH = 0.16, 0.27  # The luminance that has a contrast of 3 with white and near-black.
_NEAR_WHITE = 250
_ON_A_DARK_TINT = Style(color="color(253)")


class _MidTones(Palette):
    def style(self, inks: str) -> Style:
        return _mid_tone(inks)


class _Colourless(Palette):
    def style(self, inks: str) -> Style:
        return _colourless(inks)


EITHER = _MidTones("either", DARK.column, tints=True)
"""For a terminal whose background is not known."""
COLOURLESS = _Colourless("none", BASIC.column, tints=False)


def asked_for(name: str | None) -> Palette | None:
    """Return the palette that the flag names, or else the one that YEARCLASS_COLOURS names."""
    name = name or os.environ.get("YEARCLASS_COLOURS") or os.environ.get("YEARCLASS_COLORS")
    if name and name.lower() not in NAMED:
        raise StockError(f"YEARCLASS_COLOURS is {quoted(name)}: set it to dark, light or 16.")
    return NAMED[name.lower()] if name else None


def from_environment() -> Palette:
    """Return the likeliest palette, before the terminal has said what its background is."""
    if os.environ.get("NO_COLOR"):
        return COLOURLESS
    terminal = os.environ.get("TERM", "")
    # COLORTERM is inherited by a screen or a console that cannot live up to it.
    vouched = terminal.startswith("xterm") and os.environ.get("COLORTERM") in ("truecolor", "24bit")
    if not (vouched or _RICH_TERMINALS.search(terminal)):
        return BASIC
    background = os.environ.get("COLORFGBG", "").rpartition(";")[2]
    if not re.fullmatch(r"[0-9]|1[0-5]", background):
        return EITHER
    return LIGHT if int(background) == 7 or int(background) > 8 else DARK


def for_background(colour: str) -> Palette | None:
    """Return the palette for a background like rgb:ffff/ffff/dddd, or None if it is unreadable."""
    parts = re.match("rgba?:" + "/".join(["([0-9a-f]{1,4})"] * 3), colour.lower())
    if not parts:
        return None
    shares = [int(part, 16) / (16 ** len(part) - 1) for part in parts.groups()]
    return LIGHT if _luminance(*shares) > sum(_READABLE_ON_BOTH) / 2 else DARK


def _luminance(*shares: float) -> float:
    weights = 0.2126, 0.7152, 0.0722
    return float(sum(weight * share**2.2 for weight, share in zip(weights, shares, strict=True)))


@cache
def _colourless(inks: str) -> Style:
    return BASIC.style(inks).without_color


@cache
def _mid_tone(inks: str) -> Style:
    """Return a style between the dark and the light one. Inks with a background stay dark."""
    dark, light = DARK.style(inks), LIGHT.style(inks)
    if dark.bgcolor:
        return _ON_A_DARK_TINT + dark
    if not (dark.color and light.color) or dark.color == light.color:
        return dark
    if (dark.color.number or 0) >= _NEAR_WHITE:
        return dark.without_color  # The terminal's own ink stands out on either.
    ends = dark.color.get_truecolor().normalized, light.color.get_truecolor().normalized

    def distance(colour: Color) -> float:
        """Return the distance from both colours. Hue counts most, as it carries the meaning."""
        rgb = colour.get_truecolor().normalized
        turns = (abs(rgb_to_hsv(*rgb)[0] - rgb_to_hsv(*end)[0]) for end in ends)
        return sum(math.dist(rgb, end) ** 2 for end in ends) + sum(5 * min(t, 1 - t) for t in turns)

    return dark + Style(color=min(_mid_colours(), key=distance))


@cache
def _mid_colours() -> list[Color]:
    low, high = _READABLE_ON_BOTH
    colours = map(Color.from_ansi, range(16, 256))
    return [each for each in colours if low <= _luminance(*each.get_truecolor().normalized) <= high]
