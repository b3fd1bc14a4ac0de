"""One self-contained HTML page: every page's charts and tables, and all that they rest on."""

from collections.abc import Iterable
from contextlib import suppress
from html import escape

import numpy as np

from yearclass.workbench.catalogue import chart_named, result_named
from yearclass.workbench.checks.verdict_table import VERDICT
from yearclass.workbench.core.cell_text import (
    column_texts,
    corner_text,
    row_text,
)
from yearclass.workbench.core.chart import Cursor
from yearclass.workbench.core.heading import Heading
from yearclass.workbench.core.problems import Note, StockError
from yearclass.workbench.core.sheet import Sheet
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.wording import plain
from yearclass.workbench.data.titles import setting_title, table_title
from yearclass.workbench.drawing import svg
from yearclass.workbench.editable import editable
from yearclass.workbench.files.writers import contents
from yearclass.workbench.files.writers.earlier import GENERATOR
from yearclass.workbench.methods.data_fits import RESIDUALS
from yearclass.workbench.methods.forms import form_sections
from yearclass.workbench.pages.listing import COMPARE, DATA, PAGES, STOCK
from yearclass.workbench.pages.page import Page

_OPEN = ("summary", "projection", "catch-options", "reference-points", "status", "scenarios")
_STYLE = """
body{font:15px/1.45 system-ui,sans-serif;color:#123;background:#fff;
max-width:62em;margin:2em auto;padding:0 1em}
h2{border-bottom:1px solid #ccc;margin-top:1.8em}
summary{cursor:pointer;margin:.5em 0;font-weight:600}
.charts{display:grid;grid-template-columns:repeat(auto-fill,minmax(22em,1fr));gap:1em}
.figures span{display:inline-block;margin-right:1.6em}
.scroll{overflow-x:auto}small{overflow-wrap:anywhere}
table{border-collapse:collapse;font-size:13px;font-variant-numeric:tabular-nums}
td,th{padding:.1em .55em;text-align:right;white-space:nowrap}tr:nth-child(even){background:#f3f5f7}
th:first-child,.text{text-align:left}.text{white-space:normal;min-width:22em}.warning,.error{color:#b42318}
"""


def _safe(text: str) -> str:
    return escape(plain(text))


def _heading(heading: Heading) -> str:
    text = _safe(heading.words) + (
        f"<br><small>{_safe(heading.under)}</small>" * bool(heading.under)
    )
    return f'<th title="{_safe(heading.help)}">{text}' if heading.help else f"<th>{text}"


def _caption(name: str) -> str:
    data = name.removeprefix(RESIDUALS)
    return result_named(name).help if data == name else f"Residuals: {table_title(data)}"


def _table(title: str, sheet: Sheet, *, opened: bool = False, scaled: bool = True) -> str:
    sheet = sheet.compact(scaled=scaled)
    table, columns = sheet.table, column_texts(sheet)
    heads = "".join(_heading(column.heading) for column in columns)
    rows = [f"<tr><th>{_safe(corner_text(sheet))}{heads}"]
    marks = np.full(table.values.shape, "")
    for mask, mark in ((sheet.guessed, "~"), (sheet.assumed, "?")):
        marks = marks if mask is None else np.where(mask, mark, marks)
    for i, values in enumerate(table.values.tolist()):
        texts = (column.cell(value) for value, column in zip(values, columns, strict=True))
        if sheet.tokens:
            found = (sheet.tokens.get((table.rows[i], name)) for name in table.columns)
            texts = (_safe(token.text) if token else "" for token in found)
        cells = "".join(f"<td>{mark}{text}" for mark, text in zip(marks[i], texts, strict=True))
        remark = "".join(
            f'<td class="text">{_safe(text)}' for text in table.remarks[i : i + 1] if text
        )
        rows.append(f"<tr><th>{_safe(row_text(sheet, i))}{cells}{remark}")
    heading = _safe(f"{title} ({sheet.unit})" if sheet.unit else title)
    return (
        f"<details{' open' * opened}><summary>{heading}</summary>"
        f'<div class="scroll"><table>{"".join(rows)}</table></div></details>'
    )


