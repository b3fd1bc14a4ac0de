"""Choosing a tuned method, and switching parts of its indices off."""

from __future__ import annotations

from collections.abc import Callable, Collection
from functools import partial
from typing import TYPE_CHECKING

from yearclass.tui.commands.command import Command
from yearclass.tui.dialogs import Option, Question
from yearclass.workbench.core.problems import Cell, StockError
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.data import switches
from yearclass.workbench.data.fleet_settings import fleet_of, fleet_settings
from yearclass.workbench.data.fleets import NO_INDEX
from yearclass.workbench.methods.data_fits import RESIDUALS
from yearclass.workbench.methods.method import METHOD, from_guess, ways_to_tune

if TYPE_CHECKING:
    from yearclass.tui.app import YearclassApp


def _tune(app: YearclassApp) -> None:
    def use(method: str) -> None:
        app.document.edit(METHOD.key, app.stock.with_settings(method=method))
        app.document.set_baseline()
        app.say(f"The baseline is now this {method} run. Checks (>) has the verdict on it.")

    stock = app.stock
    if not stock.fleets:
        raise StockError(NO_INDEX)
    options = [
        Option(m.name, partial(use, m.name), m.help, key=m.name[0]) for m in ways_to_tune(stock)
    ]
    app.dialog = Question("Tune", options, f"To {', '.join(stock.fleets)}.")


def _fleet_table(app: YearclassApp) -> str:
    name = app.tables.table.removeprefix(RESIDUALS)
    if not fleet_of(name) or name not in app.stock.tables:
        raise StockError("This works in the table of a survey or fleet, or in its residuals.")
    return name


def _said(app: YearclassApp, text: str) -> None:
    app.say(text + " The method is untuned, so it has no effect: T tunes." * from_guess(app.stock))


def _switch(change: Callable[[Stock, str, Collection[Cell]], Stock], app: YearclassApp) -> None:
    name, tables = _fleet_table(app), app.tables
    off = fleet_settings(fleet_of(name)).off
    stock = change(app.stock, name, tables.cursor.block.values(tables.sheet.table))
    app.document.edit(off.key, stock)
    _said(app, f"Left out of {fleet_of(name)}: {off.kind.write(off.of(stock))[:120]}.")


def _switch_fleet(app: YearclassApp) -> None:
    fleet = fleet_of(_fleet_table(app))
    use = fleet_settings(fleet).use
    app.document.edit(use.key, switches.with_fleet_switched(fleet, app.stock))
    _said(app, f"{fleet} is switched {'on' if use.of(app.stock) == 'yes' else 'off'}.")


COMMANDS = (
    Command("Tune to the surveys", _tune, ("T",)),
    Command(
        "Switch index values off, or on",
        partial(_switch, switches.with_values_switched),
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
