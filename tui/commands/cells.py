"""Editing values in the table and the form."""

from dataclasses import replace
from functools import partial

from yearclass.tui.commands import choices, update
from yearclass.tui.commands.command import Command
from yearclass.tui.commands.moving import show_table, visit
from yearclass.tui.commands.questions import read_with_questions
from yearclass.tui.desk import Desk
from yearclass.tui.dialogs import Menu, Option, Question
from yearclass.workbench.core.kinds import Choice
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.wording import counted
from yearclass.workbench.data.gear_notes import side_effects_in_words
from yearclass.workbench.data.inputs import OVERRIDDEN_TABLE
from yearclass.workbench.editable import is_editable
from yearclass.workbench.editing import blocks
from yearclass.workbench.editing.line_of_ages import EffortFirst
from yearclass.workbench.editing.margins import HeadersOrValues
from yearclass.workbench.editing.pasting import pasted
from yearclass.workbench.files.text.options import ReadOptions
from yearclass.workbench.methods.method import is_untuned


def _amend(desk: Desk) -> None:
    desk.start_typing(desk.editor.text_to_edit(), amending=True)


def _amend_or_follow(desk: Desk) -> None:
    """Edit an input cell or, in a table of results, do what the hint offers for Enter."""
    if choices.pressed(desk, "enter"):
        return
    if is_editable(desk.tables.table) or not (link := desk.tables.link):
        _amend(desk)
        return
    if desk.tables.pending or desk.tables.shown.stale:
        raise StockError("This row is not up to date.")
    where = desk.tables.title_of(desk.tables.table) if link.done else desk.tables.row_name()
    if link.change:
        changed = desk.document.edit(where, link.change(desk.stock))
        desk.say(
            (link.done or f"Applied {where}. Ctrl+Z undoes it, and s saves it as a scenario.")
            if changed
            else "Nothing has changed, as this is already in use."
        )
    if link.table:
        show_table(desk, link.table, link.cell)
    if link.lists:
        desk.dialog = Menu(where, [Option(n.text, partial(visit, desk, n)) for n in link.lists()])
        desk.dialog.keys = "Up/Down choose  Enter go to the cell  Esc close"


def _amend_setting(desk: Desk) -> None:
    """Edit a setting. A choice opens its options, and a list by age or year opens as a table."""
    setting, stock = desk.form.setting, desk.stock
    table = OVERRIDDEN_TABLE.get(setting)
    if isinstance(setting.kind, Choice):
        options = [
            Option(setting.kind.words(option), partial(desk.form.set, option), meaning, name=option)
            for option, meaning in setting.kind.options.items()
        ]
        at = list(setting.kind.options).index(setting.of(stock))
        desk.dialog = Menu(setting.label.strip(), options, setting.help, at)
    elif (
        table
        and len(setting.of(stock)) == 1
        and (setting.is_set(stock) or table not in stock.tables)
    ):
        _amend(desk)
    elif is_editable(table or setting.key):
        show_table(desk, table or setting.key)
    else:
        _amend(desk)


def _nudge(direction: int, desk: Desk) -> None:
    desk.nudged = desk.editor.nudge(direction)


def _clear(desk: Desk) -> None:
    if not choices.pressed(desk, "delete"):
        desk.editor.accept("")


def _select(desk: Desk) -> None:
    tables = desk.tables
    tables.selecting = not tables.selecting
    if not tables.selecting:
        tables.cursor.anchor = None


def _select_all(rows: bool, columns: bool, desk: Desk) -> None:
    table, cursor = desk.tables.sheet.table, desk.tables.cursor
    cursor.anchor = (
        len(table.rows) - 1 if rows else cursor.row,
        0 if columns else cursor.column,
    )
    cursor.row = 0 if rows else cursor.row
    cursor.column = len(table.columns) - 1 if columns else cursor.column


def _fill(down: bool, desk: Desk) -> None:
    tables = desk.tables
    tables.edit(blocks.filled(tables.target, tables.sheet.table, tables.cursor.block, down=down))


def _copy(desk: Desk) -> None:
    if desk.pane is desk.tables:
        block = desk.tables.cursor.block
        text, what = blocks.copied(desk.tables.sheet.table, block), counted(len(block), "cell")
        desk.tables.selecting = False
    else:
        text, what = desk.editor.text_to_edit(), desk.editor.where()
    desk.clipboard_text = text
    desk.host.copy_to_clipboard(text)
    desk.say(f"Copied {what}. Ctrl+V pastes. (To quit, press q.)")


def _paste(desk: Desk) -> None:
    if not desk.clipboard_text:
        raise StockError(
            "Nothing is copied here. For a spreadsheet's cells, use the terminal's paste."
        )
    paste_text(desk, desk.clipboard_text, headers=False)


