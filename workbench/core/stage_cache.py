"""The stored outcomes of stages, which an analysis reuses when their inputs have not changed."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from yearclass.workbench.core.problems import Note, StockError
from yearclass.workbench.core.stock import Stock

Reads = dict[Callable[[Stock], Any], Any]
"""Each question that was asked of the stock, with the answer that it gave."""
StageFunction = Callable[[Any], Any]


@dataclass
class Outcome:
    """A stage's value or error, the inputs that it read, and the notes that it made."""

    value: Any = None
    error: Note | None = None
    error_type: type[StockError] = StockError
    reads: Reads = field(default_factory=dict)
    notes: dict[Note, None] = field(default_factory=dict)
    start_reads: Reads | None = None
    """The inputs of the parent's result that this one was warm-started from.

    It is None if the stage never asks for a warm start, and empty if it asked and had no parent.
    """
    pending: str = ""
    """What is still to be done, if the value is only provisional."""


Outcomes = dict[StageFunction, Outcome]


class StageCache:
    """The outcomes of one analysis, and those of others that it may be able to reuse."""

    def __init__(self, previous: "StageCache | None" = None) -> None:
        self.own: Outcomes = {}
        """These are known to hold for this analysis."""
        self._inherited: Outcomes = previous._inherited | previous.own if previous else {}
        self._borrowed: tuple[Outcomes, ...] = ()

    def borrow(self, other: "StageCache", *, with_its_borrowings: bool = False) -> None:
        """Look in another cache too, which includes whatever is added to it later."""
        self._borrowed += (other.own, other._inherited)
        if with_its_borrowings:
            self._borrowed += other._borrowed

    def candidates(self, stage: StageFunction) -> Iterator[Outcome]:
        """Yield other analyses' outcomes of a stage. The caller must check their inputs."""
        for outcomes in (self._inherited, *self._borrowed):
            if stage in outcomes:
                yield outcomes[stage]

    def add(self, stage: StageFunction, outcome: Outcome) -> None:
        self.own[stage] = outcome
        replaces_provisional = not outcome.pending and self._inherited.get(stage, outcome).pending
        if replaces_provisional:
            # Other provisional outcomes may rest on the rough value, so they cannot be reused.
            for stale in [each for each, old in self._inherited.items() if old.pending]:
                del self._inherited[stale]

    def discard(self, is_unwanted: Callable[[StageFunction, Outcome], bool]) -> None:
        for outcomes in (self.own, self._inherited):
            for stage, outcome in list(outcomes.items()):
                if is_unwanted(stage, outcome):
                    del outcomes[stage]
