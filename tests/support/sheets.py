"""A small stock as plain tables, and a way to follow a refusal's advice."""

import re
import shlex
from pathlib import Path

import numpy as np
import xlsxwriter

YEARS = list(range(2001, 2007))
CATCH = np.array(
    [
        [1440, 883, 11657, 7776, 1120, 497],
        [3617, 2152, 20182, 14653, 2699, 1253],
        [11938, 11312, 43845, 33537, 6876, 2963],
        [912, 811, 1377, 1250, 433, 201],
    ],
    dtype=float,
)
WEIGHTS = np.outer([0.125, 0.25, 0.5, 1.25], [1, 1.04, 0.96, 1.08, 1, 1.02]).round(4)
MATURITY = np.outer([0, 0.25, 0.75, 1], np.ones(6))
M = np.full((4, 6), 0.3)


def rows(values, title=None, corner="age"):
    body = [[age, *row] for age, row in enumerate(np.asarray(values).tolist(), start=1)]
    return [*([[title]] if title else []), [corner, *YEARS], *body]


def long_rows(values, *marks):
    cells = np.ndenumerate(values)
    return [[*marks, age + 1, YEARS[year], float(value)] for (age, year), value in cells]


def csv(path, table, delimiter=","):
    Path(path).parent.mkdir(exist_ok=True)
    Path(path).write_text("".join(delimiter.join(map(str, row)) + "\n" for row in table))
    return path


def folder(tables):
    for name, table in tables.items():
        csv(f"stock/{name}.csv", rows(table) if isinstance(table, np.ndarray) else table)
    return "stock"


def workbook(tables, hidden=()):
    with xlsxwriter.Workbook("book.xlsx") as book:
        for name, table in tables.items():
            sheet = book.add_worksheet(name)
            sheet.hide() if name in hidden else sheet.activate()
            for index, row in enumerate(rows(table) if isinstance(table, np.ndarray) else table):
                sheet.write_row(index, 0, row)
    return "book.xlsx"


def flags_in(message):
    """Each flag that a message offers, with its value."""
    found = re.findall(r"(--[a-z-]+) ('[^']*'|\S+?)(?= \(|\.?$)", message, re.MULTILINE)
    return [[flag, *shlex.split(value)] for flag, value in found]


def printed(out):
    """The numbers of a table that the command line printed."""
    cells = [line.split(",")[1:] for line in out.splitlines()[1:]]
    return np.array([[cell or "nan" for cell in row] for row in cells], dtype=float)
