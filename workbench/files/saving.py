"""Changes several files in a folder, all or none.

The new files are written to a hidden folder. Renaming that folder commits them, and they are then
moved into place. If that is cut short, readers look in the hidden folder first.
"""

import errno
import os
import shutil
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

_STAGED, _COMMITTED = ".yearclass-staged", ".yearclass-committed"
_REMOVED = ".removed"


def write_durably(path: Path, data: bytes) -> None:
    with path.open("wb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def sync_folder(folder: Path) -> None:
    with suppress(OSError):  # Not every file system can.
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def replace_file(path: Path, data: bytes) -> None:
    """Write one file, whole or not at all."""
    staged = path.with_name(f".{path.name}.{os.getpid()}.new")
    try:
        write_durably(staged, data)
        staged.replace(path)
    finally:
        staged.unlink(missing_ok=True)
    sync_folder(path.parent)


def files_in(folder: Path) -> dict[str, Path]:
    """Where to read each file of the folder, as of the last committed change."""
    files = {path.name: path for path in folder.iterdir() if not path.name.startswith(".")}
    with suppress(FileNotFoundError):
        for path in (folder / _COMMITTED).iterdir():
            if path.suffix == _REMOVED:
                files.pop(path.stem, None)
            else:
                files[path.name] = path
    return dict(sorted(files.items()))


def change_files(folder: Path, files: Mapping[str, str | None]) -> None:
    """Write each text, and remove the files whose text is None. Raises `OSError`."""
    existed, staged = folder.is_dir(), folder / _STAGED
    folder.mkdir(parents=True, exist_ok=True)
    finish_change(folder)
    try:
        shutil.rmtree(staged, ignore_errors=True)
        staged.mkdir()
        for name, text in files.items():
            if (folder / name).exists() and not os.access(folder / name, os.W_OK):
                raise PermissionError(errno.EACCES, f"{name} is read-only")
            path = staged / (name if text is not None else name + _REMOVED)
            write_durably(path, (text or "").encode(errors="replace"))
            with suppress(OSError):
                shutil.copymode(folder / name, path)
        sync_folder(staged)
        staged.rename(folder / _COMMITTED)
    except BaseException:
        shutil.rmtree(staged, ignore_errors=True)
        if not existed:
            with suppress(OSError):
                folder.rmdir()
        raise
    sync_folder(folder)
    with suppress(OSError):  # The change stands, and the next save moves it into place.
        finish_change(folder)


def finish_change(folder: Path) -> None:
    if (committed := folder / _COMMITTED).is_dir():
        for path in sorted(committed.iterdir()):
            if path.suffix == _REMOVED:
                (folder / path.stem).unlink(missing_ok=True)
                path.unlink()
            else:
                path.replace(folder / path.name)
        sync_folder(folder)
        committed.rmdir()
