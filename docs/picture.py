"""Draws a screen of the app as SVG. Dots, blocks and borders are shapes, so any font will do."""

from collections.abc import Iterable, Iterator
from html import escape

from rich.color import Color
from rich.segment import Segment

WIDE, HIGH = 10, 20
_PAPER, _INK = "#1e1e1e", "#d8d8d8"
_DOTS = ((0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3))
"""The column and row of each bit of a braille cell."""
_ARMS = {"─━": "we", "│┃": "ns", "╭┏": "es", "╮┓": "ws", "╰┗": "en", "╯┛": "wn", "┤": "nsw"}
_WAYS = {"n": "v-10", "s": "v10", "w": "h-5", "e": "h5"}
_BLOCKS = "▁▂▃▄▅▆▇█"


def _hex(colour: Color | None, otherwise: str) -> str:
    return colour.get_truecolor().hex if colour and not colour.is_default else otherwise


def _shape(glyph: str, x: int, y: int) -> tuple[str, str] | None:
    """Return the glyph's SVG path and CSS class, or None if the glyph is drawn as text."""
    if "⠀" <= glyph <= "⣿":
        dots = (at for bit, at in enumerate(_DOTS) if ord(glyph) >> bit & 1)
        return "".join(f"M{x + 2 + 5 * i} {y + 2 + 5 * j}h0" for i, j in dots), "dot"
    if ways := next((ways for glyphs, ways in _ARMS.items() if glyph in glyphs), ""):
        arms = "".join(f"M{x + 5} {y + 10}{_WAYS[way]}" for way in ways)
        return arms, "heavy" if glyph in "━┃┏┓┗┛" else "light"
    if glyph in _BLOCKS:
        return f"M{x} {y + HIGH}v-{(_BLOCKS.index(glyph) + 1) * 2.5:g}h{WIDE}V{y + HIGH}", "block"
    return None


def _segment(segment: Segment, x: int, y: int) -> Iterator[str]:
    style = segment.style
    ink = _hex(style and style.color, _INK)
    if style and (paper := _hex(style.bgcolor, "")):
        width = WIDE * segment.cell_length
        yield f'<rect x="{x}" y="{y}" width="{width}" height="{HIGH}" fill="{paper}"/>'
    paths: dict[str, str] = {}
    letters = {}
    for at, glyph in enumerate(segment.text):
        if shape := _shape(glyph, x + WIDE * at, y):
            paths[shape[1]] = paths.get(shape[1], "") + shape[0]
        elif glyph != " ":
            letters[x + WIDE * at] = glyph
    yield from (f'<path class="{kind}" color="{ink}" d="{d}"/>' for kind, d in paths.items())
    if letters:
        bold = ' font-weight="bold"' if style and style.bold else ""
        places, text = " ".join(map(str, letters)), escape("".join(letters.values()))
        yield f'<text x="{places}" y="{y + 15}" fill="{ink}"{bold}>{text}</text>'


def picture(rows: Iterable[Iterable[Segment]]) -> str:
    parts, x, y = [], WIDE, WIDE
    for row in rows:
        x = WIDE
        for segment in row:
            parts += _segment(segment, x, y)
            x += WIDE * segment.cell_length
        y += HIGH
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {x + WIDE} {y + WIDE}">',
            "<style>text{font:16px 'DejaVu Sans Mono',Menlo,Consolas,monospace}"
            "text[font-weight]{font-weight:bold}path{stroke:currentColor;stroke-linecap:round}"
            ".dot{stroke-width:3}.heavy{stroke-width:2}.block{stroke:none;fill:currentColor}"
            "rect,.block{shape-rendering:crispEdges}</style>",
            f'<rect width="100%" height="100%" fill="{_PAPER}"/>',
            *parts,
            "</svg>\n",
        ]
    )
