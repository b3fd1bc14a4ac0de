"""What programs may rely on is never taken away. Add to the list as the product grows."""

import inspect

from references import ROOT
from result_columns import result_columns

from yearclass import engine, workbench
from yearclass.workbench.catalogue import INPUTS, SETTINGS
from yearclass.workbench.cli.main import parsers
from yearclass.workbench.data.fleet_settings import fleet_settings

PROMISED = ROOT / "tests" / "fixtures" / "public-names.txt"
METHODS = {
    workbench.Stock: ("setting", "with_settings", "with_cells", "with_scenario", "with_table"),
    workbench.Assessment: ("table", "export", "report"),
}


def public_names():
    things = {name: getattr(each, name) for each in (engine, workbench) for name in each.__all__}
    for owner, names in METHODS.items():
        things |= {f"{owner.__name__}.{name}": getattr(owner, name) for name in names}
    for name, thing in things.items():
        for at, each in enumerate(inspect.signature(thing).parameters.values()):
            place = f" {at}" if each.kind is each.POSITIONAL_OR_KEYWORD else ""
            yield f"{name} {each.name}{place}"
    for setting in (*SETTINGS.values(), *fleet_settings("NAME").all):
        options = getattr(setting.kind, "options", [""])
        yield from (f"setting {setting.key} {option}".strip() for option in options)
    for name in workbench.Assessment(workbench.open_stock("bering-perch")).table_names:
        columns = getattr(INPUTS.get(name), "columns", [""])
        yield from (f"table {name} {column}".strip() for column in columns)
    for name, columns in result_columns().items():
        assert columns, f"Add a stock that gives {name} to result_columns.py."
        yield from (f"column {name} {column}" for column in columns)
    yield from command_line()


def command_line():
    main, commands = parsers()
    yield from (f"command {flag}" for each in main._actions for flag in each.option_strings)
    for name, parser in commands.items():
        places = [each.dest for each in parser._actions if not each.option_strings]
        yield f"command {name}"
        yield from (f"command {name} {each.upper()} {at}" for at, each in enumerate(places))
        for each in parser._actions:
            for flag in each.option_strings:
                yield from (f"command {name} {flag} {c}".strip() for c in each.choices or [""])


def test_the_public_names_are_those_promised(shared_fits, short_runs):
    assert set(public_names()) == set(PROMISED.read_text().splitlines())
