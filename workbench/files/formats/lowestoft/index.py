"""The index file of a Lowestoft set, which lists the others."""

import re
from contextlib import suppress
from pathlib import Path, PureWindowsPath

from yearclass.workbench.files.text.decoding import read_text


def slots_in(index: Path) -> list[Path | None]:
    """Return the index's slots in order, with None for the unused. A file may be absent."""
    beside = {path.name.lower(): path for path in sorted(index.parent.iterdir())}
    lines = (line.strip(" \t\r\"',;") for line in read_text(index).split("\n")[1:])
    slots: list[Path | None] = []
    for line in [line for line in lines if line and line[0] != "#"][1:100]:
        # A remark may follow the name.
        entries = [line, re.split(r"\t|  | #", line)[0].strip("\"' ")]
        nearby = [
            each
            for entry in entries
            for name in [PureWindowsPath(entry).name]
            for each in (index.parent / name, beside.get(name.lower()), _below(index, entry))
        ]
        path = next((each for each in nearby if each and is_file(each)), None)
        absent = index.parent / PureWindowsPath(entries[1]).name
        slots.append(path or (absent if line[0] != "*" and re.search(r"\w", line) else None))
    return slots


def _below(index: Path, entry: str) -> Path:
    return index.parent / entry.replace("\\", "/").lstrip("/")


def is_file(path: Path) -> bool:
    with suppress(OSError, ValueError):
        return path.is_file()
    return False


def listed_in(index: Path) -> list[Path | None]:
    """Return the index's slots in order, with None for the unused and the absent."""
    return [path if path and is_file(path) else None for path in slots_in(index)]
