"""Opening the what-if grid, and choosing its rows and columns by their labels."""

from functools import partial

from yearclass.tui.commands.command import Command
from yearclass.tui.commands.moving import show_table
from yearclass.tui.desk import Desk
from yearclass.tui.dialogs import Option, Picker, Prompt, Question
from yearclass.workbench.advice.assumptions.forecast_settings import FORECAST_RULE
from yearclass.workbench.advice.framework import framework_of
from yearclass.workbench.catalogue import find_input
from yearclass.workbench.compare.what_if import axis_text
from yearclass.workbench.compare.what_if.axes import default_values, title_of
from yearclass.workbench.compare.what_if.settings import COLUMNS, ROWS, SHOWS, WHAT_IF_FORM
from yearclass.workbench.compare.what_if.table import WHAT_IF
from yearclass.workbench.core.layouts import ByAge
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.methods.forms import form_sections

_HOW = "Values, with spaces between. x0.8 is a multiple, and 0.1..0.3 is five steps."


def _set(desk: Desk, changes: dict[str, str]) -> None:
    desk.document.edit("the what-if grid", desk.stock.with_settings(**changes))
    show_table(desk, WHAT_IF.name)


def _choices(stock: Stock) -> dict[str, str]:
    """Return the label of each thing that an axis can vary, by name, the usual ones first."""
    found = {"catch": "Constant catch", "f": "Constant F", "m": "M"}
    found |= (
        {FORECAST_RULE.key: "The advice rule, at multiples of Fmsy"}
        if framework_of(stock).has_rule(stock)
        else {}
    )
    found |= {axis_text.SCENARIOS: "Scenarios"} if stock.scenarios else {}
    for name in stock.tables:
        if isinstance(table := find_input(name), ByAge) and not table.setting:
            found[axis_text.CATCH_TABLE if name == "catch" else name] = f"Table: {table.title}"
    for title, settings in form_sections(stock).items():
        for each in settings if title != WHAT_IF_FORM.title else ():
            found.setdefault(each.key, f"{title}: {title_of(each.key)}")
    return found


def _ask_values(desk: Desk, axis: Setting[str], name: str, label: str) -> None:
    def accept(values: str) -> None:
        changes, other = {axis.key: f"{name} {values}"}, COLUMNS if axis is ROWS else ROWS
        if axis_text.parts(other.of(desk.stock))[0] == name:  # They change places.
            changes[other.key] = axis.of(desk.stock)
        _set(desk, changes)

    how = "Put commas between their names." if name == axis_text.SCENARIOS else _HOW
    desk.dialog = Prompt(f"{axis.label}: {label}", how, accept, default_values(desk.stock, name))


def _pick(axis: Setting[str], desk: Desk) -> None:
    options = [
        Option(label, partial(_ask_values, desk, axis, name, label), name=name)
        for name, label in _choices(desk.stock).items()
    ]
    desk.dialog = Picker(f"What the {axis.label.lower()} vary", options)


def _open(desk: Desk) -> None:
    """Show the what-if grid or, if it is already shown, ask how to set it up."""
    if desk.tables.table != WHAT_IF.name:
        show_table(desk, WHAT_IF.name)
        rule = (
            " For the advice rule, choose it as the rows."
            if framework_of(desk.stock).has_rule(desk.stock)
            else ""
        )
        desk.say(f"W again chooses the rows, the columns and what the cells show.{rule}")
        return
    stock = desk.stock
    options = [
        Option(axis.label, partial(_pick, axis, desk), axis.of(stock), key)
        for axis, key in ((ROWS, "r"), (COLUMNS, "c"))
    ]
    options += [
        Option(f"Show {SHOWS.kind.words(each)}", partial(_set, desk, {SHOWS.key: each}), key=key)
        for each, key in (("risk", "k"), ("catch", "t"), ("ssb", "s"), ("f", "f"))
    ]
    desk.dialog = Question("What if", options)


COMMANDS = (
    Command("What-if grid: open it, or set it up", _open, ("W",)),
    Command("What-if grid: choose the rows", partial(_pick, ROWS)),
    Command("What-if grid: choose the columns", partial(_pick, COLUMNS)),
)
