"""Decides which app may write a journal, without file locks.

An app's claim is a folder beside the journal. The app replaces or removes the journal only by a
rename out of or into that folder. So once another app has removed the claim, the file system itself
refuses those steps, however long the first app was frozen and whichever host it runs on.
"""

import errno
import os
import platform
import secrets
import shutil
import time
import zlib
from contextlib import suppress
from pathlib import Path

_GONE = (errno.ENOENT, errno.ESTALE)
"""Over NFS, a file that another host has removed is stale."""
_FRESH_SECONDS = 60
_TRIES = 5


def _host() -> str:
    return f"{zlib.crc32(os.fsencode(platform.node())):08x}"


def claims_on(journal: Path) -> list[Path]:
    names = (path.name for path in journal.parent.iterdir())
    return [
        journal.with_name(name)
        for name in names
        if name.startswith(f"{journal.stem}.") and name.endswith(".claim") and name.count(".") == 4
    ]


def is_remote(claim: Path) -> bool:
    return claim.name.split(".")[1] != _host()


def runs_here(claim: Path) -> bool:
    """Return whether the claim's app is running on this host. Journal ownership never uses this.

    Process ids are reused, so the claim must also have been renewed recently.
    """
    with suppress(OSError, ValueError, OverflowError):
        if not is_remote(claim) and time.time() - claim.stat().st_mtime < _FRESH_SECONDS:
            if os.name == "posix":  # On Windows, signal 0 is Ctrl+C.
                os.kill(int(claim.name.split(".")[2]), 0)
            return True
    return False


def _remove(claim: Path) -> None:
    for _ in range(_TRIES):  # Its app may be putting a file in it.
        shutil.rmtree(claim, ignore_errors=True)
        if not os.path.lexists(claim):
            return


class Claim:
    def __init__(self, journal: Path) -> None:
        self._journal, self.token = journal, secrets.token_hex(8)
        self.folder = journal.with_suffix(f".{_host()}.{os.getpid()}.{self.token}.claim")

    def make(self) -> None:
        self._journal.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        self.folder.mkdir(exist_ok=True)

    def renew(self) -> bool:
        """Return whether the claim still exists. NFS cannot answer this write from its cache."""
        try:
            os.utime(self.folder)
        except OSError as error:
            if error.errno not in _GONE:
                raise
            return False
        return True

    def rivals(self) -> list[Path]:
        with suppress(FileNotFoundError):
            return [claim for claim in claims_on(self._journal) if claim != self.folder]
        return []

    def remove_rivals(self) -> bool:
        """Remove the other claims, and return whether any of their apps may still be running."""
        rivals = self.rivals()
        running = any(is_remote(claim) or runs_here(claim) for claim in rivals)
        for claim in rivals:
            _remove(claim)
        return running

    def release(self) -> None:
        _remove(self.folder)
