"""A tuning file of the Lowestoft format, which is SAM's survey file, and ICA's file of SSB."""

from itertools import takewhile
from pathlib import Path

import numpy as np

from yearclass.engine.arrays import Array, ratio
from yearclass.workbench.core.kinds import Number
from yearclass.workbench.core.numerals import is_number
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.table import MOST_YEARS, Table, table_of
from yearclass.workbench.core.wording import counted
from yearclass.workbench.files.formats.lines import ANY_SIGN, Lines
from yearclass.workbench.files.formats.lowestoft.data import lines_of
from yearclass.workbench.files.formats.sam.config import Fleets
from yearclass.workbench.files.resolve.draft import StockDraft
from yearclass.workbench.files.text.decoding import read_text
from yearclass.workbench.files.text.options import ReadOptions
from yearclass.workbench.files.text.rows import Row


def read_tuning(path: Path, draft: StockDraft, options: ReadOptions) -> Fleets:
    """Add each fleet's catch over effort as an index."""
    text = read_text(path)
    lines = lines_of(text, path.name, options)
    above = [row.cells[0] for row in lines.rows[: lines.next]]
    stated = [int(cell) - 100 for cell in above[:1] if cell.isdecimal() and len(cell) == 3]
    if len(above) > len(stated):
        lines.next -= 1  # Back to the first fleet's name.
    fleets, raw = [], text.split("\n")
    while lines.left >= 4:
        first = lines.rows[lines.next]
        fleets.append(_read_fleet(lines, _title(lines, raw), lines.at(first), draft))
    if lines.left:
        raise StockError(f"{lines.at(lines.take(''))}: this is not part of any fleet.")
    if stated and len(fleets) != stated[0]:
        draft.assume(
            f"{path.name} says that it has {stated[0]} fleets. The {len(fleets)} in it are read."
        )
    return fleets


def _is_numbers(row: Row) -> bool:
    return len(row.cells) > 1 and all(map(is_number, filter(None, row.cells)))


def _title(lines: Lines, raw: list[str]) -> str:
    first = lines.rows[lines.next]
    if not _is_numbers(first):
        return " ".join(lines.take("a fleet's name").cells)
    # SAM lets a name start with #.
    if (above := raw[first.line - 2].strip()).startswith("#") and len(first.cells) == 2:
        return " ".join(above.strip("#").split())
    raise StockError(f"{lines.at(first)}: a fleet's name is due. Has the one above too many rows?")


def _read_fleet(lines: Lines, title: str, origin: str, draft: StockDraft) -> tuple[str, str]:
    name, years = draft.new_fleet(title), lines.span("year")
    timing, _ = lines.block([title], 4, Number(), lambda at: "the timing")
    start, end = timing[0, 2:].tolist()
    if not 0 <= start <= end <= 1:
        raise StockError(f"{lines.at(lines.last)}: the timing must run within 0 to 1.")
    youngest, oldest = lines.wholes("the first and last age", 2)
    total = youngest < 0  # SAM's mark of a biomass index.
    ages = range(1) if total else lines.checked(range(youngest, oldest + 1), "age")
    index = _index(lines, title, years, ages, draft)
    draft.settings |= {f"{name}.start": start, f"{name}.end": end}
    if total:
        draft.add(f"total-{name}", table_of("year", years, {"index": index[0]}), origin)
        return title, f"total-{name}"
    draft.add(f"index-{name}", Table(tuple(ages), tuple(years), index), origin)
    return title, f"index-{name}"


def _index(lines: Lines, title: str, years: range, ages: range, draft: StockDraft) -> Array:
    """Catch over effort, as (age, year)."""
    width = len(ages) + 1
    if lines.years_ahead(years, width):
        lines.drop_years(years)
        rows = lines.rows[lines.next :][: len(years)]
        draft.leave_out(f"{lines.at(rows[0])}, {title}", "the column of years")
        if all(len(row.cells) == len(ages) for row in rows):
            draft.assume(f"{title} has years in place of effort, so its values are the index.")
            lines.rows[lines.next : lines.next + len(rows)] = [
                Row(row.line, ["1", *row.cells]) for row in rows
            ]
    values, long = lines.block(
        list(map(str, years)), width, ANY_SIGN, lambda at: f"age {ages[at - 1]}" if at else "effort"
    )
    if long := [row for row in long if is_number(row.cells[width])]:
        draft.leave_out(f"{lines.at(long[0])}, {title}", f"values past age {ages[-1]}")
    if negative := int((values < 0).sum()):
        draft.assume(f"{title} has {counted(negative, 'negative value')}, read as missing.")
    values = np.where(values < 0, np.nan, values)
    return ratio(values[:, 1:], values[:, :1]).T


def read_ssb_indices(path: Path, draft: StockDraft, options: ReadOptions) -> Fleets:
    """Add the indices of a file in ICA's layout: a year, a column to ignore, and each index."""
    lines = lines_of(read_text(path), path.name, options)
    count, stated, _ = lines.wholes("the numbers of indices and of years", 3)
    titles = [cell.strip("'\"") for cell in lines.take("the headings").cells][-count:]
    years = len([*takewhile(lambda row: is_number(row.cells[0]), lines.rows[lines.next :])])
    if not (0 < count == len(titles) and 0 < years <= MOST_YEARS):
        raise StockError(f"{lines.at(lines.last)}: these are not the headings of {count} indices.")
    labels = [f"row {at + 1}" for at in range(years)]
    values, long = lines.block(labels, count + 2, ANY_SIGN, lambda at: f"column {at + 1}")
    if long:
        raise StockError(f"{lines.at(long[0])}: the row has more than {count + 2} values.")
    if years != stated:
        draft.assume(f"{path.name} says that it has {stated} years. The {years} in it are read.")
    dated = values[:, 0]
    if not ((dated % 1 == 0).all() and (np.diff(dated) > 0).all()):
        raise StockError(f"{path.name}: its first column must hold years, in order.")
    span = lines.checked(range(int(dated[0]), int(dated[-1]) + 1), "year")
    fleets = []
    for title, column in zip(titles, values[:, 2:].T, strict=True):
        name, index = draft.new_fleet(title), np.where(column > 0, column, np.nan)
        table = table_of("year", list(map(int, dated)), {"index": index})
        draft.add(f"total-{name}", table.laid_out(span, ["index"]), path.name, source=path.name)
        draft.settings[f"{name}.selectivity"] = "mature"
        fleets.append((title, f"total-{name}"))
    return fleets
