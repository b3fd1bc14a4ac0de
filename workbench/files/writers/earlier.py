"""What an earlier export left in a folder, so that the next does not mix with it."""

import csv
import json
import re
import zipfile
from contextlib import suppress
from pathlib import Path

from yearclass.workbench.catalogue import results_of
from yearclass.workbench.files.description import STOCK_FILE
from yearclass.workbench.files.saving import Files, digest, digests_in, files_in
from yearclass.workbench.methods.data_fits import RESIDUALS

_ONE_EXPORT_SECONDS = 10
GENERATOR = '<meta name="generator" content="yearclass">'

_OUR_INDEX = re.compile(rb".*\n1\ncaton\.txt\n(\w+\.txt\n)+(\*{4}\n){2}(?P<tuning>fleet\.txt)\n")


def _record(format: str) -> str:
    return f".yearclass-{format}-export"


def record_of(format: str, written: Files) -> Files:
    """Return a hidden file that lets the next export tell these files from the analyst's."""
    digests = {name: digest(text) for name, text in written.items() if text is not None}
    return {_record(format): json.dumps(digests, indent=0)}


def left_behind(folder: Path, format: str, written: Files) -> tuple[list[str], list[str]]:
    """Return the files that this export does not write: those surely ours, and possibly ours."""
    if not folder.is_dir():
        return [], []
    files = {name: path for name, path in files_in(folder).items() if path.is_file()}
    others = {name: path for name, path in files.items() if name not in written}
    recorded = digests_in(folder / _record(format))
    if format == "csv":
        names = {f"{result.name}.csv" for result in results_of(None)}
        alike = [
            name
            for name in others
            if name in names or (name.startswith(RESIDUALS) and name.endswith(".csv"))
        ]
    elif format == "sam":
        alike = [name for name in others if name.endswith(("_weight.dat", ".cfg"))]
    else:
        alike = [name for name in others if name == "fleet.txt"]
    if recorded is not None:
        alike += [name for name in others if name in recorded and name not in alike]
        ours = [name for name in alike if recorded.get(name) == digest(others[name])]
    elif format == "csv":
        beside = [files[name] for name in written if name in files and STOCK_FILE in files]
        ours = [name for name in alike if _written_with(others[name], beside)]
    else:
        indexes = (files[name].read_bytes() for name in written if name in files)
        ours = alike if any(map(_OUR_INDEX.fullmatch, indexes)) else []
    return ours, [name for name in alike if name not in ours]


def _written_with(path: Path, results: list[Path]) -> bool:
    """Return whether a file looks like one of our tables, and is as old as the other results."""
    times = (abs(each.stat().st_mtime - path.stat().st_mtime) for each in results)
    if sum(time < _ONE_EXPORT_SECONDS for time in times) < 2:
        return False
    with suppress(ValueError, csv.Error), path.open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
        last = len(header) - (header[-1:] == ["note"])
        numbers = [float(cell) for row in rows for cell in row[1:last] if cell]
        return bool(numbers) and all(len(row) == len(header) for row in rows)
    return False


def is_our_report(path: Path) -> bool:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return GENERATOR.encode() in file.read(500)
    return False


def is_our_export(path: Path, format: str) -> bool:
    if format != "xlsx":
        return digests_in(path / _record(format)) is not None
    with suppress(OSError, KeyError, zipfile.BadZipFile):
        if path.is_file():
            with zipfile.ZipFile(path) as book, book.open("xl/workbook.xml") as sheets:
                return f'"{STOCK_FILE}"'.encode() in sheets.read(100_000)
    return False
