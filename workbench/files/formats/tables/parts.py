"""One possible table: a file, a sheet, one of several tables on it, or a column."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import takewhile
from typing import TypeVar

from yearclass.workbench.core.numerals import Ambiguous, is_number
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.files.formats.tables.names import Meaning, meaning_of, meaning_with_title
from yearclass.workbench.files.resolve.units import is_about_units
from yearclass.workbench.files.text import labels
from yearclass.workbench.files.text.blocks import tables_on
from yearclass.workbench.files.text.long import find_long_header
from yearclass.workbench.files.text.options import ANSWERS, ReadOptions
from yearclass.workbench.files.text.rows import Row, Rows
from yearclass.workbench.files.text.wide import find_header, labels_first

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Part:
    name: str
    origin: str
    """Where it is, for messages."""
    ways: Callable[[], Iterable[Rows]]
    """Its rows, split in each way that it might be meant."""
    source: str
    """What `ReadOptions.roles` calls it."""
    hidden: bool = False
    within: "Part | None" = None
    """The file or sheet that it is a piece of."""
    meant: Meaning | None = None
    """What it holds, where its name and title do not tell."""
    unit: str = ""
    """The words that give its unit, likewise."""
    units_beside: tuple[str, ...] = ()
    """What a column of units says of its values."""

    @cached_property
    def top(self) -> tuple[Rows, int] | None:
        """The way of splitting that shows a header, and the header's position."""
        for source in self.ways():
            if header := find_long_header(source) or find_header(source):
                return source, header.index
            if header := find_header(moved := labels_first(source)):
                return moved, header.index
        return None

    @cached_property
    def title(self) -> list[str]:
        """Each line above the header, and then the header's words before its first age or year."""
        if self.top is None:
            return []
        source, index = self.top
        lines, header = lines_in(source.rows[:index]), source.rows[index].cells[:30]
        corner = next((at for at, cell in enumerate(header) if at and _heads(cell)), len(header))
        return [*lines, *(c for c in header[:corner] if not is_number(c) or _is_scale(c))]

    @cached_property
    def meaning(self) -> Meaning:
        return self.meant or meaning_with_title(self.name, self.title)

    @cached_property
    def units_within(self) -> list[str]:
        """Units given in a row, a column, a footnote or a comment."""
        if self.top is None:
            return [*self.units_beside]
        source, index = self.top
        texts, beside = [*source.comments], Counter[str]()
        for row in source.rows[index + 1 : index + 1100]:
            words = [cell for cell in row.cells if cell and not is_number(cell)]
            if any(map(is_number, row.cells)):
                beside.update(words)  # Once only, it heads a row of some other quantity.
            else:
                texts += [" ".join(words)] if source.delimiter == " " else words
        texts += [text for text, count in beside.items() if count > 1 or text.isalpha()]
        return [*self.units_beside, *filter(is_about_units, dict.fromkeys(texts))]

    @property
    def unit_text(self) -> str:
        return " | ".join([self.unit or " | ".join([self.name, *self.title]), *self.units_within])

    @property
    def lineage(self) -> list["Part"]:
        """From its file or sheet down to itself."""
        return [*(self.within.lineage if self.within else []), self]

    def read(self, read: Callable[[ReadOptions], T], options: ReadOptions, *, alone: bool) -> T:
        """Among other files or sheets, its questions and their answers are its own."""
        names = [name for part in self.lineage for name in (part.name, part.source)]
        try:
            return read(options.for_source(*names))
        except Ambiguous as doubt:
            if alone or doubt.option not in ANSWERS:
                raise
            choices = {f"{self.source}={value}": text for value, text in doubt.choices.items()}
            raise Ambiguous(str(doubt), doubt.option, choices) from None
        except StockError:
            if alone or not (options.decimal or options.ages_in):
                raise
            unforced = replace(options, decimal=None, ages_in=None).for_source(*names)
            try:
                return read(unforced)  # The answer was for another file.
            except StockError:
                pass
            raise

    def piece(self, rows: Rows, label: str, origin: str, *, alone: bool) -> "Part":
        source = label if alone else f"{self.source}:{label}"
        return Part(self.name, origin, partial(list, [rows]), source, self.hidden, self)


