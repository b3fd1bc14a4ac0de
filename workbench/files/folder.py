"""A stock on disk: stock.toml beside one CSV file for each table."""

import math
import os
import re
import warnings
from collections.abc import Callable, Container, Mapping
from difflib import get_close_matches
from itertools import count
from pathlib import Path

from yearclass.workbench.catalogue import INPUTS, find_input, input_named
from yearclass.workbench.core.problems import Exists, Note, StockError
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import Table, differing
from yearclass.workbench.core.wording import name_cells
from yearclass.workbench.data.gear_sets import share_of_total, under_totals
from yearclass.workbench.data.gears import gear_of, gears_in, is_gear_catch
from yearclass.workbench.data.inputs import main_table_of
from yearclass.workbench.files import saving
from yearclass.workbench.files.description import STOCK_FILE, description, read_description
from yearclass.workbench.files.rewriting import rewritten, table_from
from yearclass.workbench.files.saving import Files, change_files, files_in, real_path
from yearclass.workbench.files.text.decoding import read_bytes, read_text
from yearclass.workbench.files.text.options import ReadOptions
from yearclass.workbench.files.text.tables import read_table, table_as_csv

SAMPLES = Path(__file__).resolve().parents[2] / "sample_data"
_ANY_STOCKS = re.compile(r"inputs?|(in|input|raw)?[ _-]?data", re.IGNORECASE)
_MOST_SHARE = 1.5
"""Files that add up to more times the total than this are taken for versions of it."""


def is_stock_folder(folder: Path) -> bool:
    return folder.is_dir() and STOCK_FILE in files_in(folder)


def stock_name_in(folder: Path) -> str:
    """Return the folder's name or, if that is generic like "input", a parent folder's name."""
    whole = folder.resolve()
    names = (each.name for each in (whole, *whole.parents))
    return next(name for name in names if not _ANY_STOCKS.fullmatch(name)) or whole.name


def _named_as_tables(files: Mapping[str, Path]) -> dict[str, Path]:
    named = {path.stem: path for name, path in files.items() if name.endswith(".csv")}
    return {name: path for name, path in named.items() if input_named(name)}


def _table_files(files: Mapping[str, Path], written: Container[str]) -> dict[str, Path]:
    """Return the files that a save replaces or deletes. Others may only be named like a gear's."""
    named = _named_as_tables(files)
    gears = _read_gears(named, ReadOptions())[0]
    return {n: path for n, path in named.items() if n in gears or n in written or not gear_of(n)}


def _read_gears(
    files: Mapping[str, Path], options: ReadOptions
) -> tuple[dict[str, Table], list[Note]]:
    """Return the gears' tables. A file that cannot be a part of the catch is left out."""
    names = [name for name in files if gear_of(name)]
    tables, notes, faults = dict[str, Table](), list[Note](), dict[str, str]()
    for name in (*names, *({"catch"} & files.keys())) if names else ():
        try:
            table, found = read_table(files[name], find_input(name), options)
        except (StockError, OSError) as error:
            faults[name] = str(error)
            continue
        if table.same_every_year and not name.startswith("weights-"):
            faults[name] = "It has no column for each year."
        else:
            tables[name] = table
            notes += found if gear_of(name) else []
    gears = gears_in(tables)
    is_set = "catch" in tables and len(gears) > 1
    if not is_set:
        why = "Catch by gear needs catch.csv, and the catch of two or more gears."
    elif (share := share_of_total(tables)) > _MOST_SHARE:
        why = "The gears add up to far more than catch.csv."
    elif any(map(is_gear_catch, faults)) and not math.isclose(share, 1):
        why = "The gears that can be read do not add up to catch.csv."
    else:
        why = ""
    kept = {}
    for name in names:
        lacks = "" if gear_of(name) in gears else f"There is no catch for {gear_of(name)}."
        if name.startswith("weights-") and "weights" not in files:
            lacks = "There is no weights.csv."
        if fault := faults.get(name) or why or lacks:
            text = f"{name}.csv is not read as a gear's table. {fault}"
            notes.append(Note("warning" if len(gears) + len(faults) > 1 else "left out", text))
        else:
            kept[name] = tables[name]
    return kept, notes


