"""Writes an export or a report, whole or not at all."""

from collections.abc import Iterable
from pathlib import Path
from typing import Literal

from yearclass.workbench.analysis.stages import Analysis
from yearclass.workbench.exports import contents
from yearclass.workbench.exports.lowestoft import INDEX, lowestoft_files
from yearclass.workbench.exports.report import GENERATOR, report
from yearclass.workbench.files.folder import SAMPLES, cannot_write, stock_files
from yearclass.workbench.files.saving import change_files, files_in, replace_file
from yearclass.workbench.files.tables import table_as_csv
from yearclass.workbench.problems import Exists, Note, StockError

Format = Literal["csv", "xlsx", "lowestoft"]
_INDEX_SUFFIXES = (".txt", ".dat", ".low", ".idx")


def format_of(out: Path) -> Format:
    suffix = out.suffix.lower()
    if suffix in (".xls", ".ods", ".csv", ".html"):
        raise StockError("Export to a name ending in .xlsx, or to a folder for CSV files.")
    return "xlsx" if suffix == ".xlsx" else "lowestoft" if suffix in _INDEX_SUFFIXES else "csv"


def export_stock(
    analysis: Analysis, out: Path, format: Format | None = None, *, overwrite: bool = False
) -> list[Note]:
    """`out` is a folder, a workbook, or the index file of a Lowestoft set. Returns the notes."""
    stock, format = analysis.stock, format or format_of(out)
    try:
        out = _outside_samples(out)
        if format == "lowestoft":
            texts, notes = lowestoft_files(stock)
            if out.suffix.lower() in _INDEX_SUFFIXES and not out.is_dir():
                index = texts.pop(INDEX)
                if out.name in texts:
                    raise StockError(f"{out.name} is the name of one of the set's own files.")
                texts[out.name], out = index, out.parent
            _write_files(out, dict(texts), overwrite)
            return notes
        sheets, notes = contents.results(analysis)
        tables = {name: sheet.table for name, sheet in sheets.items()}
        if format == "xlsx":
            from yearclass.workbench.exports.workbook import workbook

            _write_file(out, workbook(stock, tables, notes), overwrite)
        else:
            files = {f"{name}.csv": table_as_csv(table) for name, table in tables.items()}
            existing = files_in(out) if out.is_dir() else {}
            _write_files(out, stock_files(stock, existing) | files, overwrite)
    except (OSError, RuntimeError) as error:
        raise cannot_write(out, error) from None
    return notes


def write_report(
    analysis: Analysis, out: Path, read: Iterable[Note] = (), *, overwrite: bool = False
) -> list[Note]:
    """An earlier report of ours is replaced without asking."""
    try:
        out = _outside_samples(out)
        if out.is_file():
            with out.open("rb") as file:
                overwrite |= GENERATOR.encode() in file.read(500)
        page, notes = report(analysis, read)
        _write_file(out, page.encode(errors="replace"), overwrite)
    except (OSError, RuntimeError) as error:
        raise cannot_write(out, error) from None
    return notes


def _outside_samples(out: Path) -> Path:
    if (out := out.expanduser()).resolve().is_relative_to(SAMPLES):
        raise StockError("Samples are never overwritten. Choose a folder of your own.")
    return out


def _write_file(path: Path, data: bytes, overwrite: bool) -> None:
    if path.exists() and not path.is_file():
        raise StockError(f"{path} is not an ordinary file.")
    if path.exists() and not overwrite:
        raise Exists(f"{path} already exists.")
    path.parent.mkdir(parents=True, exist_ok=True)
    replace_file(path, data)


def _write_files(folder: Path, files: dict[str, str | None], overwrite: bool) -> None:
    if not overwrite and (taken := [name for name in files if (folder / name).exists()]):
        raise Exists(f"{folder} already holds {taken[0]}.")
    change_files(folder, files)
