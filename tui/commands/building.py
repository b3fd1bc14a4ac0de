"""Checking the tables, building them, and using the life table's M."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from yearclass.tui.commands.command import Command
from yearclass.tui.commands.moving import show_table
from yearclass.tui.dialogs import Menu, Option
from yearclass.workbench.biology.building.tables import RESULTS
from yearclass.workbench.biology.tables import SEND_M
from yearclass.workbench.data.settings import has_history

if TYPE_CHECKING:
    from yearclass.tui.app import YearclassApp


def _build(app: YearclassApp) -> None:
    options = [
        Option(each.title, partial(show_table, app, each.name), each.help) for each in RESULTS
    ]
    app.dialog = Menu("Build a table", options, "Each shows a preview, and Enter there accepts it.")


def _send_m(app: YearclassApp) -> None:
    assert SEND_M.change is not None
    app.document.edit("M from the life table", SEND_M.change(app.stock))
    show_table(app, "m" if has_history(app.stock) else "projection")
    app.say(SEND_M.done)


COMMANDS = (
    Command("Suspect cells", lambda app: show_table(app, "suspects"), ("!",)),
    Command("Influence map", lambda app: show_table(app, "influence")),
    Command("Build a table from landings, growth or lengths", _build, ("B",)),
    Command("Send the life table's M to the assessment and forecast", _send_m, ("M",)),
)
