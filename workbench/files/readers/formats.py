"""Tells which format a file or folder is in, and reads it."""

from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from yearclass.workbench.catalogue import find_input, input_named
from yearclass.workbench.core.layouts import ByAge
from yearclass.workbench.core.numerals import Ambiguous
from yearclass.workbench.core.problems import Note, StockError
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import Table
from yearclass.workbench.files.contents import Item
from yearclass.workbench.files.description import STOCK_FILE, read_description
from yearclass.workbench.files.folder import check_tables, stock_name_in
from yearclass.workbench.files.readers import lowestoft_set
from yearclass.workbench.files.readers.answers import MOST_CHOICES, check_roles, no_source
from yearclass.workbench.files.readers.asap import is_asap, read_asap
from yearclass.workbench.files.readers.collection import gather, pieces_of
from yearclass.workbench.files.readers.found import Found
from yearclass.workbench.files.readers.lowestoft import Head, head_of, read_data
from yearclass.workbench.files.readers.names import meaning_of, table_meant
from yearclass.workbench.files.readers.noaa_vpa import is_noaa_vpa, read_noaa_vpa
from yearclass.workbench.files.readers.parts import Part
from yearclass.workbench.files.readers.roles import described
from yearclass.workbench.files.readers.sam import configs_in
from yearclass.workbench.files.readers.sam_config import is_config
from yearclass.workbench.files.readers.workbook import is_workbook, read_sheets
from yearclass.workbench.files.text.decoding import decode, read_bytes, read_text
from yearclass.workbench.files.text.options import INDEX, LEFT_OUT, ReadOptions
from yearclass.workbench.files.text.rows import Rows, ways_to_split, without_comments
from yearclass.workbench.files.text.tables import table_in

_MOST_FILES = 300
_START = 20_000
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".prn", ".tab")


def import_stock(path: Path, options: ReadOptions) -> tuple[Stock, list[Note], list[Item]]:
    check_roles(options.roles.values())
    found = (_found_in_folder if path.is_dir() else found_in_file)(path, options)
    if not isinstance(found, Found):
        return *found, []
    if options.method:
        found.settings["method"] = options.method
    if options.framework:
        found.settings["framework"] = options.framework
    return *found.stock(options.units), found.contents()


def found_in_file(path: Path, options: ReadOptions) -> Found | tuple[Stock, list[Note]]:
    """One of our own exports is a whole stock already."""
    data = read_bytes(path)
    if is_workbook(data):
        return _found_in_workbook(path, data, options)
    return _found_in_text(path, decode(data, path.name), options)


def _obeyed(found: Found, options: ReadOptions) -> Found:
    """Refuse an answer that another program's format had no use for."""
    known = {name.casefold() for source in found.sources for name in (source, Path(source).stem)}
    for name in options.roles:
        if name.casefold() not in known:
            raise no_source(name, found.sources)
    return found


def files_behind(path: Path) -> tuple[Path, ...]:
    """The path and, if it is a Lowestoft index, the files that it lists."""
    if path.suffix.lower() == ".cfg":
        return (path.parent,)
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
    if path in configs_in(path.parent) and is_config(text):
        return _found_by_config(path, options)
    if is_asap(text):
        return _obeyed(read_asap(path, text, options), options)
    if is_noaa_vpa(text):
        return _obeyed(read_noaa_vpa(path, text, options), options)
    if (head := head_of(text)) is None:
        found = Found(path.stem, path.name)
        gather([text_part(path, text)], found, options)
        return found
    return _obeyed(_found_from_lowestoft(path, head, options), options)


def _found_by_config(path: Path, options: ReadOptions) -> Found:
    """The folder's data, with this one of its configurations."""
    others = {each.name: LEFT_OUT for each in configs_in(path.parent) if each != path}
    options = replace(options, roles={**options.roles, **others})
    heads = _lowestoft_heads(_texts(_starts(path.parent)))
    return _obeyed(lowestoft_set.read_unindexed(path.parent, heads, options), options)


def _found_from_lowestoft(path: Path, head: Head, options: ReadOptions) -> Found:
    heads = _lowestoft_heads(_texts(_starts(path.parent)))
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


def _uncommented(sheet: Rows) -> Rows:
    comments = tuple(row.cell(0) for row in sheet.rows[:100] if row.cell(0).startswith("#"))
    return replace(sheet, rows=without_comments(sheet.rows), comments=comments)


def text_part(path: Path, text: str | None = None) -> Part:
    @cache
    def read() -> str:
        return read_text(path) if text is None else text

    return Part(path.stem, path.name, lambda: ways_to_split(read(), path.name), path.name)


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


def _lowestoft_heads(texts: dict[Path, str]) -> dict[Path, Head]:
    return {path: head for path, text in texts.items() if (head := head_of(text))}


