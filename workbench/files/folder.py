"""A stock on disk: stock.toml beside one CSV file for each table."""

import re
from collections.abc import Mapping
from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path

from yearclass.workbench.files.decoding import read_text
from yearclass.workbench.files.description import STOCK_FILE, description, read_description
from yearclass.workbench.files.options import ReadOptions
from yearclass.workbench.files.saving import change_files, files_in
from yearclass.workbench.files.tables import read_table, table_as_csv
from yearclass.workbench.inputs.catalogue import INPUTS, find_input, input_named
from yearclass.workbench.problems import Note, StockError
from yearclass.workbench.stock import Stock, main_table_of
from yearclass.workbench.table import Table

SAMPLES = Path(__file__).resolve().parents[2] / "sample_data"


def is_stock_folder(folder: Path) -> bool:
    return folder.is_dir() and STOCK_FILE in files_in(folder)


def _table_files(files: Mapping[str, Path]) -> dict[str, Path]:
    named = {path.stem: path for name, path in files.items() if name.endswith(".csv")}
    return {name: path for name, path in named.items() if input_named(name)}


def read_folder(folder: Path, options: ReadOptions) -> tuple[Stock, list[Note]]:
    files = files_in(folder)
    described = read_description(read_text(files[STOCK_FILE]))
    tables, notes = {}, []
    for name, path in _table_files(files).items():
        tables[name], found = read_table(path, find_input(name), options)
        notes += found
    lacking = [f"{name}.csv" for name in INPUTS if name not in tables]
    for name, path in files.items():
        if path.stem not in tables and (close := get_close_matches(name.lower(), lacking, 1, 0.9)):
            notes.append(Note("warning", f"{name} is not read. Should it be {close[0]}?"))
    check_tables(tables, str(folder))
    return Stock(tables=tables, **{"name": folder.resolve().name, **described}), notes


def check_tables(tables: Mapping[str, Table], where: str) -> None:
    if not (main := main_table_of(tables)):
        raise StockError(
            f"{where} has no catch.csv, fishery.csv with weights, or start-numbers.csv."
        )
    for name, table in tables.items():
        by_year = name in ("catch", "start-numbers")
        if (by_year and table.same_every_year) or (name == main and len(table.rows) < 2):
            raise StockError(f"{where}: {name} needs two or more ages, and a column for each year.")
        if table.same_every_year and getattr(find_input(name), "own_extent", False):
            raise StockError(f"{where}: {name} needs a column for each year.")


def folder_name_for(name: str) -> str:
    """A harmless file name made from a stock's name."""
    return "-".join(re.findall(r"[^\W_]+", name.lower()))[:60] or "stock"


def writable_folder(folder: str | Path, *, overwrite: bool) -> Path:
    """Refuse a sample's folder, and one that holds files unless `overwrite`."""
    try:
        folder = Path(folder).expanduser()
        if folder.resolve().is_relative_to(SAMPLES):
            raise StockError("Samples are never overwritten. Choose a folder of your own.")
        if not overwrite and folder.is_dir() and files_in(folder):
            raise StockError(f"{folder} already holds files. Choose a new or empty folder.")
    except (OSError, RuntimeError) as error:
        raise cannot_write(folder, error) from None
    return folder


def cannot_write(path: str | Path, error: Exception) -> StockError:
    return StockError(f"Cannot write {path}: {getattr(error, 'strerror', None) or error}.")


def save_stock(stock: Stock, folder: str | Path, *, overwrite: bool = False) -> None:
    """Write a stock folder, whole or not at all. One with files in it needs `overwrite`."""
    folder = writable_folder(folder, overwrite=overwrite)
    try:
        change_files(folder, stock_files(stock, files_in(folder) if folder.is_dir() else {}))
    except OSError as error:
        raise cannot_write(folder, error) from None


def stock_files(stock: Stock, existing: Mapping[str, Path]) -> dict[str, str | None]:
    """The text of each file to write, or None for one to remove."""
    old = _table_files(existing)
    files: dict[str, str | None] = {f"{name}.csv": None for name in old if name not in stock.tables}
    for name, table in stock.tables.items():
        comments = ""
        if name in old:
            with suppress(StockError):
                lines = read_text(old[name]).splitlines()
                comments = "".join(f"{line}\n" for line in lines if line.startswith("#"))
                if read_table(old[name], find_input(name), ReadOptions())[0] == table:
                    continue
        files[f"{name}.csv"] = comments + table_as_csv(table)
    was = read_text(existing[STOCK_FILE]) if STOCK_FILE in existing else ""
    return files | {STOCK_FILE: description(stock, was)}
