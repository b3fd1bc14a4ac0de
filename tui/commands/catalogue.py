"""All the commands, and the palette and help that list them."""

from dataclasses import replace
from functools import partial

from yearclass.tui.commands import (
    building,
    cells,
    choices,
    comparing,
    exports,
    files,
    finding,
    moving,
    opening,
    scenarios,
    settings,
    shape,
    tuning,
    update,
)
from yearclass.tui.commands.command import Command
from yearclass.tui.desk import Desk
from yearclass.tui.dialogs import Menu, Option, Reader
from yearclass.tui.lines import Line, wrapped
from yearclass.tui.synonyms import synonyms_of
from yearclass.workbench.drawing.inks import BASIC, DARK, LIGHT, Palette
from yearclass.workbench.pages.listing import PAGES

_USUAL = ("ctrl+o", "i", "T", "m", "w", "o", "G", "W", "d", "s", "r", "E", "ctrl+s")
_MOST_RECENT = 4
INTRODUCTION = (
    "Move with the arrows, type a number and press Enter: the results follow. "
    "Tab moves between the table, the form and the charts. < and > change the page, "
    "[ and ] change the table, and Ctrl+P finds anything by name. Letters are commands: "
    "m lists all the settings, and h hides the form."
)
CHARTS = {
    "Title": "the latest value, and its change from the baseline",
    "Bands": "the range of the replicates, or the interval of the estimate",
    "Shaded years": "they still depend on terminal F, or are assumed: the legend says which",
    "Left, Right": "move the year cursor and read off values; Home and End jump",
    "Space": "select the next chart",
    "Up, Down": "change the selected chart",
    "Residuals": "blue (-) is observed below the fit, and orange or brown (+) above it",
    "Shaded cells": "a cell that covers several years or ages shows the value furthest from zero",
    "Kobe plot": "the line joins the last six years",
    "Forecasts": "early years are left out if their high values would flatten the rest",
}
MARKS = {
    "*": "differs from the baseline, which charts draw dotted",
    "?": "assumed, not given",
    "~": "still depends on terminal F, as the VPA has not converged there",
    "!": "named in a warning or an error",
    "x": "an index value that is switched off, or a what-if cell with no result",
    "#": "a catch that often cannot be taken, as the stock is too small",
    "A ring, or o": "on a tab: the table still lacks its new year",
    "{}": "in the cursor's year class, where a grey background cannot show it",
    "--": "missing, which is not the same as zero",
}


def _run_from_palette(desk: Desk, command: Command) -> None:
    if command.pane:
        desk.focus = command.pane
    command.run(desk)


def _palette(desk: Desk) -> None:
    """Open the palette, with what was used last at the top, and then the usual commands."""

    def choose(option: Option) -> None:
        desk.recent = [option.label, *(each for each in desk.recent if each != option.label)]
        option.action()

    first = [each for key in _USUAL for each in COMMANDS if key in each.keys]
    options = choices.options(desk) + [
        Option(
            each.title,
            partial(_run_from_palette, desk, each),
            key=each.keys_text,
            synonyms=synonyms_of("command", each.name),
        )
        for each in dict.fromkeys([*first, *COMMANDS])
        if each.listed and each.run is not _palette
    ]
    options += [Option(f"Page: {page.title}", partial(desk.turn_to, page)) for page in PAGES]
    for prefix, more in (
        ("Table", moving.table_options(desk)),
        ("Chart", moving.chart_options(desk)),
        ("Set", settings.setting_options(desk)),
    ):
        options += [
            replace(
                each,
                label=f"{prefix}: {each.label}",
                detail="",
                name="",
                hidden=f"{each.name} {each.detail} {each.hidden}",
                synonyms=(*each.synonyms, *(f"{prefix.lower()}: {w}" for w in each.synonyms)),
            )
            for each in more
        ]
    recent = desk.recent[:_MOST_RECENT]
    options.sort(key=lambda each: recent.index(each.label) if each.label in recent else len(recent))
    desk.dialog = settings.SettingPicker(
        desk, "Commands", [replace(o, action=partial(choose, o)) for o in options]
    )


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
    return lines + entries("Charts", CHARTS)


def _help(desk: Desk) -> None:
    desk.dialog = Reader("Help: scroll down for the keys", _help_lines)


def _notes(desk: Desk) -> None:
    options = [
        Option(
            f"{note.level.capitalize()}: {note.text}",
            partial(moving.visit, desk, note),
            ink={"error": "warning", "warning": "caution"}.get(note.level, ""),
        )
        for note in desk.notes
    ]
    source = f"Source: {desk.stock.source}\n" if desk.stock.source else ""
    desk.dialog = Menu("Warnings and assumptions", options, source if options else f"{source}None.")
    desk.dialog.keys = "Up/Down choose  Enter go to the cell  Esc close"


def _redraw(desk: Desk) -> None:
    if desk.host.link:
        desk.host.link.redraw()


def _toggle_ascii(desk: Desk) -> None:
    desk.ascii_only = not desk.ascii_only


def _use_colours(palette: Palette, desk: Desk) -> None:
    desk.palette, desk.palette_guessed = palette, False
    desk.say(f"To start with these colours, use --colours {palette.name} or YEARCLASS_COLOURS.")


def _toggle_mouse(desk: Desk) -> None:
    desk.mouse = not desk.mouse
    if desk.host.link:
        desk.host.link.use_mouse(desk.mouse)
    desk.say(
        "The mouse points at cells." if desk.mouse else "The mouse selects text in the terminal."
    )


GROUPS = {
    "Finding things": (
        Command("Commands, tables, charts and settings", _palette, ("ctrl+p", ":")),
        *finding.COMMANDS,
        Command("Warnings, assumptions and the source", _notes, ("w",)),
        Command("Help", _help, ("?", "f1")),
    ),
    "Files": (*opening.COMMANDS, *files.COMMANDS, *exports.COMMANDS),
    "Moving": moving.COMMANDS,
    "Editing": cells.COMMANDS,
    "Settings": settings.COMMANDS,
    "What if": scenarios.COMMANDS,
    "Comparing": comparing.COMMANDS,
    "Tuning": tuning.COMMANDS,
    "Checking and building": building.COMMANDS,
    "The stock": shape.COMMANDS,
    "The yearly update": update.COMMANDS,
    "The terminal": (
        Command("Redraw the screen", _redraw, ("ctrl+l",)),
        Command("ASCII charts, for fonts without braille: on or off", _toggle_ascii),
        Command("Colours for a dark terminal", partial(_use_colours, DARK)),
        Command("Colours for a light terminal", partial(_use_colours, LIGHT)),
        Command("Colours: the terminal's own 16", partial(_use_colours, BASIC)),
        Command("Mouse capture: on or off", _toggle_mouse),
    ),
}
COMMANDS: list[Command] = [command for group in GROUPS.values() for command in group]


def command_for(desk: Desk, key: str) -> Command | None:
    for command in COMMANDS:
        if key in command.keys and command.pane in (None, desk.focus):
            return command
    return None
