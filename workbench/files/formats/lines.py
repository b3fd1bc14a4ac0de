"""Text in which numbers stand in a fixed order, read a line at a time."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import chain, pairwise

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.workbench.core.kinds import Number
from yearclass.workbench.core.numerals import tidy
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.table import MOST_AGES, MOST_YEARS
from yearclass.workbench.core.wording import counted, quoted
from yearclass.workbench.data.settings import LATEST_YEAR, OLDEST_AGE
from yearclass.workbench.files.text.options import ReadOptions
from yearclass.workbench.files.text.rows import MOST_CELLS, MOST_LINES, Row, Rows, too_large
from yearclass.workbench.files.text.values import read_values

_WHOLE = re.compile(r"-?[0-9]{1,9}(\.0*)?")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]+)?")
ANY_SIGN = Number(-1e15)
"""For surveys, in which any negative value marks a missing one."""


@dataclass
class Lines:
    """The lines that hold something, without their # comments."""

    name: str
    rows: list[Row]
    options: ReadOptions
    next: int = 0
    groups_thousands: bool = False

    @classmethod
    def of(cls, text: str, name: str, options: ReadOptions, *, first_line: int = 1) -> "Lines":
        if text.count("\n") > MOST_LINES or len(text.split(maxsplit=MOST_CELLS)) > MOST_CELLS:
            raise too_large(name)
        lines = [tidy(line.partition("#")[0]) for line in text.split("\n")]
        # Commas part values only if the first line of numbers, which are whole, is written so.
        commas = any(re.match(r"[0-9]+ *,", line) for line in [*filter(None, lines)][:1])
        if sum(line.count(",") + line.count(";") for line in lines) > MOST_CELLS:
            raise too_large(name)
        gap = re.compile(r" *[\t;,] *| +" if commas else r" *[\t;] *| +")
        rows = [Row(n, gap.split(line.rstrip(",;\t "))) for n, line in enumerate(lines, first_line)]
        return cls(name, [row for row in rows if any(row.cells)], options.for_source(name))

    @property
    def left(self) -> int:
        return len(self.rows) - self.next

    @property
    def last(self) -> Row:
        """The row that was taken last."""
        return self.rows[self.next - 1]

    def at(self, row: Row) -> str:
        return f"{self.name}, line {row.line}"

    def take(self, what: str) -> Row:
        if not self.left:
            last = f" at line {self.rows[-1].line}" if self.rows else ""
            raise StockError(f"{self.name} ends{last}, before {what}.")
        self.next += 1
        return self.last

    def wholes(self, what: str, count: int) -> list[int]:
        row = self.take(what)
        cells = [cell for cell in row.cells if cell][:count]
        if len(cells) < count or not all(map(_WHOLE.fullmatch, cells)):
            raise StockError(f"{self.at(row)}: {quoted(' '.join(row.cells))} should be {what}.")
        return [int(float(cell)) for cell in cells]

    def span(self, noun: str) -> range:
        """A line with the first and last age or year."""
        first, last = self.wholes(f"the first and last {noun}", 2)
        return self.checked(range(first, last + 1), noun)

    def checked(self, span: range, noun: str) -> range:
        most, highest = (MOST_AGES, OLDEST_AGE) if noun == "age" else (MOST_YEARS, LATEST_YEAR)
        if len(span) > most:
            raise too_large(self.name)
        if not span or span[0] < 0 or span[-1] > highest:
            where = self.at(self.last)
            raise StockError(f"{where}: {noun}s cannot run from {span.start} to {span.stop - 1}.")
        return span

    def years_ahead(self, years: range, width: int) -> bool:
        """Whether the next rows, which should hold `width` values, each start with a year."""
        rows = [[*filter(None, row.cells)] for row in self.rows[self.next :][: len(years)]]
        if not rows or not all(_WHOLE.fullmatch(row[0]) for row in rows):
            return False
        firsts = [int(float(row[0])) for row in rows]
        if all(len(row) > width for row in rows) and firsts == list(years[: len(rows)]):
            return True
        rising = all(0 < abs(later - year) <= 2 for year, later in pairwise(firsts))
        return len(rows) > 2 and rising and all(1800 <= year <= 2200 for year in firsts)

    def drop_years(self, years: range) -> None:
        """Take the year off the start of each of the next rows."""
        for place, year in zip(range(self.next, len(self.rows)), years, strict=False):
            row = self.rows[place]
            first = next(at for at, cell in enumerate(row.cells) if cell)
            if float(row.cells[first]) != year:
                raise StockError(
                    f"{self.at(row)}: the row starts with the year {row.cells[first]}, "
                    f"but the header makes it {year}."
                )
            self.rows[place] = Row(row.line, row.cells[first + 1 :])

    def _unwrap(self, count: int, width: int) -> None:
        """Join the lines of `count` rows, if each is wrapped alike and ends in a shorter line."""
        ahead = [[*filter(None, row.cells)] for row in self.rows[self.next :][: count * width]]
        if not ahead or not 0 < len(ahead[0]) < width or not width % len(ahead[0]):
            return
        full, rest = divmod(width, len(ahead[0]))
        shape = [len(ahead[0])] * full + [rest]
        if [len(cells) for cells in ahead[: count * len(shape)]] == shape * count:
            self.rows[self.next : self.next + count * len(shape)] = [
                Row(self.rows[self.next + at].line, [*chain(*ahead[at : at + len(shape)])])
                for at in range(0, count * len(shape), len(shape))
            ]

    def block(
        self, labels: list[str], width: int, kind: Number, column: Callable[[int], str]
    ) -> tuple[Array, list[Row]]:
        """A line for each label, as (label, value). Also the lines that had more values."""
        self._unwrap(len(labels), width)
        rows = [self.take("") for _ in labels[: self.left]]
        missing = labels[len(rows) :]
        # Tabs that only align columns leave empty cells, beyond the number that is due.
        rows = [Row(n, [*filter(None, c)] if sum(map(bool, c)) >= width else c) for n, c in rows]
        for label, row in zip(labels, rows, strict=False):
            if len(row.cells) < width:
                also = f" The file also has {counted(len(missing), 'row')} too few."
                raise StockError(
                    f"{self.at(row)}: the row for {label} is short: "
                    f"{counted(len(row.cells), 'value')} where {width} are due."
                    f"{also if missing else ''}"
                )
        if missing:
            self.take(f"the row for {missing[0]}")

        def describe(position: int) -> str:
            index, place = divmod(position, width)
            return f"{self.at(rows[index])}: {column(place)} in {labels[index]}"

        texts = [cell for row in rows for cell in row.cells[:width]]
        if self.groups_thousands or any(_GROUPED.fullmatch(t) and "." in t for t in texts):
            texts = [text.replace(",", "") if _GROUPED.fullmatch(text) else text for text in texts]
        # Otherwise these formats never group thousands, so a comma or a point is a decimal mark.
        delimiter = ";" if any("," in text for text in texts) else ","
        values = read_values(texts, Rows(self.name, [], delimiter), self.options, kind, describe)
        return np.reshape(values, (len(rows), width)), [r for r in rows if len(r.cells) > width]
