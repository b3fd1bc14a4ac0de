"""A SAM folder: the data as the method sam would fit them, and its model.cfg."""

from collections.abc import Mapping, Sequence

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.cohort.pooling import pool_numbers, pool_weights
from yearclass.workbench.core.problems import Note, StockError
from yearclass.workbench.core.stages import Analysis, optional
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.wording import exact
from yearclass.workbench.data import biology
from yearclass.workbench.data.discards import has_discards, split
from yearclass.workbench.data.fleets import timing
from yearclass.workbench.data.gears import gear_of, gears_in
from yearclass.workbench.data.settings import NUMBER_UNIT, WEIGHT_UNIT
from yearclass.workbench.data.window import window
from yearclass.workbench.files.formats.lowestoft.data import BY_YEAR, TYPE_CODES
from yearclass.workbench.files.formats.lowestoft.files import SAM_NAMES
from yearclass.workbench.files.formats.sam.config import USUAL_NAME
from yearclass.workbench.files.resolve.discards import ROLES
from yearclass.workbench.files.writers.losses import (
    filled_in,
    has_gaps,
    lost_tables,
    lost_years,
    years_given,
)
from yearclass.workbench.files.writers.lowestoft import rows_of, unscaled, uses_rivard
from yearclass.workbench.files.writers.sam_config import config_text
from yearclass.workbench.methods.sam.inputs import VARIANCE, WEIGHTING
from yearclass.workbench.methods.sam.observed import Observed, observed
from yearclass.workbench.methods.sam.unsupported import UNSUPPORTED
from yearclass.workbench.methods.settings import FIXED

_CODES = {role: code for code, role in TYPE_CODES.items()}


def sam_files(stock: Stock) -> tuple[dict[str, str], list[Note]]:
    if "catch" not in stock.tables:
        raise StockError("A SAM folder needs catch at age, which this stock lacks.")
    analysis = Analysis(stock.with_settings(method="sam"))
    catch, *surveys = fleets = observed(analysis)
    if not surveys:
        raise StockError("A SAM folder needs a survey in use. Add one, or export a Lowestoft set.")
    notes = _left_out(stock, fleets)
    files = _data_files(analysis, catch, notes)
    files["survey.dat"] = _surveys(analysis, "Surveys", {s.fleet: s.values for s in surveys})
    weights = {fleet.fleet: _weights(analysis, fleet) for fleet in fleets}
    if np.isfinite(of_catch := weights.pop(catch.fleet)).any():
        title = "Weights of the observations in cn.dat"
        files["cn_weight.dat"] = _data(analysis, title, 2, of_catch, _catch_years(analysis, catch))
    if any(np.isfinite(each).any() for each in weights.values()):
        files["survey_weight.dat"] = _surveys(analysis, "Weights of the surveys' values", weights)
    return files | {USUAL_NAME: config_text(analysis, notes)}, notes


def _left_out(stock: Stock, fleets: Sequence[Observed]) -> list[Note]:
    kept = {*SAM_NAMES.values(), *(fleet.table for fleet in fleets)}
    kept |= {f"{kind}-{fleet.fleet}" for kind in (WEIGHTING, VARIANCE) for fleet in fleets}
    kept |= {*ROLES} if has_discards(stock) else set()
    kept |= {name for name in stock.tables if gear_of(name) in _gears_with_catch(stock)}
    text = "Scenarios, and the settings of forecasts and of other methods"
    notes = [Note("left out", f"{text}: a SAM folder has no place for them.")]
    notes += lost_tables(stock, kept, "a SAM folder")
    if FIXED.of(stock):
        text = "model.cfg cannot hold fixed parameters, so SAM will estimate them."
        notes.append(Note("warning", text))
    if unmet := UNSUPPORTED.of(stock):
        notes.append(
            Note(
                "warning",
                f"The export leaves out unsupported SAM options: {UNSUPPORTED.kind.write(unmet)}.",
            )
        )
    return notes


def _catch_years(analysis: Analysis, catch: Observed) -> range:
    """SAM takes the tables of the catch to start in the model's first year."""
    years = window(analysis).years
    return range(years.start, min(catch.years.stop, years.stop))


def _data(analysis: Analysis, title: str, code: int, values: Array, years: range) -> str:
    """Return the text of a data file. `years` start in the first year analysed."""
    ages = window(analysis).ages
    head = [title, f"1 {code}", f"{years[0]} {years[-1]}", f"{ages[0]} {ages[-1]}", str(BY_YEAR)]
    return "\n".join([*head, *rows_of(values.T[: len(years)]), ""])


def _with_later_years(analysis: Analysis, name: str, values: Array) -> Array:
    """Add the years that a table gives past those analysed. SAM skips them, but a forecast may not.

    Weights for later years cannot be pooled, as there is no catch to pool them by.
    """
    stock, used = analysis.stock, window(analysis)
    later = range(used.years.stop, max(years_given(stock, name), default=0) + 1)
    if not later or (name == "stock-weights" and used.pooled_ages != used.ages):
        return values
    return np.hstack([values, stock.tables[name].over(used.ages, later)])


