"""The app: lays out the panes, holds the open document, and keeps results up to date."""

import asyncio
import signal
import threading
from collections.abc import Callable
from functools import partial

from textual import events
from textual.app import App, ComposeResult
from textual.containers import Horizontal
from textual.driver import Driver
from textual.message import Message
from textual.timer import Timer

from yearclass.tui.calculator import Calculator, Frame, Request
from yearclass.tui.dialogs import Dialog, Reader
from yearclass.tui.keyboard import Keyboard
from yearclass.tui.lines import wrapped
from yearclass.tui.link.driver import Notice, SlowLinkDriver
from yearclass.tui.panes.bars import HintBar, StatusBar, TopBar
from yearclass.tui.panes.charts import ChartsPane
from yearclass.tui.panes.form import FormPane
from yearclass.tui.panes.overlay import Overlay
from yearclass.tui.panes.pane import Pane, WorkPane
from yearclass.tui.panes.table import TablePane
from yearclass.tui.type_ahead import TypeAhead
from yearclass.workbench.catalogue import chart_named
from yearclass.workbench.core.chart import Cursor
from yearclass.workbench.core.problems import Note, StockError
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.wording import counted
from yearclass.workbench.editing.document import Document
from yearclass.workbench.editing.recovery.journal import TAKEN_OVER
from yearclass.workbench.editing.recovery.session import Session, orphans
from yearclass.workbench.files.sources import Opened
from yearclass.workbench.files.text.options import ReadOptions
from yearclass.workbench.methods.method import from_guess
from yearclass.workbench.pages import Page, first_page

