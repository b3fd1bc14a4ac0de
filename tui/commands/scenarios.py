"""What-if work: scenarios and goal seek."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from yearclass.tui.commands.command import Command
from yearclass.tui.commands.moving import show_table
from yearclass.tui.dialogs import Option, Picker
from yearclass.tui.scenario_prompt import ScenarioPrompt
from yearclass.workbench.compare.scenarios import NO_SCENARIOS, differences
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.editing import scenarios

if TYPE_CHECKING:
    from yearclass.tui.app import YearclassApp


def _save(app: YearclassApp) -> None:
    base = app.document.baseline
    if not scenarios.described(base, app.stock):
        raise StockError("A scenario holds your changes from the baseline. Make some first.")

    def save(remaining: Stock, name: str) -> None:
        verb = "Replaced" if name in app.stock.scenarios else "Saved"
        stock = scenarios.with_scenario_saved(remaining, app.stock, name)
        app.document.edit(f"scenario {name}", stock)
        if corrected := bool(scenarios.described(base, remaining)):
            app.document.set_baseline()
        show_table(app, "scenarios", (name, ""))
        kept = ", which now has your corrections" * corrected
        app.say(f'{verb} the scenario "{name}". The stock is back at its baseline{kept}.')

    app.dialog = ScenarioPrompt(base, app.stock, save)


def _use(app: YearclassApp, name: str) -> None:
    app.document.edit(f"scenario {name}", app.stock.with_scenario(name))
    app.say(f'Applied the scenario "{name}". Ctrl+Z undoes it.')


def _delete(app: YearclassApp, name: str) -> None:
    app.document.edit(f"delete scenario {name}", scenarios.without_scenario(app.stock, name))
    app.say(f'Deleted the scenario "{name}". Ctrl+Z brings it back.')


def _choose(title: str, action: Callable[[YearclassApp, str], None], app: YearclassApp) -> None:
    if not app.stock.scenarios:
        raise StockError(NO_SCENARIOS)
    options = [
        Option(
            name,
            partial(action, app, name),
            "; ".join(text for _, _, text in differences(app.stock, patch))[:100],
        )
        for name, patch in app.stock.scenarios.items()
    ]
    app.dialog = Picker(title, options)


COMMANDS = (
    Command("Catch options", lambda app: show_table(app, "catch-options"), ("o",)),
    Command("Goal seek", lambda app: show_table(app, "goal-seek"), ("G",)),
    Command("Run the MCMC or the bootstrap", lambda app: show_table(app, "posterior")),
    Command("Save the changes as a scenario", _save, ("s",)),
    Command("Apply a scenario", partial(_choose, "Apply a scenario", _use)),
    Command("Delete a scenario", partial(_choose, "Delete a scenario", _delete)),
    Command("Stop a long calculation, or restart it", lambda app: app.stop_or_resume(), ("x",)),
)
