"""An open stock's edits, their undo, and the baseline."""

import json
from collections.abc import Callable, Hashable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from typing import Any

from yearclass.workbench.core.patch import Patch
from yearclass.workbench.core.stock import Stock, difference, patched
from yearclass.workbench.editing.packing import as_plain, from_plain
from yearclass.workbench.methods.method import from_guess


@dataclass(frozen=True, slots=True)
class Edit:
    """Kept as text, which is far smaller, because every edit of a session is kept."""

    label: str
    _forward: str
    _back: str
    joins: bool = False
    """Whether it becomes one undo step with the edit before."""

    @classmethod
    def of(cls, label: str, forward: Patch, back: Patch, *, joins: bool = False) -> "Edit":
        return cls(label, json.dumps(as_plain(forward)), json.dumps(as_plain(back)), joins)

    @property
    def plain_forward(self) -> Any:
        return json.loads(self._forward)

    @property
    def plain_back(self) -> Any:
        return json.loads(self._back)

    @property
    def forward(self) -> Patch:
        return from_plain(self.plain_forward)

    @property
    def back(self) -> Patch:
        return from_plain(self.plain_back)


Step = Edit | str
"""An edit, or the name of a method that takes no arguments."""


@dataclass
class Document:
    stock: Stock
    saved: Stock
    baseline: Stock
    done: list[Edit] = field(default_factory=list)
    undone: list[Edit] = field(default_factory=list)
    recording: Callable[[Step], AbstractContextManager[object]] = nullcontext
    """Wraps every change, and may refuse it. What can fail, as for lack of memory, comes first."""
    _displaced: list[Edit] = field(default_factory=list, init=False)
    _run: Hashable = field(default=None, init=False)
    """What the last step nudged, if the next nudge of it may join that step."""
    _joined: tuple[Edit, Hashable] | None = field(default=None, init=False)
    """The last edit and its run, if it joined one."""

    @classmethod
    def of(cls, stock: Stock) -> "Document":
        return cls(stock, stock, stock)

    @property
    def unsaved(self) -> bool:
        return self.stock != self.saved

    def edit(self, label: str, stock: Stock, run: Hashable = None) -> bool:
        """Move to a changed stock as one undo step. Returns whether anything differed.

        Edits that follow each other with the same `run` share a step.
        """
        if forward := difference(self.stock, stock):
            joins = run is not None and run == self._run
            edit = Edit.of(label, forward, difference(stock, self.stock), joins=joins)
            self._run = run if self.apply(edit, stock) else None
            self._joined = (edit, run) if joins else None
        return bool(forward)

    def apply(self, edit: Edit, stock: Stock) -> bool:
        """Returns whether a step is left: a run that is back at its start leaves none."""
        done, step, differs = self.done, edit, True
        if edit.joins:
            done, start = done[:-1], patched(self.stock, done[-1].back)
            differs = bool(whole := difference(start, stock))
            step = Edit.of(edit.label, whole, difference(stock, start))
        with self.recording(edit):
            if differs:
                done.append(step)
            self.stock, self.done, self._displaced, self.undone = stock, done, self.undone, []
        return differs

    def choose(self, label: str, stock: Stock, run: Hashable = None) -> bool:
        """An edit of settings. One that tunes a guess becomes the baseline too."""
        changed = self.edit(label, stock, run)
        if changed and from_guess(self.baseline) and not from_guess(stock):
            self.set_baseline()
        return changed

    def undo(self) -> Edit | None:
        if not self.done:
            return None
        stock = patched(self.stock, self.done[-1].back)
        with self.recording("undo"):
            self.undone.append(edit := self.done.pop())
            self.stock = stock
        self._run = None
        return edit

    def redo(self) -> Edit | None:
        if not self.undone:
            return None
        stock = patched(self.stock, self.undone[-1].forward)
        with self.recording("redo"):
            self.done.append(edit := self.undone.pop())
            self.stock = stock
        return edit

    def retract(self) -> None:
        """Take back the edit just made, as if it had never been."""
        if self._joined:
            edit, run = self._joined
            self.edit(edit.label, patched(self.stock, edit.back), run)
            return
        self._run, stock = None, patched(self.stock, self.done[-1].back)
        with self.recording("retract"):
            self.done.pop()
            self.stock, self.undone = stock, self._displaced

    def set_baseline(self) -> None:
        with self.recording("set_baseline"):
            self.baseline, self._run = self.stock, None

    def mark_saved(self) -> None:
        with self.recording("mark_saved"):
            self.saved, self._run = self.stock, None
