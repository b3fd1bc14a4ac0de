"""Computes what is on screen, on a thread of its own, so that typing never waits."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Generic, TypeVar

from yearclass.workbench.catalogue import chart_named, result_named
from yearclass.workbench.checks.soundness import serious_failures
from yearclass.workbench.checks.suspects import suspect_notes
from yearclass.workbench.core.chart import Chart, Cursor
from yearclass.workbench.core.headline import Figure, with_changes
from yearclass.workbench.core.problems import NoData, Note, StockError
from yearclass.workbench.core.sheet import Sheet
from yearclass.workbench.core.stages import Analysis, Earlier, Postponed, Watcher
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.pages.page import Page

T = TypeVar("T")

_BLINK_SECONDS, _TELL_SECONDS = 0.04, 0.5
_STOPPED = Note("error", "The calculation was stopped. Press x to start it again.")
NO_MEMORY = "There is not enough memory for that. Your edits are safe."
_TOO_LARGE = Note(
    "error",
    "There is not enough memory for this result. Your edits are safe. "
    "Undo the last change, or ask for less, such as fewer replicates or years.",
)


@dataclass(frozen=True)
class Request:
    opening: int
    """Counts the stocks opened, so that one stock's results never stand in for another's."""
    stock: Stock
    baseline: Stock
    since: Earlier
    page: Page
    table: str
    charts: tuple[str, ...]
    cursor: Cursor
    stopped: bool = False
    """Whether the analyst has called off the slow work."""

    @property
    def inputs(self) -> tuple[int, Stock, Stock, Earlier]:
        return self.opening, self.stock, self.baseline, self.since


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
    doubts: list[str]
    """In a few words each, what makes the headline unsafe."""
    made: float = field(default_factory=time.monotonic, init=False)
    progress: str = ""
    """What is still being worked on. Until it is done, its parts show their earlier values."""

    @property
    def errors(self) -> list[Note]:
        parts: list[Shown[Any]] = [self.figures, self.sheet, *self.charts.values()]
        found = (part.problem for part in parts if part.problem and not part.needs_data)
        return list(dict.fromkeys(found))


class _Superseded(Exception):
    """Raised through a slow stage when the stock has been edited since."""


def _no_waiting(progress: str) -> None:
    raise Postponed(progress)


def _can_reuse(quick: Analysis, baseline: Stock) -> bool:
    """Return whether the baseline's preview can be kept. A new one would check every stage."""
    return quick.stock is baseline and quick.preview and not (quick.pending or quick.since)


def _on_request(table: str) -> bool:
    return bool(table) and result_named(table).on_request


def _sheet(table: str, analysis: Analysis) -> Sheet:
    sheet = result_named(table).sheet(analysis)
    if not sheet.table.rows:
        raise NoData(sheet.if_empty)
    return sheet.compact()


def _highlighted(request: Request, analysis: Analysis) -> list[Figure]:
    """Return the figures of the row or cell under the cursor. The table reports any error."""
    if request.table and (figures_at := result_named(request.table).figures_at):
        with suppress(StockError):
            return figures_at(analysis, request.cursor)
    return []