def read_folder(folder: Path, options: ReadOptions) -> tuple[Stock, list[Note]]:
    files = files_in(folder)
    described = read_description(read_text(files[STOCK_FILE]))
    tables, notes = {}, interrupted_save_notes(folder)
    for name, path in (named := _named_as_tables(files)).items():
        if not gear_of(name):
            tables[name], found = read_table(path, find_input(name), options)
            notes += found
    lacking = [f"{name}.csv" for name in INPUTS if name not in tables]
    for name, path in files.items():
        if path.stem not in named and (close := get_close_matches(name.lower(), lacking, 1, 0.9)):
            notes.append(Note("warning", f"{name} is not read. Should it be {close[0]}?"))
    check_tables(tables, str(folder))
    gears, left_out = _read_gears(named, options)
    tables, at_odds = under_totals(tables | gears)
    notes += left_out + at_odds
    return Stock(tables=tables, **{"name": stock_name_in(folder), **described}), notes


def interrupted_save_notes(folder: Path) -> list[Note]:
    """Return warnings about an interrupted save, and about files that were edited after it."""
    messages = []
    for name, saved in saving.edited_after_interruption(folder).items():
        text = f"{name} was changed after an interrupted save, and is used as it is now."
        if saved is None:
            messages.append(f"{text} That save would have removed it.")
            continue
        aside = name + saving.SET_ASIDE
        hidden = ""
        if saved.name != aside:
            hidden = f" ({saved.parent.name}/{name} until the app opens it)"
        messages.append(
            f"{text} That save's version{_differs(folder / name, saved)} is in {aside}{hidden}. "
            "Take what you need from it, then delete it."
        )
    if doubtful := saving.possibly_edited(folder):
        messages.append(
            f"A save was interrupted. Its version of {', '.join(doubtful)} is used, as nothing "
            "shows a later edit. The app keeps the other version, with the ending .replaced."
        )
    return [Note("warning", text) for text in messages]


def _differs(path: Path, other: Path) -> str:
    if not (path.is_file() and other.is_file() and input_named(path.stem)):
        return ""
    one, two = (table_from(read_bytes(each), path.stem) for each in (path, other))
    if not (one and two and one != two and one.same_layout(two) and one.row_name == "age"):
        return ""
    return f", which differs at {name_cells(one.cells_where(differing(one.values, two.values)))},"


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
    """Return a safe file name made from a stock's name."""
    return "-".join(re.findall(r"[^\W_]+", name.lower()))[:60] or "stock"


def free_name(name: str, ending: str = "", usable: Callable[[Path], bool] | None = None) -> str:
    """Return an unused, writable path made from a stock's name. `usable` may allow a used one."""
    here = os.access(".", os.W_OK) and not _in_samples(Path())
    stem = ("" if here else "~/") + folder_name_for(name)
    for number in count(1):
        text = f"{stem}-{number}{ending}" if number > 1 else stem + ending
        path = Path(os.path.expanduser(text))  # noqa: PTH111
        if not os.path.lexists(path) or (usable and usable(path)):
            break
    return text


def _in_samples(path: Path) -> bool:
    try:
        return real_path(path).is_relative_to(SAMPLES)
    except OSError:  # The current folder is gone.
        return True


def outside_samples(path: Path) -> Path:
    if (path := path.expanduser()).resolve().is_relative_to(SAMPLES):
        raise StockError("Samples are never overwritten. Choose a folder of your own.")
    return path


def writable_folder(folder: str | Path, *, overwrite: bool) -> Path:
    """Refuse a sample's folder, and one that holds files unless `overwrite`."""
    try:
        folder = outside_samples(Path(folder))
        if not overwrite and folder.is_dir() and files_in(folder):
            raise StockError(f"{folder} already holds files. Choose a new or empty folder.")
    except (OSError, RuntimeError) as error:
        raise cannot_write(folder, error) from None
    return folder


def cannot_write(path: str | Path, error: Exception) -> StockError:
    return StockError(f"Cannot write {path}: {getattr(error, 'strerror', None) or error}.")


