"""Another program's N and F, where they lie beside the data that it used."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from yearclass.engine.catch_equation import catch_from_numbers, f_from_share_caught
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.table import Table
from yearclass.workbench.files.resolve.candidate import Candidate
from yearclass.workbench.files.resolve.draft import StockDraft
from yearclass.workbench.files.resolve.plausible import usual_ratio
from yearclass.workbench.methods.given.inputs import GIVEN_F, GIVEN_NUMBERS

_NAMES = {
    GIVEN_NUMBERS.name: r"n|naa|natage|numbers|(stock|population)[ ._-]?(n|numbers)",
    GIVEN_F.name: r"f|faa|fatage|harvest|fishing[ ._-]mortality",
}
_HARVEST_RATE = re.compile(r"\(hr\)|harvest rate|exploitation rate", re.IGNORECASE)
_ROUGH_M, _MOST_APART = 0.2, 2


def add_results(unused: Sequence[Candidate], draft: StockDraft) -> None:
    """A pair is taken only if there is no other, and it gives about the catch."""
    pair = {}
    for role, pattern in _NAMES.items():
        named = [each for each in unused if re.fullmatch(pattern, each.name.lower())]
        if len(named) == 1 and role not in draft.tables:
            with suppress(StockError):
                pair[role] = named[0], named[0].read(role)[0]
    if len(pair) < 2 or not _give_the_catch(*(table for _, table in pair.values()), draft=draft):
        return
    for role, (each, table) in pair.items():
        if role == GIVEN_F.name and _HARVEST_RATE.search(each.title):
            table = _f_from_rate(table, each.origin, draft)
        draft.add(role, table, each.source, source=each.source)
        draft.sources[each.source] = role
    if draft.settings.get("method") != "given":
        draft.say("To forecast from that N and F, set method=given.")


def _give_the_catch(numbers: Table, f: Table, *, draft: StockDraft) -> bool:
    if not (catch := draft.tables.get("catch")) or numbers.same_every_year or f.same_every_year:
        return False
    cells = catch.rows, catch.columns
    expected = catch_from_numbers(numbers.over(*cells), f.over(*cells), np.array(_ROUGH_M))
    times = usual_ratio(expected, catch.values)
    return times is not None and 1 / _MOST_APART < times < _MOST_APART


def _f_from_rate(rates: Table, origin: str, draft: StockDraft) -> Table:
    m = draft.tables.get("m")
    if m is None or (rates.values >= 1).any():
        raise StockError(
            f'{origin} is a harvest rate (unit "hr"), and not F. Converting it needs a table of M, '
            "and rates under 1. Convert it to F, or leave it out."
        )
    mortality = m.over(rates.rows, rates.columns)
    known = np.isfinite(rates.values + mortality)
    f = f_from_share_caught(np.where(known, rates.values, 0), np.nan_to_num(mortality))
    draft.assume(f"{origin} is a harvest rate, the catch over N. F is solved from it and from M.")
    return replace(rates, values=np.where(known, f, np.nan))
