"""The yearclass command."""

import argparse
import os
import sys
from collections.abc import Iterable, Sequence

from yearclass.workbench.analysis.stages import Analysis
from yearclass.workbench.files.rows import ReadOptions
from yearclass.workbench.files.sources import SAMPLE_NAMES, Opened, open_source
from yearclass.workbench.files.tables import table_as_csv
from yearclass.workbench.numerals import Ambiguous
from yearclass.workbench.problems import Note, StockError
from yearclass.workbench.results.catalogue import named_table, table_help
from yearclass.workbench.settings.catalogue import find_setting
from yearclass.workbench.stock import Stock
from yearclass.workbench.wording import plain, quoted

_STOCK_HELP = "a sample's name, a stock folder, or a file of catch at age"


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parse(list(sys.argv[1:] if argv is None else argv))
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    try:
        arguments.command(arguments)
        sys.stdout.flush()
    except Ambiguous as error:
        flag = error.option.replace("_", "-")
        ways = " or ".join(f"--{flag} {value} ({text})" for value, text in error.choices.items())
        return _refuse(f"{error} Add {ways}.")
    except StockError as error:
        return _refuse(str(error))
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    return 0


def _refuse(message: str) -> int:
    print(f"yearclass: {plain(message)}", file=sys.stderr)
    return 1


def _parse(argv: list[str]) -> argparse.Namespace:
    stock = argparse.ArgumentParser(add_help=False)
    add = stock.add_argument
    add("--set", action="append", default=[], metavar="KEY=VALUE", help="change a setting")
    add("--scenario", action="append", default=[], metavar="NAME", help="apply a saved scenario")
    add("--decimal", choices=("point", "comma"), help="the decimal mark, if a file is ambiguous")
    add("--ages-in", choices=("rows", "columns"), help="the layout, if a file is ambiguous")

    parser = argparse.ArgumentParser(
        prog="yearclass",
        description="A terminal workbench for age-structured fish stock assessment. "
        "With no command, it opens STOCK (or the sample goa-perch) in the app.",
        usage="yearclass [COMMAND] [STOCK] [--set KEY=VALUE ...]",
    )
    parser.add_argument("--version", action="store_true", help="print the version")
    commands = parser.add_subparsers(title="commands", metavar="", prog="yearclass")

    app = commands.add_parser("open", parents=[stock], help="open a stock in the app (the default)")
    app.add_argument("stock", nargs="?", default=SAMPLE_NAMES[0], help=_STOCK_HELP)
    app.set_defaults(command=_open_app)
    commands.add_parser("samples", help="list the samples").set_defaults(command=_samples)
    run = commands.add_parser("run", parents=[stock], help="print a summary and charts")
    run.add_argument("stock", help=_STOCK_HELP)
    run.set_defaults(command=_run)
    table = commands.add_parser("table", parents=[stock], help="print one table as CSV")
    table.add_argument("stock", help=_STOCK_HELP)
    table.add_argument("name", nargs="?", help="the table; leave it out to list them")
    table.set_defaults(command=_table)

    first = argv[0] if argv else ""
    if first == "--version":
        return argparse.Namespace(command=_version)
    if first in ("-h", "--help"):
        return parser.parse_args(argv)
    if first in commands.choices:
        return commands.choices[first].parse_intermixed_args(argv[1:])
    return app.parse_intermixed_args(argv)


def _open(arguments: argparse.Namespace) -> Opened:
    options = ReadOptions(decimal=arguments.decimal, ages_in=arguments.ages_in)
    return open_source(arguments.stock, options)


def _with_changes(stock: Stock, arguments: argparse.Namespace) -> Stock:
    for name in arguments.scenario:
        stock = stock.with_scenario(name)
    changes = {}
    for assignment in arguments.set:
        key, equals, value = assignment.partition("=")
        if not equals:
            raise StockError(f"--set {quoted(assignment)} needs a value, as in --set m=0.15.")
        changes[find_setting(key.strip()).key] = value
    stock = stock.with_settings(**changes)
    unused = [key for key in changes if not find_setting(key).applies(stock)]
    _print_notes(Note("warning", f"{key} has no effect with these settings.") for key in unused)
    return stock


def _print_notes(notes: Iterable[Note]) -> None:
    for note in notes:
        print(f"{note.level}: {plain(note.text)}", file=sys.stderr)


def _version(arguments: argparse.Namespace) -> None:
    from importlib.metadata import version

    print("yearclass", version("yearclass"))


def _open_app(arguments: argparse.Namespace) -> None:
    opened = _open(arguments)
    changed = _with_changes(opened.stock, arguments)
    if not (sys.stdin.isatty() and sys.stdout.isatty()):
        raise StockError('The app needs a terminal. For a pipe, use "yearclass run" or "table".')
    from yearclass.tui.launch import launch

    launch(opened, changed)


def _samples(arguments: argparse.Namespace) -> None:
    for name in SAMPLE_NAMES:
        print(f"{name:<20}{plain(open_source(name, ReadOptions()).stock.name)}")


def _run(arguments: argparse.Namespace) -> None:
    from yearclass.workbench.cli.printing import print_results

    opened = _open(arguments)
    analysis = Analysis(_with_changes(opened.stock, arguments))
    print_results(analysis)
    _print_notes([*opened.notes, *analysis.notes])


def _table(arguments: argparse.Namespace) -> None:
    opened = _open(arguments)
    analysis = Analysis(_with_changes(opened.stock, arguments))
    if arguments.name is None:
        print("\n".join(f"{name:<22}{help}" for name, help in table_help(analysis.stock).items()))
        return
    sys.stdout.write(table_as_csv(named_table(analysis, arguments.name)))
    _print_notes([*opened.notes, *analysis.notes])
