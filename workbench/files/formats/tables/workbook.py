"""The sheets of an xlsx, xls or ods file, as rows of text."""

import io
import json
import subprocess
import sys
import zipfile
import zlib
from pathlib import Path

from yearclass.workbench.core.problems import Note, StockError
from yearclass.workbench.files.formats.tables import sheet_reader
from yearclass.workbench.files.formats.tables.sheets import sheet_rows
from yearclass.workbench.files.text.decoding import MOST_BYTES
from yearclass.workbench.files.text.rows import MOST_CELLS, Rows, too_large

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MOST_SECONDS = 30


def is_workbook(start: bytes) -> bool:
    return start.startswith((_ZIP, _OLD_EXCEL))


def read_sheets(path: Path, data: bytes) -> tuple[dict[str, Rows], list[Note]]:
    unreadable = StockError(f"{path.name} is damaged, locked with a password, or not a workbook.")
    try:
        if data.startswith(_ZIP):
            _check_unpacked(path, data)
        command = [sys.executable, "-P", sheet_reader.__file__, str(path), str(MOST_CELLS)]
        done = subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, timeout=_MOST_SECONDS
        )
    except subprocess.TimeoutExpired:
        raise too_large(path.name) from None
    except StockError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        raise unreadable from None
    if done.returncode == sheet_reader.TOO_LARGE or b"memory allocation" in done.stderr:
        raise too_large(path.name)
    if done.returncode:
        raise unreadable
    notes: list[Note] = []
    sheets = {
        name: sheet_rows(f"{path.name}, sheet {name}", sheet, notes)
        for name, sheet in json.loads(done.stdout).items()
    }
    return sheets, notes


def _check_unpacked(path: Path, data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MOST_BYTES:
            raise StockError(f"{path.name} unpacks to over the limit of {MOST_BYTES // 10**6} MB.")
        if archive.testzip():
            raise zipfile.BadZipFile
