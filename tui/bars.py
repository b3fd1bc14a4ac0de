"""The rows around the three panes: pages, the hint, the headline and the keys."""

from functools import partial

from textual import events

from yearclass.tui.desk import Desk
from yearclass.tui.lines import Line, clipped, spread, width_of, wrapped
from yearclass.tui.panes.pane import Pane, Pointed
from yearclass.workbench.core.wording import counted
from yearclass.workbench.pages import PAGES

_MOST_HINT_ROWS = 4


class _Bar(Pane):
    view: Desk
    """These also speak for the pane that holds the cursor."""


class TopBar(Pane):
    def _titles(self) -> Line:
        return [
            (f"[{page.title}]", "title") if page is self.view.page else (f" {page.title} ", "")
            for page in PAGES
        ]

    def draw(self, width: int, height: int) -> list[Line]:
        document, pages = self.view.document, self._titles()
        name = clipped(document.stock.name, max(width - width_of(pages) - 3, 8))
        left = [(name, "title"), (" *" if document.unsaved else "", "edited")]
        return [spread(left, pages, width)]

    def on_click(self, event: events.Click) -> None:
        titles, view = self._titles(), self.view
        x = event.x - (self.size.width - width_of(titles))
        for count, page in enumerate(PAGES):
            if width_of(titles[:count]) <= x < width_of(titles[: count + 1]):
                self.post_message(Pointed(view.focus, partial(view.turn_to, page)))


class HintBar(_Bar):
    """Says what the cursor is on or what went wrong, and grows to fit."""

    def draw(self, width: int, height: int) -> list[Line]:
        view = self.view
        lines: list[Line] = []
        errors = view.frame.errors if view.frame else []
        if view.message:
            text, ink = view.message
            lines = [[(line, ink)] for line in wrapped(text, width)]
        elif errors:
            lines = [[(line, "warning")] for line in wrapped(errors[0].text, width)]
        lines = lines[: _MOST_HINT_ROWS - 1]
        if entry := view.entry:
            lead = clipped(f"{view.editor.where()} = ", width // 2)
            return [[(lead, "key"), *entry.line(width - len(lead))], *lines]
        if view.message:
            return lines
        hint = wrapped(view.pane.hint(), width)[:2]
        hint[-1] = f"{hint[-1]} " if hint[-1] else ""
        rule = ("─" * width, "quiet")
        return [*([(line, "")] for line in hint[:-1]), [(hint[-1], ""), rule], *lines]


class StatusBar(_Bar):
    def draw(self, width: int, height: int) -> list[Line]:
        return [self._headline(width), self._keys(width)]

    def _headline(self, width: int) -> Line:
        view = self.view
        levels = [note.level for note in view.notes]
        counts = [
            (f" {counted(levels.count(level), level)}", "warning")
            for level in ("error", "warning")
            if level in levels
        ][:1]
        assumed = [(f" {levels.count('assumption')} assumed", "")] if "assumption" in levels else []
        line: Line = []
        if view.slow:
            doing = view.frame.progress if view.frame else ""
            line.append((f"{doing} (x stops)  " if doing else "Working...  ", "guessed"))
        shown = view.frame.figures if view.frame else None
        if shown and shown.problem:
            line.append(("STALE " if shown.stale else "No results yet ", "warning"))
        line += [
            (f"! {doubt}  ", "warning") for doubt in (view.frame.doubts if view.frame else [])[:1]
        ]
        least = (counts or assumed) + [(" (w)", "key")] if counts or assumed else []
        year = None
        for figure in (shown.value or []) if shown else []:
            when = f" {figure.year}" if figure.year not in (None, year) else ""
            year = figure.year or year
            part = [(f"{figure.label}{when} ", ""), (figure.value_text, "title")]
            part += [(f" {figure.change_text}", "edited")] if figure.change_text else []
            if width_of(line + part + least) >= width:
                break
            line += [*part, ("  ", "")]
        most = [*counts, (",", ""), *assumed, (" (w)", "key")] if counts and assumed else least
        return spread(line, most if width_of(line + most) <= width else least, width)

    def _keys(self, width: int) -> Line:
        view = self.view
        if view.dialog:
            wanted = view.dialog.keys.split("  ")
        elif view.entry:
            wanted = ["Enter accept", "Esc cancel", "^U clear"]
        else:
            always = ["^P commands", "? help"]
            wanted = [*view.pane.keys().split("  "), "Tab pane", "< > page"]
            wanted += ["s scenario"] * (
                view.page is not PAGES[0] and view.stock != view.document.baseline
            )
            wanted += ["^Z undo", "^S save", "^O open", "b baseline", "z zoom", "q quit"]
            wanted = list(dict.fromkeys(wanted))
            while wanted and len("  ".join(wanted + always)) > width:
                wanted.pop()
            wanted += always
        line: Line = []
        for item in wanted:
            split = 3 if item[:3] in ("[ ]", "< >") else item.index(" ")
            line += [(item[:split], "key"), (f"{item[split:]}  ", "")]
        return line
