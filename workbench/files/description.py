"""Reads and writes stock.toml, which holds a stock's name, source, settings and scenarios."""

import math
import re
import tomllib
from collections.abc import Mapping
from typing import Any

from yearclass.workbench.catalogue import SETTINGS, find_input, find_setting
from yearclass.workbench.core.patch import Patch
from yearclass.workbench.core.problems import Cell, StockError, unknown
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.files.text.options import ReadOptions
from yearclass.workbench.files.text.tables import parse_table, table_as_csv

FORMAT = 1
STOCK_FILE = "stock.toml"

_KEYS = {
    "format": int,
    "name": str,
    "source": str,
    "assumed": dict,
    "settings": dict,
    "scenarios": dict,
}
_SCENARIO_KEYS = {"settings": dict, "cells": dict, "tables": dict}
_DEFAULT = "default"
_COMMENTED = re.compile(r"""(?m)^((?:[^#"'\n]|"(?:[^"\\\n]|\\.)*"|'[^'\n]*')*)(#.*)""")
_OUR_CSV = ReadOptions(decimal="point", ages_in="rows")


def read_description(text: str) -> dict[str, Any]:
    """Return the fields of a `Stock`, except for its tables."""
    try:
        described = tomllib.loads(text)
        version = described.get("format")
        if isinstance(version, int) and version > FORMAT:
            raise StockError(
                f"it has format {version}, and this yearclass reads up to {FORMAT}. "
                "Upgrade yearclass to open it."
            )
        _check_keys(described, _KEYS, "[settings]")
        if described.pop("format", None) != FORMAT:
            raise StockError(f'its first line should be "format = {FORMAT}".')
        given = _read_settings(described.get("settings", {})).items()
        reasons = described.get("assumed", {}).items()
        return described | {
            "settings": {key: value for key, value in given if value is not None},
            "assumed": {find_input(name).name: str(reason) for name, reason in reasons},
            "scenarios": read_scenarios(described.get("scenarios", {})),
        }
    except (ValueError, RecursionError) as error:
        raise StockError(f"{STOCK_FILE}: {error}") from None


def _check_keys(section: Mapping[str, object], keys: Mapping[str, type], settings: str) -> None:
    for key, value in section.items():
        if key in SETTINGS:
            raise StockError(f'"{key}" belongs under {settings}.')
        if key not in keys:
            raise unknown("key", key, keys)
        if not isinstance(value, keys[key]):
            wanted = {int: "a whole number", str: "text in quotes", dict: f"a section, [{key}]"}
            raise StockError(f'"{key}" must be {wanted[keys[key]]}.')


def _read_settings(given: Mapping[str, object]) -> dict[str, object]:
    # TOML reads a fleet's unquoted key, ibts.start, as a section.
    fleets = {name: each for name, each in given.items() if isinstance(each, dict)}
    for name, each in fleets.items():
        if name in SETTINGS and not any(field.isalpha() for field in each):
            raise StockError(f"{name} cannot be given by label here. Write a value or a [list].")
    given = {key: value for key, value in given.items() if key not in fleets} | {
        f"{name}.{field}": value for name, each in fleets.items() for field, value in each.items()
    }
    return {
        find_setting(key).key: None if value == _DEFAULT else find_setting(key).read(value)
        for key, value in given.items()
    }


def read_scenarios(stored: Mapping[str, Any]) -> dict[str, Patch]:
    scenarios = {}
    for name, section in stored.items():
        try:
            if not isinstance(section, dict):
                raise StockError(f"it must be a section, [scenarios.{name}.settings].")
            _check_keys(section, _SCENARIO_KEYS, f"[scenarios.{name}.settings]")
            scenarios[name] = read_changes(section)
        except StockError as error:
            raise StockError(f'in the scenario "{name}", {error}') from None
    return scenarios


