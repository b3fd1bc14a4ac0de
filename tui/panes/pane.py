"""The base of every region of the screen."""

from collections.abc import Callable
from itertools import zip_longest

from rich.segment import Segment
from textual import events
from textual.geometry import Region, Size
from textual.message import Message
from textual.strip import Strip
from textual.widget import Widget

from yearclass.tui.calculator import NO_MEMORY
from yearclass.tui.lines import Line, clipped, fitted
from yearclass.tui.view import Focus, View
from yearclass.workbench.drawing.glyphs import in_ascii


class Pointed(Message):
    """What the mouse asks for, and in which pane."""

    def __init__(self, focus: Focus, action: Callable[[], object]) -> None:
        super().__init__()
        self.focus, self.action = focus, action


class Pane(Widget):
    """Draws whole lines from the view, and repaints only those that changed."""

    ALLOW_SELECT = False

    def __init__(self, view: View) -> None:
        super().__init__()
        self.view = view
        self._lines: list[Line] = []
        self._drawn_at, self._palette = Size(), view.palette

    def draw(self, width: int, height: int) -> list[Line]:
        raise NotImplementedError

    def lines_for(self, width: int, height: int) -> list[Line]:
        try:
            return self.draw(width, height)
        except MemoryError:
            return [[(clipped(NO_MEMORY, width), "warning")]]
        except Exception as error:  # A fault of ours must not end the analyst's work.
            return [[(clipped(f"Internal error: {error!r}", width), "warning")]]

    def repaint(self) -> None:
        before = self._lines if self._palette is self.view.palette else []
        self._redraw()
        for y, (old, new) in enumerate(zip_longest(before, self._lines)):
            if old != new:
                self.refresh(Region(0, y, self.size.width, 1))

    def _redraw(self) -> None:
        self._drawn_at, self._palette = self.size, self.view.palette
        self._lines = self.lines_for(*self.size) if self.size.area else []
        if self.view.ascii_only:
            self._lines = [[(in_ascii(text), ink) for text, ink in line] for line in self._lines]

    def render_line(self, y: int) -> Strip:
        if self._drawn_at != self.size:
            self._redraw()
        line = fitted(self._lines[y] if y < len(self._lines) else [], self.size.width)
        segments = [Segment(text, self._palette.style(ink)) for text, ink in line if text]
        return Strip(segments, self.size.width).simplify()


class WorkPane(Pane):
    """One of the three panes that can hold the cursor."""

    role: Focus

    def keys(self) -> str:
        """Return the keys to suggest while the pane holds the cursor."""
        raise NotImplementedError

    @property
    def active(self) -> bool:
        return self.view.focus == self.role

    def move(self, down: int, right: int, *, extend: bool = False) -> None:
        raise NotImplementedError

    def point_at(self, x: int, y: int) -> None:
        raise NotImplementedError

    def hint(self) -> str:
        """Return a line about what the cursor is on."""
        raise NotImplementedError

    def on_click(self, event: events.Click) -> None:
        self.post_message(Pointed(self.role, lambda: self.point_at(event.x, event.y)))

    def on_mouse_scroll_down(self) -> None:
        self.post_message(Pointed(self.role, lambda: self.move(1, 0)))

    def on_mouse_scroll_up(self) -> None:
        self.post_message(Pointed(self.role, lambda: self.move(-1, 0)))
