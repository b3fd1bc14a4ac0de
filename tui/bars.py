"""The rows around the three panes: pages, the hint, the headline and the keys."""

from functools import partial

from rich.cells import cell_len
from textual import events

from yearclass.tui.desk import Desk
from yearclass.tui.lines import Line, clipped, spread, width_of, wrapped
from yearclass.tui.panes import box
from yearclass.tui.panes.pane import Pane, Pointed
from yearclass.workbench.catalogue import find_setting
from yearclass.workbench.core.headline import Figure
from yearclass.workbench.core.wording import counted
from yearclass.workbench.methods.method import METHOD, method_of
from yearclass.workbench.pages.listing import ADVICE, COMPARE, PAGES


class _Bar(Pane):
    view: Desk
    """These bars also show the hint and the keys of the pane that holds the cursor."""


class TopBar(Pane):
    def _titles(self) -> Line:
        current = "[{}]" if self.view.marks else " {} "
        return [
            (current.format(page.title), "page")
            if page is self.view.page
            else (f" {page.title} ", "bar")
            for page in PAGES
        ]

    def draw(self, width: int, height: int) -> list[Line]:
        """Draw the pages and the mark of unsaved work, the name and, if it fits, the method."""
        stock, pages = self.view.stock, self._titles()
        room, unsaved = width - width_of(pages), self.view.document.unsaved
        name = " " + clipped(stock.name, max(room - 2 - 2 * unsaved, 8))
        method = method_of(stock).name
        method = f"  {find_setting(METHOD.key).kind.words(method)}" if method else ""
        states = (f"{method}  unsaved", f" *{method}", " *") if unsaved else (method, "")
        state = next((each for each in states if cell_len(name + each) < room), states[-1])
        return [spread([(name, "bar-title"), (state.ljust(width), "bar")], pages, width)]

    def on_click(self, event: events.Click) -> None:
        titles, view = self._titles(), self.view
        x = event.x - (self.size.width - width_of(titles))
        for count, page in enumerate(PAGES):
            if width_of(titles[:count]) <= x < width_of(titles[: count + 1]):
                self.post_message(Pointed(view.focus, partial(view.turn_to, page)))


