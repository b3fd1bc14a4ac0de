"""Reads a file that holds one table, or tables without a catch."""

from collections.abc import Sequence
from pathlib import Path

from yearclass.workbench.catalogue import find_input, input_named
from yearclass.workbench.core.layouts import ByAge
from yearclass.workbench.core.numerals import Ambiguous
from yearclass.workbench.core.problems import Note, StockError
from yearclass.workbench.core.table import Table
from yearclass.workbench.data.inputs import main_table_of
from yearclass.workbench.files.description import STOCK_FILE
from yearclass.workbench.files.formats.asap import is_asap
from yearclass.workbench.files.formats.lowestoft.data import head_of, read_data
from yearclass.workbench.files.formats.noaa_vpa import is_noaa_vpa
from yearclass.workbench.files.formats.r_objects.contents import objects_in
from yearclass.workbench.files.formats.r_objects.reader import has_stock, table_parts
from yearclass.workbench.files.formats.r_objects.unpacking import is_r_file
from yearclass.workbench.files.formats.tables.parts import Part
from yearclass.workbench.files.formats.tables.reader import pieces_of, sheet_parts, text_part
from yearclass.workbench.files.formats.tables.workbook import is_workbook, read_sheets
from yearclass.workbench.files.importing import read_file
from yearclass.workbench.files.resolve.answers import MOST_CHOICES
from yearclass.workbench.files.resolve.draft import StockDraft
from yearclass.workbench.files.text.decoding import decode, read_bytes
from yearclass.workbench.files.text.options import ReadOptions
from yearclass.workbench.files.text.tables import table_in


def _r_parts(path: Path) -> list[Part]:
    return table_parts(objects_in(path), StockDraft("", ""), alone=True)


def loose_tables(path: Path, options: ReadOptions, known: Sequence[str]) -> StockDraft | None:
    """Return None for a file that opens as a stock of several tables."""
    if path.name == STOCK_FILE or path.suffix.lower() == ".cfg":
        return None
    if is_r_file(path, data := read_bytes(path)):
        parts = [] if has_stock(objects_in(path)) else _r_parts(path)
    elif is_workbook(data):
        parts = sheet_parts(read_sheets(path, data)[0], path)
    elif is_asap(text := decode(data, path.name)) or is_noaa_vpa(text):
        return None
    elif head_of(text):
        if _answer(path, options):
            return _one_table(path, None, options, known)
        draft = read_file(path, options)
        if not isinstance(draft, StockDraft) or main_table_of(draft.tables):
            return None
        return draft if draft.tables else _one_table(path, None, options, known)
    else:
        parts = [text_part(path, text)]
    pieces = pieces_of(parts)
    return _one_table(path, pieces[0], options, known) if len(pieces) == 1 else None


def _answer(path: Path, options: ReadOptions) -> str:
    role = options.roles.get(path.name, "")
    return role if input_named(role) else ""


def _one_table(
    path: Path, part: Part | None, options: ReadOptions, known: Sequence[str]
) -> StockDraft:
    """A name must be plain to be believed: the table is never guessed from the numbers."""
    names = [_answer(path, options), path.stem.lower()]
    if part and not (part.meaning.against or part.meaning.landed or part.meaning.tags):
        names.append(part.meaning.role)
    if not (name := next(filter(input_named, names), "")):
        choices = {f"{path.name}={each}": find_input(each).help for each in known}
        raise Ambiguous(f"Which table does {path.name} hold?", "read", choices)
    table, notes = import_table(path, name, options)
    draft = StockDraft(path.stem, path.name, notes=notes)
    draft.add(name, table, path.name, part.unit_text if part else "")
    return draft


def import_table(path: Path, name: str, options: ReadOptions) -> tuple[Table, list[Note]]:
    """Return one input table from a file: the only one in it, or the one named for that table."""
    data, declared = read_bytes(path), find_input(name)
    if is_r_file(path, data):
        return _table_among(_r_parts(path), path, name, options)
    if is_workbook(data):
        sheets, notes = read_sheets(path, data)
        table, more = _table_among(sheet_parts(sheets, path), path, name, options)
        return table, notes + more
    text = decode(data, path.name)
    if (
        (head := head_of(text))
        and head.kind == "data"
        and (name == "fishery" or isinstance(declared, ByAge))
    ):
        draft = StockDraft("", "")
        table, _ = read_data(path, "landings" if name == "fishery" else name, draft, options)
        return table, draft.notes
    return _table_among([text_part(path, text)], path, name, options)


def _table_among(
    parts: list[Part], path: Path, name: str, options: ReadOptions
) -> tuple[Table, list[Note]]:
    pieces = pieces_of(parts)
    shown = [part for part in pieces if not part.hidden]
    named = [p for p in shown if p.meaning.role == name and not p.meaning.against]
    chosen = [p for p in pieces if options.roles.get(p.source) == name] or named or shown
    if not pieces:
        raise StockError(f"{path.name} is empty.")
    if len(chosen) != 1:
        choices = {f"{p.source}={name}": p.origin for p in (chosen or pieces)[:MOST_CHOICES]}
        raise Ambiguous(f"{path.name}: which table is {name}?", "read", choices)
    return table_in(chosen[0].ways(), chosen[0].origin, find_input(name), options)
