"""Writing exports and reports."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Literal

from yearclass.tui.commands.command import Command
from yearclass.tui.desk import Desk
from yearclass.tui.dialogs import Action, Option, Prompt, Question
from yearclass.workbench.core.problems import Exists, StockError
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.files.folder import free_name
from yearclass.workbench.files.writers.earlier import is_our_export, is_our_report

Kind = Literal["report", "biology", "xlsx", "csv", "lowestoft", "sam", "flr", "sag"]
_ENDINGS = {
    "report": ".html",
    "biology": ".html",
    "xlsx": ".xlsx",
    "csv": "-csv",
    "lowestoft": "-lowestoft",
    "sam": "-sam",
    "flr": "-flr.csv",
    "sag": "-sag.xml",
}


def _write(desk: Desk, kind: Kind, out: Path, overwrite: bool = False, **submitter: str) -> None:
    from yearclass.workbench.files.writers.export import (
        OTHER_PROGRAMS,
        FolderNote,
        export_stock,
        write_report,
    )

    read, looked_at = desk.session.read_notes, desk.tables.looked_at

    def ask(problem: str) -> None:
        replace = Option("Replace it", partial(_write, desk, kind, out, True, **submitter), key="r")
        another = Option(
            "Choose another name", partial(_ask_where, kind, desk, True, **submitter), key="n"
        )
        if desk.dialog or desk.entry:  # The analyst has moved on.
            raise StockError(f"{problem} Nothing was written.")
        desk.dialog = Question("Already there", [another, replace], problem)

    def work(analysis: Analysis) -> Action:
        try:
            if kind == "report" or kind == "biology":
                biology = kind == "biology"
                notes = write_report(
                    analysis, out, read, overwrite=overwrite, biology=biology, asked=looked_at
                )
            else:
                notes = export_stock(analysis, out, kind, overwrite=overwrite, **submitter)
        except Exists as error:
            return partial(ask, str(error))
        warned = [note for note in notes if kind in OTHER_PROGRAMS and note.level == "warning"]
        said = [note.text for note in notes if isinstance(note, FolderNote) or note in warned]
        said += [f"Left out: {note.text}" for note in notes if note.level == "left out"]
        return partial(desk.say_in_full, "Written", f"Wrote {out.expanduser().resolve()}", *said)

    desk.host.in_background(f"Writing {out}", work)


def _ask_where(kind: Kind, desk: Desk, fresh: bool = False, **submitter: str) -> None:
    is_report = _ENDINGS[kind] == ".html"

    def write(text: str) -> None:
        if not text:
            raise StockError("Type a name.")
        _write(desk, kind, Path(text), False, **submitter)

    def replaceable(path: Path) -> bool:
        """Return whether the path is an earlier export that the stock was not opened from."""
        if Path(desk.session.opened.source).is_relative_to(path.resolve()):
            return False
        return is_our_report(path) if is_report else is_our_export(path, kind)

    what = "file" if is_report or kind in ("xlsx", "flr", "sag") else "folder"
    name = free_name(desk.stock.name, _ENDINGS[kind], None if fresh else replaceable)
    desk.dialog = Prompt("Report" if is_report else "Export", f"The {what} to write", write, name)


def _ask_for_standard_graphs(desk: Desk) -> None:
    title, later = "ICES Standard Graphs", "Leave it empty to fill it in later."

    def ask_contact(code: str) -> None:
        def ask_where(contact: str) -> None:
            _ask_where("sag", desk, stock_code=code, contact=contact)

        desk.dialog = Prompt(title, f"The contact person's email address. {later}", ask_where)

    desk.dialog = Prompt(title, f"The ICES stock code, such as sol.27.4. {later}", ask_contact)


_EXPORTS: tuple[tuple[str, str, Callable[[Desk], None]], ...] = (
    ("Export one Excel workbook", "x", partial(_ask_where, "xlsx")),
    ("Export CSV files", "c", partial(_ask_where, "csv")),
    ("Export a Lowestoft set", "l", partial(_ask_where, "lowestoft")),
    ("Export a SAM folder", "s", partial(_ask_where, "sam")),
    ("Export one CSV file for FLR", "f", partial(_ask_where, "flr")),
    ("Export XML for ICES Standard Graphs (SAG)", "g", _ask_for_standard_graphs),
    ("Write the report with biology", "b", partial(_ask_where, "biology")),
)


def _export_menu(desk: Desk) -> None:
    desk.dialog = Question(
        "Export", [Option(title, partial(run, desk), key=key) for title, key, run in _EXPORTS]
    )


COMMANDS = (
    Command("Write the report (HTML)", partial(_ask_where, "report"), ("r",)),
    Command("Export", _export_menu, ("E",)),
    *(Command(title, run) for title, _, run in _EXPORTS),
)
