"""A stock on disk: stock.toml beside one CSV file for each table."""

import re
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from yearclass.workbench.files.decoding import read_text
from yearclass.workbench.files.rows import ReadOptions
from yearclass.workbench.files.tables import read_table, table_as_csv
from yearclass.workbench.inputs import INPUTS, find_input
from yearclass.workbench.problems import Note, StockError, unknown
from yearclass.workbench.settings.catalogue import SETTINGS, find_setting
from yearclass.workbench.stock import Stock
from yearclass.workbench.table import Table

FORMAT = 1
STOCK_FILE = "stock.toml"
SAMPLES = Path(__file__).resolve().parents[2] / "sample_data"

_KEYS = {"format": int, "name": str, "source": str, "assumed": dict, "settings": dict}


def read_folder(folder: Path, options: ReadOptions) -> tuple[Stock, list[Note]]:
    """Read a stock folder. Without stock.toml, its tables open with default settings."""
    described = _read_description(folder / STOCK_FILE) if (folder / STOCK_FILE).exists() else {}
    tables, notes = {}, []
    for name, declared in INPUTS.items():
        if (path := folder / f"{name}.csv").exists():
            tables[name], found = read_table(path, declared, options)
            notes += found
    check_tables(tables, str(folder))
    stock = Stock(
        name=described.get("name", folder.resolve().name),
        source=described.get("source", ""),
        tables=tables,
        settings=described.get("settings", {}),
        assumed=described.get("assumed", {}),
    )
    return stock, notes


def check_tables(tables: Mapping[str, Table], where: str) -> None:
    if "catch" not in tables:
        raise StockError(f"{where} has no catch.csv.")
    if tables["catch"].same_every_year or len(tables["catch"].rows) < 2:
        raise StockError(f"{where}: the catch needs two or more ages, and a column for each year.")


def _read_description(path: Path) -> dict[str, Any]:
    text = read_text(path)
    try:
        described = tomllib.loads(text)
        version = described.get("format")
        if isinstance(version, int) and version > FORMAT:
            raise StockError(
                f"it has format {version}, and this yearclass reads up to {FORMAT}. "
                "Upgrade yearclass to open it."
            )
        for key, value in described.items():
            if key in SETTINGS:
                raise StockError(f'"{key}" belongs under [settings].')
            if key not in _KEYS:
                raise unknown("key", key, _KEYS)
            if not isinstance(value, _KEYS[key]):
                wanted = {int: "a whole number", str: "text in quotes", dict: f"a section, [{key}]"}
                raise StockError(f'"{key}" must be {wanted[_KEYS[key]]}.')
        if version != FORMAT:
            raise StockError(f'its first line should be "format = {FORMAT}".')
        given = described.get("settings", {}).items()
        described["settings"] = {key: find_setting(key).read(value) for key, value in given}
        reasons = described.get("assumed", {}).items()
        described["assumed"] = {find_input(name).name: str(reason) for name, reason in reasons}
    except (ValueError, RecursionError) as error:
        raise StockError(f"{path.name}: {error}") from None
    return described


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
    files[STOCK_FILE] = _description(stock, read_text(path) if path.exists() else "")
    return files


def _description(stock: Stock, existing: str) -> str:
    """stock.toml, keeping the comments and the layout of the one that is there."""
    import tomlkit

    try:
        document = tomlkit.parse(existing)
    except ValueError:
        document = tomlkit.document()
    settings = {key: _stored(stock.settings[key]) for key in SETTINGS if key in stock.settings}
    wanted = {"format": FORMAT, "name": stock.name, "source": stock.source}
    wanted |= {"assumed": dict(stock.assumed), "settings": settings}
    _update(document, {key: value for key, value in wanted.items() if value or key == "name"})
    return tomlkit.dumps(document)


def _stored(value: object) -> object:
    if isinstance(value, tuple):
        return value[0] if len(value) == 1 else list(value)
    return value


def _update(section: Any, wanted: Mapping[str, object]) -> None:
    for key in [key for key in section if key not in wanted]:
        del section[key]
    for key, value in wanted.items():
        if isinstance(value, dict) and isinstance(section.get(key), dict):
            _update(section[key], value)
        elif section.get(key) != value:
            section[key] = value
