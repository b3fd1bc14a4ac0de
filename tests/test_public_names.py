"""What programs may rely on is never taken away. Add to the list as the product grows."""

import inspect

from references import ROOT

from yearclass import engine, workbench
from yearclass.workbench.catalogue import INPUTS, SETTINGS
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
            yield f"{name} {each.name}" + f" {at}" * (each.kind is each.POSITIONAL_OR_KEYWORD)
    for setting in (*SETTINGS.values(), *fleet_settings("NAME").all):
        options = getattr(setting.kind, "options", [""])
        yield from (f"setting {setting.key} {option}".strip() for option in options)
    for name in workbench.Assessment(workbench.open_stock("bering-perch")).table_names:
        columns = getattr(INPUTS.get(name), "columns", [""])
        yield from (f"table {name} {column}".strip() for column in columns)


def test_the_public_names_are_those_promised():
    assert set(public_names()) == set(PROMISED.read_text().splitlines())
