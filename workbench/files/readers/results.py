"""Another program's N and F, where they lie beside the data that it used."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress

import numpy as np

from yearclass.engine.catch_equation import catch_from_numbers
from yearclass.workbench.core.problems import Note, StockError
from yearclass.workbench.core.table import Table
from yearclass.workbench.files.readers.found import Found
from yearclass.workbench.files.readers.plausible import usual_ratio
from yearclass.workbench.methods.given.inputs import GIVEN_F, GIVEN_NUMBERS

_NAMES = {
    GIVEN_NUMBERS.name: r"n|naa|numbers|(stock|population)[ ._-]?(n|numbers)",
    GIVEN_F.name: r"f|faa|harvest|fishing[ ._-]mortality",
}
_ROUGH_M, _MOST_APART = 0.2, 2


def add_results(unused: Mapping[str, tuple[str, Callable[[str], Table]]], found: Found) -> None:
    """`unused` has each source's name, and a way to read it as an input table.

    A pair is taken only if there is no other, and it gives about the catch.
    """
    pair = {}
    for role, pattern in _NAMES.items():
        sources = [s for s, (name, _) in unused.items() if re.fullmatch(pattern, name.lower())]
        if len(sources) == 1 and role not in found.tables:
            with suppress(StockError):
                pair[role] = sources[0], unused[sources[0]][1](role)
    if len(pair) == 2 and _give_the_catch(*(table for _, table in pair.values()), found=found):
        for role, (source, table) in pair.items():
            found.add(role, table, source, source=source)
            found.sources[source] = role
        found.notes.append(Note("read", "To forecast from that N and F, set method=given."))


def _give_the_catch(numbers: Table, f: Table, *, found: Found) -> bool:
    if not (catch := found.tables.get("catch")) or numbers.same_every_year or f.same_every_year:
        return False
    cells = catch.rows, catch.columns
    expected = catch_from_numbers(numbers.over(*cells), f.over(*cells), np.array(_ROUGH_M))
    times = usual_ratio(expected, catch.values)
    return times is not None and 1 / _MOST_APART < times < _MOST_APART
