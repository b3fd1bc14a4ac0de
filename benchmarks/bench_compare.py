"""The what-if grid, against its cells run one by one."""

import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from ratios import Ratio, milliseconds

from yearclass.workbench.advice.forecast.projection import forecast
from yearclass.workbench.compare.what_if.axes import axis
from yearclass.workbench.compare.what_if.grid import grid
from yearclass.workbench.compare.what_if.settings import COLUMNS, ROWS
from yearclass.workbench.core.stages import Analysis, Postponed
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.files.sources import open_source
from yearclass.workbench.files.text.options import ReadOptions

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests" / "support"))
from references import PUBLIC

COD = PUBLIC / "files" / "cod-northsea-sam"


def _share_before_first_cell(stock: Stock) -> Ratio:
    """Looks, as the app does, with a preview while the real one works."""
    started, first = time.perf_counter(), []

    def no_waiting(progress: str) -> None:
        raise Postponed(progress)

    def look(progress: str) -> None:
        if progress == "What if" and not first:
            with suppress(Postponed):
                grid(Analysis(stock, reuse=working, watcher=no_waiting, preview=True))
                first.append(time.perf_counter())

    grid(working := Analysis(stock, watcher=look))
    shown, whole = (1000 * (end - started) for end in (first[0], time.perf_counter()))
    return Ratio("its first cell on screen", shown, "the whole grid", whole, "ms")


def measure() -> Iterator[Ratio]:
    stock = open_source(COD if COD.is_dir() else "shelf", ReadOptions()).stock
    stock = stock.with_settings(method="sam", futures=1000, what_if_columns="m x0.8..x1.2")
    rows, columns = (axis(Analysis(stock), each).steps for each in (ROWS, COLUMNS))
    cells = [row.change(column.change(stock)) for row in rows for column in columns]
    whole, singly = milliseconds(
        lambda: grid(Analysis(stock)),
        lambda: [forecast(Analysis(cell)) for cell in cells],
        repeats=1,
    )
    name = f"a {len(rows)} by {len(columns)} grid of 1,000 replicates, with its safe catch"
    yield Ratio(name, whole, "its cells one by one", singly, "ms", most=1)
    yield _share_before_first_cell(stock)
