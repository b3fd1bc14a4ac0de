"""The age compositions behind the life table and the catch curves."""

from dataclasses import dataclass

import numpy as np

from yearclass.engine.arrays import Array, ratio
from yearclass.workbench.biology import settings
from yearclass.workbench.core.problems import NoData, unknown
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.wording import counted, spans
from yearclass.workbench.data.fleets import data_table
from yearclass.workbench.data.settings import true_ages
from yearclass.workbench.data.window import setting_values, window

_ENOUGH_YEARS = 10


@dataclass(frozen=True)
class Composition:
    """Numbers as (age, year), without any plus group. A typed mean is one column, with no year."""

    table: str
    ages: range
    years: range
    numbers: Array

    def from_age(self, age: int, last: int | None = None) -> "Composition":
        ages = self.ages[max(age - self.ages.start, 0) :]
        ages = ages if last is None else ages[: max(last + 1 - ages.start, 0)]
        start = ages.start - self.ages.start
        return Composition(self.table, ages, self.years, self.numbers[start : start + len(ages)])

    @property
    def mean_numbers(self) -> Array:
        known = np.isfinite(self.numbers)
        return ratio(self.numbers.sum(axis=1, where=known), known.sum(axis=1))


def _table_name(analysis: Analysis) -> str:
    if analysis[settings.COMPOSITION_FROM] == "catch":
        return "catch" if analysis.table("catch") else "fishery-ages"
    if not (surveys := analysis.read(settings.surveys_with_ages)):
        raise NoData("No survey has ages. Add one, or take the ages from the catch or type them.")
    if (name := analysis[settings.COMPOSITION_SURVEY]) not in surveys:
        raise unknown("survey with ages", name, surveys)
    return surveys[name]


@stage
def composition(analysis: Analysis) -> Composition:
    years, ages = window(analysis).years, analysis.read(true_ages)
    if analysis[settings.COMPOSITION_FROM] == "typed":
        typed = setting_values(analysis, settings.COMPOSITION, ages)
        if not typed.any():
            raise NoData(
                "Type the mean age composition: press Enter on Composition in the settings."
            )
        return Composition(settings.COMPOSITION.key, ages, range(0), typed[:, None])
    if (table := data_table(analysis, name := _table_name(analysis))) is None:
        raise NoData("This needs an age composition. Type or paste one into the Catch table.")
    last = min(int(table.rows[-1]) - table.plus, ages[-1])
    ages = range(max(int(table.rows[0]), ages.start), last + 1)
    return Composition(name, ages, years, table.over(ages, years))


def mean_shares(analysis: Analysis, found: Composition) -> Array:
    """Return the mean proportions at age. Each year that has all its ages has equal weight."""
    totals = found.numbers.sum(axis=0)
    if not (whole := totals > 0).any():
        raise NoData(f"No year of {found.table} has a value at each of ages {spans(found.ages)}.")
    if found.years:
        years = np.array(found.years)[whole].tolist()
        analysis.assume(
            f"The life table assumes equilibrium, with the mean age composition of {found.table} "
            "in "
            f"{counted(len(years), 'year')} from {years[0]} to {years[-1]}."
        )
        if len(years) < _ENOUGH_YEARS:
            analysis.warn(
                f"Strong year classes do not average out in {counted(len(years), 'year')}: "
                f"Granfeldt (1979) recommends {_ENOUGH_YEARS} years."
            )
    shares: Array = (found.numbers[:, whole] / totals[whole]).mean(axis=1)
    return shares
