"""A long table that holds several: a column for each, or rows marked by slot, fleet or season.

FLR's as.data.frame writes such tables for an FLQuant, an FLStock or an FLIndices.
"""

import re
from collections import defaultdict
from dataclasses import dataclass, replace

from yearclass.workbench.catalogue import input_named
from yearclass.workbench.core.layouts import ByColumn, ByLength
from yearclass.workbench.core.numerals import is_missing, is_number
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.wording import quoted
from yearclass.workbench.files.formats.tables.names import Meaning, meaning_of, table_meant
from yearclass.workbench.files.formats.tables.parts import Part, lines_in
from yearclass.workbench.files.resolve.candidate import OTHER
from yearclass.workbench.files.resolve.units import fish_stated, tonnes_stated
from yearclass.workbench.files.text import labels
from yearclass.workbench.files.text.options import INDEX
from yearclass.workbench.files.text.rows import Row, Rows, is_uncalculated

_MOST_TABLES = 300
_NAMING = {"slot", "qname", "cname", "variable", "quantity", "quant", "name", "type", "table"}
_LONG_COLUMN = 100
_DIVIDING = {"unit", "season", "quarter", "area", "iter", "fleet", "gear", "sex", "survey"}
_VALUES = {"value", "data", "obs"}
_COUNTS = {"n", "no", "num", "number", "numbers", "count", "thousands", "millions"}
_DERIVED = {"cohort", "yearclass", "date", "id", "row"}


@dataclass(frozen=True)
class _Frame:
    source: Rows
    titles: list[str]
    year: int | None
    """None if its values hold for every year."""
    age: int
    body: list[Row]

    @property
    def sides(self) -> list[int]:
        return [self.age] if self.year is None else [self.year, self.age]

    def word(self, column: int) -> str:
        return labels.word_in(self.titles[column])

    def cells(self, column: int) -> list[str]:
        return [row.cell(column) for row in self.body]


def _frame_in(part: Part) -> _Frame | None:
    for source in [part.top[0]] if part.top else part.ways():
        for index, row in enumerate(source.rows[:100]):
            titles, body = row.cells, source.rows[index + 1 :]
            if len(titles) > 100 or not body or any(map(labels.read_heading, titles)):
                continue
            if titles[0] and all(len(each.cells) == len(titles) + 1 for each in body[:20]):
                titles = ["", *titles]  # R leaves out the heading of its row names.
            years, ages = labels.columns_of("year", titles), labels.columns_of("age", titles)
            if len(years) == len(ages) == 1 and len(titles) > 2:
                return _Frame(source, titles, years[0], ages[0], body)
            if len(ages) == 1 and not years and not part.top and _names_tables(titles):
                return _Frame(source, titles, None, ages[0], body)
    return None


def _names_tables(titles: list[str]) -> bool:
    return any(table_meant(title) in ("weights", "maturity", "m") for title in titles)


def _sort_columns(frame: _Frame) -> tuple[list[int], list[int], list[int]]:
    """The columns of values, of what marks a row's table, and of units."""
    values, marks, units, words = [], [], [], []
    for column in range(len(frame.titles)):
        word, cells = frame.word(column), {c for c in frame.cells(column) if not is_missing(c)}
        if column in frame.sides or not word or word in _DERIVED or not cells:
            continue
        if word == "units" or (word == "unit" and any(map(_is_unit, list(cells)[:50]))):
            units.append(column)
        elif word in _NAMING | _DIVIDING and not (word == "survey" and all(map(is_number, cells))):
            _refuse_lone_mark(frame, column, cells)
            if len(cells) > 1 or word in _NAMING:
                marks.append(column)
        elif any(is_number(cell) or is_uncalculated(cell) for cell in cells):
            values.append(column)
        elif len(cells) > 1:
            words.append(column)
    # A column of other words may be remarks. It counts if it parts rows that would clash.
    for column in words:
        if _distinct(frame, [*marks, column]) >= 1.5 * _distinct(frame, marks):
            marks.append(column)
    return values, sorted(marks), units


