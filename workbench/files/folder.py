"""A stock on disk: stock.toml beside one CSV file for each table."""

import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from yearclass.workbench.files.decoding import read_text
from yearclass.workbench.files.description import STOCK_FILE, description, read_description
from yearclass.workbench.files.rows import ReadOptions
from yearclass.workbench.files.tables import read_table, table_as_csv
from yearclass.workbench.inputs.catalogue import INPUTS
from yearclass.workbench.problems import Note, StockError
from yearclass.workbench.stock import MAIN_TABLES, Stock
from yearclass.workbench.table import Table

SAMPLES = Path(__file__).resolve().parents[2] / "sample_data"


def read_folder(folder: Path, options: ReadOptions) -> tuple[Stock, list[Note]]:
    """Read a stock folder. Without stock.toml, its tables open with default settings."""
    path = folder / STOCK_FILE
    described = read_description(read_text(path)) if path.exists() else {}
    tables, notes = {}, []
    for name, declared in INPUTS.items():
        if (path := folder / f"{name}.csv").exists():
            tables[name], found = read_table(path, declared, options)
            notes += found
    check_tables(tables, str(folder))
    return Stock(tables=tables, **{"name": folder.resolve().name, **described}), notes


def check_tables(tables: Mapping[str, Table], where: str) -> None:
    main = next((name for name in MAIN_TABLES if name in tables), None)
    if main is None:
        raise StockError(f"{where} has no catch.csv, and no start-numbers.csv.")
    for name in MAIN_TABLES:
        if name in tables and (tables[name].same_every_year or len(tables[name].rows) < 2):
            raise StockError(f"{where}: {name} needs two or more ages, and a column for each year.")


def folder_name_for(name: str) -> str:
    """A harmless file name made from a stock's name."""
    return "-".join(re.findall(r"[^\W_]+", name.lower()))[:60] or "stock"


def save_stock(stock: Stock, folder: str | Path, *, overwrite: bool = False) -> None:
    """Write a stock folder. One that holds files already is refused unless `overwrite`."""
    folder = Path(folder).expanduser()
    try:
        if folder.resolve().is_relative_to(SAMPLES):
            raise StockError("Samples are never overwritten. Save to a folder of your own.")
        if not overwrite and folder.is_dir() and any(folder.iterdir()):
            raise StockError(f"{folder} already holds files. Choose a new or empty folder.")
        folder.mkdir(parents=True, exist_ok=True)
        for name, text in _changed_files(stock, folder).items():
            if text is None:
                (folder / name).unlink()
            else:
                (staged := folder / f".{name}.new").write_text(text, encoding="utf-8")
                staged.replace(folder / name)
    except OSError as error:
        raise StockError(f"Cannot save to {folder}: {error.strerror}.") from None


def _changed_files(stock: Stock, folder: Path) -> dict[str, str | None]:
    """The text of each file to write, or None for one to remove."""
    files: dict[str, str | None] = {}
    for name, declared in INPUTS.items():
        path, table = folder / f"{name}.csv", stock.tables.get(name)
        comments = ""
        if table and path.exists():
            with suppress(StockError):
                lines = read_text(path).splitlines()
                comments = "".join(f"{line}\n" for line in lines if line.startswith("#"))
                if read_table(path, declared, ReadOptions())[0] == table:
                    continue
        if table or path.exists():
            files[path.name] = comments + table_as_csv(table) if table else None
    path = folder / STOCK_FILE
    files[STOCK_FILE] = description(stock, read_text(path) if path.exists() else "")
    return files
