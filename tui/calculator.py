"""Computes what is on screen, on a thread of its own, so that typing never waits."""

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from yearclass.tui.pages import Page
from yearclass.workbench.analysis.stages import Analysis
from yearclass.workbench.charts.catalogue import CHARTS
from yearclass.workbench.charts.chart import Chart, Cursor
from yearclass.workbench.problems import NoData, Note, StockError
from yearclass.workbench.results.catalogue import RESULTS
from yearclass.workbench.results.headline import Figure, with_changes
from yearclass.workbench.results.sheet import Sheet
from yearclass.workbench.stock import Stock

T = TypeVar("T")


@dataclass(frozen=True)
class Request:
    opening: int
    """Counts the stocks opened, so that one stock's results never stand in for another's."""
    stock: Stock
    baseline: Stock
    page: Page
    table: str | None
    charts: tuple[str, ...]
    cursor: Cursor


@dataclass(frozen=True)
class Shown(Generic[T]):
    """A result. With a `problem`, the value is the last good one, if there has been one."""

    value: T | None = None
    problem: Note | None = None
    needs_data: bool = False

    @property
    def stale(self) -> bool:
        return self.problem is not None and self.value is not None


@dataclass(frozen=True)
class Frame:
    request: Request
    figures: Shown[list[Figure]]
    sheet: Shown[Sheet]
    charts: dict[str, Shown[Chart]]
    notes: list[Note]

    @property
    def errors(self) -> list[Note]:
        parts: list[Shown[Any]] = [self.figures, self.sheet, *self.charts.values()]
        found = (part.problem for part in parts if part.problem and not part.needs_data)
        return list(dict.fromkeys(found))


class Calculator:
    """Takes only the newest request, and delivers frames in order: never an old one last."""

    def __init__(self, deliver: Callable[[Frame], object]) -> None:
        self._deliver = deliver
        self._wanted: Request | None = None
        self._changed = threading.Condition()
        self._stopped = False
        self._opening = -1
        self._now: Analysis | None = None
        self._baseline: Analysis | None = None
        self._last_good: dict[tuple[str, str], Any] = {}
        threading.Thread(target=self._work, name="calculator", daemon=True).start()

    def request(self, request: Request) -> None:
        with self._changed:
            self._wanted = request
            self._changed.notify()

    def stop(self) -> None:
        with self._changed:
            self._stopped = True
            self._changed.notify()

    def _work(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._wanted or self._stopped)
                request, self._wanted = self._wanted, None
            if self._stopped or request is None:
                return
            self._deliver(self._frame(request))

    def _frame(self, request: Request) -> Frame:
        if request.opening != self._opening:
            self._opening, self._now, self._baseline = request.opening, None, None
            self._last_good.clear()
        now = self._now = Analysis(request.stock, reuse=self._now)
        if request.baseline == request.stock:
            self._baseline, baseline = now, None
        else:
            baseline = self._baseline = Analysis(request.baseline, reuse=self._baseline)

        def figures() -> list[Figure]:
            current = request.page.figures(now)
            with suppress(StockError):
                return with_changes(current, request.page.figures(baseline) if baseline else [])
            return current

        def chart(name: str) -> Shown[Chart]:
            draw = CHARTS[name].with_ghost
            return self._attempt(("chart", name), lambda: draw(now, baseline, request.cursor))

        headline = self._attempt(("figures", request.page.title), figures)
        sheet: Shown[Sheet] = Shown()
        if table := request.table:
            sheet = self._attempt(("table", table), lambda: RESULTS[table].sheet(now))
        charts = {name: chart(name) for name in request.charts}
        return Frame(request, headline, sheet, charts, now.notes)

    def _attempt(self, key: tuple[str, str], compute: Callable[[], T]) -> Shown[T]:
        try:
            value = self._last_good[key] = compute()
        except NoData as error:
            self._last_good.pop(key, None)
            return Shown(problem=error.note, needs_data=True)
        except StockError as error:
            problem = error.note
        except Exception as error:  # A fault of ours must not cost the analyst their edits.
            problem = Note("error", f"Internal error in {key[1]}: {error!r}. Your edits are safe.")
        else:
            return Shown(value)
        return Shown(self._last_good.get(key), problem)
