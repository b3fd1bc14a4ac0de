"""Reads Python's and pandas' containers when they are given as the value of a setting."""

import re
import warnings
from collections.abc import Iterable, Mapping, Set
from itertools import islice
from typing import Any

from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.wording import quoted, spans

_MOST_ITEMS = 10_000


def is_labelled(given: object) -> bool:
    """Return whether the object is like a dict, a Series or a DataFrame."""
    return isinstance(given, Mapping) or (hasattr(given, "items") and hasattr(given, "index"))


def is_series(given: object) -> bool:
    return is_labelled(given) and getattr(given, "ndim", 0) == 1


def items_of(given: Any, *, any_order: bool = False) -> list[object]:
    """Return a container's values in order. Anything else, such as text, is a list of one."""
    if is_labelled(given):
        if not is_series(given):
            raise StockError(f"This setting takes a list, not a {type(given).__name__}.")
        if not (any_order or given.index.is_monotonic_increasing):
            raise StockError("The Series' index is not in order. Sort it, or give a list.")
    if isinstance(given, Set) and not any_order:
        raise StockError("A set has no order. Give a list.")
    is_text = isinstance(given, str | bytes | bytearray)
    if is_text or not isinstance(given, Iterable) or getattr(given, "ndim", 1) == 0:
        return [given]
    return list(islice(given, _MOST_ITEMS))


def by_label(given: Any, by: str, labels: range) -> list[object]:
    """Return the values of a dict, a Series or a frame of one column, from the first of `labels`.

    `by` is "age" or "year". As a list may, the values may stop short of the last label.
    """
    if getattr(given, "ndim", 1) > 1:
        if given.shape[1] != 1:
            raise StockError(
                f"This setting takes one value for each {by}. Select one column of the frame."
            )
        given = given.iloc[:, 0]
    if labels.start and len(given) == len(labels) and _has_default_index(given):
        text = f"A Series that is indexed from 0 is taken in order, as {by}s {spans(labels)}."
        warnings.warn(f"assumption: {text}", stacklevel=4)
        return list(given)
    values: dict[int, object] = {}
    for key, value in given.items():
        if (label := _label(key, by, labels)) in values:
            raise StockError(f"{by} {label} is given twice.")
        values[label] = value
    # A list of one value would hold for every age or year.
    required = labels if len(values) < 2 else range(labels.start, max(values) + 1)
    if lacking := [label for label in required if label not in values]:
        raise StockError(
            f"There is no value for {by} {spans(lacking)}. "
            f"Give one for each {by} in the tables, {spans(labels)}."
        )
    return [values[label] for label in required]


def _has_default_index(given: Any) -> bool:
    """Return whether a Series has pandas' default index: 0, 1, 2 and so on."""
    index = getattr(given, "index", None)
    return index is not None and index.name is None and _range_of(index) == range(len(given))


def _range_of(index: Any) -> range | None:
    return range(index.start, index.stop, index.step) if hasattr(index, "step") else None


def _label(key: object, by: str, labels: range) -> int:
    found = re.fullmatch(r"([0-9]{1,4})(?:\.0)?(\+?)", str(key).strip())
    if not found or int(found[1]) not in labels:
        raise StockError(f"{quoted(str(key))} is not one of the stock's {by}s, {spans(labels)}.")
    if found[2] and (by != "age" or int(found[1]) != labels[-1]):
        raise StockError(f"{quoted(str(key))} is not the last age. Give each {by} its own value.")
    return int(found[1])
