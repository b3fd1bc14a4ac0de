"""Saving and quitting."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from yearclass.tui.commands.command import Command
from yearclass.tui.dialogs import Action, Option, Prompt, Question
from yearclass.tui.lines import clipped
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.editing.merging import merge
from yearclass.workbench.editing.recovery.session import ChangedOutside, WouldDrop
from yearclass.workbench.editing.scenarios import changes_in_full
from yearclass.workbench.files.folder import free_name

if TYPE_CHECKING:
    from yearclass.tui.app import YearclassApp

_MOST_LISTED = 5


def _nothing() -> None:
    """What follows a plain save."""


def _save(app: YearclassApp, then: Action = _nothing) -> None:
    if app.session.folder:
        _save_to(app, app.session.folder, then)
    elif app.session.outside:
        _settle_changes(app, None, then)
    else:
        _save_as(app, then)


def _save_to(
    app: YearclassApp,
    folder: Path,
    then: Action,
    *,
    overwrite: bool = False,
    dropping: bool = False,
) -> None:
    try:
        app.session.save(folder, overwrite_changes=overwrite, dropping=dropping)
    except ChangedOutside:
        _settle_changes(app, folder, then)
    except WouldDrop as loss:
        anyway = partial(_save_to, app, folder, then, overwrite=overwrite, dropping=True)
        options = [
            Option("Save in a new folder", partial(_save_as, app, then), key="n"),
            Option("Save here, and drop that", anyway, key="d"),
        ]
        app.dialog = Question("Saving cannot keep everything", options, clipped(str(loss), 600))
    else:
        app.say(f"Saved in {app.session.folder}")
        then()


def _in_brief(title: str, items: list[str]) -> str:
    more = f"; and {len(items) - _MOST_LISTED:,} more" * (len(items) > _MOST_LISTED)
    return f"{title}: {clipped('; '.join(items[:_MOST_LISTED]), 250)}{more}" if items else ""


def _settle_changes(app: YearclassApp, folder: Path | None, then: Action) -> None:
    """The files have changed under unsaved edits: ask whose changes stand."""
    session, outside = app.session, app.session.outside
    options = [Option("Save mine in a new folder", partial(_save_as, app, then), key="n")]
    if folder:
        overwrite = partial(_save_to, app, folder, then, overwrite=True)
        options.append(Option("Overwrite the outside changes", overwrite, key="o"))
    text = f"The files cannot be read now. {outside}"
    if isinstance(outside, Stock):
        _, clashes, kept = merge(app.document.saved, app.stock, outside)

        def merge_and_save(mine_stands: bool) -> None:
            session.merge(outside, mine_stands=mine_stands)
            _save(app, then)
            whose = "Yours stands" if mine_stands else "Theirs stands"
            said = [_in_brief(f"{whose} where both changed", clashes), _in_brief("Kept", kept)]
            app.say(". ".join(filter(None, ["Merged", *said, app.message and app.message[0]])))

        lines = (
            _in_brief(
                "Changed outside", changes_in_full(app.document.saved, outside) or ["stock.toml"]
            ),
            _in_brief("Both changed", clashes),
            _in_brief("A merge keeps", kept),
        )
        text = "\n".join(filter(None, lines))
        label = "Merge and save: where both changed, {} stands"
        mine = label.format("mine") if clashes else "Merge: keep their changes and mine, and save"
        options[:0] = [
            Option(mine, partial(merge_and_save, True), key="m"),
            *[Option(label.format("theirs"), partial(merge_and_save, False), key="t")]
            * bool(clashes),
        ]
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
    app.dialog = Prompt("Save as", help, save, free_name(app.stock.name))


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
