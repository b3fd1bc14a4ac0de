"""The report's pieces as HTML: text, tables and charts that fit a sheet of A4."""

from collections.abc import Container, Iterable
from html import escape

import numpy as np

from yearclass.engine.arrays import Mask
from yearclass.workbench.core.cell_text import column_texts, corner_text, row_text
from yearclass.workbench.core.chart import Chart
from yearclass.workbench.core.heading import Heading
from yearclass.workbench.core.problems import Note
from yearclass.workbench.core.sheet import Sheet
from yearclass.workbench.core.wording import plain
from yearclass.workbench.drawing import svg

STYLE = """
@page{size:A4;margin:12mm 13mm;@bottom-right{content:counter(page);font:9px sans-serif}}
body{font:15px/1.4 system-ui,sans-serif;color:#123;background:#fff;max-width:60em;
margin:2em auto;padding:0 1em;overflow-wrap:break-word}
h1{font-size:1.7em;margin:0}p,ul{margin:.35em 0}ul{padding-left:1.3em}
h2{font-size:1.25em;border-bottom:1px solid #ccc;margin:1.4em 0 .4em;break-after:avoid}
.front h2{font-size:1.1em;margin:.6em 0 .2em}
.advice{font-size:1.15em;border-left:4px solid #005faf;background:#eef4fa;padding:.4em .7em}
summary{cursor:pointer;margin:.7em 0 .2em;font-weight:600;break-after:avoid}
.charts{display:grid;grid-template-columns:1fr 1fr;gap:.3em 1.5em;margin:.6em 0}
svg{break-inside:avoid}
.pair{display:grid;grid-template-columns:auto auto;gap:0 2em}
.front table{min-width:75%}.summary table{min-width:95%}.pair table{width:100%}
.status .years th{border-bottom:1px solid;padding-top:.4em}.status tr{background:none}
.holds{color:#1a7f37}.annex{margin-top:1.5em}
.footnote{font-size:.85em;margin:0 0 .6em;break-before:avoid}
.scroll{overflow-x:auto}small{font-weight:400}code{overflow-wrap:anywhere}
table{border-collapse:collapse;font-size:13px;font-variant-numeric:tabular-nums;margin-bottom:.6em}
td,th{padding:.1em .4em;text-align:right;white-space:nowrap}tr:nth-child(even){background:#f3f5f7}
tr{break-inside:avoid}thead th{white-space:normal;vertical-align:bottom;border-bottom:1px solid}
th:first-child,.text{text-align:left}.text{white-space:normal;overflow-wrap:anywhere}
.settings{width:100%;table-layout:fixed}.settings td:nth-child(3){width:45%}
.advised table:first-child tbody tr:first-child{font-weight:700;background:#eef4fa}
.warning,.error{color:#b42318}
@media screen and (max-width:40em){.charts,.pair{grid-template-columns:1fr}}
@media print{body{font-size:11.5px;line-height:1.3;margin:0;padding:0;max-width:none;
print-color-adjust:exact}table{font-size:10px}.scroll{overflow:visible}
.annex{break-before:page;margin:0}.pair{break-inside:avoid}
.front table{font-size:9.5px}.front td,.front th{padding:.04em .3em}.front svg{max-height:49mm}
.summary td,.summary th{padding:0 .3em}
summary{list-style:none}
details:not([open]),.screen{display:none}.short{break-inside:avoid}}
"""
_LINE, FRONT_LINE = 100, 108
"""How many digits fit across a printed page, and across the first, whose table is set tighter."""
_PADDING, _REMARK, _LONGEST_LABEL, _SHORT_TABLE = 1.5, 24, 30, 25


def safe(text: str) -> str:
    return escape(plain(text))


def section(title: str, *parts: str) -> str:
    """Return a titled section, or "" if it has no parts. One that is all folded is not printed."""
    if not (body := "".join(parts)):
        return ""
    folded = body.startswith("<details") and " open>" not in body
    return ('<h2 class="screen">' if folded else "<h2>") + f"{safe(title)}</h2>{body}"


def listed(notes: Iterable[Note]) -> str:
    items = "".join(f'<li class="{safe(note.level)}">{safe(note.text)}' for note in notes)
    return f"<ul>{items}</ul>" if items else ""


def is_blank(chart: Chart) -> bool:
    """Return whether a chart has nothing, or only a line along its frame, at zero or 100%."""
    drawn = [each.y for each in chart.series] + [each.high for each in chart.bands]
    drawn.append(np.array([each.value for each in chart.waterfall]))
    values = chart.heat.values if chart.heat else np.concatenate([[], *drawn])
    values = values[np.isfinite(values)]
    return not values.any() or (chart.unit == "%" and bool((values == 100).all()))


