"""An open stock: its edits, their undo, the baseline, and where it is saved."""

import os
from dataclasses import dataclass
from pathlib import Path

from yearclass.workbench.files.folder import save_stock
from yearclass.workbench.patch import Patch, difference
from yearclass.workbench.problems import Note
from yearclass.workbench.stock import Stock


@dataclass(frozen=True)
class Edit:
    label: str
    forward: Patch
    back: Patch


class Document:
    def __init__(
        self, stock: Stock, folder: Path | None = None, notes: tuple[Note, ...] = ()
    ) -> None:
        self.stock = self.saved = self.baseline = stock
        self.folder = folder
        """Where Save writes. None for a sample, an imported file or a new stock."""
        self.notes = notes
        """What the reader assumed or left out."""
        self._done: list[Edit] = []
        self._undone: list[Edit] = []
        self._displaced: list[Edit] = []

    @property
    def unsaved(self) -> bool:
        return self.stock != self.saved

    def edit(self, label: str, stock: Stock) -> bool:
        """Move to a changed stock as one undo step. Returns whether anything differed."""
        forward = difference(self.stock, stock)
        if forward:
            self._done.append(Edit(label, forward, difference(stock, self.stock)))
            self._displaced, self._undone = self._undone, []
            self.stock = stock
        return bool(forward)

    def set_baseline(self) -> None:
        self.baseline = self.stock

    def undo(self) -> Edit | None:
        if not self._done:
            return None
        self._undone.append(edit := self._done.pop())
        self.stock = edit.back.applied_to(self.stock)
        return edit

    def redo(self) -> Edit | None:
        if not self._undone:
            return None
        self._done.append(edit := self._undone.pop())
        self.stock = edit.forward.applied_to(self.stock)
        return edit

    def retract(self) -> None:
        """Take back the edit just made, as if it had never been."""
        self.undo()
        self._undone = self._displaced

    def save(self, folder: Path) -> None:
        folder = Path(os.path.realpath(os.path.expanduser(folder)))  # noqa: PTH111
        save_stock(self.stock, folder, overwrite=folder == self.folder)
        self.folder, self.saved = folder, self.stock
