"""The view with its three panes: all that a command acts on."""

from collections.abc import Callable
from typing import Protocol

from yearclass.tui.calculator import NO_MEMORY
from yearclass.tui.dialogs import Action
from yearclass.tui.link.driver import SlowLinkDriver
from yearclass.tui.panes.charts import ChartsPane
from yearclass.tui.panes.form import FormPane
from yearclass.tui.panes.pane import WorkPane
from yearclass.tui.panes.table import TablePane
from yearclass.tui.view import Typing, View
from yearclass.workbench.advice.framework import framework_of
from yearclass.workbench.core.problems import Note, StockError
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.wording import counted
from yearclass.workbench.data.checklist import is_expected
from yearclass.workbench.editing.finding import Match
from yearclass.workbench.editing.recovery.session import Session, orphans
from yearclass.workbench.files.sources import Opened
from yearclass.workbench.files.text.options import ReadOptions
from yearclass.workbench.methods.method import is_untuned
from yearclass.workbench.pages.listing import first_page


class Host(Protocol):
    """The few things that only the running app can do."""

    @property
    def link(self) -> SlowLinkDriver | None: ...

    def exit(self) -> None: ...

    def copy_to_clipboard(self, text: str) -> None: ...

    def in_background(self, doing: str, work: Callable[[Analysis], Action]) -> None:
        """Run long work on the stock as it is now. It returns what to do when it is done."""


class Desk(View):
    def __init__(self, session: Session, host: Host) -> None:
        super().__init__(session)
        self.host = host
        self.tables = TablePane(self)
        self.form, self.charts = FormPane(self, self.tables), ChartsPane(self, self.tables)
        self.palette_guessed = False
        """Whether the terminal's word on its background would change the palette."""
        self.clipboard_text = ""
        self.recent: list[str] = []
        """What was last chosen in the palette, the latest first."""
        self.sought = ""
        self.found: Match | None = None
        self.nudged = False
        """Whether the last + or - changed a value."""
        self._journal_warning = ""
        self._greet()

    @property
    def pane(self) -> WorkPane:
        return {"tables": self.tables, "form": self.form, "charts": self.charts}[self.focus]

    @pane.setter
    def pane(self, pane: WorkPane) -> None:
        self.focus = pane.role
        self.form_hidden &= pane is not self.form

    def awaits_catch(self, note: Note) -> bool:
        """Return whether the note only says that the new year's catch is still to be typed."""
        return is_expected(note, self.tables.lacking)

    @property
    def notes(self) -> list[Note]:
        """Return the notes, with an empty new year as a warning, since the checklist shows it."""
        return [
            Note("warning", note.text, note.table) if self.awaits_catch(note) else note
            for note in super().notes
        ]

    def start_typing(self, text: str, *, amending: bool = False) -> None:
        self.editor.text_to_edit()  # Refuses where nothing can be typed.
        self.entry = Typing(text, replacing=amending, amending=amending)

    @property
    def editor(self) -> TablePane | FormPane:
        """Return the pane that typing goes to."""
        if not isinstance(self.pane, TablePane | FormPane):
            raise StockError("Charts cannot be edited. Press Tab for the table or the form.")
        return self.pane

    def look_outside(self) -> bool:
        """Check the files on disk, and return whether there is news.

        A reload waits for typing to end, as it can move the cells.
        """
        taken_over = self.session.taken_over  # Asking also shows that this app is still running.
        if self.mid_task:
            return False
        notes, message = self.session.notes, self.message
        if taken_over:
            self.message = self.session.refusal, "warning"
        else:
            self.respond(self._report_outside, quietly=True)
        return (notes, message) != (self.session.notes, self.message)

    def _report_outside(self) -> None:
        if said := self.session.check_files():
            self.say(said)

    def _warn_of_journal(self, *, again: bool) -> None:
        """Warn when the journal first fails, and `again` for each edit that it does not keep."""
        warning = self.session.journal_warning
        if warning and (warning != self._journal_warning or (again and not self.message)):
            self.message = f"{warning} {self.message[0] if self.message else ''}".strip(), "warning"
        self._journal_warning = warning

    def open(self, opened: Opened, options: ReadOptions | None = None) -> None:
        """Leave this stock for good, and open another."""
        self.session.close(discard=True)
        try:
            self.session = Session(opened, options)
        except Exception:
            self.session.resume()
            raise
        self.frame, self.opening = None, self.opening + 1
        self.chosen_since = None
        self.tables.reset()
        self.page, self.pane = first_page(self.stock), self.tables
        self._greet()

    def _greet(self) -> None:
        if greeting := self.session.greeting:
            self.say(greeting)
        elif self.session.opened.imported:
            count = len(self.stock.fleets) if is_untuned(self.stock) else 0
            offer = f" T tunes it to its {counted(count, 'fleet')}." if count else ""
            self.say(f"Imported. w lists what was read, assumed and left out.{offer}")
        elif not self.opening and (lost := orphans()):
            self.say(f"There is unsaved work on {lost[0].stock.name}. Ctrl+O lists it.")
        self._journal_warning = ""
        self._warn_of_journal(again=False)

    def respond(self, action: Callable[[], object], *, quietly: bool = False) -> None:
        """Do something for the analyst, and say why if it is refused."""
        self.message = self.message if quietly else None
        stock, edits = self.stock, len(self.document.done)
        try:
            action()
            said = self.message[0] if self.message else ""
            outdated = len(self.document.done) > edits and framework_of(self.stock).outdated_points(
                stock, self.stock
            )
            if outdated and outdated not in said:
                self.message = f"{said} {outdated}".strip(), "caution"
        except StockError as error:
            advice = " Correct it, or press Esc." if self.entry else ""
            self.message = f"{error}{advice}", "warning"
        except MemoryError:
            self.message = NO_MEMORY, "warning"
        except Exception as error:  # A fault of ours must not cost the analyst their edits.
            self.message = f"Internal error: {error!r}. Your edits are safe.", "warning"
        self._warn_of_journal(again=self.stock is not stock)