class Calculator:
    """Takes only the newest request, and delivers frames in order: never an old one last.

    Quick results go out first. While slow ones are worked on, requests that only change the
    view are answered in passing, and an edit abandons the work.
    """

    def __init__(self, deliver: Callable[[Frame], object]) -> None:
        self._post = deliver
        self._latest: Frame | None = None
        self._quick = True
        self._wanted: Request | None = None
        self._changed = threading.Condition()
        self._closed = False
        self._opening = -1
        self._now: Analysis | None = None
        self._baseline: Analysis | None = None
        self._last_good: dict[tuple[str, str], Any] = {}
        threading.Thread(target=self._work, name="calculator", daemon=True).start()

    def request(self, request: Request) -> Frame | None:
        """Ask for a frame, and return it if it comes at once, so that one paint shows it all."""
        with self._changed:
            self._wanted = request
            self._changed.notify_all()
            if self._quick:
                self._changed.wait_for(lambda: self._answers(request), _BLINK_SECONDS)
            return self._latest if self._answers(request) else None

    def analysis_of(self, stock: Stock, since: Earlier) -> Analysis:
        """Return an analysis for another thread to use, which reuses the stages known here."""
        return Analysis(stock, reuse=self._now, since=since)

    def _answers(self, request: Request) -> bool:
        return self._latest is not None and self._latest.request is request

    def _deliver(self, frame: Frame) -> None:
        with self._changed:
            self._latest = frame
            self._changed.notify_all()
        self._post(frame)

    def stop(self) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify_all()

    def _work(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._wanted or self._closed)
                request, self._wanted = self._wanted, None
            if self._closed or request is None:
                return
            with suppress(MemoryError):
                self._answer(request)
                continue
            self._now = self._baseline = None  # Their memory is needed for the next request.
            with suppress(MemoryError):
                self._deliver(self._without_results(request))

    def _answer(self, request: Request) -> None:
        started = time.monotonic()
        frame = self._frame(request, _no_waiting)
        self._quick = time.monotonic() - started < _BLINK_SECONDS
        self._deliver(frame)
        if frame.progress:
            with suppress(_Superseded):
                self._finish(frame)

    def _without_results(self, request: Request) -> Frame:
        def stale(kind: str, name: str) -> Shown[Any]:
            return Shown(self._last_good.get((kind, name)), _TOO_LARGE)

        figures, sheet = stale("figures", request.page.title), stale("table", request.table)
        charts = {name: stale("chart", name) for name in request.charts}
        return Frame(request, figures, sheet, charts, [], [])

    def _finish(self, shown: Frame) -> None:
        request, told = shown.request, time.monotonic()
        with self._changed:  # The quick results are painted first.
            self._changed.wait_for(lambda: self._wanted or self._closed, _BLINK_SECONDS)

        def watch(progress: str) -> None:
            nonlocal shown, told
            wanted = self._wanted or request
            if self._closed or wanted.stopped or wanted.inputs != request.inputs:
                raise _Superseded
            if time.monotonic() - told > _TELL_SECONDS or self._wanted not in (None, shown.request):
                working = self._now, self._baseline
                shown, told = self._frame(wanted, _no_waiting), time.monotonic()
                self._now, self._baseline = working
                if shown.progress and wanted.table != request.table and _on_request(request.table):
                    raise _Superseded  # What is now on screen must not wait for what is not.
                self._deliver(replace(shown, progress=progress if shown.progress else ""))
            time.sleep(0)  # Lets a waiting key in.

        frame = self._frame(request, watch)
        if self._wanted is None:
            self._deliver(frame)

    def _frame(self, request: Request, watcher: Watcher) -> Frame:
        if request.opening != self._opening:
            self._opening, self._now, self._baseline = request.opening, None, None
            self._last_good.clear()
        analysis_of = partial(Analysis, watcher=watcher, preview=watcher is _no_waiting)
        now = self._now = analysis_of(request.stock, reuse=self._now, since=request.since)
        now.borrow_from(self._baseline)  # Undoing back to the baseline then costs nothing.
        baseline = None
        if request.baseline == request.stock:
            self._baseline = now
        else:
            baseline = self._baseline
            if not (baseline and now.preview and _can_reuse(baseline, request.baseline)):
                baseline = analysis_of(request.baseline, reuse=baseline)
            self._baseline = baseline
        waiting: list[str] = []

        def attempt(kind: str, name: str, compute: Callable[[], T]) -> Shown[T]:
            try:
                return self._attempt((kind, name), compute)
            except Postponed as slow:
                waiting.append(str(slow))
                return Shown(
                    self._last_good.get((kind, name)), _STOPPED if request.stopped else None
                )

        headline_of = request.page.figures_beside(request.stock, request.table)

        def figures() -> list[Figure]:
            if highlighted := _highlighted(request, now):
                return highlighted
            current = headline_of(now)
            with suppress(StockError, MemoryError):
                return with_changes(current, headline_of(baseline) if baseline else [])
            return current

        def chart(name: str) -> Shown[Chart]:
            draw = chart_named(name).with_baseline
            return attempt("chart", name, lambda: draw(now, baseline, request.cursor))

        headline = attempt("figures", request.page.title, figures)
        failed = attempt("notes", "doubts", lambda: serious_failures(now))
        sheet: Shown[Sheet] = Shown()
        if table := request.table:
            sheet = attempt("table", table, lambda: _sheet(table, now))
            waiting += [sheet.value.waiting] if sheet.value and sheet.value.waiting else []
        charts = {name: chart(name) for name in request.charts}
        suspects = attempt("notes", "suspects", lambda: suspect_notes(now))
        notes = [*now.notes, *(suspects.value or [])]
        if _TOO_LARGE in (failed.problem, suspects.problem):
            notes.append(Note("warning", "There is not enough memory to check the results."))
        notes.sort(key=lambda note: note.level != "warning")
        waiting += filter(None, (now.pending, baseline.pending if baseline else ""))
        progress = "" if request.stopped else "".join(waiting[:1])
        doubted = [each.outcome for each in failed.value or []]
        return Frame(request, headline, sheet, charts, notes, doubted, progress)

    def _attempt(self, key: tuple[str, str], compute: Callable[[], T]) -> Shown[T]:
        try:
            value = self._last_good[key] = compute()
        except NoData as error:
            self._last_good.pop(key, None)
            return Shown(problem=error.note, needs_data=True)
        except StockError as error:
            problem = error.note
        except (Postponed, _Superseded):
            raise
        except MemoryError:
            problem = _TOO_LARGE
        except Exception as error:  # A fault of ours must not cost the analyst their edits.
            problem = Note("error", f"Internal error in {key[1]}: {error!r}. Your edits are safe.")
        else:
            return Shown(value)
        return Shown(self._last_good.get(key), problem)
