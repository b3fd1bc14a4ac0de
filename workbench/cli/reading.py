"""The flags that settle an ambiguous file."""

from argparse import ArgumentParser, Namespace

from yearclass.workbench.files.options import ReadOptions


def add_read_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("for a file that is ambiguous").add_argument
    add("--decimal", choices=("point", "comma"), help="its decimal mark")
    add("--ages-in", choices=("rows", "columns"), help="its layout")
    add("--catch-from", metavar="NAME", help="the sheet or file that holds the catch")
    help = 'what a file, sheet or column holds: a table, "index" or "none"'
    add("--read", action="append", default=[], metavar="NAME=TABLE", help=help)


def read_options(arguments: Namespace) -> ReadOptions:
    options = ReadOptions(
        decimal=arguments.decimal, ages_in=arguments.ages_in, catch_from=arguments.catch_from
    )
    for answer in arguments.read:
        options = options.answered("read", answer)
    return options
