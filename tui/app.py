"""The app: lays out the panes, passes on the keys, and keeps results up to date."""

import asyncio
import signal
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from textual import events
from textual.app import App, ComposeResult
from textual.containers import Horizontal
from textual.driver import Driver
from textual.message import Message
from textual.timer import Timer

from yearclass.tui.bars import HintBar, StatusBar, TopBar
from yearclass.tui.calculator import NO_MEMORY, Calculator, Frame, Request
from yearclass.tui.desk import Desk
from yearclass.tui.dialogs import Action
from yearclass.tui.link.driver import Background, Burst, Notice, SlowLinkDriver
from yearclass.tui.panes.overlay import Overlay
from yearclass.tui.panes.pane import Pointed
from yearclass.tui.type_ahead import TypeAhead
from yearclass.workbench.catalogue import chart_named, result_named
from yearclass.workbench.core.chart import Cursor
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.drawing.palettes import for_background
from yearclass.workbench.editing.recovery.session import Session

_SLOW_SECONDS, _LOOK_SECONDS = 0.25, 1.0


def _raise(error: Exception) -> None:
    raise error


class Computed(Message):
    def __init__(self, frame: Frame) -> None:
        super().__init__()
        self.frame = frame


class YearclassApp(App[None], inherit_bindings=False):
    ENABLE_COMMAND_PALETTE = False
    CSS = """
    Screen { layers: page dialog; overflow: hidden; }
    TopBar, HintBar { height: 1; }
    Horizontal { height: 1fr; }
    TablePane { width: 1fr; height: 100%; }
    FormPane { height: 100%; }
    StatusBar { height: 2; }
    Overlay { layer: dialog; display: none; }
    """

    def __init__(self, session: Session, driver: type[Driver] | None = None) -> None:
        super().__init__(driver_class=driver, ansi_color=True)
        self.theme = "ansi-dark"
        self.desk = desk = Desk(session, self)
        self._hint, self._overlay = HintBar(desk), Overlay(desk)
        self._upper = Horizontal(desk.tables, desk.form)
        self._bars = TopBar(desk), StatusBar(desk)
        self._ahead = TypeAhead(desk)
        self._calculator = Calculator(lambda frame: self.post_message(Computed(frame)))
        self._slow_timer: Timer | None = None
        self._jobs = 0
        self._paint_due = False
        self.out_of_memory = False
        """Whether the app ended because there was too little memory even to draw."""

    def compose(self) -> ComposeResult:
        top, status = self._bars
        yield from (top, self._upper, self._hint, self.desk.charts, status, self._overlay)

    def on_mount(self) -> None:
        if not self.is_headless:
            for ending in (signal.SIGHUP, signal.SIGTERM, signal.SIGINT):
                asyncio.get_running_loop().add_signal_handler(ending, self.exit)
        if self.link and self.desk.palette_guessed:
            self.link.ask_background()
        self.set_interval(_LOOK_SECONDS, partial(self.call_later, self.look_outside))
        self._paint()

    def on_background(self, answer: Background) -> None:
        if self.desk.palette_guessed:
            self.desk.palette = for_background(answer.colour) or self.desk.palette
            self.update()

    def on_burst(self, burst: Burst) -> None:
        self.respond(lambda: self._ahead.burst(burst.text))

    def on_notice(self, notice: Notice) -> None:
        self.desk.message = notice.text, "warning"
        self.update()

    def in_background(self, doing: str, work: Callable[[Analysis], Callable[[], object]]) -> None:
        analysis = self._calculator.analysis_of(self.desk.stock, self.desk.since)

        def run() -> None:
            try:
                then = work(analysis)
            except MemoryError:  # Its traceback would keep hold of the memory.
                then = partial(_raise, MemoryError())
            except Exception as error:
                then = partial(_raise, error)
            self.call_later(self._finish_job, then)

        try:
            threading.Thread(target=run, name=doing).start()
        except RuntimeError as error:  # There is no room for its stack.
            raise MemoryError from error
        self._jobs += 1
        self.desk.say(f"{doing}...")

    def _finish_job(self, then: Callable[[], object]) -> None:
        self._jobs -= 1
        self.respond(then)

    def on_unmount(self) -> None:
        self._calculator.stop()

    def on_resize(self) -> None:
        self.call_later(self.update)

    @property
    def link(self) -> SlowLinkDriver | None:
        return self._driver if isinstance(self._driver, SlowLinkDriver) else None

    @property
    def settled(self) -> bool:
        """Return whether the screen shows the results of the latest edit."""
        return self.desk.up_to_date and not self._paint_due and not self._jobs

    async def _dispatch_message(self, message: Message) -> None:
        """Report a lack of memory in a handler, on which Textual would end the app."""
        with suppress(MemoryError):
            await super()._dispatch_message(message)
            return
        self.desk.message = NO_MEMORY, "warning"
        self._hint.repaint()

    def _handle_exception(self, error: Exception) -> None:
        if isinstance(error, MemoryError):
            self.out_of_memory = True
            self.exit()
        else:
            super()._handle_exception(error)

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key):
            character = event.character if event.is_printable and "+" not in event.key else None
            self.respond(lambda: self._ahead.press(event.key, character))
        elif isinstance(event, events.Paste):
            self.respond(lambda: self._ahead.paste(event.text))
        elif not isinstance(event, events.AppFocus | events.AppBlur):  # They repaint everything.
            await super().on_event(event)

    def on_pointed(self, event: Pointed) -> None:
        if not self.desk.mid_task:
            self.desk.focus = event.focus
            self.respond(event.action)

    def look_outside(self) -> None:
        if self.desk.look_outside():
            self.update()

    def respond(self, action: Action) -> None:
        self.desk.respond(action)
        self.update()

    def on_computed(self, message: Computed) -> None:
        if self._take(message.frame):
            self.update()

    def _take(self, frame: Frame | None) -> bool:
        """Show a frame, unless it is another stock's or no newer than the one shown."""
        if frame is None or frame.request.opening != self.desk.opening:
            return False
        if self.desk.frame and (frame is self.desk.frame or frame.made < self.desk.frame.made):
            return False
        self.desk.frame = frame
        if self.desk.up_to_date and self._slow_timer:
            self._slow_timer.stop()
            self._slow_timer, self.desk.slow = None, False
        return True

    def update(self) -> None:
        """Ask for what is now on screen, and repaint once the waiting keys are handled."""
        if not self._paint_due:
            self._paint_due = True
            self.call_later(self._paint)

    def _paint(self) -> None:
        self._paint_due, self.desk.size = False, self.size
        self._ask()
        self._ask()  # A table that has just come may have moved the cursor, which charts follow.
        if self._ahead.release():
            self.update()
            return
        self._arrange_panes()
        for pane in (
            *self._bars,
            self.desk.tables,
            self.desk.form,
            self._hint,
            self.desk.charts,
            self._overlay,
        ):
            pane.repaint()

    def _ask(self) -> None:
        charts = self.desk.charts.visible_charts
        request = Request(
            self.desk.opening,
            self.desk.stock,
            self.desk.document.baseline,
            self.desk.since,
            self.desk.page,
            self.desk.tables.result,
            charts,
            self._cursor(charts),
            stopped=self.desk.stock is self.desk.stopped_at,
        )
        if request != self.desk.request:
            frame, self.desk.request = self._calculator.request(request), request
            self._take(frame)
            if not self.desk.up_to_date and not self._slow_timer:
                self._slow_timer = self.set_timer(_SLOW_SECONDS, self._on_slow)

    def _cursor(self, charts: tuple[str, ...]) -> Cursor:
        """Return the cursor, or an empty one if nothing follows it, so that moves cost nothing."""
        tables = self.desk.tables
        headline = tables.result and result_named(tables.result).figures_at
        if not (headline or any(chart_named(name).follows_cursor for name in charts)):
            return Cursor()
        by_cell = (sheet := tables.shown.value) and sheet.by_cell
        return replace(tables.place, column=str(tables.cell[1])) if by_cell else tables.place

    def _on_slow(self) -> None:
        self.desk.slow = not self.desk.up_to_date  # The results may have just come.
        self.update()

    def _arrange_panes(self) -> None:
        width = self.size.width
        for pane in (self.desk.tables, self.desk.form, self.desk.charts):
            pane.display = not self.desk.zoomed or pane is self.desk.pane
        self.desk.form.display &= not self.desk.form_hidden
        self.desk.charts.display &= bool(self.desk.charts.height)
        self._upper.display = self.desk.tables.display or self.desk.form.display
        self.desk.form.styles.width = self.desk.form_width
        self.desk.charts.styles.height = "1fr" if self.desk.zoomed else self.desk.charts.height
        self._hint.styles.height = self._hint.rows_wanted(width)
        self._overlay.arrange_box()