def read_changes(stored: Mapping[str, Any]) -> Patch:
    tables = stored.get("tables", {}).items()
    return Patch(
        settings=_read_settings(stored.get("settings", {})),
        cells={name: _read_cells(name, cells) for name, cells in stored.get("cells", {}).items()},
        tables={
            name: parse_table(str(text), name, find_input(name), _OUR_CSV)[0] if text else None
            for name, text in tables
        },
    )


def _read_cells(name: str, cells: object) -> dict[Cell, float]:
    declared = find_input(name)
    if not isinstance(cells, list) or not all(
        isinstance(cell, list)
        and len(cell) == 3
        and all(isinstance(c, int | str) for c in cell[:2])
        for cell in cells
    ):
        raise StockError(f"the cells of {name} must be a list like [[14, 1979, 88]].")
    return {
        (row, column): math.nan if value == "NA" else declared.kind(column).read(value)
        for row, column, value in cells
    }


def stored_changes(patch: Patch) -> dict[str, Any]:
    """Return a patch's settings, cells and tables as plain values that `read_changes` reads."""
    stored = {
        "settings": _stored_settings(patch.settings),
        "cells": {
            name: [[*cell, "NA" if math.isnan(value) else value] for cell, value in cells.items()]
            for name, cells in patch.cells.items()
        },
        "tables": {name: table_as_csv(t) if t else "" for name, t in patch.tables.items()},
    }
    return {key: part for key, part in stored.items() if part}


def _stored_settings(settings: Mapping[str, object]) -> dict[str, object]:
    def stored(value: object) -> object:
        if isinstance(value, tuple):
            return value[0] if len(value) == 1 else list(value)
        return _DEFAULT if value is None else value

    return {key: stored(settings[key]) for key in (*SETTINGS, *settings) if key in settings}


def description(stock: Stock, existing: str) -> str:
    """Return the text of stock.toml, keeping the comments and layout of the existing text."""
    import tomlkit

    try:
        document = tomlkit.parse(existing)
    except ValueError:
        document = tomlkit.document()
    scenarios = {name: stored_changes(patch) for name, patch in stock.scenarios.items()}
    for tables in (scenario.get("tables", {}) for scenario in scenarios.values()):
        tables |= {name: tomlkit.string(text, multiline=True) for name, text in tables.items()}
    wanted = {
        "format": FORMAT,
        "name": stock.name,
        "source": stock.source,
        "assumed": dict(stock.assumed),
        "settings": _stored_settings(stock.settings),
        "scenarios": scenarios,
    }
    _update(document, {key: value for key, value in wanted.items() if value or key == "name"})
    # TOML 1.0 has no \e, which tomlkit writes for the escape character.
    text = re.sub(r"(?<!\\)((?:\\\\)*)\\e", r"\1\\u001b", tomlkit.dumps(document))
    return text + _lost_comments(existing, text)


def _lost_comments(old: str, new: str) -> str:
    """Return the lines whose key has gone but that had a comment, each commented out."""
    lost = [
        found[0].strip() if not found[1].strip() else f"# {found[0].strip()}"
        for found in _COMMENTED.finditer(old)
        if found[2].strip() not in new
    ]
    return "\n" + "\n".join(lost) + "\n" if lost else ""


def _update(section: Any, wanted: Mapping[str, object]) -> None:
    # A fleet's unquoted key, ibts.start, is a section, and stays one.
    fleets = {key for key in section if key not in wanted and isinstance(section[key], dict)}
    nested: dict[str, Any] = {}
    for key, value in wanted.items():
        fleet, point, field = key.partition(".")
        if point and fleet in fleets and key not in section and not isinstance(value, dict):
            nested.setdefault(fleet, {})[field] = value
        else:
            nested[key] = value
    wanted = nested
    for key in [key for key in section if key not in wanted]:
        del section[key]
    for key, value in wanted.items():
        if isinstance(value, dict) and isinstance(section.get(key), dict):
            _update(section[key], value)
        elif section.get(key) not in (value, [value]):
            section[key] = value
