"""A copy of the terminal's screen, so that only the cells that change are sent."""

import re

from rich.cells import get_character_cell_size

from yearclass.tui.link.looks import PLAIN, Look, change, look_of, on_a_space

Cell = tuple[str, Look]
"""A character and its look. The second half of a wide character is empty."""
Rows = dict[int, list[Cell]]

_BLANK: Cell = (" ", PLAIN)
_TOKEN = re.compile(
    r"\x1b\[(\d+);(\d+)H|\x1b\[([\d;]*)m|(\x1b\[[ -?]*[@-~]|\x1b\][^\x07]*\x07)|([^\x1b\r\n]+)"
)
_WORTH_REWRITING = 4


class Shadow:
    def __init__(self) -> None:
        self._wanted: Rows = {}
        self._shown: Rows = {}
        self._changed: set[int] = set()
        self._controls = ""
        self._style = PLAIN
        self._columns = self._rows = 10_000

    def take(self, output: str) -> None:
        """Take what Textual would write. Sequences that draw nothing are passed on."""
        x = y = 0
        style = PLAIN
        for row, column, codes, control, text in _TOKEN.findall(output):
            if text:
                x = self._write(x, y, text, style)
            elif row:
                x, y = int(column) - 1, int(row) - 1
            elif control:
                self._controls += control
            else:
                style = look_of(codes)

    def _write(self, x: int, y: int, text: str, style: Look) -> int:
        blank_style = on_a_space(style)
        cells: list[Cell] = []
        for character in text:
            width = 1 if character < "\u0300" else get_character_cell_size(character)
            if width == 0 and cells:
                at = -1 if cells[-1][0] else -2
                cells[at] = (cells[at][0] + character, style)
            elif width:
                cells.append((character, blank_style if character == " " else style))
                cells += [("", style)] * (width - 1)
        if y < self._rows:  # Just after a resize, Textual still draws at the old size.
            row = self._wanted.setdefault(y, [])
            row += [_BLANK] * (x - len(row))
            row[x : x + len(cells)] = cells
            del row[self._columns :]
            self._changed.add(y)
        return x + len(cells)

    def start_again(self, columns: int, rows: int) -> None:
        """Clear the terminal, whose contents are no longer known, and send everything."""
        self._wanted = {y: row[:columns] for y, row in self._wanted.items() if y < rows}
        self._columns, self._rows = columns, rows
        self._shown, self._changed, self._style = {}, set(self._wanted), PLAIN
        self._controls += "\x1b[m\x1b[2J"

    def finish(self) -> None:
        """Drop what is unsent, so that nothing is drawn after the screen is given back."""
        self._changed.clear()
        self._controls, self._style = self._controls + "\x1b[m", PLAIN

    def update(self) -> str:
        """Return the output that brings the terminal up to date."""
        parts, self._controls = [self._controls], ""
        for y in sorted(self._changed):
            parts += self._row_update(y, self._shown.get(y, []), self._wanted[y])
            self._shown[y] = list(self._wanted[y])
        self._changed.clear()
        return "".join(parts)

    def _row_update(self, y: int, old: list[Cell], new: list[Cell]) -> list[str]:
        old = old + [_BLANK] * (len(new) - len(old))
        changed = [x for x, cell in enumerate(new) if cell != old[x]]
        last_ink = max((x for x, cell in enumerate(new) if cell != _BLANK), default=-1)
        parts: list[str] = []
        at = None
        for x in changed:
            start = x if new[x][0] else x - 1
            if at is None:
                parts.append(f"\x1b[{y + 1};{start + 1}H" if start else f"\x1b[{y + 1}H")
            elif start < at:
                continue
            elif start > at:
                between = new[at:start]
                text = "".join(character for character, _ in between)
                cheap = len(text.encode()) <= _WORTH_REWRITING and all(map(self._fits, between))
                parts.append(text if cheap else f"\x1b[{start - at}C")
            if start > last_ink and changed[-1] - start > _WORTH_REWRITING:
                return [*parts, self._restyle(_BLANK), "\x1b[K"]
            parts += [self._restyle(new[start]), new[start][0]]
            at = start + 1 + (start + 1 < len(new) and not new[start + 1][0])
        return parts

    def _fits(self, cell: Cell) -> bool:
        """Return whether the cell looks right in the style that is in force."""
        return cell[1] == (on_a_space(self._style) if cell[0] == " " else self._style)

    def _restyle(self, cell: Cell) -> str:
        if self._fits(cell):
            return ""
        old, ways = self._style, [cell[1]]
        if cell[0] == " ":  # A space may keep the colour in force, which the next character wants.
            kept = old._replace(background=cell[1].background)
            if on_a_space(kept) == cell[1]:
                ways.append(kept)
        self._style = min(ways, key=lambda look: len(change(old, look)))
        return change(old, self._style)
