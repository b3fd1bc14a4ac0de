"""A pandas frame as an input table. It is laid out as rows of text, and read as a file is."""

from typing import Any

import pandas as pd

from yearclass.workbench.core.layouts import ByColumn, ByLength, Input
from yearclass.workbench.core.numerals import Ambiguous, is_number, tidy
from yearclass.workbench.core.problems import Note, StockError
from yearclass.workbench.core.table import MOST_YEARS, Table
from yearclass.workbench.core.wording import EVERY_YEAR, exact, quoted
from yearclass.workbench.files.text import labels
from yearclass.workbench.files.text.long import find_long_header
from yearclass.workbench.files.text.options import ReadOptions
from yearclass.workbench.files.text.rows import MOST_CELLS, MOST_LINES, Row, Rows, too_large
from yearclass.workbench.files.text.sides import not_a_label
from yearclass.workbench.files.text.tables import table_in
from yearclass.workbench.files.text.wide import find_header, labels_first


def read_frame(given: object, declared: Input) -> tuple[Table, list[Note]]:
    """Messages count a frame's rows from 1."""
    name = f"The {declared.name} frame"
    if not isinstance(given, pd.DataFrame | pd.Series):
        kind = type(given).__name__
        raise StockError(f"{declared.name} must be a pandas DataFrame or Series, not {kind}.")
    if given.empty:
        raise StockError(f"{name} is empty.")
    wide = given.ndim == 2 and given.shape[-1] > MOST_YEARS + 100
    if wide or len(given) > MOST_LINES or given.size > MOST_CELLS:
        raise too_large(name)
    frame = _as_frame(given, declared, name) if isinstance(given, pd.Series) else given
    columns = _one_level(frame.columns, name)
    header = [_text(title) for title in columns]
    lines = [[_text(cell) or "NA" for cell in row] for row in frame.to_numpy(object).tolist()]
    for title, level in reversed(_sides(frame.index, header, declared, name)):
        header.insert(0, title)
        for line, label in zip(lines, level, strict=True):
            line.insert(0, _text(label) or "NA")
    if _is_default(columns):
        if len(columns) > 1:
            raise _unlabelled(name, "columns", "year" if header[0] != "year" else "age")
        header[-1] = EVERY_YEAR
    rows = [Row(number, cells) for number, cells in enumerate([header, *lines])]
    source = Rows(name, rows, "\t", "row")
    _refuse_commas(source)
    if not isinstance(declared, ByColumn | ByLength):
        _check_header(source)
    across = labels.word_in(_text(columns.name))
    options = ReadOptions(
        decimal="point", ages_in="columns" if across in labels.AGE_WORDS else None
    )
    try:
        return table_in([source], name, declared, options)
    except Ambiguous as doubt:
        ways = 'rename_axis(index="age") or rename_axis(columns="age")'
        raise StockError(f"{doubt} Say which, with {ways}.") from None


def _text(cell: Any) -> str:
    if isinstance(cell, float):
        return exact(cell)
    return "" if cell is None or cell is pd.NA or cell is pd.NaT else tidy(str(cell))


def _as_frame(series: "pd.Series[Any]", declared: Input, name: str) -> pd.DataFrame:
    if isinstance(declared, ByColumn):
        if series.name is None:
            raise StockError(f"{name} is a Series: name it one of {', '.join(declared.columns)}.")
        return series.to_frame()
    if series.index.nlevels > 1:
        return series.to_frame("value")
    by_year = labels.columns_of("year", [_text(series.index.name)]) or _is_calendar(series.index)
    if isinstance(declared, ByLength) or by_year:
        side = "length" if isinstance(declared, ByLength) else "age"
        raise StockError(f"{name} is a Series, but needs a DataFrame with a row for each {side}.")
    return series.to_frame(EVERY_YEAR)


def _one_level(columns: "pd.Index[Any]", name: str) -> "pd.Index[Any]":
    """`pivot` and `unstack` put the name of the values above the years."""
    if columns.nlevels == 1:
        return columns
    *above, last = map(columns.get_level_values, range(columns.nlevels))
    if any(level.nunique() > 1 for level in above):
        raise StockError(f"{name} has several tables in its columns. Select one of them.")
    return last


def _sides(
    index: "pd.Index[Any]", header: list[str], declared: Input, name: str
) -> list[tuple[str, "pd.Index[Any]"]]:
    """Each level of the index that labels the rows, with its heading."""
    side = "length" if isinstance(declared, ByLength) else getattr(declared, "row_name", "age")
    titles = [_text(title) for title in index.names]
    levels = [(title, index.get_level_values(at)) for at, title in enumerate(titles)]
    if any(labels.names_side(title) or labels.word_in(title) == side for title in header):
        return [(title, level) for title, level in levels if title and title not in header]
    if _is_default(index):
        raise _unlabelled(name, "index", side)
    if len(levels) > 1 and not all(titles):
        raise StockError(f'{name}: name the levels of its index, as in ["year", "age"].')
    if len(levels) == 1 and not titles[0]:
        is_years = _is_calendar(index)
        if side != "age" or isinstance(declared, ByColumn) or len(header) == 1:
            return [("year" if is_years and side == "age" else side, index)]
        is_ages = max(labels.numbers_in(header), default=0) >= labels.FIRST_CALENDAR_YEAR
        return [("year" if is_years else "age" if is_ages else "", index)]
    return levels


def _is_calendar(axis: "pd.Index[Any]") -> bool:
    return (labels.numbers_in([_text(axis[0])]) or [0])[0] >= labels.FIRST_CALENDAR_YEAR


def _is_default(axis: "pd.Index[Any]") -> bool:
    """Whether it is pandas' own count from 0, which could pass for ages."""
    return isinstance(axis, pd.RangeIndex) and axis.name is None and axis[0] == 0


def _unlabelled(name: str, axis: str, side: str) -> StockError:
    return StockError(
        f"{name} has only pandas' count from 0 as its {axis}. Put the {side}s there or, "
        f'if they do start at 0, say so with rename_axis({axis}="{side}").'
    )


def _check_header(source: Rows) -> None:
    """A file may have titles above its header, but no row of a frame may pass for one."""
    header, first = source.rows[:2]
    found = find_long_header(source) or find_header(labels_first(source))
    if found and not found.index:
        return
    if not (labels.is_label(first.cells[0]) or any(map(labels.names_side, header.cells[1:]))):
        raise not_a_label(source.at(first), first.cells[0])
    raise StockError(
        f"{source.name} is headed {quoted(', '.join(filter(None, header.cells)))}. It needs ages "
        "by years, or the columns year, age and value."
    )


def _refuse_commas(source: Rows) -> None:
    """Beside real numbers, nothing tells whether the text 1,234 is over a thousand."""
    for row in source.rows[1:]:
        if text := next((cell for cell in row.cells if "," in cell and is_number(cell)), None):
            raise StockError(
                f"{source.at(row)}: {quoted(text)} is text with a comma. Make it a number, "
                'as read_csv does with decimal="," or thousands=",".'
            )
