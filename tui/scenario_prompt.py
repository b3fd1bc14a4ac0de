"""Asks for a scenario's name, and shows which changes go into it and which stay in the stock."""

from collections.abc import Callable

from yearclass.tui.dialogs import Action, Prompt
from yearclass.tui.lines import Line, clipped, wrapped
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.editing.scenarios import changes_in_full, described, with_corrections

_LONGEST_LIST = 300


class ScenarioPrompt(Prompt):
    def __init__(self, base: Stock, changed: Stock, save: Callable[[Stock, str], None]) -> None:
        """`save` takes the stock that is to remain, and the name."""
        super().__init__("Save as a scenario", "", self._accept)
        self._base, self._changed, self._save = base, changed, save
        self._corrected = with_corrections(base, changed)
        self._has_corrections = bool(described(base, self._corrected))
        self._keeping = True
        if self._has_corrections:
            self.keys = "Enter accept  Tab move the data changes  Esc cancel"
        self._list()

    @property
    def _remaining(self) -> Stock:
        return self._corrected if self._keeping else self._base

    def _list(self) -> None:
        self._going = described(self._remaining, self._changed)
        self._staying = "; ".join(changes_in_full(self._base, self._remaining))

    def _accept(self, name: str) -> None:
        if not self._going:
            raise StockError("The scenario would be empty. Tab puts the data changes in it.")
        self._save(self._remaining, name)

    def press(self, key: str, character: str | None) -> Action | None:
        if key not in ("tab", "shift+tab"):
            return super().press(key, character)
        self._keeping, self.error = not self._keeping, ""
        self._list()
        return None

    def draw(self, width: int, height: int) -> list[Line]:
        def listed(title: str, text: str) -> list[Line]:
            lines = wrapped(clipped(text or "nothing", _LONGEST_LIST), width - 2)
            return [[(title, "title")], *([(f"  {line}", "")] for line in lines)]

        lines = listed("Into the scenario", self._going)
        if self._has_corrections:
            lines += listed("Staying in the stock, as corrections", self._staying)
            to = "into the scenario" if self._keeping else "back to the stock"
            lines += [[("Tab", "key"), (f" moves the data changes {to}.", "")]]
        self.help = "The scenario's name"
        return [*lines, *super().draw(width, height)]
