"""A stock's results, printed for a person."""

from collections.abc import Callable, Iterable
from contextlib import suppress

from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from yearclass.workbench.catalogue import chart_named, result_named
from yearclass.workbench.checks.soundness import doubts
from yearclass.workbench.core.cell_text import cell_text, decimals_by_column, label_text, row_text
from yearclass.workbench.core.chart import Cursor
from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.sheet import Sheet
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.wording import plain
from yearclass.workbench.data.settings import NUMBER_UNIT, has_history
from yearclass.workbench.drawing.glyphs import in_ascii
from yearclass.workbench.drawing.inks import BASIC
from yearclass.workbench.drawing.text import Line, chart_lines
from yearclass.workbench.pages.listing import ADVICE, STOCK

_TABLES = {"summary": 7, "projection": 4, "reference-points": 4}
_CHARTS = ("biomass", "mean-f", "recruitment", "catch")
_FORECAST_CHARTS = ("future-biomass", "future-catch", "future-f", "future-recruits")
_CHART_HEIGHT = 12


def print_results(analysis: Analysis, *, ascii_only: bool) -> None:
    stock, past = analysis.stock, has_history(analysis.stock)
    figures = (STOCK if past else ADVICE).figures(analysis)
    console = Console(highlight=False)
    console.width = max(console.width, 80)
    console.print(Text(plain(stock.name), "bold"))
    if stock.source:
        console.print(Text(plain(stock.source)))
    latest = [
        f"{each.label} {each.year or ''}".strip() + f": {each.value_text}" for each in figures
    ]
    console.print(Text("\n" + "   ".join(latest[:4])))
    for doubt in doubts(analysis):
        console.print(Text(f"! {doubt.says}", BASIC.style("warning")))
    for name, columns in _TABLES.items():
        with suppress(NoData):
            sheet = result_named(name).sheet(analysis)
            title = f"\n{result_named(name).help}" + (f" ({sheet.unit})" if sheet.unit else "")
            console.print(Text(title, "bold"), _rich_table(sheet, columns), sep="")
    console.print(
        f"\nNumbers are in {NUMBER_UNIT.of(stock)}, and biomass and catch in tonnes."
        + " ~ marks what still depends on the terminal guess." * past
    )
    width, charts = min(console.width, 140) // 2, []
    for name in _CHARTS if past else _FORECAST_CHARTS:
        with suppress(NoData):
            chart = chart_named(name).draw(analysis, Cursor())
            charts.append(chart_lines(chart, width - 2, _CHART_HEIGHT))
    for first in range(0, len(charts), 2):
        console.print()
        for pair in zip(*charts[first : first + 2], strict=True):
            console.print(_side_by_side(pair, width, in_ascii if ascii_only else str), no_wrap=True)


def _rich_table(sheet: Sheet, most_columns: int) -> RichTable:
    table, decimals = sheet.table, decimals_by_column(sheet)
    known = (table.values == table.values).any(axis=0)
    columns = [column for column in range(min(len(table.columns), most_columns)) if known[column]]
    printed = RichTable(table.row_name, box=None, padding=(0, 0, 0, 1), pad_edge=False)
    for column in columns:
        printed.add_column(Text(f"{label_text(table.columns[column])} "), justify="right")
    for row in range(len(table.rows)):
        cells = [
            cell_text(table.values[row, column], decimals[column])
            + ("~" if sheet.guessed is not None and sheet.guessed[row, column] else " ")
            for column in columns
        ]
        printed.add_row(Text(row_text(sheet, row)), *(Text(cell.rjust(9)) for cell in cells))
    return printed


def _side_by_side(lines: Iterable[Line], width: int, glyphs: Callable[[str], str]) -> Text:
    row = Text()
    for line in lines:
        text = Text.assemble(*((glyphs(part), BASIC.style(ink)) for part, ink in line))
        text.truncate(width, pad=True)
        row.append(text)
    row.rstrip()
    return row
