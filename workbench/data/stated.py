"""The observed values in a table of biology, as distinct from placeholders and filled values."""

from dataclasses import dataclass, replace

import numpy as np

from yearclass.engine.arrays import Mask
from yearclass.workbench.core.layouts import ByAge
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import Table, differing
from yearclass.workbench.data.inputs import INPUTS, LANDED_SHARE, by_age
from yearclass.workbench.data.settings import LAST_YEAR, WEIGHT_UNIT
from yearclass.workbench.data.window import window
from yearclass.workbench.data.yearly import years_with_values

_BIOLOGY = [each for each in INPUTS if isinstance(each, ByAge) and each.fills_gaps]
_STAND_INS = {
    "weights": ("stock-weights",),
    "stock-weights": ("weights",),
    "spawning-weights": ("stock-weights", "weights"),
    "landings-weights": ("weights", "stock-weights"),
    "discard-weights": ("weights", "stock-weights"),
}


@dataclass(frozen=True)
class ObservedBiology:
    """A table by year, with NaN in each cell that is no measurement.

    A weight of zero means that there were no such fish, and so does a landed share of no catch.
    """

    name: str
    table: Table
    known: Mask
    """(age, year): where the table has an observed value, among the ages and years analysed."""
    last_year: int
    """The last year analysed whose values are not carried forward."""
    repeated: list[int]
    """The years after the last catch whose columns only repeat that year's."""


def is_weight(name: str) -> bool:
    return by_age(name).unit is WEIGHT_UNIT


def last_catch_year(stock: Stock) -> int:
    """Return the last year analysed that has a catch."""
    caught = years_with_values(stock.tables[stock.years_table])
    return min([LAST_YEAR.of(stock), *caught[-1:]])


def observed_biology(analysis: Analysis, name: str) -> ObservedBiology | None:
    """Return the observed values of a quantity, or None if it does not vary by year."""
    present = (each for each in (name, *_STAND_INS.get(name, ())) if analysis.table(each))
    return _stated_tables(analysis).get(next(present, name))


@stage
def _stated_tables(analysis: Analysis) -> dict[str, ObservedBiology]:
    found = {}
    for declared in _BIOLOGY:
        table = analysis.table(declared.name)
        is_overridden = declared.setting and analysis.read(declared.setting.is_set)
        if table and not table.same_every_year and not is_overridden:
            found[declared.name] = _stated(analysis, declared.name, table)
    return found


def _stated(analysis: Analysis, name: str, whole: Table) -> ObservedBiology:
    used, last_catch = window(analysis), analysis.read(last_catch_year)
    repeated = _repeats_of(last_catch, whole, used.pooled_ages)
    values = np.where(np.isin(whole.columns, repeated), np.nan, whole.values)
    if is_weight(name):
        values[values == 0] = np.nan
    if name == LANDED_SHARE.name and (catch := analysis.table("catch")):
        values[catch.over(whole.rows, whole.columns) == 0] = np.nan
    table = replace(whole, values=values)
    known = np.isfinite(table.over(used.pooled_ages, used.years))
    known[len(used.ages) - 1] = known[len(used.ages) - 1 :].any(axis=0)
    own = [year for year in years_with_values(whole) if year <= last_catch]
    own = [year for year in own + years_with_values(table) if year in used.years]
    return ObservedBiology(
        name, table, known[: len(used.ages)], max(own, default=used.years[-1]), repeated
    )


def _repeats_of(year: int, table: Table, ages: range) -> list[int]:
    later = [each for each in years_with_values(table) if each > year]
    differs = differing(table.over(ages, later), table.over(ages, [year])).any(axis=0)
    return later[: int(differs.argmax())] if differs.any() else later
