"""The declaration of one command."""

from collections.abc import Callable
from dataclasses import dataclass

from yearclass.tui.desk import Desk
from yearclass.tui.view import Focus

_KEY_NAMES = {"pageup": "PgUp", "pagedown": "PgDn", "delete": "Del", "escape": "Esc"}


@dataclass(frozen=True)
class Command:
    """One command. The keys, the palette and the help screen all come from this."""

    title: str
    run: Callable[[Desk], object]
    keys: tuple[str, ...] = ()
    pane: Focus | None = None
    """The pane in which its keys work. From the palette, it moves there first."""
    listed: bool = True
    name: str = ""
    """Its key in `SYNONYMS`, if it has an entry there."""

    @property
    def keys_text(self) -> str:
        return " or ".join(map(key_text, self.keys))


def key_text(key: str) -> str:
    if len(key) == 1:
        return key
    parts = [_KEY_NAMES.get(part, part.capitalize()) for part in key.split("+")]
    return "+".join(parts)