def paste_text(desk: Desk, text: str, headers: bool | None = None, effort: bool = False) -> None:
    """Paste at the cursor. `headers` says whether the edge holds ages or years, if known."""
    if desk.editor is desk.form:
        lines = text.strip().splitlines()
        if len(lines) < 2 or all(len(line.split()) < 2 for line in lines):
            desk.form.accept(text)
            return
        setting = desk.form.setting
        if not is_editable(table := OVERRIDDEN_TABLE.get(setting, setting.key)):
            raise StockError(f"{desk.form.where()} takes no table. Paste one row or one column.")
        show_table(desk, table)
        desk.tables.move(-desk.tables.cursor.row, -desk.tables.cursor.column)
    title, name, block = desk.tables.target.title, desk.tables.table, desk.tables.cursor.block

    def paste(options: ReadOptions) -> None:
        lack = desk.tables.lacking.get(name)
        try:
            outcome = pasted(desk.stock, name, block, text, options, headers, effort=effort)
        except EffortFirst as doubt:
            divide = partial(paste_text, desk, text, headers, True)
            answers = [
                Option("Yes: divide the others by it", divide, key="y"),
                Option("No: paste nothing", lambda: None, key="n"),
            ]
            desk.dialog = Question("Which is it?", answers, str(doubt))
        except HeadersOrValues as doubt:
            answers = [
                Option(
                    "Headers: they place the values", partial(paste_text, desk, text, True), key="h"
                ),
                Option(
                    "Values: paste all at the cursor",
                    partial(paste_text, desk, text, False),
                    key="v",
                ),
            ]
            desk.dialog = Question("Which is it?", answers, str(doubt))
        else:
            cell = outcome.cell_to_show(desk.tables.sheet.table, desk.tables.cell)
            said = f"{outcome.message} {side_effects_in_words(desk.stock, outcome.stock, name)}"
            desk.document.edit(f"paste into {title}", outcome.stock)
            if outcome.placed is not None:
                desk.tables.show(name, cell)
            desk.say_in_full(f"Pasted into {title}", said.strip())
            update.after_paste(desk, lack, said.strip())

    read_with_questions(desk, paste)


def _undo(desk: Desk) -> None:
    tuned = desk.stock == desk.document.baseline and not is_untuned(desk.stock)
    lacking = desk.tables.lacking
    edit = desk.document.undo()
    update.after_undo(desk, lacking)
    if tuned and is_untuned(desk.stock):
        desk.document.set_baseline()
    desk.say(f"Undid: {edit.label}." if edit else "There is nothing to undo.")


def _redo(desk: Desk) -> None:
    edit = desk.document.redo()
    desk.say(f"Redid: {edit.label}." if edit else "There is nothing to redo.")


def _set_baseline(desk: Desk) -> None:
    desk.document.set_baseline()
    desk.say("This is now the baseline. Charts and the headline show changes from here.")


def _back_to_baseline(desk: Desk) -> None:
    changed = desk.document.edit(
        "back to the baseline", replace(desk.document.baseline, scenarios=desk.stock.scenarios)
    )
    desk.say("Back at the baseline. Ctrl+Z undoes this." if changed else "This is the baseline.")


COMMANDS = (
    Command(
        "Edit the cell (or just type), or use a row of results",
        _amend_or_follow,
        ("enter", "f2"),
        "tables",
    ),
    Command("Edit the setting", _amend_setting, ("enter", "f2"), "form", listed=False),
    Command("Nudge up: increase the value by a small step", partial(_nudge, 1), ("+",)),
    Command("Nudge down: decrease the value by a small step", partial(_nudge, -1), ("-",)),
    Command("Make the cells missing, or restore a setting's default", _clear, ("delete",)),
    Command("Select a range with the arrows (or hold Shift)", _select, ("v",), "tables"),
    Command("Select the row", partial(_select_all, False, True), ("R",), "tables"),
    Command("Select the column", partial(_select_all, True, False), ("C",), "tables"),
    Command("Select the whole table", partial(_select_all, True, True), ("V",), "tables"),
    Command(
        "Scale the selection or the setting, as in *1.1 or /1000",
        lambda desk: desk.start_typing("*"),
        ("*",),
    ),
    Command("Work out a value, as in =1200*1.1", lambda desk: desk.start_typing("="), ("=",)),
    Command("Fill down", partial(_fill, True), ("ctrl+d",), "tables"),
    Command("Fill right", partial(_fill, False), ("ctrl+r",), "tables"),
    Command("Copy", _copy, ("ctrl+c",)),
    Command("Paste what was copied here", _paste, ("ctrl+v",)),
    Command("Undo", _undo, ("ctrl+z", "u")),
    Command("Redo", _redo, ("ctrl+y", "U")),
    Command("Make this the baseline", _set_baseline, ("b",)),
    Command("Go back to the baseline", _back_to_baseline),
)
