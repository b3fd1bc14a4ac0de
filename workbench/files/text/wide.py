"""Finds the header of an age-by-year table among titles and footnotes."""

from dataclasses import dataclass, replace

from yearclass.workbench.core.numerals import is_number
from yearclass.workbench.files.text import labels
from yearclass.workbench.files.text.labels import Heading, read_heading
from yearclass.workbench.files.text.rows import Row, Rows

_HEADER_WITHIN = 100


@dataclass(frozen=True)
class Header:
    index: int
    """The header's position among the rows."""
    cells: list[str]
    label_column: int
    headings: dict[int, Heading]
    """The age or year at each column that has one. Empty for one column of values by age."""


def labels_first(source: Rows) -> Rows:
    """Bring a column headed "age" or "year" to the front, if it comes after the values."""
    for index, row in enumerate(source.rows[:_HEADER_WITHIN]):
        at = [column for column, cell in enumerate(row.cells) if labels.names_side(cell)]
        if (
            len(at) == 1
            and len(row.cells) > 2
            and all(map(labels.is_label, row.cells[: at[0]] or [""]))
        ):
            cut = at[0]
            moved = [
                Row(line, [*cells[cut : cut + 1], *cells[:cut], *cells[cut + 1 :]])
                for line, cells in source.rows[index:]
            ]
            if all(len(each.cells) == len(row.cells) for each in moved):
                return replace(source, rows=moved)
    return source


def find_header(source: Rows) -> Header | None:
    """Return the first row that could be a header, unless a better one is just above the values."""
    rows, doubtful = source.rows, None
    for index, row in enumerate(rows[:_HEADER_WITHIN]):
        below = next((each for each in rows[index + 1 : index + 4] if _has_numbers(each)), None)
        if below and (header := _as_header(index, row.cells, below.cells)):
            if doubtful and doubtful.headings and not _is_clear_header(header):
                break
            if labels.is_label(below.cell(header.label_column)):
                return header
            doubtful = doubtful or header  # It may be a line such as "Years, 1963, 2020".
        elif doubtful and labels.is_label(row.cell(doubtful.label_column)):
            break
    return doubtful


def _is_clear_header(header: Header) -> bool:
    """Return whether this is clearly a header, and not a row of values with an unreadable label."""
    years = [each.number >= labels.FIRST_CALENDAR_YEAR for each in header.headings.values()]
    corner = header.cells[header.label_column]
    return labels.names_side(corner) or (all(years) and not corner)


def _has_numbers(row: Row) -> bool:
    return any(read_heading(cell) or is_number(cell) for cell in row.cells[:50])


def _as_header(index: int, cells: list[str], below: list[str]) -> Header | None:
    if read_heading(cells[0]) and len(below) == len(cells) + 1:
        cells = ["", *cells]  # R leaves out the corner cell.
    elif _starts_with_unit(cells):
        first = cells.index(next(filter(None, cells)))
        cells = [*[""] * (first + 1), *cells[first + 1 :]]
    elif read_heading(cells[0]) or is_number(cells[0]):
        return None
    headings = {column: found for column, cell in enumerate(cells) if (found := read_heading(cell))}
    if not headings:
        filled = [column for column, cell in enumerate(cells) if cell]
        by_age = len(filled) == 2 and labels.word_in(cells[filled[0]]) in labels.AGE_WORDS
        return Header(index, cells, filled[0], {}) if by_age else None
    before = [column for column in range(min(min(headings), len(below))) if below[column]]
    sides = labels.columns_of("age", cells) + labels.columns_of("year", cells)
    named = [column for column in before if column in sides]
    labelled = [column for column in before if labels.is_label(below[column])]
    if not (named or labelled) or len(below) <= min(headings):
        return None
    numbers = [heading.number for heading in headings.values()]
    if not named and (not labels.in_sequence(numbers) or _is_title(cells, headings, below)):
        return None
    return Header(index, cells, (named or labelled)[-1], headings)


def _starts_with_unit(cells: list[str]) -> bool:
    """Return whether the corner cell is a unit written as a number, such as FLR's 1000."""
    first = next((column for column, cell in enumerate(cells) if cell), 0)
    corner, after = cells[first], [cell for cell in cells[first + 1 :] if cell][:3]
    if not labels.is_run(after) or labels.is_run([corner, *after]):
        return False
    calendar = labels.numbers_in(after)[0] >= labels.FIRST_CALENDAR_YEAR
    return labels.is_multiplier(corner) or (corner == "1" and calendar)


def _is_title(cells: list[str], headings: dict[int, Heading], below: list[str]) -> bool:
    """Return whether this is a title that contains a year, such as "Catch in 1979"."""
    return (
        2 * len(headings) < sum(map(bool, below)) - 1
        or sum(map(bool, cells)) > 2 * len(headings) + 3
    )