def panels(charts: Iterable[Chart]) -> str:
    drawn = "".join(svg.chart_svg(chart) for chart in charts if not is_blank(chart))
    return f'<div class="charts">{drawn}</div>' if drawn else ""


def _heading(heading: Heading) -> str:
    text = safe(heading.words)
    if heading.under:
        text += f"<br><small>{safe(heading.under)}</small>"
    return f'<th title="{safe(heading.help)}">{text}' if heading.help else f"<th>{text}"


def _cells(sheet: Sheet) -> list[list[str]]:
    """Return the text of the cells, by column."""
    table, found = sheet.table, []
    for j, (name, column) in enumerate(zip(table.columns, column_texts(sheet), strict=True)):
        if sheet.tokens:
            tokens = (sheet.tokens.get((row, name)) for row in table.rows)
            texts = [token.text if token else "" for token in tokens]
        else:
            texts = [column.cell(value) for value in table.values[:, j].tolist()]
        found.append(texts)
    return found


def footnote(text: str) -> str:
    return f'<p class="footnote">{safe(text)}</p>' if text else ""


def _italics(sheet: Sheet) -> dict[str, Mask]:
    """Return the cells that are set in italics, by the reason that the footnote gives."""
    reasons = {
        "depend on the assumed terminal F": sheet.guessed,
        "are assumed or fitted, not observed": sheet.assumed,
    }
    return {reason: mask for reason, mask in reasons.items() if mask is not None}


def _blocks(widths: list[float], room: float, lows: Container[int]) -> list[list[int]]:
    """Split the columns into blocks that each fit the room. A lower limit stays by its upper."""
    blocks: list[list[int]] = [[]]
    for index, width in enumerate(widths):
        needed = sum(widths[index : index + 2]) if index in lows else width
        if blocks[-1] and sum(widths[each] for each in blocks[-1]) + needed > room:
            blocks.append([])
        blocks[-1].append(index)
    return blocks


def grid(sheet: Sheet, *, line: int = _LINE) -> str:
    """A table too wide for the page goes on below, with its row labels again."""
    sheet = sheet.compact(scaled=False)
    headings = [column.heading for column in column_texts(sheet)]
    labels = [row_text(sheet, i) for i in range(len(sheet.table.rows))]
    columns = _cells(sheet)
    heads = [_heading(each) for each in headings]
    widths = [
        _PADDING + max(map(len, [*cells, *f"{each.words} {each.under}".split()]), default=0)
        for each, cells in zip(headings, columns, strict=True)
    ]
    italics, slanted = _italics(sheet), np.zeros(sheet.table.values.shape, dtype=bool)
    for mask in italics.values():
        slanted |= mask
    tagged = [
        [
            f"<td><i>{safe(text)}</i>" if slanted[i, j] else f"<td>{safe(text)}"
            for i, text in enumerate(cells)
        ]
        for j, cells in enumerate(columns)
    ]
    if any(remarks := sheet.table.remarks):
        heads.append("<th>")
        widths.append(min(max(map(len, remarks)), _REMARK))
        tagged.append([f'<td class="text">{safe(text)}' for text in remarks])
    longest = max(map(len, [*labels, *corner_text(sheet).split()]), default=0)
    label_tag = '<th class="text">' if longest > _LONGEST_LABEL else "<th>"
    tables = []
    lows = [j for j, name in enumerate(sheet.table.columns) if str(name).endswith("_low")]
    blocks = _blocks(widths, line - min(longest, _LONGEST_LABEL) - _PADDING, lows)
    for block in blocks:
        head = f"<tr><th>{safe(corner_text(sheet))}{''.join(heads[j] for j in block)}"
        rows = "".join(
            f"<tr>{label_tag}{safe(label)}" + "".join("".join(tagged[j][i : i + 1]) for j in block)
            for i, label in enumerate(labels)
            if block != [len(columns)] or any(remarks[i : i + 1])  # Remarks alone need no gaps.
        )
        style = ' class="short"' if len(labels) <= _SHORT_TABLE else ""
        tables.append(f"<table{style}><thead>{head}<tbody>{rows}</table>")
    reasons = ", or ".join(reason for reason, mask in italics.items() if mask.any())
    note = footnote(f"Values in italics {reasons}.") if reasons else ""
    return f'<div class="scroll">{"".join(tables)}</div>{note}'


def table(title: str, sheet: Sheet, *, opened: bool = True) -> str:
    unit = sheet.compact(scaled=False).unit
    heading = safe(f"{title} ({unit})" if unit else title)
    body = grid(sheet)
    tag = "<details open>" if opened else "<details>"
    return f"{tag}<summary>{heading}</summary>{body}</details>"
