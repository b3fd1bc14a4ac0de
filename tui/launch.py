"""Starts the app."""

import os

from yearclass.workbench.editing.document import Document
from yearclass.workbench.files.sources import Opened
from yearclass.workbench.stock import Stock


def launch(opened: Opened, changed: Stock) -> None:
    """`changed` is the opened stock with the command line's settings, which become an edit."""
    # Textual reads these once, on import.
    os.environ.setdefault("ESCDELAY", "300")
    os.environ.setdefault("TEXTUAL_FPS", "240")
    from yearclass.tui.app import YearclassApp

    document = Document(opened.stock, opened.folder, opened.notes)
    document.edit("settings from the command line", changed)
    YearclassApp(document).run()
