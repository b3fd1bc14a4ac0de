"""Single files of the Lowestoft format, which SAM also uses: data files and tuning files."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np

from yearclass.engine.arrays import ratio
from yearclass.workbench.files.decoding import read_text
from yearclass.workbench.files.options import ReadOptions
from yearclass.workbench.imports.found import Found, cell_kind
from yearclass.workbench.imports.lines import Lines
from yearclass.workbench.numerals import is_number
from yearclass.workbench.problems import Label, Note, StockError
from yearclass.workbench.settings.kinds import Number
from yearclass.workbench.table import Table, table_of
from yearclass.workbench.wording import EVERY_YEAR, counted, spans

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
_WHOLE = re.compile(r"[0-9]{1,4}")


@dataclass(frozen=True)
class Head:
    """What a file's first lines say that it is."""

    kind: Literal["index", "data", "tuning"]
    code: int = 0


def head_of(text: str) -> Head | None:
    lines = [line.partition("#")[0].strip(" \t,;") for line in text[:20_000].split("\n")[1:]]
    words = [re.split(r"[\s,;]+", line) for line in lines if line][:4]
    whole = [len(line) if all(map(_WHOLE.fullmatch, line)) else 0 for line in words]
    if whole == [2, 2, 2, 1] and int(words[0][0]) < 3:
        return Head("data", int(words[0][1]))
    if len(words) == 4 and whole[0] == 1 and int(words[0][0]) > 100 and whole[2] == 2:
        return Head("tuning")
    if (
        len(words) >= 2
        and words[0] in (["1"], ["2"])
        and not any(is_number(w[0]) for w in words[1:])
    ):
        return Head("index")
    return None


def title_of(text: str) -> str:
    return " ".join(text[:500].partition("\n")[0].split()).strip('",; ')


def _after_title(path: Path, options: ReadOptions) -> tuple[str, Lines]:
    text = read_text(path)
    return title_of(text), Lines.of(text.partition("\n")[2], path.name, options, first_line=2)


def read_data(path: Path, name: str, found: Found, options: ReadOptions) -> tuple[Table, str]:
    """A data file's table, and its title. `name` is the input table that it is to be."""
    title, lines = _after_title(path, options)
    lines.wholes("the sex and type codes", 2)
    years, ages = lines.span("year"), lines.span("age")
    (layout,) = lines.wholes("the layout code", 1)
    if layout not in (BY_YEAR, BY_AGE, ONE_VALUE, ONE_A_YEAR):
        raise StockError(f"{lines.at(lines.rows[3])}: the layout code must be 1, 2, 3 or 5.")
    labels = list(map(str, years)) if layout in (BY_YEAR, ONE_A_YEAR) else ["all years"]
    width = len(ages) if layout in (BY_YEAR, BY_AGE) else 1
    kind = Number() if name == "landings" else cell_kind(name)
    values, long = lines.block(
        labels, width, kind, lambda at: f"age {ages[at]}" if width > 1 else "the value"
    )
    if long := [row for row in long if is_number(row.cells[width])]:
        if name == "catch" or (layout == BY_YEAR and len(long) < len(labels)):
            raise StockError(
                f"{lines.at(long[0])}: the row is long: {len(long[0].cells)} values "
                f"for ages {spans(ages)}."
            )
        found.leave_out(lines.at(long[0]), f"values past the first {width} in a row")
    if extra := [row for row in lines.rows[lines.next :] if is_number(row.cells[0])]:
        same = all(row.cells == lines.rows[lines.next - 1].cells for row in extra)
        why = f"{counted(len(extra), 'row')} more than the header allows"
        if same:
            found.leave_out(lines.at(extra[0]), f"{why}, each like the last")
        else:
            found.notes.append(Note("warning", f"{lines.at(extra[0])}: {why}, and left out."))
    if name == "landings":
        landings = np.broadcast_to(values.sum(axis=1), len(years))
        return table_of("year", years, {"landings": landings}), title
    columns: tuple[Label, ...] = (
        tuple(years) if len(labels) == len(years) or name == "catch" else (EVERY_YEAR,)
    )
    return Table(tuple(ages), columns, np.broadcast_to(values.T, (len(ages), len(columns)))), title


def read_tuning(path: Path, found: Found, options: ReadOptions) -> None:
    """Add each fleet's catch over effort as an index."""
    _, lines = _after_title(path, options)
    stated = lines.wholes("100 plus the number of fleets", 1)[0] - 100
    count = 0
    while lines.left >= 4:
        _read_fleet(lines, found)
        count += 1
    if lines.left:
        raise StockError(f"{lines.at(lines.take(''))}: this is not part of any fleet.")
    if count != stated:
        found.assume(f"{path.name} says that it has {stated} fleets. The {count} in it are read.")


def _read_fleet(lines: Lines, found: Found) -> None:
    first = lines.take("a fleet's name")
    if len(first.cells) > 1 and all(map(is_number, filter(None, first.cells))):
        raise StockError(
            f"{lines.at(first)}: a fleet's name is due. Has the one above too many rows?"
        )
    title = " ".join(first.cells)
    name, years = found.new_fleet(title), lines.span("year")
    timing, _ = lines.block([title], 4, Number(), lambda at: "the timing")
    start, end = timing[0, 2:].tolist()
    if not 0 <= start <= end <= 1:
        raise StockError(
            f"{lines.at(lines.rows[lines.next - 1])}: the timing must run within 0 to 1."
        )
    youngest, oldest = lines.wholes("the first and last age", 2)
    total = youngest < 0  # SAM's mark of a spawning biomass index.
    ages = range(1) if total else lines.checked(range(youngest, oldest + 1), "age")
    values, long = lines.block(
        list(map(str, years)),
        len(ages) + 1,
        Number(),
        lambda at: f"age {ages[at - 1]}" if at else "effort",
    )
    if long := [row for row in long if is_number(row.cells[len(ages) + 1])]:
        found.leave_out(f"{lines.at(long[0])}, {title}", f"values past age {ages[-1]}")
    index = ratio(values[:, 1:], values[:, :1]).T
    found.settings |= {f"{name}.start": start, f"{name}.end": end}
    if total:
        found.add(f"total-{name}", table_of("year", years, {"index": index[0]}), lines.at(first))
        found.settings[f"{name}.selectivity"] = "mature"
        found.assume(f"{title} has no ages, and is taken as an index of spawning biomass.")
    else:
        found.add(f"index-{name}", Table(tuple(ages), tuple(years), index), lines.at(first))
