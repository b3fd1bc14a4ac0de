"""The Lowestoft format, which SAM also uses: how its files start, and its data files."""

import re
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path
from typing import Literal

import numpy as np

from yearclass.workbench.core.kinds import Number
from yearclass.workbench.core.numerals import Ambiguous, is_number, tidy
from yearclass.workbench.core.problems import Label, Note, StockError
from yearclass.workbench.core.table import Table, table_of
from yearclass.workbench.core.wording import EVERY_YEAR, counted, spans
from yearclass.workbench.files.formats.lines import Lines
from yearclass.workbench.files.resolve.draft import StockDraft, cell_kind
from yearclass.workbench.files.text.decoding import read_text
from yearclass.workbench.files.text.options import ReadOptions

TYPE_CODES = {
    1: "landings",
    2: "catch",
    3: "weights",
    4: "stock-weights",
    5: "m",
    6: "maturity",
    7: "f-before-spawning",
    8: "m-before-spawning",
}
BY_YEAR, BY_AGE, ONE_VALUE, ONE_A_YEAR = 1, 2, 3, 5
_WHOLE = re.compile(r"-?[0-9]{1,4}")


@dataclass(frozen=True)
class Head:
    """What a file's first lines say that it is."""

    kind: Literal["index", "data", "tuning", "ssb"]
    code: int = 0
    layout: int = 0


def _start(text: str) -> tuple[Head, int] | None:
    """Also the number of the line with the first years. SAM ignores what is above that."""
    numbered = [
        (number, re.split(r"[\s,;]+", line))
        for number, whole in enumerate(text[:20_000].split("\n"), 1)
        if (line := tidy(whole.partition("#")[0]).strip(" \t,;")) or number == 1
    ][:9]
    words = [line for _, line in numbered] + [[]] * 9
    numbers = [list(takewhile(is_number, line)) for line in words]
    wholes = [
        [int(n) for n in line] if all(map(_WHOLE.fullmatch, line)) else [] for line in numbers
    ]
    sizes = [len(line) for line in wholes]
    if sizes[1:5] == [2, 2, 2, 1] and wholes[1][0] < 3:
        return Head("data", wholes[1][1], wholes[4][0]), numbered[2][0]
    if sizes[1] == 3 and "".join(words[2][:1]).strip("'\"").upper() == "YEAR":
        return Head("ssb"), numbered[1][0]  # ICA's layout for indices of SSB.
    if sizes[1] == 1 and wholes[1][0] > 100 and sizes[3] == 2 and sizes[2] < 2 and words[4]:
        return Head("tuning"), numbered[3][0]
    for at in range(1, 6):
        if sizes[at] != 2 or not 1000 <= wholes[at][0] <= wholes[at][1]:
            continue
        if sizes[at + 1 : at + 3] == [2, 1] and wholes[at + 1][0] < 100:
            code = wholes[at - 1][1] if sizes[at - 1] == 2 else 0
            return Head("data", code, wholes[at + 2][0]), numbered[at][0]
        if len(numbers[at + 1]) == 4 and sizes[at + 2] == 2 and wholes[at + 2][0] < 100:
            return Head("tuning"), numbered[at][0]
    if words[1] in (["1"], ["2"]) and words[2] and not any(numbers[2:5]):
        return Head("index"), 0
    return None


def head_of(text: str) -> Head | None:
    return start[0] if (start := _start(text)) else None


def title_of(text: str) -> str:
    return " ".join(text[:500].partition("\n")[0].split()).strip('",; ')


def lines_of(text: str, name: str, options: ReadOptions) -> Lines:
    """The lines after the title, with the first years next."""
    lines = Lines.of(text.partition("\n")[2], name, options, first_line=2)
    start = _start(text)
    lines.next = sum(row.line < start[1] for row in lines.rows[:9]) if start else 1
    lines.next = min(lines.next, len(lines.rows))
    return lines


def _unit_line(lines: Lines) -> str:
    """InterCatch puts the unit on a line after the header, and commas between thousands."""
    words = " ".join(lines.rows[lines.next].cells).lower() if lines.left else ""
    if not re.fullmatch(r"in (numbers|thousands|millions|grams|kg|kilograms|tonnes)", words):
        return ""
    lines.take("")
    lines.groups_thousands = True
    return f" ({words.replace('numbers', 'individuals').replace('kilograms', 'kg')})"


