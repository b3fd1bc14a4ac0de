"""Runs the stages of an analysis on demand, and reuses those whose inputs have not changed."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np

from yearclass.workbench.problems import Cell, Note, StockError
from yearclass.workbench.settings.setting import Setting
from yearclass.workbench.stock import Stock
from yearclass.workbench.table import Table

T = TypeVar("T")
Stage = Callable[["Analysis"], T]


@dataclass
class _Outcome:
    """What a stage gave, what it read to get there, and what it had to say."""

    value: Any = None
    error: Note | None = None
    error_type: type[StockError] = StockError
    reads: dict[Callable[[Stock], Any], Any] = field(default_factory=dict)
    notes: dict[Note, None] = field(default_factory=dict)


@dataclass(frozen=True)
class _TableNamed:
    name: str

    def __call__(self, stock: Stock) -> Table | None:
        return stock.tables.get(self.name)


class Analysis:
    """One stock's results so far. Stages read the stock only through this, so reuse is safe."""

    def __init__(self, stock: Stock, *, reuse: "Analysis | None" = None) -> None:
        self.stock = stock
        self._earlier: dict[Stage[Any], _Outcome] = reuse._earlier | reuse._done if reuse else {}
        self._done: dict[Stage[Any], _Outcome] = {}
        self._running = [_Outcome()]

    def read(self, question: Callable[[Stock], T]) -> T:
        """Ask the stock something. The running stage is redone when the answer changes."""
        answer = question(self.stock)
        if len(self._running) > 1:
            self._running[-1].reads[question] = answer
        return answer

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
        nearest = min(max(cast(int, value), allowed[0]), allowed[-1])
        self.assume(f"{setting.key} is taken as {nearest}: {value} is outside what is analysed.")
        return cast(T, nearest)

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

    def run(self, function: Stage[T]) -> T:
        outcome = self._done.get(function) or self._reusable(function) or self._compute(function)
        self._done[function] = outcome
        self._running[-1].notes.update(outcome.notes)
        if len(self._running) > 1:
            self._running[-1].reads.update(outcome.reads)
        if error := outcome.error:
            raise outcome.error_type(error.text, table=error.table, cells=error.cells)
        return cast(T, outcome.value)

    def _reusable(self, function: Stage[Any]) -> _Outcome | None:
        outcome = self._earlier.get(function)
        if outcome and all(ask(self.stock) == answer for ask, answer in outcome.reads.items()):
            return outcome
        return None

    def _compute(self, function: Stage[Any]) -> _Outcome:
        outcome = _Outcome()
        self._running.append(outcome)
        try:
            with np.errstate(all="ignore"):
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
