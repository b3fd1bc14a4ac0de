"""The grid's cells, and the highest catch that is safe in all of them."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.workbench.advice.assumptions.future_biology import weighed_biology
from yearclass.workbench.advice.risk import probabilities as risk
from yearclass.workbench.compare.what_if.axes import Axis, AxisStep, axis, harvest_step
from yearclass.workbench.compare.what_if.axis_text import SCENARIOS
from yearclass.workbench.compare.what_if.cells import CellRunner, Outcome, apply_steps, assessed_as
from yearclass.workbench.compare.what_if.settings import COLUMNS, ROWS
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.stages import Analysis, Postponed, optional
from yearclass.workbench.core.stock import Stock

MOST_CELLS = 100


class SafeCatch(NamedTuple):
    catch: float | None
    """None if even no fishing is unsafe."""
    limited_by: str
    failed: int
    """How many of the cases could not be run."""


@dataclass
class Grid:
    rows: Axis
    columns: Axis
    threshold: float | None
    cells: dict[tuple[int, int], Outcome] = field(default_factory=dict)
    """The cells that have been run, by row and column."""
    current: Outcome = field(default_factory=Outcome)
    """The outcome of the unchanged stock, with the same threshold."""
    safe: SafeCatch | None = None
    at_safe: list[Outcome] = field(default_factory=list)
    """Each column at the safe catch, where the rows set the fishing."""
    waiting: str = ""

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows.steps), len(self.columns.steps)

    def values(self, measure: str) -> Array:
        found = np.full(self.shape, np.nan)
        for place, outcome in self.cells.items():
            found[place] = getattr(outcome, measure)
        return found

    def _of(self, i: int, j: int, *, with_target: bool) -> list[tuple[Axis, AxisStep]]:
        both = (self.rows, self.rows.steps[i]), (self.columns, self.columns.steps[j])
        return [pair for pair in both if with_target or not pair[0].target]

    def steps(self, i: int, j: int, *, with_target: bool = True) -> list[AxisStep]:
        """Return a cell's changes: a scenario first and the target last, so that both apply."""
        pairs = self._of(i, j, with_target=with_target)
        pairs.sort(key=lambda pair: (pair[0].name != SCENARIOS, bool(pair[0].target)))
        return [step for _, step in pairs]

    def describe(self, i: int, j: int, *, with_target: bool = True) -> str:
        return ", ".join(of.describe(step) for of, step in self._of(i, j, with_target=with_target))

    def without_effect(self) -> Iterator[Axis]:
        for along, of in enumerate((self.rows, self.columns)):
            ran = [(at[1 - along], each) for at, each in self.cells.items() if each.ran]
            lines = {line for line, _ in ran}
            kinds = {(line, f"{e.risk:.9g} {e.catch:.9g} {e.ssb:.9g} {e.f:.9g}") for line, e in ran}
            if not self.waiting and len(kinds) == len(lines) < len(ran):
                yield of


def _empty(analysis: Analysis) -> Grid:
    weighed_biology(analysis)
    rows, columns = axis(analysis, ROWS), axis(analysis, COLUMNS)
    if rows.name == columns.name or (rows.target and columns.target):
        what = "the harvest target" if rows.target else rows.title
        raise StockError(f"The rows and the columns both set {what}. Change one of them.")
    if (count := len(rows.steps) * len(columns.steps)) > MOST_CELLS:
        raise StockError(f"A grid can have at most {MOST_CELLS} cells, not {count}. Name fewer.")
    return Grid(rows, columns, optional(risk.threshold, analysis))


def _safe_catch(base: Stock, found: Grid, cells: CellRunner) -> SafeCatch | None:
    """Seek the safe catch in the riskiest case, and again in any case where it is not safe."""
    ran = [place for place, outcome in found.cells.items() if outcome.risk >= 0]
    ran.sort(key=lambda place: (-found.cells[place].risk, found.cells[place].ssb))
    cases = {
        found.describe(*at, with_target=False): found.steps(*at, with_target=False) for at in ran
    }
    failed = len({found.describe(*at, with_target=False) for at in found.cells} - cases.keys())
    catch, limit = None, ""
    for name, steps in cases.items():
        if catch is None or not cells.outcome([*steps, harvest_step(base, "catch", catch)]).safe:
            catch, limit = cells.safe_catch(steps), name
            if catch is None:
                break
    return SafeCatch(catch, limit, failed) if cases else None


def _in_order(base: Stock, found: Grid) -> list[tuple[int, int]]:
    """Return the cells' places by column, or by row if the rows change the assessment."""
    rows, columns = map(range, found.shape)
    places = list(product(rows, columns))
    for step in found.rows.steps:
        with suppress(StockError):
            if assessed_as(apply_steps(base, [step]), base) != base:
                return places
    return sorted(places, key=lambda place: place[1])


def grid(analysis: Analysis) -> Grid:
    """Run the grid. A preview returns the cells that have been run so far, if there are any."""
    found, base = _empty(analysis), analysis.stock
    cells = CellRunner(analysis, found.threshold, (found.rows.name, found.columns.name))
    found.current = cells.outcome(())
    try:
        for i, j in _in_order(base, found):
            found.cells[i, j] = cells.outcome(found.steps(i, j))
        safe = _safe_catch(base, found, cells)
        if safe and safe.catch is not None and found.rows.target:
            at_safe = harvest_step(base, "catch", safe.catch)
            found.at_safe = [cells.outcome([step, at_safe]) for step in found.columns.steps]
        found.safe = safe
    except Postponed as slow:
        if not found.cells:
            raise
        found.waiting = str(slow)
    finally:
        cells.free_draws()
    return found
