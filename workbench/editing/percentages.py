"""Decides whether a typed 10% means 0.1, means 10, or must be refused as unclear."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from yearclass.workbench.core.kinds import Number, NumberList, OrAuto
from yearclass.workbench.core.numerals import is_number, tidy, typed_number
from yearclass.workbench.core.problems import Label, StockError
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.wording import quoted
from yearclass.workbench.editable import Editable, EditableList

_RATIOS = ("cv", "selectivity", "composition", "forecast_f_times", "plus_ratio", "oldest_ratio")
_COUNTS_OR_SHARES = ("fishery-ages", "fishery-lengths", "age-length", "ages-", "lengths-")


def is_percentage(text: str) -> bool:
    return text.endswith("%") and is_number(text)


def _is_share(kind: object, name: Label) -> bool:
    kind = kind.typed if isinstance(kind, OrAuto) else kind
    kind = kind.item if isinstance(kind, NumberList) else kind
    return isinstance(kind, Number) and (kind.high <= 1 or str(name).split(".")[-1] in _RATIOS)


def holds_shares(target: Editable, column: Label, *, block: bool = False) -> bool:
    if isinstance(target, EditableList):
        return _is_share(target.values, target.setting.key)
    if target.declared.name.startswith(_COUNTS_OR_SHARES):
        return block or not np.any(target.stored().values > 1)
    return _is_share(target.kind(column), column)


def check_cells(target: Editable, columns: Iterable[Label], text: str) -> None:
    """Refuse a percentage unless the columns hold proportions. Always refuse a signed one."""
    if not is_percentage(text):
        return
    signed = text[0] in "+-"
    if not signed and all(holds_shares(target, column) for column in columns):
        return
    share = typed_number(text.replace(",", "."))
    by = f"*{max(1 + share, 0):.12g}"
    if signed:
        raise StockError(f"{quoted(text)} is a change, not a value. Type {by} to apply it.")
    raise StockError(
        f"{quoted(text)} is a proportion, but these cells of {target.title} are not. "
        f"Type the value itself, or {by} to add {text}, or *{share:.12g} for {text} of it."
    )


def for_setting(setting: Setting[Any], text: str) -> str:
    """Return typed text as the setting should read it, or refuse an ambiguous percentage."""
    if getattr(setting.kind, "reads_percentages", False):
        return text
    if not (found := re.search(r"[-+]?[0-9.]+ ?%", tidy(text))):
        return text
    if setting.unit == "%":
        return tidy(text).replace("%", "")
    if found[0][0] == "+" or not _is_share(setting.kind, setting.key):
        unit = f" ({setting.unit})" if setting.unit else ""
        raise StockError(
            f"{quoted(found[0])} is ambiguous for {setting.label.strip()}. "
            f"Type the value itself{unit}."
        )
    return text
