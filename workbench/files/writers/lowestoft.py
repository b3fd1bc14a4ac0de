"""A Lowestoft set, which FLR's readFLStock and readFLIndices open."""

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.summaries.weights import start_of_year_weights
from yearclass.workbench.core.problems import Note, StockError
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.wording import exact, plain
from yearclass.workbench.data.fleet_settings import fleet_of, fleet_settings
from yearclass.workbench.data.settings import FISH_IN, TONNES_IN
from yearclass.workbench.editable import editable
from yearclass.workbench.files.readers.lowestoft import BY_YEAR, ONE_A_YEAR, TYPE_CODES

INDEX = "index.txt"
_TUNING = "fleet.txt"
_FILES = ("caton", "canum", "weca", "west", "natmor", "matprop", "fprop", "mprop")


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
    unit = FISH_IN[stock.setting("number_unit")] * TONNES_IN[stock.setting("weight_unit")]
    products = np.where(values["catch"] == 0, 0, values["catch"] * values["weights"]).sum(axis=0)
    fishery = editable(stock, "fishery").stored().over(stock.years, ["landings"]).T
    return values | {"landings": fishery if np.isfinite(fishery).any() else products[None] * unit}


def lowestoft_files(stock: Stock) -> tuple[dict[str, str], list[Note]]:
    if "catch" not in stock.tables:
        raise StockError("A Lowestoft set needs catch at age, which this stock lacks.")
    notes = [Note("left out", "Settings and scenarios: the format has no place for them.")]
    # Quotes and # would end a title early for some readers.
    title = plain(stock.name).translate(str.maketrans("#\"'", "   ")).strip() or "Stock"
    units = {"catch": stock.setting("number_unit"), "landings": "tonnes"}
    values, files = _values(stock, notes), {}
    for (code, name), file in zip(TYPE_CODES.items(), _FILES, strict=True):
        unit = (
            stock.setting("weight_unit").replace("t", "tonnes")
            if "weights" in name
            else units.get(name)
        )
        lines = [
            f"{name} ({unit})" if unit else name,
            f"1 {code}",
            f"{stock.years[0]} {stock.years[-1]}",
            f"{stock.ages[0]} {stock.ages[-1]}",
            str(ONE_A_YEAR if name == "landings" else BY_YEAR),
        ]
        files[f"{file}.txt"] = "\n".join([*lines, *rows_of(values[name].T), ""])
    listed = [title, "1", *files]
    if fleets := [name for name in sorted(stock.tables) if name.startswith("index-")]:
        files[_TUNING] = _tuning(stock, title, fleets)
        listed += ["****", "****", _TUNING]
    kept = {*TYPE_CODES.values(), *fleets, "fishery"}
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
