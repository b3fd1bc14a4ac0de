"""Whether a table's numbers are like those of the role that it is to have."""

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.workbench.core.table import Table

_FEWEST = 3
"""The ages or years below which a pattern shows nothing."""


def typical(table: Table) -> Array:
    """The median of each age's values above zero. NaN where it has none."""
    return _medians(np.where(table.values > 0, table.values, np.nan))


def _medians(rows: Array) -> Array:
    known = (row[np.isfinite(row)] for row in rows)
    return np.array([np.median(row) if row.size else np.nan for row in known])


def _logs(values: Array) -> Array:
    logs: Array = np.log(np.where(values > 0, values, np.nan))
    return logs


def _scatter(logs: Array) -> float:
    """How far values usually are from their age's median, on the log scale."""
    apart = abs(logs - _medians(logs)[:, None])
    return float(np.nanmean(apart)) if np.isfinite(apart).any() else 0.0


def _grows(logs: Array) -> bool:
    by_age = (each := _medians(logs))[np.isfinite(each)]
    return len(by_age) >= _FEWEST and by_age[-1] > max(by_age[0] + 0.2, by_age.max() - 0.5)


def usual_ratio(above: Array, below: Array) -> float | None:
    logs = _logs(above) - _logs(below)
    return float(np.exp(np.nanmedian(logs))) if np.isfinite(logs).any() else None


def is_like(role: str, table: Table) -> bool:
    """Whether the numbers alone suggest mean weights, maturity or M."""
    logs, by_age = _logs(table.values), (each := typical(table))[np.isfinite(each)]
    if not by_age.size or _scatter(logs) > 0.25:
        return False
    if role == "m":
        return bool(by_age.max() < 3 and by_age[-1] <= by_age[0] and by_age[-1] < 1)
    if role == "maturity":
        return bool(np.nanmax(table.values) <= 1 and by_age[-1] > 0.9)
    return _grows(logs) and not is_like("maturity", table)


def is_product(table: Table, catch: Table, weights: Table) -> bool:
    """Whether it is the catch times the weights, in any unit."""
    cells = table.rows, table.columns
    each = weights.over(*cells)
    logs = _logs(table.values) - _logs(catch.over(*cells) * each)
    known = logs[np.isfinite(logs)]
    return bool(known.size > _FEWEST and np.std(known) < 0.05 < np.nanstd(_logs(each)))


def is_sum(table: Table, parts: list[Table]) -> bool:
    total = np.nansum([part.over(table.rows, table.columns) for part in parts], axis=0)
    return len(parts) > 1 and np.allclose(np.nan_to_num(table.values), total, rtol=0.01, atol=1)


def are_versions(one: Table, other: Table) -> bool:
    """Whether most of the values that both give are equal, or nearly so."""
    ours, theirs = one.values, other.over(one.rows, one.columns)
    given = ours + theirs > 0
    close = np.isclose(ours[given], theirs[given], rtol=0.05, atol=0)
    return bool(close.size >= _FEWEST and close.mean() > 0.5)


def yearly_sum(table: Table) -> int:
    """Return 1 or 100 if each year that has values adds up to that, and otherwise 0."""
    sums = (each := np.nansum(table.values, axis=0))[each > 0]
    if min(len(sums), len(table.rows)) < _FEWEST:
        return 0
    return next((whole for whole in (1, 100) if np.allclose(sums, whole, rtol=0.015)), 0)


def objection(role: str, table: Table, catch: Table | None) -> str:
    """Why these numbers would not be that table. Nothing if they could be."""
    by_age = (each := typical(table))[np.isfinite(each)]
    if len(by_age) < _FEWEST:
        return ""
    if role == "catch":
        return f"each year adds up to {whole}, as shares do" if (whole := yearly_sum(table)) else ""
    if role.endswith("weights"):
        if catch and not table.same_every_year and _follows(table, catch):
            return "it rises and falls with the catch, as tonnes at age do"
        if len(table.columns) > 4 and _scatter(_logs(table.values)) > 0.6 and table != catch:
            return "it changes too much from year to year"
        if by_age[-2:].max() < by_age.max() / 3:
            return "its oldest fish would weigh far less than younger ones"
    if role == "m" and np.median(by_age) > 10:
        return "its values are far too high"
    if role == "m" and by_age[-1] > 4 * by_age[0] and by_age[-1] > 0.9:
        return "it rises steeply with age"
    if role == "maturity" and by_age[-1] < by_age[0] / 2:
        return "it falls with age"
    return ""


def _follows(table: Table, catch: Table) -> bool:
    logs = _logs(table.values)
    each = logs - _logs(catch.over(table.rows, table.columns))
    return len(table.columns) >= _FEWEST and _grows(each) and _scatter(each) < _scatter(logs) / 2
