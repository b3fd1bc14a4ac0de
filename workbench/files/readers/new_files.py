"""Reads files that are to join an open stock, and so need not make a stock themselves."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from yearclass.workbench.catalogue import find_input, input_named
from yearclass.workbench.core.numerals import Ambiguous
from yearclass.workbench.core.problems import Note, StockError
from yearclass.workbench.core.table import Table
from yearclass.workbench.data.inputs import main_table_of
from yearclass.workbench.files.description import STOCK_FILE
from yearclass.workbench.files.readers.asap import is_asap
from yearclass.workbench.files.readers.collection import pieces_of
from yearclass.workbench.files.readers.formats import (
    _found_in_file,
    _sheet_parts,
    _text_part,
    import_table,
)
from yearclass.workbench.files.readers.found import Found
from yearclass.workbench.files.readers.lowestoft import head_of
from yearclass.workbench.files.readers.noaa_vpa import is_noaa_vpa
from yearclass.workbench.files.readers.parts import Part
from yearclass.workbench.files.readers.unit_checks import UnitCheck
from yearclass.workbench.files.readers.workbook import is_workbook, read_sheets
from yearclass.workbench.files.sources import open_source
from yearclass.workbench.files.text.decoding import decode, read_bytes
from yearclass.workbench.files.text.options import ReadOptions


@dataclass(frozen=True)
class NewFiles:
    tables: Mapping[str, Table]
    settings: Mapping[str, Any]
    """Only those that the files state, or that the analyst has answered."""
    notes: Sequence[Note] = ()
    assumed: Mapping[str, str] = field(default_factory=dict)
    answered: frozenset[str] = frozenset()
    """The units that the analyst has given."""


def read_new_files(source: str, options: ReadOptions, known: Sequence[str]) -> NewFiles:
    """`known` are the tables to offer for a file that does not say what it holds."""
    try:
        path = Path(source).expanduser()
        found = _loose_tables(path, options, known) if path.is_file() else None
    except (OSError, RuntimeError) as error:
        raise StockError(f"Cannot open {source}: {getattr(error, 'strerror', error)}.") from None
    answered = frozenset(options.units)
    if found:
        UnitCheck(
            found.tables, found.origins, found.titles, found.settings, found.notes, options.units
        ).settle()
        read = [Note("read", item.summary) for item in found.contents() if item.table]
        return NewFiles(found.tables, found.settings, [*read, *found.notes], answered=answered)
    opened = open_source(source, options)
    stock = opened.stock
    settings = {**stock.settings, **options.units}
    return NewFiles(stock.tables, settings, opened.notes, stock.assumed, answered)


def _loose_tables(path: Path, options: ReadOptions, known: Sequence[str]) -> Found | None:
    """None for a file that opens as a stock of several tables."""
    if path.name == STOCK_FILE or path.suffix.lower() == ".cfg":
        return None
    if is_workbook(data := read_bytes(path)):
        parts = _sheet_parts(read_sheets(path, data)[0])
    elif is_asap(text := decode(data, path.name)) or is_noaa_vpa(text):
        return None
    elif head_of(text):
        if _answer(path, options):
            return _one_table(path, None, options, known)
        found = _found_in_file(path, options)
        if not isinstance(found, Found) or main_table_of(found.tables):
            return None
        return found if found.tables else _one_table(path, None, options, known)
    else:
        parts = [_text_part(path, text)]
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
