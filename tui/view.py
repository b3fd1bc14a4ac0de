"""What the screen shows and the analyst is doing. Panes draw from this alone."""

from dataclasses import dataclass
from typing import Literal

from textual.geometry import Size

from yearclass.tui.calculator import Frame, Request
from yearclass.tui.dialogs import Dialog, Reader
from yearclass.tui.entry import Entry
from yearclass.tui.lines import wrapped
from yearclass.workbench.core.problems import Note
from yearclass.workbench.core.stages import Earlier
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.drawing.inks import DARK
from yearclass.workbench.editing.document import Document
from yearclass.workbench.editing.recovery.session import Session
from yearclass.workbench.pages.listing import first_page
from yearclass.workbench.pages.page import Page

Focus = Literal["tables", "form", "charts"]
_MESSAGE_ROWS = 3


@dataclass
class Typing(Entry):
    """A value that is being typed into a cell or a setting."""

    amending: bool = False
    refused: bool = False
    warned: bool = False


class View:
    def __init__(self, session: Session) -> None:
        self.session, self.opening = session, 0
        self.size = Size(80, 24)
        self.ascii_only, self.mouse = False, True
        self.palette = DARK
        self.page: Page = first_page(self.stock)
        self.focus: Focus = "tables"
        self.zoomed = self.form_hidden = False
        self.dialog: Dialog | None = None
        self.entry: Typing | None = None
        self.held_keys: list[tuple[str, str | None]] = []
        """The keys that were typed ahead of a table that is still being calculated."""
        self.message: tuple[str, str] | None = None
        self.request: Request | None = None
        self.frame: Frame | None = None
        self.slow = False
        """Whether the results have kept the analyst waiting."""
        self.stopped_at: Stock | None = None
        self.chosen_since: Earlier | None = None

    @property
    def since(self) -> Earlier:
        """Return the earlier stock that the bridge starts from."""
        return self.chosen_since or Earlier("the baseline", self.document.baseline)

    @property
    def marks(self) -> bool:
        """Return whether characters must show what tints of the background otherwise would."""
        return self.ascii_only or not self.palette.tints

    @property
    def form_width(self) -> int:
        """Return the form's width, with its border. The table has the rest."""
        if self.zoomed:
            return self.size.width if self.focus == "form" else 0
        return 0 if self.form_hidden else min(max(self.size.width // 4, 28), 36)

    @property
    def mid_task(self) -> bool:
        return bool(self.dialog or self.entry or self.held_keys)

    @property
    def up_to_date(self) -> bool:
        frame = self.frame
        current = frame and frame.request is self.request and frame.request.stock == self.stock
        return bool(frame and current and not frame.progress)

    @property
    def document(self) -> Document:
        return self.session.document

    @property
    def stock(self) -> Stock:
        return self.document.stock

    @property
    def notes(self) -> list[Note]:
        computed = [*self.frame.errors, *self.frame.notes] if self.frame else []
        own = self.session.notes  # Its warnings are about losing work, so they come first.
        urgent = [note for note in own if note.level == "warning"]
        return [*urgent, *computed, *(note for note in own if note.level != "warning")]

    def stop_or_resume(self) -> None:
        """Give up the slow work for this state of the stock, or take it up again."""
        self.stopped_at = None if self.stock is self.stopped_at else self.stock

    def say(self, text: str) -> None:
        self.message = text, "key"

    def say_in_full(self, title: str, *parts: str) -> None:
        """Show a message, in a box of its own if the message rows would cut it short."""
        self.say(text := " ".join(parts))
        if len(wrapped(text, self.size.width)) > _MESSAGE_ROWS and not self.mid_task:
            self.dialog = Reader(
                title, lambda width: [[(line, "")] for p in parts for line in wrapped(p, width)]
            )

    def turn_to(self, page: Page) -> None:
        self.page = page
