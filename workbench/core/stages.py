"""Runs the stages of an analysis on demand, and reuses those whose inputs have not changed."""

import weakref
from collections.abc import Callable, Collection, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from functools import wraps
from inspect import unwrap
from typing import Any, TypeVar, cast

import numpy as np

from yearclass.workbench.core.memory import enough_memory
from yearclass.workbench.core.problems import Cell, NoData, Note, StockError
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import Table

T = TypeVar("T")
Stage = Callable[["Analysis"], T]
Watcher = Callable[[str], None]
_MOST_VARIANTS = 60


class Postponed(Exception):
    """Raised through a slow stage by a watcher that wants only quick results for now."""


@dataclass
class _Outcome:
    """What a stage gave, what it read to get there, and what it had to say."""

    value: Any = None
    error: Note | None = None
    error_type: type[StockError] = StockError
    reads: dict[Callable[[Stock], Any], Any] = field(default_factory=dict)
    notes: dict[Note, None] = field(default_factory=dict)
    origin: dict[Callable[[Stock], Any], Any] | None = None
    """If it would start from a parent's result: what that read, which is nothing with no parent."""
    pending: str = ""
    """What is still to be done, if the value is only provisional."""


Outcomes = dict[Stage[Any], _Outcome]


def whole_stock(stock: Stock) -> Stock:
    return stock


@dataclass(frozen=True)
class Earlier:
    """Another stock to compare with, and what to call it in a sentence."""

    name: str
    stock: Stock


def _since(stock: Stock) -> Earlier | None:
    """No stock knows. An analysis that was told has the answer already."""
    return None


@dataclass(frozen=True)
class _TableNamed:
    name: str

    def __call__(self, stock: Stock) -> Table | None:
        return stock.tables.get(self.name)


