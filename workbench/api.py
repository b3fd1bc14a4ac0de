"""The way in for Python programs."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from yearclass.workbench.catalogue import INPUTS, results_of, table_help
from yearclass.workbench.checks.soundness import doubts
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
    """Open a sample, a stock folder or a data file. The options settle an ambiguous file.

    `read` gives a file, sheet or column its role: {"wt.csv": "weights", "old.csv": "none"}.
    `decimal` and `ages_in` can be given by name too. What the reader assumed or left out is
    reported through the `warnings` module.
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
    except Ambiguous as doubt:
        ways = (f"{_keyword(doubt.option, key)} ({text})" for key, text in doubt.choices.items())
        raise Ambiguous(f"{doubt} Pass {' or '.join(ways)}.", doubt.option, doubt.choices) from None
    _warn(opened.notes)
    return opened.stock.with_settings(**units) if units else opened.stock


def stock_from_frames(
    name: str, tables: Mapping[str, pd.DataFrame | pd.Series[Any]], **settings: object
) -> Stock:
    """A stock from a frame for each input table, as in {"catch": catch, "weights": weights}.

    A frame is read as a file is: ages by years either way round, or the columns year, age and
    value. A Series by age holds for every year. What was assumed or left out is reported through
    the `warnings` module.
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
    """A choice, as an argument of `open_stock`."""
    name, equals, answer = choice.rpartition("=")
    if option == "set":
        return f"{name}={answer!r}"
    return f"{option}={ ({name: answer} if equals and option != 'catch_from' else choice)!r}"


def named_table(analysis: Analysis, name: str) -> Table:
    if name in INPUTS or name in analysis.stock.tables:
        return editable(analysis.stock, name).stored()
    for result in results_of(analysis.stock):
        if result.name == name:
            table = result.sheet(analysis).table
            doubts(analysis)
            return table
    raise unknown("table", name, table_help(analysis.stock))


class Assessment:
    """A stock's results. Each is computed when it is first asked for."""

    def __init__(self, stock: Stock, *, since: Stock | None = None) -> None:
        """`since` is an earlier stock, for the bridge to start from."""
        earlier = Earlier("the earlier stock", since) if since else None
        self._analysis = Analysis(stock, since=earlier)

    @property
    def table_names(self) -> list[str]:
        return list(table_help(self._analysis.stock))

    @property
    def notes(self) -> list[Note]:
        """The warnings and assumptions behind the tables asked for so far."""
        return self._analysis.notes

    def table(self, name: str) -> pd.DataFrame:
        """The table that `yearclass table` prints under this name.

        Ages are plain numbers. An input's plus group, such as 10+, is `attrs["plus_group"]`.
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
        format: Literal["csv", "xlsx", "lowestoft", "sam", "flr"] | None = None,
        overwrite: bool = False,
    ) -> None:
        """Write what `yearclass export` does."""
        from yearclass.workbench.files.writers.export import OTHER_PROGRAMS, export_stock, format_of

        with self._analysis.enough_memory():
            notes = export_stock(self._analysis, Path(out), format, overwrite=overwrite)
        if (format or format_of(Path(out))) in OTHER_PROGRAMS:
            _warn(note for note in notes if note.level in ("warning", "left out"))

    def report(self, out: str | Path, *, overwrite: bool = False, biology: bool = False) -> None:
        """Write what `yearclass report` does."""
        from yearclass.workbench.files.writers.export import write_report

        with self._analysis.enough_memory():
            write_report(self._analysis, Path(out), overwrite=overwrite, biology=biology)
