"""Reads a file that holds one table, or tables without a catch."""

from collections.abc import Sequence
from pathlib import Path

from yearclass.workbench.catalogue import find_input, input_named
from yearclass.workbench.core.numerals import Ambiguous
from yearclass.workbench.data.inputs import main_table_of
from yearclass.workbench.files.description import STOCK_FILE
from yearclass.workbench.files.readers.asap import is_asap
from yearclass.workbench.files.readers.collection import pieces_of
from yearclass.workbench.files.readers.formats import (
    found_in_file,
    import_table,
    sheet_parts,
    text_part,
)
from yearclass.workbench.files.readers.found import Found
from yearclass.workbench.files.readers.lowestoft import head_of
from yearclass.workbench.files.readers.noaa_vpa import is_noaa_vpa
from yearclass.workbench.files.readers.parts import Part
from yearclass.workbench.files.readers.workbook import is_workbook, read_sheets
from yearclass.workbench.files.text.decoding import decode, read_bytes
from yearclass.workbench.files.text.options import ReadOptions


def loose_tables(path: Path, options: ReadOptions, known: Sequence[str]) -> Found | None:
    """None for a file that opens as a stock of several tables."""
    if path.name == STOCK_FILE or path.suffix.lower() == ".cfg":
        return None
    if is_workbook(data := read_bytes(path)):
        parts = sheet_parts(read_sheets(path, data)[0])
    elif is_asap(text := decode(data, path.name)) or is_noaa_vpa(text):
        return None
    elif head_of(text):
        if _answer(path, options):
            return _one_table(path, None, options, known)
        found = found_in_file(path, options)
        if not isinstance(found, Found) or main_table_of(found.tables):
            return None
        return found if found.tables else _one_table(path, None, options, known)
    else:
        parts = [text_part(path, text)]
    pieces = pieces_of(parts)
    return _one_table(path, pieces[0], options, known) if len(pieces) == 1 else None


def _answer(path: Path, options: ReadOptions) -> str:
    role = options.roles.get(path.name, "")
    return role if input_named(role) else ""


def _one_table(path: Path, part: Part | None, options: ReadOptions, known: Sequence[str]) -> Found:
    """A name must be plain to be believed: the table is never guessed from the numbers."""
    names = [_answer(path, options), path.stem.lower()]
    if part and not (part.meaning.against or part.meaning.landed or part.meaning.tags):
        names.append(part.meaning.role)
    if not (name := next(filter(input_named, names), "")):
        choices = {f"{path.name}={each}": find_input(each).help for each in known}
        raise Ambiguous(f"Which table does {path.name} hold?", "read", choices)
    table, notes = import_table(path, name, options)
    found = Found(path.stem, path.name, notes=notes)
    found.add(name, table, path.name, part.unit_text if part else "")
    return found
