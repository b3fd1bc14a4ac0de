"""Choosing a sample, a stock folder or a data file."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from yearclass.tui.dialogs import Action, Option, Picker
from yearclass.tui.entry import Entry
from yearclass.workbench.files.description import STOCK_FILE
from yearclass.workbench.files.sources import SAMPLE_NAMES

_MOST_LISTED = 300


class FilePicker(Picker):
    keys = "Type a name or path  Tab go into a folder  Enter open  Esc close"
    retries = True

    def __init__(
        self, title: str, choose: Callable[[str], object], unsaved: list[Option] | None = None
    ) -> None:
        """If `unsaved` is given, that work and the samples are listed before the files."""
        self.choose, self._unsaved = choose, unsaved
        super().__init__(title, self.matching(""))
        self.most_rows = _MOST_LISTED

    def press(self, key: str, character: str | None) -> Action | None:
        if key == "tab" and self.options:
            folder = self.entry.text.rpartition("/")
            label = self.options[self.cursor].label
            self.entry = Entry(
                label if label.startswith(folder[0] + folder[1]) else "".join(folder[:2]) + label
            )
            self.search()
            return None
        return super().press(key, character)

    def matching(self, text: str) -> list[Option]:
        parent, slash, start = text.rpartition("/")
        names = (
            [] if slash or self._unsaved is None else [(name, "sample") for name in SAMPLE_NAMES]
        )
        names += _entries(parent + slash)
        found = [(name, kind) for name, kind in names if start.lower() in name.lower()]
        found.sort(key=lambda each: each[0].rstrip("/") != start)
        options = [
            Option(name, partial(self.choose, parent + slash + name), key=kind)
            for name, kind in found[:_MOST_LISTED]
        ]
        if text and (not start or not options):
            options.insert(0, Option(text, partial(self.choose, text), key="as typed"))
        return [
            each for each in self._unsaved or () if text.lower() in each.label.lower()
        ] + options


def _entries(folder: str) -> list[tuple[str, str]]:
    try:
        with os.scandir(Path(folder).expanduser()) as entries:
            found = sorted((e.name, e.is_dir(), e.path) for e in entries if e.name[0] != ".")
    except (OSError, RuntimeError, ValueError):
        return []
    return [
        (f"{name}/", "stock" if os.access(Path(path, STOCK_FILE), os.F_OK) else "folder")
        if is_folder
        else (name, "file")
        for name, is_folder, path in [*found, ("..", True, f"{folder}..")]
    ]
