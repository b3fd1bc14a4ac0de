"""An open stock: its document, the journal that records it, and the files that it came from."""

import os
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from yearclass.workbench.core.problems import Note, StockError
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.wording import counted
from yearclass.workbench.editing.document import Document
from yearclass.workbench.editing.merging import merge
from yearclass.workbench.editing.recovery.journal import Journal, journals
from yearclass.workbench.editing.recovery.origins import origin_of, same_files, seem_same_files
from yearclass.workbench.files.folder import interrupted_save_notes, is_stock_folder, write_stock
from yearclass.workbench.files.saving import finish_change
from yearclass.workbench.files.sources import Opened, files_state, open_source
from yearclass.workbench.files.text.options import ReadOptions

_NEW = "new:"
_READ_ANEW = (
    "This release reads the same files differently. Your recovered work keeps the values that "
    "were read earlier. To use the new values, save your work and open the files again."
)
_CHANGED = (
    "The stock's files were changed outside the app, and you have unsaved edits. "
    "Press Ctrl+S to choose what to keep."
)


class ChangedOutside(StockError):
    """Saving would overwrite what someone else has written."""


class WouldDrop(StockError):
    """Saving would drop something from the files that is not part of the stock."""


def _refuse_to_drop(text: str) -> None:
    raise WouldDrop(text)


def unsaved_stock(stock: Stock) -> Opened:
    return Opened(stock, f"{_NEW}{time.time_ns()}")


def orphans() -> list[Opened]:
    """Return the unsaved work that has no file to open: new stocks, and deleted ones."""
    return [
        Opened(document.saved, source)
        for source, document in journals()
        if document.unsaved
        and (source.startswith(_NEW) or (source[:1] == "/" and not Path(source).exists()))
    ]


