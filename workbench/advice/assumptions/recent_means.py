"""The mean of each input over recent years, counting only the values that its table states."""

import numpy as np

from yearclass.engine.arrays import Array, Mask, floats, ratio
from yearclass.workbench.advice.assumptions.chosen_years import chosen_years
from yearclass.workbench.advice.assumptions.forecast_settings import (
    AVERAGE_YEARS,
    SELECTIVITY_YEARS,
)
from yearclass.workbench.advice.assumptions.stochastic_settings import reports_medians
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.table import cells_where
from yearclass.workbench.core.wording import name_cells, spans
from yearclass.workbench.core.year_range import years_among
from yearclass.workbench.data.inputs import by_age
from yearclass.workbench.data.stated import ObservedBiology, observed_biology
from yearclass.workbench.data.window import known_catch, window
from yearclass.workbench.history.past import past


def mean_where(values: Array, counted: Mask) -> Array:
    """Return each age's mean over the years that count, or NaN where none does."""
    return ratio(values.sum(axis=1, where=counted), floats(counted.sum(axis=1)))


def differs_from(values: Array, usual: Array | float) -> Mask:
    """Return where values differ by more than rounding. A missing value does not differ."""
    differs: Mask = np.abs(values - usual) > 1e-9 * np.abs(usual)
    return differs


def biology_source(analysis: Analysis, name: str) -> ObservedBiology | None:
    """Return the values of an input that count, or None if it does not vary by year.

    The stochastic forecast counts every value in the table, as SAM does: even a weight of zero,
    or a year that only repeats the one before.
    """
    source = observed_biology(analysis, name)
    if source is None or not analysis.read(reports_medians):
        return source
    used, table = window(analysis), analysis.table(source.name) or source.table
    known = np.isfinite(table.over(used.ages, used.years))
    last = max(np.array(used.years)[known.any(axis=0)].tolist(), default=used.years[-1])
    return ObservedBiology(source.name, table, known, last, [])


class RecentMeans:
    """Averages inputs, and remembers the years that it took for each."""

    def __init__(self, analysis: Analysis) -> None:
        self._analysis, self._window, known = analysis, window(analysis), past(analysis)
        chosen = analysis[AVERAGE_YEARS]
        self._count = min(chosen, len(known.years)) if isinstance(chosen, int) else None
        self.years = years_among(
            self._count or chosen, self._window.years[: known.columns[-1] + 1], AVERAGE_YEARS.key
        )
        if analysis.read(reports_medians):  # As in SAM, a table that ends early has fewer years.
            self._count = None
        self._earlier: dict[str, range] = {}

    def _up_to(self, year: int) -> range:
        """Return the years of a table that ends then. A count moves back, and a range is cut."""
        year = min(year, self.years[-1])
        first = year + 1 - self._count if self._count else min(self.years.start, year)
        return range(max(first, self._window.years.start), year + 1)

    def _columns(self, years: range) -> slice:
        return slice(years.start - self._window.years.start, years.stop - self._window.years.start)

    def of(self, name: str, values: Array) -> Array:
        """Return the mean by age of an input that is given as (age, year), with its gaps filled."""
        mean: Array = values[:, self._columns(self.years)].mean(axis=1)
        if (source := biology_source(self._analysis, name)) is None:
            return mean
        years, title = self._up_to(source.last_year), by_age(source.name).title
        columns = self._columns(years)
        if differs_from(own := values[:, columns].mean(axis=1), mean).any():
            self._earlier[title], mean = years, own
        if (known := source.known[:, columns]).all():
            return mean
        of_known = mean_where(values[:, columns], known)
        unknown = np.isnan(of_known)
        if name == "weights":  # Fish that were caught and never weighed are asked about.
            unknown &= ~known_catch(self._analysis)[: len(unknown), columns].any(axis=1)
        for row in np.flatnonzero(unknown):
            if (before := np.flatnonzero(source.known[row, : columns.start])).size:
                of_known[row] = values[row, before[-1]]
        changed = differs_from(of_known, mean)
        if cells := cells_where(~known & changed[:, None], self._window.ages, years):
            text = (
                f"{title}: the forecast's mean excludes {name_cells(cells)}, "
                "where the value is missing or there were no such fish."
            )
            if (changed & unknown).any():
                text += " An age with no value in those years takes its most recent earlier value."
            self._analysis.assume(text, source.name, cells)
        return np.where(changed, of_known, mean)

    def description(self) -> str:
        """Return the sentences that say which years have been averaged."""
        text = f"Biology is the mean of {spans(self.years)}."
        if past(self._analysis).f is not None:
            if (fished := chosen_years(self._analysis, SELECTIVITY_YEARS)) == self.years:
                text = f"Selectivity and biology are the means of {spans(fished)}."
            else:
                text = f"Selectivity is the mean of {spans(fished)}. {text}"
        if self._analysis.table("future-biology"):
            text += " Values in the Forecast inputs table replace those means."
        for years in dict.fromkeys(self._earlier.values()):
            titles = ", ".join(title for title, own in self._earlier.items() if own == years)
            text += f" A table that is carried forward ({titles}) gives its mean of {spans(years)}."
        return text
