"""The public Python API."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from yearclass.workbench.catalogue import INPUTS, results_of, table_help
from yearclass.workbench.checks.soundness import serious_failures
from yearclass.workbench.core.memory import enough_memory
from yearclass.workbench.core.numerals import Ambiguous
from yearclass.workbench.core.problems import Note, StockError, unknown
from yearclass.workbench.core.stages import Analysis, Earlier
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import Table
from yearclass.workbench.editable import editable
from yearclass.workbench.files.folder import save_stock
from yearclass.workbench.files.sources import open_source
from yearclass.workbench.files.text.options import PLUS_GROUP, ReadOptions

if TYPE_CHECKING:
    import pandas as pd

__all__ = [
    "Assessment",
    "Note",
    "Stock",
    "StockError",
    "open_stock",
    "save_stock",
    "stock_from_frames",
]


def open_stock(
    source: str | Path,
    *,
    decimal: Literal["point", "comma"] | Mapping[str, str] | None = None,
    ages_in: Literal["rows", "columns"] | Mapping[str, str] | None = None,
    catch_from: str | None = None,
    read: Mapping[str, str] | None = None,
    number_unit: str | None = None,
    weight_unit: str | None = None,
) -> Stock:
    """Return the stock in a sample, a stock folder, or a file or folder of data.

    source: the name of a sample, such as "shelf", or a path.

    The other arguments are needed only when a file is ambiguous. The error then names the one
    to pass.

    decimal: the decimal mark, "point" or "comma". A dict gives it by file: {"wt.csv": "comma"}.
    ages_in: whether the ages are in "rows" or "columns". A dict gives it by file.
    catch_from: the name of the file, sheet or column that holds the catch.
    read: the table that each file, sheet or column holds: {"wt.csv": "weights", "old.csv": "none"}.
    number_unit: the unit of the numbers: "fish", "thousands", "millions" or "billions".
    weight_unit: the unit of the weights at age: "g", "kg" or "t".

    Anything that was assumed or left out is reported through the `warnings` module. Input that
    cannot be used raises `StockError`.

        stock = open_stock("shelf").with_settings(method="xsa", m=0.25)
    """
    given = {"number_unit": number_unit, "weight_unit": weight_unit}
    units = {key: unit for key, unit in given.items() if unit}
    options = ReadOptions(catch_from=catch_from, roles=read or {}, units=units)
    for option, answer in (("decimal", decimal), ("ages_in", ages_in)):
        for each in [answer] if isinstance(answer, str) else map("=".join, (answer or {}).items()):
            options = options.answered(option, each)
    try:
        with enough_memory():
            opened = open_source(source, options)
    except Ambiguous as error:
        ways = (f"{_keyword(error.option, key)} ({text})" for key, text in error.choices.items())
        raise Ambiguous(f"{error} Pass {' or '.join(ways)}.", error.option, error.choices) from None
    _warn(opened.notes)
    return opened.stock.with_settings(**units) if units else opened.stock


def stock_from_frames(
    name: str, tables: Mapping[str, pd.DataFrame | pd.Series[Any]], **settings: object
) -> Stock:
    """Return a stock built from pandas data frames.

    name: the stock's name, as reports show it.
    tables: a frame for each input table, by the table's name, such as "catch", "weights",
        "maturity", "m" or "index-ibts". A frame has ages by years, either way round, or the
        columns year, age and value. A Series by age applies to every year. NaN, None and -1 are
        missing values, and a last age like "10+" is a plus group.
    settings: any settings, by their keys. Numbers are in thousands and weights in kg, unless
        `number_unit` and `weight_unit` say otherwise.

    Anything that was assumed or left out is reported through the `warnings` module. Input that
    cannot be used raises `StockError`.

        stock = stock_from_frames("Cod", {"catch": catch, "weights": weights}, m=0.2)
    """
    from yearclass.workbench.editing.frames import from_frames

    with enough_memory():
        stock, notes = from_frames(name, tables)
    _warn(notes)
    return stock.with_settings(**settings)


def _with_frame(stock: Stock, name: str, frame: object) -> Stock:
    from yearclass.workbench.editing.frames import with_frame

    with enough_memory():
        changed, notes = with_frame(stock, name, frame)
    _warn(notes, calls_up=2)
    return changed


Stock.replace_table = _with_frame


def _warn(notes: Iterable[Note], calls_up: int = 1) -> None:
    for note in notes:
        if note.level != "read":
            warnings.warn(f"{note.level}: {note.text}", stacklevel=2 + calls_up)


def _keyword(option: str, choice: str) -> str:
    """Return a choice written as an argument of `open_stock`."""
    name, equals, answer = choice.rpartition("=")
    if option == "set":
        return f"{name}={answer!r}"
    return f"{option}={ ({name: answer} if equals and option != 'catch_from' else choice)!r}"


def named_table(analysis: Analysis, name: str) -> Table:
    if name in INPUTS or name in analysis.stock.tables:
        return editable(analysis.stock, name, spare_columns=False).stored()
    for result in results_of(analysis.stock):
        if result.name == name:
            table = result.sheet(analysis).table
            serious_failures(analysis)
            return table
    raise unknown("table", name, table_help(analysis.stock))


class Assessment:
    """The results of assessing one stock, by the method that its settings name.

    Each result is computed when it is first asked for, and then kept. To try other data or
    settings, change the stock and make a new assessment.

        assessment = Assessment(open_stock("shelf"))
        ssb = assessment.table("summary")["ssb"]
    """

    def __init__(self, stock: Stock, *, since: Stock | None = None) -> None:
        """Prepare to assess `stock`.

        since: an earlier stock to compare with, such as last year's. The tables "bridge",
            "advice-change" and "numbers-change" need it, and the report then shows what changed.
        """
        earlier = Earlier("the earlier stock", since) if since else None
        self._analysis = Analysis(stock, since=earlier)

    @property
    def table_names(self) -> list[str]:
        """The names that `table` accepts. Some tables need other data or another method."""
        return list(table_help(self._analysis.stock))

    @property
    def notes(self) -> list[Note]:
        """The warnings and assumptions of the results so far. Each has a `level` and a `text`."""
        return self._analysis.notes

    def table(self, name: str) -> pd.DataFrame:
        """Return an input or result table as a data frame, as `yearclass table` prints it.

        name: one of `table_names`, such as "summary", "numbers", "f" or "catch-options".

        Tables by age and year have ages in the index and years in the columns. Ages are plain
        numbers: an input's plus group, such as 10+, is given by `attrs["plus_group"]`. Remarks on
        the rows are in the column "note". The frame is a copy, so changing it changes no result.

        If the stock cannot give the table, a `StockError` says what is needed.
        """
        with self._analysis.enough_memory():
            import pandas as pd

            table = named_table(self._analysis, name)
            index = pd.Index(table.rows, name=table.row_name)
            frame = pd.DataFrame(table.values, index=index, columns=list(table.columns), copy=True)
        if table.plus:
            frame.attrs[PLUS_GROUP] = table.rows[-1]
        return frame.assign(note=list(table.remarks)) if table.remarks else frame

    def export(
        self,
        out: str | Path,
        *,
        format: Literal["csv", "xlsx", "lowestoft", "sam", "flr", "sag"] | None = None,
        overwrite: bool = False,
        stock_code: str = "",
        contact: str = "",
    ) -> None:
        """Write the stock for a spreadsheet or another program, as `yearclass export` does.

        out: the file or folder to write.
        format: if it is not given, the ending of `out` decides. ".xlsx" is a workbook, ".csv" a
            data frame for FLR, ".txt" the index file of a Lowestoft set, ".cfg" the
            configuration of SAM, and ".xml" the file for ICES's Standard Graphs ("sag"). A name
            with no ending is a folder of CSV files.
        overwrite: whether existing files may be replaced. If not, they raise a `StockError`.
        stock_code, contact: for Standard Graphs, the ICES stock code and an email address. If they
            are not given, their fields are left empty to fill in.

        For other programs' formats, anything that the file lacks is reported through the
        `warnings` module.
        """
        from yearclass.workbench.files.writers.export import OTHER_PROGRAMS, export_stock, format_of

        with self._analysis.enough_memory():
            notes = export_stock(
                self._analysis,
                Path(out),
                format,
                overwrite=overwrite,
                stock_code=stock_code,
                contact=contact,
            )
        if (format or format_of(Path(out))) in OTHER_PROGRAMS:
            _warn(note for note in notes if note.level in ("warning", "left out"))

    def report(self, out: str | Path, *, overwrite: bool = False, biology: bool = False) -> None:
        """Write a report of the assessment as one HTML file, as `yearclass report` does.

        out: the file to write.
        overwrite: whether an existing file may be replaced. If not, it raises a `StockError`.
        biology: whether to add the life table and the other results of the Biology page.
        """
        from yearclass.workbench.files.writers.export import write_report

        with self._analysis.enough_memory():
            write_report(self._analysis, Path(out), overwrite=overwrite, biology=biology)