def _skip_ages(lines: Lines, count: int, ages: range, draft: StockDraft) -> None:
    """Pass over a row of ages above the values, which the format does not have."""
    if len(ages) > 2 and lines.left == count + 1:
        row = lines.rows[lines.next]
        labels = [cell.rstrip("+") for cell in row.cells if is_number(cell.rstrip("+"))]
        if labels == list(map(str, ages)) and row.cells != lines.rows[lines.next + 1].cells:
            draft.leave_out(lines.at(lines.take("")), "a row of ages")


def _skip_years(lines: Lines, years: range, width: int, role: str, draft: StockDraft) -> None:
    """Other programs would read the years as values, so the analyst must know of them."""
    where = lines.at(lines.rows[lines.next])
    lines.drop_years(years)
    ahead = lines.rows[lines.next :][: len(years)]
    if short := [row for row in ahead if len(row.cells) < width]:
        raise StockError(
            f"{lines.at(short[0])}: the row starts with its year, and then is short: "
            f"{counted(len(short[0].cells), 'value')} where {width} are due."
        )
    if lines.name not in lines.options.roles:
        raise Ambiguous(
            f"{where}: each row starts with its year, which this format takes for a value.",
            "read",
            {f"{lines.name}={role}": "read it without the column of years"},
        )
    draft.leave_out(where, "the column of years")


def read_data(path: Path, name: str, draft: StockDraft, options: ReadOptions) -> tuple[Table, str]:
    """A data file's table, and its title. `name` is the input table that it is to be."""
    text = read_text(path)
    title, lines = title_of(text), lines_of(text, path.name, options)
    years, ages = lines.span("year"), lines.span("age")
    (layout,) = lines.wholes("the layout code", 1)
    if layout not in (BY_YEAR, BY_AGE, ONE_VALUE, ONE_A_YEAR):
        raise StockError(f"{lines.at(lines.last)}: the layout code must be 1, 2, 3 or 5.")
    if name == "catch" and layout in (ONE_VALUE, ONE_A_YEAR):
        raise StockError(
            f"{lines.at(lines.last)}: layout {layout} has one value for all ages, "
            "so this is not a catch at age."
        )
    title += _unit_line(lines)
    labels = list(map(str, years)) if layout in (BY_YEAR, ONE_A_YEAR) else ["all years"]
    width = len(ages) if layout in (BY_YEAR, BY_AGE) else 1
    kind = Number() if name == "landings" else cell_kind(name)
    _skip_ages(lines, len(labels), ages[:width], draft)
    if lines.years_ahead(years[: len(labels)], width):
        _skip_years(lines, years[: len(labels)], width, name.replace("landings", "fishery"), draft)
    values, long = lines.block(
        labels, width, kind, lambda at: f"age {ages[at]}" if width > 1 else "the value"
    )
    if long := [row for row in long if is_number(row.cells[width])]:
        if name == "catch" or (layout == BY_YEAR and len(long) < len(labels)):
            raise StockError(
                f"{lines.at(long[0])}: the row is long: {len(long[0].cells)} values "
                f"for ages {spans(ages)}."
            )
        draft.leave_out(lines.at(long[0]), f"values past the first {width} in a row")
    if extra := [row for row in lines.rows[lines.next :] if is_number(row.cells[0])]:
        same = all(row.cells == lines.last.cells for row in extra)
        why = f"{counted(len(extra), 'row')} more than the header allows"
        if same:
            draft.leave_out(lines.at(extra[0]), f"{why}, each like the last")
        else:
            draft.notes.append(Note("warning", f"{lines.at(extra[0])}: {why}, and left out."))
    if name == "landings":
        tonnes = 1e-3 if title.endswith("(in kg)") else 1.0
        landings = np.broadcast_to(values.sum(axis=1) * tonnes, len(years))
        return table_of("year", years, {"landings": landings}), title
    columns: tuple[Label, ...] = (
        tuple(years) if len(labels) == len(years) or name == "catch" else (EVERY_YEAR,)
    )
    return Table(tuple(ages), columns, np.broadcast_to(values.T, (len(ages), len(columns)))), title
