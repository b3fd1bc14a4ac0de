"""Runs the stages of an analysis on demand, and reuses those whose inputs have not changed.

Three mechanisms meet in `Analysis`, and each has its own section there:

- Caching. A stage's reads of the stock are recorded, and its outcome is reused by any analysis
  whose stock gives the same answers.
- Warm starts. A fit to a changed stock, such as a retrospective peel, may start from its parent's.
- Previews. A stage may give a provisional result at once, which only another preview reuses.
"""

import weakref
from collections.abc import Callable, Collection, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import wraps
from inspect import unwrap
from typing import Any, TypeVar, cast

import numpy as np

from yearclass.workbench.core.memory import enough_memory
from yearclass.workbench.core.problems import Cell, NoData, Note, StockError
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.stage_cache import Outcome, Reads, StageCache
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import Table

T = TypeVar("T")
Stage = Callable[["Analysis"], T]
Watcher = Callable[[str], None]
_MOST_NAMED_RUNS = 60


class Postponed(Exception):
    """A watcher raises this through a slow stage when it wants only quick results for now."""


def whole_stock(stock: Stock) -> Stock:
    return stock


@dataclass(frozen=True)
class Earlier:
    """Another stock to compare with, and what to call it in a sentence."""

    name: str
    stock: Stock


def _since(stock: Stock) -> Earlier | None:
    """Stands for the earlier stock among a stage's reads. `Analysis` supplies the answer."""
    return None


@dataclass(frozen=True)
class _TableNamed:
    name: str

    def __call__(self, stock: Stock) -> Table | None:
        return stock.tables.get(self.name)


