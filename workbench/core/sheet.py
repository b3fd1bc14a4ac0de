"""A table together with what is needed to show it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from yearclass.engine.arrays import Array, Mask, floats
from yearclass.workbench.core.problems import Cell, Label
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import Table, table_of


@dataclass(frozen=True)
class Link:
    """What Enter does on a row of results: change the stock, go to a cell, or both."""

    does: str
    change: Callable[[Stock], Stock] | None = None
    table: str = ""
    cell: Cell | None = None
    done: str = ""
    """What to say once the change is made."""


@dataclass(frozen=True)
class Sheet:
    table: Table
    unit: str = ""
    guessed: Mask | None = None
    """Cells that still depend on the terminal guess."""
    assumed: Mask | None = None
    unused: Mask | None = None
    """Cells outside the ages and years analysed."""
    off: Mask | None = None
    """Cells of an index that are switched off."""
    foot: tuple[str, Array] | None = None
    """A row of totals or means, and its label."""
    column_help: Mapping[Label, str] = field(default_factory=dict)
    plus_group: bool = False
    links: Mapping[int, Link] = field(default_factory=dict)
    """By row position."""
    row_marks: tuple[str, ...] = ()
    column_name: str = "year"
    """What whole-number columns are."""
    mixed_units: bool = False
    """Whether each row is a different quantity, so that a column cannot share its decimals."""
    sparse: bool = False
    """Whether an empty cell is normal, and not a missing value."""

    if_empty: str = ""
    """What to show in place of a table with no rows."""
    waiting: str = ""
    """What is still being worked on, for a table whose rows fill in one by one."""
    for_people: "Sheet | None" = None
    """What the screen and the report show, where that differs from what programs read."""

    def with_link(self, link: Link) -> "Sheet":
        return replace(self, links=dict.fromkeys(range(len(self.table.rows)), link))

    def compact(self) -> "Sheet":
        """Without the named columns that the stock cannot fill."""
        if self.for_people:
            return self.for_people
        table = self.table
        kept = np.isfinite(table.values).any(axis=0)
        if kept.all() or not kept.any() or not isinstance(table.columns[0], str) or self.foot:
            return self
        columns = [table.columns[index] for index in np.flatnonzero(kept)]
        guessed, assumed, unused = (
            None if mask is None else mask[:, kept]
            for mask in (self.guessed, self.assumed, self.unused)
        )
        table = replace(table, columns=tuple(columns), values=table.values[:, kept])
        return replace(self, table=table, guessed=guessed, assumed=assumed, unused=unused)


@dataclass(frozen=True)
class Result:
    """A named, computed table."""

    name: str
    title: str
    help: str
    compute: Callable[[Analysis], Sheet]
    on_request: bool = False
    """Whether it is left out of exports and reports, as slow or only a preview."""

    def sheet(self, analysis: Analysis) -> Sheet:
        with np.errstate(all="ignore"):  # What cannot be worked out is left empty.
            return self.compute(analysis)


Described = Mapping[str, tuple[ArrayLike, str]]


def sheet_of(
    row_name: str, rows: Sequence[Label], columns: Described, remarks: Sequence[str] = ()
) -> Sheet:
    """A sheet from each named column's values and help."""
    table = table_of(row_name, rows, {name: each[0] for name, each in columns.items()}, remarks)
    return Sheet(table, column_help={name: each[1] for name, each in columns.items()})


def sheet_of_rows(
    row_name: str,
    labels: Sequence[Label],
    helps: Mapping[str, str],
    rows: Sequence[Sequence[float]],
    remarks: Sequence[str] = (),
) -> Sheet:
    """A sheet from each column's name and help, and each row's values."""
    table = Table(tuple(labels), tuple(helps), floats(rows), row_name, remarks=tuple(remarks))
    return Sheet(table, column_help=dict(zip(table.columns, helps.values(), strict=True)))
