"""The yearly update: working down the checklist, and reading new files into the stock."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

from yearclass.tui.commands.command import Command
from yearclass.tui.commands.moving import show_table
from yearclass.tui.commands.questions import read_with_questions
from yearclass.tui.desk import Desk
from yearclass.tui.dialogs import Option, Question
from yearclass.tui.file_picker import FilePicker
from yearclass.tui.reading_in import Preview
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.wording import counted, spans
from yearclass.workbench.data.checklist import MissingYear, gaps_in
from yearclass.workbench.data.settings import has_weights
from yearclass.workbench.data.titles import table_title
from yearclass.workbench.editing.matching import WhichSurvey
from yearclass.workbench.editing.new_year import carried_forward, extended
from yearclass.workbench.editing.reading_in import StockUpdate, read_in
from yearclass.workbench.files.new_files import read_new_files
from yearclass.workbench.files.text.options import ReadOptions
from yearclass.workbench.pages.listing import DATA


def _when_complete(desk: Desk) -> str:
    if not has_weights(desk.stock):
        return "Press t to find the tables for weights and maturity, or Ctrl+P to add a survey."
    is_update = desk.stock.years != desk.document.baseline.years
    advice = " Press d for what changed, and why." if is_update else ""
    return f"No table lacks a year now.{advice}"


def _go_to(desk: Desk, lack: MissingYear) -> None:
    show_table(desk, lack.table, lack.cells[0])
    desk.tables.cursor.anchor = None


def go_on(desk: Desk, said: str = "", *, after: str = "") -> None:
    """Go to the first table that lacks its year, or to the next one `after` a table."""
    lacking, tabs = desk.tables.lacking, DATA.tab_names(desk.stock)
    if not lacking:
        desk.say(f"{said} {_when_complete(desk)}".strip())
        return
    later = tabs[tabs.index(after) + 1 :] if after in tabs else ()
    lack = lacking[next(name for name in (*later, *lacking) if name in lacking)]
    _go_to(desk, lack)
    if said:
        year = f" This one lacks {lack.year}." if lack.year != desk.stock.years[-1] else ""
        desk.say(f"{said} {counted(len(lacking), 'table')} left.{year}")


def add_year(desk: Desk) -> None:
    if not (years := desk.stock.years):
        raise StockError("This stock has no years to add to.")
    stock = extended(desk.stock, years=range(years.start, years.stop + 1))
    desk.document.edit(f"add year {years.stop}", stock)
    if desk.tables.lacking:
        go_on(desk, f"Added year {years.stop}. Paste or type each marked tab:")
    else:
        desk.tables.show(desk.tables.table, (stock.ages.start, years.stop))
        desk.say(f"Added year {years.stop} in every table. Type or paste its catch.")


def after_paste(desk: Desk, lack: MissingYear | None, said: str) -> None:
    """Move on if the paste gave the table what it lacked. `said` describes the paste."""
    now = desk.tables.lacking.get(lack.table) if lack else None
    if not lack or now == lack or desk.dialog:
        return
    if now:
        _go_to(desk, now)
    else:
        go_on(desk, f"{table_title(lack.table)}: {said[:1].lower()}{said[1:]}", after=lack.table)


def after_typing(desk: Desk, lack: MissingYear | None) -> bool:
    """Go to the year's next gap, or the next year's. Returns whether the cursor moved."""
    if not lack or (table := desk.stock.tables.get(lack.table)) is None:
        return False
    if gaps := gaps_in(table, lack.year):
        if table.row_name == "year":
            desk.tables.show(lack.table, gaps[0])
        return table.row_name == "year"
    lacking, has = desk.tables.lacking, f"{table_title(lack.table)} has {lack.year}."
    if lack.table in lacking:
        _go_to(desk, lacking[lack.table])
        return True
    if lacking:  # Values typed ahead must never run on into another table.
        desk.say(f"{has} {counted(len(lacking), 'table')} left: N goes to the next.")
    else:
        desk.say(f"{has} {_when_complete(desk)}")
    return False


def after_undo(desk: Desk, before: Mapping[str, MissingYear]) -> None:
    """Go back to a table that the undo has emptied, so that it can be pasted again."""
    emptied = [lack for name, lack in desk.tables.lacking.items() if name not in before]
    if emptied and desk.page is DATA:
        _go_to(desk, emptied[0])


def _next(desk: Desk) -> None:
    if not desk.tables.lacking:
        raise StockError("No table lacks a year. To add one, press i and then y.")
    go_on(desk, after=desk.tables.table)


def _carry(desk: Desk) -> None:
    stock, carried = carried_forward(desk.stock)
    if not carried:
        raise StockError("No table of biology lacks a year. Catches and surveys are never carried.")
    desk.document.edit("carry the biology forward", stock)
    names = [
        name for name in DATA.tab_names(desk.stock) if name in {each.table for each in carried}
    ]
    years = spans(each.year for each in carried)
    go_on(desk, f"Carried into {years}, as assumed (?): {', '.join(map(table_title, names))}.")


def read_files(desk: Desk) -> None:
    def accept(name: str, found: StockUpdate) -> None:
        desk.document.edit(f"read {name}", found.stock)
        changed = counted(len(found.changes), "table")
        go_on(desk, f"{name} changed {changed}. Ctrl+Z undoes it.")

    def load(source: str, same_as: Mapping[str, str], options: ReadOptions) -> None:
        name = Path(source).name or source
        new = read_new_files(source, options, DATA.tab_names(desk.stock))
        try:
            found = read_in(desk.stock, new, same_as)
        except WhichSurvey as doubt:
            labels = {each: f"It is {each}" for each in doubt.candidates}
            again = {each: partial(load, source, {**same_as, doubt.fleet: each}) for each in labels}
            own = partial(load, source, {**same_as, doubt.fleet: doubt.fleet})
            answers = [
                Option(labels[e], partial(read_with_questions, desk, again[e], options))
                for e in labels
            ]
            answers.append(
                Option("It is new", partial(read_with_questions, desk, own, options), key="n")
            )
            desk.dialog = Question("Which survey is this?", answers, str(doubt))
            return
        if not found.changes:
            warnings = (n.text for n in (*found.notes, *new.notes) if n.level == "warning")
            desk.say_in_full("Nothing is new", f"{name} adds and revises nothing.", *warnings)
            return
        desk.dialog = Preview(
            f"What {name} would change", found, list(new.notes), partial(accept, name, found)
        )

    desk.dialog = FilePicker(
        "Read into this stock", lambda source: read_with_questions(desk, partial(load, source, {}))
    )


COMMANDS = (
    Command("Update: go to the next table that lacks its year", _next, ("N",)),
    Command("Update: carry last year's biology forward, as assumed", _carry, ("K",)),
    Command("Update: read new files into this stock", read_files, ("I",)),
)
