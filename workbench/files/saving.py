"""Changes several files in a folder atomically: all of them or none.

The new files are written to a hidden folder. Renaming that folder commits them, and they are then
moved into place. If that is interrupted, readers look in the hidden folder first, except for a file
that someone has edited since.
"""

import errno
import hashlib
import json
import os
import shutil
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

_STAGED, _COMMITTED = ".yearclass-staged", ".yearclass-committed"
_REMOVED = ".removed"
_BEFORE = ".yearclass-before"
"""The file in the hidden folder that holds the digest of each file to be replaced."""
SET_ASIDE = ".interrupted"
_COPYING_NS = 50_000_000
_UNSUPPORTED = (errno.ENOTSUP, errno.EOPNOTSUPP, errno.EINVAL, errno.ENOTTY, errno.ENOSYS)

Files = dict[str, str | bytes | None]


def flush_fully(descriptor: int) -> None:
    """Flush a file to disk. On macOS fsync only reaches the drive's cache, which is volatile."""
    os.fsync(descriptor)
    try:
        import fcntl
    except ImportError:
        return
    if (full := getattr(fcntl, "F_FULLFSYNC", None)) is not None:
        try:
            fcntl.fcntl(descriptor, full)
        except OSError as error:
            if error.errno not in _UNSUPPORTED:
                raise


def write_durably(path: Path, data: bytes) -> None:
    with path.open("wb") as file:
        file.write(data)
        file.flush()
        flush_fully(file.fileno())


def sync_folder(folder: Path) -> None:
    with suppress(OSError):  # Not every file system can.
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            flush_fully(descriptor)
        finally:
            os.close(descriptor)


def real_path(path: Path) -> Path:
    return Path(os.path.realpath(path))


def replace_file(path: Path, data: bytes) -> None:
    """Write one file atomically. A symbolic link remains a link."""
    path = real_path(path)
    staged = path.with_name(f".{path.name}.{os.urandom(4).hex()}.new")
    try:
        write_durably(staged, data)
        with suppress(OSError):
            shutil.copymode(path, staged)
        staged.replace(path)
    finally:
        staged.unlink(missing_ok=True)
    sync_folder(path.parent)


def digest(content: Path | str | bytes) -> str:
    """Return the SHA-256 digest, or empty text for a file that does not exist."""
    if isinstance(content, Path):
        return digest(content.read_bytes()) if content.is_file() else ""
    return hashlib.sha256(_as_bytes(content)).hexdigest()


def digests_in(record: Path) -> dict[str, str] | None:
    """Return the stored digest for each file name, or None if the record is absent or damaged."""
    with suppress(OSError, ValueError, RecursionError):
        if record.is_file() and isinstance(found := json.loads(record.read_bytes()), dict):
            return found
    return None


def _as_bytes(content: str | bytes) -> bytes:
    return content.encode(errors="replace") if isinstance(content, str) else content


def _visible(folder: Path) -> dict[str, Path]:
    return {path.name: path for path in folder.iterdir() if not path.name.startswith(".")}


def _pending(folder: Path) -> dict[str, Path]:
    """Return the committed files that are not yet in place, by the name that each will have."""
    try:
        paths = sorted((folder / _COMMITTED).iterdir())
    except FileNotFoundError:
        return {}
    return {path.name.removesuffix(_REMOVED): path for path in paths if path.name != _BEFORE}


def _copied_at(folder: Path, pending: Mapping[str, Path]) -> int:
    """Return when the folder was copied, if that made every file newer than the change, or 0."""
    times = [path.stat().st_mtime_ns for path in _visible(folder).values() if path.exists()]
    saved = max(path.stat().st_mtime_ns for path in pending.values())
    return min(times) if len(times) > 1 and min(times) > saved else 0


def _edited_since(folder: Path, pending: Mapping[str, Path]) -> list[str]:
    """Return the files that changed after the commit, by their digests or else their times."""
    if not pending:
        return []
    now = {name: digest(folder / name) for name in pending}
    differing = [
        name
        for name, path in pending.items()
        if now[name] != ("" if path.suffix == _REMOVED else digest(path))
    ]
    if (before := digests_in(folder / _COMMITTED / _BEFORE)) is not None:
        return [name for name in differing if now[name] != before.get(name)]
    copied = _copied_at(folder, pending) + _COPYING_NS
    return [
        name
        for name in differing
        if now[name]
        and (folder / name).stat().st_mtime_ns > max(pending[name].stat().st_mtime_ns, copied)
    ]


