"""Finds an age-by-year table among titles, totals and footnotes, either way round."""

from dataclasses import dataclass, replace

import numpy as np

from yearclass.workbench.files import labels
from yearclass.workbench.files.labels import Heading, read_heading
from yearclass.workbench.files.options import ReadOptions
from yearclass.workbench.files.rows import Row, Rows, too_large
from yearclass.workbench.files.values import read_values
from yearclass.workbench.numerals import Ambiguous, is_missing, is_number, read_number
from yearclass.workbench.problems import Label, Note, StockError
from yearclass.workbench.settings.kinds import Number
from yearclass.workbench.settings.window import OLDEST_AGE
from yearclass.workbench.table import MOST_AGES, MOST_YEARS, Table, whole_range
from yearclass.workbench.wording import EVERY_YEAR, quoted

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
        words = labels.AGE_WORDS | labels.YEAR_WORDS
        at = [column for column, cell in enumerate(row.cells) if labels.word_in(cell) in words]
        if (
            len(at) == 1
            and len(row.cells) > 2
            and all(map(read_heading, row.cells[: at[0]] or [""]))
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
    rows = source.rows
    for index, row in enumerate(rows[:_HEADER_WITHIN]):
        below = next((each for each in rows[index + 1 : index + 4] if _has_numbers(each)), None)
        if below and (header := _as_header(index, row.cells, below.cells)):
            return header
    return None


def _has_numbers(row: Row) -> bool:
    return any(read_heading(cell) or is_number(cell) for cell in row.cells[:50])


def _as_header(index: int, cells: list[str], below: list[str]) -> Header | None:
    if read_heading(cells[0]) and len(below) == len(cells) + 1:
        cells = ["", *cells]  # R leaves out the corner cell.
    elif read_heading(cells[0]) or is_number(cells[0]):
        return None
    headings = {column: found for column, cell in enumerate(cells) if (found := read_heading(cell))}
    if not headings:
        filled = [column for column, cell in enumerate(cells) if cell]
        by_age = len(filled) == 2 and labels.word_in(cells[filled[0]]) in labels.AGE_WORDS
        return Header(index, cells, filled[0], {}) if by_age else None
    before = [column for column in range(min(min(headings), len(below))) if below[column]]
    named = [c for c in before if labels.word_in(cells[c]) in labels.AGE_WORDS | labels.YEAR_WORDS]
    labelled = [column for column in before if read_heading(below[column])]
    if not (named or labelled) or len(below) <= min(headings):
        return None
    numbers = [heading.number for heading in headings.values()]
    if not named and (not labels.in_sequence(numbers) or _is_title(cells, headings, below)):
        return None
    return Header(index, cells, (named or labelled)[-1], headings)


def _is_title(cells: list[str], headings: dict[int, Heading], below: list[str]) -> bool:
    """A line such as "Catch in 1979" has a year, but does not head the columns below it."""
    return (
        2 * len(headings) < sum(map(bool, below)) - 1
        or sum(map(bool, cells)) > 2 * len(headings) + 3
    )


def read_wide(
    source: Rows, header: Header, options: ReadOptions, kind: Number
) -> tuple[Table, list[Note]]:
    if max(len(header.headings), len(source.rows) - _HEADER_WITHIN * 2) > MOST_YEARS:
        raise too_large(source.name)
    notes: list[Note] = []
    columns = list(header.headings) or [max(c for c, cell in enumerate(header.cells) if cell)]
    rows, down = _data_rows(source, header, columns, notes)
    _check_other_columns(source, header, rows, columns, notes)
    across = list(header.headings.values())
    ages_down = not across or _ages_are_rows(source, header, down, across, options)

    head = source.at(source.rows[header.index])
    sides = [(down, [source.at(row) for row in rows]), (across, [head] * len(across))]
    (ages, age_places), (years, year_places) = sides if ages_down else sides[::-1]
    if len(ages) > MOST_AGES or len(years) > MOST_YEARS:
        raise too_large(source.name)
    labels.check_complete(
        [year.number for year in years], year_places, "year", skipping=options.skips_years
    )
    check_ages(ages, age_places)

    def describe(position: int) -> str:
        i, j = divmod(position, len(columns))
        age, year = (i, j) if ages_down else (j, i)
        when = f" in {years[year].number}" if years else ""
        return f"{source.at(rows[i])}: age {ages[age].number}{when}"

    texts = [row.cells[column] for row in rows for column in columns]
    values = read_values(texts, source, options, kind, describe).reshape(len(rows), len(columns))
    year_labels: list[Label] = [year.number for year in years] or [EVERY_YEAR]
    table = Table(
        tuple(age.number for age in ages),
        tuple(year_labels),
        values if ages_down else values.T,
        plus=any(age.plus for age in ages),
    )
    all_years = whole_range(sorted(year_labels)) if years else year_labels
    return table.laid_out(sorted(table.rows), all_years), notes


def check_ages(ages: list[Heading], places: list[str]) -> None:
    oldest = max(age.number for age in ages)
    for age, place in zip(ages, places, strict=True):
        if age.number > OLDEST_AGE:
            raise StockError(f"{place}: {age.number} is too old for an age.")
        if age.plus and age.number < oldest:
            raise StockError(f"{place}: {age.number}+ is a plus group, but older ages follow.")
    labels.check_complete([age.number for age in ages], places, "age")


def _data_rows(
    source: Rows, header: Header, columns: list[int], notes: list[Note]
) -> tuple[list[Row], list[Heading]]:
    rows: list[Row] = []
    headings: list[Heading] = []
    for row in source.rows[header.index + 1 :]:
        label = row.cells[header.label_column] if len(row.cells) > header.label_column else ""
        heading = read_heading(label)
        cells = [row.cells[column] for column in columns if column < len(row.cells)]
        numbers = sum(map(is_number, cells))
        words = sum(not is_missing(cell) for cell in cells) - numbers
        follows = heading and (not headings or abs(heading.number - headings[-1].number) == 1)
        if heading and (follows or numbers > words or (cells and not words)):
            if len(row.cells) <= columns[-1]:
                raise StockError(
                    f"{source.at(row)}: the row for {label} is short: "
                    f"{len(cells)} values where the header has {len(columns)}."
                )
            rows.append(row)
            headings.append(heading)
        elif numbers <= words or row.cells == source.rows[header.index].cells:
            continue  # A footnote, a row of units, or the header again.
        elif labels.is_total(label) or _are_sums(cells, [each.cells for each in rows], columns):
            notes.append(Note("assumption", f"{source.at(row)}: the row of totals is left out."))
        else:
            raise StockError(f"{source.at(row)}: {quoted(label)} is not an age or a year.")
    if not rows:
        raise StockError(f"{source.name} has a header, but no rows of ages or years under it.")
    return rows, headings


def _are_sums(totals: list[str], parts: list[list[str]], places: list[int] | range) -> bool:
    """Whether each total is, to rounding, the sum of the parts at its place."""
    for mark in (".", ","):
        stated = [read_number(total, mark) or 0.0 for total in totals]
        sums = [sum(read_number(part[at], mark) or 0.0 for part in parts) for at in places]
        if len(stated) == len(sums) and len(parts) > 1 and np.allclose(stated, sums, rtol=0.01):
            return True
    return False


def _check_other_columns(
    source: Rows, header: Header, rows: list[Row], columns: list[int], notes: list[Note]
) -> None:
    """Numbers outside the ages and years are left out with a note, or refused if unexplained."""
    known = set(columns)
    for column in range(header.label_column + 1, max(len(row.cells) for row in rows)):
        if column in known:
            continue
        cells = [row.cells[column] if column < len(row.cells) else "" for row in rows]
        first = next((row for row, cell in zip(rows, cells, strict=True) if is_number(cell)), None)
        if first is None:
            continue
        title = header.cells[column] if column < len(header.cells) else ""
        parts = [[row.cells[each] for row in rows] for each in columns]
        if labels.is_total(title) or _are_sums(cells, parts, range(len(rows))):
            notes.append(Note("assumption", f"{source.name}: the column of totals is left out."))
        elif not title:
            raise StockError(
                f"{source.at(first)}: the row is long: {quoted(first.cells[column])} has no "
                "age or year above it."
            )
        elif any(map(str.isdigit, title)):
            where = source.at(source.rows[header.index])
            raise StockError(f"{where}: {quoted(title)} is not an age or a year.")
        else:
            notes.append(Note("warning", f"{source.name}: column {quoted(title)} is left out."))


def _ages_are_rows(
    source: Rows, header: Header, down: list[Heading], across: list[Heading], options: ReadOptions
) -> bool:
    if options.ages_in:
        return options.ages_in == "rows"
    calendar = [
        sum(h.number > OLDEST_AGE for h in side) / len(side) > 0.5 for side in (down, across)
    ]
    if calendar[0] != calendar[1]:
        return calendar[1]
    says_age = [any(heading.says_age for heading in side) for side in (down, across)]
    if says_age[0] != says_age[1]:
        return says_age[0]
    # "age" in the corner heads the rows. "year" is put there whichever way round the table is.
    if labels.word_in(header.cells[header.label_column]) in labels.AGE_WORDS:
        return True
    first_row, first_column = down[0].number, across[0].number
    raise Ambiguous(
        f"{source.name}: the ages could be the rows or the columns.",
        "ages_in",
        {"rows": f"ages start at {first_row}", "columns": f"ages start at {first_column}"},
    )
