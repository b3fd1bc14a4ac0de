"""Assembles a table by age and year from its panels, with ages in either rows or columns."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from yearclass.workbench.core.kinds import Number
from yearclass.workbench.core.numerals import Ambiguous
from yearclass.workbench.core.problems import Label, Note, StockError
from yearclass.workbench.core.table import MOST_AGES, MOST_YEARS, Table, whole_range
from yearclass.workbench.core.wording import EVERY_YEAR, quoted
from yearclass.workbench.data.settings import OLDEST_AGE
from yearclass.workbench.files.text import labels, sides
from yearclass.workbench.files.text.labels import read_heading
from yearclass.workbench.files.text.options import ReadOptions
from yearclass.workbench.files.text.panels import Panel
from yearclass.workbench.files.text.rows import Row, too_large
from yearclass.workbench.files.text.values import read_values

_COHORT_WORDS = {"yearclass", "yearclasses", "cohort", "årsklasse", "årgang", "年級"}
_NOT_AGES = {
    *("length", "lengths", "lengthcm", "lengthmm", "lengthclass", "len", "lencm", "lngtclass"),
    *("cm", "mm", "size", "lengde", "talla", "longueur", "länge", "month", "quarter"),
}
_TOO_OLD_TO_START = 40


@dataclass
class _Side:
    texts: list[str] = field(default_factory=list)
    places: list[str] = field(default_factory=list)

    def add(self, texts: Sequence[str], places: Sequence[str]) -> None:
        self.texts += texts
        self.places += places

    @property
    def numbers(self) -> list[int]:
        return labels.numbers_in(self.texts) or [0]

    @property
    def is_calendar(self) -> bool:
        return 2 * sum(number > OLDEST_AGE for number in self.numbers) > len(self.numbers)

    @property
    def says_age(self) -> bool:
        return any(heading is None or heading.says_age for heading in map(read_heading, self.texts))


def read_grid(panels: list[Panel], options: ReadOptions, kind: Number, notes: list[Note]) -> Table:
    source = panels[0].source
    down, across, cells = _pieced_together(panels)
    ages_down = not across.texts or _ages_are_rows(panels[0], down, across, options)
    corner = panels[0].header.cells[panels[0].header.label_column]
    if ages_down and labels.word_in(corner) in _NOT_AGES:
        raise StockError(f"{panels[0].head}: the rows are by {quoted(corner)}, not by age.")
    age_side, year_side = (down, across) if ages_down else (across, down)
    if len(age_side.texts) > MOST_AGES or len(year_side.texts) > MOST_YEARS:
        raise too_large(source.name)
    years = sides.read_years(year_side.texts, year_side.places, notes)
    labels.check_complete(years, year_side.places, "year", skipping=options.skips_years)
    ages = sides.read_ages(age_side.texts, age_side.places, notes)
    sides.check_ages(ages, age_side.places)
    flat = [cell for line in cells for cell in line]

    def describe(position: int) -> str:
        i, j = divmod(position, len(cells[0]))
        age, year = (i, j) if ages_down else (j, i)
        when = f" in {years[year]}" if years else ""
        return f"{source.at(flat[position][0])}: age {ages[age].number}{when}"

    texts = [row.cells[column] for row, column in flat]
    values = read_values(texts, source, options, kind, describe, notes=notes)
    values = values.reshape(len(cells), -1)
    year_labels: list[Label] = [*years] or [EVERY_YEAR]
    table = Table(
        tuple(age.number for age in ages),
        tuple(year_labels),
        values if ages_down else values.T,
        plus=any(age.plus for age in ages),
    )
    return table.laid_out(sorted(table.rows), whole_range(sorted(years)) or year_labels)


def _pieced_together(panels: list[Panel]) -> tuple[_Side, _Side, list[list[tuple[Row, int]]]]:
    """Return the labels down and across, and the row and column that each value comes from."""
    down, across = _Side(), _Side()
    cells: list[list[tuple[Row, int]]] = []
    for panel in panels:
        _check_one_table(panel)
        titles = list(panel.across.values())
        own = [[(row, column) for column in panel.columns] for row in panel.rows]
        if not cells or titles == across.texts:
            across = across if cells else _Side(titles, [panel.head] * len(titles))
            down.add(panel.down, [panel.source.at(row) for row in panel.rows])
            cells += own
        elif sorted(panel.down) == sorted(down.texts):
            across.add(titles, [panel.head] * len(titles))
            for label, more in zip(panel.down, own, strict=True):
                cells[down.texts.index(label)] += more
        else:
            raise StockError(f"{panel.head}: the table continues, but its rows differ from above.")
    return down, across, cells


def _check_one_table(panel: Panel) -> None:
    source, down = panel.source, panel.down
    corner = panel.header.cells[panel.header.label_column]
    if panel.across and labels.word_in(corner) in _COHORT_WORDS:
        raise StockError(
            f"{panel.head}: the table is by year class. Lay it out by year, which is the year "
            'class plus the age, and use the heading "year".'
        )
    for again in range(2, len(down) - 1):
        if down[again : again + 2] == down[:2]:
            raise StockError(
                f"{source.name}: a second table starts at {source.row_word} "
                f"{panel.rows[again].line}. Keep only the one that is wanted here."
            )


def _ages_are_rows(panel: Panel, down: _Side, across: _Side, options: ReadOptions) -> bool:
    # One answer serves every table of a stock, so it cannot make ages of calendar years.
    if down.is_calendar != across.is_calendar:
        return across.is_calendar
    if options.ages_in:
        return options.ages_in == "rows"
    if down.says_age != across.says_age:
        return down.says_age
    # "age" in the corner heads the rows, unless they look more like years of two digits.
    # "year" is put there whichever way round the table is.
    like_years = min(down.numbers) >= _TOO_OLD_TO_START and min(across.numbers) < 5
    corner = panel.header.cells[panel.header.label_column]
    if labels.word_in(corner) in labels.AGE_WORDS and not like_years:
        return True
    raise Ambiguous(
        f"{panel.source.name}: the ages could be the rows or the columns.",
        "ages_in",
        {
            "rows": f"ages start at {down.numbers[0]}",
            "columns": f"ages start at {across.numbers[0]}",
        },
    )
