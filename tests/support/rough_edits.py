"""Seeded edits that are far out, and what the state-space model makes of each."""

import random
import time
import warnings
from dataclasses import dataclass, replace

import numpy as np

from yearclass.workbench import Stock, StockError
from yearclass.workbench.api import named_table
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.stock import with_table
from yearclass.workbench.methods.history import history
from yearclass.workbench.methods.sam.observed import survey_tables

TIMES = (0, 0.001, 1000)
TABLES = ("summary", "intervals", "parameters", "projection", "residuals-catch", "process-n")


def rough_edit(stock: Stock, seed: int) -> tuple[str, Stock]:
    """One value, or a whole row or column, of the catch, a survey, the weights or M."""
    rng = random.Random(seed)
    name = rng.choice(["catch", rng.choice(survey_tables(stock)), "weights", "m"])
    times = rng.choice(TIMES)
    if name not in stock.tables:
        ages = stock.tables["catch"].rows
        cells = {(age, year): 0.2 for age in ages for year in stock.years}
        stock = stock.with_cells(name, cells)
    table = stock.tables[name]
    row, column = rng.choice(np.argwhere(table.values > 0).tolist())
    where = rng.choice([(row, column)] * 3 + [(row, slice(None)), (slice(None), column)])
    labels = (
        "all" if isinstance(at, slice) else str(labels[at])
        for at, labels in zip(where, (table.rows, table.columns), strict=True)
    )
    values = table.values.copy()
    values[where] *= times
    return f"{name} {' '.join(labels)} x{times}", with_table(
        stock, name, replace(table, values=values)
    )


@dataclass(frozen=True)
class Outcome:
    converged: bool
    messages: frozenset[str]
    seconds: float


def outcome(stock: Stock, before: Analysis | None = None) -> Outcome:
    """From cold, or from the analysis before the edit. All but a refusal is raised."""
    analysis, messages = Analysis(stock, reuse=before, preview=bool(before)), set()
    start, converged = time.process_time(), False
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        for name in TABLES:
            try:
                converged = history(analysis).converged
                values = named_table(analysis, name).values
            except StockError as error:
                messages.add(str(error))
            else:
                assert np.isfinite(values).any(), f"{name} is empty"
                assert not np.isinf(values).any(), f"{name} overflows"
    return Outcome(converged, frozenset(messages), time.process_time() - start)
