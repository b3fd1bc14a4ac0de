"""Saving and quitting."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from yearclass.tui.commands.command import Command
from yearclass.tui.dialogs import Action, Option, Prompt, Question
from yearclass.workbench.editing.scenarios import differences
from yearclass.workbench.files.folder import folder_name_for
from yearclass.workbench.patch import difference
from yearclass.workbench.problems import StockError
from yearclass.workbench.recovery.session import ChangedOutside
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


def after_asking(app: YearclassApp, verb: str, then: Action) -> None:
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


COMMANDS = (
    Command("Save", _save, ("ctrl+s",)),
    Command("Save as", _save_as, ("S",)),
    Command("Quit", lambda app: after_asking(app, "quit", partial(_quit, app)), ("q", "ctrl+q")),
)
