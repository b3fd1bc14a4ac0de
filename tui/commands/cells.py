"""Editing values in the table and the form."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from yearclass.tui.commands.command import Command
from yearclass.tui.commands.moving import show_table
from yearclass.tui.commands.questions import reading
from yearclass.tui.dialogs import Menu, Option, Question
from yearclass.workbench.core.kinds import Choice
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.wording import counted
from yearclass.workbench.data.inputs import TABLE_BEHIND
from yearclass.workbench.editable import is_editable
from yearclass.workbench.editing import blocks
from yearclass.workbench.editing.margins import HeadersOrValues
from yearclass.workbench.editing.pasting import pasted
from yearclass.workbench.files.text.options import ReadOptions
from yearclass.workbench.methods.method import from_guess

if TYPE_CHECKING:
    from yearclass.tui.app import YearclassApp


def _amend(app: YearclassApp) -> None:
    app.keyboard.start_typing(app.editor.text_to_edit(), amending=True)


def _amend_or_follow(app: YearclassApp) -> None:
    """In a table of results, Enter does what the hint says."""
    if is_editable(app.tables.table) or not (link := app.tables.link):
        _amend(app)
        return
    if app.tables.pending or app.tables.shown.stale:
        raise StockError("This row is not up to date.")
    where = app.tables.title_of(app.tables.table) if link.done else app.tables.where().split(",")[0]
    if link.change:
        changed = app.document.edit(where, link.change(app.stock))
        app.say(
            (link.done or f"Applied {where}. Ctrl+Z undoes it, and s saves it as a scenario.")
            if changed
            else "That is already so."
        )
    if link.table:
        show_table(app, link.table, link.cell)


def _amend_setting(app: YearclassApp) -> None:
    """A choice opens its options, and a list by age or year opens as a table."""
    setting, stock = app.form.setting, app.stock
    table = TABLE_BEHIND.get(setting)
    if isinstance(setting.kind, Choice):
        options = [
            Option(option, partial(app.form.set, option), meaning)
            for option, meaning in setting.kind.options.items()
        ]
        at = list(setting.kind.options).index(setting.of(stock))
        app.dialog = Menu(setting.label.strip(), options, setting.help, at)
    elif (
        table
        and len(setting.of(stock)) == 1
        and (setting.is_set(stock) or table not in stock.tables)
    ):
        _amend(app)
    elif is_editable(table or setting.key):
        show_table(app, table or setting.key)
    else:
        _amend(app)


def _nudge(direction: int, app: YearclassApp) -> None:
    app.keyboard.nudged = app.editor.nudge(direction)


def _clear(app: YearclassApp) -> None:
    app.editor.accept("")


def _select(app: YearclassApp) -> None:
    tables = app.tables
    tables.selecting = not tables.selecting
    if not tables.selecting:
        tables.cursor.anchor = None


def _select_all(rows: bool, columns: bool, app: YearclassApp) -> None:
    table, cursor = app.tables.sheet.table, app.tables.cursor
    cursor.anchor = (
        len(table.rows) - 1 if rows else cursor.row,
        0 if columns else cursor.column,
    )
    cursor.row = 0 if rows else cursor.row
    cursor.column = len(table.columns) - 1 if columns else cursor.column


def _fill(down: bool, app: YearclassApp) -> None:
    tables = app.tables
    tables.edit(blocks.filled(tables.target, tables.sheet.table, tables.cursor.block, down=down))


def _copy(app: YearclassApp) -> None:
    if app.pane is app.tables:
        block = app.tables.cursor.block
        text, what = blocks.copied(app.tables.sheet.table, block), counted(len(block), "cell")
        app.tables.selecting = False
    else:
        text, what = app.editor.text_to_edit(), app.editor.where()
    app.clipboard_text = text
    app.copy_to_clipboard(text)
    app.say(f"Copied {what}. Ctrl+V pastes. (To quit, press q.)")


def _paste(app: YearclassApp) -> None:
    if not app.clipboard_text:
        raise StockError(
            "Nothing is copied here. For a spreadsheet's cells, use the terminal's paste."
        )
    paste_text(app, app.clipboard_text, headers=False)


def paste_text(app: YearclassApp, text: str, headers: bool | None = None) -> None:
    """`headers` is whether the block's edge holds ages or years, if that is known."""
    if app.editor is app.form:
        lines = text.strip().splitlines()
        if len(lines) < 2 or all(len(line.split()) < 2 for line in lines):
            app.form.accept(text)
            return
        setting = app.form.setting
        if not is_editable(table := TABLE_BEHIND.get(setting, setting.key)):
            raise StockError(f"{app.form.where()} takes no table. Paste one row or one column.")
        show_table(app, table)
        app.tables.move(-app.tables.cursor.row, -app.tables.cursor.column)
    title, name, block = app.tables.target.title, app.tables.table, app.tables.cursor.block

    def paste(options: ReadOptions) -> None:
        try:
            stock, outcome = pasted(app.stock, name, block, text, options, headers)
        except HeadersOrValues as doubt:
            answers = [
                Option(
                    "Headers: they place the values", partial(paste_text, app, text, True), key="h"
                ),
                Option(
                    "Values: paste all at the cursor",
                    partial(paste_text, app, text, False),
                    key="v",
                ),
            ]
            app.dialog = Question("Which is it?", answers, str(doubt))
        else:
            app.document.edit(f"paste into {title}", stock)
            app.say_in_full(f"Pasted into {title}", outcome)

    reading(app, paste)


