"""The table pane: tabs, and the grid of the chosen input or result."""

from collections.abc import Hashable
from operator import is_not

from yearclass.tui.calculator import Shown
from yearclass.tui.lines import Line, width_of, wrapped
from yearclass.tui.panes.box import boxed
from yearclass.tui.panes.grid import Grid, GridCursor
from yearclass.tui.panes.latest import Latest
from yearclass.tui.panes.pane import WorkPane
from yearclass.tui.panes.table_hints import Hint, row_name, where
from yearclass.tui.panes.tabs import tab_strip
from yearclass.tui.view import View
from yearclass.workbench.catalogue import input_named, result_named
from yearclass.workbench.core.chart import Cursor
from yearclass.workbench.core.problems import Cell, StockError
from yearclass.workbench.core.sheet import Link, Sheet
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import Mask, Table, differing
from yearclass.workbench.core.wording import exact
from yearclass.workbench.data.checklist import MissingYear, checklist
from yearclass.workbench.data.fleet_settings import fleet_of
from yearclass.workbench.data.gear_notes import side_effects_in_words
from yearclass.workbench.data.settings import FULL_AGE
from yearclass.workbench.editable import Editable, editable, is_editable
from yearclass.workbench.editing import blocks
from yearclass.workbench.methods.data_fits import RESIDUALS
from yearclass.workbench.pages import companions
from yearclass.workbench.pages.listing import DATA


def _in_tab_order(stock: Stock) -> dict[str, MissingYear]:
    lacking = checklist(stock)
    return {name: lacking[name] for name in DATA.tab_names(stock) if name in lacking}


