"""Starts the app."""

import gc
import os
import sys
from collections.abc import Callable

from yearclass.workbench.core.numerals import Ambiguous
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.editing.recovery.answers import recalled
from yearclass.workbench.editing.recovery.session import Session, unsaved_stock
from yearclass.workbench.editing.reshape import new_stock
from yearclass.workbench.files.sources import open_source
from yearclass.workbench.files.text.options import ReadOptions


def launch(
    source: str,
    options: ReadOptions,
    change: Callable[[Stock], Stock],
    *,
    ascii_only: bool,
    mouse: bool,
) -> None:
    """`change` makes the command line's settings, which become an edit."""
    gc.disable()  # Starting makes many objects, and no garbage.
    options = recalled(source, options)
    try:
        opened = open_source(source, options)
        change(opened.stock)  # A bad setting is refused before anything is taken over.
    except Ambiguous:
        opened = None
    os.environ.setdefault("TEXTUAL_FPS", "1000")  # Read once, on import.
    from yearclass.tui.app import YearclassApp
    from yearclass.tui.commands.opening import begin, open_now
    from yearclass.tui.link.driver import SlowLinkDriver

    empty = unsaved_stock(new_stock("No stock yet", ages=range(1, 3), years=range(2000, 2001)))
    app = YearclassApp(Session(opened or empty, options), SlowLinkDriver)
    app.ascii_only, app.mouse = ascii_only, mouse
    if opened:
        app.respond(lambda: begin(app, options, change), quietly=True)
    else:
        open_now(app, source, options, change)
    gc.freeze()
    gc.enable()
    sys.setswitchinterval(0.001)  # Keys wait this long, at most, for the calculator.
    try:
        app.run(mouse=mouse)
    finally:
        app.session.close()
