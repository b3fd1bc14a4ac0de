"""Tells which format a file or folder is in, and reads it."""

from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from yearclass.workbench.files.decoding import decode, read_bytes, read_text
from yearclass.workbench.files.description import STOCK_FILE, read_description
from yearclass.workbench.files.folder import check_tables
from yearclass.workbench.files.options import ReadOptions
from yearclass.workbench.files.rows import Rows, ways_to_split, without_comments
from yearclass.workbench.files.tables import table_in
from yearclass.workbench.imports import lowestoft_set
from yearclass.workbench.imports.asap import is_asap, read_asap
from yearclass.workbench.imports.collection import Part, gather
from yearclass.workbench.imports.found import Found
from yearclass.workbench.imports.lowestoft import Head, head_of, read_data
from yearclass.workbench.imports.names import table_meant
from yearclass.workbench.imports.noaa_vpa import is_noaa_vpa, read_noaa_vpa
from yearclass.workbench.imports.workbook import is_workbook, read_sheets
from yearclass.workbench.inputs.catalogue import find_input, input_named
from yearclass.workbench.inputs.layouts import ByAge
from yearclass.workbench.problems import Note, StockError
from yearclass.workbench.stock import Stock
from yearclass.workbench.table import Table

_MOST_FILES = 300
_START = 20_000
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".prn", ".tab")


def import_stock(path: Path, options: ReadOptions) -> tuple[Stock, list[Note]]:
    if path.is_dir():
        return _import_folder(path, options)
    data = read_bytes(path)
    if is_workbook(data):
        return _import_workbook(path, data, options)
    return _found_in_text(path, decode(data, path.name), options).stock()


def files_behind(path: Path) -> tuple[Path, ...]:
    """The path and, if it is a Lowestoft index, the files that it lists."""
    with suppress(StockError):
        if (
            path.is_file()
            and path.stat().st_size < _START
            and head_of(read_text(path)) == Head("index")
        ):
            return path, *filter(None, lowestoft_set.listed_in(path))
    return (path,)


def _found_in_text(path: Path, text: str, options: ReadOptions) -> Found:
    if not text.strip():
        raise StockError(f"{path.name} is empty.")
    if is_asap(text):
        return read_asap(path, text, options)
    if is_noaa_vpa(text):
        return read_noaa_vpa(path, text, options)
    if (head := head_of(text)) is None:
        found = Found(path.stem, path.name)
        gather([_text_part(path, text)], found, options)
        return found
    heads = _lowestoft_heads(_starts(path.parent))
    if head.kind == "index":
        return lowestoft_set.read_index(path, heads, options)
    found = lowestoft_set.read_alone(path, head, options)
    if "catch" in found.tables:
        if len(heads) > 1:
            found.leave_out("The other Lowestoft files beside it", "open the folder to read them")
        return found
    for index in (each for each, head in heads.items() if head.kind == "index"):
        with suppress(StockError):
            if path in lowestoft_set.listed_in(index):
                return lowestoft_set.read_index(index, heads, options)
    return found


def _text_part(path: Path, text: str | None = None) -> Part:
    @cache
    def read() -> str:
        return read_text(path) if text is None else text

    return Part(path.stem, path.name, lambda: ways_to_split(read(), path.name))


def _starts(folder: Path) -> dict[Path, bytes]:
    """The first bytes of each file in a folder."""
    starts = {}
    for path in sorted(folder.iterdir())[:_MOST_FILES]:
        with suppress(OSError):
            if path.is_file() and not path.name.startswith((".", "~$")):
                with path.open("rb") as file:
                    starts[path] = file.read(_START)
    return starts


def _texts(starts: dict[Path, bytes]) -> dict[Path, str]:
    texts = {}
    for path, start in starts.items():
        with suppress(StockError):
            texts[path] = decode(start, path.name)
    return texts


