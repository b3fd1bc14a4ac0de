"""What changed since an earlier stock, and the methods side by side."""

from collections.abc import Sequence
from functools import partial

from yearclass.tui.commands.command import Command
from yearclass.tui.commands.moving import show_table
from yearclass.tui.commands.questions import read_with_questions
from yearclass.tui.desk import Desk
from yearclass.tui.dialogs import Menu, Option
from yearclass.tui.file_picker import FilePicker
from yearclass.workbench.compare.bridge.tables import BRIDGE
from yearclass.workbench.compare.methods import METHODS
from yearclass.workbench.core.problems import Note
from yearclass.workbench.core.stages import Earlier
from yearclass.workbench.editing.recovery.answers import recalled
from yearclass.workbench.files.sources import open_earlier
from yearclass.workbench.files.text.options import ReadOptions
from yearclass.workbench.methods.method import method_of


def bridge_from(desk: Desk, since: Earlier | None, warnings: Sequence[Note] = ()) -> None:
    """Show the bridge from an earlier stock or, if `since` is None, from the baseline."""
    desk.chosen_since = since
    show_table(desk, BRIDGE.name, ("new", ""))
    if warnings:
        desk.say_in_full("In reading the earlier stock", *(note.text for note in warnings))


def _from_files(desk: Desk, source: str, options: ReadOptions) -> None:
    bridge_from(desk, *open_earlier(source, desk.stock, options))


def _choose(desk: Desk) -> None:
    def from_scenario(name: str) -> None:
        bridge_from(desk, Earlier(name, desk.stock.with_scenario(name)))

    def from_files(source: str) -> None:
        read_with_questions(
            desk, partial(_from_files, desk, source), recalled(source, ReadOptions())
        )

    def pick() -> None:
        desk.dialog = FilePicker("The earlier stock", from_files, [])

    saved = Earlier("the saved stock", desk.document.saved)
    options = [
        Option("Another stock, folder or file", pick),
        Option("The baseline", partial(bridge_from, desk, None)),
        Option("The stock as it was last saved", partial(bridge_from, desk, saved)),
        *(
            Option(f"Scenario: {name}", partial(from_scenario, name))
            for name in desk.stock.scenarios
        ),
    ]
    desk.dialog = Menu("What changed since", options)


def _methods(desk: Desk) -> None:
    show_table(desk, METHODS.name, (method_of(desk.stock).name, ""))


COMMANDS = (
    Command(
        "What changed: the bridge analysis",
        lambda desk: bridge_from(desk, desk.chosen_since),
        ("d",),
    ),
    Command("What changed since another stock or a scenario", _choose, ("D",)),
    Command("All methods, side by side", _methods, ("L",)),
)
