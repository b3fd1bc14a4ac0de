"""A Lowestoft set, which FLR's readFLStock and readFLIndices open."""

from contextlib import suppress

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.engine.summaries.weights import start_of_year_weights
from yearclass.workbench.core.problems import Note, StockError
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import tidied
from yearclass.workbench.core.wording import exact, plain, spans
from yearclass.workbench.data.biology import nearest_year_filled, tonnes_per_unit, weights
from yearclass.workbench.data.discards import has_discards
from yearclass.workbench.data.fleet_settings import fleet_of, fleet_settings
from yearclass.workbench.data.settings import (
    FISH_IN,
    MEAN_F_FROM,
    MEAN_F_TO,
    OLDEST,
    START_WEIGHTS,
    TONNES_IN,
    ages_used,
    has_plus_group,
    years_used,
)
from yearclass.workbench.data.window import window
from yearclass.workbench.editable import editable
from yearclass.workbench.files.formats.lowestoft.data import BY_YEAR, ONE_A_YEAR, TYPE_CODES
from yearclass.workbench.files.resolve.discards import DISCARDED, LANDED, ROLES, SHARE
from yearclass.workbench.files.writers.losses import (
    filled_in,
    flr_range,
    has_gaps,
    lost_tables,
    lost_years,
)

INDEX = "index.txt"
_TUNING = "fleet.txt"
_FILES = ("caton", "canum", "weca", "west", "natmor", "matprop", "fprop", "mprop")
_OF_DISCARDS, _OF_BOTH = ("diston", "disnum", "diswt"), ("totton", "totnum", "totwt")
_Data = tuple[int, str, str, Array]
"""A file's type code, its table, the part of the catch that it is of, and its values."""


def rows_of(values: Array) -> list[str]:
    return [" ".join(exact(value) or "NA" for value in row) for row in values.tolist()]


def unscaled(analysis: Analysis, tonnes: Array) -> Array:
    """Return weights in the stock's own unit, from tonnes for one unit of numbers."""
    return tidied(tonnes / tonnes_per_unit(analysis), 14)


def uses_rivard(stock: Stock) -> bool:
    return START_WEIGHTS.is_at("rivard")(stock)


def _start_weights(stock: Stock) -> Array:
    """Rivard's weights depend on the cells around, so the cells analysed are as in the analysis."""
    table = editable(stock, "weights").stored()
    if not uses_rivard(stock):
        return table.over(stock.ages, stock.years)
    values = nearest_year_filled(table, stock.ages, stock.years)
    with np.errstate(all="ignore"), suppress(StockError):
        values = start_of_year_weights(values, plus_group=has_plus_group(stock))
        used = window(analysis := Analysis(stock))
        own = used.table(unscaled(analysis, weights(analysis).stock))
        ages = [min(age, used.ages[-1]) if age in used.pooled_ages else age for age in stock.ages]
        analysed = own.over(ages, stock.years)
        values = np.where(np.isnan(analysed), values, analysed)
    return values


def _values(stock: Stock, notes: list[Note]) -> dict[str, Array]:
    """Return each table as (age, year). A setting that stands in for a table is spread out."""
    cells = stock.ages, stock.years
    values = {
        name: editable(stock, name).stored().over(*cells) for name in [*TYPE_CODES.values()][1:]
    }
    if "stock-weights" not in stock.tables and "weights" in stock.tables:
        values["stock-weights"] = _start_weights(stock)
        notes.append(Note("assumption", "The stock weights written are the start-of-year weights."))
    products = _tonnes(stock, values["catch"], values["weights"])
    fishery = editable(stock, "fishery").stored().over(stock.years, ["landings"]).T
    return values | {"landings": fishery if np.isfinite(fishery).any() else products}


def _tonnes(stock: Stock, fish: Array, each: Array) -> Array:
    unit = FISH_IN[stock.setting("number_unit")] * TONNES_IN[stock.setting("weight_unit")]
    return floats(np.where(fish == 0, 0, fish * each).sum(axis=0)[None] * unit)


def _parts(stock: Stock, values: dict[str, Array], notes: list[Note]) -> dict[str, _Data]:
    """Split the catch into files: type codes 1-3 are landings, 21-23 discards and 24-26 both."""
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
        said = part + ("catch" if name == "landings" else name) if part else name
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
    return files | {INDEX: "\n".join([*listed, ""])}, notes + _losses(stock, fleets)


def _losses(stock: Stock, fleets: list[str]) -> list[Note]:
    held = [*[*TYPE_CODES.values()][1:], *(ROLES if has_discards(stock) else ())]
    notes = lost_tables(stock, [*held, *fleets, "fishery"], "the format")
    if fishery := stock.tables.get("fishery"):
        lost = [str(column) for column in fishery.columns if column != "landings"]
        landed = np.array(fishery.rows)[fishery.over(fishery.rows, ["landings"])[:, 0] >= 0]
        if years := [year for year in landed.tolist() if year not in stock.years]:
            lost.append(f"landings for {spans(years)}")
        if lost:
            text = f"fishery ({', '.join(lost)}): the format has no place for them."
            notes.append(Note("left out", text))
    # readFLStock empties each table whose years are not those of the stock weights.
    why = "FLR needs every file of a Lowestoft set to have the years of the catch."
    notes += lost_years(stock, dict.fromkeys(held, stock.years), why)
    filled = [SHARE] if has_gaps(stock, SHARE, stock.years) else []
    if uses_rivard(stock) and (
        has_gaps(stock, "weights", stock.years) or years_used(stock).stop < stock.years.stop
    ):
        filled.append("stock-weights")
    notes += filled_in(filled)
    is_cut_short = ages_used(stock).stop < stock.ages.stop  # The files hold all the ages.
    is_plus = has_plus_group(stock) or (is_cut_short and stock.ends_in_plus)
    plus = stock.ages[-1] if is_plus else None
    mean_f = range(MEAN_F_FROM.of(stock), MEAN_F_TO.of(stock) + 1)
    warnings = [
        "The format has no place for the plus group or the ages of mean F. After readFLStock, set "
        + flr_range(plus, mean_f)
    ]
    if plus is None:
        warnings.append(
            f"Age {stock.ages[-1]} is not a plus group, but SAM and yearclass assume one in this "
            f"format. In yearclass, set oldest={OLDEST.of(stock)}."
        )
    for name in fleets:
        if (table := stock.tables[name]).plus and table.rows[-1] != plus:
            warnings.append(
                f"The format cannot mark age {table.rows[-1]} of {name} as a plus group."
            )
    return notes + [Note("warning", text) for text in warnings]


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
