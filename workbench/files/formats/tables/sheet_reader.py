"""Prints a workbook's cells as JSON. It runs as a process of its own, with limited memory.

One far-off cell makes the reader ask for gigabytes, and a broken file can make it abort.
"""

import io
import json
import re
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
_FORMAT_END = re.compile(r'[0#](?:(,+)(?![,0#?])|[\\" ]*\+)')
_RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")

Marks = dict[str, list[Any]]


def main(path: str, most_cells: int) -> int:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    with suppress(ImportError, ValueError, OSError):  # Windows has no such limit.
        import resource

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
        found, from_library = {}, bool(_RECALCULATE.search(book))
        formats, strings = _telling_formats(archive), _raised_strings(archive)
        for sheet in ElementTree.fromstring(book).iterfind(".//{*}sheet"):
            part = "".join(parts[link] for key, link in sheet.items() if key.endswith("}id"))
            content = archive.read(part[1:] if part.startswith("/") else f"xl/{part}")
            marks = _marks(content, from_library) if _TELLING.search(content) else {}
            if formats or strings or b"superscript" in content:
                marks["shown"] = _shown(content, formats, strings)
            found[sheet.get("name", "")] = marks
        return found


def _telling_formats(archive: zipfile.ZipFile) -> dict[str, str]:
    """By style, the "+" that a number format adds, or its commas that each divide by 1000."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    ends = {
        each.get("numFmtId"): end[1] or "+"
        for each in styles.iterfind("{*}numFmts/{*}numFmt")
        if (end := _FORMAT_END.search(each.get("formatCode", "").partition(";")[0]))
    }
    used = (style.get("numFmtId") for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(style): ends[code] for style, code in enumerate(used) if code in ends}


def _raised_strings(archive: zipfile.ZipFile) -> dict[str, str]:
    name = "xl/sharedStrings.xml"
    if name not in archive.namelist() or b"superscript" not in (content := archive.read(name)):
        return {}
    texts = map(_raised, ElementTree.fromstring(content))
    return {str(index): text for index, text in enumerate(texts) if text}


def _raised(string: ElementTree.Element) -> str:
    """The text with its superscripts, if it has any."""
    runs = [
        (run.findtext("{*}t", ""), run.find(".//{*}vertAlign[@val='superscript']") is not None)
        for run in string.iterfind(".//{*}r")
    ]
    text = "".join(text.translate(_RAISED) if raised else text for text, raised in runs)
    return text if any(raised for _, raised in runs) else ""


def _shown(content: bytes, formats: dict[str, str], strings: dict[str, str]) -> list[Any]:
    """The name and the look of each cell that means something other than its bare value."""
    shown: list[Any] = []
    for _, cell in ElementTree.iterparse(io.BytesIO(content)):
        tag = cell.tag.rpartition("}")[2]
        if tag == "c":
            value, end = cell.findtext("{*}v", ""), formats.get(cell.get("s", ""))
            if text := strings.get(value) if cell.get("t") == "s" else _raised(cell):
                shown.append([cell.get("r", ""), text])
            elif end and value and cell.get("t", "n") == "n":
                look = f"{float(value):g}+" if end == "+" else float(value) / 1000 ** len(end)
                shown.append([cell.get("r", ""), look])
        elif tag == "row":
            cell.clear()
    return shown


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
