"""Reads the cells of a table as numbers."""

import math
import re
from collections.abc import Callable, Sequence

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.workbench.core.kinds import Number
from yearclass.workbench.core.numerals import (
    Decimal,
    decimal_mark,
    is_missing,
    is_number,
    read_number,
)
from yearclass.workbench.core.problems import Note, StockError
from yearclass.workbench.core.wording import counted, quoted
from yearclass.workbench.files.text.options import ReadOptions
from yearclass.workbench.files.text.rows import Rows, is_uncalculated, uncalculated

MISSING_CODE = -1
_NINES = re.compile(r"-9+(\.9+|\.0)")


def _is_code(value: float, kind: Number) -> bool:
    """Return whether a value means missing: -1, or -9, -99.9 and so on if none can be negative."""
    return value == MISSING_CODE or (value < 0 <= kind.low and bool(_NINES.fullmatch(repr(value))))


def mark_of(texts: Sequence[str], source: Rows, kinds: Sequence[Number]) -> Decimal:
    """Return the decimal mark that the cells use, judged with the largest value that they allow."""
    largest = max((kind.high for kind in kinds), default=0.0)
    return decimal_mark(texts, source.delimiter, source.name, largest)


def read_values(
    texts: Sequence[str],
    source: Rows,
    options: ReadOptions,
    kind: Number,
    describe: Callable[[int], str],
    *,
    minus_one_missing: bool = True,
    notes: list[Note] | None = None,
) -> Array:
    """Read cells that share one decimal mark. `describe` names the cell at a position."""
    mark = options.mark or mark_of(texts, source, [kind])
    values: dict[str, float] = {}
    for text in dict.fromkeys(texts):
        value = math.nan if is_missing(text) else read_number(text, mark)
        if value is None:
            if is_uncalculated(text):
                raise uncalculated(describe(texts.index(text)), text)
            fault = "not a number"
            if is_number(text):
                fault = f'but the decimal mark in this table is "{mark}"'
        elif math.isnan(value) or (minus_one_missing and _is_code(value, kind)):
            values[text] = math.nan
            if value < MISSING_CODE and notes is not None:
                cells = counted(texts.count(text), "cell")
                notes.append(
                    Note("assumption", f"{source.name}: {text} is read as missing, in {cells}.")
                )
            continue
        elif kind.allows(value):
            values[text] = value + 0.0
            continue
        else:
            fault = f"but must be {kind.bounds}"
            if value < 0 <= kind.low and minus_one_missing:
                fault += ". If it is not known, write NA or -1"
                if (cells_like_it := texts.count(text)) > 1:
                    fault += f", in all {cells_like_it:,} cells that hold it"
        raise StockError(f"{describe(texts.index(text))} is {quoted(text)}, {fault}.")
    return np.array([values[text] for text in texts], dtype=float)
