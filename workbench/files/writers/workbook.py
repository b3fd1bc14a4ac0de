"""One xlsx workbook: the main results, then the inputs. It opens again as the same stock."""

import io
import math

import xlsxwriter

from yearclass.workbench.core.problems import Label, Note
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import Table
from yearclass.workbench.core.wording import plain
from yearclass.workbench.files.description import STOCK_FILE, description
from yearclass.workbench.files.text.tables import cells_of
from yearclass.workbench.files.writers.contents import fingerprint, version

_LONGEST_CELL = 30_000
_LEADING = ("catch-options", "advice-assumptions", "status", "verdict", "summary", "retrospective")


def workbook(
    stock: Stock, results: dict[str, Table], notes: list[Note], advice: str, method: str
) -> bytes:
    """A hidden sheet is out of the reader's way, and a program still finds it by name."""
    leading = {name: results[name] for name in _LEADING if name in results}
    hidden = {
        name: table for name, table in results.items() if name not in (*leading, *stock.tables)
    }
    about: list[list[Label]] = [
        ["name", stock.name],
        ["source", stock.source],
        ["yearclass", version()],
        ["inputs, SHA-256", fingerprint(stock)],
        ["number_unit", stock.setting("number_unit")],
        ["weight_unit", stock.setting("weight_unit")],
        ["biomass and catch in", "t"],
        ["advice", advice],
        ["method", method],
        ["hidden sheets", f"Right-click a tab and choose Unhide for: {', '.join(hidden)}."],
    ]
    about += [[note.level, note.text] for note in notes]
    sheets = {"about": about} | {
        name: cells_of(t) for name, t in {**leading, **stock.tables, **results}.items()
    }
    # Escapes keep what a sheet or its reader would alter, and bars keep the spaces.
    text = "".join(
        each
        if each == "\n" or " " <= each <= "~" or (each.isalpha() and ord(each) < 0xFF00)
        else f"\\U{ord(each):08x}"
        for each in description(stock, "")
    )
    sheets[STOCK_FILE] = [
        [f"|{line[at : at + _LONGEST_CELL]}|" for at in range(0, len(line) + 1, _LONGEST_CELL)]
        for line in text.split("\n")
    ]
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for name, rows in sheets.items():
            sheet, is_table = (
                book.add_worksheet(name.replace("residuals", "r") if len(name) > 31 else name),
                name not in ("about", STOCK_FILE),
            )
            sheet.set_column(0, 0, 20)
            if name == "about":
                sheet.set_column(1, 1, 100, book.add_format({"text_wrap": True}))
            elif name in leading:
                sheet.set_column(1, len(rows[0]), 14)
            elif name in hidden:
                sheet.hide()
            sheet.freeze_panes(int(is_table), int(is_table))
            for i, row in enumerate(rows):
                for j, cell in enumerate(row):
                    style = (
                        bold if name != STOCK_FILE and (j == 0 or (is_table and i == 0)) else None
                    )
                    if isinstance(cell, str):  # Never `write`, which makes formulas and links.
                        sheet.write_string(i, j, plain(cell)[:32_000], style)
                    elif math.isfinite(cell):
                        sheet.write_number(i, j, _Exact(cell), style)
    return out.getvalue()


class _Exact(float):
    """XlsxWriter keeps 16 digits, and a float needs 17 to read back the same."""

    def __format__(self, specification: str) -> str:
        return repr(float(self))