_SLOW_SECONDS, _LOOK_SECONDS = 0.25, 1.0
_MESSAGE_ROWS = 3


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
        self.session, self._opening = session, 0
        self.ascii_only, self.mouse = False, True
        self._jobs = 0
        self.tables, self.form, self.charts = TablePane(), FormPane(), ChartsPane()
        self._hint, self._overlay = HintBar(), Overlay()
        self._upper = Horizontal(self.tables, self.form)
        self._bars: tuple[Pane, Pane] = TopBar(), StatusBar()
        self.keyboard: Keyboard = Keyboard(self)
        self._ahead = TypeAhead(self)
        self.page: Page = first_page(self.stock)
        self.pane: WorkPane = self.tables
        self.zoomed = False
        self.dialog: Dialog | None = None
        self.message: tuple[str, str] | None = None
        self.slow = False
        """Whether the results have kept the analyst waiting."""
        self.frame: Frame | None = None
        self.clipboard_text = ""
        self._request: Request | None = None
        self._calculator = Calculator(lambda frame: self.post_message(Computed(frame)))
        self._slow_timer: Timer | None = None
        self._stopped_at: Stock | None = None
        self._paint_due = False
        self._journal_warning = ""
        self._greet()

    def compose(self) -> ComposeResult:
        top, status = self._bars
        yield from (top, self._upper, self._hint, self.charts, status, self._overlay)

    def on_mount(self) -> None:
        if not self.is_headless:
            for ending in (signal.SIGHUP, signal.SIGTERM, signal.SIGINT):
                asyncio.get_running_loop().add_signal_handler(ending, self.exit)
        self.set_interval(_LOOK_SECONDS, self.look_outside)
        self._paint()

    def on_notice(self, notice: Notice) -> None:
        self.message = notice.text, "warning"
        self.update()

    def look_outside(self) -> None:
        """A reload waits for the analyst to finish typing, because it can move the cells."""
        if self._mid_task:
            return
        notes, message = self.session.notes, self.message
        if self.session.taken_over:
            self.message = TAKEN_OVER, "warning"
        else:
            self.respond(self._report_outside, quietly=True)
        if (notes, message) != (self.session.notes, self.message):
            self.update()

    def _report_outside(self) -> None:
        if said := self.session.look_outside():
            self.say(said)

    def in_background(self, doing: str, work: Callable[[Analysis], Callable[[], object]]) -> None:
        """Run long work on the stock as it is now. It returns what to do here when it is done."""
        analysis = self._calculator.analysis_of(self.stock)

        def run() -> None:
            try:
                then = work(analysis)
            except Exception as error:
                then = partial(_raise, error)
            self.call_later(self._finish_job, then)

        self._jobs += 1
        self.say(f"{doing}...")
        threading.Thread(target=run, name=doing).start()

    def _finish_job(self, then: Callable[[], object]) -> None:
        self._jobs -= 1
        self.respond(then)

    def on_unmount(self) -> None:
        self._calculator.stop()

    def on_resize(self) -> None:
        self.call_later(self.update)

    @property
    def document(self) -> Document:
        return self.session.document

    @property
    def link(self) -> SlowLinkDriver | None:
        return self._driver if isinstance(self._driver, SlowLinkDriver) else None

    @property
    def stock(self) -> Stock:
        return self.document.stock

    @property
    def editor(self) -> TablePane | FormPane:
        """The pane that typing goes to."""
        if not isinstance(self.pane, TablePane | FormPane):
            raise StockError("Charts cannot be edited. Press Tab for the table or the form.")
        return self.pane

    @property
    def notes(self) -> list[Note]:
        computed = [*self.frame.errors, *self.frame.notes] if self.frame else []
        own = self.session.notes  # Its warnings are about losing work, so they come first.
        urgent = [note for note in own if note.level == "warning"]
        return [*urgent, *computed, *(note for note in own if note.level != "warning")]

    @property
    def _mid_task(self) -> bool:
        return bool(self.dialog or self.keyboard.entry or self._ahead.held)

    @property
    def settled(self) -> bool:
        """Whether the screen shows the results of the latest edit."""
        return self.up_to_date and not self._paint_due and not self._jobs

    @property
    def up_to_date(self) -> bool:
        frame = self.frame
        current = frame and frame.request is self._request and frame.request.stock == self.stock
        return bool(frame and current and not frame.progress)

    def stop_or_resume(self) -> None:
        """Give up the slow work for this state of the stock, or take it up again."""
        self._stopped_at = None if self.stock is self._stopped_at else self.stock

    def say(self, text: str) -> None:
        self.message = text, "key"

    def say_in_full(self, title: str, *parts: str) -> None:
        """In a box of its own, if the message rows would cut it short."""
        self.say(text := " ".join(parts))
        if len(wrapped(text, self.size.width)) > _MESSAGE_ROWS and not self._mid_task:
            self.dialog = Reader(
                title, lambda width: [[(line, "")] for p in parts for line in wrapped(p, width)]
            )

    def _warn_of_journal(self, *, again: bool) -> None:
        """As soon as it fails, and `again` for each edit that it does not keep."""
        warning = self.session.journal_warning
        if warning and (warning != self._journal_warning or (again and not self.message)):
            self.message = f"{warning} {self.message[0] if self.message else ''}".strip(), "warning"
        self._journal_warning = warning

    def open(self, opened: Opened, options: ReadOptions | None = None) -> None:
        """Leave this stock for good, and open another."""
        self.session.close(discard=True)
        self.session, self.frame, self._opening = Session(opened, options), None, self._opening + 1
        self.tables.reset()
        self.page, self.pane = first_page(self.stock), self.tables
        self._greet()

    def _greet(self) -> None:
        if greeting := self.session.greeting:
            self.say(greeting)
        elif self.session.opened.imported:
            count = len(self.stock.fleets) * from_guess(self.stock)
            offer = f" T tunes it to its {counted(count, 'fleet')}." * bool(count)
            self.say(f"Imported. w lists what was read, assumed and left out.{offer}")
        elif not self._opening and (lost := orphans()):
            self.say(f"There is unsaved work on {lost[0].stock.name}. Ctrl+O lists it.")
        self._journal_warning = ""
        self._warn_of_journal(again=False)

    def turn_to(self, page: Page) -> None:
        self.page = page

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key):
            character = event.character if event.is_printable and "+" not in event.key else None
            self.respond(lambda: self._ahead.press(event.key, character))
        elif isinstance(event, events.Paste):
            self.respond(lambda: self._ahead.paste(event.text))
        elif not isinstance(event, events.AppFocus | events.AppBlur):  # They repaint everything.
            await super().on_event(event)

    def use_mouse(self, pane: WorkPane, action: Callable[[], object]) -> None:
        if not self._mid_task:
            self.pane = pane
            self.respond(action)

    def respond(self, action: Callable[[], object], *, quietly: bool = False) -> None:
        """Do something for the analyst, and say why if it is refused."""
        self.message = self.message if quietly else None
        stock = self.stock
        try:
            action()
        except StockError as error:
            advice = " Correct it, or press Esc." if self.keyboard.entry else ""
            self.message = f"{error}{advice}", "warning"
        except Exception as error:  # A fault of ours must not cost the analyst their edits.
            self.message = f"Internal error: {error!r}. Your edits are safe.", "warning"
        self._warn_of_journal(again=self.stock is not stock)
        if not quietly:
            self.update()

    def on_computed(self, message: Computed) -> None:
        if self._take(message.frame):
            self.update()

    def _take(self, frame: Frame | None) -> bool:
        """Show a frame, unless it is another stock's or no newer than the one shown."""
        if frame is None or frame.request.opening != self._opening:
            return False
        if self.frame and (frame is self.frame or frame.made < self.frame.made):
            return False
        self.frame = frame
        if self.up_to_date and self._slow_timer:
            self._slow_timer.stop()
            self._slow_timer, self.slow = None, False
        return True

    def update(self) -> None:
        """Ask for what is now on screen, and repaint once the waiting keys are handled."""
        if not self._paint_due:
            self._paint_due = True
            self.call_later(self._paint)

    def _paint(self) -> None:
        self._paint_due = False
        self._ask()
        self._ask()  # A table that has just come may have moved the cursor, which charts follow.
        self._ahead.release()
        if self._paint_due:
            return
        self._arrange_panes()
        for pane in (*self._bars, self.tables, self.form, self._hint, self.charts, self._overlay):
            pane.repaint()

    def _ask(self) -> None:
        charts = self.charts.visible_charts
        follows = any(chart_named(name).follows_cursor for name in charts)
        request = Request(
            self._opening,
            self.stock,
            self.document.baseline,
            self.page,
            self.tables.result,
            charts,
            self.tables.place if follows else Cursor(),
            stopped=self.stock is self._stopped_at,
        )
        if request != self._request:
            self._request = request
            self._take(self._calculator.request(request))
            if not self.up_to_date and not self._slow_timer:
                self._slow_timer = self.set_timer(_SLOW_SECONDS, self._on_slow)

    def _on_slow(self) -> None:
        self.slow = True
        self.update()

    def _arrange_panes(self) -> None:
        width, height = self.size
        for pane in (self.tables, self.form, self.charts):
            pane.display = not self.zoomed or pane is self.pane
        self._upper.display = self.tables.display or self.form.display
        self.form.styles.width = min(width, 60) if self.zoomed else min(max(width // 4, 28), 36)
        self.charts.styles.height = "1fr" if self.zoomed else self.charts.usual_height(height)
        self._hint.styles.height = max(len(self._hint.lines_for(width, 0)), 1)
        self._overlay.arrange_box()
