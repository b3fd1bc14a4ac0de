"""Handles text typed into a setting, and scales or nudges the table that a setting stands for."""

from typing import Any

from yearclass.workbench.core.kinds import Number, NumberList, OrAuto, Whole
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.wording import counted, rounded
from yearclass.workbench.core.year_range import YearRange
from yearclass.workbench.data.inputs import OVERRIDDEN_TABLE
from yearclass.workbench.editable import editable
from yearclass.workbench.editing import blocks
from yearclass.workbench.editing.arithmetic import (
    evaluate_formula,
    factor_of,
    is_scaling,
    multiplied,
)
from yearclass.workbench.editing.percentages import for_setting


def typed_value(setting: Setting[Any], stock: Stock, text: str) -> object:
    """Return the value to give the setting for typed text. None restores its default."""
    kind = setting.kind.typed if isinstance(setting.kind, OrAuto) else setting.kind
    if isinstance(kind, YearRange) and text.strip().startswith(("*", "/", "=")):
        kind = kind.count
    if not isinstance(kind, Number | Whole | NumberList):
        return for_setting(setting, text.strip()) or None
    if not is_scaling(text):
        if text.strip().startswith("=") and isinstance(kind, NumberList):
            return [
                for_setting(setting, evaluate_formula(text))
            ]  # A comma here does not make a list.
        return for_setting(setting, evaluate_formula(text)) or None
    factor, value = factor_of(text), setting.of(stock)
    if value is None:
        raise StockError("An automatic value cannot be scaled. Type a number.")
    if isinstance(value, str):
        raise StockError("A range of years cannot be scaled. Type another.")
    if isinstance(kind, NumberList):
        return [multiplied(each, factor) for each in value]
    return multiplied(value, factor)


def table_scaled(setting: Setting[Any], stock: Stock, text: str) -> tuple[Stock, str]:
    """Return the stock with the setting's table multiplied by a typed factor, and a message."""
    target = editable(stock, OVERRIDDEN_TABLE[setting])
    table = target.stored()
    changed = blocks.typed_into(target, table, whole := blocks.Block.whole(table), text)
    count = sum(value == value for value in whole.values(table).values())
    by = rounded(factor_of(text), 6)
    return changed, f"Multiplied the {target.title} table by {by}: {counted(count, 'cell')}."


def table_nudged(setting: Setting[Any], stock: Stock, direction: int) -> tuple[Stock, str]:
    target = editable(stock, OVERRIDDEN_TABLE[setting])
    table = target.stored()
    changed = blocks.nudged(target, table, blocks.Block.whole(table), direction)
    way = "up" if direction > 0 else "down"
    return changed, f"Nudged every cell of the {target.title} table {way}."
