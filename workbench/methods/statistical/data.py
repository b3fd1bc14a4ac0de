"""A stock's tables as the statistical model's observations."""

import numpy as np

from yearclass.engine.arrays import Array, Mask
from yearclass.engine.statistical.observations import Composition, Lognormal, ageing_error
from yearclass.workbench.core.problems import NoData, StockError
from yearclass.workbench.core.stages import Analysis, optional
from yearclass.workbench.core.table import Table, whole_range
from yearclass.workbench.core.wording import spans
from yearclass.workbench.data.biology import sum_of_products
from yearclass.workbench.data.fleet_settings import fleet_settings
from yearclass.workbench.data.fleets import Index, data_table
from yearclass.workbench.data.window import report_filled, window
from yearclass.workbench.methods.statistical.weighting import (
    AGEING_CV,
    CATCH_SD,
    EFFORT_SD,
    FIT_CATCH,
)


def by_year(analysis: Analysis, table: str, column: str) -> Array:
    """Return a table's column for the years analysed, with NaN where it has no value."""
    years, found = window(analysis).years, data_table(analysis, table)
    return found.over(years, [column])[:, 0] if found else np.full(len(years), np.nan)


def _series(name: str, values: Array, sd: Array | float | None) -> Lognormal | None:
    years = np.flatnonzero((values > 0).any(axis=0))
    sds = None if sd is None else np.broadcast_to(sd, values.shape[1])[years]
    return Lognormal(name, years, values[:, years], sds) if years.size else None


def total_catch(analysis: Analysis) -> tuple[Lognormal | None, Lognormal | None, Mask]:
    """Return the total catch in numbers and in weight, and which years were fished.

    Each year is in only one of the two series.
    """
    used, numbers = window(analysis), by_year(analysis, "fishery", "numbers")
    tonnes = by_year(analysis, "fishery", "landings")
    if table := analysis.table("catch"):
        report_filled(analysis)
        summed = table.over(used.pooled_ages, used.years).sum(axis=0)
        numbers = np.where(np.isnan(summed), numbers, summed)
    if np.isfinite(tonnes).any() and analysis[FIT_CATCH] == "weight":
        numbers[np.isfinite(tonnes)] = np.nan
        if (products := optional(sum_of_products, analysis)) and products.without_discards:
            analysis.warn(
                "The model is fitted to landings that leave out the discards, so it underestimates "
                "the stock. Set fit_catch=numbers to fit the whole catch.",
                "fishery",
            )
    tonnes[np.isfinite(numbers)] = np.nan
    known = np.fmax(numbers, tonnes)
    if (known > 0).sum() < 3:
        raise NoData(
            "The statistical model needs the total catch in three or more years. "
            "Fill in the Catch table, or the landings or numbers in the Fishery table."
        )
    if unknown := np.array(used.years)[np.isnan(known)].tolist():
        analysis.assume(
            f"The total catch in {spans(unknown)} is not known. F in those years is estimated from "
            "effort, or from the years on either side."
        )
    sd = analysis[CATCH_SD]
    return (
        _series("catch-numbers", numbers[None], sd),
        _series("catch-weight", tonnes[None], sd),
        known != 0,
    )


def effort(analysis: Analysis, fished: Mask) -> Lognormal | None:
    values = np.where(fished, by_year(analysis, "fishery", "effort"), np.nan)
    if zero := np.array(window(analysis).years)[values == 0].tolist():
        analysis.warn(
            f"Effort is zero in {spans(zero)} although fish were caught, so that effort is left "
            "out.",
            "fishery",
            tuple((year, "effort") for year in zero),
        )
    return _series("effort", values[None], analysis[EFFORT_SD]) if (values > 0).any() else None


def lognormal_index(analysis: Analysis, fleet: str, index: Index) -> Lognormal | None:
    """Return an index with log SD = sqrt(log(1 + CV^2)), or with an SD to estimate if no CV."""
    cvs = np.full(index.values.shape[1], np.nan)
    if not index.ages:
        cvs = by_year(analysis, index.table, "cv")
    default = analysis[fleet_settings(fleet).cv]
    if default is None and np.isnan(cvs).all():
        return _series(index.table, index.values, None)
    gaps = np.isnan(cvs) & np.isfinite(index.values).any(axis=0)
    if default is None and gaps.any():
        years = spans(np.array(window(analysis).years)[gaps].tolist())
        analysis.assume(
            f"{index.table} has no CV in {years}, so the mean of its other CVs is used."
        )
    cvs = np.where(np.isnan(cvs), default or np.nanmean(cvs), cvs)
    return _series(index.table, index.values, np.sqrt(np.log1p(cvs**2)))