def _found_in_folder(folder: Path, options: ReadOptions) -> Found | tuple[Stock, list[Note]]:
    starts, name = _starts(folder), folder.resolve().name
    heads = _lowestoft_heads(texts := _texts(starts))
    indexes = [path for path, head in heads.items() if head.kind == "index"]
    wholes = [path for path, text in texts.items() if is_asap(text) or is_noaa_vpa(text)]
    wholes += [
        path for path, start in starts.items() if is_workbook(start) and path.suffix != ".zip"
    ]
    tables = [
        p for p in texts if p.suffix.lower() in _TABLE_SUFFIXES and p not in (*heads, *wholes)
    ]
    plain = any(_is_main_table(path, options) for path in tables)
    if len(choices := indexes or ([] if heads or plain else wholes)) > 1:
        raise StockError(
            f"{name} holds several stocks. Open one of {', '.join(p.name for p in choices)}."
        )
    if indexes:
        found = _obeyed(lowestoft_set.read_index(indexes[0], heads, options), options)
    elif heads and not plain:
        found = _obeyed(lowestoft_set.read_unindexed(folder, heads, options), options)
        for path in tables:
            if path.name not in found.sources:
                found.leave_out(path.name, "it does not start as a Lowestoft file does")
    elif wholes and not plain:
        whole = found_in_file(wholes[0], options)
        if isinstance(whole, Found) and tables:
            names = ", ".join(path.name for path in tables)
            whole.leave_out(names, f"only {wholes[0].name} is read")
        return whole
    else:
        if not tables:
            _point_inside(folder)
        found = Found(stock_name_in(folder), name)
        gather([text_part(path) for path in tables], found, options)
        wholes += heads
        if (
            any(path.stem.lower().split("_").count("caa") for path in tables)
            and "catch" in found.tables
        ):
            found.assume_plus_group()  # As frasyr, whose file names these are, does.
    for path in wholes:
        if path.name not in found.sources:
            role = table_meant(path.stem)
            needed = role not in ("", INDEX, *found.tables)
            found.leave_out(path.name, "open it on its own to read it", needed=needed)
    return found


def _point_inside(folder: Path) -> None:
    """For a folder with no tables of its own."""
    inside = (path for path in sorted(folder.iterdir())[:_MOST_FILES] if path.is_dir())
    if names := [str(path) for path in inside if not path.name.startswith(".")][:MOST_CHOICES]:
        raise StockError(
            f"{folder.resolve().name} holds no tables, and the folders in it are not searched. "
            f"Open one of them: {', '.join(names)}."
        )


def _is_main_table(path: Path, options: ReadOptions) -> bool:
    given = options.roles.get(path.name) or options.roles.get(path.stem)
    if options.catch_from in (path.name, path.stem):
        return True
    meant = meaning_of(path.stem)
    role = given or ("" if meant.landed or meant.against else meant.role)
    return role in ("catch", "start-numbers", "fishery")


def sheet_parts(sheets: dict[str, Rows]) -> list[Part]:
    kept = {name: _uncommented(rows) for name, rows in sheets.items()}
    return [
        Part(name, rows.name, partial(list, [rows]), name, rows.hidden)
        for name, rows in kept.items()
        if rows.rows
    ]


def _found_in_workbook(
    path: Path, data: bytes, options: ReadOptions
) -> Found | tuple[Stock, list[Note]]:
    sheets, notes = read_sheets(path, data)
    if STOCK_FILE not in sheets:
        found = Found(path.stem, path.name, notes=notes)
        gather(sheet_parts(sheets), found, options)
        return found
    # One of our own exports. Each cell of its description is between bars, to keep its spaces.
    lines = ("".join(cell[1:-1] for cell in row.cells) for row in sheets[STOCK_FILE].rows)
    tables = {}
    for part in sheet_parts(sheets):
        if input_named(part.name):
            tables[part.name], more = table_in(
                part.ways(), part.origin, find_input(part.name), options
            )
            notes += more
    check_tables(tables, path.name)
    return Stock(tables=tables, **{"name": path.stem, **read_description("\n".join(lines))}), notes


def import_table(path: Path, name: str, options: ReadOptions) -> tuple[Table, list[Note]]:
    """One input table from a file: the only one in it, or the one named for that table."""
    data, declared = read_bytes(path), find_input(name)
    if is_workbook(data):
        sheets, notes = read_sheets(path, data)
        table, more = _table_among(sheet_parts(sheets), path, name, options)
        return table, notes + more
    text = decode(data, path.name)
    if (
        (head := head_of(text))
        and head.kind == "data"
        and (name == "fishery" or isinstance(declared, ByAge))
    ):
        found = Found("", "")
        table, _ = read_data(path, "landings" if name == "fishery" else name, found, options)
        return table, found.notes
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
        choices = {f"{p.source}={name}": described(p) for p in (chosen or pieces)[:MOST_CHOICES]}
        raise Ambiguous(f"{path.name}: which table is {name}?", "read", choices)
    return table_in(chosen[0].ways(), chosen[0].origin, find_input(name), options)