def _biology(analysis: Analysis, notes: list[Note]) -> dict[str, Array]:
    """Return the tables of biology by SAM's file names. Weights are in the stock's own unit."""
    m = biology.natural_mortality(analysis)
    weights, maturity = optional(biology.weights, analysis), optional(biology.maturity, analysis)
    for what, known in (("weights", weights), ("maturity", maturity)):
        if known is None:
            notes.append(Note("warning", f"The stock lacks {what}, which SAM needs: 1 is written."))
    return {
        "cw": unscaled(analysis, weights.mid_year) if weights else np.ones_like(m),
        "sw": unscaled(analysis, weights.stock) if weights else np.ones_like(m),
        "nm": m,
        "mo": np.ones_like(m) if maturity is None else maturity,
        **{name: biology.input_values(analysis, SAM_NAMES[name]) for name in ("pf", "pm")},
    }


def _gears_with_catch(stock: Stock) -> list[str]:
    gears = gears_in(stock.tables)
    return [gear for gear in gears if np.isfinite(stock.tables[f"catch-{gear}"].values).any()]


def _gear_values(analysis: Analysis, gear: str, total: Array) -> dict[str, Array]:
    """Return a gear's catch and weights by SAM's file names, pooled as the total is."""
    used, tables = window(analysis), analysis.stock.tables
    cells, count = (used.pooled_ages, used.years), len(used.ages)
    catch = tables[f"catch-{gear}"].over(*cells)
    values = {"cn": np.where(np.isnan(total), np.nan, pool_numbers(catch, count))}
    if weights := tables.get(f"weights-{gear}"):
        values["cw"] = weights.over(*cells)
        if used.pooled_ages != used.ages:
            values["cw"] = pool_weights(values["cw"], np.nan_to_num(catch), count)
    return values


def _data_files(analysis: Analysis, catch: Observed, notes: list[Note]) -> dict[str, str]:
    used, fished = window(analysis), _catch_years(analysis, catch)
    # A zero is missing to SAM, but other methods need it.
    zero = analysis.stock.tables[catch.table].over(used.ages, used.years) == 0
    values = {"cn": np.where(zero & np.isnan(catch.values), 0, catch.values)}
    values |= _biology(analysis, notes)
    weight = analysis[WEIGHT_UNIT].replace("t", "tonnes")
    units = {"cn": analysis[NUMBER_UNIT], "cw": weight, "sw": weight}
    files, written = {}, dict.fromkeys(ROLES if has_discards(analysis.stock) else (), fished)
    for name, role in SAM_NAMES.items():
        title = f"{role} ({units[name]})" if name in units else role
        cells, written[role] = values[name], fished
        if name not in ("cn", "cw"):
            cells = _with_later_years(analysis, role, cells)
            written[role] = range(used.years.start, used.years.start + cells.shape[1])
        files[f"{name}.dat"] = _data(analysis, title, _CODES[role], cells, written[role])
    for gear in _gears_with_catch(analysis.stock):
        for name, cells in _gear_values(analysis, gear, values["cn"]).items():
            title = f"{(role := SAM_NAMES[name])}-{gear} ({units[name]})"
            files[f"{name}_{gear}.dat"] = _data(analysis, title, _CODES[role], cells, fished)
    why = "In a SAM folder, these tables end with the years analysed or with the catch."
    notes += lost_years(analysis.stock, written, why)
    filled = [name for name in written if has_gaps(analysis.stock, name, fished)]
    if uses_rivard(analysis.stock) and "weights" in filled:
        filled.append("stock-weights")
    # A year past the catch then does more than repeat the one before.
    if used.years != fished and (uses_rivard(analysis.stock) or used.pooled_ages != used.ages):
        filled.append("stock-weights")
    notes += filled_in(filled)
    share, landed, discarded = np.ones_like(values["cw"]), values["cw"], values["cw"]
    if parts := optional(split, analysis):
        share, landed = parts.landed_share, unscaled(analysis, parts.landings_weights)
        discarded = unscaled(analysis, parts.discard_weights)
    else:
        text = "lf.dat, lw.dat and dw.dat take the whole catch as landed."
        notes.append(Note("warning" if analysis.read(has_discards) else "assumption", text))
    return files | {
        "lf.dat": _data(analysis, "Share landed", 2, share, fished),
        "lw.dat": _data(analysis, f"Landed weights ({weight})", 3, landed, fished),
        "dw.dat": _data(analysis, f"Discarded weights ({weight})", 3, discarded, fished),
    }


def _weights(analysis: Analysis, fleet: Observed) -> Array:
    """Return the weight of each of a fleet's observations in the fit, or NaN where it has none."""
    names = [f"{kind}-{fleet.fleet}" for kind in (VARIANCE, WEIGHTING)]
    tables = list(filter(None, map(analysis.table, names)))
    if len(tables) > 1:
        raise StockError(f"{fleet.fleet} has both {' and '.join(names)}. Clear one of them.")
    for table in tables:
        return table.over(fleet.ages or table.rows[:1], window(analysis).years)
    return np.full(fleet.values.shape, np.nan)


def _surveys(analysis: Analysis, title: str, values: Mapping[str, Array]) -> str:
    used, lines = window(analysis).years, [title, str(100 + len(values))]
    for fleet in observed(analysis)[1:]:
        years = range(max(fleet.years.start, used.start), min(fleet.years.stop, used.stop))
        ages, name = fleet.ages or [-1], fleet.fleet
        lines += [
            # SAM knows a fleet's name by a first letter from A to Z, or a #.
            name if name[0].isascii() and name[0].isalpha() else f"#{name}",
            f"{years[0]} {years[-1]}",
            " ".join(["1 1", *map(exact, timing(analysis, name))]),
            f"{ages[0]} {ages[-1]}",
            *(
                f"1 {row}"
                for row in rows_of(values[name].T[years.start - used.start :][: len(years)])
            ),
        ]
    return "\n".join([*lines, ""])
