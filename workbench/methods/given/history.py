"""The given N and F, cut to the ages and years analysed."""

import numpy as np

from yearclass.engine.arrays import Array, Mask, ratio
from yearclass.engine.catch_equation import catch_from_numbers
from yearclass.engine.cohort.pooling import pool_numbers
from yearclass.engine.reconstruction import Reconstruction
from yearclass.workbench.core.layouts import ByAge
from yearclass.workbench.core.problems import NoData, StockError
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.table import cells_where
from yearclass.workbench.core.wording import name_cells, spans
from yearclass.workbench.data.biology import natural_mortality
from yearclass.workbench.data.window import window
from yearclass.workbench.methods.given.inputs import GIVEN_F, GIVEN_NUMBERS


@stage
def given(analysis: Analysis) -> Reconstruction:
    used, ages = window(analysis), _ages(analysis)
    numbers, f = (_values(analysis, declared, ages) for declared in (GIVEN_NUMBERS, GIVEN_F))
    analysis.assume("N and F are as given: edits to the catch, or to M, do not change them.")
    if len(ages) > (count := len(used.ages)):
        analysis.assume(f"The given ages {spans(ages[count - 1 :])} are pooled in the plus group.")
        unfished = pool_numbers(numbers * np.exp(-f), count)[-1]
        numbers, f = pool_numbers(numbers, count), f[:count].copy()
        # The group's F leaves as many survivors as its ages' own do.
        f[-1] = np.where(unfished > 0, np.log(ratio(numbers[-1], unfished, otherwise=1)), f[-1])
    m = natural_mortality(analysis)
    catch = catch_from_numbers(numbers, f, m)
    return Reconstruction(numbers=numbers, f=f, m=m, catch=catch, plus_group=used.plus_group)


def _ages(analysis: Analysis) -> range:
    """Return the ages to read. A plus group includes every older age that is given."""
    used, table = window(analysis), analysis.table(GIVEN_NUMBERS.name)
    if table is None or not used.plus_group:
        return used.ages
    known = np.array(table.rows)[np.isfinite(table.values).any(axis=1)]
    return range(used.ages.start, int(known.max(initial=used.ages[-1])) + 1)


def _values(analysis: Analysis, declared: ByAge, ages: range) -> Array:
    name, years = declared.name, window(analysis).years
    if (table := analysis.table(name)) is None:
        raise NoData(f"The method 'given' needs the table {name}. Paste it, or add {name}.csv.")
    values = table.over(ages, years)
    if cells := cells_where(missing := np.isnan(values), ages, years):
        advice = _advice_on_gaps(missing, ages, years)
        raise StockError(
            f"{name} is missing at {name_cells(cells)}. Fill it in{advice}.",
            table=name,
            cells=cells,
        )
    if later := [year for year in table.columns if isinstance(year, int) and year > years[-1]]:
        analysis.assume(f"{name} in {spans(later)} is after the last year, and is not used.", name)
    return values


def _advice_on_gaps(missing: Mask, ages: range, years: range) -> str:
    """Return words for the settings that leave out the gaps, if all are at the table's edges."""
    rows, columns = (np.flatnonzero(~missing.all(axis=axis)) for axis in (1, 0))
    if len(rows) < 2 or missing[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1].any():
        return ""
    ends = {
        "first_age": (ages[0], ages[rows[0]]),
        "last_age": (ages[-1], ages[rows[-1]]),
        "first_year": (years[0], years[columns[0]]),
        "last_year": (years[-1], years[columns[-1]]),
    }
    changes = (f"{key}={new}" for key, (old, new) in ends.items() if new != old)
    return f", or set {' and '.join(changes)}"
