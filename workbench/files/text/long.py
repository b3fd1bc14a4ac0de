"""Reads a table in long form, which has a row for each year, age and value."""

from dataclasses import dataclass, replace
from operator import itemgetter

from yearclass.workbench.core.kinds import Number
from yearclass.workbench.core.numerals import is_number
from yearclass.workbench.core.problems import Note, StockError
from yearclass.workbench.core.table import MOST_AGES, MOST_YEARS, Table, empty_table, whole_range
from yearclass.workbench.core.wording import quoted
from yearclass.workbench.files.text import labels, sides
from yearclass.workbench.files.text.labels import read_heading
from yearclass.workbench.files.text.options import ReadOptions
from yearclass.workbench.files.text.rows import Row, Rows, is_uncalculated, too_large
from yearclass.workbench.files.text.values import read_values

_VALUE_WORDS = ("value", "data")


@dataclass(frozen=True)
class LongHeader:
    index: int
    year: int
    age: int
    others: dict[str, int]


def find_long_header(source: Rows) -> LongHeader | None:
    for index, row in enumerate(source.rows[:100]):
        words = [labels.word_in(cell) for cell in row.cells[:100]]
        years, ages = labels.columns_of("year", row.cells), labels.columns_of("age", row.cells)
        others = {word: c for c, word in enumerate(words) if word and c not in years + ages}
        if len(years) == len(ages) == 1 and others and not any(map(read_heading, row.cells[:100])):
            header = LongHeader(index, years[0], ages[0], others)
            if _heads(header, source.rows[index + 1 : index + MOST_YEARS]):
                return header
    return None


def _heads(header: LongHeader, below: list[Row]) -> bool:
    """Return whether this is the real header, and not a title such as "Catch at age by year"."""
    rows = [row for row in below if not labels.is_total(row.cell(header.age))][:2]
    if rows and (labels.names_side(rows[0].cell(0)) or _is_run_of_years(rows[0].cells[-3:])):
        return False
    return any(
        labels.is_label(r.cell(header.age)) and read_heading(r.cell(header.year)) for r in rows
    )


def _is_run_of_years(texts: list[str]) -> bool:
    return labels.is_run(texts) and labels.numbers_in(texts)[0] >= labels.FIRST_CALENDAR_YEAR


def value_column(source: Rows, header: LongHeader, names: tuple[str, ...]) -> int:
    """Return the column named for the table, or "value" or "data", or else the only numeric one."""
    for word in (*names, *_VALUE_WORDS):
        if word in header.others:
            return header.others[word]
    body = source.rows[header.index + 1 : header.index + 200]
    numeric = [at for at in header.others.values() if any(is_number(row.cell(at)) for row in body)]
    if len(numeric) != 1:
        raise StockError(
            f"{source.at(source.rows[header.index])}: which column holds the values? "
            'Give it the heading "value".'
        )
    return numeric[0]


def read_long(
    source: Rows,
    header: LongHeader,
    column: int,
    options: ReadOptions,
    kind: Number,
    notes: list[Note],
) -> Table:
    """Return the table, and add to `notes` what is assumed or left out."""
    rows = _data_rows(source, header, column, notes)
    if options.skips_years:
        sides.check_one_series(source, source.rows[header.index].cells, rows, notes)
    age_at, year_at = (_first_places(source, rows, side) for side in (header.age, header.year))
    age_of = dict(
        zip(age_at, sides.read_ages(list(age_at), list(age_at.values()), notes), strict=True)
    )
    years = sides.read_years(list(year_at), list(year_at.values()), notes)
    year_of = dict(zip(year_at, years, strict=True))
    found: dict[tuple[int, int], Row] = {}
    for row in rows:
        age, year = age_of[row.cells[header.age]].number, year_of[row.cells[header.year]]
        if (earlier := found.setdefault((age, year), row)) is not row:
            raise StockError(
                f"{source.at(row)}: age {age} in {year} appears twice."
                + _what_differs(source.rows[header.index], earlier, row)
            )
    ages = {
        age.number: (age, age_at[text]) for text, age in sorted(age_of.items(), key=itemgetter(1))
    }
    places = {year: year_at[text] for text, year in year_of.items()}
    if len(ages) > MOST_AGES or len(places) > MOST_YEARS:
        raise too_large(source.name)
    sides.check_ages([age for age, _ in ages.values()], [place for _, place in ages.values()])
    labels.check_complete(list(places), list(places.values()), "year", skipping=options.skips_years)
    cells = list(found)

    def describe(position: int) -> str:
        age, year = cells[position]
        return f"{source.at(found[age, year])}: age {age} in {year}"

    texts = [row.cells[column] for row in found.values()]
    values = read_values(texts, source, options, kind, describe, notes=notes)
    plus = any(age.plus for age in age_of.values())
    table = replace(empty_table(sorted(ages), whole_range(sorted(places))), plus=plus)
    return table.with_cells(dict(zip(cells, values.tolist(), strict=True)))


