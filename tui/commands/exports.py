"""Writing exports and reports."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from yearclass.tui.commands.command import Command
from yearclass.tui.dialogs import Action, Option, Prompt, Question
from yearclass.workbench.analysis.stages import Analysis
from yearclass.workbench.files.folder import folder_name_for
from yearclass.workbench.problems import Exists, StockError

if TYPE_CHECKING:
    from yearclass.tui.app import YearclassApp

Kind = Literal["report", "xlsx", "csv", "lowestoft"]
_ENDINGS = {"report": ".html", "xlsx": ".xlsx", "csv": "-csv", "lowestoft": "-lowestoft"}


def _write(app: YearclassApp, kind: Kind, out: Path, overwrite: bool = False) -> None:
    from yearclass.workbench.exports.export import export_stock, write_report

    read = app.session.opened.notes

    def ask(problem: str) -> None:
        replace = Option("Replace it", partial(_write, app, kind, out, True), key="r")
        another = Option("Choose another name", partial(_ask_where, kind, app), key="n")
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
        left_out = " ".join(f"Left out: {note.text}" for note in notes if note.level == "left out")
        return partial(app.say, f"Wrote {out.expanduser().resolve()} {left_out}".strip())

    app.in_background(f"Writing {out}", work)


def _ask_where(kind: Kind, app: YearclassApp) -> None:
    def write(text: str) -> None:
        if not text:
            raise StockError("Type a name.")
        _write(app, kind, Path(text))

    what = "file" if kind in ("report", "xlsx") else "folder"
    name = folder_name_for(app.stock.name) + _ENDINGS[kind]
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