def _heads(cell: str) -> bool:
    return labels.read_heading(cell) is not None and not _is_scale(cell)


def _is_scale(cell: str) -> bool:
    """FLBEIA keeps the unit, such as 1000, in the corner."""
    return cell.rstrip("0") == "1" and len(cell) > 3


def tables_in(part: Part, *, alone: bool) -> list[Part]:
    """Each table on a sheet goes by its own title, and else by the sheet's name."""
    tables = tables_on(part.top[0]) if part.top else []
    if len(tables) < 2:
        meant = part.meaning.in_any_version() if alone else part.meaning
        return [part if meant == part.meaning else replace(part, meant=meant)]
    sheet = meaning_of(part.name).in_any_version() if alone else meaning_of(part.name)
    pieces = []
    for number, (rows, caption) in enumerate(_captioned(tables), start=1):
        origin = f"{part.origin}, table {number} ({rows.row_word} {rows.rows[0].line})"
        piece = part.piece(rows, str(number), origin, alone=False)
        title = [*caption, *piece.title]
        meant = meaning_with_title("", title)
        if not meant.role:
            meant = meaning_with_title(" ".join([part.name, *title]), [])
        elif sheet.role == "index" and meant.role != "index":
            meant = replace(meant, against=meant.against or part.name)
        elif meant.role == "weights" and sheet.role.endswith("-weights"):
            meant = replace(meant, role=sheet.role)
        meant = replace(meant, against=meant.against or sheet.against_all)
        name = next((cell for cell in title if not labels.names_side(cell)), "") or part.name
        unit = " | ".join([part.name, *title])
        pieces.append(replace(piece, name=name, meant=meant, unit=unit))
    return pieces


def _captioned(tables: list[Rows]) -> list[tuple[Rows, list[str]]]:
    """Each table, with the caption under it if the last has one and the first has no title."""
    above = [_words_first(table.rows) for table in tables]
    end = _words_first(tables[-1].rows[::-1])[::-1]
    numbered = _is_numbered(end) and _is_numbered(above[-1]) and not _is_numbered(above[0])
    unsure = _role_of(end) and not _role_of(above[0]) and any(map(_role_of, above))
    if not (numbered or unsure):
        return [(table, []) for table in tables]
    bare = [replace(t, rows=t.rows[len(rows) :]) for t, rows in zip(tables, above, strict=True)]
    touches = above[-1] and tables[-2].rows[-1].line + 1 == above[-1][0].line
    if numbered or (touches and above[-1][-1].line + 1 < bare[-1].rows[0].line):
        return [*zip(bare, map(lines_in, [*above[1:], end]), strict=True)]
    # It may be a footnote. If it is of another subject, no title can be trusted.
    return [(table, []) for table in (tables if _role_of(end) == _role_of(above[-1]) else bare)]


def _is_numbered(rows: list[Row]) -> bool:
    return any(re.match(r"tab\w*\.? ?\d", line, re.IGNORECASE) for line in lines_in(rows))


def _words_first(rows: list[Row]) -> list[Row]:
    """The lines of text before the first row of a table."""
    return [*takewhile(lambda row: sum(map(is_number, row.cells)) < 2 and not _names(row), rows)]


def _names(row: Row) -> bool:
    """Whether it is a header, or a row of a table with one column."""
    first = next(filter(None, row.cells), "")
    return sum(map(bool, row.cells)) > 1 and (labels.names_side(first) or labels.is_label(first))


def lines_in(rows: list[Row]) -> list[str]:
    return [" ".join(filter(None, row.cells[:30])) for row in rows]


def _role_of(rows: list[Row]) -> str:
    return meaning_with_title("", lines_in(rows)).role