class TablePane(WorkPane):
    role = "tables"

    def __init__(self, view: View) -> None:
        super().__init__(view)
        self.selecting = False
        """Whether plain arrows extend the range, for terminals that do not send Shift."""
        self._chosen: dict[str, str] = {}
        self._cursors: dict[str, GridCursor] = {}
        self._input: tuple[Stock, str, Table | None, Sheet] | None = None
        self._wanted: Cell | Cursor | None = None
        """Where to put the cursor once the table is there."""
        self._place = Cursor()
        self._tabs: Latest[tuple[str, ...]] = Latest(lambda page, stock: page.tab_names(stock))
        self._lacking: Latest[dict[str, MissingYear]] = Latest(_in_tab_order)
        self._tab_places: list[tuple[int, str]] = []
        self._cell_places: list[tuple[int, int]] = []
        self._line_rows: list[int] = []

    def reset(self) -> None:
        self._chosen, self._cursors, self._place, self._wanted = {}, {}, Cursor(), None

    @property
    def looked_at(self) -> list[str]:
        return list(self._cursors)

    @property
    def lacking(self) -> dict[str, MissingYear]:
        """Return the tables that still lack a year in the yearly update."""
        return self._lacking(self.view.stock)

    def keys(self) -> str:
        if self.table in self.lacking:
            can_carry = any(lack.can_carry_forward for lack in self.lacking.values())
            carry = "K carry biology forward  " if can_carry else ""
            return f"N next table  {carry}I read files  [ ] table"
        waiting = self.view.page is DATA and self.lacking
        return f"N next to fill  {self._usual_keys()}" if waiting else self._usual_keys()

    def _usual_keys(self) -> str:
        if fleet_of(self.table.removeprefix(RESIDUALS)):
            return "Space value off  A age off  F fleet off  [ ] table"
        if self.has_tokens:
            return "Shift+arrows select  Space tie/free  Del remove  Enter more  [ ] table"
        follow = ("Enter list" if link.lists else "Enter use") if (link := self.link) else ""
        enter = "Enter edit" if is_editable(self.table) else follow
        return f"{enter}  [ ] table" if enter else "[ ] table  t all tables"

    @property
    def table(self) -> str:
        return self._chosen.get(self.view.page.title) or self._page_tabs[0]

    @property
    def _page_tabs(self) -> tuple[str, ...]:
        return self._tabs(self.view.page, self.view.stock)

    @property
    def tabs(self) -> tuple[str, ...]:
        tabs = self._page_tabs
        return tabs if self.table in tabs else (*tabs, *companions.tabs(self.table))

    def title_of(self, name: str) -> str:
        stock = self.view.stock
        return editable(stock, name).title if is_editable(name) else result_named(name).title

    def show(self, name: str, cell: Cell | None = None) -> None:
        """Switch table, keeping to the same age and year where the new table has them."""
        place = self.place
        self._chosen[self.view.page.title] = name
        self._wanted, self.selecting = cell or place, False
        if not cell and input_named(name) and name not in self.view.stock.tables:
            empty = editable(self.view.stock, name).stored()  # It is filled from its start.
            self._wanted = empty.rows[0], empty.columns[0]

    @property
    def shown(self) -> Shown[Sheet]:
        stock, name, frame = self.view.stock, self.table, self.view.frame
        computed = frame.sheet if frame and frame.request.table == self.result else Shown()
        if not is_editable(name):
            return computed
        used = computed.value.table if computed.value else None
        if not self._input or any(map(is_not, self._input, (stock, name, used))):
            self._input = stock, name, used, editable(stock, name).sheet(used)
        return Shown(self._input[3])

    @property
    def result(self) -> str:
        """Return the name of the result table that this table needs computed, if any."""
        name = self.table
        return editable(self.view.stock, name).stand_in if is_editable(name) else name

    @property
    def pending(self) -> bool:
        """Return whether this is a table of results that are still being calculated."""
        view = self.view
        ready = view.up_to_date and view.frame and view.frame.request.table == self.table
        return not (ready or is_editable(self.table))

    @property
    def has_tokens(self) -> bool:
        return bool((sheet := self.shown.value) and sheet.tokens)

    @property
    def link(self) -> Link | None:
        if not (sheet := self.shown.value):
            return None
        own = sheet.cell_links.get(self.cell) if sheet.cell_links else None
        return own or sheet.links.get(self.cursor.row)

    @property
    def sheet(self) -> Sheet:
        if (sheet := self.shown.value) is None:
            raise StockError("There is no table here yet.")
        return sheet

    @property
    def cursor(self) -> GridCursor:
        table = self.sheet.table
        if self.table not in self._cursors:
            by_year = isinstance(table.columns[0], int) and not self.has_tokens
            row = len(table.rows) - 1 if self.sheet.latest_first else 0
            self._cursors[self.table] = GridCursor(row, len(table.columns) - 1 if by_year else 0)
            if self.table == "catch":
                self._cursors["catch"].go_to(table, FULL_AGE.of(self.view.stock), None)
        cursor = self._cursors[self.table]
        if isinstance(wanted := self._wanted, Cursor):
            cursor.go_to(table, wanted.age if table.row_name == "age" else wanted.year, wanted.year)
        elif wanted:
            cursor.go_to(table, *wanted)
        if is_editable(self.table) or self.view.up_to_date:
            self._wanted = None
        cursor.keep_within(table)
        return cursor

    @property
    def cell(self) -> Cell:
        table, cursor = self.sheet.table, self.cursor
        return table.rows[cursor.row], table.columns[cursor.column]

    @property
    def place(self) -> Cursor:
        """Return the age and year that the cursor was last on, in any table."""
        if self.shown.value:
            (row, column), axis = self.cell, self.sheet.table.row_name
            age, year = self._place.age, self._place.year
            if isinstance(row, int):
                age, year = (row, year) if axis == "age" else (age, row if axis == "year" else year)
            is_year = self.sheet.column_name == "year"
            name = row if isinstance(row, str) else ""
            self._place = Cursor(age, column if is_year and isinstance(column, int) else year, name)
        return self._place

    @property
    def target(self) -> Editable:
        if self.has_tokens:
            raise StockError("Select cells, and press Space to tie or free them. Enter lists more.")
        if not is_editable(self.table):
            raise StockError(
                f"{self.title_of(self.table)} is a result, so it cannot be edited. "
                "Press [ or t for an input table."
            )
        return editable(self.view.stock, self.table)

    def move(self, down: int, right: int, *, extend: bool = False) -> None:
        if self.shown.value:
            cursor, self._wanted = self.cursor, None
            keep = extend or self.selecting
            cursor.anchor = (cursor.anchor or (cursor.row, cursor.column)) if keep else None
            cursor.row, cursor.column = cursor.row + down, cursor.column + right
            cursor.keep_within(self.sheet.table)

    def advance(self, down: int, right: int, *, wrap: bool) -> bool:
        """Move on from a typed value, past the edge if `wrap`. Returns whether there was room."""
        table, before = self.sheet.table, self.cell
        self.move(down, right)
        if self.cell == before and wrap:
            cursor = self.cursor
            named = isinstance(table.columns[0], str)  # The next column is another quantity.
            if down > 0 and not named and cursor.column < len(table.columns) - 1:
                self.move(-cursor.row, 1)
            elif right > 0 and cursor.row < len(table.rows) - 1:
                self.move(1, -cursor.column)
        return self.cell != before

    def point_at(self, x: int, y: int) -> None:
        x -= 1  # The border.
        tabs = [name for start, name in self._tab_places if start <= x]
        columns = [column for start, column in self._cell_places if start <= x]
        if y == 0 and tabs:
            self.show(tabs[-1])
        elif columns and self.shown.value and (row := y - 1 - self._grid().header_rows) >= 0:
            row = self._line_rows[min(row, len(self._line_rows) - 1)]
            self.move(row - self.cursor.row, columns[-1] - self.cursor.column)

    def text_to_edit(self) -> str:
        row, column = self.cell
        return exact(self.target.sheet().table.over([row], [column]).item())

    def accept(self, text: str) -> None:
        self.edit(blocks.typed_into(self.target, self.sheet.table, self.cursor.block, text))

    def nudge(self, direction: int) -> bool:
        block = self.cursor.block
        stock = blocks.nudged(self.target, self.sheet.table, block, direction)
        return self.edit(stock, run=(self.table, block))

    def edit(self, stock: Stock, run: Hashable = None) -> bool:
        self.selecting = False
        said = side_effects_in_words(self.view.stock, stock, self.table)
        changed = self.view.document.edit(
            f"{self.title_of(self.table)}, {self.where()}", stock, run
        )
        if said:
            self.view.say(said)
        return changed

    def where(self) -> str:
        return where(self.sheet, self.cursor)

    def row_name(self) -> str:
        return row_name(self.sheet, self.cursor)

    def hint(self) -> str:
        if self.shown.value is None:
            return ""
        view, grid = self.view, self._grid()
        hint = Hint(
            view.stock,
            self.table,
            grid,
            self._flagged(),
            self.link,
            self._baseline_table,
            self.lacking,
        )
        return hint.text(view.size.width - 4, selecting=self.selecting)

    def _baseline_table(self) -> Table | None:
        baseline = self.view.document.baseline
        if not is_editable(self.table) or baseline is self.view.stock:
            return None
        return editable(baseline, self.table).stored()

    def _edited(self) -> Mask | None:
        if (before := self._baseline_table()) is None:
            return None
        now = self.target.stored()
        if now.row_name != before.row_name:
            return None
        if now.same_every_year and not before.same_every_year:
            before = Table(before.rows, now.columns, before.values[:, -1])
        changed = differing(before.over(now.rows, now.columns), now.values)
        return changed & (now.values == now.values) if self.sheet.sparse else changed

    def _flagged(self) -> dict[Cell, str]:
        """Return the hint for each cell that a note names. Only its first cell gets its text."""
        name = self.table
        notes = (note for note in self.view.notes[::-1] if note.table == name)
        return {
            cell: note.text if index == 0 else "flagged: press w"
            for note in notes
            if note.level != "assumption"
            for index, cell in enumerate(note.cells)
        }

    def _grid(self) -> Grid:
        entry = self.view.entry if self.active else None
        errors = (n for n in self.view.notes if n.level == "error" and n.table == self.table)
        return Grid(
            self.sheet,
            self.cursor,
            self.active,
            self._edited(),
            self._flagged(),
            entry,
            self.view.marks,
            {cell for note in errors for cell in note.cells},
        )

    def draw(self, width: int, height: int) -> list[Line]:
        shown, inner = self.shown, width - 2
        if shown.value is None:
            waiting = "Working..." if self.view.slow else ""
            text = shown.problem.text if shown.problem else waiting
            body: list[Line] = [[], *([(f" {line}", "")] for line in wrapped(text, inner - 2))]
        else:
            grid = self._grid()
            body = grid.lines(inner, height - 1)
            self._cell_places, self._line_rows = grid.places, grid.line_rows
        return boxed(self._tab_line(shown, inner), body, width, height, active=self.active)

    def _tab_line(self, shown: Shown[Sheet], width: int) -> Line:
        tabs = self.tabs
        stale: Line = [(" STALE ", "warning")] if shown.stale else []
        line, places = tab_strip(
            [self.title_of(name) for name in tabs],
            tabs.index(self.table),
            width - width_of(stale),
            marks=self.view.marks,
            lacking=[index for index, name in enumerate(tabs) if name in self.lacking],
            box="o" if self.view.ascii_only else "○",
        )
        self._tab_places = [(start, tabs[index]) for start, index in places]
        return line + stale
