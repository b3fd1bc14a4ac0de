"""The difference between two stocks. Edits and scenarios are kept as these."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from yearclass.workbench.core.problems import Cell
from yearclass.workbench.core.table import Table


@dataclass(frozen=True)
class Patch:
    """The changes to make to a stock. A value of None removes a setting or a table."""

    settings: Mapping[str, Any] = field(default_factory=dict)
    cells: Mapping[str, Mapping[Cell, float]] = field(default_factory=dict)
    tables: Mapping[str, Table | None] = field(default_factory=dict)
    fields: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        # One NaN for all missing cells, so that equal patches compare equal.
        cells = {
            name: {cell: math.nan if math.isnan(value) else value for cell, value in new.items()}
            for name, new in self.cells.items()
        }
        object.__setattr__(self, "cells", cells)

    def __bool__(self) -> bool:
        return any((self.settings, self.cells, self.tables, self.fields))
