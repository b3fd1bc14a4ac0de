"""Distinguishes imported files that have changed from files that a newer release reads differently.

Comparing the two stocks cannot do that, so the journal records a digest of each file.
"""

from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

import numpy as np

from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import differing
from yearclass.workbench.editing.recovery.records import Origin
from yearclass.workbench.files.saving import digest, files_in
from yearclass.workbench.files.sources import Opened, files_state
from yearclass.workbench.files.text.options import ReadOptions

_LARGEST_DIGESTED = 5_000_000


def _files(opened: Opened) -> set[Path]:
    """Return the files that are watched, and those that the reader found beside them."""
    source = Path(opened.source)
    folder = source if source.is_dir() else source.parent
    paths = {folder / item.source for item in opened.contents if item.source and item.table}
    for path in opened.watched:
        paths.update(files_in(path).values() if path.is_dir() else [path])
    return {path for path in paths if path.is_file()}


def _fingerprint(path: Path) -> str:
    """Return a file's digest or, for a large file such as a saved fit, its size and time."""
    if path.is_file() and (stat := path.stat()).st_size > _LARGEST_DIGESTED:
        return f"{stat.st_size} {stat.st_mtime_ns}"
    return digest(path)


def origin_of(opened: Opened, options: ReadOptions) -> Origin:
    """Return the imported files' digests and the answers given, or nothing if they are unknown."""
    with suppress(OSError):
        files = (
            {str(path): _fingerprint(path) for path in sorted(_files(opened))}
            if opened.imported
            else {}
        )
        if files and files_state(opened.watched) == opened.state:
            return {"files": files, "answers": _answers(options)}
    return {}


def _answers(options: ReadOptions) -> dict[str, object]:
    return {key: answer for key, answer in asdict(options).items() if answer}


def same_files(origin: Origin, opened: Opened, options: ReadOptions, written_ns: int) -> bool:
    """Return whether `opened` was read from the files, and with the answers, that `origin` records.

    `written_ns` is when the journal was last written. A file beside those recorded, which only a
    newer reader looks at, must be older than that.
    """
    with suppress(OSError):
        if origin and origin["answers"] == _answers(options):
            known = {Path(name): mark for name, mark in origin["files"].items()}
            return all(_fingerprint(path) == mark for path, mark in known.items()) and all(
                path.parent not in opened.watched and path.stat().st_mtime_ns < written_ns
                for path in _files(opened) - known.keys()
            )
    return False


def seem_same_files(saved: Stock, opened: Opened, written_ns: int) -> bool:
    """Return whether the files seem unchanged, for a journal that has no digests.

    No file may be newer than the journal. A change made before the last edit is older too, so the
    new reading must also hold every value of the old.
    """
    with suppress(OSError):
        paths = {*_files(opened), *(path for path in opened.watched if path.exists())}
        older = all(path.stat().st_mtime_ns < written_ns for path in paths)
        return older and _only_adds(saved, opened.stock)
    return False


def _only_adds(old: Stock, new: Stock) -> bool:
    for name, table in old.tables.items():
        if name not in new.tables:
            return False
        now = new.tables[name].over(table.rows, table.columns)
        if np.any(differing(table.values, now) & ~np.isnan(table.values)):
            return False
    return old.settings.items() <= new.settings.items()