class Analysis:
    """One stock's results so far. Stages read the stock only through this, so reuse is safe."""

    def __init__(
        self,
        stock: Stock,
        *,
        reuse: "Analysis | None" = None,
        watcher: Watcher | None = None,
        hurried: bool = False,
        since: Earlier | None = None,
    ) -> None:
        self.stock, self.hurried = stock, hurried
        """A hurried analysis takes provisional results, which no other reuses."""
        self._parent: Callable[[], Analysis | None] = lambda: None
        self._asker: Callable[[], Analysis | None] = lambda: None
        self._watcher = watcher
        self._earlier: Outcomes = reuse._earlier | reuse._done if reuse else {}
        self._variants: dict[str, Analysis] = dict(reuse._variants) if reuse else {}
        self.hints: dict[str, Any] = dict(reuse.hints) if reuse else {}
        """Earlier results to start a search from. They may save time, but change no result."""
        self._borrowed: tuple[Outcomes, ...] = ()
        self._done: Outcomes = {}
        self._answers: dict[Callable[[Stock], Any], Any] = {_since: since}
        self._running = [_Outcome()]

    def apart(self, name: str | None, stock: Stock) -> "Analysis":
        """The analysis of another stock. It shares work with this one, but never starts from it.

        Its results are kept for the next analysis of that name. With no name, they are not kept.
        """
        self.read(whole_stock)
        earlier = None if name is None else self._variants.pop(name, None)
        other = Analysis(stock, reuse=earlier, watcher=self._watcher, hurried=self.hurried)
        other._borrowed = (self._done, self._earlier, *self._borrowed)
        other._asker = weakref.ref(self)
        if name is not None:
            self._variants = dict([*self._variants.items(), (name, other)][-_MOST_VARIANTS:])
        return other

    def variant(self, name: str | None, stock: Stock) -> "Analysis":
        """The analysis of a changed stock, whose searches may start from this one's results."""
        variant = self.apart(name, stock)
        variant._parent, variant.hints = variant._asker, self.hints | variant.hints
        return variant

    @property
    def since(self) -> Earlier | None:
        return self.read(_since)

    @property
    def parent(self) -> "Analysis | None":
        """The analysis that this is a variant of."""
        return self._parent()

    def from_parent(self, function: Stage[T]) -> T | None:
        """The parent's result, if it has one. The running stage is redone when that changes."""
        running, parent = self._running[-1], self.parent
        running.origin = running.origin or {}
        if parent is None:
            return None
        outcome = parent._outcome(function)
        running.origin |= outcome.reads
        running.pending = running.pending or outcome.pending
        return cast(T | None, outcome.value)

    def provisional(self, doing: str) -> None:
        """Say that the running stage took a short cut, and what would make sure of it."""
        self._running[-1].pending = doing

    @property
    def pending(self) -> str:
        return self._running[0].pending

    def borrow_from(self, other: "Analysis | None") -> None:
        """Also reuse what another analysis has done, or goes on to do."""
        self._borrowed += (other._done, other._earlier) if other else ()

    def shares(self, function: Stage[Any], stock: Stock) -> bool:
        """Return whether another stock has the same inputs to this stage."""
        return Analysis(stock)._agrees(self._outcome(unwrap(function)).reads)

    def forget(self, settings: Collection[Setting[Any]], *, keep: Collection[Stage[Any]]) -> None:
        """Free the results that depend on these settings. Those in `keep` are run, and stay."""
        kept = {each: self._outcome(each) for each in map(unwrap, keep)}
        for outcomes in (self._done, self._earlier):
            for function, outcome in list(outcomes.items()):
                depends = any(each.of in outcome.reads for each in settings)
                if depends and kept.get(function) is not outcome:
                    del outcomes[function]

    def enough_memory(self) -> AbstractContextManager[None]:
        """A block that ends in `OutOfMemory` if memory runs out."""
        return enough_memory(self._settings_read)

    def _settings_read(self) -> Iterator[tuple[Setting[Any], Any]]:
        for question, answer in self._answers.items():
            setting = getattr(question, "__self__", None)
            if isinstance(setting, Setting) and question == setting.of:
                yield setting, answer

    def progress(self, text: str) -> None:
        """Slow stages call this first and often. The watcher may raise, to stop them."""
        if self._watcher:
            self._watcher(text)

    def read(self, question: Callable[[Stock], T]) -> T:
        """Ask the stock something. The running stage is redone when the answer changes."""
        answer = self._answer(question)
        if len(self._running) > 1:
            self._running[-1].reads[question] = answer
        return answer

    def _answer(self, question: Callable[[Stock], T]) -> T:
        if question not in self._answers:
            self._answers[question] = question(self.stock)
        return cast(T, self._answers[question])

    def __getitem__(self, setting: Setting[T]) -> T:
        """A setting's value. An age or year outside those analysed moves to the nearest."""
        value, allowed = self.read(setting.of), self.read(setting.allowed)
        if setting.assumed and not self.read(setting.is_set):
            shown = f"{setting.kind.write(value)} {setting.unit}".strip()
            self.assume(f"{setting.key} is not given, so it is taken as {shown}.")
        if allowed is None or value in allowed:
            return value
        if not allowed:
            raise StockError(f"There are too few ages or years for {setting.key}.")
        nearest = self.read(setting.nearest)
        self.assume(f"{setting.key} is taken as {nearest}: {value} is outside what is analysed.")
        return nearest

    def table(self, name: str) -> Table | None:
        return self.read(_TableNamed(name))

    def assume(self, text: str, table: str = "", cells: tuple[Cell, ...] = ()) -> None:
        self._running[-1].notes[Note("assumption", text, table, cells)] = None

    def warn(self, text: str, table: str = "", cells: tuple[Cell, ...] = ()) -> None:
        self._running[-1].notes[Note("warning", text, table, cells)] = None

    @property
    def notes(self) -> list[Note]:
        """What the stages run so far had to say, warnings first."""
        return sorted(self._running[0].notes, key=lambda note: note.level != "warning")

    @property
    def said_so_far(self) -> list[Note]:
        """By the running stage, and those that it has called."""
        return list(self._running[-1].notes)

    def _outcome(self, function: Stage[Any]) -> _Outcome:
        outcome = self._done.get(function) or self._reusable(function) or self._compute(function)
        self._done[function] = outcome
        if not outcome.pending and self._earlier.get(function, outcome).pending:
            self._forget_provisional()
        return outcome

    def _forget_provisional(self) -> None:
        """Once one is confirmed, those that rest on its rough value must not be mixed with it."""
        for function in [each for each, outcome in self._earlier.items() if outcome.pending]:
            del self._earlier[function]

    def run(self, function: Stage[T]) -> T:
        outcome = self._outcome(function)
        if outcome.pending and (asker := self._asker()):
            asker.provisional(outcome.pending)
        self._running[-1].notes.update(outcome.notes)
        self._running[-1].pending = self._running[-1].pending or outcome.pending
        if len(self._running) > 1:
            self._running[-1].reads.update(outcome.reads)
            if outcome.origin is not None:
                # What a variant took over whole from its parent, the parent had read alike.
                origin = outcome.origin or (outcome.reads if self.parent else {})
                self._running[-1].origin = (self._running[-1].origin or {}) | origin
        if error := outcome.error:
            raise outcome.error_type(error.text, table=error.table, cells=error.cells)
        return cast(T, outcome.value)

    def _reusable(self, function: Stage[Any]) -> _Outcome | None:
        for outcomes in (self._earlier, *self._borrowed):
            outcome = outcomes.get(function)
            if outcome and (self.hurried or not outcome.pending) and self._holds(outcome):
                return outcome
        return None

    def _agrees(self, reads: dict[Callable[[Stock], Any], Any]) -> bool:
        return all(self._answer(ask) == answer for ask, answer in reads.items())

    def _holds(self, outcome: _Outcome) -> bool:
        """Where a search started shows in its last digits, so the start must be the same too."""
        if not self._agrees(outcome.reads):
            return False
        if (parent := self.parent) is None or outcome.origin is None:
            return not outcome.origin
        return bool(outcome.origin and parent._agrees(outcome.origin)) or parent._holds(outcome)

    def _compute(self, function: Stage[Any]) -> _Outcome:
        outcome = _Outcome()
        with self.enough_memory(), np.errstate(all="ignore"):
            self._running.append(outcome)
            try:
                outcome.value = function(self)
            except StockError as error:
                outcome.error, outcome.error_type = error.note, type(error)
            finally:
                self._running.pop()
        return outcome


def stage(function: Stage[T]) -> Stage[T]:
    """Make a function of an analysis run once for each state of the inputs that it reads."""

    @wraps(function)
    def run(analysis: Analysis) -> T:
        return analysis.run(function)

    return run


def optional(function: Stage[T], analysis: Analysis) -> T | None:
    """A stage's result, or None if the stock lacks the data for it."""
    try:
        return function(analysis)
    except NoData:
        return None


@contextmanager
def refusals(kind: type[StockError] = StockError) -> Iterator[None]:
    """Pass on the engine's refusals as ours."""
    try:
        yield
    except StockError:
        raise
    except ValueError as error:
        raise kind(str(error)) from None
