"""What each command does."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from yearclass.workbench.api import named_table
from yearclass.workbench.catalogue import find_setting, table_help
from yearclass.workbench.checks.cell_tables import no_suspects
from yearclass.workbench.checks.source_check import source_sentence
from yearclass.workbench.checks.suspects import suspects
from yearclass.workbench.checks.verdict import verdict_lines
from yearclass.workbench.cli.log import print_notes
from yearclass.workbench.cli.printing import print_results
from yearclass.workbench.cli.reading import read_options
from yearclass.workbench.core.problems import NoData, Note, StockError
from yearclass.workbench.core.stages import Analysis, Earlier
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.wording import counted, plain, quoted
from yearclass.workbench.data.biology import natural_mortality, weights
from yearclass.workbench.data.window import fish_per_unit
from yearclass.workbench.files.folder import check_replaceable, write_stock
from yearclass.workbench.files.sources import SAMPLE_NAMES, Opened, open_earlier, open_source
from yearclass.workbench.files.text.options import ReadOptions
from yearclass.workbench.files.text.tables import table_as_csv
from yearclass.workbench.methods.forms import applies

_OUTCOMES = {True: "passes", False: "FAILS", None: "-"}


def with_changes(arguments: Namespace, stock: Stock) -> Stock:
    """Return the stock after --scenario and --set."""
    for name in arguments.scenario:
        stock = stock.with_scenario(name)
    changes = {}
    for assignment in arguments.set:
        key, equals, value = assignment.partition("=")
        if not equals:
            raise StockError(f"--set {quoted(assignment)} needs a value, as in --set m=0.15.")
        changes[find_setting(key.strip()).key] = value
    return stock.with_settings(**changes)


@contextmanager
def _analysed(arguments: Namespace) -> Iterator[tuple[Opened, Analysis, list[Note]]]:
    """Open and analyse the stock. Print the notes afterwards, even if the command fails."""
    opened = open_source(arguments.stock, read_options(arguments))
    stock = with_changes(arguments, opened.stock)
    keys = [assignment.partition("=")[0].strip() for assignment in arguments.set]
    unused = [key for key in keys if not applies(stock, find_setting(key).key)]
    notes = [Note("warning", f"{key} has no effect with these settings.") for key in unused]
    notes += opened.notes
    since = Earlier("the stored stock", opened.stock) if arguments.command is table else None
    if getattr(arguments, "since", None):
        since, warnings = open_earlier(arguments.since, opened.stock, read_options(arguments))
        notes += warnings
    analysis = Analysis(stock, since=since)
    try:
        with analysis.enough_memory():
            yield opened, analysis, notes
        sys.stdout.flush()
    finally:
        # An import exists to say how its files were read.
        verbose = arguments.verbose or arguments.command is import_
        print_notes([*notes, *analysis.notes], verbose=verbose)


def version(arguments: Namespace) -> None:
    from yearclass.workbench.files.writers import contents

    print("yearclass", contents.version())


def samples(arguments: Namespace) -> None:
    for name in SAMPLE_NAMES:
        print(f"{name:<20}{plain(open_source(name, ReadOptions()).stock.name)}")


def run(arguments: Namespace) -> None:
    with _analysed(arguments) as (_, analysis, _):
        print_results(analysis, ascii_only=arguments.ascii, in_full=arguments.verbose)


def table(arguments: Namespace) -> None:
    with _analysed(arguments) as (_, analysis, _):
        if arguments.name is None:
            helps = table_help(analysis.stock)
            print("\n".join(f"{name:<21} {help}" for name, help in helps.items()))
        else:
            sys.stdout.write(table_as_csv(named_table(analysis, arguments.name)))


def check(arguments: Namespace) -> None:
    """Print the verdict and any suspected typing errors. Only an error fails the command."""
    with _analysed(arguments) as (_, analysis, _):
        _check(analysis)


def _check(analysis: Analysis) -> None:
    errors: dict[str, None] = {}
    for name in ("summary", "projection"):
        try:
            with suppress(NoData):
                named_table(analysis, name)
        except StockError as error:
            errors[f"error: {error}"] = None
    for each in verdict_lines(analysis):
        print(plain(f"{_OUTCOMES[each.holds]:<6} {each.sentence}"))
    lines = [*errors, *(each.text for each in suspects(analysis))]
    print("", *map(plain, lines or [f"No errors. {no_suspects(analysis)}"]), sep="\n")
    if errors:
        raise StockError(
            f"{counted(len(errors), 'error')} must be corrected before the analysis can run."
        )


def import_(arguments: Namespace) -> None:
    with _analysed(arguments) as (_, analysis, notes):
        stock, folder, overwrite = analysis.stock, arguments.folder, arguments.overwrite
        stale, dropped = check_replaceable(stock, folder, overwrite=overwrite), list[str]()
        write_stock(stock, folder, overwrite, dropped.append)
        if stale:
            dropped.append(f"Deleted, as this stock has no such table: {', '.join(stale)}.")
        notes += [Note("warning", text) for text in dropped]
        for stage in (fish_per_unit, weights, natural_mortality):
            with suppress(StockError):
                stage(analysis)
        print(plain(f"Made {arguments.folder}, with {', '.join(analysis.stock.tables)}."))
        if sentence := source_sentence(analysis):
            print(sentence)


def export(arguments: Namespace) -> None:
    from yearclass.workbench.files.writers.export import export_stock

    out = Path(arguments.out)
    with _analysed(arguments) as (_, analysis, notes):
        notes += export_stock(
            analysis,
            out,
            arguments.format,
            overwrite=arguments.overwrite,
            stock_code=arguments.stock_code,
            contact=arguments.contact,
        )
        print(plain(f"Wrote {out}."))


def report(arguments: Namespace) -> None:
    from yearclass.workbench.files.writers.export import write_report

    out = Path(arguments.out)
    with _analysed(arguments) as (opened, analysis, notes):
        notes += write_report(
            analysis, out, opened.notes, overwrite=arguments.overwrite, biology=arguments.biology
        )
        print(plain(f"Wrote {out}."))