class Session:
    def __init__(self, opened: Opened, options: ReadOptions | None = None) -> None:
        self.opened, self._options = opened, options or ReadOptions()
        self.outside: Stock | StockError | None = None
        """What the files now hold, if that is at odds with unsaved edits or cannot be read."""
        self._interrupted_save: list[Note] = []
        if opened.folder:
            with suppress(OSError):
                self._interrupted_save = interrupted_save_notes(opened.folder)
                finish_change(opened.folder)
        self._state = opened.state
        self._journal = Journal(opened.source)
        self.document = self._journal.take_over(
            Document.of(opened.stock), origin_of(opened, self._options)
        )
        self._read_anew: Stock | None = None
        """What this release reads from the files behind the saved stock, if that differs."""
        self.greeting = self._greet()

    def _greet(self) -> str:
        document, messages = self.document, []
        if self._journal.was_in_use:
            messages.append("This stock was open in another window. This one has taken over.")
        if document.done or document.undone:
            state = "not yet saved" if document.stock != self.opened.stock else "already saved"
            messages.append(
                f"Recovered {counted(len(document.done), 'edit')}, {state}. Ctrl+Z undoes."
            )
        if self._interrupted_save:
            messages.append("A save was interrupted, and files may have changed since: press w.")
        if self._only_read_anew():
            self._read_anew = self.opened.stock
            if not document.unsaved:
                self.reload(self.opened.stock)
                messages.append("This release reads the same files differently. Ctrl+Z goes back.")
        return " ".join(filter(None, [*messages, self._reconcile(self.opened.stock)]))

    def _only_read_anew(self) -> bool:
        """Return whether the saved stock differs only because another release read its files."""
        opened, saved, journal = self.opened, self.document.saved, self._journal
        if not opened.imported or opened.stock == saved:
            return False
        if journal.origin is None:
            return seem_same_files(saved, opened, journal.written_ns)
        return same_files(journal.origin, opened, self._options, journal.written_ns)

    def _record_origin(self) -> None:
        """Record that the saved stock corresponds to the files as they were last read."""
        if (origin := origin_of(self.opened, self._options)) != (self._journal.origin or {}):
            self._journal.origin = origin
            self._journal.rewrite()

    @property
    def journal_warning(self) -> str:
        if not (failure := self._journal.failure) or self.taken_over:
            return ""
        return (
            f"The journal cannot be written ({failure}), so unsaved edits would be lost in a "
            "crash or a lost connection. Save often."
        )

    @property
    def folder(self) -> Path | None:
        return self.opened.folder

    @property
    def taken_over(self) -> bool:
        return self._journal.taken_over

    @property
    def handed_over(self) -> bool:
        """Return whether another app has taken over, and has every edit."""
        return self.taken_over and not self.lacks_edits

    @property
    def lacks_edits(self) -> bool:
        """Return whether the journal has failed to record an edit."""
        return self._journal.lacks_edits

    @property
    def refusal(self) -> str:
        return self._journal.refusal

    @property
    def read_notes(self) -> list[Note]:
        """Return the reader's notes, except those about settings that have since been changed."""
        opened, now = self.opened.stock.settings, self.document.stock.settings
        changed = {key for key in {**opened, **now} if opened.get(key) != now.get(key)}
        return [note for note in self.opened.notes if changed.isdisjoint(note.settings)]

    @property
    def notes(self) -> list[Note]:
        warnings = [self._journal.damage, self.journal_warning]
        if self.outside:
            warnings.append(
                _CHANGED
                if isinstance(self.outside, Stock)
                else f"The stock's files can no longer be read: {self.outside}"
            )
        # The analysis repeats what the reader said of a table, for as long as it holds.
        read = [note for note in self.read_notes if not note.table]
        if self._read_anew:
            read.insert(0, Note("assumption", _READ_ANEW))
        return [*(Note("warning", text) for text in warnings if text), *read]

    def check_files(self) -> str:
        """Check whether the files have changed on disk. Return a message, or empty text."""
        if (
            self.taken_over
            or not self.opened.watched
            or (state := files_state(self.opened.watched)) == self._state
        ):
            return ""
        self._state = state
        if self.folder and not is_stock_folder(self.folder):
            self.outside = StockError("The stock's folder is gone, or has lost its stock.toml.")
            return ""
        try:
            opened = open_source(self.opened.source, self._options)
        except StockError as error:
            self.outside = error if self.folder else None
            return ""
        self.opened = opened if opened.imported else replace(self.opened, stock=opened.stock)
        return self._reconcile(opened.stock)

    def _reconcile(self, on_disk: Stock) -> str:
        """Reload the files if they changed and no edit is unsaved. Return a message, if any."""
        document, before = self.document, self.outside
        self.outside = None
        if on_disk in (document.saved, self._read_anew):
            self._record_origin()
            return ""
        if on_disk == document.stock:
            self._mark_saved()
            return ""
        if document.unsaved:
            self.outside = on_disk
            return _CHANGED if on_disk != before else ""
        self.reload(on_disk)
        return "The files were changed outside the app, and are reloaded. Ctrl+Z goes back."

    def _mark_saved(self) -> None:
        self.document.mark_saved()
        self.outside = self._read_anew = None
        self._record_origin()

    def reload(self, on_disk: Stock) -> None:
        self.document.edit("reload the files", on_disk)
        self._mark_saved()

    def merge(self, on_disk: Stock, *, mine_stands: bool = True) -> None:
        """Apply the unsaved edits again, on top of the changed files."""
        merged = merge(self.document.saved, self.document.stock, on_disk, mine_stands=mine_stands)
        self.document.edit("merge with the changed files", merged.stock)
        self.document.saved, self.outside, self._read_anew = on_disk, None, None
        self._journal.origin = origin_of(self.opened, self._options)
        self._journal.rewrite()

    def save(
        self, folder: Path, *, overwrite_changes: bool = False, dropping: bool = False
    ) -> None:
        folder = Path(os.path.realpath(os.path.expanduser(folder)))  # noqa: PTH111
        if self.handed_over or (self.taken_over and folder == self.folder):
            raise StockError(self.refusal)
        if own := folder == self.folder:
            self._state = None  # File times can be too coarse to show a change just made.
            self.check_files()
            if self.outside and not overwrite_changes:
                raise ChangedOutside(f"{folder} has been changed outside the app.")
        write_stock(self.document.stock, folder, own, None if dropping else _refuse_to_drop)
        self._options = ReadOptions()  # What is saved reads without them.
        if not own:
            old, new = self._journal, Journal(str(folder))
            self.document.saved = self.document.stock
            new.take_over(self.document, {}, recover=False)
            self._journal = new
            if old.path != new.path:
                old.discard()
            self.opened = Opened(
                self.document.stock, str(folder), folder, self.opened.notes, watched=(folder,)
            )
        self._mark_saved()

    def resume(self) -> None:
        """Start recording edits again after `close`."""
        self._journal.rewrite()

    def close(self, *, discard: bool = False) -> None:
        """Close the journal. Without `discard`, the edits and their history can be recovered."""
        if discard or not (self.document.done or self.document.undone):
            self._journal.discard()
        elif self.lacks_edits:
            self._journal.rewrite()
        self._journal.close()
