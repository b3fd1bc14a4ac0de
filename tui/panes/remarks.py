"""The remarks beside a table's rows. None is ever cut: the hint has any that does not fit."""

from rich.cells import cell_len

from yearclass.tui.lines import wrapped
from yearclass.workbench.core.sheet import Sheet
from yearclass.workbench.core.wording import plain

_LEAST_TO_WRAP = 24


def remark_lines(sheet: Sheet, rows: range, width: int, spare_rows: int) -> list[list[str]]:
    """Return each row's remark: wrapped while rows are spare, else its brief form or nothing."""
    found = []
    for i in rows:
        lines = wrapped("".join(sheet.table.remarks[i : i + 1]), width)
        most_lines = 1 + spare_rows if width >= _LEAST_TO_WRAP else 1
        if len(lines) > most_lines or cell_len(lines[0]) > width:
            brief = plain("".join(sheet.briefs[i : i + 1]))
            lines = [brief if cell_len(brief) <= width else ""]
        spare_rows -= len(lines) - 1
        found.append(lines)
    return found
