"""Writes an export or a report, whole or not at all."""

from collections.abc import Collection, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Literal

from yearclass.workbench.catalogue import input_named
from yearclass.workbench.core.problems import Exists, Note, StockError
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.files.description import STOCK_FILE, read_description
from yearclass.workbench.files.folder import (
    cannot_write,
    check_links,
    is_stock_folder,
    outside_samples,
    stock_files,
)
from yearclass.workbench.files.formats.sam.config import USUAL_NAME
from yearclass.workbench.files.saving import Files, change_files, files_in, replace_file
from yearclass.workbench.files.text.decoding import read_text
from yearclass.workbench.files.text.tables import table_as_csv
from yearclass.workbench.files.writers import contents, earlier
from yearclass.workbench.files.writers.flr import flr_frame
from yearclass.workbench.files.writers.lowestoft import INDEX, lowestoft_files
from yearclass.workbench.files.writers.report import report
from yearclass.workbench.files.writers.sag import Submitter, sag_xml
from yearclass.workbench.files.writers.sam import sam_files
from yearclass.workbench.files.writers.statement import advice_sentence, method_sentence

Format = Literal["csv", "xlsx", "lowestoft", "sam", "flr", "sag"]
OTHER_PROGRAMS = ("lowestoft", "sam", "flr", "sag")
"""The formats whose warnings say where that program's results will differ from ours."""
_INDEX_SUFFIXES = (".txt", ".dat", ".low", ".idx")


class FolderNote(Note):
    """What an export did to the files that were there, and not something about the stock."""


def format_of(out: Path) -> Format:
    suffix = out.suffix.lower()
    if suffix in (".xls", ".ods", ".html"):
        raise StockError("Export to a name ending in .xlsx, or to a folder for CSV files.")
    if suffix == ".csv":
        return "flr"
    if suffix == ".xml":
        return "sag"
    if suffix == ".cfg":
        return "sam"
    return "xlsx" if suffix == ".xlsx" else "lowestoft" if suffix in _INDEX_SUFFIXES else "csv"


def export_stock(
    analysis: Analysis,
    out: Path,
    format: Format | None = None,
    *,
    overwrite: bool = False,
    stock_code: str = "",
    contact: str = "",
) -> list[Note]:
    """Write the export, and return its notes.

    `out` is a folder, a workbook, FLR's .csv, a Lowestoft index file, SAM's .cfg, or the .xml of
    ICES's Standard Graphs, which alone has a `stock_code` and a `contact`.
    """
    stock, format = analysis.stock, format or format_of(out)
    if (stock_code or contact) and format != "sag":
        raise StockError(
            "A stock code and a contact are only for ICES's Standard Graphs: NAME.xml."
        )
    try:
        out = outside_samples(out)
        if format == "lowestoft":
            texts, notes = lowestoft_files(stock)
            if out.suffix.lower() in _INDEX_SUFFIXES and not out.is_dir():
                index = texts.pop(INDEX)
                if out.name in texts:
                    raise StockError(
                        f"{out.name} is a data file of the Lowestoft set. Choose another name."
                    )
                texts[out.name], out = index, out.parent
            return notes + _write_files(out, format, {}, dict(texts), overwrite)
        if format == "sam":
            texts, notes = sam_files(stock)
            if out.suffix.lower() == ".cfg" and not out.is_dir():
                texts[out.name], out = texts.pop(USUAL_NAME), out.parent
            return notes + _write_files(out, format, {}, dict(texts), overwrite)
        if format == "flr":
            _check_not_a_table(out)
            text, notes = flr_frame(analysis)
            _write_file(out, text.encode(), overwrite)
            return notes
        if format == "sag":
            text, notes = sag_xml(analysis, Submitter(stock_code, contact))
            _write_file(out, text.encode(), overwrite)
            return notes
        sheets, notes = contents.results(analysis)
        tables = {name: sheet.table for name, sheet in sheets.items()}
        if format == "xlsx":
            from yearclass.workbench.files.writers.workbook import workbook

            said = [advice_sentence(analysis, sheets), method_sentence(analysis)]
            _write_file(out, workbook(stock, tables, notes, *said), overwrite)
        else:
            files: Files = {f"{name}.csv": table_as_csv(table) for name, table in tables.items()}
            inputs, said = _inputs(stock, out)
            notes += _write_files(out, format, inputs, files, overwrite, said)
    except (OSError, RuntimeError) as error:
        raise cannot_write(out, error) from None
    return notes


def write_report(
    analysis: Analysis,
    out: Path,
    read: Iterable[Note] = (),
    *,
    overwrite: bool = False,
    biology: bool = False,
    asked: Collection[str] | None = None,
) -> list[Note]:
    """An earlier report of ours is replaced without asking."""
    try:
        out = outside_samples(out)
        overwrite |= earlier.is_our_report(out)
        page, notes = report(analysis, read, biology=biology, asked=asked)
        _write_file(out, page.encode(errors="replace"), overwrite)
    except (OSError, RuntimeError) as error:
        raise cannot_write(out, error) from None
    return notes


def _check_not_a_table(path: Path) -> None:
    if path.suffix == ".csv" and input_named(path.stem) and is_stock_folder(path.parent):
        raise StockError(f"{path} would be read as a table of that stock. Choose another name.")


def _write_file(path: Path, data: bytes, overwrite: bool) -> None:
    if path.exists() and not path.is_file():
        raise StockError(f"{path} is not an ordinary file.")
    if path.exists() and not overwrite:
        raise Exists(f"{path} already exists.")
    path.parent.mkdir(parents=True, exist_ok=True)
    replace_file(path, data)


def _inputs(stock: Stock, folder: Path) -> tuple[Files, list[str]]:
    """Return the stock's own files, and warnings about the files already in the folder."""
    same_stock = False
    if ours := is_stock_folder(folder):
        with suppress(StockError):
            described = read_description(read_text(files_in(folder)[STOCK_FILE]))
            same_stock = described.get("name") == stock.name
    files, losses = stock_files(stock, folder, keep_layout=same_stock)
    said = list(losses.values())
    others = [name for name, content in files.items() if content is None]
    if others and not ours:
        said = [line for name, line in losses.items() if name not in others]
        said.append(
            f"Left in place, but not part of this export: {', '.join(others)}. "
            "Move them away, or they will be read as part of the stock."
        )
        files = {name: content for name, content in files.items() if content is not None}
    return files, said


def _write_files(
    folder: Path,
    format: Format,
    inputs: Files,
    made: Files,
    overwrite: bool,
    said: Iterable[str] = (),
) -> list[Note]:
    """`made` are the files that a later export replaces or removes."""
    stale, doubtful = earlier.left_behind(folder, format, made)
    files = inputs | made | dict.fromkeys(stale)
    tables = [name for name, content in inputs.items() if content is None]
    if not overwrite and (taken := [name for name in files if (folder / name).exists()]):
        deleting = f" Replacing it deletes {', '.join(tables)}." if tables else ""
        raise Exists(" ".join([f"{folder} already holds {taken[0]}.{deleting}", *said]))
    check_links(folder, files)
    change_files(folder, files | earlier.record_of(format, made))
    listed = {
        "Deleted, as this stock has no such table": tables,
        "Deleted, as left from an earlier export": stale,
        "Left in place, but not from this run": doubtful,
    }
    lines = [f"{what}: {', '.join(names)}." for what, names in listed.items() if names]
    return [FolderNote("warning", text) for text in (*lines, *said)]
