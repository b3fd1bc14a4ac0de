"""A table in long form: a row for each year, age and value."""

from dataclasses import dataclass, replace

from yearclass.workbench.files import labels
from yearclass.workbench.files.labels import Heading, read_heading
from yearclass.workbench.files.options import ReadOptions
from yearclass.workbench.files.rows import Row, Rows, too_large
from yearclass.workbench.files.values import read_values
from yearclass.workbench.files.wide import check_ages
from yearclass.workbench.numerals import is_number
from yearclass.workbench.problems import StockError
from yearclass.workbench.settings.kinds import Number
from yearclass.workbench.table import MOST_AGES, MOST_YEARS, Table, empty_table, whole_range
from yearclass.workbench.wording import quoted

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
        years = [column for column, word in enumerate(words) if word in labels.YEAR_WORDS]
        ages = [column for column, word in enumerate(words) if word in labels.AGE_WORDS]
        others = {word: c for c, word in enumerate(words) if word and c not in years + ages}
        below = source.rows[index + 1 : index + 3]
        if len(years) == len(ages) == 1 and others and not any(map(read_heading, row.cells[:100])):
            header = LongHeader(index, years[0], ages[0], others)
            if any(all(_headings(header, each)) for each in below):
                return header
    return None


def _headings(header: LongHeader, row: Row) -> list[Heading | None]:
    cells = row.cells
    return [read_heading(cells[c]) if c < len(cells) else None for c in (header.age, header.year)]


def value_column(source: Rows, header: LongHeader, names: tuple[str, ...]) -> int:
    """The only other column, or the one named for the table or as "value" or "data"."""
    for word in (*names, *_VALUE_WORDS):
        if word in header.others:
            return header.others[word]
    body = source.rows[header.index + 1 : header.index + 200]
    numeric = [
        column
        for column in header.others.values()
        if any(is_number(cell) for row in body for cell in row.cells[column : column + 1])
    ]
    if len(numeric) != 1:
        raise StockError(
            f"{source.at(source.rows[header.index])}: which column holds the values? "
            'Head it "value".'
        )
    return numeric[0]


def read_long(
    source: Rows, header: LongHeader, column: int, options: ReadOptions, kind: Number
) -> Table:
    width = len(source.rows[header.index].cells)
    rows: dict[tuple[int, int], Row] = {}
    ages: dict[int, tuple[Heading, str]] = {}
    years: dict[int, str] = {}
    for row in source.rows[header.index + 1 :]:
        age, year = _headings(header, row)
        if not (age and year):
            has_value = any(map(is_number, row.cells[column : column + 1]))
            if has_value and not any(map(labels.is_total, row.cells)):
                raise StockError(f"{source.at(row)}: the row has a value, but no age or no year.")
            continue
        if len(row.cells) <= column:
            raise StockError(f"{source.at(row)}: the row is short: it has no value.")
        if extra := next(filter(is_number, row.cells[width:]), None):
            raise StockError(f"{source.at(row)}: the row is long: {quoted(extra)} has no heading.")
        if (age.number, year.number) in rows:
            raise StockError(f"{source.at(row)}: age {age.number} in {year.number} appears twice.")
        rows[age.number, year.number] = row
        if age.plus or age.number not in ages:
            ages[age.number] = age, source.at(row)
        if year.number not in years:
            years[year.number] = source.at(row)
        if len(ages) > MOST_AGES or len(years) > MOST_YEARS:
            raise too_large(source.name)
    check_ages([age for age, _ in ages.values()], [place for _, place in ages.values()])
    labels.check_complete(list(years), list(years.values()), "year", skipping=options.skips_years)
    cells = list(rows)

    def describe(position: int) -> str:
        age, year = cells[position]
        return f"{source.at(rows[age, year])}: age {age} in {year}"

    texts = [row.cells[column] for row in rows.values()]
    values = read_values(texts, source, options, kind, describe)
    plus = any(age.plus for age, _ in ages.values())
    table = replace(empty_table(sorted(ages), whole_range(sorted(years))), plus=plus)
    return table.with_cells(dict(zip(cells, values.tolist(), strict=True)))