def _composition(
    analysis: Analysis, table: str, counts: Array, age_to_bin: Array, sample_sizes: Array, name: str
) -> Composition | None:
    years, totals = np.array(window(analysis).years), np.nansum(counts, axis=0)
    given = np.isfinite(counts).sum(axis=0) > 1
    if not given.any():
        return None
    if not (totals > 0).any():
        raise StockError(f"{table} holds only zeros. Type its values, or delete them.", table=table)
    if table != "catch" and (empty := years[given & (totals == 0) & (sample_sizes > 0)].tolist()):
        analysis.warn(
            f"{table} is empty in {spans(empty)}, which is left out. Type its values, or delete "
            "the zeros.",
            table,
        )
    kept = np.flatnonzero(given & (totals > 0) & (sample_sizes > 0))
    shares = counts[:, kept] / totals[kept]
    return Composition(name, kept, shares, sample_sizes[kept], age_to_bin) if kept.size else None


def _sample_sizes(analysis: Analysis, totals: str, column: str, default: float) -> Array:
    return np.nan_to_num(by_year(analysis, totals, column), nan=default)


def age_bins(analysis: Analysis, table: Table, pooled_from: int) -> range:
    """Return the ages at which a table's counts are fitted. The last may hold all older fish."""
    ages, own = window(analysis).ages, whole_range(table.rows)
    return range(max(ages[0], own[0]), min(pooled_from, own[-1]) + 1)


def age_composition(
    analysis: Analysis, source: str, totals: str, default: float, pooled_from: int
) -> Composition | None:
    used, table = window(analysis), data_table(analysis, source)
    if table is None or len(bins := age_bins(analysis, table, pooled_from)) < 2:
        return None
    oldest = int(table.rows[-1]) if used.plus_group else min(int(table.rows[-1]), used.ages[-1])
    counts = table.over(bins, used.years)
    older = table.over(range(bins[-1], oldest + 1), used.years)
    counts[-1] = np.where(np.isnan(older).all(axis=0), np.nan, np.nansum(older, axis=0))
    ages = np.array(used.ages)
    covered = ages <= (used.ages[-1] if table.plus else oldest)
    pooling = np.equal.outer(np.array(bins), np.minimum(ages, bins[-1])) * covered
    age_to_bin = pooling @ ageing_error(used.ages, analysis[AGEING_CV])
    name = "fishery-ages" if source == "catch" else source
    return _composition(
        analysis,
        source,
        counts,
        age_to_bin,
        _sample_sizes(analysis, totals, "age_samples", default),
        name,
    )


def length_composition(
    analysis: Analysis, source: str, totals: str, default: float
) -> Composition | None:
    used, table, key = window(analysis), data_table(analysis, source), analysis.table("age-length")
    if table is None:
        return None
    if key is None:
        raise StockError(
            f"{source} needs the Age-length table. Fill in that table.", table="age-length"
        )
    if unmatched := [length for length in table.rows if length not in key.rows]:
        raise StockError(
            f"{source} has length {unmatched[0]}, which the Age-length table lacks. Use the same "
            "length classes in both tables.",
            table=source,
        )
    at_age = np.nan_to_num(key.over(key.rows, used.ages))
    if blank := [age for age, column in zip(used.ages, at_age.T, strict=True) if not column.any()]:
        raise StockError(
            f"The Age-length table has no fish of age {spans(blank)}.", table="age-length"
        )
    length_given_age = (at_age / at_age.sum(axis=0))[
        [key.rows.index(length) for length in table.rows]
    ]
    sample_sizes = _sample_sizes(analysis, totals, "length_samples", default)
    return _composition(
        analysis, source, table.over(table.rows, used.years), length_given_age, sample_sizes, source
    )
