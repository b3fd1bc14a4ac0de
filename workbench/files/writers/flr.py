"""One long CSV file that FLR's as.FLStock reads: the ages and years analysed, with N and F."""

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.workbench.core.problems import Note, StockError
from yearclass.workbench.core.stages import Analysis, optional
from yearclass.workbench.core.wording import exact, spans
from yearclass.workbench.data import biology
from yearclass.workbench.data.discards import CatchSplit, has_discards, split
from yearclass.workbench.data.settings import FISH_IN, NUMBER_UNIT, has_history
from yearclass.workbench.data.window import fish_per_unit, mean_f_ages, window
from yearclass.workbench.files.resolve.discards import ROLES
from yearclass.workbench.files.text.rows import MOST_CELLS
from yearclass.workbench.files.writers.losses import flr_range, lost_tables, lost_years
from yearclass.workbench.history import abundance
from yearclass.workbench.methods.history import history
from yearclass.workbench.methods.method import method_of

HEADER = "slot,age,year,unit,season,area,iter,data,units"
_HELD = (
    *("catch", "weights", "stock-weights", "m", "maturity", "f-before-spawning"),
    *("m-before-spawning", "given-numbers", "given-f"),
)
_Slots = dict[str, tuple[Array, str]]
"""Each slot's values, by (age, year) or by year, and its unit as FLR spells it."""


def flr_frame(analysis: Analysis) -> tuple[str, list[Note]]:
    if not has_history(analysis.stock):
        raise StockError("An FLStock needs a history of catches, which this stock lacks.")
    used, slots, lines = window(analysis), _slots(analysis), [HEADER]
    for slot, (values, unit) in slots.items():
        ages = used.ages if values.ndim == 2 else ["all"]
        lines += [
            f"{slot},{age},{year},unique,all,unique,1,{exact(value) or 'NA'},{unit}"
            for year, column in zip(used.years, np.atleast_2d(values).T.tolist(), strict=True)
            for age, value in zip(ages, column, strict=True)
        ]
    notes = _notes(analysis, slots)
    if len(lines) * HEADER.count(",") > MOST_CELLS:
        notes.append(Note("warning", "The file is too long for yearclass to open again."))
    return "\n".join([*lines, ""]), notes


def _slots(analysis: Analysis) -> _Slots:
    """Return the slots in thousands and kg, so that FLR's sums come out in tonnes."""
    run, caught = history(analysis), abundance.caught(analysis)
    thousands = fish_per_unit(analysis) / FISH_IN["thousands"]
    unknown = np.full(caught.shape, np.nan)
    weights = optional(biology.weights, analysis) or biology.Weights(unknown, unknown)
    parts = optional(split, analysis) or CatchSplit(
        np.ones(caught.shape), weights.mid_year, weights.mid_year
    )
    slots: _Slots = {}
    for name, fish, tonnes_each in (
        ("catch", caught, weights.mid_year),
        ("discards", caught * (1 - parts.landed_share), parts.discard_weights),
        ("landings", caught * parts.landed_share, parts.landings_weights),
        ("stock", run.numbers, weights.stock),
    ):
        slots[name] = (fish * tonnes_each).sum(axis=0), "t"
        slots[f"{name}.n"] = fish * thousands, "1000"
        slots[f"{name}.wt"] = tonnes_each / thousands, "kg"
    mature = optional(biology.maturity, analysis)
    return slots | {
        "m": (run.m, "m"),
        "mat": (unknown if mature is None else mature, ""),
        "harvest": (run.f, "f"),
        "harvest.spwn": (biology.input_values(analysis, "f-before-spawning"), ""),
        "m.spwn": (biology.input_values(analysis, "m-before-spawning"), ""),
    }


def _notes(analysis: Analysis, slots: _Slots) -> list[Note]:
    used, ages, tables = window(analysis), mean_f_ages(analysis), analysis.stock.tables
    plus = used.ages[-1] if used.plus_group else None
    warnings = [
        "The file has no place for the plus group or the ages of mean F. In R, set "
        + flr_range(plus, ages)
    ]
    if empty := [slot for slot, (values, _) in slots.items() if np.isnan(values).all()]:
        warnings.append(f"The stock has no values for {', '.join(empty)}: they are NA.")
    if fish_per_unit(analysis) != FISH_IN["thousands"]:
        warnings.append(f"Numbers are written in thousands, and not in {analysis[NUMBER_UNIT]}.")
    if "spawning-weights" in tables:
        warnings.append("An FLStock has no spawning weights, so its SSB uses the stock weights.")
    reported = tables["catch"].over(used.pooled_ages, used.years) if "catch" in tables else np.nan
    gaps = np.isnan(reported + np.zeros((1, len(used.years)))).any(axis=0)
    if analysis.read(method_of).allows_gaps and gaps.any():
        years = spans(np.array(used.years)[gaps].tolist())
        warnings.append(f"catch.n in {years} was not reported, so the fitted values are written.")
    stock = analysis.stock
    held = (*_HELD, *(ROLES if has_discards(stock) else ()))
    return [
        *(Note("warning", text) for text in warnings),
        *lost_years(
            stock, dict.fromkeys(held, used.years), "The file has only the years analysed."
        ),
        Note("left out", "Surveys, settings and scenarios: an FLStock has no place for them."),
        *lost_tables(stock, held, "an FLStock"),
    ]
