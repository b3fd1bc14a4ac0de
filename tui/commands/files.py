"""Saving and quitting."""

from functools import partial
from pathlib import Path

from yearclass.tui.commands.command import Command
from yearclass.tui.desk import Desk
from yearclass.tui.dialogs import Action, Option, Prompt, Question
from yearclass.tui.lines import clipped
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.editing.merging import merge
from yearclass.workbench.editing.recovery.session import ChangedOutside, WouldDrop
from yearclass.workbench.editing.scenarios import changes_in_full
from yearclass.workbench.files.folder import free_name

_MOST_LISTED = 5


def _nothing() -> None:
    """Do nothing, as after a plain save."""


def _save(desk: Desk, then: Action = _nothing) -> None:
    if desk.session.taken_over and not desk.session.handed_over:
        _save_as(desk, then)
    elif desk.session.folder:
        _save_to(desk, desk.session.folder, then)
    elif desk.session.outside:
        _settle_changes(desk, None, then)
    else:
        _save_as(desk, then)


def _save_to(
    desk: Desk,
    folder: Path,
    then: Action,
    *,
    overwrite: bool = False,
    dropping: bool = False,
) -> None:
    try:
        desk.session.save(folder, overwrite_changes=overwrite, dropping=dropping)
    except ChangedOutside:
        _settle_changes(desk, folder, then)
    except WouldDrop as loss:
        anyway = partial(_save_to, desk, folder, then, overwrite=overwrite, dropping=True)
        options = [
            Option("Save in a new folder", partial(_save_as, desk, then), key="n"),
            Option("Save here, and lose what is listed above", anyway, key="d"),
        ]
        desk.dialog = Question("Saving cannot keep everything", options, clipped(str(loss), 600))
    else:
        desk.say(f"Saved in {desk.session.folder}")
        then()


def _in_brief(title: str, items: list[str]) -> str:
    more = f"; and {len(items) - _MOST_LISTED:,} more" if len(items) > _MOST_LISTED else ""
    return f"{title}: {clipped('; '.join(items[:_MOST_LISTED]), 250)}{more}" if items else ""


def _settle_changes(desk: Desk, folder: Path | None, then: Action) -> None:
    """The files have changed under unsaved edits: ask whose changes stand."""
    session, outside = desk.session, desk.session.outside
    options = [Option("Save mine in a new folder", partial(_save_as, desk, then), key="n")]
    if folder:
        overwrite = partial(_save_to, desk, folder, then, overwrite=True)
        options.append(Option("Overwrite the outside changes", overwrite, key="o"))
    text = f"The files cannot be read now. {outside}"
    if isinstance(outside, Stock):
        _, clashes, kept = merge(desk.document.saved, desk.stock, outside)

        def merge_and_save(mine_stands: bool) -> None:
            session.merge(outside, mine_stands=mine_stands)
            _save(desk, then)
            whose = "Yours stands" if mine_stands else "Theirs stands"
            said = [_in_brief(f"{whose} where both changed", clashes), _in_brief("Kept", kept)]
            desk.say(". ".join(filter(None, ["Merged", *said, desk.message and desk.message[0]])))

        lines = (
            _in_brief(
                "Changed outside", changes_in_full(desk.document.saved, outside) or ["stock.toml"]
            ),
            _in_brief("Both changed", clashes),
            _in_brief("A merge keeps", kept),
        )
        text = "\n".join(filter(None, lines))
        label = "Merge and save: where both changed, {} stands"
        mine = label.format("mine") if clashes else "Merge: keep their changes and mine, and save"
        merges = [Option(mine, partial(merge_and_save, True), key="m")]
        if clashes:
            merges.append(Option(label.format("theirs"), partial(merge_and_save, False), key="t"))
        options[:0] = merges
        options.append(
            Option("Reload, and drop my edits", partial(session.reload, outside), key="r")
        )
    desk.dialog = Question("The files have changed", options, text)


def _save_as(desk: Desk, then: Action = _nothing) -> None:
    def save(text: str) -> None:
        if not text:
            raise StockError("Type the name of a folder.")
        _save_to(desk, Path(text), then)

    help = "A new folder for this stock: a name for one in the current folder, or a path"
    desk.dialog = Prompt("Save as", help, save, free_name(desk.stock.name))


def after_asking(desk: Desk, verb: str, then: Action) -> None:
    """Go on at once if all is saved or in another app's hands, and else ask."""
    if not desk.document.unsaved or desk.session.handed_over:
        then()
        return
    options = [
        Option(f"Save, then {verb}", partial(_save, desk, then), key="s"),
        Option(f"Discard the edits and {verb}", then, key="d"),
        Option("Keep working", _nothing, key="k"),
    ]
    desk.dialog = Question("Unsaved edits", options, f"{desk.stock.name} has unsaved edits.")


def _quit(desk: Desk) -> None:
    desk.session.close(discard=True)
    desk.host.exit()


COMMANDS = (
    Command("Save", _save, ("ctrl+s",)),
    Command("Save as", _save_as, ("S",)),
    Command(
        "Quit",
        lambda desk: after_asking(desk, "quit", partial(_quit, desk)),
        ("q", "ctrl+q"),
        name="quit",
    ),
)
