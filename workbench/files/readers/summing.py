"""Catches kept by fleet, season or area, made into one."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from yearclass.engine.arrays import ratio
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.table import Table, whole_range
from yearclass.workbench.core.wording import quoted, spans
from yearclass.workbench.files.readers.parts import Part
from yearclass.workbench.files.readers.units import fish_stated, tonnes_stated

_SHARES = re.compile(
    r"fleets?|gear|metier|season|quarter|area|sex|unit|(fe)?males?|trawl(ers?)?|seiners?|seines?"
    r"|gillnets?|longlines?|lines?|nets?|pots?|traps?|recreational|commercial|artisanal|industrial"
)
_WHOLE = re.compile(r"(?<![a-z])(total|all|combined|sum|both|v\d|final|new|revised)", re.IGNORECASE)


def could_be_shares(parts: Sequence[Part]) -> bool:
    """Whether each has a word of its own, as the parts of one catch would."""
    tags = [part.meaning.tags for part in parts]
    return not any(a <= b or b <= a or "iter" in a for a, b in combinations(tags, 2))


def are_shares(parts: Sequence[Part]) -> bool:
    """Whether their names can only mean parts of one catch, as "fleet 1" and "fleet 2" do."""
    tags = [part.meaning.tags for part in parts]
    common = frozenset.intersection(*tags)
    kinds = [{*filter(_SHARES.fullmatch, each)} for each in tags]
    # Each "fleet" or "area" is followed by one word, which names it. Any more could mean anything.
    if any(len(each - common - kind) > len(kind) for each, kind in zip(tags, kinds, strict=True)):
        return False
    if any("area" in part.meaning.tags and not part.within for part in parts):
        return False  # Files for two areas may be of two stocks.
    totals = any(_WHOLE.search(part.source) for part in parts)
    return all(kinds) and could_be_shares(parts) and not totals


def paired(catches: Sequence[Part], weights: Sequence[Part]) -> list[Part] | None:
    """The weights of each catch, if their names pair them off."""
    tags = [part.meaning.tags for part in catches]
    common = frozenset.intersection(*tags)
    own = [
        [w for w in weights if each - common and each - common <= w.meaning.tags] for each in tags
    ]
    pairs = [each[0] for each in own if len(each) == 1]
    return pairs if len(set(pairs)) == len(catches) else None


def in_one_unit(
    titles: Sequence[str], tables: Iterable[Table], role: str
) -> tuple[list[Table], str]:
    """Also the first title that states a unit, which is the one that they are put in."""
    stated = fish_stated if role == "catch" else tonnes_stated
    first = next(filter(stated, titles), "")
    unit = min(stated(first), default=1.0)
    return [
        replace(table, values=table.values * (min(stated(title), default=unit) / unit))
        for title, table in zip(titles, tables, strict=True)
    ], first


def follow_on(tables: Sequence[Table]) -> bool:
    """Whether they have the same ages, and no year in common."""
    pairs = combinations(tables, 2)
    return all(a.rows == b.rows and not {*a.columns} & {*b.columns} for a, b in pairs)


def check_one_unit(part: Part, role: str) -> None:
    """No answer could put right a table whose values are in two units."""
    stated = fish_stated if role == "catch" else tonnes_stated
    within = [text for text in part.units_within if stated(text)]
    if within and len(stated(part.unit_text)) > 1 and role.endswith(("catch", "weights")):
        raise StockError(
            f"{part.origin} gives more than one unit, such as {quoted(within[-1].strip('() '))}. "
            "Put all its values in one unit, and name only that one."
        )


def summed(parts: Sequence[Part], catches: Sequence[Table]) -> Table:
    """A year that one of them lacks is missing in the sum, unless they follow on."""
    for part, table in zip(parts, catches, strict=True):
        if table.same_every_year or table.rows[-1] != catches[0].rows[-1]:
            raise StockError(
                f"{parts[0].origin} and {part.origin} cannot be summed: they need the same last "
                f"age, and a column for each year. Their ages are {spans(catches[0].rows)} and "
                f"{spans(table.rows)}."
            )
    ages = range(min(int(t.rows[0]) for t in catches), int(catches[0].rows[-1]) + 1)
    years = whole_range(sorted(year for table in catches for year in table.columns))
    total = np.zeros((len(ages), len(years)))
    each = [table.over(table.rows, years) for table in catches]
    for values in [np.fmax.reduce(each)] if follow_on(catches) else each:
        total[-len(values) :] += values
    return Table(tuple(ages), tuple(years), total, plus=any(table.plus for table in catches))


def mean_weights(total: Table, catches: Sequence[Table], weights: Sequence[Table]) -> Table:
    """Weighted by each catch, or evenly where nothing was caught."""
    cells = total.rows, total.columns
    caught = np.nan_to_num([table.over(*cells) for table in catches])
    each = np.array([table.over(*cells) for table in weights])
    shares = np.where(caught.sum(axis=0) > 0, caught, 1.0) * (each > 0)
    return Table(*cells, ratio(np.nansum(shares * each, axis=0), shares.sum(axis=0)))
