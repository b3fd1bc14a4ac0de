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
        corner, titles = row.cells[0] if row.cells else "", [*filter(None, row.cells[1:])]
        if len(titles) < 3 or labels.is_label(titles[0]):
            continue
        found = [each for each in map(_PREFIXED.fullmatch, titles) if each]
        below = labels.numbers_in([each.cell(0) for each in source.rows[at + 1 : at + 2]])
        by_year = labels.columns_of("year", [corner]) or below >= [labels.FIRST_CALENDAR_YEAR]
        if len(found) < len(titles) or len({each[1] for each in found}) > 1 or not by_year:
            continue
        ages = [each[2].rstrip(".") for each in found]
        if labels.is_run(ages) and not _NOT_AN_AGE.fullmatch(labels.word_in(found[0][1])):
            rows = [*source.rows[:at], Row(row.line, [corner, *ages]), *source.rows[at + 1 :]]
            text = f"{source.at(row)}: {titles[0]} to {titles[-1]} are taken as ages."
            return replace(source, rows=rows, notes=(*source.notes, Note("assumption", text)))
    return source


def _one_row_by_age(source: Rows) -> Rows:
    """Read a line of ages over a line of values, with no label before either."""
    lines = [row for row in source.rows[:20] if any(row.cells)]
    if len(source.rows) > 20 or len(lines) < 2 or len(lines[-2].cells) < 3:
        return source
    if any(sum(map(labels.is_label, row.cells)) > 1 for row in lines[:-2]):
        return source  # They are rows of a table that has a header.
    (head, ages), (line, values) = lines[-2:]
    numbers = labels.numbers_in(ages)
    if not labels.is_run(ages) or len(ages) != len(values) or not numbers[0] < numbers[-1] < 100:
        return source
    rows = [Row(line, [age, value]) for age, value in zip(ages, values, strict=True)]
    return replace(source, rows=[*lines[:-2], Row(head, ["age", EVERY_YEAR]), *rows])
