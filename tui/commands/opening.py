"""Opening a stock, starting a new one, and reading a file into a table."""

import re
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path

from yearclass.tui.commands.command import Command
from yearclass.tui.commands.files import after_asking
from yearclass.tui.commands.questions import read_with_questions
from yearclass.tui.desk import Desk
from yearclass.tui.dialogs import Action, Dialog, Menu, Option, Prompt
from yearclass.tui.file_picker import FilePicker
from yearclass.tui.review import Review
from yearclass.workbench.catalogue import input_named
from yearclass.workbench.checks.source_check import has_source, source_sentence
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.editing.blocks import placed_by_headers
from yearclass.workbench.editing.recovery.answers import recalled, remember
from yearclass.workbench.editing.recovery.journal import journals
from yearclass.workbench.editing.recovery.session import orphans, unsaved_stock
from yearclass.workbench.editing.reshape import check_extent, new_stock
from yearclass.workbench.files.contents import Item
from yearclass.workbench.files.sources import Opened, open_source
from yearclass.workbench.files.text.options import ReadOptions
from yearclass.workbench.methods.method import METHOD
from yearclass.workbench.methods.sam.unsupported import UNSUPPORTED, WAIVED, not_waived, short_name


def open_now(
    desk: Desk, source: str, options: ReadOptions, change: Callable[[Stock], Stock]
) -> None:
    """Open a file named on the command line, once its questions are answered."""

    def load(answers: ReadOptions) -> None:
        desk.open(open_source(source, answers), answers)
        begin(desk, answers, change)

    read_with_questions(desk, load, options)


def begin(desk: Desk, options: ReadOptions, change: Callable[[Stock], Stock]) -> None:
    """Make the command line's changes to the stock just opened, and review it if it is foreign."""
    recovered, greeting = desk.document.unsaved, desk.message
    remember(desk.session.opened, options)
    desk.document.choose("the command line", change(desk.stock))

    def correct(opened: Opened, answers: ReadOptions) -> None:
        nonlocal greeting
        stock = change(opened.stock).with_settings(**answers.units)
        stock = stock.with_settings(method=answers.method) if answers.method else stock
        stock = stock.with_settings(framework=answers.framework) if answers.framework else stock
        since = desk.chosen_since
        desk.open(opened, answers)
        remember(opened, answers)
        desk.chosen_since = since
        desk.document.choose("the command line", stock)
        greeting, desk.message = desk.message, None

    def accept(opened: Opened, answers: ReadOptions) -> None:
        desk.message = greeting

    if desk.session.opened.contents and not recovered:
        opened = desk.session.opened
        if desk.stock.settings.get(METHOD.key) == opened.stock.settings.get(METHOD.key):
            opened, options = _as_proposed(opened, options)
        if opened is not desk.session.opened:
            correct(opened, options)
        desk.message = None
        _review(desk, opened, options, accept, correct)


def _review(
    desk: Desk,
    opened: Opened,
    options: ReadOptions,
    accept: Callable[[Opened, ReadOptions], object],
    correct: Callable[[Opened, ReadOptions], object] | None = None,
    at: Item | None = None,
) -> None:
    """Review what was read. With `correct`, the stock is open and follows each correction."""

    def show(dialog: Dialog) -> None:
        desk.dialog = dialog

    def load(item: Item, answers: ReadOptions) -> None:
        again = open_source(opened.source, answers)
        if correct:
            correct(again, answers)
        _review(desk, again, answers, accept, correct, item)

    def read_again(answers: ReadOptions, item: Item) -> None:
        read_with_questions(desk, partial(load, item), answers, behind=review)

    go_on = partial(accept, opened, options)
    escape = "close" if correct else "cancel"
    review = Review(
        opened, options, accept=go_on, read_again=read_again, show=show, at=at, escape=escape
    )
    show(review)
    if has_source(opened.stock):
        _check_source(desk, review)


def _check_source(desk: Desk, review: Review) -> None:
    """Fit the stock behind the review, and say there whether it matches the source's result."""
    stock = review.opened.stock

    def work(analysis: Analysis) -> Action:
        sentence = source_sentence(analysis if analysis.stock == stock else Analysis(stock))
        return partial(tell, sentence)

    def tell(sentence: str) -> None:
        review.source_check = sentence
        if sentence and not desk.dialog and desk.stock == stock:
            desk.say(sentence)

    review.source_check = "Comparing this run with the result in the files..."
    desk.host.in_background("Comparing with the source", work)


