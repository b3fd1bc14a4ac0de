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
from yearclass.tui.file_picker import FilePicker, Preview
from yearclass.workbench.editing.blocks import merged
from yearclass.workbench.editing.reshape import check_extent, new_stock
from yearclass.workbench.editing.scenarios import differences
from yearclass.workbench.files.folder import folder_name_for
from yearclass.workbench.files.rows import ReadOptions
from yearclass.workbench.files.sources import open_source
from yearclass.workbench.inputs.catalogue import input_named
from yearclass.workbench.patch import difference
from yearclass.workbench.problems import StockError
from yearclass.workbench.recovery.session import ChangedOutside, orphans, unsaved_stock
from yearclass.workbench.stock import Stock

if TYPE_CHECKING:
    from yearclass.tui.app import YearclassApp


def _nothing() -> None:
    """What follows a plain save."""


def _save(app: YearclassApp, then: Action = _nothing) -> None:
    if app.session.folder:
        _save_to(app, app.session.folder, then)
    elif app.session.outside:
        _settle_changes(app, None, then)
    else:
        _save_as(app, then)


def _save_to(app: YearclassApp, folder: Path, then: Action, *, overwrite: bool = False) -> None:
    try:
        app.session.save(folder, overwrite_changes=overwrite)
    except ChangedOutside:
        _settle_changes(app, folder, then)
    else:
        app.say(f"Saved in {app.session.folder}")
        then()


def _settle_changes(app: YearclassApp, folder: Path | None, then: Action) -> None:
    """The files have changed under unsaved edits: ask whose changes stand."""
    session, outside = app.session, app.session.outside
    options = [Option("Save mine in a new folder", partial(_save_as, app, then), key="n")]
    if folder:
        overwrite = partial(_save_to, app, folder, then, overwrite=True)
        options.append(Option("Overwrite the outside changes", overwrite, key="o"))
    text = f"The files cannot be read now. {outside}"
    if isinstance(outside, Stock):

        def merge() -> None:
            session.merge(outside)
            _save(app, then)

        changes = differences(app.document.saved, difference(app.document.saved, outside))
        text = f"Changed outside: {'; '.join(each for _, _, each in changes)[:300] or 'stock.toml'}"
        options.insert(0, Option("Merge: make my edits on top of them, and save", merge, key="m"))
        options.append(
            Option("Reload, and drop my edits", partial(session.reload, outside), key="r")
        )
    app.dialog = Question("The files have changed", options, text)


def _save_as(app: YearclassApp, then: Action = _nothing) -> None:
    def save(text: str) -> None:
        if not text:
            raise StockError("Type the name of a folder.")
        _save_to(app, Path(text), then)

    help = "A new folder for this stock: a name for one in the current folder, or a path"
    app.dialog = Prompt("Save as", help, save, folder_name_for(app.stock.name))


def _after_asking(app: YearclassApp, verb: str, then: Action) -> None:
    """Go on at once if all is saved or in another app's hands, and else ask."""
    if not app.document.unsaved or app.session.taken_over:
        then()
        return
    options = [
        Option(f"Save, then {verb}", partial(_save, app, then), key="s"),
        Option(f"Discard the edits and {verb}", then, key="d"),
        Option("Keep working", _nothing, key="k"),
    ]
    app.dialog = Question("Unsaved edits", options, f"{app.stock.name} has unsaved edits.")


def _quit(app: YearclassApp) -> None:
    app.session.close(discard=True)
    app.exit()


def open_now(
    app: YearclassApp, source: str, options: ReadOptions, change: Callable[[Stock], Stock]
) -> None:
    """Open a file named on the command line, once its questions are answered."""

    def load(answers: ReadOptions) -> None:
        app.open(open_source(source, answers), answers)
        app.document.edit("the command line", change(app.stock))

    reading(app, load, options)


def _open(app: YearclassApp) -> None:
    def load(source: str, options: ReadOptions) -> None:
        opened = open_source(source, options)

        def switch() -> None:
            # Read again: saving may just have changed this very folder.
            app.open(open_source(source, options) if opened.folder else opened, options)

        go_on = partial(_after_asking, app, "open", switch)
        if opened.imported:
            app.dialog = Preview(opened, go_on)
        else:
            go_on()

    lost = [
        Option(
            each.stock.name,
            partial(_after_asking, app, "open", partial(app.open, each)),
            key="unsaved work",
        )
        for each in orphans()
    ]
    app.dialog = FilePicker("Open", lambda source: reading(app, partial(load, source)), lost)


def _read_into_table(app: YearclassApp) -> None:
    from yearclass.workbench.imports.formats import import_table

    title, name = app.tables.target.title, app.tables.table
    if not input_named(name):
        raise StockError(f"{title} is a setting. Paste its values.")

    def load(source: str, options: ReadOptions) -> None:
        stock, outcome = merged(
            app.stock, name, import_table(Path(source).expanduser(), name, options)
        )
        app.document.edit(f"read into {title}", stock)
        app.say(f"Read {outcome}.")

    app.dialog = FilePicker(
        f"Read into {title}", lambda source: reading(app, partial(load, source))
    )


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
            app.open(unsaved_stock(stock))
            app.tables.show(main_table, (ages.start, stock.years.start))

        _after_asking(app, "start the new stock", start)

    ask("Its name", named, "New stock")


COMMANDS = (
    Command("Open a sample, a stock or a data file", _open, ("ctrl+o",)),
    Command("New stock", partial(_new, "catch"), ("ctrl+n",)),
    Command("New stock from numbers at age, with no catch", partial(_new, "start-numbers")),
    Command("Read a file into this table", _read_into_table, pane="tables"),
    Command("Save", _save, ("ctrl+s",)),
    Command("Save as", _save_as, ("S",)),
    Command("Quit", lambda app: _after_asking(app, "quit", partial(_quit, app)), ("q", "ctrl+q")),
)
