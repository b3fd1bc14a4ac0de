"""The flags that say how to read an ambiguous file."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from functools import partial

from yearclass.workbench.files.text.options import ANSWERS, UNITS, ReadOptions


def add_read_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("for a file that is ambiguous").add_argument
    helps = {"decimal": "the file's decimal mark", "ages_in": "whether ages are in rows or columns"}
    for option, help in helps.items():
        add(
            f"--{option.replace('_', '-')}",
            action="append",
            default=[],
            type=partial(_answer, option),
            metavar=f"[NAME=]{{{','.join(ANSWERS[option])}}}",
            help=help,
        )
    add("--catch-from", metavar="NAME", help="the file, sheet or column that holds the catch")
    help = 'what a file, sheet or column holds: a table, "index" or "none"'
    add("--read", action="append", default=[], metavar="NAME=TABLE", help=help)


def _answer(option: str, text: str) -> str:
    if text.rpartition("=")[2] not in ANSWERS[option]:
        raise ArgumentTypeError(f"choose from {', '.join(ANSWERS[option])}")
    return text


def read_options(arguments: Namespace) -> ReadOptions:
    options = ReadOptions(catch_from=arguments.catch_from)
    for option in ("read", *ANSWERS):
        for answer in getattr(arguments, option):
            options = options.answered(option, answer)
    for key, _, unit in (assignment.partition("=") for assignment in arguments.set):
        if key.strip() in UNITS and unit.strip():
            options = options.answered("set", f"{key.strip()}={unit}")
    return options