def save_stock(stock: Stock, folder: str | Path, *, overwrite: bool = False) -> None:
    """Write a stock folder, whole or not at all. One with files in it needs `overwrite`.

    That replaces the stock there, with all its tables, and leaves other files alone. What its
    files hold that cannot be kept is first reported through the `warnings` module.
    """
    try:
        check_replaceable(stock, folder, overwrite=overwrite)
    except Exists as error:
        raise Exists(f"{error} Pass overwrite=True to replace it.") from None
    write_stock(stock, folder, overwrite, lambda text: warnings.warn(text, stacklevel=4))


def check_replaceable(stock: Stock, folder: str | Path, *, overwrite: bool) -> list[str]:
    """Refuse to replace files that are not a stock's. Return the files that would be deleted."""
    folder = writable_folder(folder, overwrite=True)
    try:
        files = files_in(folder) if folder.is_dir() else {}
        tables = _table_files(files, stock.tables)
        if STOCK_FILE not in files:
            if overwrite and tables:
                raise _not_ours(folder, f"it holds {next(iter(tables))}.csv, but no {STOCK_FILE}.")
            return []
        if not overwrite:
            raise Exists(f"{folder} already holds files: it is a stock folder.")
        try:
            read_description(read_text(files[STOCK_FILE]))
        except StockError as error:
            raise _not_ours(folder, str(error)) from None
        stale = {name: path for name, path in tables.items() if name not in stock.tables}
        for name, path in stale.items():
            if path.exists() and table_from(read_bytes(path), name) is None:
                why = f"{name}.csv has a table's name, but cannot be read as a table. Move it."
                raise StockError(f"{folder} is not replaced: {why}")
    except OSError as error:
        raise cannot_write(folder, error) from None
    return [f"{name}.csv" for name in stale]


def _not_ours(folder: Path, why: str) -> StockError:
    return StockError(f"Only a stock folder is replaced, and {folder} does not open as one: {why}")


def write_stock(
    stock: Stock,
    folder: str | Path,
    overwrite: bool,
    before_dropping: Callable[[str], object] | None,
) -> None:
    folder = writable_folder(folder, overwrite=overwrite)
    try:
        files, dropped = stock_files(stock, folder)
        if dropped and before_dropping:
            before_dropping(" ".join(dropped.values()))
        change_files(folder, files)
    except OSError as error:
        raise cannot_write(folder, error) from None


def stock_files(
    stock: Stock, folder: Path, *, keep_layout: bool = True
) -> tuple[Files, dict[str, str]]:
    """Return each file's content (None to remove it), and a sentence for each that loses some."""
    existing = files_in(folder) if folder.is_dir() else {}
    old, dropped = _table_files(existing, stock.tables), dict[str, str]()
    files: Files = {}
    for name in {**stock.tables, **old}:
        file, table = f"{name}.csv", stock.tables.get(name)
        if name not in old or not old[name].exists():
            files[file] = table_as_csv(table) if table else None
            continue
        files[file], lost = rewritten(old[name], name, table, keep_layout=keep_layout)
        if lost:
            dropped[file] = f"{file} loses {lost}."
    was = read_text(existing[STOCK_FILE]) if STOCK_FILE in existing else ""
    files[STOCK_FILE] = text = description(stock, was)
    if was:
        data = read_bytes(existing[STOCK_FILE])
        ends = "\r\n" if b"\r\n" in data else "\n"
        files[STOCK_FILE] = data if text == was else text.replace("\n", ends)
    check_links(folder, files)
    return files, dropped


def check_links(folder: Path, files: Files) -> None:
    """Refuse to write through a symbolic link to a sample, or to another of these files."""
    first: dict[Path, str] = {}
    digests = {name: "" if new is None else saving.digest(new) for name, new in files.items()}
    for name, content in files.items():
        if content is None and (folder / name).is_symlink():
            continue
        target = real_path(folder / name)
        other = first.setdefault(target, name)
        if digests[other] != digests[name]:
            fault = f"{other} and {name} are links to one file, but now differ"
        elif _in_samples(target) and saving.digest(target) != digests[name]:
            fault = f"{name} is a link to a sample, and samples are never overwritten"
        else:
            continue
        raise StockError(f"{fault}. Put a copy in place of the link, or use a new folder.")
