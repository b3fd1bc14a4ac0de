"""Changing a stock as a whole: its ages, years, name and derived settings."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from yearclass.tui.commands import update
from yearclass.tui.commands.command import Command
from yearclass.tui.commands.moving import show_table
from yearclass.tui.desk import Desk
from yearclass.tui.dialogs import Menu, Option, Prompt, Question
from yearclass.workbench.catalogue import find_input
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.stock import with_table
from yearclass.workbench.data.fleet_settings import fleet_name_for
from yearclass.workbench.data.gears import OTHER, gears_in
from yearclass.workbench.data.settings import has_catch
from yearclass.workbench.editing import gears, reshape
from yearclass.workbench.editing.plus_group import with_older_age, without_ages_above
from yearclass.workbench.methods.cohort.selectivity import with_derived_selectivity
from yearclass.workbench.methods.cohort.settings import SELECTIVITY
from yearclass.workbench.methods.method import is_untuned


def _resize(axis: reshape.Axis, at_end: bool, add: bool, desk: Desk) -> None:
    old = desk.stock.ages if axis == "age" else desk.stock.years
    change = 1 if add else -1
    new = range(old.start, old.stop + change) if at_end else range(old.start - change, old.stop)
    if axis == "age" and at_end:
        reshape.check_extent(new, desk.stock.years)
        stock, said = with_older_age(desk.stock) if add else without_ages_above(desk.stock, new[-1])
    else:
        stock = reshape.with_extent(desk.stock, **{f"{axis}s": new})
        said = "Type or paste its catch." if add else ""
    label = (new if add else old)[-1 if at_end else 0]
    desk.document.edit(f"{'add' if add else 'remove'} {axis} {label}", stock)
    if add:
        cell = (label, stock.years.start) if axis == "age" else (stock.ages.start, label)
        desk.tables.show(desk.tables.table, cell)
    done = "Added" if add else "Removed"
    where = "" if axis == "age" and at_end else " in every table"
    desk.say(f"{done} {axis} {label}{where}. {said}".strip())


_RESIZING: tuple[tuple[str, str, Callable[[Desk], None]], ...] = (
    ("Add a year after the last", "y", update.add_year),
    ("Add a year before the first", "b", partial(_resize, "year", False, True)),
    ("Add an older age", "o", partial(_resize, "age", True, True)),
    ("Add a younger age", "u", partial(_resize, "age", False, True)),
    ("Remove the last year", "l", partial(_resize, "year", True, False)),
    ("Remove the first year", "f", partial(_resize, "year", False, False)),
    ("Remove the oldest age", "d", partial(_resize, "age", True, False)),
    ("Remove the youngest age", "g", partial(_resize, "age", False, False)),
)


def _resize_menu(desk: Desk) -> None:
    options = [Option(title, partial(run, desk), key=key) for title, key, run in _RESIZING]
    options.append(
        Option("Read new files into this stock", partial(update.read_files, desk), key="r")
    )
    desk.dialog = Question("Ages and years", options)


def _toggle_by_year(desk: Desk) -> None:
    title, name, year = desk.tables.target.title, desk.tables.table, desk.tables.cell[1]
    if desk.tables.sheet.table.same_every_year:
        desk.document.edit(f"vary {title} by year", reshape.varied_by_year(desk.stock, name))
        desk.say(f"{title} now has a column for each year.")
    else:
        desk.document.edit(
            f"one {title} for all years", reshape.same_every_year(desk.stock, name, year)
        )
        desk.say(f"The {title} of {year} now holds for all years. Ctrl+Z undoes this.")


def _derive_selectivity(desk: Desk) -> None:
    stock, outcome = with_derived_selectivity(desk.stock)
    desk.document.edit("derive selectivity", stock)
    desk.form.go_to(SELECTIVITY)
    desk.say(outcome)


def _add_fleet(desk: Desk) -> None:
    def ask_name(kind: str) -> None:
        def add(title: str) -> None:
            name = f"{kind}-{fleet_name_for(title)}"
            table = find_input(name).whole(desk.stock)
            desk.document.edit(f"add {name}", with_table(desk.stock, name, table))
            show_table(desk, name, (table.rows[0], table.columns[0]))
            tune = " T then tunes the assessment to it." if is_untuned(desk.stock) else ""
            desk.say(f"Type or paste its values, and set its timing in the form.{tune}")

        desk.dialog = Prompt(
            "Add a survey or fleet",
            "The name of a new fleet, or of one that this stock already has",
            add,
        )

    kinds = {
        "index": "An index of numbers at age",
        "total": "A total index, of biomass or CPUE",
        "ages": "Age compositions for a total index",
        "lengths": "Length compositions for a total index",
    }
    options = [Option(text, partial(ask_name, kind), key=kind[0]) for kind, text in kinds.items()]
    desk.dialog = Question("Add a survey or fleet", options)


def _add_gear(desk: Desk) -> None:
    def add(gear: str, in_total: bool) -> None:
        stock, said = gears.with_gear(desk.stock, gear, in_total=in_total)
        desk.document.edit(f"add the gear {gear}", stock)
        show_table(desk, f"catch-{gear}", (stock.ages.start, stock.years.start))
        desk.say(said)

    def named(title: str) -> None:
        gear = gears.new_gear_name(desk.stock, title)
        if not gears.has_unsplit_catch(desk.stock):
            add(gear, False)
            return
        options = [
            Option("Yes: split it off the total", partial(add, gear, True), key="y"),
            Option("No: add it to the total", partial(add, gear, False), key="n"),
        ]
        desk.dialog = Question("Add a gear", options, f"Is the catch of {gear} in the total now?")

    if not has_catch(desk.stock):
        raise StockError("A gear is a part of the catch at age, which this stock lacks.")
    desk.dialog = Prompt("Add a gear", "The name of the gear or fleet, such as trawl", named)


def _remove_gear(desk: Desk) -> None:
    def remove(gear: str, in_total: bool) -> None:
        stock, said = gears.without_gear(desk.stock, gear, in_total=in_total)
        desk.document.edit(f"remove the gear {gear}", stock)
        show_table(desk, "catch")
        desk.say(f"{said} Ctrl+Z undoes this.")

    def chosen(gear: str) -> None:
        options = [
            Option("Keep its catch in the total", partial(remove, gear, True), key="k"),
            Option("Take its catch out of the total", partial(remove, gear, False), key="t"),
        ]
        desk.dialog = Question(f"Remove {gear}", options[1:] if gear == OTHER else options)

    if not (names := gears_in(desk.stock.tables)):
        raise StockError("This stock has only a total catch, and no gears.")
    desk.dialog = Menu("Remove a gear", [Option(name, partial(chosen, name)) for name in names])


def _rename(desk: Desk) -> None:
    def rename(name: str) -> None:
        if not name:
            raise StockError("Type a name.")
        desk.document.edit("rename", replace(desk.stock, name=name))

    desk.dialog = Prompt("Rename", "The stock's name", rename, desk.stock.name)


def _drop_assumption(desk: Desk) -> None:
    name, assumed = desk.tables.table, desk.stock.assumed
    if name not in assumed:
        raise StockError("This table is not marked as assumed.")
    kept = {table: reason for table, reason in assumed.items() if table != name}
    desk.document.edit("mark as data", replace(desk.stock, assumed=kept))


COMMANDS = (
    Command("Add or remove a year or an age", _resize_menu, ("i", "insert")),
    *(Command(title, run) for title, _, run in _RESIZING),
    Command("Add a survey or fleet", _add_fleet, name="add-fleet"),
    Command("Add a gear to the catch", _add_gear, name="add-gear"),
    Command("Remove a gear from the catch", _remove_gear),
    Command("Vary this table by year, or use one year for all", _toggle_by_year, ("y",), "tables"),
    Command("Derive selectivity from a run at high terminal F (Ito)", _derive_selectivity),
    Command("Mark this table as data, not an assumption", _drop_assumption, pane="tables"),
    Command("Rename the stock", _rename),
)