def _as_proposed(opened: Opened, options: ReadOptions) -> tuple[Opened, ReadOptions]:
    """Return the stock under the method that its files imply, unless one was chosen."""
    if options.method or opened.implied_method in ("", METHOD.of(opened.stock)):
        return opened, options
    options = replace(options, method=opened.implied_method)
    return open_source(opened.source, options), options


def _open(desk: Desk) -> None:
    def accept(opened: Opened, options: ReadOptions) -> None:
        def switch() -> None:
            # Read again: saving may just have changed this very folder.
            desk.open(open_source(opened.source, options) if opened.folder else opened, options)
            remember(opened, options)

        after_asking(desk, "open", switch)

    def load(source: str, options: ReadOptions) -> None:
        opened = open_source(source, options)
        if opened.contents and not any(
            kept == opened.source and document.unsaved for kept, document in journals()
        ):
            _review(desk, *_as_proposed(opened, options), accept)
        else:
            accept(opened, options)

    lost = [
        Option(
            each.stock.name,
            partial(after_asking, desk, "open", partial(desk.open, each)),
            key="unsaved work",
        )
        for each in orphans()
    ]

    def choose(source: str) -> None:
        read_with_questions(desk, partial(load, source), recalled(source, ReadOptions()))

    desk.dialog = FilePicker("Open", choose, lost)


def _read_into_table(desk: Desk) -> None:
    from yearclass.workbench.files.loose_tables import import_table

    title, name = desk.tables.target.title, desk.tables.table
    if not input_named(name):
        raise StockError(f"{title} is a setting. Paste its values.")

    def load(source: str, options: ReadOptions) -> None:
        table, notes = import_table(Path(source).expanduser(), name, options)
        stock, outcome = placed_by_headers(desk.stock, name, table)
        desk.document.edit(f"read into {title}", stock)
        desk.say_in_full(f"Read into {title}", f"Read {outcome}.", *(note.text for note in notes))

    desk.dialog = FilePicker(
        f"Read into {title}", lambda source: read_with_questions(desk, partial(load, source))
    )


def _span(text: str, example: str) -> range:
    found = re.fullmatch(r"([0-9]{1,6})\s*(?:-|to|\.\.|:|,|\s)\s*([0-9]{1,6})\+?", text)
    if not found or int(found[1]) > int(found[2]):
        raise StockError(f"Type the first and the last, like {example}.")
    return range(int(found[1]), int(found[2]) + 1)


def _new(main_table: str, desk: Desk) -> None:
    this_year = date.today().year
    usual_years = f"{this_year - 10}-{this_year - 1}"

    def ask(help: str, accept: Callable[[str], None], text: str) -> None:
        desk.dialog = Prompt("New stock", help, accept, text)

    def named(name: str) -> None:
        ask("The youngest and oldest age, like 1-10 or 1-10+", partial(aged, name), "1-10")

    def aged(name: str, text: str) -> None:
        ages = _span(text, "1-10")
        check_extent(ages, range(1))
        ask("The first and last year", partial(dated, name, ages, "+" in text), usual_years)

    def dated(name: str, ages: range, plus: bool, text: str) -> None:
        stock = new_stock(
            name or "New stock", ages=ages, years=_span(text, usual_years), main_table=main_table
        )
        stock = stock.with_settings(oldest="plus") if plus else stock

        def start() -> None:
            desk.open(unsaved_stock(stock))
            desk.tables.show(main_table, (ages.start, stock.years.start))

        after_asking(desk, "start the new stock", start)

    ask("The stock's name", named, "New stock")


def _waive(desk: Desk) -> None:
    items, waived = UNSUPPORTED.of(desk.stock), WAIVED.of(desk.stock)

    def waive(item: str) -> None:
        stock = desk.stock.with_settings(**{WAIVED.key: (*waived, short_name(item, items))})
        desk.document.choose(WAIVED.key, stock)

    if not (left := not_waived(items, waived)):
        raise StockError("This stock has no unsupported SAM option to waive.")
    options = [Option(item, partial(waive, item)) for item in left]
    desk.dialog = Menu("Fit without", options, "The fit may then differ from SAM's.")


COMMANDS = (
    Command("Open a sample, a stock or a data file", _open, ("ctrl+o",), name="open"),
    Command("New stock", partial(_new, "catch"), ("ctrl+n",)),
    Command("New stock from numbers at age, with no catch", partial(_new, "start-numbers")),
    Command("Read a file into this table", _read_into_table, pane="tables"),
    Command("Waive one unsupported SAM option", _waive),
)
