"""The labelled table that holds every input and result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from yearclass.engine.arrays import Array as Array
from yearclass.engine.arrays import Mask as Mask
from yearclass.workbench.core.problems import Cell, Label, StockError
from yearclass.workbench.core.wording import EVERY_YEAR

MOST_AGES = 200
MOST_YEARS = 1000


@dataclass(frozen=True, eq=False)
class Table:
    """Numbers with row and column labels. NaN is a missing value.

    Most have ages in rows and years in columns. A single column labelled "all" holds for
    every year.
    """

    rows: tuple[Label, ...]
    columns: tuple[Label, ...]
    values: Array
    row_name: str = "age"
    plus: bool = False
    """Whether the last age was written as a plus group, like 10+."""
    remarks: tuple[str, ...] = ()
    """A note for each row, or none."""

    def __post_init__(self) -> None:
        values = np.array(self.values, dtype=float).reshape(len(self.rows), len(self.columns))
        values.flags.writeable = False
        object.__setattr__(self, "values", values)

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Table)
            and self.same_layout(other)
            and not differing(self.values, other.values).any()
        )

    def same_layout(self, other: "Table") -> bool:
        return all(
            getattr(self, part) == getattr(other, part)
            for part in ("rows", "columns", "row_name", "plus", "remarks")
        )

    @property
    def same_every_year(self) -> bool:
        return self.columns == (EVERY_YEAR,)

    def column(self, label: Label) -> Array:
        return self.values[:, self.columns.index(label)]

    def over(self, rows: Sequence[Label], columns: Sequence[Label]) -> Array:
        """Return the values at these labels, shaped (row, column). Absent cells are NaN."""
        if (down := _slice_of(self.rows, rows)) and (along := _slice_of(self.columns, columns)):
            return self.values[down, along].copy()
        padded = np.full((len(self.rows) + 1, len(self.columns) + 1), np.nan)
        padded[:-1, :-1] = self.values
        across = [0] * len(columns) if self.same_every_year else _positions(self.columns, columns)
        return padded[_positions(self.rows, rows)][:, across]

    def laid_out(self, rows: Sequence[Label], columns: Sequence[Label]) -> "Table":
        """Return the table with these rows and columns. New cells are NaN."""
        if (tuple(rows), tuple(columns)) == (self.rows, self.columns):
            return self
        values = self.over(rows, columns)
        return replace(self, rows=tuple(rows), columns=tuple(columns), values=values)

    def trimmed(self) -> "Table":
        """Return the table without the empty rows and columns at its edges."""
        rows, columns = np.nonzero(np.isfinite(self.values))
        if not rows.size:
            return self
        return self.laid_out(
            self.rows[rows.min() : rows.max() + 1], self.columns[columns.min() : columns.max() + 1]
        )

    def with_cells(self, cells: Mapping[Cell, float]) -> "Table":
        down = _positions(self.rows, [row for row, _ in cells])
        across = _positions(self.columns, [column for _, column in cells])
        for (row, column), i, j in zip(cells, down, across, strict=True):
            if -1 in (i, j):
                raise StockError(f"The table has no cell at {self.row_name} {row}, {column}.")
        values = self.values.copy()
        values[down, across] = list(cells.values())
        return replace(self, values=values)

    def cells_where(self, mask: Mask) -> tuple[Cell, ...]:
        return cells_where(mask, self.rows, self.columns)


def empty_table(rows: Sequence[Label], columns: Sequence[Label], row_name: str = "age") -> Table:
    return Table(tuple(rows), tuple(columns), np.full((len(rows), len(columns)), np.nan), row_name)


def table_of(
    row_name: str,
    rows: Sequence[Label],
    columns: Mapping[str, ArrayLike],
    remarks: Sequence[str] = (),
) -> Table:
    """Return a table built from named columns. A single value fills its whole column."""
    values = np.empty((len(rows), len(columns)))
    for index, column in enumerate(columns.values()):
        values[:, index] = column
    return Table(tuple(rows), tuple(columns), values, row_name, remarks=tuple(remarks))


def cells_where(mask: Mask, rows: Sequence[Label], columns: Sequence[Label]) -> tuple[Cell, ...]:
    return tuple((rows[i], columns[j]) for i, j in np.argwhere(mask).tolist())


def differing(before: Array, after: Array) -> Mask:
    """Return a mask of where two arrays differ. NaN counts as equal to NaN."""
    changed: Mask = (before != after) & ((before == before) | (after == after))
    return changed


def tidied(values: Array, figures: int = 15) -> Array:
    """Return the values with floating-point error rounded off, so that 0.1 times 3 is 0.3."""
    return np.reshape([float(f"{value:.{figures}g}") for value in values.flat], values.shape)


def whole_range(labels: Sequence[Label]) -> range:
    """Return the ages or years from the first label to the last."""
    return range(int(labels[0]), int(labels[-1]) + 1) if labels else range(0)


def _slice_of(labels: tuple[Label, ...], wanted: Sequence[Label]) -> slice | None:
    """Return the slice of the wanted labels, or None unless they are adjacent and in order."""
    if not len(wanted) or wanted[0] not in labels:
        return None
    run = slice(first := labels.index(wanted[0]), first + len(wanted))
    return run if labels[run] == tuple(wanted) else None


def _positions(labels: Sequence[Label], wanted: Sequence[Label]) -> list[int]:
    """Return the position of each wanted label, or -1 if it is absent."""
    place = {label: index for index, label in enumerate(labels)}
    return [place.get(label, -1) for label in wanted]
