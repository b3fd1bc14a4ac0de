"""Prints a workbook's cells as JSON. It runs as a process of its own, with limited memory.

One far-off cell makes the reader ask for gigabytes, and a broken file can make it abort.
"""

import io
import json
import re
import resource
import sys
import zipfile
from contextlib import suppress
from typing import Any
from xml.etree import ElementTree

MOST_MEMORY = 350_000_000
TOO_LARGE, UNREADABLE = 3, 4
_LONG_SIDE, _SHORT_SIDE = 1100, 300
_TELLING = re.compile(rb'<(?:\w+:)?f[ >/]|t="e"|hidden="[1t]')
_RECALCULATE = re.compile(rb'fullCalcOnLoad="[1t]')

Marks = dict[str, list[Any]]


def main(path: str, most_cells: int) -> int:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_DATA, (MOST_MEMORY, MOST_MEMORY))
    sheets = {}
    try:
        with open(path, "rb") as file:  # noqa: PTH123
            workbook = CalamineWorkbook.from_filelike(file)
        for about in workbook.sheets_metadata:
            sheet = workbook.get_sheet_by_name(about.name)
            most_cells -= sheet.height * sheet.width
            if (
                most_cells < 0
                or sheet.width > _LONG_SIDE
                or min(sheet.height, sheet.width) > _SHORT_SIDE
            ):
                return TOO_LARGE
            sheets[about.name] = {
                "start": sheet.start or (0, 0),
                "cells": sheet.to_python(skip_empty_area=True),
                "hidden": about.visible != SheetVisibleEnum.Visible,
                "merged": sheet.merged_cell_ranges or [],
            }
        with suppress(KeyError, zipfile.BadZipFile):  # Not an xlsx file.
            for name, marks in _marks_by_sheet(path).items():
                sheets[name] |= marks
    except MemoryError:
        return TOO_LARGE
    except Exception as error:
        return TOO_LARGE if "limit" in str(error) else UNREADABLE
    sys.stdout.write(json.dumps(sheets, default=lambda date: f"the date {date}"))
    return 0


def _marks_by_sheet(path: str) -> dict[str, Marks]:
    """What an xlsx file says of its cells besides their values."""
    with zipfile.ZipFile(path) as archive:
        book, links = archive.read("xl/workbook.xml"), archive.read("xl/_rels/workbook.xml.rels")
        parts = {link.get("Id"): link.get("Target", "") for link in ElementTree.fromstring(links)}
        found = {}
        for sheet in ElementTree.fromstring(book).iterfind(".//{*}sheet"):
            part = "".join(parts[link] for key, link in sheet.items() if key.endswith("}id"))
            content = archive.read(part[1:] if part.startswith("/") else f"xl/{part}")
            if _TELLING.search(content):
                found[sheet.get("name", "")] = _marks(content, bool(_RECALCULATE.search(book)))
        return found


def _marks(content: bytes, from_library: bool) -> Marks:
    """A library that cannot calculate stores nothing or 0, and asks the spreadsheet to do it."""
    kinds = ("errors", "uncalculated", "zeros", "hidden_rows", "hidden_columns")
    marks: Marks = {kind: [] for kind in kinds}
    calculated = False
    for _, element in ElementTree.iterparse(io.BytesIO(content)):
        tag, hidden = element.tag.rpartition("}")[2], element.get("hidden") in ("1", "true")
        if tag == "c" and (name := element.get("r")):
            value = element.findtext("{*}v") or element.findtext("{*}is/{*}t")
            if element.get("t") == "e":
                marks["errors"].append(name)
            elif element.find("{*}f") is None:
                continue
            elif not value and (from_library or element.get("t") != "str"):
                marks["uncalculated"].append(name)
            elif value == "0" and from_library:
                marks["zeros"].append(name)
            else:
                calculated = True
        elif tag == "col" and hidden:
            marks["hidden_columns"].append([int(element.get(end, 0)) for end in ("min", "max")])
        elif tag == "row":
            marks["hidden_rows"] += [int(element.get("r", 0))] if hidden else []
            element.clear()
    if not calculated:
        marks["uncalculated"] += marks.pop("zeros")
    return marks


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], int(sys.argv[2])))
