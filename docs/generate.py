"""Rewrites the parts of the docs that come from the code: run it with .venv/bin/python."""

import os
import re
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from yearclass.tui.commands.catalogue import GROUPS, MARKS
from yearclass.workbench.catalogue import SECTIONS, table_help
from yearclass.workbench.core.kinds import Choice
from yearclass.workbench.core.setting import Derived
from yearclass.workbench.data.fleet_settings import fleet_settings

ROOT = Path(__file__).resolve().parents[1]
_PART = re.compile(r"(<!-- generated: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(cell.replace('|', '/') for cell in line)} |\n" for line in lines)


def settings() -> str:
    parts = []
    fleet = {"Each survey or fleet, here named `NAME`": fleet_settings("NAME").all}
    for title, section in ({t: s.values() for t, s in SECTIONS.items()} | fleet).items():
        rows = []
        for setting in section:
            kind, default = setting.kind, setting.default
            values = f"{kind.bounds} {setting.unit}".strip()
            if isinstance(kind, Choice):
                values = "<br>".join(f"`{name}`: {text}" for name, text in kind.options.items())
            shown = default.description if isinstance(default, Derived) else kind.write(default)
            rows.append((f"`{setting.key}`", setting.help, values, shown))
        parts.append(f"## {title}\n\n{_table(('Key', 'Meaning', 'Values', 'Default'), rows)}")
    return "\n".join(parts)


def keys() -> str:
    parts = []
    for title, commands in GROUPS.items():
        rows = [(each.keys_text or "palette", each.title) for each in commands if each.listed]
        parts.append(f"## {title}\n\n{_table(('Key', 'Does'), rows)}")
    marks = _table(("Mark", "Means"), ((f"`{mark}`", text) for mark, text in MARKS.items()))
    return "\n".join([*parts, f"## Marks\n\n{marks}"])


def tables() -> str:
    return _table(("Name", "Holds"), ((f"`{name}`", text) for name, text in table_help().items()))


def screen() -> str:
    """The real app, after a catch is edited in the tuned run of the simulated stock."""
    sys.path += [str(ROOT / "tests" / "support"), str(ROOT / "docs")]
    from picture import picture
    from terminal import Terminal

    with TemporaryDirectory() as state, patch.dict(os.environ, XDG_STATE_HOME=state):
        terminal = Terminal("simulated", size=(100, 30))
        try:
            return picture(terminal.press("T", "x", "left").type("*1.5", "enter", "up").strips)
        finally:
            terminal.close()


def generated() -> dict[Path, str]:
    parts = {part.__name__: part for part in (settings, keys, tables)}
    return {ROOT / "docs" / "screen.svg": screen()} | {
        path: _PART.sub(lambda found: found[1] + parts[found[2]]() + found[3], path.read_text())
        for path in (ROOT / "docs").glob("*.md")
    }


if __name__ == "__main__":
    for path, text in generated().items():
        path.write_text(text)
