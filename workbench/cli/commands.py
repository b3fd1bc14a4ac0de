"""What each command does."""

import sys
from argparse import Namespace
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from yearclass.workbench.api import named_table
from yearclass.workbench.catalogue import find_setting, table_help
from yearclass.workbench.checks.cell_tables import no_suspects
from yearclass.workbench.checks.suspects import suspects
from yearclass.workbench.checks.verdict import checks, finding
from yearclass.workbench.cli.printing import print_results
from yearclass.workbench.cli.reading import read_options
from yearclass.workbench.core.problems import NoData, Note, StockError
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.wording import counted, plain, quoted
from yearclass.workbench.data.biology import natural_mortality, weights
from yearclass.workbench.data.window import fish_per_unit
from yearclass.workbench.files.folder import save_stock
from yearclass.workbench.files.sources import SAMPLE_NAMES, Opened, open_source
from yearclass.workbench.files.text.options import ReadOptions
from yearclass.workbench.files.text.tables import table_as_csv
from yearclass.workbench.methods.forms import applies

_OUTCOMES = {True: "holds", False: "FAILS", None: "-"}


def with_changes(arguments: Namespace, stock: Stock) -> Stock:
    """The stock after --scenario and --set."""
    for name in arguments.scenario:
        stock = stock.with_scenario(name)
    changes = {}
    for assignment in arguments.set:
        key, equals, value = assignment.partition("=")
        if not equals:
            raise StockError(f"--set {quoted(assignment)} needs a value, as in --set m=0.15.")
        changes[find_setting(key.strip()).key] = value
    return stock.with_settings(**changes)


def _analyse(arguments: Namespace) -> tuple[Opened, Analysis]:
    opened = open_source(arguments.stock, read_options(arguments))
    stock = with_changes(arguments, opened.stock)
    keys = [assignment.partition("=")[0].strip() for assignment in arguments.set]
    unused = [key for key in keys if not applies(stock, find_setting(key).key)]
    _print_notes(Note("warning", f"{key} has no effect with these settings.") for key in unused)
    _print_notes(opened.notes)
    return opened, Analysis(stock)


def _print_notes(notes: Iterable[Note]) -> None:
    for note in notes:
        print(f"{note.level}: {plain(note.text)}", file=sys.stderr)


def version(arguments: Namespace) -> None:
    from yearclass.workbench.files.writers import contents

    print("yearclass", contents.version())


def samples(arguments: Namespace) -> None:
    for name in SAMPLE_NAMES:
        print(f"{name:<20}{plain(open_source(name, ReadOptions()).stock.name)}")


def run(arguments: Namespace) -> None:
    _, analysis = _analyse(arguments)
    try:
        print_results(analysis, ascii_only=arguments.ascii)
    finally:
        _print_notes(analysis.notes)


def table(arguments: Namespace) -> None:
    _, analysis = _analyse(arguments)
    if arguments.name is None:
        print("\n".join(f"{name:<21} {help}" for name, help in table_help(analysis.stock).items()))
        return
    sys.stdout.write(table_as_csv(named_table(analysis, arguments.name)))
    _print_notes(analysis.notes)


def check(arguments: Namespace) -> None:
    """The verdict and the suspects are only advice. An error fails the command."""
    _, analysis = _analyse(arguments)
    errors: dict[str, None] = {}
    for name in ("summary", "projection"):
        try:
            with suppress(NoData):
                named_table(analysis, name)
        except StockError as error:
            errors[f"error: {error}"] = None
    for each in (finding(analysis, name) for name in checks(analysis)):
        print(plain(f"{_OUTCOMES[each.holds]:<6} {each.sentence}"))
    lines = [*errors, *(each.text for each in suspects(analysis))]
    print("", *map(plain, lines or [f"No errors. {no_suspects(analysis)}"]), sep="\n")
    _print_notes(note for note in analysis.notes if note.level == "warning")
    if errors:
        raise StockError(
            f"{counted(len(errors), 'error')} must be mended before the analysis runs."
        )


def import_(arguments: Namespace) -> None:
    _, analysis = _analyse(arguments)
    save_stock(analysis.stock, arguments.folder)
    for stage in (fish_per_unit, weights, natural_mortality):
        with suppress(StockError):
            stage(analysis)
    _print_notes(analysis.notes)
    print(plain(f"Made {arguments.folder}, with {', '.join(analysis.stock.tables)}."))


def export(arguments: Namespace) -> None:
    from yearclass.workbench.files.writers.export import export_stock

    _, analysis = _analyse(arguments)
    out = Path(arguments.out)
    _print_notes(export_stock(analysis, out, arguments.format, overwrite=arguments.overwrite))
    print(plain(f"Wrote {out}."))


def report(arguments: Namespace) -> None:
    from yearclass.workbench.files.writers.export import write_report

    opened, analysis = _analyse(arguments)
    out = Path(arguments.out)
    _print_notes(write_report(analysis, out, opened.notes, overwrite=arguments.overwrite))
    print(plain(f"Wrote {out}."))