class HintBar(_Bar):
    """Closes the boxes above, with what the cursor is on or what went wrong. It grows to fit."""

    _held: tuple[object, int] = None, 1

    def rows_wanted(self, width: int) -> int:
        """Return the height, which never shrinks within a table, as each change redraws it all."""
        view, rows = self.view, max(len(self.lines_for(width, 0)), 1)
        place = view.opening, view.page.title, view.tables.table, view.focus, view.size
        held = self._held[1] if self._held[0] == place else 1
        self._held = place, held if view.message else max(held, rows)
        return max(held, rows)

    def draw(self, width: int, height: int) -> list[Line]:
        view, room = self.view, width - 4
        errors = view.frame.errors if view.frame else []
        if view.tables.table in view.tables.lacking:
            errors = [error for error in errors if not view.awaits_catch(error)]
        said = [(e.text, "caution" if view.awaits_catch(e) else "warning") for e in errors]
        text, ink = view.message or next(iter(said), ("", ""))
        lines: list[Line] = [[(line, ink)] for line in wrapped(text, room) if text]
        if entry := view.entry:
            lead = clipped(f"{view.editor.where()} = ", width // 2)
            lines.insert(0, [(lead, "key"), *entry.line(room - len(lead))])
        elif not view.message:
            lines[:0] = [[(line, "")] for line in wrapped(view.pane.hint(), room)]
        if len(lines) > (most := max(view.size.height // 4, 2)):
            lines[most - 1 :] = [[*lines[most - 1], ("…", "quiet")]]
        return [self._on_border(lines[0], width), *([("  ", ""), *line] for line in lines[1:])]

    def _on_border(self, text: Line, width: int) -> Line:
        view, form = self.view, self.view.form_width
        border: Line = [("─" * width, "axis")]
        if not (view.zoomed and view.focus == "charts"):
            widths = (width - form, "tables"), (form, "form")
            edges = (box.bottom(size, active=view.focus == pane) for size, pane in widths if size)
            border = [span for edge in edges for span in edge]
        cells = [(glyph, ink) for glyphs, ink in border for glyph in glyphs]
        text = [(" ", ""), *text, (" ", "")] if width_of(text) else []
        return [*cells[:1], *text, *cells[1 + width_of(text) :]]


class StatusBar(_Bar):
    def draw(self, width: int, height: int) -> list[Line]:
        """Say what the changes are measured from: in the headline or, if that is full, below."""
        shown = self.view.frame.figures.value if self.view.frame else None
        changed = [each for each in shown or [] if each.change_text]
        plain, count = self._headline(width)
        if not changed:
            return [plain, self._keys(width)]
        named, named_count = self._headline(width, changed[0])
        if named_count == count:
            return [named, self._keys(width)]
        note: Line = [(f"(%) vs {changed[0].against}  ", "edited")]
        return [plain, note + self._keys(width - width_of(note))]

    def _headline(self, width: int, explained: Figure | None = None) -> tuple[Line, int]:
        """Return the line, and the number of figures that fit on it."""
        view = self.view
        levels = [note.level for note in view.notes]
        counts = [
            (f" {counted(levels.count(level), level)}", ink)
            for level, ink in (("error", "warning"), ("warning", "caution"))
            if level in levels
        ][:1]
        assumptions = levels.count("assumption")
        assumed = [(f" {counted(assumptions, 'assumption')}", "quiet")] if assumptions else []
        brief = [(f" {assumptions} assump.", "quiet")] if assumptions else []
        key = [(" (w)", "key")] if counts or assumed else []
        line: Line = []
        if view.slow:
            doing = view.frame.progress if view.frame else ""
            line.append((f"{doing} (x stops)  " if doing else "Working...  ", "quiet"))
        shown = view.frame.figures if view.frame else None
        if shown and shown.stale and shown.problem and view.awaits_catch(shown.problem):
            line.append(("STALE ", "caution"))
        elif shown and shown.problem:
            line.append(("STALE " if shown.stale else "No results yet ", "warning"))
        line += [
            (f"! {doubt}  ", "caution") for doubt in (view.frame.doubts if view.frame else [])[:1]
        ]
        least = (counts or brief) + key
        year, count = None, 0
        for figure in (shown.value or []) if shown else []:
            when = f" {figure.year}" if figure.year not in (None, year) else ""
            year = figure.year or year
            ink = "warning" if figure.too_high else "title"
            part = [(f"{figure.label}{when} ", "quiet"), (figure.value_text, ink)]
            if change := figure.change_text:
                part.append((f" {change}", "edited"))
            if figure is explained:
                part.append((f" vs {figure.against}", "edited"))
            if width_of(line + part + least) >= width:
                break
            line, count = [*line, *part, ("  ", "")], count + 1
        both = [*counts, (",", "quiet"), *assumed] if counts and assumed else counts or assumed
        ends = (each + key for each in (both, counts or assumed))
        end = next((each for each in ends if width_of(line + each) <= width), least)
        return spread(line, end, width), count

    def _keys(self, width: int) -> Line:
        view = self.view
        if view.dialog:
            wanted = view.dialog.keys.split("  ")
        elif view.entry:
            wanted = ["Enter accept", "Esc cancel", "^U clear"]
        else:
            always = ["^P commands", "? help"]
            wanted = [*view.pane.keys().split("  "), "Tab pane", "< > page"]
            if view.page in (ADVICE, COMPARE) and view.stock != view.document.baseline:
                wanted.append("s scenario")
            wanted += [
                "u undo",
                "^S save",
                "h hide form",
                "^O open",
                "b baseline",
                "z zoom",
                "q quit",
            ]
            wanted = list(dict.fromkeys(wanted))
            while wanted and len("  ".join(wanted + always)) > width:
                wanted.pop()
            wanted += always
        line: Line = []
        for item in wanted:
            split = 3 if item[:3] in ("[ ]", "< >") else item.index(" ")
            line += [(item[:split], "key"), (f"{item[split:]}  ", "quiet")]
        return line
