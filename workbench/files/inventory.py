"""The files in a folder, sorted by their formats."""

from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from yearclass.workbench.core.problems import StockError
from yearclass.workbench.files.formats import unsupported
from yearclass.workbench.files.formats.asap import is_asap
from yearclass.workbench.files.formats.lowestoft.data import Head, head_of
from yearclass.workbench.files.formats.noaa_vpa import is_noaa_vpa
from yearclass.workbench.files.formats.r_objects.unpacking import is_r_file
from yearclass.workbench.files.formats.tables.workbook import is_workbook
from yearclass.workbench.files.text.decoding import decode

MOST_FILES = 300
START = 20_000
"""How many bytes of a file are enough to tell its format."""
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".prn", ".tab")


@dataclass
class Inventory:
    entries: list[Path]
    """Every file and folder, but for those that are hidden."""
    lowestoft: dict[Path, Head] = field(default_factory=dict)
    whole_stocks: list[Path] = field(default_factory=list)
    """ASAP's and NOAA's input files."""
    workbooks: list[Path] = field(default_factory=list)
    r_files: list[Path] = field(default_factory=list)
    tables: list[Path] = field(default_factory=list)
    unsupported: dict[Path, str] = field(default_factory=dict)

    @classmethod
    def of(cls, folder: Path) -> "Inventory":
        found = cls([p for p in sorted(folder.iterdir()) if not p.name.startswith((".", "~$"))])
        for path in found.entries[:MOST_FILES]:
            with suppress(OSError, StockError):
                if path.is_file():
                    with path.open("rb") as file:
                        found._sort(path, file.read(START))
        return found

    def _sort(self, path: Path, start: bytes) -> None:
        if is_r_file(path, start):
            self.r_files.append(path)
        elif is_workbook(start):
            if path.suffix.lower() not in (".zip", ".docx", ".doc", ".pptx", ".ppt", ".odt"):
                self.workbooks.append(path)
        elif is_asap(text := decode(start, path.name)) or is_noaa_vpa(text):
            self.whole_stocks.append(path)
        elif head := head_of(text):
            self.lowestoft[path] = head
        elif what := unsupported.program_of(path, text):
            self.unsupported[path] = what
        elif path.suffix.lower() in _TABLE_SUFFIXES:
            self.tables.append(path)

    @property
    def indexes(self) -> list[Path]:
        return [path for path, head in self.lowestoft.items() if head.kind == "index"]
