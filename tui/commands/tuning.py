"""Choosing a tuned method, and switching parts of its indices off."""

from collections.abc import Callable, Collection
from functools import partial

from yearclass.tui.commands import choices
from yearclass.tui.commands.command import Command
from yearclass.tui.desk import Desk
from yearclass.tui.dialogs import Option, Question
from yearclass.workbench.core.problems import Cell, StockError
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.data import switches
from yearclass.workbench.data.fleet_settings import fleet_of, fleet_settings
from yearclass.workbench.data.fleets import NO_INDEX
from yearclass.workbench.methods.data_fits import RESIDUALS
from yearclass.workbench.methods.method import METHOD, is_untuned, tuned_methods


def _tune(desk: Desk) -> None:
    def use(method: str) -> None:
        desk.document.edit(METHOD.key, desk.stock.with_settings(method=method))
        desk.document.set_baseline()
        said = f"The baseline is now this {method} run. Checks (>) has the verdict on it."
        if untimed := [
            name for name in stock.fleets if not fleet_settings(name).start.is_set(stock)
        ]:
            label = fleet_settings(untimed[0]).start.label.strip()
            said += f" {', '.join(untimed)}: taken on 1 January, until you set {label} in its form."
        desk.say(said)

    stock = desk.stock
    if not stock.fleets:
        raise StockError(NO_INDEX)
    options = [
        Option(m.name, partial(use, m.name), m.help, key=m.key or m.name[0])
        for m in tuned_methods(stock)
    ]
    desk.dialog = Question("Tune", options, f"Choose a method to fit to {', '.join(stock.fleets)}.")


def _fleet_table(desk: Desk) -> str:
    name = desk.tables.table.removeprefix(RESIDUALS)
    if not fleet_of(name) or name not in desk.stock.tables:
        raise StockError("This works in the table of a survey or fleet, or in its residuals.")
    return name


def _say_switched(desk: Desk, text: str) -> None:
    if is_untuned(desk.stock):
        text += " This has no effect, as the method is untuned. Press T to tune it."
    desk.say(text)


def _switch(change: Callable[[Stock, str, Collection[Cell]], Stock], desk: Desk) -> None:
    name, tables = _fleet_table(desk), desk.tables
    off = fleet_settings(fleet_of(name)).off
    stock = change(desk.stock, name, tables.cursor.block.values(tables.sheet.table))
    desk.document.edit(off.key, stock)
    _say_switched(desk, f"Left out of {fleet_of(name)}: {off.kind.write(off.of(stock))[:120]}.")


def _space(desk: Desk) -> None:
    if not choices.pressed(desk, "space"):
        _switch(switches.with_values_switched, desk)


def _switch_fleet(desk: Desk) -> None:
    fleet = fleet_of(_fleet_table(desk))
    use = fleet_settings(fleet).use
    desk.document.edit(use.key, switches.with_fleet_switched(fleet, desk.stock))
    _say_switched(desk, f"{fleet} is switched {'on' if use.of(desk.stock) == 'yes' else 'off'}.")


COMMANDS = (
    Command("Tune to the surveys", _tune, ("T",), name="tune"),
    Command(
        "Switch index values off, or on; in the Model table, tie or free cells",
        _space,
        ("space",),
        "tables",
    ),
    Command(
        "Switch an index's age off, or on",
        partial(_switch, switches.with_ages_switched),
        ("A",),
        "tables",
    ),
    Command("Switch a fleet off, or on", _switch_fleet, ("F",), "tables"),
)
