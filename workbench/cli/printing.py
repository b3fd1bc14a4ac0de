"""A stock's results, printed for a person."""

from collections.abc import Callable, Iterable
from contextlib import suppress

from rich.cells import cell_len, set_cell_size
from rich.console import Console
from rich.text import Text

from yearclass.workbench.catalogue import chart_named, result_named
from yearclass.workbench.checks.soundness import serious_failures
from yearclass.workbench.checks.source_check import source_sentence
from yearclass.workbench.core.cell_text import (
    column_texts,
    corner_text,
    row_text,
)
from yearclass.workbench.core.chart import Cursor
from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.sheet import Result, Sheet
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.wording import plain
from yearclass.workbench.data.settings import has_history
from yearclass.workbench.drawing.glyphs import in_ascii
from yearclass.workbench.drawing.inks import BASIC
from yearclass.workbench.drawing.text import Line, chart_lines
from yearclass.workbench.methods.method import can_run, is_untuned, tuned_methods
from yearclass.workbench.pages.listing import ADVICE, STOCK

_MAIN_TABLES = ("summary", "catch-options")
_VERBOSE_TABLES = ("projection", "reference-points")
_LATEST_YEARS = 5
_CHARTS = ("biomass", "mean-f", "recruitment", "catch")
_FORECAST_CHARTS = ("future-biomass", "future-catch", "future-f", "future-recruits")
_CHART_HEIGHT = 12
_FOOTNOTES = {
    "?": "assumed or fitted, not observed.",
    "~": "still depends on the assumed terminal F.",
}


def print_results(analysis: Analysis, *, ascii_only: bool, in_full: bool) -> None:
    """Print the main results or, if `in_full`, every year and more tables and charts."""
    stock, past = analysis.stock, has_history(analysis.stock)
    figures = (STOCK if past else ADVICE).figures(analysis)
    console = Console(highlight=False)
    console.width = max(console.width, 80)
    console.print(Text(plain(stock.name), "bold"))
    if stock.source and in_full:
        console.print(Text(plain(stock.source)))
    latest = [
        f"{each.label} {each.year or ''}".strip() + f": {each.value_text}" for each in figures
    ]
    while len(latest) > 1 and len("   ".join(latest)) > console.width:
        latest.pop()
    console.print(Text("   ".join(latest)))
    if sentence := source_sentence(analysis):
        console.print(Text(sentence))
    for doubt in serious_failures(analysis):
        console.print(Text(f"! {doubt.outcome}", BASIC.style("caution")))
    if offer := _offer_to_tune(stock):
        console.print(Text(offer))
    for name in _MAIN_TABLES + _VERBOSE_TABLES if in_full else _MAIN_TABLES:
        with suppress(NoData):
            _print_table(console, result_named(name), analysis, in_full=in_full)
    width, charts = min(console.width, 140) // 2, []
    for name in _CHARTS if past else _FORECAST_CHARTS:
        with suppress(NoData):
            chart = chart_named(name).draw(analysis, Cursor())
            charts.append(chart_lines(chart, width - 2, _CHART_HEIGHT))
    for first in range(0, len(charts) if in_full else min(len(charts), 2), 2):
        console.print()
        for pair in zip(*charts[first : first + 2], strict=True):
            console.print(_side_by_side(pair, width, in_ascii if ascii_only else str), no_wrap=True)


def _offer_to_tune(stock: Stock) -> str:
    if not (has_history(stock) and stock.fleets and is_untuned(stock)):
        return ""
    able = [each.name for each in tuned_methods(stock) if can_run(each, stock)]
    return f"This run is untuned. --set method={able[0]} tunes it to the surveys." if able else ""


def _print_table(console: Console, result: Result, analysis: Analysis, *, in_full: bool) -> None:
    sheet = result.sheet(analysis).compact()
    rows = range(len(sheet.table.rows))
    rows = rows[-_LATEST_YEARS:] if sheet.latest_first and not in_full else rows
    (header, units, *body), marks = _table_lines(sheet, rows, console.width)
    console.print(Text(f"\n{result.help}" + (f" ({sheet.unit})" if sheet.unit else ""), "bold"))
    console.print(Text(f"{header}\n{units}".rstrip(), BASIC.style("quiet")))
    console.print(Text("\n".join(body)))
    for mark, meaning in _FOOTNOTES.items():
        if mark in marks:
            console.print(Text(f"{mark} {meaning}", BASIC.style("quiet")))


def _table_lines(sheet: Sheet, rows: range, width: int) -> tuple[list[str], set[str]]:
    """Return two lines of headings and the rows, in the columns that fit, and the marks used."""
    labels = [corner_text(sheet), "", *(row_text(sheet, i) for i in rows)]
    lines = [set_cell_size(label, max(map(cell_len, labels))) for label in labels]
    marks_used: set[str] = set()
    for j, column in enumerate(column_texts(sheet)[: len(sheet.answer) or None]):
        cells = [f"{column.heading.words} ", f"{column.heading.under} "]
        marks = []
        for i in rows:
            guessed = sheet.guessed is not None and sheet.guessed[i, j]
            assumed = sheet.assumed is not None and sheet.assumed[i, j]
            marks.append("?" if assumed else "~" if guessed else " ")
            cells.append(column.cell(sheet.table.values[i, j]) + marks[-1])
        size = max(map(len, cells)) + 2
        if j and cell_len(lines[0]) + size > width:
            break
        lines = [line + cell.rjust(size) for line, cell in zip(lines, cells, strict=True)]
        marks_used.update(marks)
    return [line.rstrip() for line in lines], marks_used


def _side_by_side(lines: Iterable[Line], width: int, glyphs: Callable[[str], str]) -> Text:
    row = Text()
    for line in lines:
        text = Text.assemble(*((glyphs(part), BASIC.style(ink)) for part, ink in line))
        text.truncate(width, pad=True)
        row.append(text)
    row.rstrip()
    return row
