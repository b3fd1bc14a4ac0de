"""Checking the tables, building them, and using the life table's M."""

from functools import partial

from yearclass.tui.commands.command import Command
from yearclass.tui.commands.moving import show_table
from yearclass.tui.commands.settings import go_to_setting
from yearclass.tui.desk import Desk
from yearclass.tui.dialogs import Menu, Option
from yearclass.workbench.advice.forecast.tables import CATCH_OPTIONS
from yearclass.workbench.advice.framework import BLIM, adopts_points
from yearclass.workbench.advice.ices.proposal import FIND_POINTS
from yearclass.workbench.biology.building.tables import RESULTS
from yearclass.workbench.biology.tables import SEND_M
from yearclass.workbench.data.settings import has_history


def _build(desk: Desk) -> None:
    options = [
        Option(each.title, partial(show_table, desk, each.name), each.help) for each in RESULTS
    ]
    desk.dialog = Menu(
        "Build a table",
        options,
        "Each choice shows a preview. Press Enter in the preview to accept it.",
    )


def _send_m(desk: Desk) -> None:
    assert SEND_M.change is not None
    desk.document.edit("M from the life table", SEND_M.change(desk.stock))
    show_table(desk, "m" if has_history(desk.stock) else "projection")
    desk.say(SEND_M.done)


def _choose_ices(desk: Desk) -> None:
    if not adopts_points(desk.stock):
        desk.document.edit("Framework", desk.stock.with_settings(framework="ices"))
        desk.say("The framework is now ICES. Ctrl+Z undoes it.")


def _estimate_points(desk: Desk) -> None:
    _choose_ices(desk)
    show_table(desk, FIND_POINTS.name)


def _type_points(desk: Desk) -> None:
    _choose_ices(desk)
    show_table(desk, CATCH_OPTIONS.name)
    desk.form.go_back()
    go_to_setting(desk, BLIM)


COMMANDS = (
    Command(
        "Suspect cells: possible typing errors and outliers",
        lambda desk: show_table(desk, "suspects"),
        ("!",),
    ),
    Command("Influence map", lambda desk: show_table(desk, "influence")),
    Command(
        "Estimate reference points (ICES), to adopt",
        _estimate_points,
        ("P",),
        name="estimate-points",
    ),
    Command("Type the reference points (ICES), or a management plan", _type_points, ("p",)),
    Command("Build a table from landings, growth or lengths", _build, ("B",)),
    Command("Send the life table's M to the assessment and forecast", _send_m, ("M",)),
)
