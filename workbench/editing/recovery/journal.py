"""The file in which each edit is kept, from the moment that it is made."""

import errno
import hashlib
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from platformdirs import user_state_path

from yearclass.workbench.core.problems import StockError
from yearclass.workbench.editing.document import Document, Step
from yearclass.workbench.editing.recovery import records
from yearclass.workbench.editing.recovery.claims import Claim, claims_on, runs_here
from yearclass.workbench.files.saving import (
    digest,
    flush_fully,
    replace_file,
    sync_folder,
    write_durably,
)

_TAKEN_OVER = (
    "This stock has been opened in another yearclass window, which has all your edits. "
    "To work here instead, open it again with Ctrl+O."
)
_LEFT_BEHIND = (
    "This stock has been opened in another yearclass window, which lacks the edits that the "
    "journal could not record. Press S to save them in a new folder."
)
_STALE_TRIES = 3
_UNREADABLE = (ValueError, KeyError, TypeError, AttributeError)


def _folder() -> Path:
    return user_state_path("yearclass") / "journals"


def journals() -> Iterator[tuple[str, Document]]:
    """Yield the source and the document of each journal that no app on this host is using."""
    for path in sorted(_folder().glob("*.journal")):
        with suppress(OSError, MemoryError, *_UNREADABLE):
            if not any(map(runs_here, claims_on(path))):
                yield records.replay(_contents(path))[:2]


def _contents(path: Path, size: int = -1) -> bytes:
    """Return the file's first `size` bytes, or nothing if there is no file."""
    for _ in range(_STALE_TRIES):
        try:
            with path.open("rb") as file:
                return file.read(size)
        except FileNotFoundError:
            return b""
        except OSError as error:
            if error.errno != errno.ESTALE:  # If another host has replaced it, open it anew.
                raise
    raise OSError(errno.ESTALE, os.strerror(errno.ESTALE))


class Journal:
    """The record of one stock's edits, owned by the app that opened the stock last.

    So an app left running after a lost connection never blocks the next. The new app removes the
    old one's claim, and then reads. The old app writes an edit, and then checks its claim. So every
    edit is either read by the new app or refused by the old.
    """

    def __init__(self, source: str) -> None:
        self.source = source
        self.path = _folder() / f"{hashlib.sha256(os.fsencode(source)).hexdigest()[:24]}.journal"
        self.failure = ""
        """Why edits are not being kept, if they are not."""
        self.lacks_edits = False
        """Whether an edit has been accepted that a failure kept out of the file."""
        self.damage = ""
        self.was_in_use = False
        self.origin: records.Origin | None = None
        """The files behind the saved stock. Journals of earlier releases do not record them."""
        self.written_ns = 0
        """When the recovered journal was last written."""
        self._claim = Claim(self.path)
        self._document: Document | None = None
        self._inherited = ""
        """The digest of the journal that was read, until this app's own has replaced it."""
        self._unread = False

    def take_over(
        self, fresh: Document, origin: records.Origin, *, recover: bool = True
    ) -> Document:
        """Start recording, and return the document that the journal holds, or else `fresh`."""
        self._document, self.origin, self._unread = fresh, origin, True
        try:
            with self._failing_softly(on_memory=False):
                self._claim.make()
            with self._failing_softly(on_memory=False):  # A full disk can still be read.
                self.was_in_use = self._claim.remove_rivals()
                self._read(recover)
        except MemoryError:
            self.close()
            raise
        with self._failing_softly():
            self._replace()
        if self.failure:  # Two apps that open at once may each remove the other's claim.
            self.rewrite()
        self._document.recording = self._recording
        return self._document

    def _read(self, recover: bool) -> None:
        data = _contents(self.path)
        self._inherited, lost = digest(data), 0
        if data and recover:
            self.written_ns, lost = self.path.stat().st_mtime_ns, 1
            with suppress(*_UNREADABLE):
                _, self._document, lost = records.replay(data)
                self.origin = records.origin_in(data)
        if lost:
            replace_file(copy := self._name_for_damaged(), data)
            self._report_damage(copy)
        self._unread = False

    def _name_for_damaged(self) -> Path:
        return self.path.with_suffix(f".{time.time_ns()}.damaged")

    def _report_damage(self, copy: Path) -> None:
        self.damage = f"Some earlier edits could not be recovered. Their record is in {copy}."

    def _replace(self) -> None:
        assert self._document is not None
        staged, token = self._claim.folder / "next", self._claim.token
        write_durably(staged, records.first_line(self.source, self._document, token, self.origin))
        if self._unread and self.path.exists():
            self.path.replace(copy := self._name_for_damaged())
            self._report_damage(copy)
        staged.replace(self.path)
        sync_folder(self.path.parent)
        self.failure, self._inherited = "", ""
        self.lacks_edits = self._unread = False

    def _is_ours(self, start: bytes) -> bool:
        return self._claim.token.encode() in start

    def _is_anothers(self) -> bool:
        """Return whether the file holds another app's work. Earlier releases make no claim."""
        if self._unread:
            return False
        if not (start := _contents(self.path, records.OWNER_WITHIN)):
            self.failure = self.failure or "it has been removed"
            return False
        if self._is_ours(start):
            return False
        return not self._inherited or digest(_contents(self.path)) != self._inherited

    @property
    def taken_over(self) -> bool:
        """Return whether another app owns the journal. If none does, the next edit claims it."""
        with self._failing_softly(on_memory=False):
            claimed = self._claim.renew()
            if (not claimed and self._claim.rivals()) or self._is_anothers():
                return True
            if not claimed:
                self.failure = self.failure or "it has been removed"
        return False

    @property
    def refusal(self) -> str:
        """Return the message that refuses an edit once the journal is taken over."""
        return _LEFT_BEHIND if self.lacks_edits else _TAKEN_OVER

    def _hold(self) -> bool:
        """Return whether this app owns the journal, after claiming it again if no app does."""
        if not self._claim.renew():
            self._claim.make()
            if self._claim.rivals():
                self._claim.release()
                return False
        if anothers := self._is_anothers():
            self._claim.release()
        return not anothers

    @contextmanager
    def _failing_softly(self, *, on_memory: bool = True) -> Iterator[None]:
        """Record a full disk or lack of memory in `failure`, so that the app warns and goes on."""
        try:
            yield
        except OSError as error:
            self.failure = error.strerror or str(error)
        except MemoryError:
            if not on_memory:
                raise
            self.failure = "there is not enough memory"

    def _append(self, step: Step) -> None:
        """Append a step. The file is opened each time, so no handle can go stale."""
        line = records.step_line(step)
        with self.path.open("r+b") as file:
            if not self._is_ours(file.read(records.OWNER_WITHIN)):
                raise OSError(errno.ESTALE, "it has been replaced")
            file.seek(0, os.SEEK_END)
            file.write(line)
            file.flush()
            flush_fully(file.fileno())

    @contextmanager
    def _recording(self, step: Step) -> Iterator[None]:
        if self.taken_over:
            raise StockError(self.refusal)
        taken = False
        if not self.failure:
            with self._failing_softly():
                self._append(step)
            with self._failing_softly():
                taken = self.taken_over
        if taken:
            raise StockError(self.refusal)
        yield
        if self.failure:
            self.lacks_edits = True
            self.rewrite()

    def rewrite(self) -> None:
        with self._failing_softly():
            if self._hold():
                self._replace()

    def discard(self) -> None:
        with suppress(OSError):
            if not self._unread and self._hold():
                self.path.replace(self._claim.folder / "discarded")
        self.close()

    def close(self) -> None:
        self._claim.release()