def _page(page: Page, analysis: Analysis, sheets: dict[str, Sheet]) -> str:
    """Empty if the stock has nothing for this page. Tables that are shown leave `sheets`."""
    stock, figures, charts = analysis.stock, [], []
    if page is COMPARE and not stock.scenarios:
        return ""
    with suppress(StockError):
        figures = [
            f"<span>{_safe(each.label)} {each.year or ''} <b>{_safe(each.value_text)}</b></span>"
            for each in ([] if page is COMPARE else page.figures(analysis))
        ]
    for name in page.chart_names(stock):
        with suppress(StockError):
            if not chart_named(name).on_request:
                charts.append(svg.chart_svg(chart_named(name).draw(analysis, Cursor())))
    tables = [
        _table(_caption(name), sheets.pop(name), opened=name in _OPEN)
        for name in (page.tab_names if page is STOCK else page.table_names)(stock)
        if name in sheets
    ]
    if not charts and not tables:
        return ""
    return (
        f'<h2>{page.title}</h2><p class="figures">{" ".join(figures)}</p>'
        f'<div class="charts">{"".join(charts)}</div>{"".join(tables)}'
    )


def _notes(title: str, notes: Iterable[Note]) -> str:
    items = "".join(f'<li class="{_safe(note.level)}">{_safe(note.text)}' for note in notes)
    return f"<h2>{title}</h2>" + (f"<ul>{items}</ul>" if items else "<p>None.</p>")


def _settings(stock: Stock) -> str:
    rows = [
        f"<tr><th>{_safe(setting_title(setting.key))}"
        f'<td class="text">{_safe(f"{setting.kind.words(setting.of(stock))} {setting.unit}")}'
        f"{'' if setting.is_set(stock) else ' <i>(default)</i>'}"
        f'<td class="text">{_safe(setting.help)}<td><code>{_safe(setting.key)}</code>'
        for section in form_sections(stock).values()
        for setting in section
    ]
    return f'<h2>Settings</h2><div class="scroll"><table>{"".join(rows)}</table></div>'


def report(analysis: Analysis, read: Iterable[Note] = ()) -> tuple[str, list[Note]]:
    """The page, and its notes. `read` is what the reader of the stock's files had to say."""
    stock, (sheets, notes) = analysis.stock, contents.results(analysis)
    verdict = _table(VERDICT.help, sheets.pop(VERDICT.name), opened=True)
    pages = [_page(page, analysis, sheets) for page in PAGES if page is not DATA]
    notes = list(dict.fromkeys([*notes, *analysis.notes]))
    every = [*notes, *read]
    inputs = [
        _table(editable(stock, name).title, editable(stock, name).sheet(), scaled=False)
        for name in stock.tables
    ]
    page = [
        f'<!doctype html><html lang="en"><meta charset="utf-8">{GENERATOR}',
        '<meta name="viewport" content="width=device-width,initial-scale=1">',
        '<meta http-equiv="Content-Security-Policy" '
        "content=\"default-src 'none';style-src 'unsafe-inline'\">",
        f"<title>{_safe(stock.name)}</title><style>{_STYLE}{svg.STYLE}</style>",
        f"<h1>{_safe(stock.name)}</h1><p>{_safe(stock.source)}</p>",
        f"<p><small>yearclass {contents.version()}.",
        f"SHA-256 of the inputs: {contents.fingerprint(stock)}.<br>",
        "~ still depends on the guess of terminal F. ? is assumed.</small></p>",
        f"<h2>Verdict</h2>{verdict}",
        _notes("Warnings", (note for note in every if note.level in ("error", "warning"))),
        *pages,
        _notes("Assumptions", (note for note in every if note.level in ("assumption", "left out"))),
        _settings(stock),
        "<h2>Inputs</h2>",
        *inputs,
    ]
    return "\n".join(page) + "\n</html>\n", notes
