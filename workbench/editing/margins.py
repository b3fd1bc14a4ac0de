"""Finds ages and years in the first row or column of a pasted block that lacks full headers."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from yearclass.workbench.core.numerals import is_number
from yearclass.workbench.core.problems import Label, StockError
from yearclass.workbench.core.table import Table
from yearclass.workbench.files.text.labels import FIRST_CALENDAR_YEAR, read_heading

_NEARBY_YEARS, _SKIPPED_YEARS = 100, 10
_CONVINCING_RUN = 4


class HeadersOrValues(StockError):
    """The first row or column of a pasted block could be either headers or values."""


class Margin(NamedTuple):
    """A first row or column read as labels. `sure` is whether it cannot be values instead."""

    noun: str
    labels: tuple[Label, ...]
    sure: bool
    plus: bool = False


@dataclass(frozen=True)
class Axes:
    """A table's labels and the cursor's position on each axis: "age", "year" or "length"."""

    labels: dict[str, Sequence[Label]]
    cursor: dict[str, Label]

    @classmethod
    def of(cls, table: Table, across: str, years: range, row: int, column: int) -> "Axes":
        labels: dict[str, Sequence[Label]] = {"year": years, table.row_name: table.rows}
        cursor = {table.row_name: table.rows[row]}
        if isinstance(table.columns[0], int):
            labels[across], cursor[across] = table.columns, table.columns[column]
        return cls(labels, cursor)

    def margin(self, cells: Sequence[str], depth: int, *, on_top: bool) -> Margin | None:
        """Return the cells as headers, or None. `depth` is how many values each would head."""
        headings = [found for cell in cells if (found := read_heading(cell))]
        if not cells or len(headings) < len(cells):
            return None
        numbers, worded = tuple(h.number for h in headings), not all(map(is_number, cells))
        steps = {later - earlier for earlier, later in pairwise(numbers)}
        if min(numbers) >= FIRST_CALENDAR_YEAR:
            return self._years(numbers, steps, depth, worded)
        if "length" in self.labels and not on_top:
            known = len(numbers) > 1 and set(numbers) <= set(self.labels["length"])
            return Margin("length", numbers, False) if known and min(steps) > 0 else None
        if "age" not in self.labels or steps not in (set(), {1}, {-1}):
            return None
        ages, plus = self.labels["age"], any(heading.plus for heading in headings)
        inside = sum(number in ages for number in numbers)
        if worded or (depth and len(numbers) >= _CONVINCING_RUN and 2 * inside > len(numbers)):
            return Margin("age", numbers, worded or inside == len(ages), plus)
        if len(numbers) == 1:
            whole = depth == len(self.labels["year"]) > 1 and numbers[0] in ages
            chosen = depth and numbers[0] == self.cursor.get("age") and numbers[0]
            return Margin("age", numbers, whole) if not on_top and (whole or chosen) else None
        may_be = inside == len(ages) or (depth and not on_top and inside >= len(numbers) - 1 > 0)
        return Margin("age", numbers, False) if may_be else None

    def _years(
        self, numbers: tuple[int, ...], steps: set[int], depth: int, worded: bool
    ) -> Margin | None:
        years = self.labels["year"]
        if not years:
            return None
        first, last = int(years[0]), int(years[-1])
        run = steps in ({1}, {-1})
        reach = _NEARBY_YEARS if run or worded else 1
        if not any(first - reach <= number <= last + reach for number in numbers):
            return None
        if len(numbers) == 1:
            sure = worded or depth == len(self.labels.get("age", ())) > 0
            return Margin("year", numbers, sure) if depth or worded else None
        if run or worded:
            return Margin("year", numbers, True)
        near = all(first - _SKIPPED_YEARS <= n <= last + _SKIPPED_YEARS for n in numbers)
        return Margin("year", numbers, False) if near and (depth or 0 not in steps) else None


class HeadedBlock(NamedTuple):
    top: Margin | None
    side: Margin | None
    cells: list[list[str]]

    @property
    def sure(self) -> bool:
        return any(margin.sure for margin in (self.top, self.side) if margin)

    @property
    def description(self) -> str:
        top = [f"first row could be {self.top.noun}s"] if self.top else []
        side = [f"first column could be {self.side.noun}s"] if self.side else []
        return " and its ".join(top + side)


def find_margins(cells: list[list[str]], axes: Axes) -> HeadedBlock | None:
    """Return the block split into headers and values, or None if it is clearly all values."""
    height, width = len(cells), len(cells[0])
    first_column = [row[0] for row in cells]
    top = axes.margin(cells[0][1:], height - 1, on_top=True)
    side = axes.margin(first_column[1:], width - 1, on_top=False)
    whole_top = axes.margin(cells[0], height - 1, on_top=True)
    whole_side = axes.margin(first_column, width - 1, on_top=False)
    if side and side.noun == "year" and top and (len(side.labels) > 1 or cells[0][0] == "0"):
        whole_top = None  # What stands above years is a corner, though it may look like an age.
    if top and side and top.noun != side.noun and not (whole_top or whole_side):
        return HeadedBlock(top, side, [row[1:] for row in cells[1:]])
    found = [
        *([HeadedBlock(whole_top, None, cells[1:])] if whole_top else []),
        *([HeadedBlock(None, whole_side, [row[1:] for row in cells])] if whole_side else []),
    ]
    if top and top.noun == "year" and (len(top.labels) > 1 or not is_number(cells[0][0])):
        # Years beside a corner: what is under the corner must be ages, or nothing.
        ages = [heading for cell in first_column[1:] if (heading := read_heading(cell))]
        if len(ages) == height - 1 > 0 and "age" in axes.labels:
            numbers = tuple(age.number for age in ages)
            if set(numbers) & set(axes.labels["age"]):
                side = Margin("age", numbers, False, ages[-1].plus)
        if side or not any(first_column) or height == 1:
            found.append(HeadedBlock(top, side, [row[1:] for row in cells[1:]]))
        elif top.sure and not found:
            raise StockError("The pasted first row holds years, but not above every column.")
    elif side and side.noun == "year" and len(side.labels) > 1:
        if top or not any(cells[0]) or width == 1:
            found.append(HeadedBlock(top, side, [row[1:] for row in cells[1:]]))
        elif side.sure and not found:
            raise StockError("The pasted first column holds years, but not beside every row.")
    return max(found, key=_confidence, default=None)


def _confidence(headed: HeadedBlock) -> tuple[bool, int]:
    return headed.sure, sum(
        len(margin.labels) for margin in headed[:2] if isinstance(margin, Margin)
    )
