"""Compares a table that is read in with the stock's, so that two scales are not mixed."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from yearclass.engine.arrays import Array, Mask
from yearclass.workbench.catalogue import find_input
from yearclass.workbench.core.layouts import ByAge, ByColumn
from yearclass.workbench.core.problems import Note, StockError
from yearclass.workbench.core.table import Table
from yearclass.workbench.core.wording import rounded
from yearclass.workbench.data.fleet_inputs import with_cpue

ANOTHER_UNIT = 100
"""Values this many times the stock's, or this many times smaller, are in another unit."""
_RESCALED = 1.5
"""The same threshold for values in no fixed unit, such as an index, compared in shared cells."""
_JUMP = 5
"""Added values that differ by this factor from the nearest year's get a warning."""
_SHIFTED = 1.05
"""Revised values in no fixed unit get a warning if they differ by this median factor."""
_FEWEST = 3
"""The fewest revised cells from which the scale of one age is judged."""
_COMPOSITIONS = ("ages-", "lengths-", "fishery-ages", "fishery-lengths", "age-length")
_IN_ANY_UNIT = ("index", "catch", "effort")
_PASTE = "or paste the values if they are right."


class _Series(NamedTuple):
    """Values that share one scale. The arrays are (age, year), or have one row."""

    title: str
    old: Array
    new: Array
    """NaN where the files have no value."""
    in_any_unit: bool

    @property
    def kept(self) -> Mask:
        """Return a mask of the old values that are kept. Zeros fit any scale, so are left out."""
        return (self.old > 0) & np.isnan(self.new)


def median_ratio(new: Array, old: Array, fewest: int = 1) -> float:
    """Return the median of new over old where both are above zero, or 1 with too few such cells."""
    both = (new > 0) & (old > 0)
    return float(np.median(new[both] / old[both])) if both.sum() >= fewest else 1.0


def is_beyond(ratio: float, most: float) -> bool:
    return not 1 / most < ratio < most


def ratio_in_words(ratio: float) -> str:
    return f"{rounded(ratio)} times" if ratio > 1 else f"1/{rounded(1 / ratio)} of"


def check_scale(name: str, old: Table, new: Table) -> list[Note]:
    """Refuse values that would mix two scales, and return warnings about those that might.

    The tables have the same rows and columns, and are in the stock's units.
    """
    declared = find_input(name)
    if name.startswith(_COMPOSITIONS):
        _check_composition(declared.title, old, new)
        return []
    if isinstance(declared, ByAge):
        in_any_unit = name.startswith("index-") or name == "fecundity"
        series = [_Series(declared.title, old.values, new.values, in_any_unit)]
    else:
        series = list(_columns(declared, old, new))
    warnings = (_scale_warning(each, old) for each in series)
    return [Note("warning", text) for text in warnings if text]


def _columns(declared: ByColumn, old: Table, new: Table) -> Iterator[_Series]:
    for column in map(str, old.columns):
        title = f"{declared.title} ({column})"
        before, given = old.column(column)[None], new.column(column)[None]
        if column == "landings" and is_beyond(
            ratio := _ratio_to_nearest_year(given, before), ANOTHER_UNIT
        ):
            raise StockError(
                f"{title}: the new values are about {ratio_in_words(ratio)} the stock's. "
                f"Give landings in tonnes, {_PASTE}"
            )
        yield _Series(title, before, given, column in _IN_ANY_UNIT)
    if {"catch", "effort"} <= {*old.columns}:
        # CPUE is used where the index is empty, so the two must be on the same scale.
        merged = replace(old, values=np.where(np.isnan(new.values), old.values, new.values))
        before, after = (with_cpue(each).column("index")[None] for each in (old, merged))
        read = np.isfinite(with_cpue(new).column("index")) | (after != before)
        yield _Series(f"{declared.title} (index)", before, np.where(read, after, np.nan), True)


def _ratio_to_nearest_year(new: Array, old: Array) -> float:
    """Return the median ratio to the nearest year's old value, at the nearest age with data."""
    if not (ages := np.flatnonzero((old > 0).any(axis=1))).size:
        return 1.0
    nearest = np.full(old.shape, np.nan)
    for row, wanted in enumerate(new > 0):
        values = old[ages[abs(ages - row).argmin()]]
        years = np.flatnonzero(values > 0)
        distance = abs(np.flatnonzero(wanted)[:, None] - years)
        nearest[row, wanted] = values[years[distance.argmin(axis=1)]]
    return median_ratio(new, nearest)


def _scale_warning(series: _Series, table: Table) -> str:
    """Return a warning, or empty text. A scale may change only if no old value is kept."""
    title, old, new, in_any_unit = series
    kept, shared = series.kept, np.isfinite(old)
    revised = [("", median_ratio(new, old))] if kept.any() else []
    revised += [
        (f" at age {table.rows[row]}", median_ratio(new[row], old[row], _FEWEST))
        for row in np.flatnonzero(kept.any(axis=1))
        if len(old) > 1
    ]
    merged = np.where(shared & ~kept, new, old)
    jump = _ratio_to_nearest_year(np.where(shared, np.nan, new), merged)
    far = [(where, ratio) for where, ratio in revised if is_beyond(ratio, _RESCALED)]
    if kept.any() and is_beyond(jump, ANOTHER_UNIT):
        far.append(("", jump))
    if far and in_any_unit:
        where, ratio = far[0]
        raise StockError(
            f"{title}: the new values{where} are about {ratio_in_words(ratio)} the stock's, "
            f"so two scales would be mixed. Give the whole series in the files, {_PASTE}"
        )
    if in_any_unit:
        far = [(where, ratio) for where, ratio in revised[:1] if is_beyond(ratio, _SHIFTED)]
    if far:
        where, ratio = far[0]
        return (
            f"{title}: the new values{where} are about {ratio_in_words(ratio)} the stock's, "
            "but some old values are kept. Check that old and new are on the same scale."
        )
    is_few = ((new > 0) & ~shared).sum() < _FEWEST  # A recruitment index is naturally variable.
    if is_beyond(jump, 2 * _JUMP if is_few else _JUMP):
        return (
            f"{title}: the added values are about {ratio_in_words(jump)} the nearest year's. "
            "Check that they are on the same scale."
        )
    return ""


def _check_composition(title: str, old: Table, new: Table) -> None:
    """Check each column separately, because each may hold either counts or proportions."""
    if old.row_name == "length":
        ours, theirs = (np.array(t.rows, float)[(t.values > 0).any(axis=1)] for t in (old, new))
        ratio = np.median(theirs) / np.median(ours) if ours.any() and theirs.any() else 1.0
        if is_beyond(ratio, _JUMP):
            raise StockError(
                f"{title}: the new lengths are about {ratio_in_words(ratio)} the stock's. "
                f"Give lengths in the stock's unit, {_PASTE}"
            )
    kept = (old.values > 0) & np.isnan(new.values)
    for at in np.flatnonzero(kept.any(axis=0)):
        if is_beyond(ratio := median_ratio(new.values[:, at], old.values[:, at]), _RESCALED):
            raise StockError(
                f"{title}: the new values for {old.columns[at]} are about "
                f"{ratio_in_words(ratio)} the stock's, so two scales would be mixed. "
                f"Give a value for every {old.row_name}, {_PASTE}"
            )
