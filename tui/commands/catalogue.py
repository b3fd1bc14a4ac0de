"""All the commands, and the palette and help that list them."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

from yearclass.tui.commands import (
    building,
    cells,
    exports,
    files,
    moving,
    opening,
    scenarios,
    shape,
    tuning,
)
from yearclass.tui.commands.command import Command
from yearclass.tui.dialogs import Menu, Option, Picker, Reader
from yearclass.tui.lines import Line, wrapped
from yearclass.workbench.core.problems import Note
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.methods.forms import form_sections
from yearclass.workbench.pages import PAGES, Page

if TYPE_CHECKING:
    from yearclass.tui.app import YearclassApp

INTRODUCTION = (
    "Move with the arrows, type a number and press Enter: the results follow. "
    "Tab moves between the table, the form and the charts. < and > turn the pages, "
    "[ and ] their tables, and Ctrl+P finds anything by name."
)
MARKS = {
    "*": "differs from the baseline, which charts draw dotted",
    "?": "assumed, not given",
    "~": "still depends on the guess of terminal F",
    "!": "named in a warning or an error",
    "x": "an index value that is switched off",
    "\\": "in the same year class as the cursor",
    "--": "missing, which is not the same as zero",
}


def _run_from_palette(app: YearclassApp, command: Command) -> None:
    if command.pane:
        app.pane = getattr(app, command.pane)
    command.run(app)


def _go_to_setting(app: YearclassApp, page: Page, table: str, setting: Setting[Any]) -> None:
    app.turn_to(page)
    if setting not in app.form.settings:
        app.tables.show(table)
    app.pane = app.form
    app.form.go_to(setting)


def _palette(app: YearclassApp) -> None:
    options = [
        Option(each.title, partial(_run_from_palette, app, each), key=each.keys_text)
        for each in COMMANDS
        if each.listed
    ]
    options += [Option(f"Page: {page.title}", partial(app.turn_to, page)) for page in PAGES]
    for prefix, more in (
        ("Table", moving.table_options(app)),
        ("Chart", moving.chart_options(app)),
    ):
        options += [Option(f"{prefix}: {each.label}", each.action) for each in more]
    places: dict[Setting[Any], tuple[Page, str]] = {}
    for page in (app.page, *PAGES):
        forms = {
            page.form_beside(app.stock, table): table for table in page.tab_names(app.stock)[::-1]
        }
        for titles in sorted(forms, key=lambda titles: titles != page.form_beside(app.stock, "")):
            for section in form_sections(app.stock, titles).values():
                places |= {each: (page, forms[titles]) for each in section if each not in places}
    options += [
        Option(f"Set {each.key}: {each.label.strip()}", partial(_go_to_setting, app, *at, each))
        for each, at in places.items()
    ]
    app.dialog = Picker("Commands", options)


def _help_lines(width: int) -> list[Line]:
    def entries(title: str, pairs: dict[str, str]) -> list[Line]:
        lines: list[Line] = [[], [(title, "title")]]
        for key, meaning in pairs.items():
            for index, line in enumerate(wrapped(meaning, width - 18)):
                lines.append([(f" {key if index == 0 else '':<17}", "key"), (line, "")])
        return lines

    lines: list[Line] = [[(line, "")] for line in wrapped(INTRODUCTION, width)]
    lines += entries("Marks", MARKS)
    for title, group in GROUPS.items():
        lines += entries(title, {c.keys_text: c.title for c in group if c.listed and c.keys})
    return lines


def _help(app: YearclassApp) -> None:
    app.dialog = Reader("Help: scroll down for the keys", _help_lines)


def _notes(app: YearclassApp) -> None:
    def visit(note: Note) -> None:
        if note.table:
            moving.show_table(app, note.table, note.cells[0] if note.cells else None)

    options = [
        Option(
            f"{note.level.capitalize()}: {note.text}",
            partial(visit, note),
            ink="warning" if note.level in ("error", "warning") else "",
        )
        for note in app.notes
    ]
    source = f"Source: {app.stock.source}\n" if app.stock.source else ""
    app.dialog = Menu("Warnings and assumptions", options, source if options else f"{source}None.")
    app.dialog.keys = "Up/Down choose  Enter go to the cell  Esc close"


def _redraw(app: YearclassApp) -> None:
    if app.link:
        app.link.redraw()


def _toggle_ascii(app: YearclassApp) -> None:
    app.ascii_only = not app.ascii_only


def _toggle_mouse(app: YearclassApp) -> None:
    app.mouse = not app.mouse
    if app.link:
        app.link.use_mouse(app.mouse)
    app.say(
        "The mouse points at cells." if app.mouse else "The mouse selects text in the terminal."
    )


GROUPS = {
    "Finding things": (
        Command("Commands, tables, charts and settings", _palette, ("ctrl+p", ":")),
        Command("Warnings, assumptions and the source", _notes, ("w",)),
        Command("Help", _help, ("?", "f1")),
    ),
    "Files": (*opening.COMMANDS, *files.COMMANDS, *exports.COMMANDS),
    "Moving": moving.COMMANDS,
    "Editing": cells.COMMANDS,
    "What if": scenarios.COMMANDS,
    "Tuning": tuning.COMMANDS,
    "Checking and building": building.COMMANDS,
    "The stock": shape.COMMANDS,
    "The terminal": (
        Command("Redraw the screen", _redraw, ("ctrl+l",)),
        Command("ASCII charts, for fonts without braille: on or off", _toggle_ascii),
        Command("Mouse capture: on or off", _toggle_mouse),
    ),
}
COMMANDS: list[Command] = [command for group in GROUPS.values() for command in group]


def command_for(app: YearclassApp, key: str) -> Command | None:
    for command in COMMANDS:
        if key in command.keys and (not command.pane or getattr(app, command.pane) is app.pane):
            return command
    return None
