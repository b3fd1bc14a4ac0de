"""Starts the app."""

import gc
import os
import sys
from collections.abc import Callable

from yearclass.tui.app import YearclassApp
from yearclass.tui.commands.comparing import bridge_from
from yearclass.tui.commands.opening import begin, open_now
from yearclass.tui.link.driver import SlowLinkDriver
from yearclass.workbench.core.numerals import Ambiguous
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.drawing import palettes
from yearclass.workbench.editing.recovery.answers import recalled
from yearclass.workbench.editing.recovery.session import Session, unsaved_stock
from yearclass.workbench.editing.reshape import new_stock
from yearclass.workbench.files.sources import open_earlier, open_source
from yearclass.workbench.files.text.options import ReadOptions


def launch(
    source: str,
    options: ReadOptions,
    change: Callable[[Stock], Stock],
    *,
    ascii_only: bool,
    mouse: bool,
    colours: str | None = None,
    since: str | None = None,
) -> None:
    """Run the app. `change` applies the command line's settings, which become an edit."""
    chosen = palettes.asked_for(colours)
    palette = chosen or palettes.from_environment()
    os.environ.pop("NO_COLOR", None)  # Textual would strip the colours of a palette chosen later.
    given, options = options, recalled(source, options)
    try:
        opened = open_source(source, options)
        change(opened.stock)  # A bad setting is refused before anything is taken over.
    except Ambiguous:
        if since:  # The bridge needs both stocks at once, so the flags must answer.
            raise
        opened = None
    earlier = (
        open_earlier(since, opened.stock, recalled(since, given)) if opened and since else None
    )
    empty = unsaved_stock(new_stock("No stock yet", ages=range(1, 3), years=range(2000, 2001)))
    app = YearclassApp(Session(opened or empty, options), SlowLinkDriver)
    desk = app.desk
    desk.ascii_only, desk.mouse = ascii_only, mouse
    desk.palette, desk.palette_guessed = palette, palette.tints and not chosen
    if opened:
        desk.respond(lambda: begin(desk, options, change), quietly=True)
    else:
        open_now(desk, source, options, change)
    if earlier:
        bridge_from(desk, *earlier)
    gc.freeze()  # What starting has made is never garbage, so collections can skip it.
    sys.setswitchinterval(0.001)  # Keys wait this long, at most, for the calculator.
    try:
        app.run(mouse=mouse)
    finally:
        desk.session.close()
    if app.out_of_memory:
        if desk.session.lacks_edits:
            raise StockError("The app ran out of memory, and its journal lacks the latest edits.")
        raise StockError("The app ran out of memory. Open the stock again: your edits come back.")
