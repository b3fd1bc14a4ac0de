"""The base of every region of the screen."""

from __future__ import annotations

from functools import cache, cached_property
from itertools import zip_longest
from typing import TYPE_CHECKING, cast

from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.geometry import Region, Size
from textual.strip import Strip
from textual.widget import Widget

from yearclass.tui.lines import Line, clipped, fitted
from yearclass.workbench.drawing.glyphs import in_ascii
from yearclass.workbench.drawing.inks import INKS

if TYPE_CHECKING:
    from yearclass.tui.app import YearclassApp


@cache
def _style(ink: str) -> Style:
    return Style.parse(INKS[ink])


class Pane(Widget):
    """Draws whole lines from the state of the app, and repaints only those that changed."""

    ALLOW_SELECT = False

    def __init__(self) -> None:
        super().__init__()
        self._lines: list[Line] = []
        self._drawn_at = Size()

    @cached_property
    def workbench(self) -> YearclassApp:
        return cast("YearclassApp", self.app)

    def draw(self, width: int, height: int) -> list[Line]:
        raise NotImplementedError

    def lines_for(self, width: int, height: int) -> list[Line]:
        try:
            return self.draw(width, height)
        except Exception as error:  # A fault of ours must not end the analyst's work.
            return [[(clipped(f"Internal error: {error!r}", width), "warning")]]

    def repaint(self) -> None:
        before = self._lines
        self._redraw()
        for y, (old, new) in enumerate(zip_longest(before, self._lines)):
            if old != new:
                self.refresh(Region(0, y, self.size.width, 1))

    def _redraw(self) -> None:
        self._drawn_at = self.size
        self._lines = self.lines_for(*self.size) if self.size.area else []
        if self.workbench.ascii_only:
            self._lines = [[(in_ascii(text), ink) for text, ink in line] for line in self._lines]

    def render_line(self, y: int) -> Strip:
        if self._drawn_at != self.size:
            self._redraw()
        line = fitted(self._lines[y] if y < len(self._lines) else [], self.size.width)
        segments = [Segment(text, _style(ink)) for text, ink in line if text]
        return Strip(segments, self.size.width).simplify()


class WorkPane(Pane):
    """One of the three panes that can hold the cursor."""

    def keys(self) -> str:
        """The keys to suggest while the pane holds the cursor."""
        raise NotImplementedError

    @property
    def active(self) -> bool:
        return self.workbench.pane is self

    def move(self, down: int, right: int, *, extend: bool = False) -> None:
        raise NotImplementedError

    def point_at(self, x: int, y: int) -> None:
        raise NotImplementedError

    def hint(self) -> str:
        """A line about what the cursor is on."""
        raise NotImplementedError

    def on_click(self, event: events.Click) -> None:
        self.workbench.use_mouse(self, lambda: self.point_at(event.x, event.y))

    def on_mouse_scroll_down(self) -> None:
        self.workbench.use_mouse(self, lambda: self.move(1, 0))

    def on_mouse_scroll_up(self) -> None:
        self.workbench.use_mouse(self, lambda: self.move(-1, 0))
