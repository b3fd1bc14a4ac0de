"""Finds the separate tables on one sheet or in one file, whether stacked or side by side."""

import re
from dataclasses import replace
from itertools import pairwise

from yearclass.workbench.core.numerals import is_missing, is_number
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.files.text import labels
from yearclass.workbench.files.text.labels import read_heading
from yearclass.workbench.files.text.rows import Row, Rows

_MOST_BLOCKS = 300
_FOOTNOTE = re.compile(r"[*†‡¹²³(]|\w\)|(source|note|nb|kilde|quelle|fuente)s?\b", re.I)
_CONTINUED = {"cont", "contd", "ctd", "continued", "d", "forts", "suite", "table", "page"}


def tables_on(source: Rows) -> list[Rows]:
    """Return each table with its title. One that is split into blocks is joined again."""
    tables = _joined(blocks_of(source))
    if len(tables) < 2:
        return [source]
    return [replace(source, rows=[row for b in blocks for row in b.rows]) for blocks in tables]


def only_table(source: Rows) -> list[Rows]:
    """Return the blocks of the source's only table. Refuse a source with more than one table."""
    first, *others = _joined(blocks_of(source))
    if not others:
        return first
    start = others[0][0].rows[0]
    beside = ", beside the first" if start.line <= first[-1].rows[-1].line else ""
    raise StockError(
        f"{source.name}: a second table starts at {source.row_word} {start.line}{beside}. "
        "Keep only the one that is wanted here."
    )


def blocks_of(source: Rows) -> list[Rows]:
    """Return a block for each header, with the title above it and the rows under it."""
    blocks = [
        block
        for strip in _side_by_side(source.rows, apart=True)
        for band in _stacked(strip)
        for block in _side_by_side(band, apart=False)
    ]
    return [replace(source, rows=rows) for rows in blocks] if len(blocks) > 1 else [source]


def _label_column(rows: list[Row], index: int) -> int | None:
    """Return the column of ages or years under this row, or None if the row is not a header."""
    cells = rows[index].cells
    if not _may_head(cells):
        return None
    below = next((row.cells for row in rows[index + 1 : index + 4] if _has_values(row)), [])
    labelled = [column for column, cell in enumerate(below[:100]) if read_heading(cell)]
    if not labelled or _is_remark(below, labelled[0]):
        return None
    if named := [c for c in labelled if labels.names_side(rows[index].cell(c))]:
        return named[0] if sum(map(bool, cells)) > 1 else None
    column = labelled[0]
    corner, titles = rows[index].cell(column), cells[column + 1 :]
    if len(below) == len(cells) + 1 and read_heading(cells[0]):
        corner, titles = "", cells  # R leaves out the corner cell.
    if labels.is_total(corner) or (read_heading(corner) and not labels.is_multiplier(corner)):
        return None
    run = [cell for cell in titles if cell][:4]
    lone_year = len(run) == 1 and not corner and _is_year(run[0]) and not _is_year(below[column])
    return column if lone_year or labels.is_run(run[:-1] if len(run) > 2 else run) else None


def _may_head(cells: list[str]) -> bool:
    """Return whether a row could be a header. This is a quick test that most rows fail."""
    filled = [cell for cell in cells[:100] if cell]
    if not filled or not read_heading(filled[0]):
        return (
            not any(cells[:1]) or any(map(labels.names_side, filled)) or labels.is_run(filled[1:3])
        )
    if labels.is_multiplier(filled[0]) or not cells[0]:
        return True
    return _is_year(filled[0]) and all(map(_is_year, filled[1:2]))


def _is_year(text: str) -> bool:
    return bool((year := read_heading(text)) and year.number >= labels.FIRST_CALENDAR_YEAR)


def _is_remark(cells: list[str], column: int) -> bool:
    """Return whether the row is an age or a year with only words beside it."""
    others = [cell for at, cell in enumerate(cells[:100]) if at != column and not is_missing(cell)]
    return bool(others) and not any(is_number(cell) or read_heading(cell) for cell in others)


def _has_values(row: Row) -> bool:
    return any(is_number(cell) or read_heading(cell) for cell in row.cells[:100])


def _header_of(rows: list[Row]) -> tuple[int, int] | None:
    """Return the position of the first header, and of its column of labels."""
    for index in range(min(len(rows), 100)):
        if (column := _label_column(rows, index)) is not None:
            return index, column
    return None


def _stacked(rows: list[Row]) -> list[list[Row]]:
    cuts, top, column, last = [0], 0, None, None
    for index, row in enumerate(rows):
        if (found := _label_column(rows, index)) is not None:
            if last is not None and last > top and len(cuts) < _MOST_BLOCKS:
                cuts.append(_title_start(rows, last, index))
            top, column = index, found
        elif column is not None and _is_body(row, column):
            last = index
    return [rows[start:end] for start, end in pairwise([*cuts, len(rows)])]


