"""Open, new, save and quit."""

from __future__ import annotations

import re
from collections.abc import Callable
from datetime import date
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from yearclass.tui.commands.command import Command
from yearclass.tui.commands.questions import reading
from yearclass.tui.dialogs import Action, Option, Prompt, Question
from yearclass.tui.file_picker import FilePicker
from yearclass.workbench.editing.document import Document
from yearclass.workbench.editing.reshape import check_extent, new_stock
from yearclass.workbench.files.folder import folder_name_for
from yearclass.workbench.files.rows import ReadOptions
from yearclass.workbench.files.sources import open_source
from yearclass.workbench.problems import StockError

if TYPE_CHECKING:
    from yearclass.tui.app import YearclassApp


def _nothing() -> None:
    """What follows a plain save."""


def _save(app: YearclassApp, then: Action = _nothing) -> None:
    if app.document.folder is None:
        _save_as(app, then)
    else:
        _save_to(app, app.document.folder, then)


def _save_to(app: YearclassApp, folder: Path, then: Action) -> None:
    app.document.save(folder)
    app.say(f"Saved in {app.document.folder}")
    then()


def _save_as(app: YearclassApp, then: Action = _nothing) -> None:
    def save(text: str) -> None:
        if not text:
            raise StockError("Type the name of a folder.")
        _save_to(app, Path(text), then)

    help = f"A new folder for this stock, in {Path.cwd()} unless you type a path"
    app.dialog = Prompt("Save as", help, save, folder_name_for(app.stock.name))


def _after_asking(app: YearclassApp, verb: str, then: Action) -> None:
    """Go on at once if all is saved, and else ask."""
    if not app.document.unsaved:
        then()
        return
    options = [
        Option(f"Save, then {verb}", partial(_save, app, then), key="s"),
        Option(f"Discard the edits and {verb}", then, key="d"),
        Option("Keep working", _nothing, key="k"),
    ]
    app.dialog = Question("Unsaved edits", options, f"{app.stock.name} has unsaved edits.")


def _open(app: YearclassApp) -> None:
    def load(source: str, options: ReadOptions) -> None:
        opened = open_source(source, options)

        def switch() -> None:
            # Read again: saving may just have changed this very folder.
            again = open_source(source, options) if opened.folder else opened
            app.open_document(Document(again.stock, again.folder, again.notes))

        _after_asking(app, "open", switch)

    app.dialog = FilePicker(lambda source: reading(app, partial(load, source)))


def _span(text: str, example: str) -> range:
    found = re.fullmatch(r"([0-9]{1,6})\s*(?:-|to|\.\.|:|,|\s)\s*([0-9]{1,6})\+?", text)
    if not found or int(found[1]) > int(found[2]):
        raise StockError(f"Type the first and the last, like {example}.")
    return range(int(found[1]), int(found[2]) + 1)


def _new(main_table: str, app: YearclassApp) -> None:
    this_year = date.today().year
    usual_years = f"{this_year - 10}-{this_year - 1}"

    def ask(help: str, accept: Callable[[str], None], text: str) -> None:
        app.dialog = Prompt("New stock", help, accept, text)

    def named(name: str) -> None:
        ask("The youngest and oldest age, like 1-10 or 1-10+", partial(aged, name), "1-10")

    def aged(name: str, text: str) -> None:
        ages = _span(text, "1-10")
        check_extent(ages, range(1))
        ask("The first and last year", partial(dated, name, ages, "+" in text), usual_years)

    def dated(name: str, ages: range, plus: bool, text: str) -> None:
        stock = new_stock(
            name or "New stock", ages=ages, years=_span(text, usual_years), main_table=main_table
        )
        stock = stock.with_settings(oldest="plus") if plus else stock

        def start() -> None:
            app.open_document(Document(stock))
            app.tables.show(main_table, (ages.start, stock.years.start))

        _after_asking(app, "start the new stock", start)

    ask("Its name", named, "New stock")


COMMANDS = (
    Command("Open a sample, a stock or a data file", _open, ("ctrl+o",)),
    Command("New stock", partial(_new, "catch"), ("ctrl+n",)),
    Command("New stock from numbers at age, with no catch", partial(_new, "start-numbers")),
    Command("Save", _save, ("ctrl+s",)),
    Command("Save as", _save_as, ("S",)),
    Command("Quit", lambda app: _after_asking(app, "quit", app.exit), ("q", "ctrl+q")),
)
