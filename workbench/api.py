"""The way in for Python programs."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Literal

from yearclass.workbench.analysis.stages import Analysis
from yearclass.workbench.files.folder import save_stock
from yearclass.workbench.files.options import ReadOptions
from yearclass.workbench.files.sources import open_source
from yearclass.workbench.problems import Note, StockError
from yearclass.workbench.results.catalogue import named_table, table_help
from yearclass.workbench.stock import Stock

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Assessment", "Note", "Stock", "StockError", "open_stock", "save_stock"]


def open_stock(
    source: str | Path,
    *,
    decimal: Literal["point", "comma"] | None = None,
    ages_in: Literal["rows", "columns"] | None = None,
    catch_from: str | None = None,
) -> Stock:
    """Open a sample, a stock folder or a data file. The options settle an ambiguous file.

    What the reader assumed or left out is reported through the `warnings` module.
    """
    import warnings

    opened = open_source(
        source, ReadOptions(decimal=decimal, ages_in=ages_in, catch_from=catch_from)
    )
    for note in opened.notes:
        if note.level != "read":
            warnings.warn(f"{note.level}: {note.text}", stacklevel=2)
    return opened.stock


class Assessment:
    """A stock's results. Each is computed when it is first asked for."""

    def __init__(self, stock: Stock) -> None:
        self._analysis = Analysis(stock)

    @property
    def table_names(self) -> list[str]:
        return list(table_help(self._analysis.stock))

    @property
    def notes(self) -> list[Note]:
        """The warnings and assumptions behind the tables asked for so far."""
        return self._analysis.notes

    def table(self, name: str) -> pd.DataFrame:
        """The table that `yearclass table` prints under this name."""
        import pandas as pd

        table = named_table(self._analysis, name)
        index = pd.Index(table.rows, name=table.row_name)
        frame = pd.DataFrame(table.values, index=index, columns=list(table.columns), copy=True)
        return frame.assign(note=list(table.remarks)) if table.remarks else frame

    def export(
        self,
        out: str | Path,
        *,
        format: Literal["csv", "xlsx", "lowestoft"] | None = None,
        overwrite: bool = False,
    ) -> None:
        """Write what `yearclass export` does."""
        from yearclass.workbench.exports.export import export_stock

        export_stock(self._analysis, Path(out), format, overwrite=overwrite)

    def report(self, out: str | Path, *, overwrite: bool = False) -> None:
        """Write what `yearclass report` does."""
        from yearclass.workbench.exports.export import write_report

        write_report(self._analysis, Path(out), overwrite=overwrite)
