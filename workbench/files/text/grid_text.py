"""A text file as cells that can be changed one by one, leaving every other byte as it was."""

import re
from contextlib import suppress
from dataclasses import dataclass

from yearclass.workbench.core.numerals import tidy
from yearclass.workbench.files.text.decoding import decode

DELIMITERS = "\t;|, "
_ENCODINGS = (
    *("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"),
    *("cp1252", "cp932", "cp1250", "cp1251", "gb18030", "cp949", "big5"),
)
_PADDED = re.compile(r'(\ufeff?\s*"?)(.*?)("?\s*)', re.DOTALL)


def exact_text(data: bytes) -> tuple[str, str]:
    """Return the text with its line endings and byte-order mark, and the encoding to restore it."""
    read = decode(data, "The file")
    for encoding in _ENCODINGS:
        with suppress(UnicodeError):
            text = data.decode(encoding)
            if text.split() and re.sub(r"[\s\ufeff\0\x1a]", "", text) == re.sub(r"\s", "", read):
                return text, encoding
    return data.decode("latin-1"), "latin-1"


@dataclass(eq=False)
class Line:
    cells: list[str]
    """The cells as written, with their quotes and padding."""
    end: str
    delimiter: str

    def __str__(self) -> str:
        return self.delimiter.strip(" ").join(self.cells) + self.end

    def text(self, column: int) -> str:
        inside = 0 <= column < len(self.cells)
        return tidy(tidy(self.cells[column]).strip('"')) if inside else ""

    @property
    def texts(self) -> list[str]:
        return [self.text(column) for column in range(len(self.cells))]

    def put(self, column: int, text: str) -> None:
        """Set a cell's text, keeping its quotes and, if it is padded, its width."""
        self.cells += [""] * (column + 1 - len(self.cells))
        found = _PADDED.fullmatch(self.cells[column])
        assert found is not None
        before, old, after = found.groups()
        if self.delimiter == " ":
            text = text or "NA"
        if before.endswith("  "):
            before = " " * max(len(before) + len(old) - len(text), 1)
        elif self.delimiter in text and '"' not in before:
            before, after = before + '"', '"' + after
        self.cells[column] = before + text + after

    def insert(self, column: int, like: int) -> None:
        """Insert an empty cell, padded like the cell at `like`."""
        if like < len(self.cells):
            self.cells.insert(column, self.cells[like].lstrip("\ufeff"))
            for each in (column, column + 1):
                if self.delimiter == " " and 0 < each < len(self.cells):
                    self.cells[each] = re.sub(r"^(?=\S)", " ", self.cells[each])
            self.put(column, "")


def split_lines(text: str, delimiter: str) -> list[Line]:
    """Split text into lines of cells. If the delimiter is a space, cells keep leading spaces."""
    if delimiter == " ":
        cell, between = r'[ \t]*(?:"[^"\r\n]*"|[^ \t\r\n]+)', ""
    else:
        between = re.escape(delimiter)
        cell = rf'\ufeff? *"(?:[^"]|"")*"[^{between}\r\n]*|[^{between}\r\n]*'
    next_cell, comment = re.compile(cell), re.compile(r"\ufeff?#(?![A-Z/0]+[!?,;\t])[^\r\n]*")
    line_end, lines, at = re.compile(r"[ \t]*(?:\r*\n|\r|\Z)"), [], 0
    while at < len(text):
        cells, found = [], comment.match(text, at) or next_cell.match(text, at)
        while found:
            cells.append(found[0])
            at = found.end()
            more = not between or text.startswith(delimiter, at)
            found = next_cell.match(text, at + bool(between)) if more else None
        end = line_end.match(text, at)
        assert end is not None
        lines.append(Line(cells, end[0], delimiter))
        at = end.end()
    return lines