def _refuse_lone_mark(frame: _Frame, column: int, marks: set[str]) -> None:
    """One odd cell in a long column would otherwise part every table in two."""
    cells = frame.cells(column)
    odd = min(marks, key=cells.count) if len(marks) == 2 else None
    if odd and cells.count(odd) == 1 and len(cells) > _LONG_COLUMN:
        (usual,) = marks - {odd}
        raise StockError(
            f"{frame.source.at(frame.body[cells.index(odd)])}: {frame.titles[column]} is "
            f"{quoted(odd)}, and {quoted(usual)} everywhere else. Correct it, or delete that row."
        )


def _is_unit(text: str) -> bool:
    return bool(fish_stated(text) or tonnes_stated(text))


def _distinct(frame: _Frame, marks: list[int]) -> int:
    return len(set(zip(*map(frame.cells, (*frame.sides, *marks)), strict=True)))


def _groups(frame: _Frame, marks: list[int]) -> dict[tuple[str, ...], list[Row]]:
    """The rows of each table. An empty mark, as under a merged cell, is the one above it."""
    groups: dict[tuple[str, ...], list[Row]] = defaultdict(list)
    key = ("",) * len(marks)
    for row, *cells in zip(frame.body, *map(frame.cells, marks), strict=True):
        if row.cells != frame.titles:
            key = tuple(cell or above for cell, above in zip(cells, key, strict=True))
            groups[key].append(row)
    if len(groups) > _MOST_TABLES:
        columns = " and ".join(frame.titles[column] for column in marks)
        raise StockError(
            f"{frame.source.name} holds {len(groups):,} tables, by {columns}. "
            f"Keep the rows of those that are wanted: {_MOST_TABLES} at most."
        )
    return groups


def tables_in_frame(part: Part, *, alone: bool) -> list[Part]:
    """The part itself, unless it is a long table with marks, units or several columns of values."""
    if isinstance(input_named(part.name), ByColumn | ByLength) or not (frame := _frame_in(part)):
        return [part]
    values, marks, units = _sort_columns(frame)
    if not values or (len(values) == 1 and not marks and not units and part.top):
        return [part]
    groups = _groups(frame, marks)
    whole = _whole(part, frame, {cell for key in groups for cell in key}, alone=alone)
    plain = [column for column in values if frame.word(column) in _VALUES]
    headings = [part.name, *_above(frame)] if whole.role or len(values) == 1 else _above(frame)
    by_sex, unit_row = _is_by_sex(frame, values, marks, whole), _unit_row(frame)
    pieces = []
    for key, rows in groups.items():
        said = _worded(frame, dict(zip(marks, key, strict=True)))
        stated = sorted({f"({row.cell(column)})" for row in rows for column in units} - {"()"})
        for column in values:
            title = frame.titles[column]
            label = " ".join([*said, title] if len(values) > 1 or not said else said)
            origin = f"{label} in {part.origin}" if said else f"column {label} of {part.origin}"
            piece = part.piece(_one_table(frame, rows, column), label, origin, alone=alone)
            words = said if column in plain else [*said, title]
            named = " ".join(words)
            named = re.sub(r"\b[FfMm]\b", _sex, named) if by_sex else named
            is_sex = by_sex and frame.word(column) in ("f", "m")
            meant = _meaning(named, whole, column in plain or len(values) == 1 or is_sex)
            if frame.word(column) in _COUNTS and not plain:
                meant = _as_counts(meant, whole)
            unit = " | ".join([title, *stated, f"({unit_row.cell(column)})"])
            pieces.append(
                replace(
                    piece,
                    name=" ".join(word for word in words if word != INDEX) or part.name,
                    meant=_checked(meant, stated),
                    unit=unit if _is_unit(unit) else " | ".join(headings),
                    units_beside=tuple(stated),
                )
            )
    if len(pieces) == 1:
        return [replace(pieces[0], origin=part.origin, source=part.source, name=part.name)]
    if alone and len(values) == 1 and not any(piece.meaning.role for piece in pieces):
        return [replace(piece, meant=replace(piece.meaning, role="catch")) for piece in pieces]
    return pieces


