"""A table together with what is needed to show it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from yearclass.engine.arrays import Array, Mask, floats
from yearclass.workbench.core.chart import Cursor
from yearclass.workbench.core.heading import Heading, larger_unit
from yearclass.workbench.core.headline import Figure
from yearclass.workbench.core.problems import Cell, Label, Note
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import Table, table_of


@dataclass(frozen=True)
class Link:
    """What Enter does on a row or cell of results: change the stock, go to a cell, or both."""

    does: str
    change: Callable[[Stock], Stock] | None = None
    table: str = ""
    cell: Cell | None = None
    done: str = ""
    """The message to show once the change is made."""
    key: str = ""
    """The key that chooses this link, where a selection has several."""
    lists: Callable[[], list[Note]] | None = None
    """A function that returns the notes behind the row, each with the cell to go to."""


@dataclass(frozen=True)
class Token:
    """Text that is displayed in a cell in place of its number."""

    text: str
    hint: str
    shade: int | None = None
    """Cells of one shade belong together."""


@dataclass(frozen=True)
class Mark:
    """A character after a cell's number, its ink, and what it means."""

    sign: str
    ink: str
    meaning: str


@dataclass(frozen=True)
class Sheet:
    table: Table
    unit: str = ""
    guessed: Mask | None = None
    """Cells whose values still depend on terminal F."""
    assumed: Mask | None = None
    unused: Mask | None = None
    """Cells outside the ages and years analysed."""
    off: Mask | None = None
    """Cells of an index that are switched off."""
    foot: tuple[str, Array] | None = None
    """A row of totals or means, and its label."""
    headings: Mapping[Label, Heading] = field(default_factory=dict)
    """The heading of each named column."""
    answer: tuple[Label, ...] = ()
    """The most important columns, which are displayed first."""
    row_words: tuple[str, ...] = ()
    """The text to display for each row, in place of its public label."""
    remark_words: tuple[str, ...] = ()
    """The text to display for each row, in place of its remark."""
    briefs: tuple[str, ...] = ()
    """A short form of each remark, for when there is no room for the whole."""
    divisor: float = 1.0
    """What values by age and year are divided by, to be in `unit`."""
    prose: bool = False
    """Whether the remarks include the values, so that the screen leaves the numbers out."""
    latest_first: bool = False
    """Whether the rows are years, so that the display starts at the last row."""
    plus_group: bool = False
    links: Mapping[int, Link] = field(default_factory=dict)
    """The link of each row, by its position."""
    cell_links: Mapping[Cell, Link] = field(default_factory=dict)
    """Links of single cells, which take the place of the row's link."""
    cell_marks: Mapping[Cell, Mark] = field(default_factory=dict)
    by_cell: bool = False
    """Whether each cell is a choice of its own, so that even an empty column is shown."""
    heads: tuple[tuple[str, str], ...] = ()
    """Sentences that stand above the table, each with its ink."""
    row_marks: tuple[str, ...] = ()
    column_name: str = "year"
    """What the columns are, if their labels are whole numbers."""
    mixed_units: bool = False
    """Whether each row is a different quantity, so that a column cannot share its decimals."""
    sparse: bool = False
    """Whether an empty cell is normal, and not a missing value."""

    tokens: Mapping[Cell, Token] = field(default_factory=dict)
    """Text to display in place of numbers. If any cell has a token, the others are blank."""
    if_empty: str = ""
    """What to show in place of a table with no rows."""
    waiting: str = ""
    """What is still being calculated, for a table whose rows appear one by one."""
    for_people: "Sheet | None" = None
    """The sheet for the screen and the report, if it differs from the one that programs read."""

    def with_link(self, link: Link) -> "Sheet":
        return replace(self, links=dict.fromkeys(range(len(self.table.rows)), link))

    def compact(self, *, scaled: bool = True) -> "Sheet":
        """Return the sheet for display: main columns first, empty ones removed, and units rescaled.

        The values and their labels remain those that programs read.
        """
        sheet = self.for_people or self
        table = replace(sheet.table, remarks=sheet.remark_words or sheet.table.remarks)
        sheet = replace(sheet, table=table)
        if sheet.headings and not (sheet.tokens or sheet.by_cell):
            sheet = sheet._answer_first()
        return sheet._scaled() if scaled else sheet

    def _answer_first(self) -> "Sheet":
        table = self.table
        names = dict.fromkeys(
            name for name in (*self.answer, *table.columns) if name in table.columns
        )
        order = [table.columns.index(name) for name in names]
        kept = [index for index in order if np.isfinite(table.values[:, index]).any()] or order
        guessed, assumed, unused, off = (
            None if mask is None else mask[:, kept]
            for mask in (self.guessed, self.assumed, self.unused, self.off)
        )
        columns = tuple(table.columns[index] for index in kept)
        table = replace(table, columns=columns, values=table.values[:, kept])
        return replace(self, table=table, guessed=guessed, assumed=assumed, unused=unused, off=off)

    def _scaled(self) -> "Sheet":
        """Rescale all the columns in one unit by the same divisor, so that they can be compared."""
        table = self.table
        sizes = np.abs(np.where(np.isfinite(table.values), table.values, 0)).max(axis=0, initial=0)
        if not self.headings:
            divisor, unit = larger_unit(sizes.max(initial=0), self.unit, 1e5)
            # A preview of an input table keeps that table's unit.
            return self if self.links else replace(self, unit=unit, divisor=divisor)
        headings = {name: self.headings[name] for name in table.columns}
        units = np.array([each.unit for each in headings.values()])
        for name, each in headings.items():
            divisor, unit = larger_unit(sizes[units == each.unit].max(), each.unit, 1e4)
            headings[name] = each if each.written else replace(each, unit=unit, divisor=divisor)
        return replace(self, headings=headings)


@dataclass(frozen=True)
class Result:
    """A named, computed table."""

    name: str
    title: str
    help: str
    compute: Callable[[Analysis], Sheet]
    on_request: bool = False
    """Whether it is left out of exports and reports, because it is slow or only a preview."""
    figures_at: Callable[[Analysis, Cursor], list[Figure]] | None = None
    """The headline figures for the highlighted row or cell. If none, the page's are shown."""

    def sheet(self, analysis: Analysis) -> Sheet:
        with np.errstate(all="ignore"):  # An undefined value is left empty.
            return self.compute(analysis)


Described = Mapping[str, tuple[ArrayLike, Heading]]


def sheet_of(
    row_name: str, rows: Sequence[Label], columns: Described, remarks: Sequence[str] = ()
) -> Sheet:
    """Return a sheet built from each named column's values and heading."""
    table = table_of(row_name, rows, {name: each[0] for name, each in columns.items()}, remarks)
    return Sheet(table, headings={name: each[1] for name, each in columns.items()})


def sheet_of_rows(
    row_name: str,
    labels: Sequence[Label],
    headings: Mapping[str, Heading],
    rows: Sequence[Sequence[float]],
    remarks: Sequence[str] = (),
) -> Sheet:
    """Return a sheet built from each column's name and heading, and each row's values."""
    table = Table(tuple(labels), tuple(headings), floats(rows), row_name, remarks=tuple(remarks))
    return Sheet(table, headings=dict(zip(table.columns, headings.values(), strict=True)))
