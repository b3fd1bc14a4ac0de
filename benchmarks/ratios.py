"""A measurement, taken beside the thing that its target is a ratio to."""

import statistics
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Ratio:
    name: str
    ours: float
    against: str
    theirs: float
    unit: str
    most: float | None = None
    """The target for ours over theirs."""
    least: float | None = None

    @property
    def met(self) -> bool:
        low = self.least is None or self.ours >= self.least * self.theirs
        return low and (self.most is None or self.ours <= self.most * self.theirs)

    def __str__(self) -> str:
        ends = (("at least", self.least), ("at most", self.most))
        target = ", ".join(f"{word} {end:.3g}" for word, end in ends if end is not None)
        ratio = f"{self.ours / self.theirs:.3g}" if self.theirs else "-"
        return (
            f"{'met ' if self.met else 'MISS'} {self.name}: {self.ours:,.4g} {self.unit} "
            f"against {self.theirs:,.4g} ({self.against}) = {ratio}; target {target or 'none'}"
        )


def milliseconds(*actions: Callable[[], object], repeats: int = 7) -> list[float]:
    """The median time of each action. They take turns, so that all meet the same load."""
    times: list[list[float]] = [[] for _ in actions]
    for _ in range(repeats):
        for action, taken in zip(actions, times, strict=True):
            start = time.perf_counter()
            action()
            taken.append(1000 * (time.perf_counter() - start))
    return [statistics.median(taken) for taken in times]


def peak_megabytes(action: Callable[[], object]) -> float:
    tracemalloc.start()
    try:
        action()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()