class Analysis:
    """One stock's results so far. Stages read the stock only through this, so reuse is safe.

    `reuse` is the analysis that this one replaces, such as the one from before an edit.
    """

    def __init__(
        self,
        stock: Stock,
        *,
        reuse: "Analysis | None" = None,
        watcher: Watcher | None = None,
        preview: bool = False,
        since: Earlier | None = None,
    ) -> None:
        self._stock, self._watcher = stock, watcher
        self.preview = preview
        """Whether stages may give provisional results."""
        self.start_values: dict[str, Any] = dict(reuse.start_values) if reuse else {}
        """Earlier results to start a search from. They may save time, but change no result."""
        self._cache: StageCache = StageCache(reuse._cache if reuse else None)
        self._answers: Reads = {_since: since}
        self._running = [Outcome()]
        """The stack of stages being run. The first entry gathers what all of them say."""
        self._named_runs: dict[str, Analysis] = dict(reuse._named_runs) if reuse else {}
        self._maker: Callable[[], Analysis | None] = lambda: None
        self._is_warm_started = False

    # Reading the stock

    def read(self, question: Callable[[Stock], T]) -> T:
        """Ask the stock something. The running stage is run again when the answer changes."""
        answer = self._answer(question)
        if len(self._running) > 1:
            self._running[-1].reads[question] = answer
        return answer

    @property
    def stock(self) -> Stock:
        """The whole stock. A stage that uses this is run again after any edit."""
        return self.read(whole_stock)

    @property
    def since(self) -> Earlier | None:
        return self.read(_since)

    def table(self, name: str) -> Table | None:
        return self.read(_TableNamed(name))

    def __getitem__(self, setting: Setting[T]) -> T:
        """Return a setting's value. An age or year outside those analysed moves to the nearest."""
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

    def _answer(self, question: Callable[[Stock], T]) -> T:
        if question not in self._answers:
            self._answers[question] = question(self._stock)
        return cast(T, self._answers[question])

    # Notes, progress and memory

    def assume(self, text: str, table: str = "", cells: tuple[Cell, ...] = ()) -> None:
        self._running[-1].notes[Note("assumption", text, table, cells)] = None

    def warn(self, text: str, table: str = "", cells: tuple[Cell, ...] = ()) -> None:
        self._running[-1].notes[Note("warning", text, table, cells)] = None

    @property
    def notes(self) -> list[Note]:
        """The notes of all the stages run so far, with the warnings first."""
        return sorted(self._running[0].notes, key=lambda note: note.level != "warning")

    @property
    def said_so_far(self) -> list[Note]:
        """The notes of the running stage, and of the stages that it has called."""
        return list(self._running[-1].notes)

    def progress(self, text: str) -> None:
        """Slow stages call this first and often. The watcher may raise, to stop them."""
        if self._watcher:
            self._watcher(text)

    def enough_memory(self) -> AbstractContextManager[None]:
        """Return a block that ends in `OutOfMemory` if memory runs out."""
        return enough_memory(self._settings_read)

    def _settings_read(self) -> Iterator[tuple[Setting[Any], Any]]:
        for question, answer in self._answers.items():
            setting = getattr(question, "__self__", None)
            if isinstance(setting, Setting) and question == setting.of:
                yield setting, answer

    # Running and caching

    def run(self, function: Stage[T]) -> T:
        """Return a stage's value, or raise its error. The calling stage inherits its reads."""
        outcome, caller = self._outcome(function), self._running[-1]
        caller.notes.update(outcome.notes)
        self._pass_on_pending(outcome)
        if len(self._running) > 1:
            caller.reads.update(outcome.reads)
            self._pass_on_start_reads(outcome)
        if error := outcome.error:
            raise outcome.error_type(error.text, table=error.table, cells=error.cells)
        return cast(T, outcome.value)

    def borrow_from(self, other: "Analysis | None") -> None:
        """Also reuse what another analysis has done, or goes on to do."""
        if other:
            self._cache.borrow(other._cache)

    def shares(self, function: Stage[Any], stock: Stock) -> bool:
        """Return whether another stock has the same inputs to this stage."""
        return Analysis(stock)._agrees(self._outcome(unwrap(function)).reads)

    def forget(self, settings: Collection[Setting[Any]], *, keep: Collection[Stage[Any]]) -> None:
        """Free the results that depend on these settings. Those in `keep` are run, and stay."""
        kept = {each: self._outcome(each) for each in map(unwrap, keep)}

        def is_unwanted(function: Stage[Any], outcome: Outcome) -> bool:
            depends = any(each.of in outcome.reads for each in settings)
            return depends and kept.get(function) is not outcome

        self._cache.discard(is_unwanted)

    def _outcome(self, function: Stage[Any]) -> Outcome:
        if (outcome := self._cache.own.get(function)) is None:
            reusable = filter(self._can_reuse, self._cache.candidates(function))
            outcome = next(reusable, None) or self._compute(function)
        self._cache.add(function, outcome)
        return outcome

    def _can_reuse(self, outcome: Outcome) -> bool:
        return (self.preview or not outcome.pending) and self._would_repeat(outcome)

    def _would_repeat(self, outcome: Outcome) -> bool:
        return self._agrees(outcome.reads) and self._has_same_start(outcome)

    def _agrees(self, reads: Reads) -> bool:
        return all(self._answer(question) == answer for question, answer in reads.items())

    def _compute(self, function: Stage[Any]) -> Outcome:
        outcome = Outcome()
        with self.enough_memory(), np.errstate(all="ignore"):
            self._running.append(outcome)
            try:
                outcome.value = function(self)
            except StockError as error:
                outcome.error, outcome.error_type = error.note, type(error)
            finally:
                self._running.pop()
        return outcome

    # Runs of other stocks, and warm starts

    def independent_run(self, name: str | None, stock: Stock) -> "Analysis":
        """Return an analysis of another stock, which shares this one's cache but starts cold.

        Its results are kept for the next run of that name. With no name, they are not kept.
        """
        self.read(whole_stock)
        previous = None if name is None else self._named_runs.pop(name, None)
        other = Analysis(stock, reuse=previous, watcher=self._watcher, preview=self.preview)
        other._cache.borrow(self._cache, with_its_borrowings=True)
        other._maker = weakref.ref(self)
        if name is not None:
            self._named_runs = dict([*self._named_runs.items(), (name, other)][-_MOST_NAMED_RUNS:])
        return other

    def warm_started_run(self, name: str | None, stock: Stock) -> "Analysis":
        """Return an analysis of a changed stock, whose fits may start from this one's results."""
        other = self.independent_run(name, stock)
        other._is_warm_started = True
        other.start_values = self.start_values | other.start_values
        return other

    @property
    def parent(self) -> "Analysis | None":
        """The analysis that this one is warm-started from."""
        return self._maker() if self._is_warm_started else None

    def from_parent(self, function: Stage[T]) -> T | None:
        """Return the parent's result, if any. The running stage is run again when that changes."""
        running, parent = self._running[-1], self.parent
        running.start_reads = running.start_reads or {}
        if parent is None:
            return None
        outcome = parent._outcome(function)
        running.start_reads |= outcome.reads
        running.pending = running.pending or outcome.pending
        return cast(T | None, outcome.value)

    def _pass_on_start_reads(self, outcome: Outcome) -> None:
        if outcome.start_reads is not None:
            # An outcome that was taken over whole from the parent is its own start.
            reads = outcome.start_reads or (outcome.reads if self.parent else {})
            caller = self._running[-1]
            caller.start_reads = (caller.start_reads or {}) | reads

    def _has_same_start(self, outcome: Outcome) -> bool:
        """A fit's last digits depend on where it started, so reuse needs the same start."""
        parent, start = self.parent, outcome.start_reads
        if parent is None or start is None:
            return not start
        return bool(start and parent._agrees(start)) or parent._would_repeat(outcome)

    # Previews

    def provisional(self, doing: str) -> None:
        """Mark the running stage's result as provisional. `doing` names the work that is left."""
        self._running[-1].pending = doing

    @property
    def pending(self) -> str:
        """The work that is left, if any result so far is provisional."""
        return self._running[0].pending

    def _pass_on_pending(self, outcome: Outcome) -> None:
        if outcome.pending and (maker := self._maker()):
            maker.provisional(outcome.pending)
        self._running[-1].pending = self._running[-1].pending or outcome.pending


def stage(function: Stage[T]) -> Stage[T]:
    """Make a function of an analysis run once for each state of the inputs that it reads."""

    @wraps(function)
    def run(analysis: Analysis) -> T:
        return analysis.run(function)

    return run


def optional(function: Stage[T], analysis: Analysis) -> T | None:
    """Return a stage's result, or None if the stock lacks the data for it."""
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
