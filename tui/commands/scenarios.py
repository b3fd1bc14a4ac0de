"""What-if work: scenarios and goal seek."""

from collections.abc import Callable
from functools import partial

from yearclass.tui.commands import what_if
from yearclass.tui.commands.command import Command
from yearclass.tui.commands.moving import show_table
from yearclass.tui.desk import Desk
from yearclass.tui.dialogs import Option, Picker
from yearclass.tui.scenario_prompt import ScenarioPrompt
from yearclass.workbench.compare.scenarios import NO_SCENARIOS, differences
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.editing import scenarios


def _save(desk: Desk) -> None:
    base = desk.document.baseline
    if not scenarios.described(base, desk.stock):
        raise StockError("A scenario holds your changes from the baseline. Make some first.")

    def save(remaining: Stock, name: str) -> None:
        verb = "Replaced" if name in desk.stock.scenarios else "Saved"
        stock = scenarios.with_scenario_saved(remaining, desk.stock, name)
        desk.document.edit(f"scenario {name}", stock)
        if corrected := bool(scenarios.described(base, remaining)):
            desk.document.set_baseline()
        show_table(desk, "scenarios", (name, ""))
        kept = ", which now has your corrections" if corrected else ""
        desk.say(f'{verb} the scenario "{name}". The stock is back at its baseline{kept}.')

    desk.dialog = ScenarioPrompt(base, desk.stock, save)


def _use(desk: Desk, name: str) -> None:
    desk.document.edit(f"scenario {name}", desk.stock.with_scenario(name))
    desk.say(f'Applied the scenario "{name}". Ctrl+Z undoes it.')


def _delete(desk: Desk, name: str) -> None:
    desk.document.edit(f"delete scenario {name}", scenarios.without_scenario(desk.stock, name))
    desk.say(f'Deleted the scenario "{name}". Ctrl+Z brings it back.')


def _choose(title: str, action: Callable[[Desk, str], None], desk: Desk) -> None:
    if not desk.stock.scenarios:
        raise StockError(NO_SCENARIOS)
    options = [
        Option(
            name,
            partial(action, desk, name),
            "; ".join(text for _, _, text in differences(desk.stock, patch, in_words=True))[:100],
        )
        for name, patch in desk.stock.scenarios.items()
    ]
    desk.dialog = Picker(title, options)


COMMANDS = (
    Command("Catch options", lambda desk: show_table(desk, "catch-options"), ("o",)),
    Command("Goal seek", lambda desk: show_table(desk, "goal-seek"), ("G",)),
    *what_if.COMMANDS,
    Command("Run the MCMC or the bootstrap", lambda desk: show_table(desk, "posterior")),
    Command("Save the changes as a scenario", _save, ("s",)),
    Command("Apply a scenario", partial(_choose, "Apply a scenario", _use)),
    Command("Delete a scenario", partial(_choose, "Delete a scenario", _delete)),
    Command("Stop a long calculation, or restart it", lambda desk: desk.stop_or_resume(), ("x",)),
)
