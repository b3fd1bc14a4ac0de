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
"""The same for values in no fixed unit, in cells that both have."""
_LEAP = 5
"""Added values that are this far from the nearest year's get a warning."""
_SHIFTED = 1.05
"""So do revised values in no fixed unit that are usually this far from the old ones."""
_FEWEST = 3
"""Fewer revised cells than this say nothing of the scale of one age."""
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
        """A zero is the same on any scale."""
        return (self.old > 0) & np.isnan(self.new)


def usual_ratio(new: Array, old: Array, fewest: int = 1) -> float:
    """Return the median of new over old where both are above zero, or 1 with too few such cells."""
    both = (new > 0) & (old > 0)
    return float(np.median(new[both] / old[both])) if both.sum() >= fewest else 1.0


def is_beyond(ratio: float, most: float) -> bool:
    return not 1 / most < ratio < most


def times(ratio: float) -> str:
    return f"{rounded(ratio)} times" if ratio > 1 else f"1/{rounded(1 / ratio)} of"


def check_scale(name: str, old: Table, new: Table) -> list[Note]:
    """Refuse what would mix two scales, and return a warning of what may.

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
    doubts = (_doubt(each, old) for each in series)
    return [Note("warning", text) for text in doubts if text]


def _columns(declared: ByColumn, old: Table, new: Table) -> Iterator[_Series]:
    for column in map(str, old.columns):
        title = f"{declared.title} ({column})"
        before, given = old.column(column)[None], new.column(column)[None]
        if column == "landings" and is_beyond(ratio := _to_nearest(given, before), ANOTHER_UNIT):
            raise StockError(
                f"{title}: the new values are about {times(ratio)} the stock's. "
                f"Give landings in tonnes, {_PASTE}"
            )
        yield _Series(title, before, given, column in _IN_ANY_UNIT)
    if {"catch", "effort"} <= {*old.columns}:
        # Catch over effort serves for an empty index, so the two must be on one scale.
        merged = replace(old, values=np.where(np.isnan(new.values), old.values, new.values))
        before, after = (with_cpue(each).column("index")[None] for each in (old, merged))
        read = np.isfinite(with_cpue(new).column("index")) | (after != before)
        yield _Series(f"{declared.title} (index)", before, np.where(read, after, np.nan), True)


def _to_nearest(new: Array, old: Array) -> float:
    """The usual ratio to the old value of the nearest year, at the same age or else the nearest."""
    if not (ages := np.flatnonzero((old > 0).any(axis=1))).size:
        return 1.0
    nearest = np.full(old.shape, np.nan)
    for row, wanted in enumerate(new > 0):
        values = old[ages[abs(ages - row).argmin()]]
        years = np.flatnonzero(values > 0)
        distance = abs(np.flatnonzero(wanted)[:, None] - years)
        nearest[row, wanted] = values[years[distance.argmin(axis=1)]]
    return usual_ratio(new, nearest)


def _doubt(series: _Series, table: Table) -> str:
    """Return a warning, or nothing. A scale may change only where no old value stays."""
    title, old, new, in_any_unit = series
    kept, shared = series.kept, np.isfinite(old)
    revised = [("", usual_ratio(new, old))] if kept.any() else []
    revised += [
        (f" at age {table.rows[row]}", usual_ratio(new[row], old[row], _FEWEST))
        for row in np.flatnonzero(kept.any(axis=1))
        if len(old) > 1
    ]
    merged = np.where(shared & ~kept, new, old)
    leap = _to_nearest(np.where(shared, np.nan, new), merged)
    far = [(where, ratio) for where, ratio in revised if is_beyond(ratio, _RESCALED)]
    if kept.any() and is_beyond(leap, ANOTHER_UNIT):
        far.append(("", leap))
    if far and in_any_unit:
        where, ratio = far[0]
        raise StockError(
            f"{title}: the new values{where} are about {times(ratio)} the stock's, so two scales "
            f"would be mixed. Give all its values, {_PASTE}"
        )
    if in_any_unit:
        far = [(where, ratio) for where, ratio in revised[:1] if is_beyond(ratio, _SHIFTED)]
    if far:
        where, ratio = far[0]
        return (
            f"{title}: the new values{where} are about {times(ratio)} the stock's, and others "
            "stay as they were. Check that the two are on one scale."
        )
    is_few = ((new > 0) & ~shared).sum() < _FEWEST  # An index of recruits leaps by itself.
    if is_beyond(leap, 2 * _LEAP if is_few else _LEAP):
        return (
            f"{title}: the added values are about {times(leap)} those beside them. "
            "Check that they are on the same scale."
        )
    return ""


def _check_composition(title: str, old: Table, new: Table) -> None:
    """Each column is counts or shares, so it has a scale of its own."""
    if old.row_name == "length":
        ours, theirs = (np.array(t.rows, float)[(t.values > 0).any(axis=1)] for t in (old, new))
        ratio = np.median(theirs) / np.median(ours) if ours.any() and theirs.any() else 1.0
        if is_beyond(ratio, _LEAP):
            raise StockError(
                f"{title}: the new lengths are about {times(ratio)} the stock's. "
                f"Give lengths in the stock's unit, {_PASTE}"
            )
    kept = (old.values > 0) & np.isnan(new.values)
    for at in np.flatnonzero(kept.any(axis=0)):
        if is_beyond(ratio := usual_ratio(new.values[:, at], old.values[:, at]), _RESCALED):
            raise StockError(
                f"{title}: the new values for {old.columns[at]} are about "
                f"{times(ratio)} the stock's, so two scales would be mixed. "
                f"Give a value for every {old.row_name}, {_PASTE}"
            )
