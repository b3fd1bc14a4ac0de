"""Age compositions from length frequencies."""

from dataclasses import replace
from typing import cast

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.engine.biology import ageing
from yearclass.workbench.biology.building import settings
from yearclass.workbench.biology.building.growth import growth_fit
from yearclass.workbench.core.layouts import joined
from yearclass.workbench.core.problems import NoData, StockError
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.table import Table, whole_range
from yearclass.workbench.core.wording import percent, rounded, spans


def tables_of(analysis: Analysis) -> tuple[str, str]:
    """Return the names of the table of lengths, and of the table of ages that is built from it."""
    name = analysis[settings.LENGTHS_OF]
    if name == "fishery":
        return "fishery-lengths", "fishery-ages"
    return f"lengths-{name}", f"ages-{name}"


def lengths(analysis: Analysis) -> Table:
    table = analysis.table(name := tables_of(analysis)[0])
    if table is None or not (table.values > 0).any():
        raise NoData(f"This needs length frequencies in the table {name}. Press t to find it.")
    return table


def _starting_means(analysis: Analysis, ages: range) -> Array | None:
    if analysis.table("size-at-age") is None:
        return None
    analysis.assume("The mixture starts from the growth curve of the Size at age table.")
    return np.maximum(growth_fit(analysis).curve.length(ages), 1e-3)


def _mixture_ages(analysis: Analysis) -> range:
    first = analysis[settings.MIXTURE_AGE]
    return range(first, first + analysis[settings.MIXTURE_GROUPS])


@stage
def mixtures(analysis: Analysis) -> dict[int, ageing.Mixture]:
    """Return the mixture fitted to each year's length frequency."""
    table, ages, fits = lengths(analysis), _mixture_ages(analysis), {}
    means, spread = _starting_means(analysis, ages), analysis[settings.MIXTURE_SPREAD]
    for year, counts in zip(table.columns, table.values.T, strict=True):
        if (counts > 0).any():
            analysis.progress(f"Fitting the lengths of {year}")
            try:
                fits[int(year)] = ageing.fit_mixture(
                    table.rows,
                    counts,
                    groups=len(ages),
                    spread=cast(ageing.Spread, spread),
                    means=means,
                )
            except ValueError as error:
                analysis.warn(f"{year} is left out. {error}", "built-ages")
    if not fits:
        raise StockError(f"No year has enough length classes for {len(ages)} age groups.")
    separations = {year: fit.separation.min(initial=np.inf) for year, fit in fits.items()}
    if merged := [
        year
        for year, separation in separations.items()
        if not separation >= ageing.CLEAR_SEPARATION
    ]:
        analysis.warn(
            f"The modes cannot be separated in {spans(merged)}: some are only "
            f"{rounded(min(separations.values()), 2)} standard deviations apart, where 2 are "
            "needed. "
            "Fit fewer groups, or use an age-length key.",
            "built-ages",
        )
    if failed := [year for year, fit in fits.items() if not fit.converged]:
        analysis.warn(f"The mixture did not converge in {spans(failed)}.", "built-ages")
    return fits


@stage
def built_ages(analysis: Analysis) -> Table:
    """Return the age compositions. Years with no lengths keep any ages that they have."""
    built, now = _from_lengths(analysis), analysis.table(name := tables_of(analysis)[1])
    if now and now.rows == built.rows:
        years = joined(now.columns, whole_range(built.columns))
        new, old = built.over(built.rows, years), now.over(built.rows, years)
        built = replace(now, columns=years, values=np.where(np.isnan(new), old, new))
    elif now:
        analysis.warn(
            f"These ages differ from those of {name}, so they would replace that whole table."
        )
    return built.trimmed()


def _from_lengths(analysis: Analysis) -> Table:
    table = lengths(analysis)
    totals = np.nansum(table.values, axis=0)
    if analysis[settings.AGEING] == "mixture":
        ages, fits = _mixture_ages(analysis), mixtures(analysis)
        empty = np.full(len(ages), np.nan)
        shares = [fits[int(y)].shares if y in fits else empty for y in table.columns]
        return Table(tuple(ages), table.columns, floats(shares).T * totals, plus=True)
    if (key := analysis.table("age-length")) is None:
        raise NoData("This needs aged fish in the Age-length table, or ageing=mixture.")
    counts = ageing.ages_from_key(table.values, key.over(table.rows, key.columns))
    if not counts.any():
        raise StockError("The Age-length table has no fish in the length classes of the samples.")
    if (lost := 1 - counts.sum() / totals.sum()) > 1e-9:
        analysis.warn(
            f"{percent(lost)} of the fish are left out: the age-length key has no fish of their "
            "length.",
            "age-length",
        )
    return Table(key.columns, table.columns, np.where(totals > 0, counts, np.nan))