def _undo(app: YearclassApp) -> None:
    tuned = app.stock == app.document.baseline and not from_guess(app.stock)
    edit = app.document.undo()
    if tuned and from_guess(app.stock):
        app.document.set_baseline()
    app.say(f"Undid: {edit.label}." if edit else "There is nothing to undo.")


def _redo(app: YearclassApp) -> None:
    edit = app.document.redo()
    app.say(f"Redid: {edit.label}." if edit else "There is nothing to redo.")


def _set_baseline(app: YearclassApp) -> None:
    app.document.set_baseline()
    app.say("This is now the baseline. Charts and the headline show changes from here.")


def _back_to_baseline(app: YearclassApp) -> None:
    changed = app.document.edit(
        "back to the baseline", replace(app.document.baseline, scenarios=app.stock.scenarios)
    )
    app.say("Back at the baseline. Ctrl+Z undoes this." if changed else "This is the baseline.")


COMMANDS = (
    Command(
        "Edit the cell (or just type), or use a row of results",
        _amend_or_follow,
        ("enter", "f2"),
        "tables",
    ),
    Command("Edit the setting", _amend_setting, ("enter", "f2"), "form", listed=False),
    Command("Nudge up", partial(_nudge, 1), ("+",)),
    Command("Nudge down", partial(_nudge, -1), ("-",)),
    Command("Make the cells missing, or restore a setting's default", _clear, ("delete",)),
    Command("Select a range with the arrows (or hold Shift)", _select, ("v",), "tables"),
    Command("Select the row", partial(_select_all, False, True), ("R",), "tables"),
    Command("Select the column", partial(_select_all, True, False), ("C",), "tables"),
    Command("Select the whole table", partial(_select_all, True, True), ("V",), "tables"),
    Command(
        "Scale the selection, as in *1.1 or /1000",
        lambda app: app.keyboard.start_typing("*"),
        ("*",),
        "tables",
    ),
    Command("Fill down", partial(_fill, True), ("ctrl+d",), "tables"),
    Command("Fill right", partial(_fill, False), ("ctrl+r",), "tables"),
    Command("Copy", _copy, ("ctrl+c",)),
    Command("Paste what was copied here", _paste, ("ctrl+v",)),
    Command("Undo", _undo, ("ctrl+z", "u")),
    Command("Redo", _redo, ("ctrl+y", "U")),
    Command("Make this the baseline", _set_baseline, ("b",)),
    Command("Go back to the baseline", _back_to_baseline),
)
