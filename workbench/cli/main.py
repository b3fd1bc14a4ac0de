"""The yearclass command: its arguments and its error messages."""

import argparse
import importlib.util
import os
import shlex
import sys
from collections.abc import Callable, Sequence
from functools import partial

from yearclass.workbench.cli import commands
from yearclass.workbench.cli.reading import add_read_flags, read_options
from yearclass.workbench.core.memory import enough_memory
from yearclass.workbench.core.numerals import Ambiguous
from yearclass.workbench.core.problems import Exists, StockError
from yearclass.workbench.core.wording import plain
from yearclass.workbench.drawing.glyphs import in_c_locale, needs_ascii
from yearclass.workbench.files.sources import SAMPLE_NAMES

_STOCK_HELP = "a sample's name, a stock folder, or a file or folder to import"


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parse(list(sys.argv[1:] if argv is None else argv))
    plain_bytes = in_c_locale() and arguments.command is commands.run
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace", encoding="ascii" if plain_bytes else None)
    try:
        with enough_memory():
            arguments.command(arguments)
        sys.stdout.flush()
    except Ambiguous as error:
        flag, choices = error.option.replace("_", "-"), error.choices.items()
        ways = " or ".join(f"--{flag} {shlex.quote(value)} ({text})" for value, text in choices)
        return _refuse(f"{error} Add {ways}.")
    except Exists as error:
        return _refuse(f"{error} Add --overwrite to replace it.")
    except StockError as error:
        return _refuse(str(error))
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        return _refuse(f"{error.strerror}.")
    except KeyboardInterrupt:
        return 130
    return 0


def _refuse(message: str) -> int:
    print(f"yearclass: {plain(message)}", file=sys.stderr)
    return 1


def _stock_options() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(add_help=False)
    add = parser.add_argument
    add("--set", action="append", default=[], metavar="KEY=VALUE", help="change a setting")
    add("--scenario", action="append", default=[], metavar="NAME", help="apply a saved scenario")
    add_read_flags(parser)
    return parser


def parsers() -> tuple[argparse.ArgumentParser, dict[str, argparse.ArgumentParser]]:
    """Return the main parser, and each command's by name."""
    parser = argparse.ArgumentParser(
        prog="yearclass",
        description="A terminal workbench for age-structured fish stock assessment. "
        "With no command, it opens STOCK (or the sample goa-perch) in the app.",
        usage="yearclass [COMMAND] [STOCK] [--set KEY=VALUE ...] [--scenario NAME]",
        epilog="yearclass COMMAND --help lists a command's options.",
    )
    parser.add_argument("--version", action="store_true", help="print the version")
    by_name = parser.add_subparsers(title="commands", metavar="", prog="yearclass")
    shared = _stock_options()

    def command(
        name: str, run: Callable[[argparse.Namespace], None], help: str
    ) -> Callable[..., object]:
        each = by_name.add_parser(name, parents=[shared], help=help, description=help)
        each.set_defaults(command=run)
        optional = {"nargs": "?", "default": SAMPLE_NAMES[0]} if name == "open" else {}
        each.add_argument("stock", help=_STOCK_HELP, **optional)  # type: ignore[arg-type]
        if name in ("open", "run"):
            help = "draw with ASCII alone, for fonts without braille"
            each.add_argument("--ascii", action="store_true", default=needs_ascii(), help=help)
        if name in ("open", "table", "report"):
            help = "an earlier stock or a scenario to compare with, step by step (the bridge)"
            each.add_argument("--since", metavar="OLD", help=help)
        if name != "open":
            more = ", and all the years" if name == "run" else ""
            help = f"print every assumption and note{more}"
            each.add_argument("--verbose", action="store_true", help=help)
        if name in ("import", "export", "report"):
            each.add_argument("--overwrite", action="store_true", help="replace existing files")
        return each.add_argument

    add = command("open", _open_app, "open a stock in the app (the default)")
    add("--no-mouse", action="store_true", help="leave the mouse to the terminal")
    help = "colours for a dark or light terminal, or the terminal's own 16 (default: detected)"
    add("--colours", "--colors", choices=("dark", "light", "16"), help=help)
    by_name.add_parser("samples", help="list the samples").set_defaults(command=commands.samples)
    command("run", commands.run, "print a summary and charts")
    add = command("table", commands.table, "print one table as CSV")
    add("name", nargs="?", help="the table's name; leave it out to list the tables")
    command("check", commands.check, "print the diagnostics, errors and suspected typing errors")
    command("import", commands.import_, "make a stock folder from data files")(
        "folder", help="a new or empty folder, or with --overwrite a stock folder"
    )
    add = command("export", commands.export, "write CSV, xlsx, Lowestoft, SAM, FLR or ICES files")
    help = "a folder, NAME.xlsx, FLR's NAME.csv, Lowestoft's index.txt, SAM's model.cfg"
    add("out", help=f"{help}, or NAME.xml for ICES's Standard Graphs (sag)")
    add(
        "--format",
        choices=("csv", "xlsx", "lowestoft", "sam", "flr", "sag"),
        help="the format to write (default: chosen from the name of out)",
    )
    add("--stock-code", default="", metavar="CODE", help="for Standard Graphs, such as sol.27.4")
    add("--contact", default="", metavar="EMAIL", help="for Standard Graphs, the contact person")
    add = command("report", commands.report, "write an HTML report")
    add("out", help="the file to write")
    add("--biology", action="store_true", help="add the life table and other biology results")
    return parser, by_name.choices


def _parse(argv: list[str]) -> argparse.Namespace:
    parser, by_name = parsers()
    first = argv[0] if argv else ""
    if first == "--version":
        return argparse.Namespace(command=commands.version)
    if first in ("-h", "--help"):
        return parser.parse_args(argv)
    name, rest = (first, argv[1:]) if first in by_name else ("open", argv)
    return by_name[name].parse_intermixed_args(rest)


def _open_app(arguments: argparse.Namespace) -> None:
    if importlib.util.find_spec("termios") is None:
        raise StockError(
            "The app needs Linux or macOS. On Windows, run it in WSL or over SSH. "
            'The other commands, such as "yearclass run", work here.'
        )
    if not (sys.stdin.isatty() and sys.stdout.isatty()):
        raise StockError('The app needs a terminal. For a pipe, use "yearclass run" or "table".')
    from yearclass.tui.launch import launch

    launch(
        arguments.stock,
        read_options(arguments),
        partial(commands.with_changes, arguments),
        ascii_only=arguments.ascii,
        mouse=not arguments.no_mouse,
        colours=arguments.colours,
        since=arguments.since,
    )
