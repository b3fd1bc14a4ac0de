"""Edits that are worked out from the stock itself."""

import math

from yearclass.workbench.core.stock import Stock
from yearclass.workbench.inputs.plan import PLAN, from_form
from yearclass.workbench.settings.forecast import TARGET, TARGET_VALUES, TARGETS


def with_target_from(stock: Stock, year: int, target: str, value: float) -> Stock:
    """Keep the plan up to this year, and fish at one target from then on."""
    later = range(year, int(PLAN.whole(stock).rows[-1]) + 1)
    cells = {cell: kept for cell, kept in from_form(stock).items() if int(cell[0]) < year}
    cells |= {(each, name): math.nan for each in later for name in TARGETS}
    changes = {TARGET.key: target, TARGET_VALUES[target].key: value}
    return stock.with_cells("plan", cells).with_settings(**changes)
