"""Lines of styled text, measured in terminal cells. Text here is never parsed as markup."""

import textwrap

from rich.cells import cell_len, chop_cells, set_cell_size

from yearclass.workbench.core.wording import plain
from yearclass.workbench.drawing.text import Line, Span

__all__ = ["Line", "Span", "clipped", "fitted", "spread", "width_of", "wrapped"]


def width_of(line: Line) -> int:
    return sum(cell_len(text) for text, _ in line)


def clipped(text: str, width: int) -> str:
    """Return printable text no wider than `width`, with an ellipsis if it was cut."""
    text = plain(text)
    if cell_len(text) <= width:
        return text
    return set_cell_size(text, width - 1) + "…" if width > 0 else ""


def fitted(line: Line, width: int) -> Line:
    """Return the line, cut or padded to exactly `width`."""
    result: Line = []
    for text, ink in line:
        size = cell_len(text)
        if size > width:
            return [*result, (set_cell_size(text, width), ink)]
        result.append((text, ink))
        width -= size
    return [*result, (" " * width, "")]


def spread(left: Line, right: Line, width: int) -> Line:
    return fitted(left, max(width - width_of(right), 0)) + right


def wrapped(text: str, width: int, indent: str = "") -> list[str]:
    width = max(width, len(indent) + 2)
    lines = textwrap.wrap(plain(text), width, subsequent_indent=indent, break_on_hyphens=False)
    return [part for line in lines for part in chop_cells(line, width)] or [""]


def scrolled(top: int, cursor: int, visible: int, total: int) -> int:
    """Return the first row to show. It moves by half a page, which costs fewer bytes than lines."""
    if not top <= cursor < top + visible:
        top = cursor - visible // 2
    return max(min(top, total - visible), 0)
