"""The sheets of an xlsx, xls or ods file, as rows of text."""

import io
import json
import re
import subprocess
import sys
import zipfile
import zlib
from decimal import Decimal
from pathlib import Path

from yearclass.workbench.files.decoding import MOST_BYTES
from yearclass.workbench.files.rows import MOST_CELLS, Row, Rows, too_large
from yearclass.workbench.imports import sheet_reader
from yearclass.workbench.numerals import tidy
from yearclass.workbench.problems import Note, StockError

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MOST_SECONDS = 30


def is_workbook(start: bytes) -> bool:
    return start.startswith((_ZIP, _OLD_EXCEL))


def read_sheets(path: Path, data: bytes) -> tuple[dict[str, Rows], list[Note]]:
    unreadable = StockError(f"{path.name} is damaged, locked with a password, or not a workbook.")
    try:
        notes = _check_unpacked(path, data) if data.startswith(_ZIP) else []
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
    sheets = {}
    for name, (skipped, cells, hidden) in json.loads(done.stdout).items():
        rows = [Row(n, [_text(cell) for cell in row]) for n, row in enumerate(cells, skipped + 1)]
        sheets[name] = Rows(f"{path.name}, sheet {name}", rows, "\t", "row", hidden)
    return sheets, notes


def _check_unpacked(path: Path, data: bytes) -> list[Note]:
    """Refuse what unpacks past the limit. Also report error cells, which read as empty."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MOST_BYTES:
            raise StockError(f"{path.name} unpacks to over the limit of {MOST_BYTES // 10**6} MB.")
        errors: list[bytes] = []
        for part in archive.infolist():
            content = archive.read(part)
            if b't="e"' in content:
                errors += re.findall(rb'<c r="([A-Z]+[0-9]+)"[^>]{0,60} t="e"', content)
    cells = ", ".join(cell.decode() for cell in errors[:5])
    text = f"{path.name} has formula errors, read as missing, in cells such as {cells}."
    return [Note("warning", text)] if errors else []


def _text(cell: object) -> str:
    """A number cell is written with no decimal mark, so that it cannot be taken two ways."""
    if isinstance(cell, float) and cell == cell and abs(cell) < 1e300:
        if cell.is_integer():
            return str(int(cell))
        sign, digits, exponent = Decimal(repr(cell)).as_tuple()
        return f"{'-' * sign}{''.join(map(str, digits))}e{exponent}"
    return tidy(str(cell))