def _is_body(row: Row, column: int) -> bool:
    filled = [cell for cell in row.cells[column : column + 8] if cell]
    labelled = len(filled) > 1 and bool(read_heading(filled[0]))
    return labelled or 2 * sum(map(is_number, filled)) > len(filled) - 1 > 0


def _title_start(rows: list[Row], last: int, header: int) -> int:
    """Return where the next table's title starts.

    Footnotes, and lines that directly follow the previous table, belong to that table.
    """
    start = last + 1
    gaps = [at for at in range(start, header) if rows[at].line > rows[at - 1].line + 1]
    start = gaps[0] if gaps else start
    while start < header and _FOOTNOTE.match("".join(rows[start].cells)):
        if start > last + 1 and not _FOOTNOTE.match("".join(rows[start - 1].cells)):
            break
        start += 1
    return start


def _side_by_side(rows: list[Row], *, apart: bool) -> list[list[Row]]:
    """Split at empty columns and, unless `apart`, also where a header starts again."""
    if not (found := _header_of(rows)):
        return [rows]
    index, column = found
    header, sample = rows[index], rows[index : index + 300]
    width = max(len(row.cells) for row in sample)
    used = {c for row in sample for c, cell in enumerate(row.cells) if cell}
    cuts = [0]
    for cut in range(column + 2, width - 1):
        corner = header.cell(cut)
        again = not read_heading(corner) and read_heading(header.cell(cut + 1))
        starts = cut - 1 not in used or (
            not apart and (again or corner == header.cell(column) != "")
        )
        if starts and cut in used and len(cuts) < _MOST_BLOCKS and _is_table(sample, cut):
            left = (cell for row in sample[1:] for cell in row.cells[column + 1 : cut])
            cuts += [cut] if any(map(is_number, left)) else []
    if cuts[1:]:
        return [_columns(rows, *ends) for ends in pairwise([*cuts, None])]
    return [rows] if apart else _sharing_labels(rows, index, column)


def _sharing_labels(rows: list[Row], index: int, column: int) -> list[list[Row]]:
    """Split tables that share one column of labels, and that repeat the same headings."""
    header = rows[index].cells
    run = header[column + 1 : column + 3]
    cuts = [c for c in range(column + 1, len(header)) if header[c : c + 2] == run]
    if len(cuts) < 2 or not labels.is_run(run):
        return [rows]
    tables = []
    for start, end in pairwise([*cuts[:_MOST_BLOCKS], None]):
        own = (Row(line, [*cells[: column + 1], *cells[start:end]]) for line, cells in rows)
        tables.append([row for row in own if any(row.cells)])
    return tables


def _is_table(rows: list[Row], cut: int) -> bool:
    """Return whether a header starts at this column, with its own ages or years under it."""
    right = _columns(rows, cut, cut + 6)
    if not (found := _header_of(right)):
        return False
    index, column = found
    named = labels.names_side(right[index].cell(column))
    under = [row.cell(column) for row in right[index + 1 : index + 3]]
    return column == 0 and (named or labels.is_run(under))


def _columns(rows: list[Row], start: int | None, end: int | None) -> list[Row]:
    return [Row(line, cells[start:end]) for line, cells in rows if any(cells[start:end])]


def _joined(blocks: list[Rows]) -> list[list[Rows]]:
    tables = [blocks[:1]]
    for block in blocks[1:]:
        if _continues(tables[-1], block):
            tables[-1].append(block)
        else:
            tables.append([block])
    return tables


def _continues(table: list[Rows], block: Rows) -> bool:
    """Return whether a block has no title of its own, and continues the previous ages or years."""
    title, across, down = _outline(block.rows)
    if not title <= _outline(table[0].rows)[0] | _CONTINUED or not down:
        return False
    _, across_before, down_before = _outline(table[-1].rows)
    if across == across_before:
        return not set(down) & set(down_before)
    before, after = (set(filter(labels.is_label, side)) for side in (across_before, across))
    shared = set(labels.numbers_in([*before])) & set(labels.numbers_in([*after]))
    follows = bool(before and after) and not shared
    return follows and set(down) == set(down_before)


def _outline(rows: list[Row]) -> tuple[set[str], list[str], list[tuple[str, ...]]]:
    """Return the words of a block's title, its column headings, and the labels of each row."""
    if not (found := _header_of(rows)):
        return set(), [], []
    index, column = found
    header = rows[index].cells
    corner = [] if read_heading(header[0]) else header[: column + 1]
    title = " ".join([*(cell for row in rows[:index] for cell in row.cells), *corner]).lower()
    words = {word for word in re.findall(r"[^\W\d_]+", title) if not labels.names_side(word)}
    keys = sorted({column, *(c for c, cell in enumerate(header) if labels.names_side(cell))})
    body = (row.cells for row in rows[index + 1 :] if len(row.cells) > keys[-1])
    down = [tuple(cells[key] for key in keys) for cells in body if read_heading(cells[column])]
    return words, [cell for cell in header[len(corner) :] if cell], down
