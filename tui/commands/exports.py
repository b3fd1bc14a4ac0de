"""Writing exports and reports."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from yearclass.tui.commands.command import Command
from yearclass.tui.dialogs import Action, Option, Prompt, Question
from yearclass.workbench.core.problems import Exists, StockError
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.files.folder import free_name
from yearclass.workbench.files.writers.earlier import is_our_export, is_our_report

if TYPE_CHECKING:
    from yearclass.tui.app import YearclassApp

Kind = Literal["report", "xlsx", "csv", "lowestoft"]
_ENDINGS = {"report": ".html", "xlsx": ".xlsx", "csv": "-csv", "lowestoft": "-lowestoft"}


def _write(app: YearclassApp, kind: Kind, out: Path, overwrite: bool = False) -> None:
    from yearclass.workbench.files.writers.export import FolderNote, export_stock, write_report

    read = app.session.opened.notes

    def ask(problem: str) -> None:
        replace = Option("Replace it", partial(_write, app, kind, out, True), key="r")
        another = Option("Choose another name", partial(_ask_where, kind, app, True), key="n")
        if app.dialog or app.keyboard.entry:  # The analyst has moved on.
            raise StockError(f"{problem} Nothing was written.")
        app.dialog = Question("Already there", [another, replace], problem)

    def work(analysis: Analysis) -> Action:
        try:
            if kind == "report":
                notes = write_report(analysis, out, read, overwrite=overwrite)
            else:
                notes = export_stock(analysis, out, kind, overwrite=overwrite)
        except Exists as error:
            return partial(ask, str(error))
        said = [note.text for note in notes if isinstance(note, FolderNote)]
        said += [f"Left out: {note.text}" for note in notes if note.level == "left out"]
        return partial(app.say_in_full, "Written", f"Wrote {out.expanduser().resolve()}", *said)

    app.in_background(f"Writing {out}", work)


def _ask_where(kind: Kind, app: YearclassApp, fresh: bool = False) -> None:
    def write(text: str) -> None:
        if not text:
            raise StockError("Type a name.")
        _write(app, kind, Path(text))

    def replaceable(path: Path) -> bool:
        """An earlier export, unless the stock was opened from it."""
        if Path(app.session.opened.source).is_relative_to(path.resolve()):
            return False
        return is_our_report(path) if kind == "report" else is_our_export(path, kind)

    what = "file" if kind in ("report", "xlsx") else "folder"
    name = free_name(app.stock.name, _ENDINGS[kind], None if fresh else replaceable)
    app.dialog = Prompt(
        "Report" if kind == "report" else "Export", f"The {what} to write", write, name
    )


_EXPORTS: tuple[tuple[str, str, Callable[[YearclassApp], None]], ...] = (
    ("Export one Excel workbook", "x", partial(_ask_where, "xlsx")),
    ("Export CSV files", "c", partial(_ask_where, "csv")),
    ("Export a Lowestoft set", "l", partial(_ask_where, "lowestoft")),
)


def _export_menu(app: YearclassApp) -> None:
    app.dialog = Question(
        "Export", [Option(title, partial(run, app), key=key) for title, key, run in _EXPORTS]
    )


COMMANDS = (
    Command("Write the report (HTML)", partial(_ask_where, "report"), ("r",)),
    Command("Export", _export_menu, ("E",)),
    *(Command(title, run) for title, _, run in _EXPORTS),
)
