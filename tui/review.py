"""What was understood from a foreign file, to correct or accept before work starts."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from rich.cells import cell_len

from yearclass.tui.dialogs import Action, Dialog, Menu, Option, Prompt
from yearclass.tui.lines import Line, clipped, fitted, scrolled, wrapped
from yearclass.workbench.advice.framework import POINTS
from yearclass.workbench.catalogue import INPUTS, input_named
from yearclass.workbench.core.kinds import Choice
from yearclass.workbench.core.layouts import ByAge
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import Table
from yearclass.workbench.core.wording import counted, plain, rounded, spans
from yearclass.workbench.data.biology_settings import M
from yearclass.workbench.data.discards import has_discards
from yearclass.workbench.data.fleet_settings import fleet_of
from yearclass.workbench.files.contents import Item
from yearclass.workbench.files.sources import Opened
from yearclass.workbench.files.text.options import INDEX, LEFT_OUT, ReadOptions
from yearclass.workbench.methods.method import METHOD, tuned_methods

_METHODS = {"sam": "SAM's state-space model", "given": "the N and F that the files hold"}
_HEADS = ("Table", "Source", "Ages", "Years", "Unit")
_SECTIONS = {"assumption": "Assumed", "left out": "Left out", "read": "Read"}
_MOVES = {"up": -1, "down": 1, "pageup": -10, "pagedown": 10, "home": -(10**6), "end": 10**6}
_USUAL_ROLES = ("catch", "weights", "stock-weights", "maturity", "m", INDEX, LEFT_OUT)
_FLAG = re.compile(r"add --(read|catch-from) ('[^']*'|\S+(?=\.$))")
_ROLE_HELP = {INDEX: "A survey or fleet to tune to", LEFT_OUT: "Leave it out"}


class Review(Dialog):
    widest = 116
    retries = True

    def __init__(
        self,
        opened: Opened,
        options: ReadOptions,
        *,
        accept: Action,
        read_again: Callable[[ReadOptions, Item], object],
        show: Callable[[Dialog], object],
        at: Item | None = None,
        escape: str = "cancel",
    ) -> None:
        """The cursor starts on what became of `at`."""
        self.title = f"Review {Path(opened.source).name}"
        self.opened, self.options = opened, options
        self._accept, self._read_again, self._show = accept, read_again, show
        self.items = sorted(opened.contents, key=_order)
        same = (i for i, item in enumerate(self.items) if at and item.origin == at.origin)
        self.cursor = self.items.index(at) if at in self.items else next(same, 0)
        self._top, self._last, self._follows = 0, len(self.items) - 1, at is not None
        self._past_end = 0
        """How far the page is scrolled on, past the last table."""
        self.source_check = ""
        """How the run compares with the result in the files, once that is known."""
        self._methods = _offered_methods(opened.stock)
        method = "s method  " if self._methods else ""
        self.keys = f"Enter accept  r role  u unit  n name  {method}i ICES advice  Esc {escape}"

    def press(self, key: str, character: str | None) -> Action | None:
        self.error = ""
        if key == "enter":
            return self._accept
        if key in _MOVES:
            self._move(_MOVES[key])
        elif (letter := (character or "").lower()) in ("r", "u"):
            return partial(self._choose, self._roles if letter == "r" else self._units)
        elif letter == "s" and self._methods:
            return partial(self._read_again, self._next_method(), self.items[self.cursor])
        elif letter == "n":
            return self._rename
        elif letter == "i":
            toggled = replace(self.options, framework=None if self.options.framework else "ices")
            return partial(self._read_again, toggled, self.items[self.cursor])
        return None

    def _rename(self) -> None:
        def accept(name: str) -> None:
            self._read_again(replace(self.options, name=name or None), self.items[self.cursor])

        prompt = Prompt("Name", "The stock's name", accept, self.opened.stock.name)
        prompt.behind = self
        self._show(prompt)

    def _next_method(self) -> ReadOptions:
        now = METHOD.of(self.opened.stock)
        at = self._methods.index(now) if now in self._methods else -1
        return replace(self.options, method=self._methods[(at + 1) % len(self._methods)])

    def _proposals(self, width: int) -> list[Line]:
        """Return the lines that head the page: the name, the method and the framework."""
        stock, texts = self.opened.stock, [self.source_check] if self.source_check else []
        texts.append(f"The stock is named {plain(stock.name)}. n changes that.")
        if (method := METHOD.of(stock)) in _METHODS:
            texts.append(f"The method is {method}, {_METHODS[method]}. s changes that.")
        elif "given" in self._methods:
            texts.append("N and F were read. Press s to forecast from them (method=given).")
        elif self.opened.implied_method:
            texts.append("These are SAM's files. Press s to fit its model (method=sam).")
        if self.options.framework:
            texts.append("The framework is ices, for ICES advice. i takes that back.")
        elif any(each.is_set(stock) for each in POINTS):
            texts.append("Reference points were read. Press i to adopt them (framework=ices).")
        elif has_discards(stock):
            texts.append("Discards were read. Press i for ICES advice (framework=ices).")
        return [[(line, "key")] for text in texts for line in wrapped(text, width, "  ")]

    def _move(self, step: int) -> None:
        """The page scrolls on past either end of the tables, to the notes."""
        place = self.cursor + self._past_end + step
        self.cursor = max(min(place, self._last), 0)
        self._past_end, self._follows = place - self.cursor, True

    def _choose(self, menu_for: Callable[[Item], Menu]) -> None:
        menu = menu_for(self.items[self.cursor])
        menu.behind, menu.retries = self, True
        self._show(menu)

    def _option(self, label: str, help: str, options: ReadOptions, item: Item) -> Option:
        return Option(label, partial(self._read_again, options, item), help)

    def _roles(self, item: Item) -> Menu:
        if not item.source:
            raise StockError(f"This format fixes what {item.table or item.origin} is.")
        now = INDEX if fleet_of(item.table) else item.table or LEFT_OUT
        roles = list(dict.fromkeys([*_USUAL_ROLES, *INPUTS, now]))
        choices = [
            self._option(role, _role_help(role), self._with_role(item, role, now), item)
            for role in roles
        ]
        catches = [each.source for each in self.items if each.table == "catch" and each.source]
        if catches and now != "catch":
            both = {**self.options.roles, **dict.fromkeys([*catches, item.source], "catch")}
            summed = replace(self.options, roles=both, catch_from=None)
            choices.append(self._option("add to catch", "Another fleet's catch", summed, item))
        return Menu(f"What does {item.source} hold?", choices, at=roles.index(now))

    def _with_role(self, item: Item, role: str, now: str) -> ReadOptions:
        """Whatever had the role gives it up."""
        if role == now:
            return self.options
        held = {each.source: each.table for each in self.items if each.source}
        roles = {name: was for name, was in self.options.roles.items() if "+" not in name}
        if self.options.catch_from or len(roles) < len(self.options.roles):
            roles |= {source: table for source, table in held.items() if table in INPUTS}
        roles |= {source: LEFT_OUT for source, table in held.items() if table == role}
        roles.pop(item.source, None)
        return replace(self.options, roles={**roles, item.source: role}, catch_from=None)

    def _units(self, item: Item) -> Menu:
        if (setting := _unit_setting(item.table)) is None:
            raise StockError("Only the catch and the weights have a unit to change.")
        assert isinstance(setting.kind, Choice)
        helps = setting.kind.options
        choices = [
            self._option(unit, help, self.options.answered("set", f"{setting.key}={unit}"), item)
            for unit, help in helps.items()
        ]
        return Menu(setting.label, choices, at=list(helps).index(setting.of(self.opened.stock)))

    def draw(self, width: int, height: int) -> list[Line]:
        said = self._notes()
        above = self._proposals(width)
        above += [
            [(line, "warning")]
            for text in said["warning"]
            for line in wrapped(f"Warning: {text}", width, "  ")
        ]
        head, *rows = self._rows(width)
        lines: list[Line] = [*above, *([[]] if above else []), head, *rows]
        first = len(lines) - len(rows)
        for level, title in _SECTIONS.items():
            for number, text in enumerate(said[level]):
                lines += [] if number or level != "assumption" else [[]]
                for index, line in enumerate(wrapped(text, width - 10, "  ")):
                    lines.append([(f"{'' if number or index else title:<10}", "title"), (line, "")])
        foot = self.error_lines(width) or [[(clipped(self._about(), width), "")]]
        room = max(height - len(foot) - 1, 1)
        top = self._scroll(first, room, len(lines))
        more = len(lines) - top - room
        counts = [f"{len(said[k])} {_SECTIONS[k].lower()}" for k in list(_SECTIONS)[:2] if said[k]]
        in_all = f". In all: {', '.join(counts)}" if counts else ""
        rule = f"── {counted(more, 'more line')} below{in_all} " if more > 0 else ""
        return [*lines[top : top + room], [(f"{rule:─<{width}}", "")], *foot]

    def _scroll(self, first: int, room: int, total: int) -> int:
        """The first line to show."""
        if self._follows:
            self._top = scrolled(self._top, first + self.cursor, room, total)
        lowest = max(total - room, 0)
        step = max(room // 2, 1)
        limits = -(self._top // step + 1) * (self._top > 0), -((self._top - lowest) // step)
        self._past_end = max(min(self._past_end, limits[1]), limits[0])
        return max(min(self._top + step * self._past_end, lowest), 0)

    def _notes(self) -> dict[str, list[str]]:
        """By level, without what the rows say."""
        shown = {item.summary for item in self.items}
        said: dict[str, list[str]] = {level: [] for level in ("warning", *_SECTIONS)}
        for note in self.opened.notes:
            if note.level != "read" or note.text not in shown:
                text = note.text.replace(f"{Path(self.opened.source).name}, sheet", "sheet")
                said.get(note.level, said["warning"]).append(
                    _FLAG.sub("choose it and press r", text)
                )
        said["assumption"] += _defaults(self.opened.stock)
        return said

    def _rows(self, width: int) -> list[Line]:
        cells = [_HEADS, *(_cells(item, self.opened.stock) for item in self.items)]
        widths = [max(cell_len(row[column]) for row in cells) + 2 for column in range(len(_HEADS))]
        while sum(widths) > width and max(widths[:2]) > 8:
            widths[widths[1] >= widths[0]] -= 1
        lines: list[Line] = []
        for index, row in enumerate(cells, start=-1):
            ink = "title" if index < 0 else "" if self.items[index].table else "quiet"
            line: Line = [("> " if index == self.cursor else "  ", "key")]
            for text, size in zip(row, widths, strict=True):
                ((text, _), (padding, _)) = fitted([(clipped(text, size - 2), "")], size)
                line.append((text + padding, "cursor" if index == self.cursor else ink))
            lines.append(line)
        return lines

    def _about(self) -> str:
        """The numbers under the cursor, or why it is left out."""
        item = self.items[self.cursor]
        if (table := self.opened.stock.tables.get(item.table)) is None:
            return item.summary or f"{item.origin} is {'used' if item.table else 'left out'}."
        return _sample(table)


def _offered_methods(stock: Stock) -> list[str]:
    """Return the methods that s steps through, which end with an untuned cohort analysis."""
    found = ["given"] if {"given-numbers", "given-f"} <= stock.tables.keys() else []
    if any(each.name == "sam" for each in tuned_methods(stock)):
        found.append("sam")
    return [*found, "pope"] if found else []


def _defaults(stock: Stock) -> list[str]:
    """What the files do not give."""
    settings = dict.fromkeys(filter(None, map(_unit_setting, stock.tables)))
    units = [f"{s.label.lower()} {s.of(stock)}" for s in settings if not s.is_set(stock)]
    said = [f"{' and '.join(units).capitalize()}, as no file says. u changes it."] if units else []
    if "m" not in stock.tables and not M.is_set(stock):
        said.append(f"There is no table of M, so it is {M.kind.write(M.of(stock))}.")
    if not any(name.endswith("weights") for name in stock.tables):
        said.append("There are no weights, so results are in numbers alone.")
    elif "maturity" not in stock.tables:
        said.append("There is no maturity, so there is no spawning biomass.")
    return said


def _order(item: Item) -> tuple[bool, int]:
    names = [*INPUTS]
    return not item.table, names.index(item.table) if item.table in names else len(names)


def _role_help(role: str) -> str:
    return INPUTS[role].help if role in INPUTS else _ROLE_HELP.get(role, "")


def _unit_setting(name: str) -> Setting[str] | None:
    declared = input_named(name)
    unit = declared.unit if isinstance(declared, ByAge) else None
    return unit if isinstance(unit, Setting) else None


def _cells(item: Item, stock: Stock) -> tuple[str, ...]:
    if (table := stock.tables.get(item.table)) is None:
        return item.table or "left out", item.origin, "", "", ""
    if table.row_name == "year":
        unit = "t" if "landings" in table.columns else ""
        return item.table, item.origin, "", spans(table.rows), unit
    plus = "+" if table.plus else ""
    ages = f"{spans(table.rows)}{plus}" if table.row_name == "age" else ""
    dated = isinstance(table.columns[0], int) and item.table != "age-length"
    years = spans(table.columns) if dated else "all" if table.same_every_year else ""
    if setting := _unit_setting(item.table):
        unit = setting.of(stock) if setting.is_set(stock) else f"{setting.of(stock)}?"
    else:
        unit = str(getattr(input_named(item.table), "unit", ""))
    return item.table, item.origin, ages, years, unit


def _sample(table: Table) -> str:
    """The last year that has values."""
    by_year = table.row_name == "year"
    values = table.values if by_year else table.values.T
    last = max(np.flatnonzero(np.isfinite(values).any(axis=1)), default=0)
    figures = [rounded(value) for value in values[last][:40]]
    if by_year:
        named = (f"{name} {text}" for name, text in zip(table.columns, figures, strict=False))
        return f"In {table.rows[last]}: {', '.join(named)}"
    when = "All years" if table.same_every_year else f"In {table.columns[last]}"
    return f"{when}, from {table.row_name} {table.rows[0]}:  {'  '.join(figures)}"