def _lowestoft_heads(starts: dict[Path, bytes]) -> dict[Path, Head]:
    return {path: head for path, text in _texts(starts).items() if (head := head_of(text))}


def _import_folder(folder: Path, options: ReadOptions) -> tuple[Stock, list[Note]]:
    starts, name = _starts(folder), folder.resolve().name
    heads, texts = _lowestoft_heads(starts), _texts(starts)
    indexes = [path for path, head in heads.items() if head.kind == "index"]
    wholes = [path for path, text in texts.items() if is_asap(text) or is_noaa_vpa(text)]
    wholes += [
        path for path, start in starts.items() if is_workbook(start) and path.suffix != ".zip"
    ]
    tables = [
        p for p in texts if p.suffix.lower() in _TABLE_SUFFIXES and p not in (*heads, *wholes)
    ]
    plain = any(table_meant(path.stem) in ("catch", "start-numbers", "fishery") for path in tables)
    if len(choices := indexes or ([] if heads or plain else wholes)) > 1:
        raise StockError(
            f"{name} holds several stocks. Open one of {', '.join(p.name for p in choices)}."
        )
    if indexes:
        found = lowestoft_set.read_index(indexes[0], heads, options)
    elif heads and not plain:
        found = lowestoft_set.read_unindexed(folder, heads, options)
        for path in tables:
            found.leave_out(path.name, "it does not start as a Lowestoft file does")
    elif wholes and not plain:
        return import_stock(wholes[0], options)
    else:
        found = Found(name, name)
        gather([_text_part(path) for path in tables], found, options)
        wholes += heads
        if (
            any(path.stem.lower().split("_").count("caa") for path in tables)
            and "catch" in found.tables
        ):
            found.assume_plus_group()  # As frasyr, whose file names these are, does.
    for path in wholes:
        found.leave_out(path.name, "open it on its own to read it")
    return found.stock()


def _sheet_parts(sheets: dict[str, Rows]) -> list[Part]:
    kept = {name: replace(rows, rows=without_comments(rows.rows)) for name, rows in sheets.items()}
    return [
        Part(name, rows.name, partial(list, [rows])) for name, rows in kept.items() if rows.rows
    ]


def _import_workbook(path: Path, data: bytes, options: ReadOptions) -> tuple[Stock, list[Note]]:
    sheets, notes = read_sheets(path, data)
    if STOCK_FILE not in sheets:
        found = Found(path.stem, path.name, notes=notes)
        gather(_sheet_parts(sheets), found, options)
        return found.stock()
    # One of our own exports. Each cell of its description is between bars, to keep its spaces.
    lines = ("".join(cell[1:-1] for cell in row.cells) for row in sheets[STOCK_FILE].rows)
    tables = {}
    for part in _sheet_parts(sheets):
        if input_named(part.name):
            tables[part.name], more = table_in(
                part.ways(), part.origin, find_input(part.name), options
            )
            notes += more
    check_tables(tables, path.name)
    return Stock(tables=tables, **{"name": path.stem, **read_description("\n".join(lines))}), notes


def import_table(path: Path, name: str, options: ReadOptions) -> Table:
    """One input table from a file: the only one in it, or the one named for that table."""
    data, declared = read_bytes(path), find_input(name)
    if is_workbook(data):
        parts = _sheet_parts(read_sheets(path, data)[0])
        parts = [part for part in parts if len(parts) == 1 or table_meant(part.name) == name]
        if len(parts) != 1:
            raise StockError(f'{path.name} needs one sheet, or one named "{name}".')
        return table_in(parts[0].ways(), parts[0].origin, declared, options)[0]
    text = decode(data, path.name)
    if (
        (head := head_of(text))
        and head.kind == "data"
        and (name == "fishery" or isinstance(declared, ByAge))
    ):
        return read_data(path, "landings" if name == "fishery" else name, Found("", ""), options)[0]
    return table_in(ways_to_split(text, path.name), path.name, declared, options)[0]
