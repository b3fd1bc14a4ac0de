"""The ages and years analysed, and the stock's inputs cut to them."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from yearclass.engine.arrays import Array, Mask, floats
from yearclass.engine.cohort.pooling import pool_numbers
from yearclass.engine.errors import CellError
from yearclass.engine.summaries.averages import weighted_mean
from yearclass.workbench.core.kinds import NumberList, Numbers
from yearclass.workbench.core.problems import Cell, NoData, StockError
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.stages import Analysis, refusals, stage
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import Table, cells_where
from yearclass.workbench.core.wording import counted, name_cells, spans
from yearclass.workbench.data import settings
from yearclass.workbench.data.missing_catch import remedies, trailing_gaps
from yearclass.workbench.data.settings import (
    FILLED_YEARS,
    FULL_AGE,
    MEAN_F_FROM,
    MEAN_F_TO,
    MEAN_F_WEIGHTING,
)

NO_CATCH = "This stock has no catch at age. Type or paste it into the Catch table."
_FEWEST_AGES = 4
"""With no more ages than this, the catch may well rise to the last age without a plus group."""


@dataclass(frozen=True)
class Window:
    ages: range
    years: range
    plus_group: bool
    pooled_ages: range
    """The ages analysed, and any older ones that are summed into the plus group."""

    def table(self, values: Array) -> Table:
        return Table(tuple(self.ages), tuple(self.years), values)

    def cells(self, mask: Mask) -> tuple[Cell, ...]:
        return cells_where(mask, self.ages, self.years)

    @contextmanager
    def naming_cells(self, advice: Mapping[str, str] | None = None) -> Iterator[None]:
        """Turn the engine's errors into messages that name ages and years.

        `advice` replaces the engine's own, for the problems that it names.
        """
        with refusals():
            try:
                yield
            except CellError as error:
                cells = [(self.ages[age], self.years[year]) for age, year in error.cells]
                remedy = (advice or {}).get(error.problem, error.advice)
                message = f"{error.problem} at {name_cells(cells)}. {remedy}"
                raise StockError(message, table="catch", cells=cells) from None


def table_ages(stock: Stock) -> range:
    return stock.ages


def table_years(stock: Stock) -> range:
    return stock.years


@stage
def window(analysis: Analysis) -> Window:
    ages, years = analysis.read(settings.ages_used), analysis.read(settings.years_used)
    all_ages, all_years = analysis.read(table_ages), analysis.read(settings.years_known)
    if len(ages) < 2 or ages[0] not in all_ages or ages[-1] not in all_ages:
        raise StockError(f"first_age and last_age must span two or more of ages {spans(all_ages)}.")
    if all_years and (not years or years[0] not in all_years or years[-1] not in all_years):
        raise StockError(f"first_year and last_year must be in order, within {spans(all_years)}.")
    oldest, older = analysis[settings.OLDEST], range(ages.stop, all_ages.stop)
    if oldest == "complete" and older:
        analysis.warn(
            f"Fishing is taken as complete at age {ages[-1]}, "
            f"but the catch at ages {spans(older)} is left out."
        )
    pooled = range(ages.start, all_ages.stop) if oldest == "plus" else ages
    return Window(ages, years, oldest == "plus", pooled)


def report_filled(analysis: Analysis) -> None:
    if filled := analysis[FILLED_YEARS]:
        text = f"The age composition in {spans(filled)} is filled from the years on either side."
        analysis.assume(text, "catch")


@stage
def catch_before_pooling(analysis: Analysis) -> Array:
    used, table = window(analysis), analysis.table("catch")
    if table is None:
        raise NoData(NO_CATCH)
    report_filled(analysis)
    catch = table.over(used.pooled_ages, used.years)
    if (missing := np.isnan(catch)).any():
        summed = trailing_gaps(missing) & ~missing[len(used.ages) - 1]
        if cells := cells_where(summed, used.pooled_ages, used.years):
            text = f"Catch is missing at {name_cells(cells)}: it is taken to be in the age below."
            analysis.assume(text, "catch", cells)
        catch[summed], missing[summed] = 0, False
    if not (used.plus_group or analysis.read(settings.OLDEST.is_set)):
        below, last = np.nansum(catch[-2:], axis=1)
        if last > below and used.ages[-1] == table.rows[-1] and len(used.ages) > _FEWEST_AGES:
            analysis.warn(
                f"More fish are caught at age {used.ages[-1]} than at the age below, so it may be "
                "a plus group. It is treated as a true age. Set oldest to say which it is.",
                "catch",
            )
    if cells := cells_where(missing, used.pooled_ages, used.years):
        advice = remedies(missing, used.pooled_ages, used.years, plus_group=used.plus_group)
        raise StockError(
            f"Catch is missing at {name_cells(cells)}. {advice}", table="catch", cells=cells
        )
    return catch


def known_catch(analysis: Analysis) -> Array:
    """Return the catch before pooling, with zero where it is missing or there is no table."""
    used, table = window(analysis), analysis.table("catch")
    if table is None:
        return np.zeros((len(used.pooled_ages), len(used.years)))
    return np.nan_to_num(table.over(used.pooled_ages, used.years))


@stage
def catch(analysis: Analysis) -> Array:
    return pool_numbers(catch_before_pooling(analysis), len(window(analysis).ages))


def fish_per_unit(analysis: Analysis) -> float:
    return settings.FISH_IN[analysis[settings.NUMBER_UNIT]]


def setting_values(
    analysis: Analysis, setting: Setting[Numbers], wanted: range, *, last_holds: bool = False
) -> Array:
    """Return a list setting's values at the wanted ages or years. One value applies to them all."""
    assert isinstance(setting.kind, NumberList)
    by, values = setting.kind.by, analysis[setting]
    labels = analysis.read(table_ages if by == "age" else table_years)
    too_short = 1 < len(values) < wanted.stop - labels.start and not last_holds
    if too_short or len(values) > len(labels):
        raise StockError(
            f"{setting.key} has {counted(len(values), 'value')}. Give one, or one for each "
            f"{by} from {labels.start} to {max(wanted.stop - 1, labels.start)}."
        )
    if last_holds and wanted.start > labels.start and len(values) == len(wanted):
        analysis.warn(f"{setting.key} starts at {by} {labels.start}, not at {wanted.start}.")
    return np.array([values[min(label - labels.start, len(values) - 1)] for label in wanted])


