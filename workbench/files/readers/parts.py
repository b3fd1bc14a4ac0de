"""One possible table: a file, a sheet, one of several tables on it, or a column."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TypeVar

from yearclass.workbench.core.numerals import Ambiguous, is_number
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.files.readers.names import Meaning, meaning_of, meaning_with_title
from yearclass.workbench.files.text import labels
from yearclass.workbench.files.text.blocks import tables_on
from yearclass.workbench.files.text.long import find_long_header
from yearclass.workbench.files.text.options import ANSWERS, ReadOptions
from yearclass.workbench.files.text.rows import Rows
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
        *above, header = (row.cells[:30] for row in source.rows[: index + 1])
        corner = next((at for at, cell in enumerate(header) if at and _heads(cell)), len(header))
        lines = [" ".join(filter(None, cells)) for cells in above]
        return [*lines, *(c for c in header[:corner] if not is_number(c) or _is_scale(c))]

    @cached_property
    def meaning(self) -> Meaning:
        return self.meant or meaning_with_title(self.name, self.title)

    @property
    def unit_text(self) -> str:
        return self.unit or " | ".join([self.name, *self.title])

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
    for number, rows in enumerate(tables, start=1):
        origin = f"{part.origin}, table {number} ({rows.row_word} {rows.rows[0].line})"
        piece = part.piece(rows, str(number), origin, alone=False)
        meant = meaning_with_title("", piece.title)
        if not meant.role:
            meant = meaning_with_title(" ".join([part.name, *piece.title]), [])
        elif sheet.role == "index" and meant.role != "index":
            meant = replace(meant, against=meant.against or part.name)
        elif meant.role == "weights" and sheet.role.endswith("-weights"):
            meant = replace(meant, role=sheet.role)
        meant = replace(meant, against=meant.against or sheet.against_all)
        name = next((cell for cell in piece.title if not labels.names_side(cell)), "") or part.name
        unit = " | ".join([part.name, *piece.title])
        pieces.append(replace(piece, name=name, meant=meant, unit=unit))
    return pieces