def _unit_row(frame: _Frame) -> Row:
    """The row under the header, if it has no age."""
    return Row(0, []) if labels.is_label(frame.body[0].cell(frame.age)) else frame.body[0]


def _is_by_sex(frame: _Frame, values: list[int], marks: list[int], whole: Meaning) -> bool:
    """Whether F and M are females and males, and not mortalities."""
    titles = {frame.word(column) for column in values}
    for column in marks:
        cells = {cell.lower() for cell in frame.cells(column)}
        if frame.word(column) in _NAMING:
            titles |= cells
        elif cells & {"f", "m"} and not titles & {"f", "m"}:
            return True
    named = any(table_meant(title) for title in titles - {"m"})
    return {"f", "m"} <= titles and not named and whole.role not in ("", "m", OTHER)


def _sex(letter: re.Match[str]) -> str:
    return "male" if letter[0] in "Mm" else "female"


def _worded(frame: _Frame, marks: dict[int, str]) -> list[str]:
    """A mark such as 2 needs its heading: "season 2"."""
    return [
        f"{frame.titles[column]} {cell}" if frame.word(column) in _DIVIDING - {"survey"} else cell
        for column, cell in marks.items()
    ]


def _whole(part: Part, frame: _Frame, marks: set[str], *, alone: bool) -> Meaning:
    """What the file or sheet says that all its tables are."""
    if INDEX in marks and marks & {"index.var", "index.q", "sel.pattern"}:
        return Meaning(INDEX)  # An FLIndex, whose catch.n is not the stock's.
    named = meaning_of(part.name).in_any_version() if alone else meaning_of(part.name)
    return named if named.role else replace(_titled(frame), against=named.against_all)


def _checked(meant: Meaning, units: list[str]) -> Meaning:
    if meant.role == "catch" and (weights := [unit for unit in units if tonnes_stated(unit)]):
        return replace(meant, against=meant.against or weights[0].strip("()"))
    if meant.role == "m" and (shorter := meant.tags & {"season", "quarter", "month"}):
        return replace(meant, against=min(shorter))
    return meant


def _above(frame: _Frame) -> list[str]:
    return lines_in(frame.source.rows[: -len(frame.body) - 1])


def _titled(frame: _Frame) -> Meaning:
    said = (meaning_of(line, is_title=True) for line in _above(frame))
    return next((each for each in said if each.role and not each.against), Meaning())


def _meaning(label: str, whole: Meaning, is_the_value: bool) -> Meaning:
    """What a piece holds, by its own label and by the name of its file or sheet."""
    own = meaning_of(label)
    if whole.role == INDEX and own.role not in ("", INDEX):
        lone_catch = is_the_value and own.role == "catch" and "catch.n" not in label
        return replace(own, role=INDEX if lone_catch else OTHER)
    if own.role == "weights" and whole.role.endswith("-weights"):
        own = replace(own, role=whole.role)
    if not own.role and is_the_value and whole.role:
        return replace(
            whole,
            against=whole.against or meaning_of(f"{whole.role} {label}").against,
            tags=whole.tags | own.tags,
        )
    return replace(own, against=own.against or whole.against_all, tags=own.tags | whole.tags)


def _as_counts(meant: Meaning, whole: Meaning) -> Meaning:
    """A column of "numbers" is the catch, unless its file is about something else."""
    if meant.role not in ("", OTHER) or whole.role not in ("", "catch", INDEX):
        return meant
    return replace(meant, role=whole.role or "catch")


def _one_table(frame: _Frame, rows: list[Row], column: int) -> Rows:
    """In plain long form. A total over ages has no rows left."""
    wanted = *frame.sides, column
    kept = [
        Row(line, [cells[at] for at in wanted if at < len(cells)])
        for line, cells in rows
        if cells[frame.age : frame.age + 1] != ["all"]
    ]
    return replace(
        frame.source,
        rows=[Row(frame.body[0].line - 1, ["year", "age", "value"][-len(wanted) :]), *kept],
    )
