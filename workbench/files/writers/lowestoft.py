"""A Lowestoft set, which FLR's readFLStock and readFLIndices open."""

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.engine.summaries.weights import start_of_year_weights
from yearclass.workbench.core.problems import Note, StockError
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.wording import exact, plain
from yearclass.workbench.data.biology import nearest_year_filled
from yearclass.workbench.data.discards import has_discards
from yearclass.workbench.data.fleet_settings import fleet_of, fleet_settings
from yearclass.workbench.data.settings import FISH_IN, TONNES_IN
from yearclass.workbench.editable import editable
from yearclass.workbench.files.readers.discards import DISCARDED, LANDED, ROLES, SHARE
from yearclass.workbench.files.readers.lowestoft import BY_YEAR, ONE_A_YEAR, TYPE_CODES

INDEX = "index.txt"
_TUNING = "fleet.txt"
_FILES = ("caton", "canum", "weca", "west", "natmor", "matprop", "fprop", "mprop")
_OF_DISCARDS, _OF_BOTH = ("diston", "disnum", "diswt"), ("totton", "totnum", "totwt")
_Data = tuple[int, str, str, Array]
"""A file's type code, its table, the part of the catch that it is of, and its values."""


def rows_of(values: Array) -> list[str]:
    return [" ".join(exact(value) or "NA" for value in row) for row in values.tolist()]


def _values(stock: Stock, notes: list[Note]) -> dict[str, Array]:
    """Each table as (age, year), with the settings that stand in for tables spread out."""
    cells = stock.ages, stock.years
    values = {
        name: editable(stock, name).stored().over(*cells) for name in [*TYPE_CODES.values()][1:]
    }
    if "stock-weights" not in stock.tables and "weights" in stock.tables:
        filled = editable(stock, "weights").sheet().table.over(*cells)
        if stock.setting("start_weights") == "rivard":
            with np.errstate(all="ignore"):
                filled = start_of_year_weights(filled, plus_group=stock.ends_in_plus)
        values["stock-weights"] = filled
        notes.append(Note("assumption", "The stock weights written are the start-of-year weights."))
    products = _tonnes(stock, values["catch"], values["weights"])
    fishery = editable(stock, "fishery").stored().over(stock.years, ["landings"]).T
    return values | {"landings": fishery if np.isfinite(fishery).any() else products}


def _tonnes(stock: Stock, fish: Array, weights: Array) -> Array:
    unit = FISH_IN[stock.setting("number_unit")] * TONNES_IN[stock.setting("weight_unit")]
    return floats(np.where(fish == 0, 0, fish * weights).sum(axis=0)[None] * unit)


def _parts(stock: Stock, values: dict[str, Array], notes: list[Note]) -> dict[str, _Data]:
    """The first three type codes are then of the landings, 21-23 of discards and 24-26 of both."""
    cells, catch = (stock.ages, stock.years), values["catch"]
    share = nearest_year_filled(stock.tables[SHARE], *cells)
    landed, discarded = (
        stock.tables[name].over(*cells) if name in stock.tables else values["weights"]
        for name in (LANDED, DISCARDED)
    )
    kept, rest = catch * share, catch * (1 - share)
    parts = {
        "landed ": (1, _FILES[:3], (_tonnes(stock, kept, landed), kept, landed)),
        "discarded ": (21, _OF_DISCARDS, (_tonnes(stock, rest, discarded), rest, discarded)),
        "total ": (24, _OF_BOTH, (values["landings"], catch, values["weights"])),
    }
    text = "canum.txt holds the landings, disnum.txt the discards, and totnum.txt their sum."
    notes.append(Note("assumption", text))
    return {
        file: (first + at, TYPE_CODES[1 + at], part, each[at])
        for part, (first, files, each) in parts.items()
        for at, file in enumerate(files)
    }


def lowestoft_files(stock: Stock) -> tuple[dict[str, str], list[Note]]:
    if "catch" not in stock.tables:
        raise StockError("A Lowestoft set needs catch at age, which this stock lacks.")
    notes = [Note("left out", "Settings and scenarios: the format has no place for them.")]
    # Quotes and # would end a title early for some readers.
    title = plain(stock.name).translate(str.maketrans("#\"'", "   ")).strip() or "Stock"
    units = {"catch": stock.setting("number_unit"), "landings": "tonnes"}
    values, files = _values(stock, notes), {}
    data = {
        file: (code, name, "", values[name])
        for (code, name), file in zip(TYPE_CODES.items(), _FILES, strict=True)
    }
    if has_discards(stock):
        data |= _parts(stock, values, notes)
    for file, (code, name, part, cells) in data.items():
        unit = (
            stock.setting("weight_unit").replace("t", "tonnes")
            if "weights" in name
            else units.get(name)
        )
        said = part + name.replace("landings", "catch") if part else name
        lines = [
            f"{said} ({unit})" if unit else said,
            f"1 {code}",
            f"{stock.years[0]} {stock.years[-1]}",
            f"{stock.ages[0]} {stock.ages[-1]}",
            str(ONE_A_YEAR if name == "landings" else BY_YEAR),
        ]
        files[f"{file}.txt"] = "\n".join([*lines, *rows_of(cells.T), ""])
    usual, further = [*files][: len(_FILES)], [*files][len(_FILES) :]
    listed = [title, "1", *usual]
    if fleets := [name for name in sorted(stock.tables) if name.startswith("index-")]:
        files[_TUNING] = _tuning(stock, title, fleets)
        listed += ["****", "****", _TUNING]
    elif further:
        listed += ["****"] * 3
    listed += further
    kept = {*TYPE_CODES.values(), *fleets, "fishery", *(ROLES if further else ())}
    if rest := [name for name in stock.tables if name not in kept]:
        notes.append(Note("left out", f"{', '.join(rest)}: the format has no place for them."))
    if not stock.ends_in_plus:
        notes.append(Note("warning", "Readers of this format take the last age as a plus group."))
    return files | {INDEX: "\n".join([*listed, ""])}, notes


def _tuning(stock: Stock, title: str, fleets: list[str]) -> str:
    lines = [title, str(100 + len(fleets))]
    for name in fleets:
        table, settings = stock.tables[name], fleet_settings(fleet_of(name))
        lines += [
            fleet_of(name),
            f"{table.columns[0]} {table.columns[-1]}",
            f"1 1 {exact(settings.start.of(stock))} {exact(settings.end.of(stock))}",
            f"{table.rows[0]} {table.rows[-1]}",
            *(f"1 {row}" for row in rows_of(table.values.T)),
        ]
    return "\n".join([*lines, ""])
