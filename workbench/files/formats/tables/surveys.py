"""A plain table of survey results: an index at age, one total by year, or a row for each index."""

import re
from dataclasses import replace

import numpy as np

from yearclass.workbench.catalogue import find_input
from yearclass.workbench.core.kinds import Number
from yearclass.workbench.core.numerals import Ambiguous, is_number
from yearclass.workbench.core.problems import Note, StockError
from yearclass.workbench.core.table import Table, table_of
from yearclass.workbench.data.fleet_settings import fleet_of
from yearclass.workbench.files.formats.tables.names import meaning_of
from yearclass.workbench.files.formats.tables.parts import Part
from yearclass.workbench.files.resolve.draft import StockDraft
from yearclass.workbench.files.text import labels
from yearclass.workbench.files.text.long import find_long_header
from yearclass.workbench.files.text.options import INDEX, ReadOptions
from yearclass.workbench.files.text.rows import Row, Rows
from yearclass.workbench.files.text.tables import find_table, table_in

_ERROR = re.compile(
    r"(log)?(sigma|sd|se|stderr|std|var|variance)(log)?|low(er)?|high|upper|[lu]c[il]"
)


def read_survey(
    part: Part, role: str, draft: StockDraft, options: ReadOptions, *, frasyr: bool
) -> None:
    """`role` is `INDEX`, or the name of a fleet's table of totals."""
    fleet = fleet_of(role) or draft.new_fleet(part.name)
    across = _years_across(part)
    if across and (role != INDEX or _rows_are_indices(part, across, fleet, draft, frasyr=frasyr)):
        _read_rows(part, across, fleet_of(role), draft, options)
        return
    by_age = role == INDEX and part.top is not None
    name = f"index-{fleet}" if by_age else f"total-{fleet}"
    ways = part.ways() if by_age else (_headed_index(_without_errors(w)) for w in part.ways())
    table, notes = table_in(ways, part.origin, find_input(name), options)
    if by_age and (effort := _effort(part, fleet, options)):
        by_year = effort.over(table.columns, ["index"])[:, 0]
        table = replace(table, values=table.values / np.where(by_year > 0, by_year, np.nan))
        notes = [note for note in notes if not re.search(r'(?i)column "effort.* left', note.text)]
        draft.assume(f"{part.origin} is divided by its effort. Remove that column if it is a rate.")
    draft.add(name, table, part.origin, source=part.source)
    draft.notes += notes


def _effort(part: Part, fleet: str, options: ReadOptions) -> Table | None:
    """The column of effort beside catches at age, unless the title says that they are rates."""
    if not part.top or re.search(r"(?i)[cl]pue|\bper\b|\brates?\b", part.unit_text):
        return None
    source, index = part.top
    header, *rows = source.rows[index:]
    columns = labels.columns_of("year", header.cells)
    words = [labels.word_in(cell) for cell in header.cells]
    if "effort" not in words or len(columns) != 1 or find_long_header(source):
        return None
    pairs = [Row(r.line, [r.cell(columns[0]), r.cell(words.index("effort"))]) for r in rows]
    source = replace(source, rows=[Row(header.line, ["year", INDEX]), *pairs])
    return table_in([source], part.origin, find_input(f"total-{fleet}"), options)[0]


def _without_errors(source: Rows) -> Rows:
    """Leave out the columns of an index's error, whose scale no heading tells."""
    for at, header in enumerate(source.rows[:100]):
        words = [labels.word_in(cell) for cell in header.cells]
        errors = [column for column, word in enumerate(words) if _ERROR.fullmatch(word)]
        if errors and labels.YEAR_WORDS & set(words):
            rows = [
                Row(line, [cell for column, cell in enumerate(cells) if column not in errors])
                for line, cells in source.rows[at:]
            ]
            names = ", ".join(header.cells[column] for column in errors)
            text = f'{names} in {source.name}: only a column headed "cv" is read as the error.'
            return replace(source, rows=rows, notes=(*source.notes, Note("left out", text)))
    return source


