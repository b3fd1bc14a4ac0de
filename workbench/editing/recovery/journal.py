"""The file in which each edit is kept, from the moment that it is made."""

import fcntl
import hashlib
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from platformdirs import user_state_path

from yearclass.workbench.core.problems import StockError
from yearclass.workbench.editing.document import Document, Step
from yearclass.workbench.editing.recovery import records
from yearclass.workbench.files.saving import replace_file

TAKEN_OVER = (
    "This stock has been opened in another yearclass, which has all your edits. "
    "To work here instead, open it again with Ctrl+O."
)
_MOST_WAIT = 2.0


def _folder() -> Path:
    return user_state_path("yearclass") / "journals"


def journals() -> Iterator[tuple[str, Document]]:
    """The source and the document of each journal that no app is using."""
    for path in sorted(_folder().glob("*.journal")):
        with suppress(OSError, ValueError), path.open("rb") as file:
            if not _in_use(file):
                yield records.replay(file.read())[:2]


def _in_use(file: BinaryIO) -> bool:
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    fcntl.flock(file, fcntl.LOCK_UN)
    return False


@contextmanager
def _turn() -> Iterator[None]:
    """One app at a time. One that is frozen in its turn is not waited for for ever."""
    _folder().mkdir(parents=True, exist_ok=True, mode=0o700)
    descriptor, deadline = os.open(_folder(), os.O_RDONLY), time.monotonic() + _MOST_WAIT
    try:
        while time.monotonic() < deadline:
            try:
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                time.sleep(0.005)
                continue
            except OSError:
                pass  # This file system has no locks.
            break
        yield
    finally:
        os.close(descriptor)


class Journal:
    """The app that opened a stock last owns its journal, by having replaced the file.

    So an app left running behind a dead link never stands in the way of the next.
    """

    def __init__(self, source: str) -> None:
        self.source = source
        self.path = _folder() / f"{hashlib.sha256(os.fsencode(source)).hexdigest()[:24]}.journal"
        self.failure = ""
        """Why edits are not being kept, if they are not."""
        self.damage = ""
        self.was_in_use = False
        self._file: BinaryIO | None = None
        self._document: Document | None = None

    def take_over(self, fresh: Document, *, recover: bool = True) -> Document:
        """Start keeping the document that the journal holds, or else the fresh one."""
        self._document = fresh
        with self._failing_softly(), _turn():
            self._document = (self._read() if recover else None) or fresh
            self._rewrite()
        self._document.recording = self._recording
        return self._document

    def _read(self) -> Document | None:
        try:
            with self.path.open("rb") as file:
                self.was_in_use, data = _in_use(file), file.read()
        except FileNotFoundError:
            return None
        document, lost = None, 1
        with suppress(ValueError, KeyError, TypeError, AttributeError):
            _, document, lost = records.replay(data)
        if lost:
            copy = self.path.with_suffix(f".{int(time.time())}.damaged")
            replace_file(copy, data)
            self.damage = f"Some earlier edits could not be read back. Their record is in {copy}."
        return document

    def _rewrite(self) -> None:
        assert self._document is not None
        replace_file(self.path, records.first_line(self.source, self._document))
        self.close()
        self._file, self.failure = self.path.open("ab", buffering=0), ""
        with suppress(OSError):
            fcntl.flock(self._file, fcntl.LOCK_SH | fcntl.LOCK_NB)

    @property
    def taken_over(self) -> bool:
        if self._file is None:
            return False
        try:
            return not os.path.samestat(os.fstat(self._file.fileno()), self.path.stat())
        except OSError:
            # With the file gone nobody owns it, and the next edit makes it again.
            self.failure = self.failure or "it has been removed"
            return False

    @contextmanager
    def _failing_softly(self) -> Iterator[None]:
        """A full disk must not stop the work. The app warns instead."""
        try:
            yield
        except OSError as error:
            self.failure = error.strerror or str(error)

    @contextmanager
    def _recording(self, step: Step) -> Iterator[None]:
        with self._failing_softly(), _turn():
            if self.taken_over:
                raise StockError(TAKEN_OVER)
            if self._file and not self.failure:
                line = records.step_line(step)
                while line:
                    line = line[self._file.write(line) :]
                os.fsync(self._file.fileno())
        yield
        if self.failure:
            self.rewrite()

    def rewrite(self) -> None:
        with self._failing_softly(), _turn():
            if not self.taken_over:
                self._rewrite()

    def discard(self) -> None:
        with suppress(OSError), _turn():
            if self._file and not self.taken_over:
                self.path.unlink(missing_ok=True)
        self.close()

    def close(self) -> None:
        if self._file:
            self._file.close()
            self._file = None
