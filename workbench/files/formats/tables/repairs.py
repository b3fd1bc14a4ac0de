"""Layouts that have no header of the usual kind, rewritten as ones that do."""

import re
from dataclasses import replace

from yearclass.workbench.core.problems import Note
from yearclass.workbench.core.wording import EVERY_YEAR
from yearclass.workbench.files.text import labels
from yearclass.workbench.files.text.rows import Row, Rows

_PREFIXED = re.compile(r"([^\W\d][^\d]{0,20})(\d{1,2}(?:\+|p|plus|\.)?)", re.IGNORECASE)
_NOT_AN_AGE = re.compile(
    r"v|x|col(umn)?|var|l|len(gth)?|cm|mm|size|q|quarter|month|week|season|sem"
    r"|fleet|area|div|sd|survey|index|run|iter|sim|rep|model"
)


def repaired(source: Rows) -> Rows:
    return _one_row_by_age(_without_prefix(source))


def _without_prefix(source: Rows) -> Rows:
    """Read headings like c1, c2, c3 beside a column of years as ages."""
    for at, row in enumerate(source.rows[:20]):
        if any(map(labels.is_label, row.cells)):
            continue
        found = {cell: each for cell in row.cells if (each := _PREFIXED.fullmatch(cell))}
        ages = {cell: each[2].rstrip(".") for cell, each in found.items()}
        prefixes = {labels.word_in(each[1]) for each in found.values()}
        if len(found) < 3 or len(prefixes) > 1 or _NOT_AN_AGE.fullmatch(min(prefixes)):
            continue
        below = labels.numbers_in([each.cell(0) for each in source.rows[at + 1 : at + 2]])
        by_year = labels.columns_of("year", row.cells) or below >= [labels.FIRST_CALENDAR_YEAR]
        if by_year and labels.is_run([*ages.values()]):
            header, (first, *_, last) = Row(row.line, [ages.get(c, c) for c in row.cells]), ages
            note = Note("assumption", f"{source.at(row)}: {first} to {last} are taken as ages.")
            rows = [*source.rows[:at], header, *source.rows[at + 1 :]]
            return replace(source, rows=rows, notes=(*source.notes, note))
    return source


def _one_row_by_age(source: Rows) -> Rows:
    """Read a line of ages over a line of values, with no label before either."""
    lines = [row for row in source.rows[:20] if any(row.cells)]
    if len(source.rows) > 20 or len(lines) < 2 or len(lines[-2].cells) < 3:
        return source
    if any(sum(map(labels.is_label, row.cells)) > 1 for row in lines[:-2]):
        return source  # They are rows of a table that has a header.
    (head, ages), (line, values) = lines[-2:]
    while ages and values and not ages[-1] and not values[-1]:
        ages, values = ages[:-1], values[:-1]
    numbers = labels.numbers_in(ages)
    if not labels.is_run(ages) or len(ages) != len(values) or not numbers[0] < numbers[-1] < 100:
        return source
    rows = [Row(line, [age, value]) for age, value in zip(ages, values, strict=True)]
    return replace(source, rows=[*lines[:-2], Row(head, ["age", EVERY_YEAR]), *rows])