def _headed_index(source: Rows) -> Rows:
    """A column of years beside "cpue", "biomass" or the like has the index there."""
    for at, row in enumerate(source.rows[:100]):
        words = [labels.word_in(cell) for cell in row.cells]
        others = [
            c for c, word in enumerate(words) if word and word not in (*labels.YEAR_WORDS, "cv")
        ]
        if labels.YEAR_WORDS & set(words) and len(others) == 1 and words[others[0]] != "effort":
            cells = [INDEX if c == others[0] else cell for c, cell in enumerate(row.cells)]
            return replace(source, rows=[Row(row.line, cells), *source.rows[at + 1 :]])
    return source


def _years_across(part: Part) -> Rows | None:
    """From its header down, if that is a row of calendar years."""
    if part.top and find_long_header(part.top[0]):
        return None
    for source in [part.top[0]] if part.top else part.ways():
        for at, row in enumerate(source.rows[:100]):
            years = [labels.read_heading(cell) for cell in row.cells[1:] if cell]
            dated = [y.number for y in years if y and labels.FIRST_CALENDAR_YEAR <= y.number < 2200]
            first = labels.read_heading(row.cells[0])
            if first and first.number != labels.FIRST_CALENDAR_YEAR and at:
                break
            below = source.rows[at + 1 : at + 2]
            if dated and len(dated) >= len(years) - 1 and below and len(below[0].cells) > 1:
                return replace(source, rows=source.rows[at:])
    return None


def _rows_are_indices(
    part: Part, source: Rows, fleet: str, draft: StockDraft, *, frasyr: bool
) -> bool:
    """Rows numbered from 1 could be ages or, as frasyr has them, separate indices."""
    header, *rows = (row.cells for row in source.rows)
    if any(labels.word_in(cell) in labels.AGE_WORDS for cell in header):
        return False
    sides = [labels.read_heading(row[0]) for row in rows if any(map(is_number, row[1:]))]
    ages = [side.number for side in sides if side]
    if not part.top or 2 * len(ages) <= len(sides):
        return True
    if any(side and side.says_age for side in sides) or ages[0] != 1:
        return False
    if "age" in " ".join([part.name, *part.title]).lower().replace("_", " ").split():
        return False
    if len(ages) == 1 or (frasyr and "index" in part.name.lower()):
        return True
    catch = draft.tables.get("catch")
    surveyed = "survey" in part.unit_text.lower() or meaning_of(part.name).role != INDEX
    if catch and set(ages) <= set(catch.rows) and (surveyed or ages[-1] == catch.rows[-1]):
        draft.assume(f"The rows of {part.origin} are taken as ages.")
        return False
    choices = {
        f"{part.source}=index-{fleet}": f"one index, at ages 1-{ages[-1]}",
        f"{part.source}=total-{fleet}": f"{len(ages)} indices of total biomass",
    }
    raise Ambiguous(f"{part.origin}: its rows could be ages, or separate indices.", "read", choices)


def _read_rows(
    part: Part, source: Rows, fleet: str, draft: StockDraft, options: ReadOptions
) -> None:
    header, *rows = source.rows
    rows = [row for row in rows if any(map(is_number, row.cells[1:]))]
    numbered = [row._replace(cells=[str(n), *row.cells[1:]]) for n, row in enumerate(rows, 1)]
    options = replace(options, skips_years=True, ages_in="rows")
    read = find_table([replace(source, rows=[header, *numbered])], options, Number())
    if read is None or read[0].same_every_year:
        raise StockError(f"{part.origin} needs a column for each year.")
    table, notes = read
    draft.notes += notes
    for row, values in zip(table.rows, table.values, strict=True):
        name = fleet if fleet and len(rows) == 1 else draft.new_fleet(f"{fleet or INDEX} {row}")
        totals = table_of("year", table.columns, {"index": values})
        draft.add(f"total-{name}", totals, part.origin, source=part.source)
    draft.assume(f"Each row of {part.origin} is taken as an index of total biomass.")