def _first_places(source: Rows, rows: list[Row], column: int) -> dict[str, str]:
    """Return each distinct text in a column, and where it first appears."""
    first: dict[str, Row] = {}
    for row in rows:
        first.setdefault(row.cells[column], row)
    if len(first) > 2 * MOST_YEARS:
        raise too_large(source.name)
    return {text: source.at(row) for text, row in first.items()}


def _what_differs(header: Row, earlier: Row, row: Row) -> str:
    for title, one, other in zip(header.cells, earlier.cells, row.cells, strict=False):
        if one != other and title and not labels.names_side(title) and not is_number(other):
            return f" Column {quoted(title)} has both {quoted(one)} and {quoted(other)}."
    return ""


def _data_rows(source: Rows, header: LongHeader, column: int, notes: list[Note]) -> list[Row]:
    width = len(source.rows[header.index].cells)
    rows, totals = [], []
    for row in _filled_down(source, header, notes):
        age, year = row.cell(header.age), row.cell(header.year)
        if labels.is_label(age) and read_heading(year):
            if len(row.cells) <= column:
                raise StockError(f"{source.at(row)}: the row is short: it has no value.")
            if extra := next(filter(is_number, row.cells[width:]), None):
                raise StockError(
                    f"{source.at(row)}: the row is long: {quoted(extra)} has no heading."
                )
            rows.append(row)
        elif not (is_number(row.cell(column)) or is_uncalculated(row.cell(column))):
            continue
        elif any(map(labels.is_total, (age, year) if age or year else row.cells)):
            totals.append(row)
        elif age and year:
            raise sides.not_a_label(source.at(row), year if labels.is_label(age) else age)
        else:
            raise StockError(f"{source.at(row)}: the row has a value, but no age or no year.")
    if totals:
        more = f", with {len(totals) - 1:,} more" if totals[1:] else ""
        text = f"{source.at(totals[0])}: the row of totals is left out{more}."
        notes.append(Note("assumption", text))
    return rows


def _filled_down(source: Rows, header: LongHeader, notes: list[Note]) -> list[Row]:
    """Fill in the years or ages that a pivot table writes only on the first of their rows."""
    rows = source.rows[header.index + 1 :]
    for noun, column, other in (
        ("year", header.year, header.age),
        ("age", header.age, header.year),
    ):
        if all(row.cell(column) for row in rows[:5]):
            continue
        texts = [row.cell(column) for row in rows if labels.is_label(row.cell(other))]
        written = list(filter(None, texts))
        if len(set(written)) == len(written) < len(texts) and texts[0] and not texts[1]:
            filled, last = [], ""
            for row in rows:
                if labels.is_label(row.cell(other)):
                    last = row.cell(column) or last
                    row = row.with_cell(column, last)
                filled.append(row)
            notes.append(
                Note("assumption", f"{source.name}: an empty {noun} is read as the one above it.")
            )
            return filled
    return rows
