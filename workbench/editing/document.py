"""An open stock's edits, their undo, and the baseline."""

import json
from collections.abc import Callable, Hashable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from typing import Any

from yearclass.workbench.core.patch import Patch
from yearclass.workbench.core.stock import Stock, difference, patched
from yearclass.workbench.editing.serialising import deserialise_patch, serialise_patch
from yearclass.workbench.methods.method import is_untuned


@dataclass(frozen=True, slots=True)
class Edit:
    """One undo step. Its patches are stored as JSON to save memory, as every edit is kept."""

    label: str
    _forward: str
    _back: str
    joins: bool = False
    """Whether it becomes one undo step with the edit before."""

    @classmethod
    def of(cls, label: str, forward: Patch, back: Patch, *, joins: bool = False) -> "Edit":
        return cls(
            label, json.dumps(serialise_patch(forward)), json.dumps(serialise_patch(back)), joins
        )

    @property
    def plain_forward(self) -> Any:
        return json.loads(self._forward)

    @property
    def plain_back(self) -> Any:
        return json.loads(self._back)

    @property
    def forward(self) -> Patch:
        return deserialise_patch(self.plain_forward)

    @property
    def back(self) -> Patch:
        return deserialise_patch(self.plain_back)


Step = Edit | str
"""An edit, or the name of a `Document` method that takes no arguments."""


@dataclass
class Document:
    stock: Stock
    saved: Stock
    baseline: Stock
    done: list[Edit] = field(default_factory=list)
    undone: list[Edit] = field(default_factory=list)
    recording: Callable[[Step], AbstractContextManager[object]] = nullcontext
    """A context manager that wraps every change, and may refuse it.

    Any work that can fail, for example for lack of memory, is done before entering it.
    """
    _displaced: list[Edit] = field(default_factory=list, init=False)
    _run: Hashable = field(default=None, init=False)
    """What the last step nudged, if the next nudge of the same thing may join that step."""
    _joined: tuple[Edit, Hashable] | None = field(default=None, init=False)
    """The last edit and its `run`, if it was joined to the step before."""

    @classmethod
    def of(cls, stock: Stock) -> "Document":
        return cls(stock, stock, stock)

    @property
    def unsaved(self) -> bool:
        return self.stock != self.saved

    def edit(self, label: str, stock: Stock, run: Hashable = None) -> bool:
        """Move to a changed stock as one undo step. Return whether anything differed.

        Consecutive edits with the same `run` share one step.
        """
        if forward := difference(self.stock, stock):
            joins = run is not None and run == self._run
            edit = Edit.of(label, forward, difference(stock, self.stock), joins=joins)
            self._run = run if self.apply(edit, stock) else None
            self._joined = (edit, run) if joins else None
        return bool(forward)

    def apply(self, edit: Edit, stock: Stock) -> bool:
        """Apply an edit, and return whether it leaves an undo step: nudges may cancel out."""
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
        """Edit settings. A change from a typed to a fitted terminal F also sets the baseline."""
        changed = self.edit(label, stock, run)
        if changed and is_untuned(self.baseline) and not is_untuned(stock):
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
        """Undo the edit just made, and leave no trace of it in the history."""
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