def files_in(folder: Path) -> dict[str, Path]:
    """Return where to read each file of the folder, as of the last commit or any later edit."""
    files, pending = _visible(folder), _pending(folder)
    for name in pending.keys() - _edited_since(folder, pending):
        if pending[name].suffix == _REMOVED:
            files.pop(name, None)
        elif not name.startswith("."):
            files[name] = pending[name]
    return dict(sorted(files.items()))


def edited_after_interruption(folder: Path) -> dict[str, Path | None]:
    """Return the files edited after an interrupted change, each with that change's version.

    None means that the change would have removed the file.
    """
    pending, files = _pending(folder), _visible(folder).items()
    return {path.stem: path for _, path in files if path.suffix == SET_ASIDE} | {
        name: None if pending[name].suffix == _REMOVED else pending[name]
        for name in _edited_since(folder, pending)
    }


def possibly_edited(folder: Path) -> list[str]:
    """Return the files that an interrupted change replaces, and that may have been edited since."""
    pending = _pending(folder)
    if not pending or (folder / _COMMITTED / _BEFORE).exists() or not _copied_at(folder, pending):
        return []
    edited = _edited_since(folder, pending)
    return [
        n for n, path in pending.items() if n not in edited and digest(path) != digest(folder / n)
    ]


def _check_writable(path: Path, *, removing: bool) -> None:
    if path.exists() and not path.is_file():
        raise OSError(errno.EINVAL, f"{path.name} is not an ordinary file")
    if path.exists() and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, f"{path.name} is read-only")
    if path.is_symlink() and not removing and not os.access(real_path(path).parent, os.W_OK):
        raise PermissionError(
            errno.EACCES, f"{path.name} is a link into a folder that is gone or read-only"
        )


def change_files(folder: Path, files: Mapping[str, str | bytes | None]) -> None:
    """Write each content, and remove the files whose content is None. Raises `OSError`."""
    folder = real_path(folder)
    existed, staged = folder.is_dir(), folder / _STAGED
    folder.mkdir(parents=True, exist_ok=True)
    finish_change(folder)
    try:
        shutil.rmtree(staged, ignore_errors=True)
        staged.mkdir()
        before = {name: digest(folder / name) for name in files}
        for name, content in files.items():
            if content is not None and digest(content) == before[name]:
                continue
            _check_writable(folder / name, removing=content is None)
            path = staged / (name if content is not None else name + _REMOVED)
            write_durably(path, _as_bytes(content or b""))
            with suppress(OSError):
                shutil.copymode(folder / name, path)
        write_durably(staged / _BEFORE, json.dumps(before).encode())
        sync_folder(staged)
        staged.rename(folder / _COMMITTED)
    except BaseException:
        shutil.rmtree(staged, ignore_errors=True)
        if not existed:
            with suppress(OSError):
                folder.rmdir()
        raise
    sync_folder(folder)
    try:
        finish_change(folder)
    except OSError:
        # The change stands, and the next save moves it into place. But whoever else reads the
        # file behind a link knows nothing of the hidden folder.
        if any((folder / name).is_symlink() for name in _pending(folder)):
            raise


def finish_change(folder: Path) -> None:
    """Move a committed change into place. Its version of a file edited since is set aside."""
    if not (committed := folder / _COMMITTED).is_dir():
        return
    pending = _pending(folder)
    edited = _edited_since(folder, pending)
    if not (committed / _BEFORE).exists():  # Moving files changes what their times would tell.
        for name in possibly_edited(folder):
            with suppress(FileNotFoundError):
                shutil.copy2(folder / name, folder / f"{name}.replaced")
        before = {name: digest(folder / name) for name in pending if name not in edited}
        write_durably(committed / _BEFORE, json.dumps(before).encode())
    for name, path in pending.items():
        if path.suffix == _REMOVED:
            if name not in edited:
                (folder / name).unlink(missing_ok=True)
            path.unlink()
        elif name in edited:
            path.replace(folder / (name + SET_ASIDE))
        elif (folder / name).is_symlink():
            replace_file(folder / name, path.read_bytes())
            path.unlink()
        else:
            path.replace(folder / name)
    sync_folder(folder)
    (committed / _BEFORE).unlink()
    committed.rmdir()