def mean_f_ages(analysis: Analysis) -> range:
    return range(analysis[MEAN_F_FROM], analysis[MEAN_F_TO] + 1)


def mean_f_rows(analysis: Analysis) -> slice:
    ages, first = mean_f_ages(analysis), window(analysis).ages.start
    return slice(ages.start - first, ages.stop - first)


def mean_f_is_weighted(analysis: Analysis) -> bool:
    return analysis[MEAN_F_WEIGHTING] == "numbers"


def mean_f_label(analysis: Analysis) -> str:
    """Return the ages of mean F, and whether it is weighted, for a heading."""
    ages = spans(mean_f_ages(analysis))
    return f"{ages} wtd" if mean_f_is_weighted(analysis) else ages


def mean_f_detail(analysis: Analysis) -> str:
    """Return the same in full words."""
    ages = f"ages {spans(mean_f_ages(analysis))}"
    return f"{ages}, weighted by numbers" if mean_f_is_weighted(analysis) else ages


def mean_f(analysis: Analysis, f: Array, numbers: Array | None) -> Array:
    """Return mean F as (..., year), from (..., age, year). With no numbers it is unweighted."""
    rows = mean_f_rows(analysis)
    plain = floats(f[..., rows, :].mean(axis=-2))
    if numbers is None or not mean_f_is_weighted(analysis):
        return plain
    weighted = weighted_mean(f[..., rows, :], numbers[..., rows, :])
    return np.where(np.isnan(weighted), plain, weighted)


def full_age_row(analysis: Analysis) -> int:
    return window(analysis).ages.index(analysis[FULL_AGE])
