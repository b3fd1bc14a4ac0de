"""The errors, warnings and assumptions that are reported to the analyst."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Literal

Label = int | float | str
Cell = tuple[Label, Label]


@dataclass(frozen=True)
class Note:
    """A message about an input or a result. `cells` are (row, column) labels in `table`."""

    level: Literal["error", "warning", "assumption", "left out", "read"]
    text: str
    table: str = ""
    cells: tuple[Cell, ...] = ()
    settings: tuple[str, ...] = ()
    """The keys of the settings that were chosen for the user, if that is what the note tells."""


class StockError(ValueError):
    """Input that cannot be used. The message names the cause and what to do."""

    def __init__(self, message: str, *, table: str = "", cells: Iterable[Cell] = ()) -> None:
        super().__init__(message)
        self.note = Note("error", message, table, tuple(cells))


class NoData(StockError):
    """The stock lacks what a result needs. The message says what to add."""


class Exists(StockError):
    """Writing would replace something of the user's."""


def unknown(kind: str, name: str, known: Iterable[str]) -> StockError:
    """Return an error for an unknown name, which suggests the nearest match."""
    known = list(known)
    close = get_close_matches(name.lower(), known, n=1, cutoff=0.5)
    if close:
        return StockError(f'There is no {kind} "{name}". Did you mean "{close[0]}"?')
    choices = f" Choose from: {', '.join(known)}." if 0 < len(known) <= 30 else ""
    return StockError(f'There is no {kind} "{name}".{choices}')
